"""The raw archive, Parquet tables and DuckDB catalog: the only code that writes warehouse/."""
