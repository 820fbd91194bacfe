"""Make sure that a verdict does not rest on what a workbook hides, nor on leaving it out.

Hidden rows are used, and the lot is also tried without them. Hidden sheets, which are mostly old copies and lists,
are set aside, and the lot is also tried with those that may tell something new.
"""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from relpipe.errors import InputError
from relpipe.findings import Finding
from relpipe.lot.tables.interpret import interpret
from relpipe.lot.tables.names import find_name
from relpipe.lot.tables.records import LifeTable
from relpipe.lot.tables.selection import matches_name, sheet_name
from relpipe.lot.tables.sources import LotTables
from relpipe.lot.types.inputs import LotFiles, OtherReading
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.plan.yaml_text import scalar
from relpipe.readers.formats.parts import unopened_part
from relpipe.readers.parse.headers import stress_name
from relpipe.readers.table import Source, Table
from relpipe.stats.estimate import Flags

Doubts = tuple[list[Finding], list[OtherReading]]
"""The findings that stand in any case, and the other readings that a verdict must hold under."""

_RUNS_SHOWN = 5


def without_hidden_sheets(plan: Plan, files: LotFiles, keep: Collection[Table] = ()) -> LotFiles:
    """Return the files with an empty table in place of each hidden sheet, bar those to `keep`."""

    def shown(source: Source, table: Table) -> Table:
        if not _is_set_aside(plan, source, table) or any(table is kept for kept in keep):
            return table
        return unopened_part(table.part, "It is hidden, and is set aside.")

    return files.with_tables(shown)


def _is_set_aside(plan: Plan, source: Source, table: Table) -> bool:
    """Tell whether a table is on a hidden sheet which the plan's `sheets` neither names in full nor leaves out."""
    if not table.on_hidden_sheet:
        return False
    name = sheet_name(source.file, table) or table.part
    named = matches_name(name, [pattern for pattern in plan.sheets if "*" not in pattern])
    return not plan.sheets or (matches_name(name, plan.sheets) and not named)


def hidden_cells(plan: Plan, files: LotFiles, tables: LotTables, units: Collection[str]) -> Doubts:
    """Report the hidden sheets and rows of `files`. `tables` and `units` are the lot's without those sheets."""
    sheets, rows = _hidden_sheets(plan, files, tables, units), _hidden_rows(plan, files, tables)
    return sheets[0] + rows[0], sheets[1] + rows[1]


def _hidden_sheets(plan: Plan, files: LotFiles, tables: LotTables, units: Collection[str]) -> Doubts:
    sources = [*files.sources, *(source for of_chamber in files.chambers.values() for source in of_chamber)]
    hidden = [
        (source, table) for source in sources for table in source.tables if _is_set_aside(plan, source, table)
    ]
    if not hidden:
        return [], []
    text = Message(
        "Hidden sheets are set aside: {places}. To use one, unhide it or name it under sheets in the plan.",
        places=_places(hidden),
    )
    note = Finding("sheet-hidden", "info", text)
    telling = [(source, table) for source, table in hidden if _may_tell_more(plan, source, table, tables, units)]
    if not telling:
        return [note], []
    shown = (sheet_name(one.origin.file, one.stored) for one in tables.tables if one.record)
    text = Message(
        "The verdict does not hold with the hidden sheets {places}. Unhide those that count, or leave them out "
        "with this line in the plan: sheets: [{sheets}]",
        places=_places(telling),
        sheets=", ".join(map(scalar, dict.fromkeys(filter(None, shown)))) or "SHEET",
    )
    # An old copy gives the same readings again, or earlier versions of them.
    lenient = plan.model_copy(update={"repeats": plan.repeats or "worst"})
    kept = without_hidden_sheets(plan, files, [table for _, table in telling])
    unhidden = kept.with_tables(lambda _, table: replace(table, hidden=()))
    return [note], [OtherReading(lenient, unhidden, Finding("sheet-hidden", "blocker", text))]


def _places(tables: list[tuple[Source, Table]]) -> list[str]:
    return list(dict.fromkeys(f"{source.file} ({table.part})" for source, table in tables))


def _may_tell_more(plan: Plan, source: Source, table: Table, shown: LotTables, units: Collection[str]) -> bool:
    """Tell whether a hidden table may bear on the verdict, unlike a list of words or an old life table."""
    if not table.has_grid:
        return table.problem is not None or _names_a_unit(table, units)
    try:
        record = interpret(table, file=source.file, columns=plan.columns)
    except InputError:
        return table.kind in ("life", "readouts") or _names_a_unit(table, units)
    if not isinstance(record, LifeTable):
        # Times beside nothing but stresses are a list of conditions to choose from.
        measured = any(
            find_name(one.label, plan.parameters) or not stress_name(one.label) for one in record.channels
        )
        return measured or record.units is not None or record.timestamp is not None
    known = {failure for _, life in shown.life_tables for failure in _failures(life)}
    new_units = record.units is not None and not set(record.units) <= set(units)
    return new_units or not set(_failures(record)) <= known


def _failures(life: LifeTable) -> Iterator[tuple[object, ...]]:
    for row in np.flatnonzero(life.failed):
        names = (None if column is None else column[row] for column in (life.units, life.legs))
        yield *names, life.time[row], life.count[row]


def _names_a_unit(table: Table, units: Collection[str]) -> bool:
    """Tell whether any unit's name stands in a table. A bare number counts, since the table is then only tried."""
    texts = [note.text for note in table.notes]
    for at, column in enumerate(table.columns):
        if column.role == "text":
            texts += table.data[f"c{at}"].unique().drop_null().to_pylist()
    names = "|".join(map(re.escape, filter(None, units)))
    return bool(names and re.search(rf"(?i)(?<!\w)(?:{names})(?!\w)", "\n".join(texts)))


def _hidden_rows(plan: Plan, files: LotFiles, tables: LotTables) -> Doubts:
    used = [one for one in tables.tables if one.record and _is_hidden(one.origin.table).any()]
    if not used:
        return [], []
    places = list(dict.fromkeys(f"{one.origin.place} ({_runs(one.origin.table)})" for one in used))

    def visible(_: Source, table: Table) -> Table:
        if not any(table is one.stored for one in used):
            return table
        return replace(table, data=table.data.filter(~_is_hidden(table)), hidden=())

    note = Message("Hidden rows are used like any other: {places}.", places=places)
    question = Message(
        "The verdict does not hold without the hidden rows of {places}. Unhide them, or clear the filter, if they "
        "count. Otherwise delete them.",
        places=places,
    )
    other = OtherReading(plan, files.with_tables(visible), Finding("rows-hidden", "blocker", question))
    return [Finding("rows-hidden", "info", note)], [other]


def _is_hidden(table: Table) -> Flags:
    """Flag the table's hidden rows. A sheet that is used though it is hidden has none."""
    if not table.hidden or table.on_hidden_sheet:
        return np.zeros(len(table.data), bool)
    edges = np.array(table.hidden) + np.array([0, 1])
    return np.asarray(np.searchsorted(edges.ravel(), table.data["line"].to_numpy(), "right") % 2 == 1)


def _runs(table: Table) -> str:
    runs = [f"{first}–{last}" if last > first else str(first) for first, last in table.hidden]
    return ", ".join(runs[:_RUNS_SHOWN] + ["…"] * (len(runs) > _RUNS_SHOWN))
