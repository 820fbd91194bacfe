"""Weigh the text that stands on no unit's own row: titles, footers, comments, and remarks on shared rows."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from relpipe.findings import Finding
from relpipe.lot.fates.cells import BOUND, CellArray, as_text, cell_array, failing_answers
from relpipe.lot.fates.known_units import KnownUnits
from relpipe.lot.fates.placed_tables import PlacedTable
from relpipe.lot.tables.selection import ignore_line, matches_name
from relpipe.lot.tables.sources import LotTable
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.readers.grid.notes import merge_notes, row_note
from relpipe.readers.parse.failure_words import (
    header_sense,
    is_named_failed,
    means_failed,
    reports_failure,
    says_all_is_well,
)
from relpipe.readers.parse.headers import key
from relpipe.stats.degradation.suspect_readings import MOST_READOUTS

_MOST_TEXTS = 2000
"""A column with more different texts than this holds serial numbers or dates, and only its words are read."""
_MOST_FINDINGS = 5
_OFFERED = 40


@dataclass(frozen=True, slots=True)
class LooseText:
    """One text, and where it first stands."""

    table: LotTable
    line: int
    text: str
    column: str | None = None
    """The header over it, if it is a cell."""
    failing: bool = False
    """Its place makes it a report of a failure: it is a 1 under `Failed`, or a name such as `A03_FAIL`."""
    singular: bool = False
    """It is a remark on a few rows of a short sheet whose units share the rows, so it may be about any of them."""
    about: tuple[int, ...] = ()
    """The units that it is about by its place, whatever it names."""


def table_notes(placed: PlacedTable, units: KnownUnits) -> list[LooseText]:
    """Return the text outside a table's rows and columns, bar the rows that are reported as unread.

    A note among or under the rows of one unit's own file is about that unit.
    """
    table, stored = placed.table, placed.table.origin.table
    unread = {one.loss.line for one in stored.skipped if one.loss and one.loss.kind == "row"}
    alone = bool(placed.readings) and len(units.keys) > 1 and not placed.shares_rows and np.ptp(placed.unit) == 0
    start = stored.data["line"][0].as_py() if alone else math.inf
    return [
        LooseText(table, note.line, note.text, about=(int(placed.unit[0]),) if note.line >= start else ())
        for note in stored.notes
        if note.line not in unread
    ]


def row_texts(table: LotTable) -> list[LooseText]:
    """Return each row of a table that was not used as one text, so that `Failed` stays with its `0`."""
    data = table.origin.table.data
    texts = [at for at, column in enumerate(table.origin.table.columns) if column.role == "text"]
    if len(data) > _MOST_TEXTS:
        return [text for at in texts for text in column_texts(table, at)]
    rows = zip(*(as_text(cell_array(cells)) for cells in data.columns[4:]), strict=True) if texts else ()
    notes = map(row_note, data["line"].to_pylist(), map(list, rows))
    return [LooseText(table, note.line, note.text) for note in merge_notes(notes)]


def failed_names(tables: Sequence[PlacedTable], units: KnownUnits) -> Iterator[LooseText]:
    """Yield the names of files, sheets, units and units' columns that say failed, unless all of them do."""
    used = [one for one in tables if one.readings]
    places = [one for one in used if is_named_failed(one.table.origin.place)]
    for one in places if len(places) < len(used) else ():
        about = tuple({units.number[part.leg, part.unit]: None for part in one.readings})
        if not units.is_settled(np.array(about), np.full(len(about), np.inf)).any():
            yield LooseText(one.table, 1, one.table.origin.place, failing=True, about=about)
    parts = {(part.column if one.shares_rows else part.unit): (one, part) for one in used for part in one.readings}
    named = [
        (name, *place)
        for name, place in parts.items()
        if is_named_failed(name) and not is_named_failed(place[0].table.origin.place)
    ]
    for name, one, part in named if len(named) < len(parts) else ():
        line = int(one.table.origin.table.data["line"].to_numpy()[part.rows][0])
        yield LooseText(one.table, line, name, failing=True, about=(units.number[part.leg, part.unit],))


def column_texts(table: LotTable, at: int) -> list[LooseText]:
    """Return the different texts of a column whose cells belong to no one unit. Of numbers, only the failing."""
    stored = table.origin.table
    column, cells = stored.columns[at], stored.data[f"c{at}"]
    if column.role != "text" and header_sense(column.label) is None:
        return []
    firsts = pa.table({"cell": cells, "line": stored.data["line"]}).drop_null()
    firsts = firsts.group_by("cell").aggregate([("line", "min")]).sort_by("line_min")
    if len(firsts) > _MOST_TEXTS and column.role == "text":
        firsts = firsts.filter(pc.match_substring_regex(firsts["cell"], r"^\D*$|\pL{3} | \pL{3}"))
    texts, lines = as_text(cell_array(firsts["cell"])), firsts["line_min"].to_pylist()
    remarks = _sparse_remarks(cell_array(cells)) if len(cells) <= MOST_READOUTS else set()
    return [
        LooseText(table, line, text, column.typed_for or column.name, failing, text in remarks)
        for text, line, failing in zip(texts, lines, failing_answers(column.label, texts).tolist(), strict=True)
        if failing or column.role == "text"
    ]


def _sparse_remarks(cells: CellArray) -> set[str]:
    """Return the texts after the first row, if at most half of the rows say more than that all is well."""
    said = [text for text in as_text(cells)[1:] if not says_all_is_well(text)]
    return set(said) if len(said) <= len(cells) / 2 else set()


def weigh_texts(plan: Plan, texts: Sequence[LooseText], units: KnownUnits) -> Iterator[tuple[LooseText, Finding]]:
    """Yield each text that is not explained, with its finding.

    A text that names a unit is about that unit, unless it lists all, or most have a like note.
    One that names none matters only if it reports a failure or is `singular`.
    It holds back a pass only if no unit is counted as failed.
    """
    texts = [one for one in texts if not matches_name(one.text, plan.ignore)]
    read = [units.named_in(one.text) for one in texts]
    read = [(list(one.about) or named, rest) for one, (named, rest) in zip(texts, read, strict=True)]
    forms = [re.sub(r"\d+", "9", key(rest)) for _, rest in read]
    said_of: dict[str, set[int]] = {}
    for form, (named, _) in zip(forms, read, strict=True):
        said_of.setdefault(form, set()).update(named if len(set(named)) == len(units.keys) else named[:1])
    for one, form, (named, rest) in zip(texts, forms, read, strict=True):
        in_doubt = [unit for unit in named if not units.is_settled(np.array([unit]), np.array([np.inf]))[0]]
        few = len(said_of[form]) <= len(units.keys) / 2 and not _is_range(one.text, named)
        failing = one.failing or reports_failure(rest) or means_failed(one.text.rpartition(", ")[2])
        if in_doubt and (failing or (few and not _is_bland(one.text, rest))):
            yield one, _about_units(plan, one, [units.keys[unit][1] for unit in in_doubt])
        elif not named and (one.failing or one.singular or reports_failure(one.text)):
            yield one, _about_no_unit(plan, one, blocks=not units.any_failed)


def _is_bland(text: str, rest: str) -> bool:
    """Tell whether a text gives a unit only a bound such as `<1`, or says no more than that all is well."""
    if re.fullmatch(rf"[^,]+, {BOUND.pattern}", text):
        return True
    return says_all_is_well(rest) and not (rest and rest.replace(" ", "").replace(".", "").isdecimal())


def _is_range(text: str, named: Sequence[int]) -> bool:
    """Tell whether a text names a run of units by its ends, as a title's `A01 to A20` does."""
    return 0 in named and bool(re.search(r"\d ?(?:[-–~]|\.\.|to) ?[^\W\d]*-?\d", text))


def fewest(found: Sequence[Finding]) -> list[Finding]:
    """Keep the first few findings of each severity, since one step often settles many."""
    return [
        finding
        for severity in ("blocker", "warning")
        for finding in [one for one in dict.fromkeys(found) if one.severity == severity][:_MOST_FINDINGS]
    ]


def _citation(plan: Plan, one: LooseText) -> dict[str, object]:
    pattern = one.text if len(one.text) <= _OFFERED else one.text[:_OFFERED] + "*"
    ignore = ignore_line(plan, [one.column or pattern])
    return {"place": one.table.origin.place, "line": one.line, "text": one.text, "ignore": ignore}


def _about_units(plan: Plan, one: LooseText, names: list[str]) -> Finding:
    text = Message(
        '{place}, line {line}: "{text}" speaks of {units}, and relpipe does not know what it means. If a unit '
        "failed, type FAIL in place of its readings from then on, or correct its status. If none did, give the "
        "plan {ignore}.",
        **_citation(plan, one),
        units=list(dict.fromkeys(names)),
    )
    return Finding("note-unexplained", "blocker", text)


def _about_no_unit(plan: Plan, one: LooseText, *, blocks: bool) -> Finding:
    text = Message(
        '{place}, line {line}: "{text}" may tell of a failure, but names no unit. If a unit failed and is not '
        "counted, type FAIL in place of its reading, or correct its status. Otherwise give the plan {ignore}.",
        **_citation(plan, one) | ({"text": f"{one.column}: {one.text}"} if one.failing else {}),
    )
    return Finding("failure-unplaced", "blocker" if blocks else "warning", text)
