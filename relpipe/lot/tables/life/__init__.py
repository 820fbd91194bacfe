"""Reads a life table. A table's columns go in, and its checked rows come out as a `LifeTable`.

- life_table: puts the steps below in order
- life_times: lives written as `>1000` or `100:30`, or as two dates
- status: the column that tells failures from survivors
- samples: which rows are of one sample
- counted_inspections: units with no names, followed from one inspection to the next
- ratio_cells: cells such as `3/77`
- unit_counts: how many units each row stands for
- grouped_counts: failures counted in a sample at each read point
- second_counts: another column of counts that contradicts those failures
- survivors: survivors in a table that has no status
"""
