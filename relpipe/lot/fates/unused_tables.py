"""Weigh the sheets and files that gave no reading and no life, for what they may say of the lot's units."""

from collections.abc import Sequence

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.fates.cells import as_text, cell_array
from relpipe.lot.fates.known_units import KnownUnits
from relpipe.lot.fates.placed_tables import PlacedTable
from relpipe.lot.tables.names import find_name, name_key
from relpipe.lot.tables.selection import sheet_name
from relpipe.lot.tables.sources import LotTable
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.plan.yaml_text import scalar
from relpipe.readers.parse.headers import meaning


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
    return PlacedTable(table, unit, uses, stated_ages=np.full(len(unit), np.inf))


def lost_readings(plan: Plan, table: LotTable, used: Sequence[PlacedTable], units: KnownUnits) -> Finding | None:
    """Block a pass if an unused table has a column that gives readings or lives in the rest of the lot."""
    origin, data = table.origin, table.origin.table.data
    headers = {name_key(name) for one in used for name, use in one.uses.items() if use in plan.parameters}
    times = {name_key(name) for one in used if one.lives for name, use in one.uses.items() if use == "time"}
    headers |= times if origin.table.kind in ("life", "unknown") else set()
    like = [
        column.name
        for at, column in enumerate(origin.table.columns)
        if data[f"c{at}"].null_count < len(data)
        if find_name(column.label, plan.parameters)
        or name_key(column.name) in headers
        or (column.role != "text" and not column.label.isdecimal() and units.called(column.label))
    ]
    if not like:
        return None
    text = Message(
        "{place} is not used, but its columns {columns} are like those that the verdict rests on, and may show a "
        "failure. Make it usable, as its other finding says, or {way_out}.",
        place=origin.place,
        columns=like,
        way_out=_way_out(table, used),
    )
    return Finding("file-unused", "blocker", text)


def _way_out(table: LotTable, used: Sequence[PlacedTable]) -> Message:
    sheets = (sheet_name(one.table.origin.file, one.table.origin.table) for one in used)
    names = [scalar(name) for name in dict.fromkeys(sheets) if name]
    if names and sheet_name(table.origin.file, table.origin.table):
        return Message("give the plan {line}", line=f"sheets: [{', '.join(names)}]")
    return Message("retract it")
