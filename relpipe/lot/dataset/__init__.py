"""A lot's interpreted tables and its legs' clocks go in, and one `LotDataset` comes out. No criterion is applied.

build             runs the steps below in order
hidden_cells      the sheets and rows that a workbook hides
legs              the leg of each row, and each leg's stresses
recorded_units    the rows of life tables, as units
listed_rows       one table's rows, and what its name says of it
named_records     one outcome for each named unit, from all the rows that list it
nameless_records  units with no names, each counted once
channel_map       the unit and parameter that each column or row reads
side_columns      columns of numbers that are neither units nor stresses
file_readings     each file's readings, in the plan's units of measure
cell_notes        what a sheet says of a unit in words, such as FAIL
repeats/          the choice among several readings of a unit at one age
series            one series of ages and values for each unit and parameter
exclusions        the plan's exclusions
odd_units         names whose readings are not those of a unit
checks/           whether the data are complete and plausible
"""
