"""Reads a Parquet file as a grid, so that its headers and cells are understood as those of a CSV file are."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from relpipe.errors import InputError
from relpipe.readers import limits
from relpipe.readers.detect.layout import layout_at
from relpipe.readers.formats.stream import InputStream
from relpipe.readers.grid.read import read_grid
from relpipe.readers.parse.cells import Cells, Row, WantedColumns, require_width
from relpipe.readers.table import Table


class ParquetGrid:
    """The `Grid` of a Parquet file. Nested and binary columns are read as text."""

    first_line = 0
    """The names count as line 0, so that a row's line is its number."""
    separator = ""
    reasons: tuple[str, ...] = ("Parquet.",)

    def __init__(self, file: "pa.parquet.ParquetFile") -> None:
        self._file = file
        self._names = file.schema_arrow.names
        require_width(len(self._names))
        self._size = max(limits.CHUNK_CELLS // 8 // max(len(self._names), 1), 1)
        empty = Cells(np.arange(0), [pa.array([], pa.string())] * len(self._names))
        self._first = next(self._chunks(()), empty)
        self.head: list[Row] = [self._names, *(self._first.row(at) for at in range(min(len(self._first.lines), 1)))]

    def sample(self, first: int, width: int) -> Cells:
        """Return the first batch of rows as text."""
        return self._first

    def rest(self, wanted: WantedColumns, start: tuple[int, int] | None = None) -> Iterator[Cells]:
        """Yield the batches after the first. Reading cannot be resumed, so `start` is not used."""
        return islice(self._chunks(wanted.numbers), 1, None)

    def from_line(self, line: int) -> "ParquetGrid":
        """Raise InputError, since a Parquet file cannot hold a second header."""
        raise InputError(f"row {line} holds another header. Save one table in each Parquet file.")

    def _chunks(self, numbers: tuple[int, ...]) -> Iterator[Cells]:
        line = 1
        for batch in self._file.iter_batches(self._size, columns=self._names):
            columns = [_cells(column, numeric=at in numbers) for at, column in enumerate(batch.columns)]
            yield Cells(np.arange(line, line + len(batch)), columns)
            line += len(batch)


def _as_text(column: pa.Array) -> pa.Array:
    """Return a column as text, with a list or a record in brackets. Bytes that are no text are only marked."""
    if pa.types.is_struct(column.type):
        parts = [_as_text(part) for part in column.flatten()]
        return _bracketed(pc.binary_join_element_wise(*parts, "; ", null_handling="replace"))
    if pa.types.is_map(column.type):
        column = column.cast(pa.list_(pa.struct([column.type.key_field, column.type.item_field])))
    if pa.types.is_nested(column.type):
        offsets = np.append(0, np.cumsum(pc.list_value_length(column).fill_null(0).to_numpy()))
        items = _as_text(column.flatten()).fill_null("")
        return _bracketed(pc.binary_join(pa.ListArray.from_arrays(offsets, items), "; "))
    try:
        return column.cast(pa.string())
    except pa.ArrowInvalid:
        return pc.if_else(column.is_valid(), "(bytes)", None)


def _bracketed(texts: pa.Array) -> pa.Array:
    return pc.if_else(pc.equal(texts, ""), None, pc.binary_join_element_wise("[", texts, "]", ""))


def _cells(column: pa.Array, *, numeric: bool) -> pa.Array:
    """Return a column as floats where it is wanted as numbers and holds them, and otherwise as trimmed text."""
    if numeric and (column.type == pa.float64() or pa.types.is_integer(column.type)):
        return column.cast(pa.float64(), safe=False)
    if pa.types.is_duration(column.type):
        seconds = pc.divide(
            column.cast(pa.duration("us"), safe=False).cast(pa.int64()).cast(pa.float64(), safe=False), 1e6
        )
        return pc.binary_join_element_wise(seconds.cast(pa.string()), "s", " ")
    text = pc.utf8_trim_whitespace(_as_text(column))
    return pc.if_else(pc.equal(text, ""), None, text)


def read_parquet(origin: InputStream) -> Iterator[Table]:
    """Yield the table of a Parquet file in chunks."""
    import pyarrow.parquet as pq

    with origin.open() as stream:
        grid = ParquetGrid(pq.ParquetFile(stream))
        if not grid.head[0]:
            raise InputError("has no column of numbers, times or text.")
        yield from read_grid(grid, replace(origin.options, decimal="."), layout_at(grid.head, 0, 1))
