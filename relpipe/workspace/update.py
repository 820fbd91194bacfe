"""Bring a workspace up to date: store the new files, report the lots that are due, then refresh the index.

The steps are plain functions. The flow passes in the functions that run the batches and the lots as Prefect tasks.
"""

import logging
import shutil
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from relpipe.atomic import PARTIAL_SUFFIX
from relpipe.errors import RelpipeError
from relpipe.plan.load import load_settings
from relpipe.plan.settings import Settings
from relpipe.store.ingest import Ready, StoreBatches, no_progress
from relpipe.store.warehouse import Warehouse
from relpipe.workspace.alerts import send_alerts
from relpipe.workspace.folders import Workspace, digest
from relpipe.workspace.index_page import refresh_index
from relpipe.workspace.lot_job import LotJob
from relpipe.workspace.quiet_logs import keep_change_times
from relpipe.workspace.report_records import LotRecord, drop_record, write_record
from relpipe.workspace.status import Notice, WorkspaceStatus, workspace_status

logger = logging.getLogger(__name__)

Progress = Callable[[str, int, int], None]
"""A callback that is given what is being done, how much of it is done, and the total."""
ReportLots = Callable[[Iterable[LotJob]], Iterable[tuple[LotJob, LotRecord | BaseException]]]
"""A function that reports lots, and gives each job back with its record or with the error that ended it."""

_LEFTOVERS = f".*{PARTIAL_SUFFIX}"
"""A pattern for the files and folders that a killed process was writing."""
_SUSPECT_STARTS = 2
"""After so many analyses that never ended, the lot itself may be what kills the process."""


@dataclass(frozen=True, slots=True)
class Update:
    """One update of a workspace, and its options. Whoever runs it holds `warehouse.writing()`."""

    workspace: Workspace
    warehouse: Warehouse
    settings: Settings
    everything: bool = False
    """Analyse every lot, changed or not."""
    rebuild: bool = False
    """Read every file again from its raw copy, and analyse every lot."""
    retry_after: float = 0.0
    """Seconds before a failed analysis is tried again."""
    watching: bool = False
    """Let a growing log give an interim report. The next update that is not watching makes that a revision."""
    ready: Ready | None = None
    """Tells whether a changed file may be read, so that one still being written can be held back."""
    progress: Progress = no_progress
    reports_url: str | None = None
    """Where the reports are served, for links. With None, links point to the files."""

    @classmethod
    def for_workspace(cls, workspace: Workspace) -> "Update":
        """Return an update with the workspace's settings and the default options."""
        return cls(workspace, Warehouse(workspace.root), load_settings(workspace.root))

    def read_status(self) -> WorkspaceStatus:
        """Return the workspace's status as it is now."""
        return workspace_status(self.workspace, self.warehouse, self.settings)

    def due_lots(self, status: WorkspaceStatus) -> list[str]:
        """Return the planned lots that this update has to analyse.

        Besides the stale ones, a lot whose analysis failed is due again after `retry_after` seconds, and one with
        an interim report is due unless this update is `watching`.
        """
        if self.everything or self.rebuild:
            return list(status.plan_list.plans)
        now, due = time.time(), set(status.stale)
        for lot, record in status.records.items():
            retry = record.state == "failed" and abs(now - record.at) >= self.retry_after
            if retry or (record.interim and not self.watching):
                due.add(lot)
        return [lot for lot in status.plan_list.plans if lot in due]

    def refresh_index(self, status: WorkspaceStatus) -> None:
        """Write the index page if what it shows has changed."""
        refresh_index(self.workspace, self.settings, status)

    def has_files_to_store(self) -> bool:
        """Tell whether there is a file to store, or a table to make again."""
        return self.warehouse.pending(self.settings.read_options, self.ready)

    def repair_and_check_inbox(self) -> bool:
        """Repair the tables and the catalog, but take no new or changed file in.

        Return whether there is work left: such a file is waiting, or the repair changed what a folder holds.
        """
        arrived = []

        def hold_back(path: Path) -> bool:
            arrived.append(path)
            return False

        repaired = self.warehouse.ingest(
            self.settings.read_options, ready=hold_back, progress=partial(self.progress, "Mending")
        )
        return bool(arrived or repaired.changed)


@dataclass(frozen=True, slots=True)
class UpdateResult:
    """The inbox files that an update stored, and the records of the lots that it analysed."""

    stored: tuple[str, ...] = ()
    analysed: list[LotRecord] = field(default_factory=list)


def store_and_report(update: Update, store: StoreBatches, report: ReportLots) -> UpdateResult:
    """Store what is new, then analyse and report the lots that it, or any other change, touches.

    A lot that fails does not stop the others. Lots whose analysis has repeatedly been cut short go last.
    """
    ingested = update.warehouse.ingest(
        update.settings.read_options,
        run=store,
        progress=partial(update.progress, "Storing files"),
        ready=update.ready,
        rebuild=update.rebuild,
    )
    status = update.read_status()
    _retire_orphans(update, status)
    due = sorted(update.due_lots(status), key=lambda lot: _unfinished_starts(status, lot) >= _SUSPECT_STARTS)
    result = UpdateResult(ingested.stored)
    update.progress("Reporting lots", 0, len(due))
    for job, outcome in report(_start_jobs(update, status, due)):
        record = outcome if isinstance(outcome, LotRecord) else _withdraw_failed_lot(update, job, outcome)
        earlier = status.records[record.lot].feeds if record.lot in status.records else ()
        write_record(update.workspace, replace(record, feeds=keep_change_times(record.feeds, earlier)))
        result.analysed.append(record)
        update.progress("Reporting lots", len(result.analysed), len(due))
    return result


def finish_update(update: Update, status: WorkspaceStatus) -> WorkspaceStatus:
    """Retire orphaned reports, delete leftovers, refresh the index and send the alerts.

    Every update ends with this, even one that had no work. Return the status, with a note if the webhook failed.
    """
    if status.orphans:
        _retire_orphans(update, status)
        status = update.read_status()
    current = {lot for lot, record in status.records.items() if record.state == "reported"}
    if update.warehouse.saved_results() - current:
        update.warehouse.keep_results(current)
    _delete_leftovers(update.workspace.reports.glob(_LEFTOVERS))
    update.refresh_index(status)
    webhook_error = send_alerts(update.workspace, update.settings, status.records.values(), update.reports_url)
    return (
        replace(status, notes=(*status.notes, Notice("relpipe.yaml", webhook_error))) if webhook_error else status
    )


def _delete_leftovers(leftovers: Iterable[Path]) -> None:
    for path in list(leftovers):
        with suppress(OSError):
            shutil.rmtree(path) if path.is_dir() else path.unlink()


def _unfinished_starts(status: WorkspaceStatus, lot: str) -> int:
    """Return how many analyses of the lot in a row began and never ended."""
    return status.records[lot].starts if lot in status.records else 0


def _start_jobs(update: Update, status: WorkspaceStatus, lots: Iterable[str]) -> Iterator[LotJob]:
    """Yield a job for each lot, recording the lot as started just before it is taken up.

    A kill then leaves the lot due, whatever changes afterwards. A stale report is withdrawn first if its analysis
    has repeatedly been cut short.
    """
    for lot in lots:
        plan, key, starts = status.plan_list.plans[lot], status.keys[lot], _unfinished_starts(status, lot)
        if starts:
            _delete_leftovers((update.workspace.reports / lot).rglob(_LEFTOVERS))
        if starts >= _SUSPECT_STARTS and lot in status.stale:
            _withdraw(update, lot, f"The analysis of lot {lot} was cut short {starts} times. It is being repeated.")
            update.refresh_index(update.read_status())
        feeds = status.records[lot].feeds if lot in status.records else ()
        record = LotRecord(lot, plan.file, key, "started", time.time(), starts + 1, feeds=feeds)
        write_record(update.workspace, record)
        yield LotJob(update.workspace, update.warehouse, update.settings, plan, key, update.watching)


def _withdraw_failed_lot(update: Update, job: LotJob, error: BaseException) -> LotRecord:
    """Log the error, withdraw the lot's report with the reason, and return a record of the failure."""
    lot = job.plan.lot
    logger.error("Lot %s failed", lot, exc_info=error)
    if isinstance(error, RelpipeError):
        reason = f"Lot {lot} could not be analysed. {error}"
    elif isinstance(error, OSError):
        reason = f"Lot {lot} could not be reported: {error}. Check free space and rights, and close its open files."
    else:
        reason = (
            f"The analysis of lot {lot} failed: {type(error).__name__}: {error}. "
            "This is a fault in relpipe; the logs in .relpipe/ have the details."
        )
    if not _withdraw(update, lot, reason):
        reason += " Any report of this lot is out of date."
    return LotRecord(lot, job.plan.file, job.key, "failed", time.time(), problems=(reason,))


def _retire_orphans(update: Update, status: WorkspaceStatus) -> None:
    """Withdraw the report of each lot whose plan is invalid, and drop the record of each whose plan is gone.

    A removed plan leaves its report on disk, but no longer listed.
    """
    for lot, record in status.orphans.items():
        if (error := status.plan_list.errors.get(record.plan_file)) is None:
            drop_record(update.workspace, lot)
            continue
        withdrawn = LotRecord(lot, record.plan_file, "", "withdrawn", time.time(), feeds=record.feeds)
        write_record(update.workspace, withdrawn)
        if _withdraw(update, lot, error):
            write_record(update.workspace, replace(withdrawn, key=digest(error)))


def _withdraw(update: Update, lot: str, reason: str) -> bool:
    """Withdraw a lot's report, giving `reason`, and return whether that succeeded."""
    from relpipe.report.publish import withdraw

    try:
        withdraw(update.workspace.reports / lot, update.settings, reason, workspace=update.workspace.root)
    except (OSError, RelpipeError):
        logger.exception("The report of lot %s could not be withdrawn", lot)
        return False
    return True
