"""Reads LabVIEW measurement files (.lvm).

A file header is followed by segments, each with a header of its own or all under one. A row's time is its segment's
date and time plus its X value, which is either in a column or `X0` plus so many `Delta_X`.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import chain

import numpy as np
import pyarrow as pa

from relpipe.errors import InputError
from relpipe.readers import limits
from relpipe.readers.detect.schema import unique_names
from relpipe.readers.grid.assemble import RowFilter, assemble, channel_column, filled_rows, readings
from relpipe.readers.grid.notes import column_notes, merge_notes, row_note
from relpipe.readers.grid.row_times import micros
from relpipe.readers.parse.cells import Row, cells_of, require_width
from relpipe.readers.parse.numbers import Floats, parse_number, parse_numbers, with_overloads
from relpipe.readers.parse.text import Text, plain_lines
from relpipe.readers.parse.timestamps import parse_stamp
from relpipe.readers.table import DroppedColumn, DropReason, Role, Table

SIGNATURE = b"LabVIEW Measurement"
_X = "X_Value"
_DROPPED: dict[str, DropReason] = {_X: "time", "Comment": "instrument"}
_ABSOLUTE = 1e9
"""A greater X counts seconds from 1904."""


@dataclass(frozen=True, slots=True)
class _Heading:
    """What the rows of one table share. `timed` says that X is a time, and `dated` that it has a real date."""

    names: tuple[str, ...]
    units: tuple[str, ...]
    decimal: str
    timed: bool
    dated: bool


@dataclass(slots=True)
class _Segment:
    """The header of a segment, and how many of its rows have been read."""

    heading: _Heading
    stamp: int
    x0: float
    step: float
    zero: int
    """When X is 0, in microseconds."""
    rows: int = 0


@dataclass(slots=True)
class _Chunk:
    """Rows under one heading, gathered to be converted together."""

    heading: _Heading
    lines: list[int] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    zeros: list[int] = field(default_factory=list)
    counted: list[float] = field(default_factory=list)
    """Each row's X as `X0` and `Delta_X` give it, for the rows that state none."""

    def add(self, segment: _Segment, line: int, row: Row) -> None:
        """Append a row. If a segment's first X counts from 1904, that row is put at the segment's date and time."""
        if not segment.rows and _ABSOLUTE < (x := parse_number(row[0], self.heading.decimal) or 0) < 1e10:
            segment.zero = segment.stamp - round(x * 1e6)
        self.lines.append(line)
        self.rows.append(row)
        self.zeros.append(segment.zero)
        self.counted.append(segment.x0 + segment.rows * segment.step)
        segment.rows += 1


def read_lvm(text: Text) -> Iterator[Table]:
    """Yield the file's tables in chunks. Raise InputError if it has no row of column names yet."""
    chunk, unfinished = None, False
    for segment, line, row in _data_rows(text):
        full = chunk and len(chunk.rows) * len(chunk.heading.names) > limits.CHUNK_CELLS // 8
        if chunk and (full or chunk.heading != segment.heading):
            yield from _tables(chunk)
            chunk = None
        chunk = chunk or _Chunk(segment.heading)
        unfinished = row is None
        if row:
            chunk.add(segment, line, row)
    if chunk is None:
        raise InputError(f"is a LabVIEW measurement file with no line that starts {_X}, so it has no data yet.")
    yield from (replace(table, unfinished=unfinished) for table in _tables(chunk))


def _data_rows(text: Text) -> Iterator[tuple[_Segment, int, Row | None]]:
    """Yield each row with its segment and line. A heading gives an empty row, and a half-written last line None."""
    tags: dict[str, Row] = {}
    first = segment = None
    special = False
    for line, row in enumerate(_rows(text), start=1):
        word = row[0] if row else ""
        if special or word == "***Start_Special***":
            special = word != "***End_Special***"
        elif row and (word == _X or (segment and word == "***End_of_Header***")):
            names = row if word == _X or not segment else list(segment.heading.names)
            segment = _segment(tags, names, first)
            first = first or segment
            yield segment, line, []
        elif row and word[:1].isalpha() and (segment is None or word in tags):
            tags[word] = row[1:]
        elif segment and (row is None or any(row)):
            yield segment, line, row


def _rows(text: Text) -> Iterator[Row | None]:
    """Yield each line as cells, and None for a last line that is half written."""
    separator = text.first.data[len(SIGNATURE) :][:1].decode(errors="replace")
    if separator not in ("\t", ",", ";"):
        separator = "," if b"Separator,Comma" in text.first.data else "\t"
    previous = ""
    for block in chain([text.first], () if text.whole else text.blocks(text.first.end)):
        *lines, tail = plain_lines(block.data).decode(errors="replace").split("\n")
        for previous in lines:
            yield [cell.strip() for cell in previous.split(separator)]
        if block.open_end:
            # LabVIEW writes a fixed number of decimals.
            row, usual = tail.split(separator), previous.split(separator)
            yield row if len(row) == len(usual) and 0 < _decimals(usual[-1]) <= _decimals(row[-1]) else None


def _decimals(cell: str) -> int:
    return len(cell.replace(",", ".").partition(".")[2])


def _segment(tags: dict[str, Row], names: Row, first: _Segment | None) -> _Segment:
    """Build a segment from the header's tags so far.

    `first` is the file's first segment, if this is a later one.
    """

    def tag(name: str, default: str = "") -> str:
        return next((cell for cell in tags.get(name, ()) if cell), default)

    require_width(len(names))
    decimal = "," if "," in tag("Decimal_Separator", tag("Delta_X")) else "."
    x0, step = (parse_number(cell, decimal) or 0.0 for cell in (tag("X0", "0"), tag("Delta_X", "1")))
    x0 = x0 if abs(x0) < 1e10 else 0.0
    stamp = parse_stamp(f"{tag('Date')} {tag('Time')[:18]}", "ymd") or 0
    zero = stamp
    if x0 > _ABSOLUTE:
        zero -= round(x0 * 1e6)
    elif first and stamp != first.stamp and first.x0 < _ABSOLUTE:
        # X may run on from the segment before, while the date and time are this segment's own.
        zero -= round((x0 - first.x0) * 1e6)
    timed = tag("X_Dimension", "Time").lower() == "time"
    units = ("", *tags.get("Y_Unit_Label", ()), *[""] * len(names))[: len(names)]
    # With relative time, the date may be LabVIEW's zero in 1904.
    return _Segment(_Heading(tuple(names), units, decimal, timed, timed and stamp > 0), stamp, x0, step, zero)


def _tables(chunk: _Chunk) -> Iterator[Table]:
    """Yield one table, or several if the channels have X columns that differ. Comments become notes."""
    names = chunk.heading.names
    cells = cells_of(chunk.rows, 0, len(names), padded=True).columns
    parsed = {
        at: parse_numbers(cells[at], chunk.heading.decimal)
        for at, name in enumerate(names)
        if name not in ("", "Comment")
    }
    groups: dict[bytes, tuple[Floats, list[int]]] = {}
    for at, (values, bad) in parsed.items():
        if names[at] == _X:
            x = np.where(np.isnan(values), chunk.counted, values)
            x[bad] = np.nan
            places = groups.setdefault(x.tobytes(), (x, []))[1]
        else:
            places.append(at)
    unique, lines = unique_names(names), np.array(chunk.lines)
    dropped = tuple(DroppedColumn(unique[at], _DROPPED[name]) for at, name in enumerate(names) if name in _DROPPED)
    notes = [
        row_note(lines[at].item(), row[len(names) :]) for at, row in enumerate(chunk.rows) if len(row) > len(names)
    ]
    for at, column in enumerate(cells):
        rows, owner = (parsed[at][1], unique[at]) if at in parsed else (np.arange(len(lines)), None)
        notes += column_notes(lines, column, rows, owner)
    for x, places in groups.values():
        table = _table(chunk, x, {at: parsed[at] for at in places})
        yield replace(table, dropped=dropped, notes=merge_notes(notes))
        notes = []


def _table(chunk: _Chunk, x: Floats, parsed: dict[int, tuple[Floats, np.ndarray]]) -> Table:
    heading, lines = chunk.heading, np.array(chunk.lines, np.int64)
    values = [readings(with_overloads(column)) for column, _ in parsed.values()]
    sieve = RowFilter(lines, np.ones(len(lines), bool))
    sieve.drop(~(np.abs(x) < 1e10), "no time that can be read")
    sieve.drop(filled_rows(values, len(lines)) == 0, "no reading")
    bad = [row for _, rows in parsed.values() for row in rows]
    sieve.note(np.isin(np.arange(len(lines)), bad), "a cell is not a number, though the others were read")
    stamps = micros(np.where(sieve.keep, x, 0) * 1e6) + np.array(chunk.zeros, np.int64) if heading.dated else None
    elapsed = x if heading.timed and not heading.dated else None
    names = unique_names(heading.names)
    role: Role = "measured" if heading.timed else "number"
    return Table(
        format="lvm",
        kind="log" if heading.timed else "unknown",
        columns=tuple(channel_column(names[at], heading.units[at], role) for at in parsed),
        data=assemble(lines, stamps, elapsed, None, values).filter(pa.array(sieve.keep)),
        elapsed_unit=None if elapsed is None else "s",
        skipped=tuple(sieve.skipped),
        reasons=("A LabVIEW measurement file. Time is each segment's date and time plus the X value, in seconds.",),
    )
