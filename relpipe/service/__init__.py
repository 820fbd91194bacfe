"""Run `relpipe serve`: changes to the inbox and the plans go in; current reports, served over HTTP, come out.

- supervisor: the process that the user starts. It serves the reports and keeps the worker running.
- worker: the process that holds Prefect's server, the watcher and the nightly run.
- events: file events, which wake the watcher before its next poll.
- settling: when a changed file is ready to be read.
- watcher: looks at the workspace, and runs an update when there is work.
- reports: the read-only HTTP server.
- terminal: the lines that `serve` prints.
"""
