"""The watcher and the report server."""
