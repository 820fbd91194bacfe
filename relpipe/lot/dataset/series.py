"""One series for each unit and parameter, out of however many files read it."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from pathlib import PurePosixPath

import numpy as np
from numpy.typing import NDArray

from relpipe.findings import Finding
from relpipe.lot.dataset.file_readings import FileReadings
from relpipe.lot.exposure.clock import LegClock
from relpipe.lot.types.inputs import Series
from relpipe.messages import Message
from relpipe.stats.estimate import Floats

Flags = NDArray[np.bool_]

_SAME_READING = 1e-3
"""Two exports of one reading may differ by this share, as when a spreadsheet rounded one of them."""
_MOST_TYPED = 500


def merged_series(
    runs: Sequence[FileReadings], clocks: Mapping[str, LegClock], findings: list[Finding]
) -> list[Series]:
    groups: dict[tuple[str, str, str], list[FileReadings]] = {}
    for run in runs:
        groups.setdefault((run.leg, run.unit, run.parameter), []).append(run)
    conflicts: dict[tuple[str, str], list[str]] = {}
    aged: dict[str, tuple[Floats, Floats, Flags]] = {}
    series = []
    for (leg, unit, parameter), group in groups.items():
        parts = []
        for stamped in {run.stamped for run in group}:
            time, value, clash = _counted_once([run for run in group if run.stamped == stamped])
            if clash:
                conflicts.setdefault(clash, []).append(unit)
            # The channels of a scanner share their times, which need turning into ages only once.
            if stamped and not (leg in aged and np.array_equal(aged[leg][0], time)):
                aged[leg] = (time, *clocks[leg].ages(time))
            age, in_excursion = aged[leg][1:] if stamped else (time, np.zeros(time.size, bool))
            parts.append((age, value, in_excursion))
        age, value, in_excursion = parts[0] if len(parts) == 1 else map(np.concatenate, zip(*parts, strict=True))
        files = tuple(dict.fromkeys(run.origin.file for run in group))
        series.append(Series(leg, unit, parameter, *one_per_age(age, value, in_excursion), files))
    findings.extend(_conflict(files, units) for files, units in conflicts.items())
    findings.extend(_repeats(runs))
    return series


def _repeats(runs: Sequence[FileReadings]) -> Iterator[Finding]:
    """Typed ages that come twice may be two units of one name, or hours since the readout before."""
    repeated: dict[str, dict[str, None]] = {}
    for run in runs:
        if not run.stamped and run.time.size <= _MOST_TYPED:
            read = np.isfinite(run.value)
            pairs = set(zip(run.time[read].tolist(), run.value[read].tolist(), strict=True))
            if len(pairs) > len(dict(pairs)):
                repeated.setdefault(run.origin.file, {})[run.unit] = None
    for file, units in repeated.items():
        text = Message(
            "{file} has several readings of {units} at one time, and their median is used. If they are different "
            "units, give each its own name. Times count from the start of the test.",
            file=file,
            units=list(units),
        )
        yield Finding("readings-repeated", "warning", text)


def _conflict(files: tuple[str, str], units: list[str]) -> Finding:
    text = Message(
        "{first} and {second} give different readings of {units} over the same time. If they come from two "
        "instruments, give each leg its own logs pattern; if one is wrong, retract it.",
        first=files[0],
        second=files[1],
        units=list(dict.fromkeys(units)),
    )
    return Finding("readings-conflict", "blocker", text)


def _counted_once(runs: list[FileReadings]) -> tuple[Floats, Floats, tuple[str, str] | None]:
    """The runs' readings, with a time that several files hold taken from the first; and two files that clash."""
    if len(runs) == 1:
        return runs[0].time, runs[0].value, None
    time, value = np.concatenate([run.time for run in runs]), np.concatenate([run.value for run in runs])
    source = np.repeat(np.arange(len(runs)), [run.time.size for run in runs])
    order = np.lexsort((source, np.isnan(value), time))
    time, value, source = time[order], value[order], source[order]
    starts = np.flatnonzero(np.r_[True, np.diff(time) != 0])
    first = np.repeat(starts, np.diff(np.r_[starts, time.size]))
    kept = source == source[first]
    known = np.where(kept, value, np.nan)
    low, high = (extreme.reduceat(known, starts)[np.searchsorted(starts, first)] for extreme in (np.fmin, np.fmax))
    differs = ~kept & ~np.isnan(value) & ~np.isclose(value, np.clip(value, low, high), rtol=_SAME_READING, atol=0)
    for index in np.flatnonzero(differs)[:1]:
        return time[kept], value[kept], (runs[source[first[index]]].origin.file, runs[source[index]].origin.file)
    return time[kept], value[kept], _two_instruments(runs)


def _two_instruments(runs: list[FileReadings]) -> tuple[str, str] | None:
    """Two logs that ran at once without sharing a single time stamp cannot be exports of one instrument."""
    logs = sorted((run for run in runs if run.stamped and run.time.size > 1), key=lambda run: run.time[0])
    for one, other in pairwise(logs):
        apart = one.origin.instrument != other.origin.instrument or (
            PurePosixPath(one.origin.file).parent != PurePosixPath(other.origin.file).parent
        )
        overlap = other.time[1] < one.time[-1]
        if overlap and (apart or other.time[-1] > one.time[1]) and not np.isin(other.time, one.time).any():
            between = np.interp(other.time[other.time < one.time[-1]], one.time, one.value)
            alike = np.isclose(between, other.value[: between.size], rtol=_SAME_READING, atol=0).mean() > 0.9
            if apart or not alike:
                return one.origin.file, other.origin.file
    return None


def one_per_age(age: Floats, value: Floats, in_excursion: Flags) -> tuple[Floats, Floats, Flags]:
    """The median of the readings at each age. Marked and missing ones count only where there is no other."""
    if np.isfinite(age).all() and (np.diff(age) > 0).all():
        return age, value, in_excursion
    usable = np.isfinite(age)
    age, value, in_excursion = age[usable], value[usable], in_excursion[usable]
    if not age.size:
        return age, value, in_excursion
    rank = np.where(np.isnan(value), 2, in_excursion)
    order = np.lexsort((value, rank, age))
    age, value, in_excursion, rank = age[order], value[order], in_excursion[order], rank[order]
    starts = np.flatnonzero(np.r_[True, np.diff(age) != 0])
    best = rank == np.repeat(rank[starts], np.diff(np.r_[starts, age.size]))
    counts = np.add.reduceat(best.astype(int), starts)
    low, high = value[starts + (counts - 1) // 2], value[starts + counts // 2]
    # Half the readings being overload marks does not make the median one.
    low, high = np.where(np.isinf(low), high, low), np.where(np.isinf(high) & np.isfinite(low), low, high)
    return age[starts], (low + high) / 2, in_excursion[starts]
