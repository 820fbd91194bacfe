"""Show the warehouse in SQL: the indexes, Parquet parts and lots' results go in; answers to queries come out.

- results: saves each lot's latest results for the views.
- repair: finds and remakes lost files before a query.
- catalog: defines the DuckDB views, and runs a read-only query on them.
"""
