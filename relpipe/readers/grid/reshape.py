"""Reshapes the two layouts that differ from a `Table`'s: times across the top, and a row for each reading."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from relpipe.errors import InputError
from relpipe.readers import limits
from relpipe.readers.detect.layout import GENERIC, Layout
from relpipe.readers.detect.schema import Schema
from relpipe.readers.detect.time_columns import INITIAL
from relpipe.readers.grid.assemble import as_mask, filled_rows, readings
from relpipe.readers.grid.hand_typed import failure_word_rows
from relpipe.readers.grid.untimed_columns import is_derived, may_be_readout
from relpipe.readers.parse.cells import NUMBER, STAMP, TEXT, Cells, Row, cell_types, filled, require_width
from relpipe.readers.parse.headers import TIME_MEANINGS, key, meaning, split_header
from relpipe.readers.parse.numbers import special_value, split_number
from relpipe.readers.table import Column, Loss, Skipped, Table
from relpipe.units import tidy_unit, time_unit

_NAMED_TIME = re.compile(
    r"(?P<label>.*?)[\s_@(=-]*(?<![\d.,])(?P<time>\d[\d.,]*)[ _]?(?P<unit>[^\W\d_]*)\)?(?: 후)?"
)
_FILLERS = ("", "t", "at", "after", "time")


@dataclass(frozen=True, slots=True)
class TimesAcross:
    """The columns of a sheet that has a row for each unit and a column for each readout."""

    kept: tuple[int, ...]
    """The columns that are repeated on each row of the long table."""
    times: dict[int, tuple[str, str]]
    """By column: the time as text, and the parameter where the header names one."""
    layout: Layout
    """The layout of the long table that `unpivot` gives."""
    others: dict[int, str]
    """The headers that name neither a time nor anything else that is known."""

    def untimed(self, cells: Cells) -> list[Skipped]:
        """Report, as losses, the columns that may be readouts of unknown time."""
        readouts, found = [cells.columns[at] for at in self.times], []
        for at, name in self.others.items():
            if len(rows := may_be_readout(name, cells.columns[at], readouts)):
                line = int(cells.lines[rows[0]])
                found.append(
                    Skipped(f"no time in the header {name!r}", len(rows), line, Loss("column", line, name))
                )
        return found

    def unpivot(self, cells: Cells) -> tuple[Cells, np.ndarray]:
        """Return a row for each filled readout cell, and the row of the sheet that it came from.

        A row with no such cell stays, so that it is counted as skipped.
        """
        count, columns = len(cells.lines), [cells.columns[at] for at in self.times]
        values = pa.concat_arrays(columns)
        present = as_mask(values.is_valid()).reshape(len(columns), count).T.copy()
        has_cells = filled_rows(cells.columns, count) > 0
        present[:, 0] |= has_cells & ~present.any(axis=1)
        rows, places = np.nonzero(present)
        times, labels = zip(*self.times.values(), strict=True)
        kept = [cells.columns[at] for at in self.kept]
        long = [column.take(rows) for column in kept] + [pa.array(times).take(places)]
        long += [pa.array(labels).take(places)] if any(labels) else []
        return Cells(cells.lines[rows], [*long, values.take(places * count + rows)]), rows


def find_times_across(layout: Layout, head: list[Row]) -> TimesAcross | None:
    """Describe a sheet whose headers are readout times, from its first rows. Return None for any other."""
    first_row = next((row for row in head[layout.first :] if filled(row) > 1 and NUMBER in cell_types(row)), [])
    if layout.format != GENERIC or STAMP in cell_types(first_row):
        return None
    times = {
        at: found for at, name in enumerate(layout.names) if (found := _header_time(name, "T0" in layout.names))
    }
    kept = [at for at in range(len(layout.names)) if at not in times and meaning(layout.names[at]) != "summary"]
    times = _readouts(layout, times)
    meanings = {at: meaning(layout.names[at]) for at in kept}
    letters = cell_types(first_row).ljust(len(layout.names))
    named = [at for at in kept if meanings[at] == "unit"]
    named += [at for at in kept if letters[at] == TEXT and meanings[at] in (None, *TIME_MEANINGS)]
    named += [at for at in kept if meanings[at] == "index"]
    if len(times) < 2 or not named or any(meanings[at] in TIME_MEANINGS for at in kept if at != named[0]):
        return None
    if {"T0", "T1", "T2"} <= set(layout.names) and all(time.isdecimal() for time, _ in times.values()):
        raise InputError("T0, T1, T2 may number the readouts. Head each with its time and unit, such as 168 h.")
    unknown = [at for at in kept if at != named[0] and not meanings[at] and not layout.is_stress(at)]
    others = {at: layout.names[at] or f"column {at + 1}" for at in unknown}
    # Numbers after the readouts are no stress, and a drift is worked out from them wherever it stands.
    left_out = [at for at in unknown if letters[at] == NUMBER and (at > max(times) or is_derived(others[at]))]
    kept = [at for at in kept if at not in left_out]
    corner = layout.names[named[0]]
    unit = split_header(corner)[1] if time_unit(split_header(corner)[1]) else None
    unit = unit or layout.elapsed_unit or (corner if meaning(corner) == "time" and time_unit(corner) else None)
    names = ["unit" if at == named[0] else layout.names[at] for at in kept] + [f"time ({unit})" if unit else "time"]
    names += ["parameter"] if any(label for _, label in times.values()) else []
    value_unit = layout.units[min(times)]
    long = Layout(
        names=(*names, "value"),
        units=(*(layout.units[at] for at in kept), *[None] * (len(names) - len(kept)), value_unit),
        header=layout.header,
        first=layout.first,
        meanings={kept.index(named[0]): "unit", len(names): "value"},
        labels={len(names): ""},
    )
    if time_unit(value_unit):
        long = replace(long, units=(*long.units[:-1], None), elapsed_unit=value_unit)
    # The parameters of one readout come together, so that they share a row.
    order = list(dict.fromkeys(time for time, _ in times.values()))
    times = dict(sorted(times.items(), key=lambda item: order.index(item[1][0])))
    return TimesAcross(tuple(kept), times, long, others)


def _readouts(layout: Layout, times: dict[int, tuple[str, str]]) -> dict[int, tuple[str, str]]:
    """Return the timed columns, less those worked out from the others, and `As received` beside a `0 h`."""
    labels = [label for _, label in times.values()]
    derived = {label for label in labels if is_derived(label) and ("" in labels or labels.count(label) == 1)}
    worded = {at for at, (time, _) in times.items() if time == "0" and "0" not in layout.names[at]}
    zeros = {
        label
        for at, (time, label) in times.items()
        if at not in worded and (number := split_number(time)) and number.value(".") == 0
    }
    latest = {times[at][1]: at for at in sorted(worded)}
    named = set(labels) - {""}
    found = {
        at: (time, label)
        for at, (time, label) in times.items()
        if label not in derived and not (at in worded and (label in zeros or latest[label] != at))
    }
    if len(named - derived) == 1 and all(label or at in worded for at, (_, label) in found.items()):
        # A bare `Initial` beside `R 500 h` is of R too.
        found = {at: (time, label or min(named - derived)) for at, (time, label) in found.items()}
    return found if len(found) > 1 else times


def names_times(row: Row) -> bool:
    """Tell whether more than one cell of a row names a readout time."""
    return sum(_header_time(cell, "T0" in row) is not None for cell in row if cell) > 1


def _header_time(name: str, from_t0: bool) -> tuple[str, str] | None:
    """Return the time and the parameter that a header names, or None.

    T168 is a time only beside T0 (`from_t0`); otherwise it is a thermocouple.
    """
    bare = split_header(name)[0]
    if key(name) in INITIAL or key(bare) in INITIAL:
        return "0", ""
    number = split_number(name)
    if cell_types([name]) == STAMP or (number and (not number.unit or time_unit(number.unit))):
        return name, ""
    label, _, time = name.rpartition(" @ ")
    if label and (found := _header_time(time, from_t0)):
        return found[0], label
    words = re.split(r"[\s_]+", bare)
    for cut in range(1, len(words)):
        for zero, rest in ((words[:cut], words[cut:]), (words[cut:], words[:cut])):
            if not re.search(r"\d", bare) and key("".join(zero)) in INITIAL and not meaning(" ".join(rest)):
                return "0", " ".join(rest)
    match = _NAMED_TIME.fullmatch(name)
    if not match:
        return None
    label, time = match["label"].strip(), match["time"]
    if time_unit(match["unit"]):
        return f"{time} {match['unit']}", "" if key(label) in _FILLERS else label
    if not match["unit"] and len(label) > 1 and time_unit(label):
        return f"{time} {label}", ""
    return (time, "") if not match["unit"] and re.match(r"T\d" if from_t0 else r"[tT] ?=", name) else None


class Pivot:
    """Turns a channel column and a value column into a column for each channel. Each reading keeps its own time."""

    def __init__(self, channel: int, value: int, unit: int | None) -> None:
        self._channel, self._value, self._unit = channel, value, unit
        self._columns: dict[tuple[str, str], Column] = {}

    @classmethod
    def find(cls, schema: Schema, first: Table) -> "Pivot | None":
        """Return the pivot for a log or readout sheet whose first chunk has that form, and otherwise None."""
        if schema.kind not in ("log", "readouts") or not (channel := schema.field("channel")):
            return None
        places = {column.name: at for at, column in enumerate(first.columns)}
        unit, value = schema.field("measure_unit"), schema.field("value")
        measured = [field for field in schema.fields if field.column.role == "measured"]
        value = value or (measured[0] if len(measured) == 1 else None)
        if not value or value not in measured:
            return None
        names = first.data[f"c{places[channel.column.name]}"].unique().drop_null().to_pylist()
        if all(special_value(name) is not None for name in names):
            return None
        return cls(
            places[channel.column.name], places[value.column.name], places[unit.column.name] if unit else None
        )

    def tables(self, table: Table) -> list[Table]:
        """Pivot one chunk, into several if it would be too large. Each has every channel seen so far."""
        data, source = table.data, table.columns[self._value]
        names = pc.fill_null(data[f"c{self._channel}"], source.name)
        units = pc.fill_null(data[f"c{self._unit}"], "") if self._unit is not None else ""
        keys = pc.binary_join_element_wise(names, units, "\n").combine_chunks().dictionary_encode()
        pairs = [tuple(text.rsplit("\n", 1)) for text in keys.dictionary.to_pylist()]
        for name, unit in pairs:
            label, own = split_header(name)
            column = Column(
                f"{name} ({unit})" if unit else name, label, tidy_unit(unit) or own or source.unit, "measured"
            )
            self._columns.setdefault((name, unit), column)
        require_width(len(self._columns))
        places = {pair: at for at, pair in enumerate(self._columns)}
        codes = np.array([places[pair] for pair in pairs], dtype=int)[keys.indices.to_numpy()]
        step = max(limits.CHUNK_CELLS // max(len(places), 1), 1)
        chunks = [
            self._to_wide(table, data.slice(at, step), codes[at : at + step])
            for at in range(0, len(data) or 1, step)
        ]
        return [chunks[0], *(replace(chunk, skipped=()) for chunk in chunks[1:])]

    def _to_wide(self, table: Table, data: pa.Table, codes: np.ndarray) -> Table:
        """Spread the readings over the channels' columns. `codes` gives each reading's column."""
        starts = _new_rows(data, codes)
        typed = table.columns[self._value].words_column()
        for at, column in enumerate(table.columns):
            if column.role == "text" and at not in (self._channel, self._unit):
                # A row keeps the words of its first reading only.
                texts = data[f"c{at}"].combine_chunks()
                starts |= as_mask(texts.is_valid()) if column == typed else failure_word_rows(texts)
        grid = np.full((len(self._columns), int(starts.sum())), np.nan)
        grid[codes, np.cumsum(starts) - 1] = data[f"c{self._value}"].to_numpy()
        others = [at for at in range(len(table.columns)) if at not in (self._channel, self._value, self._unit)]
        firsts = data.filter(starts)
        rest = {table.columns[at]: firsts[f"c{at}"] for at in others}
        if (words := rest.pop(typed, None)) is not None:
            for code, column in enumerate(self._columns.values()):
                rest[column.words_column()] = pc.if_else(codes[starts] == code, words, None)
        arrays = [*firsts.columns[:4], *map(readings, grid), *rest.values()]
        names = [*data.column_names[:4], *(f"c{at}" for at in range(len(arrays) - 4))]
        columns = (*self._columns.values(), *rest)
        return replace(table, columns=columns, data=pa.Table.from_arrays(arrays, names=names))


def _new_rows(data: pa.Table, codes: np.ndarray) -> np.ndarray:
    """Find the readings that start a row: of another time or unit, or of a channel that repeats at that time."""
    starts = np.zeros(len(data), bool)
    starts[:1] = True
    for name in ("timestamp", "elapsed", "unit"):
        column = data[name].combine_chunks()
        starts[1:] |= as_mask(pc.not_equal(column[1:], column[:-1]))
    slots = np.cumsum(starts) * (codes.max(initial=0) + 1) + codes
    _, slot, counts = np.unique(slots, return_inverse=True, return_counts=True)
    return starts | (counts[slot] > 1)
