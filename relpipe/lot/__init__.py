"""A plan and its readings to a LotResult."""
