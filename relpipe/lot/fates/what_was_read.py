"""Record, for each table of each file, its columns' fates, its rows, and its first and last row as understood."""

from collections.abc import Callable, Iterator, Mapping

import numpy as np
import pyarrow as pa

from relpipe.lot.dataset.file_readings import FileReadings
from relpipe.lot.fates.placed_tables import PlacedTable
from relpipe.lot.tables.sources import LotTable
from relpipe.lot.types.fates import HARMLESS, IGNORED, UNEXPLAINED, ColumnRead, Fate, RowRead, TableRead
from relpipe.messages import Message
from relpipe.readers.table import DroppedColumn, Kind, Table

_DROPPED = {
    "time": Fate("time"),
    "layout": Fate("layout", Message("Its cells were spread over the other columns.")),
    "counter": Fate(HARMLESS, Message("It numbers the rows.")),
    "instrument": Fate(HARMLESS, Message("The instrument writes it beside its readings.")),
    "described": Fate(IGNORED, Message("The description of the format ignores it.")),
}


def dropped_fate(column: DroppedColumn) -> Fate:
    """Return the fate of a column that the reader did not keep."""
    return _DROPPED[column.reason]


def columns_read(table: Table, fate_of: Callable[[str], Fate | None]) -> tuple[ColumnRead, ...]:
    """List a table's columns. `fate_of` gives the fate of each header, or None to leave that to the reader."""
    found = [ColumnRead(one.name, fate_of(one.name) or dropped_fate(one)) for one in table.dropped]
    for at, column in enumerate(table.columns):
        if not column.typed_for and (fate := fate_of(column.name)):
            found.append(ColumnRead(column.name, fate, *_ends(table.data[f"c{at}"]), column.unit))
    return tuple(found)


def _ends(cells: pa.ChunkedArray) -> tuple[str | float | None, str | float | None]:
    cells = cells.drop_null() if cells.null_count else cells
    return (cells[0].as_py(), cells[-1].as_py()) if len(cells) else (None, None)


def lines_left_out(table: Table) -> Iterator[tuple[int, Message]]:
    """Yield the number of lines that the reader left out for each reason."""
    for one in table.skipped:
        yield one.count, Message("{reason}, from line {line}", reason=one.reason, line=one.first_line)


def used_table(placed: PlacedTable, fates: Mapping[str, Fate], value_units: Mapping[str, str]) -> TableRead:
    """Record a table that was used. `fates` are its leftover columns', and `value_units` are by parameter."""
    table = placed.table
    known = {**fates, **{name: Fate(use) for name, use in placed.uses.items()}}
    known |= {name: fate for name, fate in fates.items() if fate.use == UNEXPLAINED}
    ends = _reading_ends(placed, value_units) if placed.readings else _life_ends(placed)
    rows = len(placed.unit) if placed.shares_rows else int((placed.unit >= 0).sum())
    kind: Kind = "life" if placed.lives else "log" if table.stored.kind == "log" else "readouts"
    return TableRead(table.stored.part, kind, None, rows, _left_out(table, rows), _columns(table, known), *ends)


def unused_table(table: LotTable, fate: Fate, fates: Mapping[str, Fate]) -> TableRead:
    """Record a table that was not used. A column that is not among `fates` shares the table's fate."""
    known = dict.fromkeys(
        [one.name for one in table.stored.columns] + [one.name for one in table.stored.dropped], Fate(fate.use)
    ) | dict(fates)
    return TableRead(table.stored.part, table.stored.kind, fate, 0, columns=_columns(table, known))


def _columns(table: LotTable, fates: Mapping[str, Fate]) -> tuple[ColumnRead, ...]:
    return columns_read(table.stored, {**fates, **dict.fromkeys(table.ignored, Fate(IGNORED))}.get)


def _left_out(table: LotTable, used: int) -> tuple[tuple[int, Message], ...]:
    found = list(lines_left_out(table.stored))
    if unwanted := len(table.stored.data) - used:
        found.append((unwanted, Message("not wanted by the plan's where, or of no unit")))
    return tuple(found)


def _reading_ends(placed: PlacedTable, value_units: Mapping[str, str]) -> tuple[RowRead | None, RowRead | None]:
    """Return the first reading of the table's first unit, and the last of its last."""
    data = placed.table.origin.table.data

    def end(readings: FileReadings, place: int) -> RowRead | None:
        if not len(read := np.flatnonzero(~np.isnan(readings.value))):
            return None
        at = read[place]
        row = int(np.arange(len(data))[readings.rows][at])
        return RowRead(
            line=data["line"][row].as_py(),
            unit=readings.unit,
            age=float(placed.ages_of(readings)[at]),
            moment=data["timestamp"][row].as_py() if readings.stamped else None,
            parameter=readings.parameter,
            value=float(readings.value[at]),
            value_unit=value_units.get(readings.parameter),
        )

    first = next(filter(None, (end(one, 0) for one in placed.readings)), None)
    return first, next(filter(None, (end(one, -1) for one in reversed(placed.readings))), None)


def _life_ends(placed: PlacedTable) -> tuple[RowRead | None, RowRead | None]:
    """Return the first and the last row of a life table."""
    assert placed.lives is not None
    life, lines = placed.lives.table, placed.table.origin.table.data["line"].to_numpy()
    if not len(life.lines):
        return None, None
    first, last = (
        RowRead(
            int(life.lines[at]),
            placed.lives.units[at][1],
            float(placed.age[lines == life.lines[at]].max()),
            failed=bool(life.failed[at]),
        )
        for at in (0, -1)
    )
    return first, last
