"""The Arrow table that every reader returns, and the tally of the lines that gave no row."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from relpipe.readers.parse.numbers import Floats
from relpipe.readers.parse.timestamps import NO_TIME, Micros
from relpipe.readers.table import Loss, Skipped

Mask = NDArray[np.bool_]
_STAMP = pa.timestamp("us")


def assemble(
    lines: NDArray[np.int64],
    timestamps: Micros | None,
    elapsed: Floats | None,
    units: pa.Array | None,
    columns: Sequence[pa.Array],
) -> pa.Table:
    """The layout of `Table.data`."""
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
    """`NO_TIME` becomes null."""
    if np.count_nonzero(missing := values == NO_TIME):
        return pa.array(values, kind, missing)
    return pa.Array.from_buffers(kind, len(values), [None, pa.py_buffer(np.ascontiguousarray(values, np.int64))])


def readings(values: Floats) -> pa.Array:
    """NaN becomes null."""
    return pa.array(values, pa.float64(), from_pandas=True)


def filled_rows(columns: Sequence[pa.Array], count: int) -> NDArray[np.intp]:
    """How many of the columns have a cell in each row."""
    filled = np.full(count, sum(not column.null_count for column in columns))
    for column in columns:
        if 0 < column.null_count < count:
            filled += column.is_valid().to_numpy(zero_copy_only=False)
    return filled


class RowFilter:
    """The rows still kept, and why the others were not."""

    def __init__(self, lines: NDArray[np.int64], keep: Mask) -> None:
        self._lines = lines
        self.keep = keep
        self.skipped: list[Skipped] = []

    def note(self, rows: Mask, reason: str, loss: Loss | None = None) -> None:
        """Counts the kept rows among `rows`."""
        if (found := rows & self.keep).any():
            lines = np.unique(self._lines[found])
            self.skipped.append(Skipped(reason, len(lines), int(lines[0]), loss))

    def drop(self, rows: Mask, reason: str, loss: Loss | None = None) -> None:
        if np.count_nonzero(rows):
            self.note(rows, reason, loss)
            self.keep = self.keep & ~rows
