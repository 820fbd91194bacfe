"""Rows of cells, whichever kind of file they came from."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import chain
from typing import Protocol

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from relpipe.errors import InputError
from relpipe.readers import limits
from relpipe.readers.parse.numbers import special_value, written
from relpipe.readers.parse.timestamps import shape_of
from relpipe.units import is_unit

Row = list[str]
EMPTY, NUMBER, STAMP, TEXT = " nst"
_ONES = bytes.maketrans(b"023456789", b"111111111")


@dataclass(frozen=True, slots=True)
class Cells:
    """A run of rows. A column holds trimmed strings, null where empty, or floats where those are sure."""

    lines: NDArray[np.int64]
    columns: Sequence[pa.Array]
    ragged: dict[int, Row] = field(default_factory=dict)
    """By line, the rows that have more or fewer cells than there are columns."""
    open_end: bool = False
    """The last row has no line end, so it may be half written."""
    end: tuple[int, int] | None = None
    """The byte and the line at which the next run starts, where a file can be read on from there."""

    def row(self, index: int) -> Row:
        cells = (column[index].as_py() for column in self.columns)
        return self.ragged.get(int(self.lines[index])) or ["" if cell is None else str(cell) for cell in cells]

    def first(self, count: int) -> "Cells":
        columns = [column.slice(0, count) for column in self.columns]
        return replace(self, lines=self.lines[:count], columns=columns, open_end=False, end=None)


@dataclass(frozen=True, slots=True)
class Wanted:
    """Which columns are worth reading, so that a grid can parse numbers as it splits."""

    width: int
    numbers: tuple[int, ...] = ()
    texts: tuple[int, ...] = ()
    mark: str = "."


class Grid(Protocol):
    """A sheet or a text file, from some line on."""

    head: list[Row]
    """The first rows, in which the header is looked for."""
    first_line: int
    separator: str | None
    reasons: tuple[str, ...]

    def sample(self, first: int, width: int) -> Cells:
        """The first run of rows, from row `first` of `head`, as text."""

    def rest(self, wanted: Wanted, start: tuple[int, int] | None = None) -> Iterator[Cells]:
        """The runs after the sample, or from an earlier run's `end`."""

    def from_line(self, line: int) -> "Grid": ...


def cells_of(rows: Sequence[Row], first_line: int, width: int, *, padded: bool = False) -> Cells:
    """`padded` rows come from a sheet, where a short row only ends in empty cells."""
    ragged = {
        first_line + index: row
        for index, row in enumerate(rows)
        if len(row) != width and (any(row[width:]) or (len(row) < width and not padded and any(row)))
    }
    even = [row if len(row) == width else (row + [""] * width)[:width] for row in rows]
    cells = list(chain.from_iterable(zip(*even, strict=True)))
    flat = pa.array(cells if all(cells) else [cell or None for cell in cells], pa.string())
    arrays = [flat.slice(at * len(rows), len(rows)) for at in range(width)]
    return Cells(np.arange(first_line, first_line + len(rows)), arrays, ragged)


def require_width(width: int) -> None:
    if width > limits.COLUMNS:
        raise InputError(f"has {width:,} columns, and the limit is {limits.COLUMNS:,}. Put the readings in rows.")


def kinds(row: Row) -> str:
    """A letter for each cell: EMPTY, NUMBER, STAMP or TEXT."""
    shapes = "\0".join(row).encode(errors="replace").translate(_ONES)
    return (_kinds(shapes) if len(shapes) < 2048 else _kinds.__wrapped__(shapes))[: len(row)]


@lru_cache(maxsize=1024)
def _kinds(shapes: bytes) -> str:
    return "".join(map(_kind, shapes.split(b"\0")))


def filled(row: Row) -> int:
    """How many of the row's cells are not empty."""
    return len(row) - row.count("")


@lru_cache(maxsize=8192)
def _kind(pattern: bytes) -> str:
    shape = pattern[:80].decode(errors="replace")
    if not shape:
        return EMPTY
    if (number := written(shape)) and (number.unit is None or is_unit(number.unit) or re.search(r"[.,]1", shape)):
        return NUMBER
    if shape_of(shape):
        return STAMP
    return TEXT if special_value(shape) is None else EMPTY
