"""Reads a life table. A table's columns go in, and its checked rows come out as a `LifeTable`.

- life_table: the times and statuses of a life table
- life_times: lives written as `>1000` or as two dates
- unit_counts: how many units each row stands for
- grouped_counts: failures counted in a sample at each read point
- survivors: survivors in a table that has no status
"""
