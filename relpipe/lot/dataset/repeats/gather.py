"""Gather every reading of one unit's parameter, with its age and its place in the files.

The scans of a log are different instants, and are reduced here. Any other readings that share an age are all kept.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import PurePosixPath
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relpipe.lot.dataset.file_readings import FileReadings
from relpipe.lot.exposure.clock import LegClock
from relpipe.lot.types.failure_rule import failure_rule
from relpipe.lot.types.inputs import Series
from relpipe.plan.plan import Plan
from relpipe.stats.degradation.criteria import FailureRule
from relpipe.stats.degradation.repeated_readings.logs import logs_agree, merge_exports, reduce_scans
from relpipe.stats.degradation.repeated_readings.retests import age_starts, originals, readout_ages
from relpipe.stats.degradation.suspect_readings import MOST_READOUTS
from relpipe.stats.estimate import Flags, Floats, Indices

_MOST_TYPED = 500
"""A file with more elapsed times for a unit than this is taken for a log, even if they are not in seconds."""

SeriesKey = tuple[str, str, str]
"""A series' leg, unit and parameter."""
_Aged = tuple[Indices, Floats, Floats, Flags]
"""Readings by their places in a series' parts, end to end, with their ages, values and excursion flags."""


@dataclass(frozen=True, slots=True)
class Repeats:
    """The readings of a series that has several at some age, by age and then in the order they were taken."""

    parts: Sequence[FileReadings]
    rule: FailureRule
    part: Indices
    """Which of `parts` each reading is in."""
    row: Indices
    """Its row in that part's table."""
    age: Floats
    value: Floats
    in_excursion: Flags
    marked: Flags
    """Whether its cell or its row says that the unit had failed."""

    @property
    def key(self) -> SeriesKey:
        """The series' leg, unit and parameter."""
        return self.parts[0].leg, self.parts[0].unit, self.parts[0].parameter

    def columns(self) -> list[int]:
        """Return, for each part, how many earlier parts are other columns of its table."""
        tables = [id(part.origin) for part in self.parts]
        return [tables[:at].count(table) for at, table in enumerate(tables)]

    def take(self, rows: Indices | Flags) -> "Repeats":
        """Return only these readings."""
        readings = (self.age[rows], self.value[rows], self.in_excursion[rows], self.marked[rows])
        return Repeats(self.parts, self.rule, self.part[rows], self.row[rows], *readings)

    def originals(self) -> Indices:
        """Return the reading of another table that each one copies, or else the reading itself."""
        tables = [id(part.origin) for part in self.parts]
        source = np.array([tables.index(table) for table in tables])[self.part]
        return originals(self.age, np.where(self.marked, np.inf, self.value), source, self.rule)

    def distinct(self) -> Floats:
        """Return values that are equal where two readings are the same. A typed failure is like an overload."""
        return np.where(self.marked, np.inf, self.value)[self.originals()]

    def uncopied(self) -> Indices:
        """Return the readings that are no copies."""
        return np.flatnonzero(self.originals() == np.arange(len(self.age)))

    def differing_ages(self) -> Floats:
        """Return the ages at which the readings differ."""
        distinct = self.distinct()
        return np.unique(self.age[1:][(np.diff(self.age) == 0) & (distinct[1:] != distinct[:-1])])

    def place(self, index: int) -> tuple[str, int]:
        """Return the file, with any sheet, and the line of one reading."""
        origin = self.parts[self.part[index]].origin
        return origin.place, origin.table.data["line"][int(self.row[index])].as_py()

    def series(self, age: Floats, value: Floats, in_excursion: Flags) -> Series:
        """Return the unit's series, with these readings in place of all."""
        return _series(self.parts, age, value, in_excursion)


@dataclass(slots=True)
class Gatherer:
    """Gathers series one by one, and keeps what it learns of their files on the way."""

    plan: Plan
    clocks: Mapping[str, LegClock]
    conflicts: dict[tuple[str, str], list[str]] = field(default_factory=dict)
    """The units on which two logs contradict each other."""
    dated: dict[SeriesKey, tuple[Floats, Floats]] = field(default_factory=dict)
    """The instants and ages of the dated rows of each series that has notes."""
    tied: list[Repeats] = field(default_factory=list)
    """All the readings of each series that has several at some age, equal or not, as of the last `gather`."""
    _aged: dict[str, tuple[Floats, Floats, Flags]] = field(default_factory=dict)
    _clock_times: dict[int, bool] = field(default_factory=dict)

    def gather(self, readings: Sequence[FileReadings]) -> list[Series | Repeats]:
        """Return each series in the readings, or its `Repeats` if it has different readings at some age."""
        self.tied = []
        groups: dict[SeriesKey, list[FileReadings]] = {}
        for part in readings:
            groups.setdefault((part.leg, part.unit, part.parameter), []).append(part)
        return [self._gather_series(parts) for parts in groups.values()]

    def _gather_series(self, parts: Sequence[FileReadings]) -> Series | Repeats:
        time = parts[0].time
        if len(parts) == 1 and not parts[0].stamped and np.isfinite(time).all() and (time[1:] > time[:-1]).all():
            return _series(parts, time, parts[0].value, np.zeros(time.size, bool))
        criterion = self.plan.parameters[parts[0].parameter].fails
        rule = failure_rule(criterion) if criterion else FailureRule(())
        parts = sorted(parts, key=lambda part: part.stamped)
        kinds = [own for stamped in (False, True) if (own := [part for part in parts if part.stamped == stamped])]
        aged = [self._aged_readings(own, rule) for own in kinds]
        if len(aged) > 1:
            aged[1] = (aged[1][0] + sum(part.time.size for part in kinds[0]), *aged[1][1:])
        index, age, value, in_excursion = (_joined(arrays) for arrays in zip(*aged, strict=True))
        if np.isfinite(age).all() and (np.diff(age) > 0).all():
            return _series(parts, age, value, in_excursion)
        order = np.argsort(age, kind="stable")[: np.count_nonzero(np.isfinite(age))]
        index, age, value, in_excursion = index[order], age[order], value[order], in_excursion[order]
        if np.diff(age).all():
            return _series(parts, age, value, in_excursion)
        part, row, marked = _places(parts, index)
        self.tied.append(Repeats(parts, rule, part, row, age, value, in_excursion, marked))
        found = _telling(self.tied[-1])
        destructive = self.plan.degradation_of(parts[0].parameter).definition.destructive
        if found.differing_ages().size or (destructive and not np.diff(found.age[found.uncopied()]).all()):
            return _in_order_taken(found)
        found = found.take(age_starts(found.age))
        return found.series(found.age, found.value, found.in_excursion)

    def _aged_readings(self, parts: Sequence[FileReadings], rule: FailureRule) -> _Aged:
        """Give ages to parts that have one kind of time, and reduce their scans if they are logs."""
        time, value = _joined([part.time for part in parts]), _joined([part.value for part in parts])
        index, unit = np.arange(time.size), parts[0].unit
        if not parts[0].stamped and (np.diff(time) > 0).all():
            return index, time, value, np.zeros(time.size, bool)
        logged = any(map(self._is_log, parts))
        clash = _two_instruments(parts) if len(parts) > 1 else None
        if logged and len(parts) > 1:
            source = np.repeat(np.arange(len(parts)), [part.time.size for part in parts])
            index, pair = merge_exports(time, value, source, rule)
            time, value = time[index], value[index]
            clash = (parts[pair[0]].origin.place, parts[pair[1]].origin.place) if pair else clash
        if clash:
            self.conflicts.setdefault(clash, []).append(unit)
        age, in_excursion = self._ages(parts, time, logged)
        if not logged or (np.isfinite(age).all() and (np.diff(age) > 0).all()):
            return index, age, value, in_excursion
        rows, age, value, in_excursion = reduce_scans(time, age, value, in_excursion, rule)
        return index[rows], age, value, in_excursion

    def _ages(self, parts: Sequence[FileReadings], time: Floats, logged: bool) -> tuple[Floats, Flags]:
        first = parts[0]
        if not first.stamped:
            return time, np.zeros(time.size, bool)
        instants, rows = (time, slice(None)) if logged else np.unique(time, return_inverse=True)
        # The channels of a scanner share their times, which need turning into ages only once.
        if not (first.leg in self._aged and np.array_equal(self._aged[first.leg][0], instants)):
            self._aged[first.leg] = (instants, *self.clocks[first.leg].ages(instants))
        _, age, in_excursion = self._aged[first.leg]
        age = age if logged else readout_ages(instants, age)
        if any(part.notes for part in parts):
            self.dated[first.leg, first.unit, first.parameter] = instants, age
        return age[rows], in_excursion[rows]

    def _is_log(self, part: FileReadings) -> bool:
        """Tell whether a part holds an instrument's scans, and no readouts that may have been repeated.

        Dates with no time of day are readouts. A short table is a log only if each row reads every unit, at an
        instant of its own.
        """
        if not part.stamped:
            most = MOST_READOUTS if part.origin.table.elapsed_unit == "s" else _MOST_TYPED
            return part.time.size > most and _count_times(part.time) > most
        if id(part.origin) not in self._clock_times:
            stamps = part.origin.table.data["timestamp"].to_numpy()
            self._clock_times[id(part.origin)] = bool((stamps != stamps.astype("datetime64[D]")).any())
        if not self._clock_times[id(part.origin)]:
            return False
        if isinstance(part.rows, slice) or (part.origin.table.kind == "log" and "unit" not in self.plan.columns):
            return part.time.size > MOST_READOUTS or _count_times(part.time) == part.time.size
        return _count_times(part.time) > MOST_READOUTS


def _count_times(time: Floats) -> int:
    steps = np.diff(time)
    return int(np.count_nonzero(steps)) + 1 if (steps >= 0).all() else np.unique(time).size


def _joined(arrays: Sequence[NDArray[Any]]) -> NDArray[Any]:
    return arrays[0] if len(arrays) == 1 else np.concatenate(arrays)


def _series(parts: Sequence[FileReadings], age: Floats, value: Floats, in_excursion: Flags) -> Series:
    first, files = parts[0], tuple(dict.fromkeys(part.origin.file for part in parts))
    return Series(first.leg, first.unit, first.parameter, age, value, in_excursion, files)


def table_rows(part: FileReadings) -> Indices:
    """Return the row of its table that each of a part's readings stands in."""
    return np.arange(len(part.origin.table.data))[part.rows] if isinstance(part.rows, slice) else part.rows


def _places(parts: Sequence[FileReadings], index: Indices) -> tuple[Indices, Indices, Flags]:
    """Return each reading's part and row, and whether it is marked as a failure."""
    rows, marked = [table_rows(part) for part in parts], []
    for part, own in zip(parts, rows, strict=True):
        lines = [note.line for note in part.notes if note.kind in ("failed", "result")]
        marked.append(
            np.isin(part.origin.table.data["line"].to_numpy()[own], lines) if lines else np.zeros(len(own), bool)
        )
    source = np.repeat(np.arange(len(parts)), [len(own) for own in rows])
    return source[index], np.concatenate(rows)[index], np.concatenate(marked)[index]


def _telling(found: Repeats) -> Repeats:
    """Keep a reading in an excursion, and after it a missing one, only where its age has no other."""
    rank = np.where(found.marked, 0, np.where(np.isnan(found.value), 2, found.in_excursion))
    starts = age_starts(found.age)
    keep = rank == np.repeat(np.minimum.reduceat(rank, starts), np.diff(np.r_[starts, len(rank)]))
    return found.take(keep & ((rank < 2) | np.isin(np.arange(len(rank)), starts)))


def _in_order_taken(found: Repeats) -> Repeats:
    """Order the readings of each age by timestamp if all have one, then by file name, sheet, line and column."""
    names = [_name_order(part.origin.file) for part in found.parts]
    tables = [id(part.origin) for part in found.parts]
    ranks = sorted(set(keys := list(zip(names, map(tables.index, tables), strict=True))))
    stamp = np.full(len(found.age), np.nan)
    for number, part in enumerate(found.parts):
        stamps, own = part.origin.table.data["timestamp"], found.part == number
        if not stamps.null_count:
            stamp[own] = stamps.to_numpy()[found.row[own]].astype(np.int64)
    stamp[np.isin(found.age, found.age[np.isnan(stamp)])] = 0
    table = np.array([ranks.index(key) for key in keys])[found.part]
    return found.take(np.lexsort((found.part, found.row, table, stamp, found.age)))


def _name_order(file: str) -> tuple[str, ...]:
    """Return a key that sorts `168h` before `168h retest`, and `run2` before `run10`."""
    padded = re.sub(r"\d+", lambda number: number[0].zfill(20), file.casefold())
    return PurePosixPath(padded).with_suffix("").parts


def _two_instruments(parts: Sequence[FileReadings]) -> tuple[str, str] | None:
    """Return two logs that must come from different instruments, or None.

    They ran at once without sharing a timestamp, and they differ in their instrument, their folder or their values.
    """
    logs = sorted((part for part in parts if part.stamped and part.time.size > 1), key=lambda part: part.time[0])
    for one, other in pairwise(logs):
        apart = one.origin.instrument != other.origin.instrument or (
            PurePosixPath(one.origin.file).parent != PurePosixPath(other.origin.file).parent
        )
        overlap = other.time[1] < one.time[-1] and (apart or other.time[-1] > one.time[1])
        interleaved = overlap and not np.isin(other.time, one.time).any()
        if interleaved and (apart or not logs_agree(one.time, one.value, other.time, other.value)):
            return one.origin.file, other.origin.file
    return None
