"""Checks that a lot's data are complete and plausible. Each reports findings, and none changes the data.

missing_data      what the plan names and the files lack
workbook_cells    formulas never calculated, and limits that may not be in percent
suspect_readings  readings that look like slips; run later, once the units' outcomes are known
"""
