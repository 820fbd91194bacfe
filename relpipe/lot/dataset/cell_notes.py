"""What a sheet says of a unit in words: a failure counts, and what cannot be placed or read blocks the verdict."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.dataset.channel_map import UnitChannel
from relpipe.lot.tables.names import name_key
from relpipe.lot.tables.records import Readings
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.readers.parse.failure_words import means_failed, mentions_failure
from relpipe.stats.estimate import Floats

Sense = Literal["failed", "result", "remark", "annotated", "unreadable"]

_REFERENCE = re.compile(r"(?i)(?<![a-z])(ref(erence)?|control|ctrl|golden|unstressed)(?![a-z])|대조|기준|레퍼런스")


@dataclass(frozen=True, slots=True)
class CellNote:
    """Words about a unit, at the time of the row that holds them."""

    sense: Sense
    """`failed` stands in place of a reading. A `result` plainly says failed, and a `remark` may."""
    time: float
    text: str
    place: str
    line: int


def cell_notes(
    table: Readings, piece: UnitChannel, times: Floats, place: str, *, shared: bool
) -> tuple[CellNote, ...]:
    """`times` are those of all the table's rows. A row that is `shared` by units speaks of those that it names."""
    if not piece.channel.words and not table.remarks:
        return ()
    own = np.zeros(len(times), bool)
    own[piece.rows] = True
    said: list[tuple[int, Sense, str]] = [
        (row, _sense(text, piece.channel.values[row]), text)
        for row, text in piece.channel.words.items()
        if own[row]
    ]
    remarks = [remark for remark in table.remarks if own[remark.row]]
    if shared:
        remarks = [remark for remark in remarks if _names(remark.text, piece.unit)]
    # A result that is repeated on all of a unit's rows does not say when it failed.
    throughout = len(np.unique(times[own])) == len({times[remark.row] for remark in remarks}) > 1
    said += [(r.row, "result" if r.plain and not throughout else "remark", r.text) for r in remarks]
    return tuple(
        CellNote(sense, float(times[row]), text, place, int(table.lines[row])) for row, sense, text in said
    )


def nameless_remarks(table: Readings, units: Collection[str], place: str) -> Iterator[Finding]:
    """For a table whose rows are shared by `units`. Such a remark may as well be about the power or the meter."""
    for remark in [each for each in table.remarks if not any(_names(each.text, unit) for unit in units)][:1]:
        text = Message(
            '{place}, line {line}: "{text}" may tell of a failure, but names no unit. '
            "If a unit failed, type FAIL in place of its reading.",
            place=place,
            line=int(table.lines[remark.row]),
            text=remark.text,
        )
        yield Finding("failure-unplaced", "warning", text)


def _names(text: str, unit: str) -> bool:
    return bool(re.search(rf"(?i)\b{re.escape(unit)}\b", text))


def _sense(text: str, value: float) -> Sense:
    if means_failed(text):
        return "failed"
    if np.isnan(value):
        return "unreadable"
    return "remark" if mentions_failure(text) else "annotated"


def cell_findings(unit: str, marks: Sequence[CellNote]) -> Iterator[Finding]:
    for mark in {(mark.place, mark.line, mark.text): mark for mark in marks}.values():
        if mark.sense == "annotated":
            text = Message(
                '{place}, line {line}: "{text}" for {unit} is read as its number.', **_where(mark), unit=unit
            )
            yield Finding("cell-annotated", "info", text)
        elif mark.sense == "unreadable":
            text = Message(
                '{place}, line {line}: "{text}" for {unit} is not a reading. Type the number, FAIL if the unit '
                "had failed, or - if it was not measured.",
                **_where(mark),
                unit=unit,
            )
            yield Finding("cell-unread", "blocker", text)


def counted(unit: str, mark: CellNote) -> Finding:
    text = Message(
        '{place}, line {line}: {unit} is marked "{text}", and counts as a hard failure by that readout.',
        **_where(mark),
        unit=unit,
    )
    return Finding("failure-marked", "warning", text)


def unplaced(unit: str, mark: CellNote) -> Finding:
    text = Message(
        '{place}, line {line}: {unit} is marked "{text}", but its readings show no failure. Type FAIL in place of '
        "its readings from the readout at which it was found. If it did not fail, reword the cell or exclude "
        "the unit in the plan.",
        **_where(mark),
        unit=unit,
    )
    return Finding("failure-unplaced", "blocker", text)


def _where(mark: CellNote) -> dict[str, object]:
    return {"place": mark.place, "line": mark.line, "text": mark.text}


def references(plan: Plan, units: Sequence[str]) -> Iterator[Finding]:
    """Units that are named like a sample kept out of the chamber, and that the plan does not speak of."""
    known = {name_key(unit) for leg in plan.legs.values() for unit in leg.units}
    known |= {name_key(exclusion.unit) for exclusion in plan.exclude}
    names = list(dict.fromkeys(units))
    named = [unit for unit in names if _REFERENCE.search(unit) and name_key(unit) not in known]
    if named and len(named) < len(names):
        text = Message(
            "{units} may be a reference sample, but is counted as a unit on test. If it was not stressed, "
            "exclude it in the plan.",
            units=named,
        )
        yield Finding("reference-counted", "warning", text)
