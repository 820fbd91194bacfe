# Replaces Prefect's logging setup, which writes to the terminal. Runs log to the API, for the UI, and
# everything reaches the root logger, where relpipe keeps its log file.
version: 1
disable_existing_loggers: false
handlers:
  api: {class: prefect.logging.handlers.APILogHandler}
  silent: {class: logging.NullHandler}
loggers:
  prefect: {level: WARNING, handlers: [silent]}
  prefect.flow_runs: {level: INFO, handlers: [api]}
  prefect.task_runs: {level: INFO, handlers: [api]}
