"""How large a file may be. Each limit is far above real use, and is met before memory is."""

FILE_BYTES = 64 << 30
UNPACKED_BYTES = 16 << 30
"""All the members of a gzip or zip file together."""
PACKING_RATIO = 500
"""Unpacked over packed size. Logs shrink 5 to 50 times."""
MEMBERS = 10_000
LINE_BYTES = 1 << 20
COLUMNS = 5_000
WORKBOOK_BYTES = 512 << 20
"""Unpacked. A sheet is read whole."""
SHEET_CELLS = 10_000_000
BLOCK_CELLS = 30_000_000
PREAMBLE_LINES = 3_000
HEADER_CHANGES = 100
RUN_CELLS = 2_000_000
"""The most cells in one run of rows, where rows are not already bounded by a block of text."""
