"""Keep a workspace up to date: inbox files and plans go in; reports, the index page and alerts come out.

Nothing here imports Prefect. `relpipe.flows` runs these steps as its tasks.

- folders: the workspace's paths, state files and log.
- plans: the list of plans, cached by their hashes.
- report_records: what each lot's report was made from.
- status: which reports are out of date, and what needs attention.
- update: the steps of one update, in order.
- parallel_store: a backlog of files, stored on several cores.
- lot_job: one lot, from the warehouse to its report.
- quiet_logs: the logs that a running lot waits on.
- index_page: reports/index.html.
- alerts: the webhook.
- schedule: when the nightly run is due.
- audit: the checks of `relpipe verify`.
"""
