"""Checks that a lot's data are complete and plausible. Each reports findings, and none changes the data.

missing_data      what the plan names and the files lack
suspect_readings  readings that look like slips; run later, once the units' outcomes are known
"""
