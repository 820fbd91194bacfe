"""Checks that a lot's data are complete and plausible. Each gives findings, or other readings to try.

clocks            times that fall back, restart or jump
read_points       tables named for a read point that their dates contradict, or that are read as one unit
temperatures      kelvin taken for °C, and °C for kelvin
limits            limits that do not fit the readings in size, in sign or as a percentage
file_limits       readings beyond the limits that their own files state
missing_data      what the plan names and the files lack
workbook_cells    formulas never calculated, and limits that may not be in percent
suspect_readings  readings that look like slips; run later, once the units' outcomes are known
"""
