"""Brings the shapes that people give a sheet to one long table at a time, before its cells are converted.

- header_changes: where a header repeats, and where another table starts
- side_by_side: each of several tables in the same rows, as a grid of its own
- times_across: times across the top into rows
- untimed_columns: the columns beside times across, which may be derived, stated or readouts too
- result_grid: PASS and FAIL, or counts such as 3/77, into a life table
"""
