"""Check the archive against its hashes, and each report against a fresh analysis, for `relpipe verify`.

Only the release that made a report can reproduce its numbers. A report from another release is checked by the
hashes of its input files.
"""

import json
import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from relpipe.errors import InputError
from relpipe.lot.tables.sources import input_file
from relpipe.plan.load import load_plan
from relpipe.plan.plan import Plan
from relpipe.report.folder import PLAN, RESULTS, page_release, release_of
from relpipe.report.summary import read_summary
from relpipe.version import VERSION
from relpipe.workspace.lot_job import analyse_stored, stored_files
from relpipe.workspace.report_records import LotRecord
from relpipe.workspace.status import Notice, WorkspaceStatus
from relpipe.workspace.update import Update

TOLERANCE = 1e-6
"""The relative difference allowed between numbers. Another machine may round a fit's last digits differently."""
_SHOWN = 3
_OTHER_FILES = "was made from other files, or other versions of them, than the archive now gives this lot"


@dataclass(frozen=True, slots=True)
class Audit:
    """How many file versions, Parquet parts and reports were checked, and the problems found."""

    copies: int
    tables: int
    reports: int
    recomputed: int
    """How many of the reports were set against a fresh analysis."""
    problems: tuple[Notice, ...]
    notes: tuple[Notice, ...]
    """One for each sound report that was not recomputed, because another release made it."""


@dataclass(frozen=True, slots=True)
class _ReportCheck:
    """What came of checking one report."""

    recomputed: bool = False
    problem: str | None = None
    note: str | None = None


def audit(update: Update, on_wait: Callable[[], None] | None = None) -> Audit:
    """Verify the warehouse, then check every report against the raw copies and the plan.yaml beside it.

    It holds the writer lock throughout. `on_wait` is called if another writer has to finish first.
    """
    with update.warehouse.writing(on_wait=on_wait):
        stored = update.warehouse.verify(partial(update.progress, "Checking the archive"))
        problems = [Notice(file, text) for file, text in stored.problems]
        status = update.read_status()
        folders = sorted(path.parent for path in update.workspace.reports.glob(f"*/{RESULTS}"))
        notes, recomputed = [], 0
        for done, folder in enumerate(folders, 1):
            check, file = _check_report(update, status, folder), f"reports/{folder.name}/{RESULTS}"
            recomputed += check.recomputed
            if check.problem:
                problems.append(Notice(file, f"{check.problem}. {_advice(status, folder)}"))
            elif check.note:
                notes.append(Notice(file, check.note))
            update.progress("Checking reports", done, len(folders))
        expected = {lot for lot, record in status.records.items() if record.state in ("reported", "started")}
        for lot in sorted(expected.intersection(status.plan_list.plans) - {folder.name for folder in folders}):
            problems.append(Notice(f"reports/{lot}", "has no results.json. Run `relpipe run`."))
    return Audit(stored.copies, stored.tables, len(folders), recomputed, tuple(problems), tuple(notes))


def _advice(status: WorkspaceStatus, folder: Path) -> str:
    """Say what to do about a report that fails its check."""
    if folder.name not in status.plan_list.plans:
        return "The lot has no valid plan now: restore one, or move the report away."
    if folder.name in status.stale:
        return "The report is out of date: run `relpipe run`."
    return "The report is not to be trusted: `relpipe rebuild` makes it again."


def _check_report(update: Update, status: WorkspaceStatus, folder: Path) -> _ReportCheck:
    """Recompute the results.json in `folder` or, if another release made it, check what needs no analysis."""
    try:
        published = json.loads((folder / RESULTS).read_bytes())
        plan = load_plan(folder / PLAN, "the plan.yaml beside it")
    except InputError as error:
        return _ReportCheck(problem=f"cannot be recomputed: {str(error).rstrip('.')}")
    except (OSError, ValueError) as error:
        return _ReportCheck(problem=f"cannot be read ({error})")
    if not isinstance(published, dict):
        return _ReportCheck(problem="cannot be read (it holds no results)")
    release = release_of(published)
    try:
        if release == VERSION:
            return _ReportCheck(recomputed=True, problem=_fresh_analysis_problem(update, plan, published))
        problem = (
            _release_problem(release, folder, status.records.get(folder.name))
            or _hash_problem(update, plan, published)
            or _summary_problem(folder, published)
        )
    except Exception as error:  # one lot never stops the others
        return _ReportCheck(problem=f"cannot be checked ({type(error).__name__}: {error})")
    note = f"was made by relpipe {release}, so it was not recomputed. The hashes of its files match the archive's."
    return _ReportCheck(problem=problem, note=note)


def _fresh_analysis_problem(update: Update, plan: Plan, published: dict[str, Any]) -> str | None:
    """Say how the results differ from a fresh analysis of the raw copies, or return None if they agree."""
    fresh = analyse_stored(update.warehouse, plan, update.settings, from_raw=True)[0].to_dict()
    if any(differences(published.get("inputs"), fresh["inputs"])):
        return _OTHER_FILES
    return _disagreement("a fresh analysis", published, fresh)


def _release_problem(release: str, folder: Path, record: LotRecord | None) -> str | None:
    """Say what contradicts the release that results.json gives, so that editing it cannot spare a recomputation."""
    summary = read_summary(folder)
    witnesses = {
        "its page": page_release(folder),
        "its summary.json": summary.release if summary else None,
        "the lot's record": record.release if record and record.state == "reported" else None,
    }
    for witness, named in witnesses.items():
        if named not in (None, release):
            return f"reads as a report of relpipe {release}, but {witness} says that {named} made it"
    return None


def _hash_problem(update: Update, plan: Plan, published: dict[str, Any]) -> str | None:
    """Compare the names and hashes of a report's inputs with the archive's.

    Counts of rows are left out, because another release may read a file differently.
    """
    files = stored_files(update.warehouse, plan, as_read_then=True)
    inputs = [input_file(source, "lot") for source in files.sources]
    inputs += [input_file(source, "chamber") for sources in files.chambers.values() for source in sources]
    archived = Counter((file.file, file.sha256, file.role) for file in inputs)
    listed = Counter((file["file"], file["sha256"], file["role"]) for file in published["inputs"])
    return None if listed == archived else _OTHER_FILES


def _summary_problem(folder: Path, published: dict[str, Any]) -> str | None:
    """Compare the verdict and the B10 life with the copies that were written into summary.json."""
    if (summary := read_summary(folder)) is None:
        return None
    b10 = {"value": summary.b10, "lower": summary.b10_lower, "upper": summary.b10_upper}
    stated = {"verdict": published["verdict"], "b10": published["use"]["b10"]}
    return _disagreement("its summary.json", stated, {"verdict": summary.verdict, "b10": b10})


def _disagreement(source: str, published: dict[str, Any], expected: dict[str, Any]) -> str | None:
    """Name the first few differences from what `source` gives, or return None if there are none."""
    mismatches = list(differences(published, expected))
    more = f"; and {len(mismatches) - _SHOWN:,} more" if len(mismatches) > _SHOWN else ""
    return f"differs from {source}: {'; '.join(mismatches[:_SHOWN])}{more}" if mismatches else None


def differences(published: Any, fresh: Any, place: str = "") -> Iterator[str]:
    """Describe each place where two JSON documents disagree. Floats may differ by TOLERANCE."""
    if isinstance(published, dict) and isinstance(fresh, dict):
        for key in dict.fromkeys([*published, *fresh]):
            if key in published and key in fresh:
                yield from differences(published[key], fresh[key], f"{place}/{key}")
            else:
                yield f"{place}/{key} is {'extra' if key in published else 'missing'}".lstrip("/")
    elif isinstance(published, list) and isinstance(fresh, list):
        if len(published) != len(fresh):
            yield f"{place.lstrip('/')} has {len(published)} entries, not {len(fresh)}"
            return
        for index, pair in enumerate(zip(published, fresh, strict=True)):
            yield from differences(pair[0], pair[1], f"{place}/{index}")
    elif not _same(published, fresh):
        yield f"{place.lstrip('/') or 'it'} is {published!r:.60}, not {fresh!r:.60}"


def _same(published: Any, fresh: Any) -> bool:
    if isinstance(fresh, float) and isinstance(published, int | float):
        return math.isclose(published, fresh, rel_tol=TOLERANCE)
    return bool(published == fresh)
