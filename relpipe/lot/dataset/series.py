"""Merge the files' readings into one series for each unit and parameter, on the ages of its leg's clock.

A reading that several files hold counts once. Logs that contradict each other give a blocker. Among different
readings of a unit at one age, `repeats` chooses.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.dataset.cell_notes import CellNote, NotesByUnit
from relpipe.lot.dataset.file_readings import FileReadings
from relpipe.lot.dataset.repeats.choice import Choice, choose_readings
from relpipe.lot.dataset.repeats.counters import retest_counters
from relpipe.lot.dataset.repeats.gather import Gatherer, Repeats, SeriesKey
from relpipe.lot.dataset.repeats.labels import label_tracks
from relpipe.lot.dataset.repeats.questions import LotRepeats
from relpipe.lot.dataset.repeats.units import separate_specimens, separate_units
from relpipe.lot.exposure.clock import LegClock
from relpipe.lot.types.inputs import Series
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.stats.estimate import Floats


@dataclass(frozen=True, slots=True)
class MergedSeries:
    """A lot's series, the notes that the sheets make on their units, and what merging them came upon."""

    series: list[Series]
    notes: NotesByUnit
    findings: list[Finding]
    assumptions: list[Message]
    repeats: LotRepeats | None
    """None if no unit has different readings at one age."""
    counters: set[str]
    """The headers of the columns that only count the retests."""


def merge_series(
    plan: Plan, readings: Sequence[FileReadings], clocks: Mapping[str, LegClock], *, names_shared: bool = False
) -> MergedSeries:
    """Merge the readings. With `names_shared`, each track of a name's readings is taken for a unit of its own."""
    gatherer = Gatherer(plan, clocks)
    gathered, assumptions = gatherer.gather(readings), []
    if specimens := [one for one in _repeated(gathered) if plan.degradation_of(one.key[2]).definition.destructive]:
        readings = separate_specimens(readings, specimens)
        gathered = gatherer.gather(readings)
        text = Message(
            "Each reading of {units} is taken for a specimen of its own, since the test is destructive.",
            units=list(dict.fromkeys(one.key[1] for one in specimens)),
        )
        assumptions.append(text)
    if names_shared and (repeated := _repeated(gathered)):
        readings = separate_units(readings, repeated, label_tracks(repeated, readings).holder)
        gathered = gatherer.gather(readings)
    findings = [_conflict_finding(files, units) for files, units in gatherer.conflicts.items()]
    repeats, choices = None, {}
    if repeated := _repeated(gathered):
        tracks = label_tracks(repeated, readings)
        choices = {
            one.key: choose_readings(plan, one, own) for one, own in zip(repeated, tracks.track, strict=True)
        }
        repeats = LotRepeats(plan, repeated, tracks, list(choices.values()))
        findings += repeats.findings()
        assumptions.append(repeats.assumption())
    series = [one if isinstance(one, Series) else choices[one.key].series for one in gathered]
    notes = _aged_notes(_without_overruled(readings, choices), gatherer.dated)
    return MergedSeries(series, notes, findings, assumptions, repeats, retest_counters(gatherer.tied, readings))


def _repeated(gathered: Iterable[Series | Repeats]) -> list[Repeats]:
    return [one for one in gathered if isinstance(one, Repeats)]


def _without_overruled(readings: Sequence[FileReadings], choices: Mapping[SeriesKey, Choice]) -> list[FileReadings]:
    """Drop each typed failure that other readings replace. A row's result goes if any of its readings does."""
    cells = {(*key, *place) for key, choice in choices.items() for place in choice.overruled}
    rows = {(leg, unit, *place) for leg, unit, _, *place in cells}

    def stands(part: FileReadings, note: CellNote) -> bool:
        if note.kind == "result":
            return (part.leg, part.unit, note.place, note.line) not in rows
        return note.kind != "failed" or (part.leg, part.unit, part.parameter, note.place, note.line) not in cells

    return [
        replace(part, notes=tuple(note for note in part.notes if stands(part, note))) if part.notes else part
        for part in readings
    ]


def _aged_notes(readings: Sequence[FileReadings], dated: Mapping[SeriesKey, tuple[Floats, Floats]]) -> NotesByUnit:
    """Gather each unit's notes in order of age. `dated` has the instants and ages of each series' dated rows."""
    starts = {(part.leg, part.unit): np.inf for part in readings if part.notes}
    timed: dict[tuple[str, str, bool], set[str]] = {}
    for part in readings:
        if (key := (part.leg, part.unit)) in starts:
            starts[key] = part.time.min(initial=starts[key])
            timed.setdefault((*key, part.stamped), set()).add(part.parameter)
    notes: dict[tuple[str, str], list[CellNote]] = {key: [] for key in starts}
    for part in readings:
        if part.notes:
            alike = frozenset(timed[part.leg, part.unit, part.stamped])
            own = [replace(note, same_clock=alike).given_start(starts[part.leg, part.unit]) for note in part.notes]
            own = _at_ages(own, *dated[part.leg, part.unit, part.parameter]) if part.stamped else own
            notes[part.leg, part.unit] += own
    return {key: sorted(own, key=lambda note: note.time) for key, own in notes.items()}


def _at_ages(notes: Sequence[CellNote], instants: Floats, ages: Floats) -> list[CellNote]:
    """Give dated notes the age of their row, or else of the next row that has one, or else infinity."""
    order = np.argsort(instants)
    next_age = np.fmin.accumulate(np.r_[np.inf, ages[order][::-1]])[::-1]
    rows = np.searchsorted(instants[order], [note.time for note in notes])
    return [replace(note, time=age, stamped=True) for note, age in zip(notes, next_age[rows].tolist(), strict=True)]


def _conflict_finding(files: tuple[str, str], units: list[str]) -> Finding:
    text = Message(
        "{first} and {second} give different readings of {units} over the same time. If they come from two "
        "instruments, give each leg its own logs pattern; if one is wrong, retract it.",
        first=files[0],
        second=files[1],
        units=list(dict.fromkeys(units)),
    )
    return Finding("readings-conflict", "blocker", text)
