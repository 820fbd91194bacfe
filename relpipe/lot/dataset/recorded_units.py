"""The units that life tables record, each counted once."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from relpipe.errors import InputError
from relpipe.findings import Finding
from relpipe.lot.dataset.legs import LegMap
from relpipe.lot.tables.life_table import Inferred
from relpipe.lot.tables.records import LifeTable
from relpipe.lot.tables.sources import TableOrigin, unread_file
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.plan.fields import time_word
from relpipe.plan.plan import Plan
from relpipe.units import factor, multiple

Named = dict[tuple[str, str], list[UnitResult]]
"""Rows by leg and unit."""


def to_plan_time(plan: Plan, file: str, unit: str | None) -> float:
    """The factor from a file's unit of elapsed time to the plan's."""
    ratio = 1.0 if unit is None else multiple(unit) or factor(time_word(unit), plan.time_unit)
    if ratio is None and unit and unit.casefold().rstrip("s") == plan.time_unit.casefold().rstrip("s"):
        return 1.0
    if ratio is None:
        raise InputError(
            f"{file}: its times are in {unit}, but the plan counts in {plan.time_unit}. "
            f"Set time_unit: {unit} in the plan, correct the header, or retract the file if it is another lot's."
        )
    return ratio


def recorded_units(
    plan: Plan, tables: Iterable[tuple[TableOrigin, LifeTable]], book: LegMap, findings: list[Finding]
) -> list[UnitResult]:
    named: Named = {}
    nameless: list[tuple[str, list[UnitResult]]] = []
    for origin, table in tables:
        try:
            rows = _rows(plan, origin, table, book)
        except InputError as error:
            findings.append(unread_file(error))
            continue
        findings.extend(_assumptions(origin.file, table, rows))
        own: Named = {}
        for row in rows:
            if row.unit:
                own.setdefault((row.leg, row.unit), []).append(row)
        own = _each_once(origin.file, own, findings)
        for key, later in own.items():
            named[key] = _reconciled(named[key], later, findings) if key in named else later
        lines = table.lines.tolist()
        rest = [replace(row, unit=f"line {line}") for row, line in zip(rows, lines, strict=True) if not row.unit]
        if rest and not _is_copy(origin.file, rest, nameless, findings):
            nameless.append((" ".join(filter(None, (origin.file, origin.part))), rest))
    return [row for rows in named.values() for row in rows] + [
        replace(row, unit=f"{file} {row.unit}") if len(nameless) > 1 else row
        for file, rows in nameless
        for row in rows
    ]


def _rows(plan: Plan, origin: TableOrigin, table: LifeTable, book: LegMap) -> list[UnitResult]:
    ratio = to_plan_time(plan, origin.file, table.time_unit)
    stresses = book.stress_columns(origin, table.channels)
    placed: dict[tuple[object, ...], str] = {}
    rows = []
    for index, line in enumerate(table.lines.tolist()):
        label, unit, mode = (
            None if text is None else text[index] for text in (table.legs, table.units, table.modes)
        )
        levels = {name: float(column[index]) for name, column in stresses.items()}
        key = (label, unit if plan.legs else None, *levels.values())
        if key not in placed:
            placed[key] = book.place(origin, line, label, unit, levels)
        failed, upper = table.failed[index], table.time_upper[index] * ratio
        rows.append(
            UnitResult(
                leg=placed[key],
                unit=book.spelling(placed[key], unit) if unit else "",
                status="failed" if failed else "censored",
                time=float(table.time[index] * ratio),
                time_upper=float(upper) if failed and np.isfinite(upper) else None,
                mode=mode if failed and mode else None,
                count=int(table.count[index]),
                files=(origin.file,),
            )
        )
    return rows


def _assumptions(file: str, table: LifeTable, rows: list[UnitResult]) -> Iterator[Finding]:
    """What was taken for granted in reading the table."""
    failed = sum(row.count for row in rows if row.status == "failed")
    total = sum(row.count for row in rows)
    if table.failures_assumed and _stop_together(rows):
        text = Message(
            "{file} has no status column, and its last units stop at one time, as survivors do. "
            "Add a Status column, with failed or censored in each row.",
            file=file,
        )
        yield Finding("status-assumed", "blocker", text)
    elif table.failures_assumed:
        text = Message(
            "{file} has no status column, so every row is taken as a failure. Add one if any unit survived.",
            file=file,
        )
        yield Finding("status-assumed", "warning", text)
    if not isinstance(table, Inferred):
        return
    if table.remarked:
        text = Message(
            "{file} has no status column. By its remarks and failure modes, {failed:,} of {total:,} units failed "
            "and the rest survived. Add a Status column if that is wrong.",
            file=file,
            failed=failed,
            total=total,
        )
        yield Finding("status-assumed", "warning", text)
    if table.dated:
        text = Message(
            "{file} gives dates, so each life is the calendar time between them. "
            "If the units did not run all that time, add a column of hours on test.",
            file=file,
        )
        yield Finding("calendar-time", "warning", text)
    if table.tallied:
        text = Message(
            "{file} is read as {total:,} units, of which {failed:,} failed: {column} counts the failures found at "
            "each read point, and a lot's rows at different times are the same units. "
            "If they are different units, name each sample in a Lot column.",
            file=file,
            total=total,
            failed=failed,
            column=table.tallied,
        )
        yield Finding("read-points", "warning", text)


def _stop_together(rows: list[UnitResult]) -> bool:
    """Whether more units share a leg's last time than any other time."""
    legs: dict[str, Counter[float]] = {}
    for row in rows:
        legs.setdefault(row.leg, Counter())[row.time] += row.count
    ties = [(times.pop(max(times)), max(times.values(), default=0)) for times in legs.values()]
    return any(last > max(others, 1) for last, others in ties)


def _each_once(file: str, rows: Named, findings: list[Finding]) -> Named:
    """A unit that passes one read point after another is one unit."""
    repeated = {key: sorted(group, key=lambda row: row.time) for key, group in rows.items() if len(group) > 1}
    names = [unit for _, unit in repeated]
    inspected = any(group[0].status == "censored" for group in repeated.values())
    if inspected and all(map(_is_history, repeated.values())):
        text = Message("{file} lists {units} at several read points. Each is counted once.", file=file, units=names)
        findings.append(Finding("read-points", "info", text))
        return rows | {key: [_outcome(group)] for key, group in repeated.items()}
    if any(len({row.time for row in group if row.status == "censored"}) > 1 for group in repeated.values()):
        text = Message(
            "{file} lists {units} at several read points, in rows that do not follow from one another. "
            "Keep one row for each unit, or give different units different names.",
            file=file,
            units=names,
        )
        findings.append(Finding("unit-repeated", "blocker", text))
    elif repeated:
        text = Message(
            "{file} lists {units} more than once in one leg. Each row is counted as a unit of its own.",
            file=file,
            units=names,
        )
        findings.append(Finding("unit-repeated", "warning", text))
    return rows


def _is_history(rows: list[UnitResult]) -> bool:
    return all(
        one.time < two.time and one.count == two.count and (one.status, two.status) != ("failed", "censored")
        for one, two in pairwise(rows)
    )


def _outcome(history: list[UnitResult]) -> UnitResult:
    """The last read point passed, or the interval after it in which the unit failed."""
    passed = [row for row in history if row.status == "censored"]
    if len(passed) == len(history):
        return history[-1]
    failure = history[len(passed)]
    if failure.time_upper is not None:
        return failure
    return replace(failure, time=passed[-1].time if passed else 0.0, time_upper=failure.time or None)


def _record(row: UnitResult) -> tuple[object, ...]:
    return row.leg, row.status, round(row.time, 9), row.time_upper, row.mode, row.count


def _reconciled(earlier: list[UnitResult], later: list[UnitResult], findings: list[Finding]) -> list[UnitResult]:
    """One unit in two tables: a failure, or else the longer survival, is the newer knowledge."""
    if Counter(map(_record, earlier)) == Counter(map(_record, later)):
        return earlier
    rows = earlier + later
    failures = [row for row in rows if row.status == "failed"]
    kept = min(failures, key=lambda row: row.time) if failures else max(rows, key=lambda row: row.time)
    outlived = any(row.status == "censored" and row.time > (kept.latest_age) for row in rows)
    if len(rows) > 2 or len(failures) > 1 or outlived:
        text = Message(
            "{files} disagree about unit {unit}. Retract or correct the one that is wrong.",
            files=[earlier[0].files[0], later[0].files[0]],
            unit=kept.unit,
        )
        findings.append(Finding("records-conflict", "blocker", text))
    return [kept]


def _exact_failures(rows: list[UnitResult]) -> set[tuple[str, float]]:
    return {(row.leg, round(row.time, 9)) for row in rows if row.status == "failed" and row.time_upper is None}


def _share_failures(one: set[tuple[str, float]], other: set[tuple[str, float]]) -> bool:
    """Whether more failure times coincide than rounding explains, as they do in a corrected copy."""
    shared, fewer = len(one & other), min(len(one), len(other))
    return shared > 0 and (shared == fewer or shared >= max(2, fewer / 4))


def _carries_on(later: list[UnitResult], earlier: list[UnitResult]) -> bool:
    """Whether a table holds, at a later time, just as many units as stood together at the end of another."""
    for leg in {row.leg for row in later} & {row.leg for row in earlier}:
        before, after = ([row for row in rows if row.leg == leg] for rows in (earlier, later))
        survivors = [row for row in before if row.status == "censored"]
        ends = {row.time for row in survivors}
        sizes = {sum(row.count for row in rows) for rows in (before, survivors)}
        grouped = len(ends) == 1 and any(row.count > 1 for row in survivors)
        if grouped and sum(row.count for row in after) in sizes and max(row.time for row in after) > max(ends):
            return True
    return False


def _is_copy(
    file: str, rows: list[UnitResult], others: list[tuple[str, list[UnitResult]]], findings: list[Finding]
) -> bool:
    """Whether a table without unit names repeats an earlier one. One that may do so in part is a blocker."""
    records = Counter(map(_record, rows))
    exact = _exact_failures(rows)
    for other, other_rows in others:
        other_records = Counter(map(_record, other_rows))
        if records == other_records:
            text = Message("{file} has the same rows as {other}, and is counted once.", file=file, other=other)
            findings.append(Finding("file-repeated", "warning", text))
            return True
        other_exact = _exact_failures(other_rows)
        if _share_failures(exact, other_exact):
            text = Message(
                "{file} and {other} list the same failures, so their units may be counted twice. "
                "Retract the older file, or add a unit column to both.",
                file=file,
                other=other,
            )
            findings.append(Finding("records-conflict", "blocker", text))
        elif _carries_on(rows, other_rows) or _carries_on(other_rows, rows):
            text = Message(
                "{file} and {other} look like two read points of the same units, which would be counted twice. "
                "Retract the earlier file, or put both in one table with a Lot column.",
                file=file,
                other=other,
            )
            findings.append(Finding("records-conflict", "blocker", text))
        elif {row.leg for row in rows} & {row.leg for row in other_rows}:
            text = Message(
                "{file} and {other} name no units, and are taken to list different ones. "
                "If one is a newer version of the other, retract the older.",
                file=file,
                other=other,
            )
            findings.append(Finding("tables-added", "warning", text))
    return False
