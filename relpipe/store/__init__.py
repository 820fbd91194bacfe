"""The raw archive, the Parquet tables and the DuckDB catalog. The only code that writes warehouse/."""
