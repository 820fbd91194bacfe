"""Store the inbox's files: their bytes go in; Sources for the analysis and SQL views come out.

This is the only code that writes warehouse/, and it knows nothing of plans. warehouse/README.md gives the stored
format. An edition is a file from its arrival through all its growth, and a version is one state of its bytes.

- warehouse: the Warehouse class, through which all of this is used.
- layout, entries: the paths in warehouse/, and the types that an index stores.
- inbox: lists the files in the inbox.
- ingest: finds the jobs, runs them in batches and commits their outcomes.
- intake: the work on each file, which may run in any process.
- raw/: the raw copies and the ledger.
- tables/: the rows read from the raw copies, as Parquet parts.
- index: what a folder's ledger and raw copies amount to.
- sources: a folder's tables, loaded for the analysis.
- views/: the DuckDB catalog and the lots' results.
- retraction, verification: what `retract` withdraws, and what `verify` checks.
"""
