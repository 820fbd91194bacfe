"""Provide what a flow runs on: a workspace and its settings go in; a Prefect server and a task runner come out.

- telemetry: the switches that keep Prefect from calling home.
- engine: finds or starts the server, and sets up Prefect's environment and its logging (logging.yaml).
- database: the built-in server's SQLite file.
- server: the built-in server, in a thread.
- abandoned_runs: closes the runs that a killed process left.
- cluster: the Dask task runner.
- task_calls: calls a task for each item, in this thread or on Dask.
"""
