"""Run a workspace's update as a Prefect flow: an Update goes in, and its UpdateResult comes out.

The steps themselves are in `relpipe.workspace`. Only this package may import prefect.

- once: one update for `run` and `rebuild`, which starts Prefect only if there is work.
- nightly: the deployment whose runs `serve` takes up.
- pipeline: the flow and its two tasks.
- runtime/: the server, database and cluster that the flow runs on.
"""

from relpipe.flows.runtime.telemetry import switch_off_telemetry

# Importing prefect starts its analytics, and every module of ours that imports it lies in this package.
switch_off_telemetry()
