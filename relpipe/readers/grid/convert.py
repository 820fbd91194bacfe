"""A run of cells to a Table, by a scheme."""

import re
from collections.abc import Callable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from relpipe.errors import InputError
from relpipe.readers.detect.schema import Field, Schema
from relpipe.readers.detect.time_columns import INITIAL
from relpipe.readers.grid.assemble import Mask, RowFilter, assemble, filled_rows, readings
from relpipe.readers.grid.hand_typed import read_words, speaks_of_failure
from relpipe.readers.grid.row_times import RowTimes
from relpipe.readers.parse.cells import NUMBER, Cells, kinds
from relpipe.readers.parse.failure_words import is_status, tells_of_more_units
from relpipe.readers.parse.headers import STATUS_MEANINGS, TIME_MEANINGS, key, meaning, split_header, stress_name
from relpipe.readers.parse.life_times import is_life_time
from relpipe.readers.parse.numbers import Floats, parse_numbers, with_overloads
from relpipe.readers.parse.timestamps import NO_TIME
from relpipe.readers.table import REPEATED_HEADER, SUMMARY_ROW, Loss, Table

_ZEROS = str.maketrans("123456789", "000000000")
_CIRCUMSTANCES = ("date", "operator", "roomtemp", "roomtemperature", "ambient", "ambienttemp", "측정일", "측정자")
"""Rows that tell how a readout was taken."""


class Converter:
    def __init__(self, scheme: Schema, *, by_hand: bool = False, across: bool = False) -> None:
        self._scheme, self._by_hand, self._across = scheme, by_hand, across
        self._clock = RowTimes(scheme.timing)

    def table(self, cells: Cells, headers: Mask) -> Table:
        """`headers` marks the rows that repeat the header."""
        scheme, timing = self._scheme, self._scheme.timing
        unfinished = cells.open_end and not scheme.typed and not (len(cells.lines) and self._ends_whole(cells))
        if unfinished:
            cells, headers = cells.first(len(headers[:-1])), headers[:-1]
        parsed = {field.at: self._column(field, cells.columns[field.at]) for field in scheme.fields}
        columns = {at: column for at, (column, _) in parsed.items()}
        bad = {at: rows for at, (_, rows) in parsed.items()}
        words = {}
        for field in scheme.fields:
            if self._by_hand and field.column.role == "measured":
                columns[field.at], words[field] = read_words(field, cells.columns[field.at], columns[field.at])
                bad[field.at] = bad[field.at][:0]
        filled = filled_rows(cells.columns, len(cells.lines))
        tally = RowFilter(cells.lines, filled > 0)
        tally.drop(headers, REPEATED_HEADER)
        valued = self._valued(cells, columns)
        elapsed = self._elapsed(cells, columns, tally.keep & (filled >= min(len(cells.columns), 2)))
        timestamps = self._clock.timestamps(cells, elapsed)
        timed = np.zeros(len(cells.lines), bool) if elapsed is None else np.isfinite(elapsed)
        timed = timed if timestamps is None or timing.elapsed is not None else timestamps != NO_TIME
        if scheme.typed:
            tally.drop(self._summaries(cells), SUMMARY_ROW)
        if self._by_hand:
            valued = valued | self._worded(cells, columns, list(words.values()), valued & tally.keep)
        units = self._sift(cells, columns, tally, timed=timed, valued=valued, filled=filled, bad=bad)
        if scheme.kind == "readouts" and headers.any() and units is not None:
            self._require_distinct_blocks(cells, np.cumsum(headers), units, tally.keep)
        self._count_bad_cells(cells, bad, tally)
        kept = [field for field in scheme.fields if field.at != timing.elapsed or scheme.typed]
        own_elapsed = None if timing.start is not None else elapsed
        typed = {
            f.column.words_column(): texts for f, texts in words.items() if texts.filter(tally.keep).drop_null()
        }
        arrays = [*(columns[field.at] for field in kept), *typed.values()]
        data = assemble(cells.lines, timestamps, own_elapsed, units, arrays)
        return Table(
            format=scheme.layout.format,
            kind=scheme.kind,
            columns=(*(field.column for field in kept), *typed),
            data=data if tally.keep.all() else data.filter(tally.keep),
            instrument=scheme.layout.instrument,
            elapsed_unit=None if own_elapsed is None else timing.unit[0] or ("s" if timing.interval else None),
            utc_offset_minutes=timing.offset,
            skipped=tuple(tally.skipped),
            unfinished=unfinished,
        )

    def _column(self, field: Field, cells: pa.Array) -> tuple[pa.Array, np.ndarray]:
        layout, none = self._scheme.layout, np.empty(0, np.intp)
        if field.column.role == "text":
            return cells, none
        values, bad = parse_numbers(cells, field.mark, field.column.unit)
        if field.at == self._scheme.timing.elapsed and len(bad):
            initial = np.array([key(cell) in INITIAL for cell in cells.take(bad).to_pylist()])
            values[bad[initial]], bad = 0.0, bad[~initial]
        if field.column.role == "number":
            return readings(values), bad
        # One pass that fails on any NaN or overload.
        if not layout.codes and np.vdot(values, values) < layout.overload**2:
            return cells if isinstance(cells, pa.DoubleArray) else pa.array(values), bad
        return readings(with_overloads(values, layout.overload, layout.codes)), bad

    def _valued(self, cells: Cells, columns: dict[int, pa.Array]) -> Mask:
        fields = [field for field in self._scheme.fields if field.at != self._scheme.timing.elapsed]
        wanted = ("measured", "setpoint")
        measured = [field for field in fields if field.column.role in wanted] or fields
        return filled_rows([columns[field.at] for field in measured], len(cells.lines)) > 0

    def _worded(self, cells: Cells, columns: dict[int, pa.Array], words: list[pa.Array], valued: Mask) -> Mask:
        """The rows that tell of a unit in words alone. Under times across, any footer would seem to."""
        found = filled_rows(words, len(cells.lines)) > 0
        if self._across:
            footer = cells.lines > cells.lines[valued].max(initial=0)
            for texts in words:
                bounded = pc.fill_null(pc.match_substring_regex(texts, r"^[<>≤≥~] ?\d"), False)
                footer &= ~speaks_of_failure(texts) & ~bounded.to_numpy(zero_copy_only=False)
            found &= ~footer
        for field in self._scheme.fields:
            if field.column.role == "text" and field.meaning not in ("unit", "leg", "channel"):
                found |= speaks_of_failure(columns[field.at])
        return found

    def _lost_row(self, cells: Cells, rows: Mask) -> Loss | None:
        if not (self._by_hand and rows.any()):
            return None
        row = int(rows.argmax())
        return Loss("row", int(cells.lines[row]), ", ".join(filter(None, cells.row(row))))

    def _lost_cell(self, cells: Cells, bad: dict[int, np.ndarray], among: Mask) -> Loss | None:
        found = [(int(row), at) for at, rows in bad.items() if len(rows) for row in rows[among[rows]][:1]]
        if not found:
            return None
        row, at = min(found)
        return Loss("cell", int(cells.lines[row]), str(cells.columns[at][row].as_py()))

    def _of_known_units(self, columns: dict[int, pa.Array], timed: Mask) -> Mask:
        """The rows that name a unit which some timed row names too."""
        unit = self._scheme.field("unit")
        if unit is None or not self._by_hand:
            return np.zeros(len(timed), bool)
        names = columns[unit.at]
        known: Mask = pc.is_in(names, names.filter(timed).drop_null()).to_numpy(zero_copy_only=False)
        return known

    def _elapsed(self, cells: Cells, columns: dict[int, pa.Array], counted: Mask) -> Floats | None:
        timing = self._scheme.timing
        if timing.elapsed is None:
            return self._clock.seconds(cells, counted)
        return columns[timing.elapsed].to_numpy(zero_copy_only=False) * timing.unit[1]

    def _sift(
        self,
        cells: Cells,
        columns: dict[int, pa.Array],
        tally: RowFilter,
        *,
        timed: Mask,
        valued: Mask,
        filled: np.ndarray,
        bad: dict[int, np.ndarray],
    ) -> pa.Array | None:
        """Drops the rows that are not data, and gives each row's unit."""
        scheme = self._scheme
        if scheme.kind in ("life", "unknown"):
            notes = ~timed & ~self._life_rows(cells, columns, filled)
            _require_no_survivors(cells, notes & tally.keep & (scheme.kind == "life"))
            tally.drop(notes, "a title or a note")
        elif not timed.all():
            lost = ~timed & valued & tally.keep & self._of_known_units(columns, timed)
            tally.drop(~timed, "no time that can be read", self._lost_row(cells, lost))
        self._drop_ragged(cells, tally)
        if scheme.kind in ("log", "readouts") and not valued.all():
            garbled = None if self._by_hand else self._lost_cell(cells, bad, ~valued & tally.keep)
            tally.drop(~valued, "only its cells with no reading" if self._across else "no reading", garbled)
        for field in scheme.fields:
            merged = field.meaning == "leg" or (field.meaning == "unit" and scheme.kind == "readouts")
            if merged and scheme.typed and columns[field.at].null_count:
                columns[field.at] = _merged_down(columns[field.at], tally.keep, cells.lines)
        unit = scheme.field("unit")
        if unit is None or scheme.kind == "unknown":
            return None
        if scheme.kind == "readouts" and columns[unit.at].null_count:
            tally.drop(columns[unit.at].is_null().to_numpy(zero_copy_only=False), "no unit is named")
        return columns[unit.at]

    def _life_rows(self, cells: Cells, columns: dict[int, pa.Array], filled: np.ndarray) -> Mask:
        """The rows that are meant as data even if their time cannot be read."""
        fields = self._scheme.fields
        numeric = [columns[field.at] for field in fields if field.column.role != "text"]
        meant = filled_rows(numeric, len(cells.lines)) > 0
        if self._scheme.kind == "unknown":
            return meant | (filled > 1)
        for field in fields:
            if field.at == self._scheme.timing.elapsed and cells.columns[field.at].type == pa.string():
                nearly = pc.match_substring_regex(cells.columns[field.at], r"^[<>≥≤~ ]*\d[\d., ]*\S{0,6}$")
                meant |= pc.fill_null(nearly, False).to_numpy(zero_copy_only=False)
            if field.column.role == "text" and field.meaning in TIME_MEANINGS:
                meant |= [is_life_time(cell or "") for cell in columns[field.at].to_pylist()]
            if field.meaning in STATUS_MEANINGS:
                meant |= [is_status(word or "") for word in columns[field.at].to_pylist()]
        return meant

    def _summaries(self, cells: Cells) -> Mask:
        """A leg may be called `Max` or `Ambient`, so a row that names its leg and its unit is kept."""
        names = [field.at for field in self._scheme.fields if field.meaning == "unit"]
        found = _rows_saying(cells.columns[0], _is_summary)
        if names and (leg := self._scheme.field("leg")) and leg.at == 0:
            found &= cells.columns[names[0]].is_null().to_numpy(zero_copy_only=False)
        for at in names:
            found |= _rows_saying(cells.columns[at], _is_no_unit)
        return found

    def _drop_ragged(self, cells: Cells, tally: RowFilter) -> None:
        if not cells.ragged:
            return
        scheme, width = self._scheme, len(cells.columns)
        needed = max((field.at + 1 for field in scheme.fields if field.column.role == "measured"), default=0)
        short = [line for line, row in cells.ragged.items() if len(row) < needed and not scheme.typed]
        long = np.isin(cells.lines, [line for line, row in cells.ragged.items() if NUMBER in kinds(row[width:])])
        if scheme.kind == "life" and (long & tally.keep).any():
            line = int(cells.lines[long & tally.keep][0])
            raise InputError(
                f"line {line}: {', '.join(cells.ragged[line])!r} has more cells than the header. "
                "Quote any number that holds a comma, or remove the extra cells."
            )
        tally.drop(long, "more cells than the header", self._lost_row(cells, long & tally.keep))
        tally.drop(np.isin(cells.lines, short), "cut short")

    def _require_distinct_blocks(self, cells: Cells, blocks: np.ndarray, units: pa.Array, keep: Mask) -> None:
        """Refuses blocks that read the same units at the same times, which only a title tells apart."""
        fields, timing = self._scheme.fields, self._scheme.timing
        places = [field.at for field in fields if field.column.role in ("text", "number")] + sorted(timing.columns)
        keys = zip(units.to_pylist(), *(cells.columns[at].to_pylist() for at in places), strict=True)
        first_block: dict[object, int] = {}
        for row, named in enumerate(keys):
            if keep[row] and first_block.setdefault(named, blocks[row]) != blocks[row]:
                raise InputError(
                    f"line {cells.lines[row]}: unit {named[0]!r} is read again under a second header. "
                    "Put each block on its own sheet, or add a column for the leg or the parameter."
                )

    def _count_bad_cells(self, cells: Cells, bad: dict[int, np.ndarray], tally: RowFilter) -> None:
        for field in self._scheme.fields:
            if not len(rows := bad[field.at]) or not len(rows := rows[tally.keep[rows]]):
                continue
            name, cell = field.column.name, cells.columns[field.at][int(rows[0])].as_py()
            needed = field.meaning not in (None, "index", "value") or stress_name(field.column.label)
            if self._scheme.kind == "life" and (needed or field.at == self._scheme.timing.elapsed):
                raise InputError(
                    f"line {cells.lines[rows[0]]}: {cell!r} under {name!r} is not a number. Correct it."
                )
            marked = np.zeros(len(cells.lines), bool)
            marked[rows] = True
            loss = Loss("cell", int(cells.lines[rows[0]]), str(cell))
            tally.note(marked, f"no number under {name!r}, though the other cells were read", loss)

    def _ends_whole(self, cells: Cells) -> bool:
        """Whether a last line with no line end has all its cells, and as many digits as any row before."""
        row, usual = cells.row(len(cells.lines) - 1), self._scheme.last_cells
        if len(row) < len(cells.columns):
            return False
        if usual is None:
            return True
        ending = _ending(row[-1])
        return bool(row[-1] and usual) and all(
            len(ending) >= len(_ending(cell)) for cell in usual if kinds([cell]) != " "
        )


def _rows_saying(column: pa.Array, test: Callable[[str], bool]) -> Mask:
    words = column.unique().drop_null().to_pylist() if column.type == pa.string() else []
    if not (words := [word for word in words if word[0] > "9" and test(word)]):
        return np.zeros(len(column), bool)
    return np.array(pc.is_in(column, pa.array(words)))


def _is_summary(name: str) -> bool:
    return meaning(name) == "summary"


def _is_no_unit(name: str) -> bool:
    return _is_summary(name) or key(split_header(name)[0]) in _CIRCUMSTANCES


def _require_no_survivors(cells: Cells, notes: Mask) -> None:
    for row in np.flatnonzero(notes):
        if tells_of_more_units(text := " ".join(filter(None, cells.row(int(row))))):
            raise InputError(
                f"line {cells.lines[row]}: {text!r} may tell of units that have no row. Give them one, with a "
                "column Count, and remove the note."
            )


def _ending(cell: str) -> str:
    """A number from its decimal mark on; all of it, when it has none."""
    parts = re.split(r"(?=[.,])", cell.translate(_ZEROS).lstrip("+-"), maxsplit=1)
    return parts[0] if len(parts) == 1 else "0" * 20 + parts[1]


def _merged_down(names: pa.Array, keep: Mask, lines: np.ndarray) -> pa.Array:
    """Fills the gaps under names that are each written on one line only, as a merged cell leaves them."""
    named = keep & names.is_valid().to_numpy(zero_copy_only=False)
    if len(names.filter(named).unique()) < len(np.unique(lines[named])):
        return names
    return pc.fill_null_forward(pc.if_else(keep, names, None))
