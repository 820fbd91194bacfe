"""Check the archive against its hashes, and each report against a fresh analysis, for `relpipe verify`."""

import json
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from relpipe.errors import InputError
from relpipe.plan.load import load_plan
from relpipe.workspace.lot_job import analyse_stored
from relpipe.workspace.status import Notice, WorkspaceStatus
from relpipe.workspace.update import Update

TOLERANCE = 1e-6
"""The relative difference allowed between numbers. Another machine may round a fit's last digits differently."""
_SHOWN = 3


@dataclass(frozen=True, slots=True)
class Audit:
    """How many file versions, Parquet parts and reports were checked, and the problems found."""

    copies: int
    tables: int
    reports: int
    problems: tuple[Notice, ...]


def audit(update: Update, on_wait: Callable[[], None] | None = None) -> Audit:
    """Verify the warehouse, then recompute every report from the raw copies and the plan.yaml beside it.

    It holds the writer lock throughout. `on_wait` is called if another writer has to finish first.
    """
    with update.warehouse.writing(on_wait=on_wait):
        stored = update.warehouse.verify(partial(update.progress, "Checking the archive"))
        problems = [Notice(file, text) for file, text in stored.problems]
        status = update.read_status()
        folders = sorted(path.parent for path in update.workspace.reports.glob("*/results.json"))
        for done, folder in enumerate(folders, 1):
            if problem := _report_problem(update, folder):
                problems.append(
                    Notice(f"reports/{folder.name}/results.json", f"{problem}. {_advice(status, folder)}")
                )
            update.progress("Recomputing reports", done, len(folders))
        expected = {lot for lot, record in status.records.items() if record.state in ("reported", "started")}
        for lot in sorted(expected.intersection(status.plan_list.plans) - {folder.name for folder in folders}):
            problems.append(Notice(f"reports/{lot}", "has no results.json. Run `relpipe run`."))
    return Audit(stored.copies, stored.tables, len(folders), tuple(problems))


def _advice(status: WorkspaceStatus, folder: Path) -> str:
    """Say what to do about a report that does not agree with a fresh analysis."""
    if folder.name not in status.plan_list.plans:
        return "The lot has no valid plan now: restore one, or move the report away."
    if folder.name in status.stale:
        return "The report is out of date: run `relpipe run`."
    return "The report is not to be trusted: `relpipe rebuild` makes it again."


def _report_problem(update: Update, folder: Path) -> str | None:
    """Say why the results.json in `folder` cannot be reproduced, or return None if it can."""
    try:
        published = json.loads((folder / "results.json").read_bytes())
        plan = load_plan(folder / "plan.yaml", "the plan.yaml beside it")
    except InputError as error:
        return f"cannot be recomputed: {str(error).rstrip('.')}"
    except (OSError, ValueError) as error:
        return f"cannot be read ({error})"
    try:
        fresh = analyse_stored(update.warehouse, plan, update.settings, from_raw=True)[0].to_dict()
    except Exception as error:  # one lot never stops the others
        return f"cannot be recomputed ({type(error).__name__}: {error})"
    if isinstance(published, dict) and any(differences(published.get("inputs"), fresh["inputs"])):
        return "was made from other files, or other versions of them, than the archive now gives this lot"
    mismatches = list(differences(published, fresh))
    more = f"; and {len(mismatches) - _SHOWN:,} more" if len(mismatches) > _SHOWN else ""
    return f"differs from a fresh analysis: {'; '.join(mismatches[:_SHOWN])}{more}" if mismatches else None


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
