"""Sets how large a file may be. Each limit is far above real use, and is met before memory runs out."""

FILE_BYTES = 64 << 30
UNPACKED_BYTES = 16 << 30
"""The most that all the members of a gzip or zip file may unpack to together."""
PACKING_RATIO = 500
"""The greatest ratio of unpacked to packed size. Logs shrink 5 to 50 times."""
MEMBERS = 10_000
LINE_BYTES = 1 << 20
COLUMNS = 5_000
WORKBOOK_BYTES = 512 << 20
"""The unpacked size of a workbook, whose sheets are read whole."""
SHEET_CELLS = 10_000_000
BLOCK_CELLS = 30_000_000
PREAMBLE_LINES = 3_000
HEADER_CHANGES = 100
NOTES = 300
"""The most notes that are kept of one table."""
CHUNK_CELLS = 2_000_000
"""The most cells in one chunk of rows, where rows are not already bounded by a block of text."""
