"""Builds the Arrow table that every reader returns, and counts the lines that gave no row."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from relpipe.readers.parse.headers import split_header
from relpipe.readers.parse.numbers import Floats
from relpipe.readers.parse.timestamps import NO_TIME, Micros
from relpipe.readers.table import Column, Loss, Role, Skipped
from relpipe.units import tidy_unit

Mask = NDArray[np.bool_]
_STAMP = pa.timestamp("us")


def assemble(
    lines: NDArray[np.int64],
    timestamps: Micros | None,
    elapsed: Floats | None,
    units: pa.Array | None,
    columns: Sequence[pa.Array],
) -> pa.Table:
    """Put the arrays together as `Table.data`. A leading column that is None becomes all null."""
    count = len(lines)
    leading = [
        _integers(lines, pa.int64()),
        pa.nulls(count, _STAMP) if timestamps is None else _integers(timestamps, _STAMP),
        pa.nulls(count, pa.float64()) if elapsed is None else readings(elapsed),
        pa.nulls(count, pa.string()) if units is None else units,
    ]
    names = ["line", "timestamp", "elapsed", "unit", *(f"c{at}" for at in range(len(columns)))]
    return pa.Table.from_arrays([*leading, *columns], names=names)


def _integers(values: NDArray[np.int64], kind: pa.DataType) -> pa.Array:
    """Convert integers to an Arrow array of this type, with null for `NO_TIME`."""
    if np.count_nonzero(missing := values == NO_TIME):
        return pa.array(values, kind, missing)
    return pa.Array.from_buffers(kind, len(values), [None, pa.py_buffer(np.ascontiguousarray(values, np.int64))])


def readings(values: Floats) -> pa.Array:
    """Convert floats to an Arrow array, with null for NaN."""
    return pa.array(values, pa.float64(), from_pandas=True)


NO_ROWS = assemble(np.empty(0, np.int64), None, None, None, ())
"""The `Table.data` of a table that has no rows and no columns."""


def as_mask(flags: pa.Array) -> Mask:
    """Convert Arrow's booleans to NumPy's, with False for null."""
    return np.asarray((flags.fill_null(False) if flags.null_count else flags).to_numpy(zero_copy_only=False))


def channel_column(name: str, stated_unit: str, role: Role) -> Column:
    """Describe a channel whose unit is stated apart from its name. That unit overrules one in the name."""
    label, own = split_header(name)
    stated = tidy_unit(stated_unit)
    return Column(name, label if stated in (own, None) else name, stated or own, role)


def filled_rows(columns: Sequence[pa.Array], count: int) -> NDArray[np.intp]:
    """Count, for each of `count` rows, the columns that have a cell in it."""
    filled = np.full(count, sum(not column.null_count for column in columns))
    for column in columns:
        if 0 < column.null_count < count:
            filled += as_mask(column.is_valid())
    return filled


def cell_codes(cells: pa.Array) -> NDArray[np.int64]:
    """Number a column's distinct cells from 0, in order of first appearance. An empty cell is one of them."""
    return np.asarray(pc.dictionary_encode(cells, null_encoding="encode").indices, np.int64)


def fill_merged_cells(names: pa.Array, keep: Mask, lines: np.ndarray) -> pa.Array:
    """Fill the gaps under names that are each written on one line only, as a merged cell leaves them."""
    if not names.null_count:
        return names
    named = keep & as_mask(names.is_valid())
    if len(names.filter(named).unique()) < len(np.unique(lines[named])):
        return names
    return pc.fill_null_forward(pc.if_else(keep, names, None))


class RowFilter:
    """The rows that are still kept, and the reasons why the others are not."""

    def __init__(self, lines: NDArray[np.int64], keep: Mask) -> None:
        self._lines = lines
        self.keep = keep
        self.skipped: list[Skipped] = []

    def note(self, rows: Mask, reason: str, loss: Loss | None = None) -> None:
        """Record the kept rows among `rows` as skipped for this reason, but keep them."""
        if (found := rows & self.keep).any():
            lines = np.unique(self._lines[found])
            self.skipped.append(Skipped(reason, len(lines), int(lines[0]), loss))

    def drop(self, rows: Mask, reason: str, loss: Loss | None = None) -> None:
        """Record the kept rows among `rows` as skipped for this reason, and drop them."""
        if np.count_nonzero(rows):
            self.note(rows, reason, loss)
            self.keep = self.keep & ~rows
