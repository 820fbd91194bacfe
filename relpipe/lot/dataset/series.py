"""Merge the files' readings into one series for each unit and parameter, on the ages of its leg's clock.

A reading that several files hold counts once. Files that contradict each other give a blocker.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import PurePosixPath

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.dataset.cell_notes import CellNote, NotesByUnit
from relpipe.lot.dataset.file_readings import FileReadings
from relpipe.lot.exposure.clock import LegClock
from relpipe.lot.types.inputs import Series
from relpipe.messages import Message
from relpipe.stats.degradation.repeated_readings import has_repeats, logs_agree, median_per_age, merge_files
from relpipe.stats.estimate import Flags, Floats

_MOST_TYPED = 500
"""A file with more readings of a unit than this is taken for a log, in which times may repeat."""

_Key = tuple[str, str, str]
"""A series' leg, unit and parameter."""


def merge_series(
    readings: Sequence[FileReadings], clocks: Mapping[str, LegClock]
) -> tuple[list[Series], NotesByUnit, list[Finding]]:
    """Return the series, the notes that the sheets make on their units, and the findings on repeated readings."""
    groups: dict[_Key, list[FileReadings]] = {}
    for part in readings:
        groups.setdefault((part.leg, part.unit, part.parameter), []).append(part)
    conflicts: dict[tuple[str, str], list[str]] = {}
    aged: dict[str, tuple[Floats, Floats, Flags]] = {}
    dated: dict[_Key, tuple[Floats, Floats]] = {}
    series = []
    for (leg, unit, parameter), group in groups.items():
        aged_parts = []
        for stamped in {part.stamped for part in group}:
            time, value, clash = _merge_group([part for part in group if part.stamped == stamped])
            if clash:
                conflicts.setdefault(clash, []).append(unit)
            # The channels of a scanner share their times, which need turning into ages only once.
            if stamped and not (leg in aged and np.array_equal(aged[leg][0], time)):
                aged[leg] = (time, *clocks[leg].ages(time))
            age, in_excursion = aged[leg][1:] if stamped else (time, np.zeros(time.size, bool))
            if stamped and any(part.notes for part in group):
                dated[leg, unit, parameter] = time, age
            aged_parts.append((age, value, in_excursion))
        age, value, in_excursion = (
            aged_parts[0] if len(aged_parts) == 1 else map(np.concatenate, zip(*aged_parts, strict=True))
        )
        files = tuple(dict.fromkeys(part.origin.file for part in group))
        series.append(Series(leg, unit, parameter, *median_per_age(age, value, in_excursion), files))
    findings = [
        *(_conflict_finding(files, units) for files, units in conflicts.items()),
        *_repeat_findings(readings),
    ]
    return series, _aged_notes(readings, dated), findings


def _aged_notes(readings: Sequence[FileReadings], dated: Mapping[_Key, tuple[Floats, Floats]]) -> NotesByUnit:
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


def _repeat_findings(readings: Sequence[FileReadings]) -> Iterator[Finding]:
    """Warn of typed ages that come twice. They may be two units of one name, or hours since the last readout."""
    repeated: dict[str, dict[str, None]] = {}
    for part in readings:
        if not part.stamped and part.time.size <= _MOST_TYPED and has_repeats(part.time, part.value):
            repeated.setdefault(part.origin.file, {})[part.unit] = None
    for file, units in repeated.items():
        text = Message(
            "{file} has several readings of {units} at one time, and their median is used. If they are different "
            "units, give each its own name. Times count from the start of the test.",
            file=file,
            units=list(units),
        )
        yield Finding("readings-repeated", "warning", text)


def _conflict_finding(files: tuple[str, str], units: list[str]) -> Finding:
    text = Message(
        "{first} and {second} give different readings of {units} over the same time. If they come from two "
        "instruments, give each leg its own logs pattern; if one is wrong, retract it.",
        first=files[0],
        second=files[1],
        units=list(dict.fromkeys(units)),
    )
    return Finding("readings-conflict", "blocker", text)


def _merge_group(readings: list[FileReadings]) -> tuple[Floats, Floats, tuple[str, str] | None]:
    """Merge the files of one series that have one kind of time, and name two that contradict each other, if any."""
    if len(readings) == 1:
        return readings[0].time, readings[0].value, None
    time, value, clash = merge_files([part.time for part in readings], [part.value for part in readings])
    files = (
        (readings[clash[0]].origin.file, readings[clash[1]].origin.file) if clash else _two_instruments(readings)
    )
    return time, value, files


def _two_instruments(readings: list[FileReadings]) -> tuple[str, str] | None:
    """Return two logs that must come from different instruments, or None.

    They ran at once without sharing a timestamp, and they differ in their instrument, their folder or their values.
    """
    logs = sorted((part for part in readings if part.stamped and part.time.size > 1), key=lambda part: part.time[0])
    for one, other in pairwise(logs):
        apart = one.origin.instrument != other.origin.instrument or (
            PurePosixPath(one.origin.file).parent != PurePosixPath(other.origin.file).parent
        )
        overlap = other.time[1] < one.time[-1] and (apart or other.time[-1] > one.time[1])
        interleaved = overlap and not np.isin(other.time, one.time).any()
        if interleaved and (apart or not logs_agree(one.time, one.value, other.time, other.value)):
            return one.origin.file, other.origin.file
    return None
