"""Reads the tables of a grid: finds the header, detects the schema from a sample, then converts chunk by chunk."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from relpipe.errors import InputError
from relpipe.readers import limits
from relpipe.readers.detect.column_types import ColumnProfile, Profiles
from relpipe.readers.detect.layout import Layout, find_layout, has_time_header
from relpipe.readers.detect.schema import Schema, detect_schema
from relpipe.readers.grid.assemble import Mask
from relpipe.readers.grid.convert import Converter
from relpipe.readers.grid.hand_typed import is_by_hand, with_worded_readings
from relpipe.readers.grid.pivot import Pivot
from relpipe.readers.grid.reshape import find_times_across, names_times
from relpipe.readers.grid.unit_conversion import in_one_unit
from relpipe.readers.instruments import recognise
from relpipe.readers.parse.cells import STAMP, Cells, Grid, Row, WantedColumns, cell_types, filled, require_width
from relpipe.readers.parse.failure_words import means_failed
from relpipe.readers.parse.headers import TIME_MEANINGS, key, meaning
from relpipe.readers.parse.timestamps import packed
from relpipe.readers.table import ReadOptions, Skipped, Table

_NO_TABLE_ADVICE = (
    "If it holds one, describe it under formats in relpipe.yaml. Notes are passed over if named README or *.md."
)


class NoTableError(InputError):
    """A grid holds no table of numbers. A workbook passes over such a sheet."""

    def __init__(self, advice: str = _NO_TABLE_ADVICE) -> None:
        super().__init__(f"has no table of numbers. {advice}")


def _no_table(head: list[Row]) -> InputError:
    """Return the error for a grid with no numbers. One with a FAIL under times across must not be passed over."""
    timed = next((at for at, row in enumerate(head) if names_times(row)), len(head))
    cells = {cell for row in head[timed + 1 :] for cell in row[1:]}
    advice = (
        "Give results of pass and fail as a life table, headed unit, time, time_upper, status: "
        "time is the last readout passed, and time_upper the first failed."
    )
    if any(map(means_failed, cells)):
        return InputError(f"has failures but no readings. {advice}")
    return NoTableError(advice) if "pass" in map(key, cells) else NoTableError()


def read_grid(
    grid: Grid, options: ReadOptions, layout: Layout | None = None, resume: dict[str, Any] | None = None
) -> Iterator[Table]:
    """Yield a grid's tables in chunks. A header that changes starts another table.

    The layout is detected unless it is given. `resume` is as for `stream_file`.
    """
    layout = layout or recognise(grid.head, find_layout(grid.head))
    for changes in range(limits.HEADER_CHANGES):
        if layout is None:
            if changes:
                return
            raise _no_table(grid.head)
        reader = _TableReader(grid, layout, options)
        yield from reader.tables(resume, resumable=changes == 0)
        if reader.next_header is None:
            return
        head, grid, resume = grid.head[: layout.header], grid.from_line(reader.next_header), None
        layout = _layout_again(head, grid.head)
    raise InputError(f"its header changes more than {limits.HEADER_CHANGES} times. Split it into one file a test.")


def _layout_again(preamble: list[Row], head: list[Row]) -> Layout | None:
    """Return the layout under a changed header, as the instrument named in the file's first lines writes it."""
    found = find_layout(head)
    if found is None or found.header is None:
        return found
    shift = len(preamble)
    known = recognise(preamble + head, replace(found, header=found.header + shift, first=found.first + shift))
    if known is None or known.header != found.header + shift:
        return found
    return replace(known, header=found.header, first=known.first - shift)


class _TableReader:
    """Reads one table of a grid. If another header ends it, `next_header` is then that header's line."""

    def __init__(self, grid: Grid, layout: Layout, options: ReadOptions) -> None:
        require_width(len(layout.names))
        self._grid, self._layout, self._options = grid, layout, options
        self._header = _trimmed(grid.head[layout.header]) if layout.header is not None else []
        self._across = find_times_across(layout, grid.head)
        self._untimed: list[Skipped] = []
        self.next_header: int | None = None

    def tables(self, resume: dict[str, Any] | None, *, resumable: bool) -> Iterator[Table]:
        """Yield the table's chunks, from the first or from `resume`."""
        grid, width = self._grid, len(self._layout.names)
        sample, headers = self._data_rows(grid.sample(self._layout.first, width))
        layout = self._across.layout if self._across else self._layout
        typical = _without_cut_line(_without_rows(sample, headers))
        profiles = [ColumnProfile(column) for column in typical.columns]
        schema = detect_schema(layout, typical, profiles, self._options, grid.separator, self._later_columns)
        by_hand = is_by_hand(schema, sample)
        schema = with_worded_readings(schema, sample)
        converter = Converter(schema, by_hand=by_hand, across=self._across is not None)
        wanted = WantedColumns(width, texts=tuple(range(width))) if self._across else schema.wanted
        if typical is sample and not schema.typed:
            sample = _with_floats(sample, profiles, wanted)
        first = converter.table(sample, headers)
        pivot = Pivot.find(schema, first)
        reasons = (*grid.reasons, self._header_reason(), *schema.reasons)
        resumable = resumable and pivot is None and _can_resume(schema)
        start = (int(resume["offset"]), int(resume["line"])) if resume else None
        if start:
            first = replace(first, data=first.data.slice(0, 0), skipped=())
        elif self._untimed:
            first = replace(first, skipped=(*first.skipped, *self._untimed))
        end = start or sample.end
        chunks = ((cells.end, converter.table(cells, repeats)) for cells, repeats in self._rest(wanted, start))
        for reached, table in chain([(end, first)], chunks):
            end = reached or (end if table.unfinished else None)
            state = {"offset": end[0], "line": end[1]} if end and resumable else None
            for chunk in pivot.tables(table) if pivot else [in_one_unit(table, schema.unit_columns)]:
                yield replace(chunk, reasons=reasons, resume=state)

    def _rest(self, wanted: WantedColumns, start: tuple[int, int] | None) -> Iterator[tuple[Cells, Mask]]:
        for cells in self._grid.rest(wanted, start) if self.next_header is None else ():
            yield self._data_rows(cells)
            if self.next_header is not None:
                return

    def _later_columns(self, columns: set[int]) -> Iterator[Sequence[pa.Array]]:
        """Yield the chunks after the sample, with these columns as text."""
        if self._across is None and self.next_header is None:
            for cells in self._grid.rest(WantedColumns(len(self._layout.names), texts=tuple(columns))):
                if not cells.open_end:
                    yield cells.columns

    def _data_rows(self, cells: Cells) -> tuple[Cells, Mask]:
        """Return the rows before any change of header, in long form, and which of them repeat the header."""
        headers = np.zeros(len(cells.lines), bool)
        for index in self._header_like(cells):
            row = _trimmed(cells.row(index))
            if list(map(key, row)) == list(map(key, self._header)):
                headers[index] = True
            elif self._is_new_header(row) and not (cells.open_end and index == len(cells.lines) - 1):
                self.next_header = int(cells.lines[index])
                cells, headers = cells.first(index), headers[:index]
                break
        if self._across is None:
            return cells, headers
        self._untimed = self._untimed or self._across.untimed(_without_rows(cells, headers))
        long, rows = self._across.unpivot(cells)
        return long, headers[rows]

    def _header_like(self, cells: Cells) -> list[int]:
        """Find the rows that hold the header's name for its time or its unit."""
        named = [name for name in self._header if meaning(name) in (*TIME_MEANINGS, "unit")] or self._header[:1]
        if not named or not named[0]:
            return []
        found = set()
        for at in {*range(min(4, len(cells.columns))), self._header.index(named[0])}:
            column = cells.columns[at]
            if isinstance(column, pa.StringArray) and named[0].encode() in packed(column)[0]:
                found.update(pc.indices_nonzero(pc.equal(column, named[0])).to_pylist())
        return sorted(found)

    def _is_new_header(self, row: Row) -> bool:
        if filled(row) < 2 or any(row == _trimmed(above) for above in self._grid.head[: self._layout.first]):
            return False
        return bool(self._across) or (STAMP not in cell_types(row) and has_time_header(row))

    def _header_reason(self) -> str:
        layout = self._layout
        if layout.header is None:
            return "There is no header, so the columns are numbered."
        across = " It has times across, so each cell is one reading." if self._across else ""
        return f"The header is on line {self._grid.first_line + layout.header}.{across}"


def _can_resume(schema: Schema) -> bool:
    """Tell whether rows added later can be read without the earlier ones, and cannot change how those are read."""
    timing = schema.timing
    return not schema.typed and timing.proven and timing.wrap is None and timing.interval is None


def _without_cut_line(cells: Cells) -> Cells:
    """Drop a truncated last line from the sample used to detect column types."""
    last_row = cells.ragged.get(int(cells.lines[-1])) if cells.open_end and cells.ragged else None
    return cells.first(len(cells.lines) - 1) if last_row and 1 in (len(last_row), len(cells.lines)) else cells


def _with_floats(sample: Cells, profiles: Profiles, wanted: WantedColumns) -> Cells:
    """Reuse the numbers that profiling parsed, unless the last line must be judged whole by its text."""
    if sample.open_end or wanted.decimal != ".":
        return sample
    columns = list(sample.columns)
    for at in set(wanted.numbers).difference(wanted.texts):
        if (numbers := profiles[at].plain) is not None:
            columns[at] = numbers
    return Cells(sample.lines, columns, sample.ragged, end=sample.end)


def _without_rows(cells: Cells, rows: Mask) -> Cells:
    if not np.count_nonzero(rows):
        return cells
    return replace(cells, lines=cells.lines[~rows], columns=[column.filter(~rows) for column in cells.columns])


def _trimmed(row: Row) -> Row:
    return row[: max((at + 1 for at, cell in enumerate(row) if cell), default=0)]
