"""Leave out the oddly named units whose readings, over the whole lot, are not those of a unit.

A reader drops the limits and statistics that one table shows clearly. Others show only when the readouts are put
together: they never change, lie far from every unit, or are a statistic of the units every time.
"""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.dataset.cell_notes import NotesByUnit
from relpipe.lot.dataset.file_readings import FileReadings
from relpipe.lot.tables.names import name_key
from relpipe.lot.types.inputs import Series
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.plan.yaml_text import scalar
from relpipe.readers.grid.summaries.evidence import DECISIVE, LIKELY, MOST_ODD, odd_names, statistic_chance
from relpipe.readers.table import SUMMARY_ROW, Note
from relpipe.stats.degradation.suspect_readings import gaps_outside, mostly_moving
from relpipe.stats.estimate import Floats

_MOST_AGES = 12
_FAR = 3
"""A reading is far from the units' if it lies this many times their range beyond them."""


def without_odd_units(
    plan: Plan, series: Sequence[Series], notes: NotesByUnit, readings: Sequence[FileReadings]
) -> tuple[list[Series], list[Finding]]:
    """Return the series of real units, and a finding on each name that is left out.

    A unit that the plan lists, or of which a sheet says something in words, is always real.
    """
    units: dict[tuple[str, str], list[Series]] = {}
    for one in series:
        units.setdefault((one.leg, one.unit), []).append(one)
    keys, findings = list(units), []
    odd = odd_names([unit for _, unit in keys], np.ones(len(keys), bool))
    listed = {name_key(unit) for leg in plan.legs.values() for unit in leg.units}
    for at in np.flatnonzero(odd).tolist() if odd.sum() <= MOST_ODD else ():
        leg, unit = keys[at]
        peers = [other for other in np.flatnonzero(~odd).tolist() if keys[other][0] == leg]
        if name_key(unit) in listed or keys[at] in notes or len(peers) < 2:
            continue
        parts = [part for part in readings if (part.leg, part.unit) == keys[at]]
        others = [units[keys[other]] for other in peers]
        dropped = _dropped_row(unit, readings)
        if doubt := _doubt(units[keys[at]], others, at_edge=not peers[0] < at < peers[-1], dropped=bool(dropped)):
            findings.append(_finding(parts[0], doubt))
            units[keys[at]] = []
        elif dropped:
            findings.append(_question(*dropped, unit))
    return [one for one in series if units[one.leg, one.unit]], findings


def _doubt(
    own: Sequence[Series], others: Sequence[Sequence[Series]], *, at_edge: bool, dropped: bool
) -> Literal["no unit", "unclear"] | None:
    """Compare an oddly named unit's readings with the other units' at the same ages.

    `at_edge` says that it stands before or after them all, and `dropped` that it was no unit at another readout.
    """
    pairs = [_side_by_side(one, others) for one in own]
    if not (pairs := [(row, sample) for row, sample in pairs if len(row)]):
        return None
    chance = statistic_chance(np.concatenate([row for row, _ in pairs]), np.hstack([sample for _, sample in pairs]))
    if chance < (np.inf if dropped else DECISIVE):
        return "no unit"
    if not at_edge:
        return None
    gaps = [gaps_outside(row, sample) for row, sample in pairs]
    steady = all(len(row) > 1 and np.ptp(row) == 0 and mostly_moving(sample) for row, sample in pairs)
    if steady and all(len(gap) > 2 and gap[0] <= 0 for gap in gaps):
        return "no unit"
    far = all((gap > _FAR).all() for gap in gaps) and len(others) > 2
    return "unclear" if far or chance < LIKELY or (steady and any(gap[0] > 0 for gap in gaps)) else None


def _side_by_side(one: Series, others: Sequence[Sequence[Series]]) -> tuple[Floats, Floats]:
    """Return some of a series' readings, and those of the other units at the ages where two or more have one."""
    rows = np.flatnonzero(np.isfinite(one.value))
    rows = rows[np.unique(np.linspace(0, len(rows) - 1, min(len(rows), _MOST_AGES)).astype(int))]
    sample = np.full((len(others), len(rows)), np.nan)
    for place, unit in enumerate(others):
        for other in unit:
            if other.parameter == one.parameter and len(other.time):
                at = np.searchsorted(other.time, one.time[rows]).clip(max=len(other.time) - 1)
                same = (other.time[at] == one.time[rows]) & np.isfinite(other.value[at])
                sample[place] = np.where(same, other.value[at], np.nan)
    shared = np.isfinite(sample).sum(axis=0) > 1
    return one.value[rows[shared]], sample[:, shared]


def _finding(part: FileReadings, doubt: str) -> Finding:
    place, line = part.origin.place, int(part.origin.table.data["line"].to_numpy()[part.rows][0])
    if doubt == "no unit":
        text = Message(
            '{place}, line {line}: "{unit}" is not counted as a unit, since its numbers never change or are a '
            "statistic of the others. If it is a unit, name it as the others are named.",
            place=place,
            line=line,
            unit=part.unit,
        )
        return Finding("unit-unclear", "warning", text)
    return _question(place, Note(line, f"{part.unit}, {part.value[0]:g}"), part.unit)


def _question(place: str, row: Note, unit: str) -> Finding:
    text = Message(
        '{place}, line {line}: "{text}" may be a limit or a statistic, and is not used. If {unit} is a unit, '
        "name it as the others are named. If not, add this to the plan: {step}",
        place=place,
        line=row.line,
        text=row.text,
        unit=unit,
        step=f"exclude: [{{unit: {scalar(unit)}, reason: not a unit}}]",
    )
    return Finding("unit-unclear", "blocker", text)


def _dropped_row(unit: str, readings: Sequence[FileReadings]) -> tuple[str, Note] | None:
    """Find a place and a row where a reader took this name for a limit or a statistic."""
    for origin in {id(part.origin): part.origin for part in readings}.values():
        if any(skipped.reason == SUMMARY_ROW for skipped in origin.table.skipped):
            for note in origin.table.notes:
                if unit in note.text.split(", ")[:-1]:
                    return origin.place, note
    return None
