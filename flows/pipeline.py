"""Define the Prefect flow: a task for each batch of new files, then a task for each lot to analyse."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import nullcontext, suppress
from contextvars import ContextVar
from dataclasses import replace
from pathlib import Path
from typing import Any

import httpx
from prefect import State, flow, get_run_logger, tags, task
from prefect.artifacts import create_link_artifact
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import FlowRun
from prefect.flow_engine import run_flow

from relpipe.errors import RelpipeError
from relpipe.flows.runtime.cluster import dask_runner
from relpipe.flows.runtime.task_calls import Sealed, result_or_error, run_tasks
from relpipe.messages import counted
from relpipe.store.intake import Batch, Outcome
from relpipe.workspace.alerts import report_link
from relpipe.workspace.folders import Workspace
from relpipe.workspace.lot_job import LotJob, report_lot
from relpipe.workspace.parallel_store import batch_calls
from relpipe.workspace.report_records import LotRecord
from relpipe.workspace.update import Update, UpdateResult, store_and_report

_current: ContextVar[Update] = ContextVar("current update")
"""The update being run. It holds what JSON parameters cannot: the writer lock, the progress bar and `ready`."""


def _current_update(workspace: str) -> Update:
    """Return the update that `run_pipeline` is running, or else a default one for the workspace.

    This is kept out of the flow's body, because Dask pickles the flow with the globals that it names, and a
    ContextVar cannot be pickled.
    """
    return _current.get(None) or Update.for_workspace(Workspace.open(Path(workspace)))


def _is_transient(task: object, task_run: object, state: State) -> bool:
    """Tell whether a failed task is worth retrying: only an OSError is, as from an absent share or an open file."""
    error = result_or_error(state)
    return isinstance(error, OSError) or isinstance(getattr(error, "__context__", None), OSError)


_RETRIED: dict[str, Any] = {
    "retries": 2,
    "retry_delay_seconds": [0.5, 2],
    "retry_condition_fn": _is_transient,
    "cache_policy": NO_CACHE,
    "persist_result": False,
}


@task(name="store", task_run_name="store {files}", **_RETRIED)
def store_files(outcome_of: Sealed[Callable[[], Outcome]], files: str) -> Outcome:
    """Store one batch of files. `files` only names the task run."""
    return outcome_of.content()


@task(name="report", task_run_name="report {lot}", **_RETRIED)
def analyse_and_report(job: Sealed[LotJob], lot: str, link: str) -> LotRecord:
    """Report one lot, log its verdict, and link to the report from Prefect's UI."""
    record = report_lot(job.content)
    get_run_logger().info("Verdict: %s. %d of %d units failed.", record.verdict, record.failures, record.units)
    with suppress(httpx.HTTPError):  # the report stands without its link
        create_link_artifact(link, link_text="Lot report", description=f"{lot}: {record.verdict}")
    return record


@flow(name="relpipe", persist_result=False)
def pipeline(workspace: str, everything: bool = False) -> UpdateResult:
    """Store what is new in the workspace's inbox, then report the lots that changed, or every lot."""
    update = replace(_current_update(workspace), everything=everything)

    def store(batches: Sequence[Batch]) -> Iterator[Outcome]:
        names = [(counted(len(batch.jobs), "file"),) for batch in batches]
        with batch_calls(batches, spread=update.settings.dask is None) as calls:
            for _, outcome in run_tasks(store_files, zip(calls, names, strict=True)):
                if isinstance(outcome, BaseException):
                    raise RelpipeError(
                        f"New files could not be stored ({type(outcome).__name__}: {outcome}). Nothing is lost, "
                        "and the next run tries again. The logs in .relpipe/ have the details."
                    ) from outcome
                yield outcome

    def report(jobs: Iterable[LotJob]) -> Iterator[tuple[LotJob, LotRecord | BaseException]]:
        named = (
            (job, (job.plan.lot, report_link(update.workspace, job.plan.lot, update.reports_url))) for job in jobs
        )
        return run_tasks(analyse_and_report, named)

    with update.warehouse.writing():
        result = store_and_report(update, store, report)
    get_run_logger().info("Stored %d files and analysed %d lots.", len(result.stored), len(result.analysed))
    return result


def run_pipeline(update: Update, scheduled: FlowRun | None = None) -> UpdateResult:
    """Run the flow in this process, as a new flow run or as one that the deployment scheduled."""
    parameters = {"workspace": str(update.workspace.root), "everything": update.everything}
    token = _current.set(update)
    try:
        with dask_runner(update) if update.settings.dask else nullcontext() as runner, tags(update.workspace.label):
            chosen = pipeline.with_options(task_runner=runner) if runner else pipeline
            result = run_flow(chosen, flow_run=scheduled, parameters=parameters)
    finally:
        _current.reset(token)
    assert isinstance(result, UpdateResult)
    return result
