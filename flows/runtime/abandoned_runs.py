"""Close the flow runs that a killed process left shown as running."""

from prefect.client.orchestration import get_client
from prefect.client.schemas.filters import FlowRunFilter
from prefect.states import Crashed

from relpipe.workspace.folders import Workspace


def close_abandoned_runs(workspace: Workspace) -> None:
    """Mark the workspace's pending and running flow runs as crashed.

    The caller holds the writer lock, so none of them is truly running.
    """
    unfinished = FlowRunFilter.model_validate(
        {"tags": {"all_": [workspace.label]}, "state": {"type": {"any_": ["PENDING", "RUNNING"]}}}
    )
    with get_client(sync_client=True) as client:
        for run in client.read_flow_runs(flow_run_filter=unfinished):
            client.set_flow_run_state(run.id, Crashed(message="Its process ended first."), force=True)
