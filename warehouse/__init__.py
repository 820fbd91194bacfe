"""The catalog's SQL and the description of the stored format."""
