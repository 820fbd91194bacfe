"""Reads the bytes of a file into `Table`s. Nothing here knows of plans.

`files` is the way in, and `table` defines what comes out. The folders are stages, and each imports only those after
it:

- formats: opens text, workbooks, Parquet, LabVIEW files and archives
- grid: turns rows of cells into a Table
- instruments: adds what is known of each maker's files
- detect: works out the header, the column types, the time and the table's kind from a sample
- parse: reads one cell or line

`limits` holds the size limits.
"""
