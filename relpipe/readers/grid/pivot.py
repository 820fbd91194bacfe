"""Turns a table that has a row for each reading into one that has a column for each channel."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from relpipe.readers import limits
from relpipe.readers.detect.schema import Field, Schema
from relpipe.readers.grid.assemble import as_mask, cell_codes, filled_rows, readings
from relpipe.readers.grid.hand_typed import failure_word_rows
from relpipe.readers.parse.cells import require_width
from relpipe.readers.parse.headers import meaning, split_header
from relpipe.readers.parse.numbers import special_value
from relpipe.readers.table import Column, DroppedColumn, Table
from relpipe.units import tidy_unit


def spread_field(schema: Schema) -> Field | None:
    """Return the column whose readings a channel column would spread over columns of their own, or None."""
    measured = [field for field in schema.fields if field.column.role == "measured"]
    value = schema.field("value") or (measured[0] if len(measured) == 1 else None)
    return value if value in measured and schema.field("channel") else None


def channel_name(name: str, unit: str) -> str:
    """Return the header of the column that a channel gets."""
    return _spaced(f"{name} ({unit})" if unit else name)


def _spaced(text: str) -> str:
    """Write any white space as one space, so that a no-break space makes no second channel."""
    return " ".join(text.split())


class Pivot:
    """Turns a channel column and a value column into a column for each channel. Each reading keeps its own time."""

    def __init__(self, channel: int, value: int, unit: int | None) -> None:
        self._channel, self._value, self._unit = channel, value, unit
        self._columns: dict[tuple[str, str], Column] = {}

    @classmethod
    def find(cls, schema: Schema, first: Table) -> "Pivot | None":
        """Return the pivot for a log or readout sheet whose first chunk has that form, and otherwise None."""
        channel, value, unit = schema.field("channel"), spread_field(schema), schema.field("measure_unit")
        if channel is None or value is None:
            return None
        places = {column.name: at for at, column in enumerate(first.columns)}
        names = first.data[f"c{places[channel.column.name]}"].unique().drop_null().to_pylist()
        if all(special_value(name) is not None for name in names):
            return None
        return cls(
            places[channel.column.name], places[value.column.name], places[unit.column.name] if unit else None
        )

    def tables(self, table: Table) -> list[Table]:
        """Pivot one chunk, into several if it would be too large. Each has every channel seen so far."""
        data, source = table.data, table.columns[self._value]
        keys = self._channel_keys(table).dictionary_encode()
        parts = (text.rsplit("\n", 1) for text in keys.dictionary.to_pylist())
        pairs = [(_spaced(name), _spaced(unit)) for name, unit in parts]
        for name, unit in pairs:
            label, own = split_header(name)
            column = Column(channel_name(name, unit), label, tidy_unit(unit) or own or source.unit, "measured")
            self._columns.setdefault((name, unit), column)
        require_width(len(self._columns))
        places = {pair: at for at, pair in enumerate(self._columns)}
        codes = np.array([places[pair] for pair in pairs], dtype=int)[keys.indices.to_numpy()]
        step = max(limits.CHUNK_CELLS // max(len(places), 1), 1)
        spread = (table.columns[at].name for at in (self._channel, self._value, self._unit) if at is not None)
        table = replace(table, dropped=(*table.dropped, *(DroppedColumn(name, "layout") for name in spread)))
        chunks = [
            self._to_wide(table, data.slice(at, step), codes[at : at + step])
            for at in range(0, len(data) or 1, step)
        ]
        return [chunks[0], *(replace(chunk, skipped=(), notes=()) for chunk in chunks[1:])]

    def _channel_keys(self, table: Table) -> pa.Array:
        """Return each row's channel and unit of measure. A row with only a remark makes no channel of its own."""
        data = table.data
        names = pc.fill_null(data[f"c{self._channel}"], table.columns[self._value].name)
        units = pc.fill_null(data[f"c{self._unit}"], "") if self._unit is not None else ""
        keys = pc.binary_join_element_wise(names, units, "\n").combine_chunks()
        bare = filled_rows([data[f"c{at}"].combine_chunks() for at in (self._channel, self._value)], len(data)) == 0
        return pc.if_else(bare, keys[int(bare.argmin())], keys) if bare.any() else keys

    def _to_wide(self, table: Table, data: pa.Table, codes: np.ndarray) -> Table:
        """Spread the readings over the channels' columns. `codes` gives each reading's column."""
        starts = together = _new_rows(data, codes)
        typed = table.columns[self._value].words_column()
        others = [at for at in range(len(table.columns)) if at not in (self._channel, self._value, self._unit)]
        # A row keeps the other cells of its first reading only, so a reading whose cells differ starts a new row.
        for at in others:
            cells = data[f"c{at}"].combine_chunks()
            if table.columns[at] == typed:
                starts = starts | as_mask(cells.is_valid())
            elif meaning(table.columns[at].name) != "index":
                starts = starts | _differing(cells, together, codes if table.kind == "log" else None)
        grid = np.full((len(self._columns), int(starts.sum())), np.nan)
        grid[codes, np.cumsum(starts) - 1] = data[f"c{self._value}"].to_numpy()
        firsts = data.filter(starts)
        rest = {table.columns[at]: firsts[f"c{at}"] for at in others}
        if (words := rest.pop(typed, None)) is not None:
            for code, column in enumerate(self._columns.values()):
                rest[column.words_column()] = pc.if_else(codes[starts] == code, words, None)
        arrays = [*firsts.columns[:4], *map(readings, grid), *rest.values()]
        names = [*data.column_names[:4], *(f"c{at}" for at in range(len(arrays) - 4))]
        columns = (*self._columns.values(), *rest)
        return replace(table, columns=columns, data=pa.Table.from_arrays(arrays, names=names))


def _differing(cells: pa.Array, starts: np.ndarray, channels: np.ndarray | None) -> np.ndarray:
    """Find the readings that must start a row so that their cell in another column is kept.

    A log gives its `channels`. There a cell is kept apart only where it changes for its channel or holds a failure
    word, since a label of each channel would otherwise give every reading a row of its own.
    """
    codes = cell_codes(cells)
    changes = np.diff(codes, prepend=-1) != 0
    if channels is None or not (changes & ~starts).any():
        return changes
    order, news = np.argsort(channels, kind="stable"), np.empty(len(codes), bool)
    news[order] = (np.diff(codes[order], prepend=-1) != 0) | (np.diff(channels[order], prepend=-1) != 0)
    if cells.type == pa.string():
        news |= failure_word_rows(cells)
    return news | np.roll(news, 1)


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
