"""A lot's files, interpreted under its plan."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import pyarrow.compute as pc

from relpipe.errors import InputError
from relpipe.findings import Finding
from relpipe.lot.tables.interpret import interpret
from relpipe.lot.tables.names import matches_file
from relpipe.lot.tables.records import LifeTable, Readings
from relpipe.lot.types.lot import InputFile
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.readers.table import Loss, Source, Table

_NOTES = re.compile(r"(?i)note|info|cover|read ?me|about|setup|메모|비고|표지|개요")


@dataclass(frozen=True, slots=True)
class TableOrigin:
    """Where a table came from."""

    file: str
    part: str
    instrument: str | None
    legs: tuple[str, ...]
    """The plan's legs that the file may belong to."""


@dataclass(frozen=True, slots=True)
class LotTables:
    readings: tuple[tuple[TableOrigin, Readings], ...]
    life_tables: tuple[tuple[TableOrigin, LifeTable], ...]


def unread_file(problem: object) -> Finding:
    return Finding("file-unread", "blocker", Message("A file could not be used. {problem}", problem=str(problem)))


def interpret_sources(plan: Plan, sources: Iterable[Source], findings: list[Finding]) -> LotTables:
    readings: list[tuple[TableOrigin, Readings]] = []
    life_tables: list[tuple[TableOrigin, LifeTable]] = []
    for source in sources:
        if source.error is not None:
            findings.append(unread_file(source.error))
            continue
        legs = _legs_of(plan, source.file)
        if plan.legs and not legs:
            text = Message(
                "{file} matches no leg's logs pattern, so it is not used. Add it to a leg's logs, or retract it.",
                file=source.file,
            )
            of_units = any(table.kind in ("life", "readouts") for table in source.tables)  # it may hold failures
            findings.append(Finding("file-unused", "blocker" if of_units else "warning", text))
            continue
        for table, record in _interpreted(plan, source, findings):
            origin = TableOrigin(source.file, table.part, table.instrument, legs)
            if isinstance(record, LifeTable):
                life_tables.append((origin, record))
            else:
                readings.append((origin, record))
    return LotTables(tuple(readings), tuple(life_tables))


def _legs_of(plan: Plan, file: str) -> tuple[str, ...]:
    claimed = tuple(name for name, leg in plan.legs.items() if matches_file(file, leg.logs))
    return claimed + tuple(name for name, leg in plan.legs.items() if not leg.logs and (leg.units or not claimed))


def _interpreted(plan: Plan, source: Source, findings: list[Finding]) -> list[tuple[Table, Readings | LifeTable]]:
    """A sheet of notes beside the data is passed over; any other table that makes no sense is a blocker."""
    records, passed_over = [], []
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
        findings.extend(_left_out(source.file, table, read=isinstance(record, Readings)))
    for problem in passed_over:
        text = Message("A sheet is not used. {problem}", problem=str(problem))
        findings.append(Finding("file-unused", "warning", text) if records else unread_file(problem))
    return records


def _is_notes(table: Table) -> bool:
    """A sheet with no number in it, which a date or two made look like a log."""
    numbers = (table.data[f"c{at}"] for at, column in enumerate(table.columns) if column.role != "text")
    if not table.part or table.kind != "log" or any(column.null_count < len(column) for column in numbers):
        return False
    return 0 < table.data.num_rows <= 1 or bool(_NOTES.search(table.part))


def _lost(place: str, loss: Loss, count: int, *, typed: bool) -> Finding:
    if loss.kind == "column":
        text = Message(
            '{place}: column "{text}" may be a readout, but has no time. Head it with its time, such as 1000 h, '
            "or remove it.",
            place=place,
            text=loss.text,
        )
        return Finding("column-untimed", "blocker", text)
    if loss.kind == "row":
        text = Message(
            '{place}, line {line}: "{text}" cannot be placed. Give the row a time that is a number, and no more '
            "cells than the header has.",
            place=place,
            line=loss.line,
            text=loss.text,
        )
        return Finding("row-unread", "blocker", text)
    if typed:
        text = Message(
            '{place}, line {line}: "{text}" is not a reading. Type the number, OPEN if the unit had failed, '
            "or - if it was not measured.",
            place=place,
            line=loss.line,
            text=loss.text,
        )
        return Finding("cell-unread", "blocker", text)
    text = Message(
        "{place}: cells that are not numbers are skipped on up to {count:,} lines, "
        'the first "{text}" on line {line}.',
        place=place,
        count=count,
        line=loss.line,
        text=loss.text,
    )
    return Finding("lines-skipped", "warning", text)


def _left_out(file: str, table: Table, *, read: bool) -> Iterable[Finding]:
    """`read` says that the table gave readings."""
    file = ", ".join(filter(None, (file, table.part)))
    for skipped in table.skipped:
        if skipped.loss and read:
            yield _lost(file, skipped.loss, skipped.count, typed=table.kind == "unknown")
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
