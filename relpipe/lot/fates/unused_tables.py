"""Weigh the sheets and files that gave no reading and no life, for what they may say of the lot's units."""

from collections.abc import Sequence

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.fates.cells import CellArray, as_text, cell_array
from relpipe.lot.fates.known_units import KnownUnits
from relpipe.lot.fates.placed_tables import PlacedTable
from relpipe.lot.tables.names import find_name, name_key
from relpipe.lot.tables.selection import sheet_name
from relpipe.lot.tables.sources import LotTable
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.plan.yaml_text import scalar
from relpipe.readers.parse.failure_words import means_failed, says_failed
from relpipe.readers.parse.headers import meaning

_SAMPLE = 200
_FEWEST_ROWS = 3


def place_by_names(table: LotTable, units: KnownUnits) -> PlacedTable:
    """Find the unit of each row of an unused table, if one of its columns mostly names units of the lot.

    Its other columns can then be judged like any leftover ones. Bare numbers name units only under a header that
    says so.
    """
    stored = table.origin.table
    unit, uses = np.full(len(stored.data), -1), {}
    for at, column in enumerate(stored.columns):
        headed = meaning(column.name) == "unit"
        if not (column.role == "text" or headed) or stored.kind == "log":
            continue
        names = as_text(cell_array(stored.data[f"c{at}"]))
        found = np.array([next(iter(units.called(name)), -1) for name in names], np.intp)
        if (found >= 0).sum() > (names != "").sum() / 2 and (headed or not all(map(str.isdecimal, names))):
            unit, uses = found, {column.name: "unit"}
            break
    return PlacedTable(table, unit, {**table.known_columns, **uses}, stated_ages=np.full(len(unit), np.inf))


def lost_readings(plan: Plan, table: LotTable, used: Sequence[PlacedTable], units: KnownUnits) -> Finding | None:
    """Block a pass if an unused table has a column that gives readings or lives in the rest of the lot."""
    origin, data = table.origin, table.origin.table.data
    wanted = {*plan.parameters, *(("time",) if origin.table.kind in ("life", "unknown") else ())}
    headers = {
        name_key(name)
        for one in used
        for name, use in one.uses.items()
        if use in wanted and (one.lives or use != "time")
    }
    has_numbers = _has_numbers(table)
    like = [
        column.name
        for at, column in enumerate(origin.table.columns)
        if data[f"c{at}"].null_count < len(data) and column.name not in table.known_columns
        if find_name(column.label, plan.parameters)
        or name_key(column.name) in headers
        or (column.role != "text" and not column.label.isdecimal() and units.called(column.label))
        or (has_numbers and _holds_statuses(as_text(cell_array(data[f"c{at}"][:_SAMPLE]))))
    ]
    if not like:
        return None
    text = Message(
        "{place} is not used, but its columns {columns} are like those that the verdict rests on, and may show a "
        "failure. Make it usable or, if it does not count, {way_out}. {problem}",
        place=origin.place,
        columns=like,
        way_out=_way_out(table, used),
        problem=table.problem or Message("Its other finding says how."),
    )
    return Finding("file-unused", "blocker", text)


def unknown_sheet(table: PlacedTable) -> Finding:
    """Tell of a sheet of no known kind. It is a warning if it holds numbers and names none of the units."""
    text = Message("A sheet is not used. {problem}", problem=table.table.problem)
    return Finding("file-unused", "warning" if _has_numbers(table.table) and not table.uses else "info", text)


def _has_numbers(table: LotTable) -> bool:
    stored = table.origin.table
    numbers = (stored.data[f"c{at}"] for at, column in enumerate(stored.columns) if column.role != "text")
    return any(len(cells) - cells.null_count >= _FEWEST_ROWS for cells in numbers)


def _holds_statuses(cells: CellArray) -> bool:
    """Tell whether most cells say failed or survived, some say failed, and some say the same."""
    said = [says_failed(cell) for cell in cells if len(cell) > 1]
    return any(map(means_failed, cells)) and said.count(None) < len(said) / 2 and len(set(cells)) < len(cells)


def _way_out(table: LotTable, used: Sequence[PlacedTable]) -> Message:
    sheets = (sheet_name(one.table.origin.file, one.table.origin.table) for one in used)
    names = [scalar(name) for name in dict.fromkeys(sheets) if name]
    if names and sheet_name(table.origin.file, table.origin.table):
        return Message("give the plan {line}", line=f"sheets: [{', '.join(names)}]")
    return Message("retract it")
