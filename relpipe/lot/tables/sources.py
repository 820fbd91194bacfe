"""Interpret a lot's files under its plan, and report each file, sheet or line that is left out."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

import pyarrow.compute as pc

from relpipe.errors import InputError
from relpipe.findings import Finding
from relpipe.lot.tables.interpret import interpret
from relpipe.lot.tables.names import matches_file
from relpipe.lot.tables.records import LifeTable, Readings
from relpipe.lot.types.lot import InputFile
from relpipe.messages import Message
from relpipe.plan.fields import time_word
from relpipe.plan.plan import Plan
from relpipe.readers.table import Loss, Source, Table
from relpipe.units import factor, multiple

_NOTES = re.compile(r"(?i)note|info|cover|read ?me|about|setup|메모|비고|표지|개요")


@dataclass(frozen=True, slots=True)
class TableOrigin:
    """The file and sheet that a table came from."""

    file: str
    part: str
    """The name of the sheet or other part within the file, or empty."""
    instrument: str | None
    legs: tuple[str, ...]
    """The plan's legs that the file may belong to."""
    table: Table = field(compare=False)
    """The table, less the columns that the plan ignores and the rows that it leaves out."""

    @property
    def place(self) -> str:
        """The file and any sheet, as a message names them."""
        return ", ".join(filter(None, (self.file, self.part)))


@dataclass(frozen=True, slots=True)
class LotTables:
    """A lot's tables of readings and its life tables, with the findings on what could not be used."""

    readings: tuple[tuple[TableOrigin, Readings], ...]
    life_tables: tuple[tuple[TableOrigin, LifeTable], ...]
    findings: tuple[Finding, ...]


def unread_file(problem: object) -> Finding:
    """Return the blocker for a file that could not be used. `problem` is the error or its text."""
    return Finding("file-unread", "blocker", Message("A file could not be used. {problem}", problem=str(problem)))


def to_plan_time(plan: Plan, file: str, unit: str | None) -> float:
    """Return the factor that converts a file's unit of elapsed time to the plan's.

    A file that states no unit is taken to be in the plan's. One that cannot be converted raises InputError.
    """
    ratio = 1.0 if unit is None else multiple(unit) or factor(time_word(unit), plan.time_unit)
    if ratio is None and unit and unit.casefold().rstrip("s") == plan.time_unit.casefold().rstrip("s"):
        return 1.0
    if ratio is None:
        raise InputError(
            f"{file}: its times are in {unit}, but the plan counts in {plan.time_unit}. "
            f"Set time_unit: {unit} in the plan, correct the header, or retract the file if it is another lot's."
        )
    return ratio


def interpret_sources(plan: Plan, sources: Iterable[Source]) -> LotTables:
    """Interpret each table of each file as readings or as a life table. A bad file never stops the others."""
    findings = []
    readings: list[tuple[TableOrigin, Readings]] = []
    life_tables: list[tuple[TableOrigin, LifeTable]] = []
    for source in sources:
        if source.error is not None:
            findings.append(unread_file(source.error))
            continue
        legs = _candidate_legs(plan, source.file)
        if plan.legs and not legs:
            text = Message(
                "{file} matches no leg's logs pattern, so it is not used. Add it to a leg's logs, or retract it.",
                file=source.file,
            )
            may_hold_failures = any(table.kind in ("life", "readouts") for table in source.tables)
            findings.append(Finding("file-unused", "blocker" if may_hold_failures else "warning", text))
            continue
        records, file_findings = _interpret_file(plan, source)
        findings += file_findings
        for table, record in records:
            origin = TableOrigin(source.file, table.part, table.instrument, legs, table)
            if isinstance(record, LifeTable):
                life_tables.append((origin, record))
            else:
                readings.append((origin, record))
    return LotTables(tuple(readings), tuple(life_tables), tuple(findings))


def _candidate_legs(plan: Plan, file: str) -> tuple[str, ...]:
    """Return the plan's legs that a file may belong to.

    These are the legs whose `logs` match it. A leg with no `logs` is added if it lists its units, or if none match.
    """
    claimed = tuple(name for name, leg in plan.legs.items() if matches_file(file, leg.logs))
    return claimed + tuple(name for name, leg in plan.legs.items() if not leg.logs and (leg.units or not claimed))


def _interpret_file(plan: Plan, source: Source) -> tuple[list[tuple[Table, Readings | LifeTable]], list[Finding]]:
    """Interpret the tables of one file, and return them with the findings.

    A sheet of notes beside the data is passed over. A sheet of no known kind is a warning if another sheet is used.
    Any other table that cannot be interpreted is a blocker.
    """
    records, findings, passed_over = [], [], []
    notes = [table for table in source.tables if _is_notes(table)]
    for table in source.tables:
        if len(notes) < len(source.tables) and any(table is sheet for sheet in notes):
            text = Message(
                "{file}, {sheet} holds no readings, and is taken as notes.", file=source.file, sheet=table.part
            )
            findings.append(Finding("file-unused", "info", text))
            continue
        record = None
        try:
            record = interpret(table, file=source.file, columns=plan.columns)
            records.append((table, record))
        except InputError as error:
            if table.kind == "unknown":
                passed_over.append(error)
            else:
                findings.append(unread_file(error))
        findings.extend(_skipped_findings(source.file, table, gave_readings=isinstance(record, Readings)))
    for problem in passed_over:
        text = Message("A sheet is not used. {problem}", problem=str(problem))
        findings.append(Finding("file-unused", "warning", text) if records else unread_file(problem))
    return records, findings


def _is_notes(table: Table) -> bool:
    """Tell whether a sheet holds only notes: it has no number, but a date or two made it look like a log."""
    numbers = (table.data[f"c{at}"] for at, column in enumerate(table.columns) if column.role != "text")
    if not table.part or table.kind != "log" or any(column.null_count < len(column) for column in numbers):
        return False
    return 0 < table.data.num_rows <= 1 or bool(_NOTES.search(table.part))


def _loss_finding(place: str, loss: Loss, count: int, *, typed: bool) -> Finding:
    """Report a column, row or cell that may hold a reading and was not read. `typed` means that it is no log."""
    values = {"place": place, "line": loss.line, "text": loss.text, "count": count}
    if loss.kind == "column":
        text = Message(
            '{place}: column "{text}" may be a readout, but has no time. Head it with its time, such as 1000 h, '
            "or remove it.",
            **values,
        )
        return Finding("column-untimed", "blocker", text)
    if loss.kind == "row":
        text = Message(
            '{place}, line {line}: "{text}" cannot be placed. Give the row a time that is a number, and no more '
            "cells than the header has.",
            **values,
        )
        return Finding("row-unread", "blocker", text)
    if typed:
        text = Message(
            '{place}, line {line}: "{text}" is not a reading. Type the number, OPEN if the unit had failed, '
            "or - if it was not measured.",
            **values,
        )
        return Finding("cell-unread", "blocker", text)
    text = Message(
        "{place}: cells that are not numbers are skipped on up to {count:,} lines, "
        'the first "{text}" on line {line}.',
        **values,
    )
    return Finding("lines-skipped", "warning", text)


def _skipped_findings(file: str, table: Table, *, gave_readings: bool) -> Iterable[Finding]:
    """Report the lines that the reader skipped. What was lost matters only if the table `gave_readings`."""
    file = ", ".join(filter(None, (file, table.part)))
    for skipped in table.skipped:
        if skipped.loss and gave_readings:
            yield _loss_finding(file, skipped.loss, skipped.count, typed=table.kind == "unknown")
            continue
        text = Message(
            "{file}: lines skipped, {count:,} from line {line} on ({reason}).",
            file=file,
            count=skipped.count,
            line=skipped.first_line,
            reason=skipped.reason,
        )
        yield Finding("lines-skipped", "info", text)
    if table.unfinished:
        text = Message("{file} ends in a half-written line, which is left until it is complete.", file=file)
        yield Finding("file-unfinished", "info", text)


def input_file(source: Source, role: Literal["lot", "chamber"]) -> InputFile:
    """Summarise a file for the report's list of inputs."""
    ends = [pc.max(table.data["timestamp"]).as_py() for table in source.tables]
    return InputFile(
        file=f"{source.folder}/{source.file}" if source.folder else source.file,
        sha256=source.sha256,
        role=role,
        format=source.tables[0].format if source.tables else None,
        rows=sum(table.data.num_rows for table in source.tables),
        skipped=sum(skipped.count for table in source.tables for skipped in table.skipped),
        last_time=max((end for end in ends if end is not None), default=None),
    )
