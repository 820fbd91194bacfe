"""Stores the rows of each file. A raw copy goes in, and `StoredTable`s with their Parquet parts come out.

- reading: runs the readers on a raw copy, or on what it has grown by
- parquet_parts: writes, checks, merges and reads the Parquet files
- replacement: decides which rows of earlier editions a later one replaces
"""
