"""LabVIEW measurement files, after NI's "Specification for the LabVIEW Measurement File (.lvm)".

A file header is followed by segments, each with a header of its own or all under one. A row's time is its
segment's date and time plus its X value, which is either in a column or `X0` plus so many `Delta_X`.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import chain

import numpy as np
import pyarrow as pa

from relpipe.errors import InputError
from relpipe.readers import limits
from relpipe.readers.assemble import Tally, assemble, filled_rows, readings
from relpipe.readers.cells import Row, cells_of, require_width
from relpipe.readers.clock import micros
from relpipe.readers.headers import split_header
from relpipe.readers.numerals import parse_number, parse_numbers, with_overloads
from relpipe.readers.scheme import unique_names
from relpipe.readers.stamps import parse_stamp
from relpipe.readers.table import Column, Table
from relpipe.readers.text import Text, plain_lines
from relpipe.readers.units import tidy_unit

_END = "***End_of_Header***"


@dataclass(slots=True)
class _Segment:
    names: Row
    units: Row
    start: int | None
    x0: float
    step: float
    timed: bool
    rows: int = 0


@dataclass(slots=True)
class _Run:
    segment: _Segment
    lines: list[int] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    starts: list[int] = field(default_factory=list)
    counted: list[float] = field(default_factory=list)


def read_lvm(text: Text) -> Iterator[Table]:
    tags: dict[str, Row] = {}
    segment: _Segment | None = None
    run: _Run | None = None
    special = unfinished = False
    for line, row, whole in _rows(text):
        if not whole:
            unfinished = True
        elif special or row[0] == "***Start_Special***":
            special = row[0] != "***End_Special***"
        elif row[0] == "X_Value" or (row[0] == _END and segment and "Channels" in tags):
            segment = _segment(tags, row if row[0] == "X_Value" else segment.names if segment else [], segment)
        elif row[0][:1].isalpha() and (segment is None or row[0] == "Channels" or row[0] in tags):
            tags[row[0]] = row[1:]
        elif segment and any(row):
            changed = run and (run.segment.names, run.segment.units) != (segment.names, segment.units)
            if run and (changed or len(run.rows) * len(segment.names) > limits.RUN_CELLS // 8):
                yield _table(run, tags)
                run = None
            run = run or _Run(segment)
            _add(run, segment, line, row)
    if segment is None:
        raise InputError("is a LabVIEW measurement file with no line that starts X_Value, so it has no data yet.")
    yield replace(_table(run or _Run(segment), tags), unfinished=unfinished)


def _rows(text: Text) -> Iterator[tuple[int, Row, bool]]:
    """Each line's number, its cells, and whether it is whole."""
    separator = text.first.data[len("LabVIEW Measurement") :][:1].decode(errors="replace")
    if separator not in ("\t", ",", ";"):
        separator = "," if b"Separator,Comma" in text.first.data else "\t"
    line, previous = 0, ""
    for block in chain([text.first], () if text.whole else text.blocks(text.first.end)):
        *lines, tail = plain_lines(block.data).decode(errors="replace").split("\n")
        for previous in lines:
            line += 1
            yield line, [cell.strip() for cell in previous.split(separator)], True
        if block.open_end:
            # LabVIEW writes a fixed number of decimals.
            row, usual = tail.split(separator), previous.split(separator)
            whole = len(row) == len(usual) and 0 < len(_decimals(usual[-1])) <= len(_decimals(row[-1]))
            yield line + 1, row, whole


def _decimals(cell: str) -> str:
    return cell.replace(",", ".").partition(".")[2]


def _segment(tags: dict[str, Row], names: Row, before: _Segment | None) -> _Segment:
    def first(tag: str) -> str:
        return next((cell for cell in tags.get(tag, ()) if cell), "")

    require_width(len(names))
    mark = first("Decimal_Separator") or ","
    x0, step = (
        parse_number(first(tag) or default, mark) or 0.0 for tag, default in (("X0", "0"), ("Delta_X", "1"))
    )
    start = parse_stamp(f"{first('Date')} {first('Time')[:18]}", "ymd")
    if before and start is not None and (x0 != before.x0 or before.x0) and abs(x0) < 1e9 and start != before.start:
        # X runs on from the segment before, while the date and time are this segment's own.
        start = before.start
    while names and not names[-1]:
        names = names[:-1]
    timed = first("X_Dimension").lower() in ("time", "")
    return _Segment(names, ["", *tags.get("Y_Unit_Label", ())], start, x0, step, timed)


def _add(run: _Run, segment: _Segment, line: int, row: Row) -> None:
    run.lines.append(line)
    run.rows.append(row)
    run.starts.append(segment.start or 0)
    run.counted.append(segment.x0 + segment.rows * segment.step)
    segment.rows += 1


def _table(run: _Run, tags: dict[str, Row]) -> Table:
    segment, names = run.segment, unique_names(run.segment.names)
    cells = cells_of(run.rows, 0, len(names), padded=True).columns
    mark = next(iter(tags.get("Decimal_Separator", ())), "") or (
        "," if "," in "".join(tags.get("Delta_X", ())) else "."
    )
    places = [at for at, name in enumerate(segment.names) if at and name not in ("X_Value", "Comment")]
    parsed = [parse_numbers(cells[at], mark if mark in ".," else ".") for at in (0, *places)]
    x = np.where(np.isnan(parsed[0][0]), run.counted, parsed[0][0])
    values = [readings(with_overloads(column)) for column, _ in parsed[1:]]
    lines = np.array(run.lines, np.int64)
    tally = Tally(lines, np.ones(len(lines), bool))
    tally.drop(np.isin(np.arange(len(lines)), parsed[0][1]) | ~np.isfinite(x), "no time that can be read")
    tally.drop(filled_rows(values, len(lines)) == 0, "no reading")
    tally.note(np.isin(np.arange(len(lines)), np.concatenate([bad for _, bad in parsed])), "a cell is not a number")
    stamps = None
    if segment.start is not None and segment.timed:
        # An absolute X counts from 1904.
        since = np.where(x > 1e9, x - (segment.x0 if segment.x0 > 1e9 else x[:1].sum()), x)
        stamps = micros(since * 1e6) + np.where(tally.keep, run.starts, 0).astype(np.int64)
    data = assemble(lines, stamps, x if stamps is None and segment.timed else None, None, values)
    return Table(
        format="lvm",
        kind="log" if segment.timed else "unknown",
        columns=tuple(_column(names[at], "".join(segment.units[at : at + 1]), segment.timed) for at in places),
        data=data.filter(pa.array(tally.keep)),
        elapsed_unit="s" if stamps is None and segment.timed else None,
        skipped=tuple(tally.skipped),
        reasons=("A LabVIEW measurement file. Time is each segment's date and time plus the X value, in seconds.",),
    )


def _column(name: str, unit: str, timed: bool) -> Column:
    label, own = split_header(name)
    known = tidy_unit(unit)
    return Column(name, label if known in (own, None) else name, known or own, "measured" if timed else "number")
