"""Tells limits and statistics from units, and gathers the limits that a file states.

- evidence: whether an oddly named row or column is a statistic of the others, or a bound to them
- limits: the limits of a table, by column
- rows: the rows of a table that are no units
- columns: the columns beside units across that are no units, and columns of limits beside the readings
"""
