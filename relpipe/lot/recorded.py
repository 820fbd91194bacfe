"""The units that life tables record, each counted once."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from relpipe.errors import InputError
from relpipe.lot.findings import Finding
from relpipe.lot.legs import LegBook
from relpipe.lot.life.result import UnitResult
from relpipe.lot.opening import Origin, unread
from relpipe.messages import Message
from relpipe.plan.fields import time_factor, time_word
from relpipe.plan.plan import Plan
from relpipe.readers.records import LifeTable


def to_plan_time(plan: Plan, file: str, unit: str | None) -> float:
    """The factor from a file's unit of elapsed time to the plan's."""
    factor = 1.0 if unit is None else time_factor(time_word(unit), plan.time_unit)
    if factor is None:
        raise InputError(
            f"{file}: its times are in {unit}, but the plan counts in {plan.time_unit}. "
            f"Set time_unit: {unit} in the plan, or correct the header."
        )
    return factor


def recorded_units(
    plan: Plan, tables: Iterable[tuple[Origin, LifeTable]], book: LegBook, findings: list[Finding]
) -> list[UnitResult]:
    named: dict[tuple[str, str], list[UnitResult]] = {}
    nameless: list[tuple[str, list[UnitResult]]] = []
    for origin, table in tables:
        try:
            rows = _rows(plan, origin, table, book)
        except InputError as error:
            findings.append(unread(error))
            continue
        if table.failures_assumed:
            text = Message(
                "{file} has no status column, so every row is taken as a failure. Add one if any unit survived.",
                file=origin.file,
            )
            findings.append(Finding("status-assumed", "warning", text))
        own: dict[tuple[str, str], list[UnitResult]] = {}
        for row in rows:
            if row.unit:
                own.setdefault((row.leg, row.unit), []).append(row)
        _warn_of_repeats(origin.file, own, findings)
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


def _rows(plan: Plan, origin: Origin, table: LifeTable, book: LegBook) -> list[UnitResult]:
    factor = to_plan_time(plan, origin.file, table.time_unit)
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
        failed, upper = table.failed[index], table.time_upper[index] * factor
        rows.append(
            UnitResult(
                leg=placed[key],
                unit=book.spelling(placed[key], unit) if unit else "",
                status="failed" if failed else "censored",
                time=float(table.time[index] * factor),
                time_upper=float(upper) if failed and np.isfinite(upper) else None,
                mode=mode if failed and mode else None,
                count=int(table.count[index]),
                files=(origin.file,),
            )
        )
    return rows


def _warn_of_repeats(file: str, rows: dict[tuple[str, str], list[UnitResult]], findings: list[Finding]) -> None:
    if repeated := [unit for (_, unit), group in rows.items() if len(group) > 1]:
        text = Message(
            "{file} lists {units} more than once in one leg. Each row is counted as a unit of its own.",
            file=file,
            units=repeated,
        )
        findings.append(Finding("unit-repeated", "warning", text))


def _record(row: UnitResult) -> tuple[object, ...]:
    return row.leg, row.status, round(row.time, 9), row.time_upper, row.mode, row.count


def _reconciled(earlier: list[UnitResult], later: list[UnitResult], findings: list[Finding]) -> list[UnitResult]:
    """One unit in two tables: a failure, or else the longer survival, is the newer knowledge."""
    if Counter(map(_record, earlier)) == Counter(map(_record, later)):
        return earlier
    rows = earlier + later
    failures = [row for row in rows if row.status == "failed"]
    kept = min(failures, key=lambda row: row.time) if failures else max(rows, key=lambda row: row.time)
    outlived = any(row.status == "censored" and row.time > (kept.time_upper or kept.time) for row in rows)
    if len(rows) > 2 or len(failures) > 1 or outlived:
        text = Message(
            "{files} disagree about unit {unit}. Retract or correct the one that is wrong.",
            files=[earlier[0].files[0], later[0].files[0]],
            unit=kept.unit,
        )
        findings.append(Finding("records-conflict", "blocker", text))
    return [kept]


def _is_copy(
    file: str, rows: list[UnitResult], others: list[tuple[str, list[UnitResult]]], findings: list[Finding]
) -> bool:
    """Whether a table without unit names repeats an earlier one. One that may do so in part is a blocker."""
    records = Counter(map(_record, rows))
    exact = {_record(row) for row in rows if row.status == "failed" and row.time_upper is None}
    for other, other_rows in others:
        other_records = Counter(map(_record, other_rows))
        if records == other_records:
            text = Message("{file} has the same rows as {other}, and is counted once.", file=file, other=other)
            findings.append(Finding("file-repeated", "warning", text))
            return True
        other_exact = {_record(row) for row in other_rows if row.status == "failed" and row.time_upper is None}
        if exact and other_exact and (exact <= other_exact or other_exact <= exact):
            text = Message(
                "{file} and {other} list the same failures, so their units may be counted twice. "
                "Retract the older file, or add a unit column to both.",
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
