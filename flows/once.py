"""Run one update from start to finish, for `relpipe run` and `relpipe rebuild`."""

from collections.abc import Callable

from relpipe.flows.runtime.engine import import_quickly, prefect_engine
from relpipe.workspace.folders import logging_to
from relpipe.workspace.status import WorkspaceStatus
from relpipe.workspace.update import Update, UpdateResult, finish_update


def run_once(update: Update, on_wait: Callable[[], None] | None = None) -> tuple[UpdateResult, WorkspaceStatus]:
    """Run the update under the writer lock, and return its result and the status that it leaves.

    Prefect is started only if there is work for it. `on_wait` is called if another writer has to finish first.
    """
    update.workspace.make_folders()
    with update.warehouse.writing(on_wait=on_wait), logging_to(update.workspace.state / "run.log"):
        result, status = UpdateResult(), update.read_status()
        if update.rebuild or update.due_lots(status) or update.repair_and_check_inbox():
            update.progress("Starting Prefect", 0, 1)
            with prefect_engine(update.workspace):
                import_quickly("relpipe.flows.pipeline")
                from relpipe.flows.pipeline import run_pipeline

                update.progress("Starting Prefect", 1, 1)
                result = run_pipeline(update)
            status = update.read_status()
        return result, finish_update(update, status)
