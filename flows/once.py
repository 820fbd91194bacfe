"""One pass, start to finish, as `run` and `rebuild` make it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from relpipe.flows.runtime.engine import import_quickly, prefect_engine
from relpipe.workspace.folders import logging_to
from relpipe.workspace.status import WorkspaceStatus
from relpipe.workspace.update import Update, UpdateResult, conclude


def run_once(this: Update, on_wait: Callable[[], None] | None = None) -> tuple[UpdateResult, WorkspaceStatus]:
    """Prefect is started only if there is work for it. `on_wait` is called if another pass must end first."""
    this.workspace.make_folders()
    with this.warehouse.writing(on_wait=on_wait), logging_to(this.workspace.state / "run.log"):
        done, found = UpdateResult(), this.survey()
        if this.rebuild or this.due(found) or _tidy_and_look(this):
            this.progress("Starting Prefect", 0, 1)
            with prefect_engine(this.workspace):
                import_quickly("relpipe.flows.pipeline")
                from relpipe.flows.pipeline import run_pipeline

                this.progress("Starting Prefect", 1, 1)
                done = run_pipeline(this)
            found = this.survey()
        return done, conclude(this, found)


def _tidy_and_look(this: Update) -> bool:
    """Mend the tables and the catalog, taking no file in. Returns whether that found work for the flow."""
    arrived = []

    def note(path: Path) -> bool:
        arrived.append(path)
        return False

    mended = this.warehouse.ingest(
        this.settings.read_options, ready=note, progress=partial(this.progress, "Mending")
    )
    return bool(arrived or mended.changed)
