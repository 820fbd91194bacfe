"""Record what a sheet says of a unit in words, in place of a reading or beside it.

Nothing here knows the failure criteria. `lot.degradation.typed_failures` weighs the notes that tell of a failure.
"""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.dataset.channel_map import UnitChannel
from relpipe.lot.tables.names import name_key
from relpipe.lot.tables.records import Readings
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.readers.parse.failure_words import means_failed, mentions_failure, says_all_is_well
from relpipe.stats.estimate import Floats
from relpipe.units import is_unit, tidy_unit

NoteKind = Literal["failed", "result", "remark", "annotated", "unreadable"]
"""What the words in a cell amount to.

failed: a word such as FAIL or SHORT stands in place of a reading.
result: another column plainly says that the unit had failed at this row's readout.
remark: the words may tell of a failure, but not of when it happened.
annotated: a number has a harmless note beside it, as in `71.2*`.
unreadable: the cell is none of these, and no number.
"""

_READ_AGAIN = re.compile(r"(?i)^(?:re-?(?:check|test|read|measur|peat)\w*|재측정|재검\w*|\d)$")
_REFERENCE = re.compile(r"(?i)(?<![a-z])(ref(erence)?|control|ctrl|golden|unstressed)(?![a-z])|대조|기준|레퍼런스")


@dataclass(frozen=True, slots=True)
class CellNote:
    """The words in one cell about one unit, and where they stand."""

    kind: NoteKind
    parameter: str
    """The parameter whose reading the words replace or stand beside."""
    time: float
    """The time of the row. In a `LotDataset` it is an age, or infinite if the leg's clock gives it none."""
    text: str
    place: str
    """The file, and the sheet if it has any."""
    line: int
    stamped: bool = False
    """Whether the age was worked out from a timestamp, and not typed."""
    same_clock: frozenset[str] = frozenset()
    """The unit's parameters that are timed as this row is: by timestamps, or by typed ages."""

    @property
    def tells_of_failure(self) -> bool:
        """Tell whether the words say, or may say, that the unit failed."""
        return self.kind in ("failed", "result", "remark")

    @property
    def dates_failure(self) -> bool:
        """Tell whether the words say that the unit had failed by a known age."""
        return self.kind in ("failed", "result") and self.time < math.inf

    @property
    def citation(self) -> dict[str, object]:
        """Return the values with which a message quotes the cell."""
        return {"place": self.place, "line": self.line, "text": self.text}

    def given_start(self, start: float) -> "CellNote":
        """Return a result on the unit's first row, at `start`, as a remark. It may be that of the whole test."""
        return replace(self, kind="remark") if self.kind == "result" and not self.time > start else self


NotesByUnit = Mapping[tuple[str, str], Sequence[CellNote]]
"""Each unit's notes in order of age, by its leg and name."""


def cell_notes(
    table: Readings, unit_channel: UnitChannel, times: Floats, place: str, *, shared: bool
) -> tuple[CellNote, ...]:
    """Return the notes in one unit's rows of a table, at the times of those rows.

    `times` are those of all the table's rows. If the rows are `shared` by several units, a result is about none
    of them in particular.
    """
    if not unit_channel.channel.words and not table.remarks:
        return ()
    of_unit = np.zeros(len(times), bool)
    of_unit[unit_channel.rows] = True
    found: list[tuple[int, NoteKind, str]] = [
        (row, _note_kind(text, unit_channel.channel.values[row]), text)
        for row, text in unit_channel.channel.words.items()
        if of_unit[row]
    ]
    remarks = [remark for remark in table.remarks if of_unit[remark.row] and not shared]
    # A result that is repeated on all of a unit's rows does not say when it failed.
    throughout = len(np.unique(times[of_unit])) == len({times[remark.row] for remark in remarks}) > 1
    found += [(r.row, "remark" if throughout else "result", r.text) for r in remarks]
    return tuple(
        CellNote(kind, unit_channel.parameter, float(times[row]), text, place, int(table.lines[row]))
        for row, kind, text in found
    )


def _note_kind(text: str, value: float) -> NoteKind:
    """Classify the text of a reading's cell. `value` is the number that was read from it, or NaN."""
    if means_failed(text):
        return "failed"
    if np.isnan(value):
        return "unreadable"
    aside = "".join(re.findall(r"[(\[](.*)[)\]]", text))
    plain = says_all_is_well(aside) or is_unit(tidy_unit(aside)) or _READ_AGAIN.search(aside)
    return "annotated" if plain and not mentions_failure(text) else "remark"


def cell_findings(unit: str, notes: Sequence[CellNote]) -> Iterator[Finding]:
    """Report each of a unit's cells that is annotated or unreadable, once."""
    for note in {(note.place, note.line, note.text): note for note in notes}.values():
        if note.kind == "annotated":
            text = Message(
                '{place}, line {line}: "{text}" for {unit} is read as its number.', **note.citation, unit=unit
            )
            yield Finding("cell-annotated", "info", text)
        elif note.kind == "unreadable":
            text = Message(
                '{place}, line {line}: "{text}" for {unit} is not a reading. Type the number, FAIL if the unit '
                "had failed, or - if it was not measured.",
                **note.citation,
                unit=unit,
            )
            yield Finding("cell-unread", "blocker", text)


def reference_samples(plan: Plan, units: Sequence[str]) -> Iterator[Finding]:
    """Warn of units that are named like an unstressed reference sample, and that the plan does not mention."""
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
