"""A LotResult to HTML and tables."""
