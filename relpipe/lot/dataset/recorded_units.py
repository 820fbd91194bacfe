"""Turn the rows of a lot's life tables into units, and report what was assumed in reading them."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from relpipe.errors import InputError
from relpipe.findings import Finding
from relpipe.lot.dataset.legs import LegMap
from relpipe.lot.dataset.listed_rows import ListedTable
from relpipe.lot.dataset.named_records import NamedRecords
from relpipe.lot.dataset.nameless_records import NamelessRecords
from relpipe.lot.tables.columns import columns_line
from relpipe.lot.tables.records import LifeTable
from relpipe.lot.tables.selection import ignore_line
from relpipe.lot.tables.sources import TableOrigin, to_plan_time, unread_file
from relpipe.lot.types.inputs import LotFiles, OtherReading
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.plan.plan import Plan


@dataclass(frozen=True, slots=True)
class RecordedRows:
    """One life table, with the leg and the name of the unit in each of its checked rows."""

    origin: TableOrigin
    table: LifeTable
    units: list[tuple[str, str]]


def recorded_units(
    plan: Plan, files: LotFiles, tables: Iterable[tuple[TableOrigin, LifeTable]], leg_map: LegMap
) -> tuple[list[UnitResult], list[RecordedRows], list[Finding], list[OtherReading]]:
    """Return the units in the life tables, each counted once.

    With them come the tables that were used, the findings, and the other ways in which the tables can be read.
    """
    used, findings, others = list[ListedTable](), list[Finding](), list[OtherReading]()
    regrouped = replace(files, other_samples=True)
    for origin, table in tables:
        table = table.otherwise if files.other_samples and table.otherwise else table
        try:
            rows = _table_rows(plan, origin, table, leg_map)
        except InputError as error:
            findings += [*leg_map.take_findings(), unread_file(error)]
            continue
        findings += [*leg_map.take_findings(), *_assumptions(origin.file, table, rows)]
        findings += _contrary_counts(plan, origin, table)
        used.append(ListedTable(origin, table, rows))
        if table.otherwise:
            others.append(OtherReading(plan, regrouped, _doubtful_samples(plan, origin, table), warns=True))
        if table.other_sense:
            header, sense = table.other_sense
            findings.append(question := _reversed_status(origin, table, header))
            columns = {name: own for name, own in plan.columns.items() if name != "status"} | {sense: header}
            others.append(OtherReading(plan.model_copy(update={"columns": columns}), files, question))
    named, nameless = NamedRecords(plan, used, apart=files.other_samples), NamelessRecords(used)
    if named.question:
        others.append(OtherReading(plan, regrouped, named.question, warns=True))
    listed = [
        RecordedRows(
            one.origin,
            one.table,
            [(row.leg, named.names.get((n, at)) or nameless.name(n, at)) for at, row in enumerate(one.rows)],
        )
        for n, one in enumerate(used)
    ]
    return named.units + nameless.units, listed, findings + named.findings + nameless.findings, others


def _doubtful_samples(plan: Plan, origin: TableOrigin, table: LifeTable) -> Finding:
    """Ask about a column that may name different samples, or only change from one read point to the next."""
    assert table.otherwise and table.doubtful_column
    text = Message(
        "{file} is read as {total:,} units, but holds {other:,} if {column} is read the other way. If it names "
        "different samples, give the plan {apart}. If not, give it {together}.",
        file=origin.place,
        total=int(table.count.sum()),
        other=int(table.otherwise.count.sum()),
        column=table.doubtful_column,
        apart=columns_line("leg", table.doubtful_column),
        together=ignore_line(plan, [table.doubtful_column]),
    )
    return Finding("samples-unclear", "blocker", text)


def _contrary_counts(plan: Plan, origin: TableOrigin, table: LifeTable) -> Iterator[Finding]:
    for cell in table.second_counts:
        text = Message(
            "{place}, line {line}: {column} is {value:,}, which tells of more failures than the {failures:,} under "
            "{used}. Count every failure under {used}. If these are no failures, give the plan {ignore}.",
            place=origin.place,
            line=cell.line,
            column=cell.column,
            value=cell.value,
            failures=cell.failures,
            used=table.failures_column,
            ignore=ignore_line(plan, [cell.column]),
        )
        yield Finding("records-conflict", "blocker", text)


def _reversed_status(origin: TableOrigin, table: LifeTable, header: str) -> Finding:
    text = Message(
        "{file}: by {column}, {failed:,} of {total:,} units failed, most of them together at the end, as on line "
        "{line}. Survivors stop like that. Say what 1 means in the plan: {censored} for a survivor, "
        "or {failing} for a failure.",
        file=origin.place,
        column=header,
        failed=int(table.count[table.failed].sum()),
        total=int(table.count.sum()),
        line=int(table.lines[np.where(table.failed, table.time, -1).argmax()]),
        censored=columns_line("censored", header),
        failing=columns_line("failed", header),
    )
    return Finding("status-reversed", "blocker", text)


def _table_rows(plan: Plan, origin: TableOrigin, table: LifeTable, leg_map: LegMap) -> list[UnitResult]:
    """Convert each row to a result in its leg, with ages in the plan's unit. Its name may be empty."""
    ratio = to_plan_time(plan, origin.file, table.time_unit)
    stresses = leg_map.stress_columns(origin, table.channels)
    leg_of: dict[tuple[object, ...], str] = {}
    rows = []
    texts = ([None] * len(table.lines) if one is None else one for one in (table.legs, table.units, table.modes))
    numbers = (
        table.lines,
        table.failed,
        table.time * ratio,
        table.time_upper * ratio,
        table.count,
        *stresses.values(),
    )
    for label, unit, mode, line, failed, time, upper, count, *levels in zip(
        *texts, *(one.tolist() for one in numbers), strict=True
    ):
        key = (label, unit if plan.legs else None, *levels)
        if key not in leg_of:
            leg_of[key] = leg_map.assign_leg(origin, line, label, unit, dict(zip(stresses, levels, strict=True)))
        rows.append(
            UnitResult(
                leg=leg_of[key],
                unit=leg_map.unit_spelling(leg_of[key], unit) if unit else "",
                status="failed" if failed else "censored",
                time=time,
                time_upper=upper if failed and math.isfinite(upper) else None,
                mode=mode if failed and mode else None,
                count=count,
                files=(origin.file,),
            )
        )
    return rows


def _assumptions(file: str, table: LifeTable, rows: list[UnitResult]) -> Iterator[Finding]:
    """Report what was taken for granted in reading the table, such as that every row is a failure."""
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
    if table.survivors_from_remarks:
        text = Message(
            "{file} has no status column. By its remarks and failure modes, {failed:,} of {total:,} units failed "
            "and the rest survived. Add a Status column if that is wrong.",
            file=file,
            failed=failed,
            total=total,
        )
        yield Finding("status-assumed", "warning", text)
    if table.from_dates:
        text = Message(
            "{file} gives dates, so each life is the calendar time between them. "
            "If the units did not run all that time, add a column of hours on test.",
            file=file,
        )
        yield Finding("calendar-time", "warning", text)
    if table.failures_column:
        text = Message(
            "{file} is read as {total:,} units, of which {failed:,} failed: {column} counts the failures found at "
            "each read point, and a lot's rows at different times are the same units. "
            "If they are different units, name each sample in a Lot column.",
            file=file,
            total=total,
            failed=failed,
            column=table.failures_column,
        )
        yield Finding("read-points", "warning", text)
    if table.sample_columns:
        text = Message(
            "{file}: rows that differ in {columns} are read as different units.",
            file=file,
            columns=list(table.sample_columns),
        )
        yield Finding("read-points", "info", text)


def _stop_together(rows: list[UnitResult]) -> bool:
    """Tell whether more units share a leg's last time than any other time, as survivors do."""
    legs: dict[str, Counter[float]] = {}
    for row in rows:
        legs.setdefault(row.leg, Counter())[row.time] += row.count
    ties = [(times.pop(max(times)), max(times.values(), default=0)) for times in legs.values()]
    return any(last > max(others, 1) for last, others in ties)
