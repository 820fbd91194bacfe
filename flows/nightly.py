"""Keep the nightly deployment. Prefect's scheduler creates its runs, and `serve` runs them in its own worker."""

import time
from datetime import UTC, datetime

from prefect.client.orchestration import get_client
from prefect.client.schemas.actions import DeploymentScheduleCreate
from prefect.client.schemas.objects import FlowRun
from prefect.client.schemas.responses import FlowRunResponse
from prefect.client.schemas.schedules import CronSchedule
from prefect.states import Cancelled

from relpipe.flows.pipeline import pipeline
from relpipe.version import VERSION
from relpipe.workspace.folders import Workspace, read_state, write_state
from relpipe.workspace.schedule import Schedule


class Nightly:
    """A workspace's deployment of the pipeline, which analyses every lot on a schedule."""

    def __init__(self, workspace: Workspace, schedule: Schedule) -> None:
        """Create or update the deployment."""
        self.schedule = schedule
        self._state_file = workspace.state / "nightly.json"
        cron = CronSchedule(cron=schedule.cron, timezone=schedule.zone)
        with get_client(sync_client=True) as client:
            self._deployment = client.create_deployment(
                client.create_flow(pipeline),
                f"nightly-{workspace.label}",
                version=VERSION,
                description=f"Analyses and reports every lot in {workspace.root}. `relpipe serve` runs it.",
                schedules=[DeploymentScheduleCreate(schedule=cron, active=True)],
                parameters={"workspace": str(workspace.root), "everything": True},
                parameter_openapi_schema=pipeline.parameters.model_dump_for_openapi(),
                entrypoint=f"{pipeline.fn.__module__}.{pipeline.fn.__name__}",
                tags=[workspace.label],
            )

    def catch_up(self) -> None:
        """Create a run if a scheduled time has passed since the last run and none is due.

        Prefect may keep none, some or all of the runs that were missed while `serve` was stopped.
        """
        last = read_state(self._state_file).get("last")
        if not isinstance(last, float):
            write_state(self._state_file, {"last": time.time()})
        elif self.schedule.next_after(last) <= time.time() and not self._due_runs():
            with get_client(sync_client=True) as client:
                client.create_flow_run_from_deployment(self._deployment, name="catch-up")

    def take_due_run(self) -> FlowRun | None:
        """Return the latest run that is due, or None. Any earlier ones are cancelled, since it does their work."""
        if not (due := self._due_runs()):
            return None
        with get_client(sync_client=True) as client:
            for missed in due[:-1]:
                client.set_flow_run_state(missed.id, Cancelled(message="A later run stands for this one."))
            write_state(self._state_file, {"last": time.time()})
            return client.read_flow_run(due[-1].id)

    def _due_runs(self) -> list[FlowRunResponse]:
        """Return the scheduled runs whose time has come, oldest first."""
        now = datetime.now(UTC)
        with get_client(sync_client=True) as client:
            runs = client.get_scheduled_flow_runs_for_deployments([self._deployment], scheduled_before=now)
        return sorted(runs, key=lambda run: run.expected_start_time or now)
