"""The steps of one pass, as plain functions. The flow supplies the tasks that they hand their work to."""

import logging
import shutil
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from relpipe.atomic import PARTIAL_SUFFIX
from relpipe.errors import RelpipeError
from relpipe.plan.load import load_settings
from relpipe.plan.settings import Settings
from relpipe.store.intake import Batch, Outcome
from relpipe.store.warehouse import Warehouse
from relpipe.workspace.alerts import send_alerts
from relpipe.workspace.folders import Workspace, digest
from relpipe.workspace.index_page import refresh_index
from relpipe.workspace.lot_job import LotJob
from relpipe.workspace.quiet_logs import carried_over
from relpipe.workspace.report_records import LotRecord, drop_record, write_record
from relpipe.workspace.status import Notice, WorkspaceStatus, workspace_status

logger = logging.getLogger(__name__)

Progress = Callable[[str, int, int], None]
"""Told what is being done, how much of it is done, and the total."""
StoreBatches = Callable[[Sequence[Batch]], Iterable[Outcome]]
ReportLots = Callable[[Iterable[LotJob]], Iterable[tuple[LotJob, LotRecord | BaseException]]]

_LEFTOVERS = f".*{PARTIAL_SUFFIX}"
"""What a killed process was writing."""
_SUSPECT_STARTS = 2
"""After so many analyses that never ended, the lot itself may be what kills the process."""


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def no_progress(what: str, done: int, total: int) -> None:
    pass


@dataclass(frozen=True, slots=True)
class Update:
    """One pass over a workspace. Whoever carries it out holds `warehouse.writing()`."""

    workspace: Workspace
    warehouse: Warehouse
    settings: Settings
    everything: bool = False
    rebuild: bool = False
    retry_after: float = 0.0
    watching: bool = False
    """Lets a growing log give an interim update. Any other pass makes that a revision."""
    ready: Callable[[Path], bool] | None = None
    """Holds back files that are still being written."""
    progress: Progress = no_progress
    reports_url: str | None = None

    @classmethod
    def over(cls, workspace: Workspace) -> "Update":
        return cls(workspace, Warehouse(workspace.root), load_settings(workspace.root))

    def survey(self) -> WorkspaceStatus:
        return workspace_status(self.workspace, self.warehouse, self.settings)

    def due(self, found: WorkspaceStatus) -> list[str]:
        if self.everything or self.rebuild:
            return list(found.roster.plans)
        return found.due(retry_after=self.retry_after, interim=not self.watching)

    def refresh_index(self, found: WorkspaceStatus) -> None:
        refresh_index(self.workspace, self.settings, found)

    def has_files(self) -> bool:
        """Whether there is a file to store, or a table to make again."""
        return self.warehouse.pending(self.settings.read_options, self.ready)


@dataclass(frozen=True, slots=True)
class UpdateResult:
    stored: tuple[str, ...] = ()
    analysed: list[LotRecord] = field(default_factory=list)


def carry_out(this: Update, store: StoreBatches, report: ReportLots) -> UpdateResult:
    """Store what is new, then analyse and report the lots that it, or any other change, touches."""
    ingested = this.warehouse.ingest(
        this.settings.read_options,
        run=store,
        progress=partial(this.progress, "Storing files"),
        ready=this.ready,
        rebuild=this.rebuild,
    )
    found = this.survey()
    _retire_orphans(this, found)
    due = sorted(this.due(found), key=lambda lot: _starts(found, lot) >= _SUSPECT_STARTS)
    done = UpdateResult(ingested.stored)
    this.progress("Reporting lots", 0, len(due))
    for job, outcome in report(_started(this, found, due)):
        record = outcome if isinstance(outcome, LotRecord) else _give_up(this, job, outcome)
        earlier = found.records[record.lot].feeds if record.lot in found.records else ()
        write_record(this.workspace, replace(record, feeds=carried_over(record.feeds, earlier)))
        done.analysed.append(record)
        this.progress("Reporting lots", len(done.analysed), len(due))
    return done


def conclude(this: Update, found: WorkspaceStatus) -> WorkspaceStatus:
    """End every pass, even one with no work: bring the index up to date and tell the webhook."""
    if found.orphans:
        _retire_orphans(this, found)
        found = this.survey()
    current = {lot for lot, record in found.records.items() if record.state == "reported"}
    if this.warehouse.saved_results() - current:
        this.warehouse.keep_results(current)
    _sweep(this.workspace.reports.glob(_LEFTOVERS))
    this.refresh_index(found)
    trouble = send_alerts(this.workspace, this.settings, found.records.values(), this.reports_url)
    return replace(found, notes=(*found.notes, Notice("relpipe.yaml", trouble))) if trouble else found


def _sweep(leftovers: Iterable[Path]) -> None:
    for path in list(leftovers):
        with suppress(OSError):
            shutil.rmtree(path) if path.is_dir() else path.unlink()


def _starts(found: WorkspaceStatus, lot: str) -> int:
    return found.records[lot].starts if lot in found.records else 0


def _started(this: Update, found: WorkspaceStatus, lots: Iterable[str]) -> Iterator[LotJob]:
    """Mark each lot just before it is taken up, so that a kill leaves it due whatever changes afterwards."""
    for lot in lots:
        plan, key, starts = found.roster.plans[lot], found.keys[lot], _starts(found, lot)
        if starts:
            _sweep((this.workspace.reports / lot).rglob(_LEFTOVERS))
        if starts >= _SUSPECT_STARTS and lot in found.stale:
            _withdraw(this, lot, f"The analysis of lot {lot} was cut short {starts} times. It is being repeated.")
            this.refresh_index(this.survey())
        feeds = found.records[lot].feeds if lot in found.records else ()
        record = LotRecord(lot, plan.file, key, "started", time.time(), starts + 1, feeds=feeds)
        write_record(this.workspace, record)
        yield LotJob(this.workspace, this.warehouse, this.settings, plan, key, this.watching)


def _give_up(this: Update, job: LotJob, error: BaseException) -> LotRecord:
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
    if not _withdraw(this, lot, reason):
        reason += " Any report of this lot is out of date."
    return LotRecord(lot, job.plan.file, job.key, "failed", time.time(), problems=(reason,))


def _retire_orphans(this: Update, found: WorkspaceStatus) -> None:
    """An invalid plan withdraws its lot's report. A removed one leaves the report on disk, unlisted."""
    for lot, record in found.orphans.items():
        if (error := found.roster.errors.get(record.plan_file)) is None:
            drop_record(this.workspace, lot)
            continue
        withdrawn = LotRecord(lot, record.plan_file, "", "withdrawn", time.time(), feeds=record.feeds)
        write_record(this.workspace, withdrawn)
        if _withdraw(this, lot, error):
            write_record(this.workspace, replace(withdrawn, key=digest(error)))


def _withdraw(this: Update, lot: str, reason: str) -> bool:
    from relpipe.report.publish import withdraw

    try:
        withdraw(this.workspace.reports / lot, this.settings, reason, workspace=this.workspace.root)
    except (OSError, RelpipeError):
        logger.exception("The report of lot %s could not be withdrawn", lot)
        return False
    return True
