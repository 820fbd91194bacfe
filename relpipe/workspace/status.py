"""Find which of a workspace's reports are out of date, and what needs attention. This changes no data."""

import time
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Literal

from relpipe.messages import counted
from relpipe.plan.settings import Settings
from relpipe.store.warehouse import Warehouse
from relpipe.version import VERSION
from relpipe.workspace.folders import Workspace, digest
from relpipe.workspace.plans import PlanList, read_plan_list
from relpipe.workspace.quiet_logs import is_quiet, quiet_message
from relpipe.workspace.report_records import LotRecord, read_records

_NOT_IN_REPORTS = {"nightly", "host", "port", "webhook", "quiet_after", "dask"}


@dataclass(frozen=True, slots=True)
class Notice:
    """A problem or a note about one file or folder, for the terminal and the index page."""

    file: str
    """A path within the workspace."""
    text: str

    def __str__(self) -> str:
        """Put the path before the text, without repeating a part of it that the text already begins with."""
        starts = [0, *(index + 1 for index, letter in enumerate(self.file) if letter == "/")]
        for start in starts:
            if self.text.startswith(tuple(self.file[start:] + separator for separator in ":, ")):
                return self.file[:start] + self.text
        return f"{self.file}: {self.text}"


@dataclass(frozen=True, slots=True)
class LotStatus:
    """One row of `relpipe status`. The verdict and the counts are None while the lot has no report."""

    lot: str
    verdict: str | None
    units: int | None
    failures: int | None
    report: Literal["current", "out of date", "not yet made", "analysis failed", "plan invalid"]


@dataclass(frozen=True, slots=True)
class WorkspaceStatus:
    """The plans, the lots' records, and what follows from comparing them with the warehouse."""

    plan_list: PlanList
    records: dict[str, LotRecord]
    style: str
    """A digest of what all reports share: the release, the settings, the logo and the templates."""
    keys: dict[str, str]
    """For each planned lot, a digest of what its report should now be made from."""
    stale: tuple[str, ...]
    """Lots whose report is missing, or was made from something else."""
    orphans: dict[str, LotRecord]
    """Reported lots whose plan has become invalid or has gone."""
    problems: tuple[Notice, ...]
    """Unread files, invalid plans and failed analyses. They make the exit code 1."""
    notes: tuple[Notice, ...]
    """Folders that no plan names, another release's reports, warnings and quiet logs. The exit code stays."""

    def lots(self) -> list[LotStatus]:
        """Return the status of every lot that has a plan, or had one until it became invalid."""
        broken = {lot for lot, record in self.records.items() if record.plan_file in self.plan_list.errors}
        return [self._lot_status(lot) for lot in sorted({*self.plan_list.plans, *broken})]

    def moved_verdicts(self, lots: Iterable[str]) -> list[Notice]:
        """Return a notice for each of these lots whose verdict moved when the release changed.

        They are not among the `notes`, since they call for no action and last until the lot's next revision.
        """
        moved = ((lot, self.records[lot].moved_verdict) for lot in lots if lot in self.records)
        return [Notice(f"reports/{lot}", text) for lot, text in moved if text]

    def _lot_status(self, lot: str) -> LotStatus:
        record = self.records.get(lot)
        if lot not in self.plan_list.plans:
            return LotStatus(lot, None, None, None, "plan invalid")
        if record is None:
            return LotStatus(lot, None, None, None, "not yet made")
        if record.state != "reported":
            return LotStatus(lot, None, None, None, "out of date" if lot in self.stale else "analysis failed")
        report: Literal["current", "out of date"] = "out of date" if lot in self.stale else "current"
        return LotStatus(lot, record.verdict, record.units, record.failures, report)


def workspace_status(workspace: Workspace, warehouse: Warehouse, settings: Settings) -> WorkspaceStatus:
    """Compare what each report was made from with the present plans, settings and stored files."""
    plan_list, records = read_plan_list(workspace), read_records(workspace)
    stored, saved = warehouse.fingerprints(), warehouse.saved_results()
    style = digest(VERSION, settings.model_dump(exclude=_NOT_IN_REPORTS), _style_files(workspace, settings))
    keys = {
        lot: digest(style, plan.file, plan.sha256, [stored.get(folder) for folder in (lot, *plan.chambers)])
        for lot, plan in plan_list.plans.items()
    }
    stale = tuple(lot for lot, key in keys.items() if _is_stale(workspace, records.get(lot), key, lot in saved))
    planned = [records[lot] for lot in plan_list.plans if lot in records]
    return WorkspaceStatus(
        plan_list=plan_list,
        records=records,
        style=style,
        keys=keys,
        stale=stale,
        orphans=_orphans(workspace, plan_list, records),
        problems=tuple(_problems(plan_list, planned, warehouse)),
        notes=(
            *_unclaimed_folders(plan_list, set(stored)),
            *_other_releases(planned),
            *_lot_notes(planned, settings),
        ),
    )


def has_report(workspace: Workspace, lot: str) -> bool:
    """Tell whether the lot has both its page and its results.json."""
    return all((workspace.reports / lot / name).is_file() for name in ("results.json", "index.html"))


def _is_stale(workspace: Workspace, record: LotRecord | None, key: str, saved: bool) -> bool:
    """Tell whether a lot's report has to be made again. `saved` says that the warehouse has the lot's results.

    An analysis that failed on the present inputs is not stale: `Update.due_lots` decides when to retry it.
    """
    if record is None or record.key != key:
        return True
    if record.state == "reported":
        return not (saved and has_report(workspace, record.lot))
    return record.state != "failed"


def _style_files(workspace: Workspace, settings: Settings) -> list[tuple[str, int, int]]:
    """Return the name, size and modification time of the logo and of each custom template."""
    paths = [workspace.root / settings.lab.logo] if settings.lab.logo else []
    if settings.templates:
        paths += sorted((workspace.root / settings.templates).rglob("*"))
    return [(path.name, path.stat().st_size, path.stat().st_mtime_ns) for path in paths if path.is_file()]


def _orphans(workspace: Workspace, plan_list: PlanList, records: dict[str, LotRecord]) -> dict[str, LotRecord]:
    """Return the records of lots that have lost their valid plan and have not yet been retired for that reason.

    A withdrawn lot's key is a digest of its plan's error, so a plan that fails in a new way is withdrawn again.
    """
    known = dict(records)
    for file in plan_list.errors:  # a report may be older than the records
        lot = PurePosixPath(file).stem
        if lot not in known and has_report(workspace, lot):
            known[lot] = LotRecord(lot, file, "", "reported", 0.0)
    return {
        lot: record
        for lot, record in known.items()
        if lot not in plan_list.plans and record.key != digest(plan_list.errors.get(record.plan_file))
    }


def _problems(plan_list: PlanList, records: list[LotRecord], warehouse: Warehouse) -> Iterator[Notice]:
    """Yield a notice for an unreachable inbox, and for each invalid plan, unread file and incomplete lot."""
    if warehouse.inbox.is_symlink() and not warehouse.inbox.is_dir():
        yield Notice("inbox", "The folder that it links to cannot be reached. Check that the share is connected.")
    yield from (Notice(file, text) for file, text in plan_list.errors.items())
    unread = warehouse.attention()
    yield from (Notice(file, text) for file, text in unread)
    for record in records:
        place = f"{'reports' if record.state == 'failed' else 'inbox'}/{record.lot}"
        for problem in record.problems:
            if not any(problem.endswith(text) for _, text in unread):
                yield Notice(place, problem)


def _unclaimed_folders(plan_list: PlanList, folders: set[str]) -> Iterator[Notice]:
    """Yield a notice for each stored folder that no plan names as its lot or as a chamber."""
    claimed = {folder for plan in plan_list.plans.values() for folder in (plan.lot, *plan.chambers)}
    claimed |= {PurePosixPath(file).stem for file in plan_list.errors}
    for folder in sorted(folders - claimed - {""}):
        yield Notice(f"inbox/{folder}", "is stored, and waits for a plan that names it as its lot or a chamber.")


def _other_releases(records: list[LotRecord]) -> Iterator[Notice]:
    """Yield a notice for each other release whose reports still stand."""
    releases = Counter(record.release for record in records if record.state == "reported")
    for release in sorted(releases.keys() - {VERSION}):
        yield Notice(
            "reports",
            f"Release {release} made {counted(releases[release], 'report')} here. The next run keeps each as a "
            f"revision, and analyses its lot by the method of {VERSION}.",
        )


def _lot_notes(records: list[LotRecord], settings: Settings) -> Iterator[Notice]:
    """Yield each distinct warning from publishing, and a notice for each feed that has gone quiet."""
    now = time.time()
    for warning in dict.fromkeys(warning for record in records for warning in record.warnings):
        yield Notice("relpipe.yaml", warning)
    for record in records:
        for feed in record.feeds:
            if is_quiet(feed, settings.quiet_after, now):
                yield Notice(f"inbox/{record.lot}", quiet_message(feed))
