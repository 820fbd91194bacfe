"""Reads each of the tables that stand side by side as a grid of its own, and names it by its title or its place."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from relpipe.errors import InputError
from relpipe.readers.detect.blocks import Block
from relpipe.readers.parse.cells import Cells, Grid, Row, WantedColumns
from relpipe.readers.parse.headers import meaning, stress_name
from relpipe.readers.table import Column, Table

_TITLE = Column("block", "block", None, "text")


class BlockGrid:
    """The `Grid` of some columns of another, which is `width` columns wide, down to any line `stop`.

    Its rows above row `top` are empty.
    """

    def __init__(self, grid: Grid, columns: Sequence[int], width: int, top: int, stop: int | None) -> None:
        self._grid, self._columns, self._width, self._stop = grid, columns, width, stop
        self.first_line, self.separator, self.reasons = grid.first_line, grid.separator, grid.reasons
        rows = grid.head[top : None if stop is None else stop - grid.first_line]
        self.head: list[Row] = [*([] for _ in range(top)), *map(self._own, rows)]

    def sample(self, first: int, width: int) -> Cells:
        """Return the first chunk of rows as text, starting at row `first` of `head`."""
        return self._narrowed(self._grid.sample(first, self._width), width)

    def rest(self, wanted: WantedColumns, start: tuple[int, int] | None = None) -> Iterator[Cells]:
        """Yield the chunks after the sample, in which any `stop` lies."""
        numbers, texts = (tuple(self._columns[at] for at in places) for places in (wanted.numbers, wanted.texts))
        if self._stop is None:
            for cells in self._grid.rest(WantedColumns(self._width, numbers, texts, wanted.decimal)):
                yield self._narrowed(cells, wanted.width)

    def from_line(self, line: int) -> "BlockGrid":
        """Return the grid of the same columns that starts at this line."""
        return BlockGrid(self._grid.from_line(line), self._columns, self._width, 0, self._stop)

    def _own(self, row: Row) -> Row:
        return [row[at] if at < len(row) else "" for at in self._columns]

    def _narrowed(self, cells: Cells, width: int) -> Cells:
        """Keep the block's own columns. Cells beyond the header belong to the last block."""
        if self._stop is not None:
            cells = cells.first(int((cells.lines < self._stop).sum()))
        last = self._columns[-1] == self._width - 1
        beyond = {
            line: self._own(row) + row[self._width :]
            for line, row in cells.ragged.items()
            if last and any(row[self._width :])
        }
        return replace(cells, columns=[cells.columns[at] for at in self._columns[:width]], ragged=beyond)


class BlockNames:
    """Names the tables of blocks that stand side by side, as they are read from left to right.

    A title becomes the table's `part`, so it may name a leg, a parameter or a read point as a sheet's name does.
    Where `alike` blocks hold times and readings but no unit, each is one unit.
    """

    def __init__(self, *, alike: bool) -> None:
        self._alike = alike
        self._units: dict[Block, str] = {}
        self._latest: Any = None
        """The last time of the block before: an age or a timestamp."""

    def named(self, table: Table, block: Block) -> Table:
        """Return a chunk of a block under its name. A life table that nothing names raises InputError."""
        measured = [column for column in table.columns if column.role == "measured"]
        if table.kind == "log" and self._alike and measured and not _are_units(measured):
            if block.title and len(measured) == 1 and meaning(measured[0].name) == "value":
                return _with_value_named(table, measured[0], block.title)
            units = pa.repeat(self._unit(table, block), table.data.num_rows)
            table = replace(table, kind="readouts", data=table.data.set_column(3, "unit", units))
        elif not block.title:
            self._require_distinct(table)
        else:
            titles = pa.repeat(block.title, table.data.num_rows)
            data = table.data.append_column(f"c{len(table.columns)}", titles)
            table = replace(table, columns=(*table.columns, _TITLE), data=data)
        return replace(table, part=block.title.replace("/", " "), resume=None)

    def _unit(self, table: Table, block: Block) -> str:
        """Name a block's unit. With no title, a block whose times carry on from the last is the same unit."""
        times = table.data["timestamp" if table.data["elapsed"].null_count else "elapsed"]
        low, high = (end.as_py() for end in pc.min_max(times).values())
        if block not in self._units:
            carries_on = low is not None and type(low) is type(self._latest) and low > self._latest
            self._units[block] = block.title or f"block {len(set(self._units.values())) + (not carries_on)}"
        self._latest = high
        return self._units[block]

    def _require_distinct(self, table: Table) -> None:
        named = any(meaning(c.name) in ("unit", "leg") or stress_name(c.label, c.unit) for c in table.columns)
        if table.kind == "life" and not named:
            raise InputError(
                "has life tables side by side, and nothing says whether they are one sample or several. "
                "Type a title over each, such as its leg, or put them one under the other."
            )


def _are_units(columns: list[Column]) -> bool:
    """Tell whether the headers differ only in a number, as the names of units do and those of parameters do not."""
    stems = {re.sub(r"\d+", "0", column.label) for column in columns}
    return len(columns) > 1 and len(stems) == 1


def _with_value_named(table: Table, value: Column, title: str) -> Table:
    """Name a column `Value` by its block's title, which may then be either a unit or a parameter."""
    renamed = replace(value, name=title, label=title)
    names = {value: renamed, value.words_column(): renamed.words_column()}
    return replace(table, columns=tuple(names.get(column, column) for column in table.columns), resume=None)
