"""Cut a leg's time into slices within which nothing changes, and add up the age earned along them.

Each sample of a log holds until the next, except across a gap. A new slice begins at every sample, and at the start
and end of every pause.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from relpipe.stats.estimate import Flags, Floats, Indices

HOUR = 3600.0
DAY = 24 * HOUR
GAP_INTERVALS = 10
"""A step longer than this many of a log's usual intervals is a gap."""
_NEIGHBOURS = 9


def runs(flags: Flags) -> tuple[Indices, Indices]:
    """Return the index at which each run of True starts, and the index one past its end."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return edges[::2], edges[1::2]


def flags_from_runs(size: int, starts: Indices, stops: Indices) -> Flags:
    """Return `size` flags that are True from each start up to its stop. This is the inverse of `runs`."""
    return np.cumsum(np.bincount(starts, minlength=size + 1) - np.bincount(stops, minlength=size + 1))[:-1] > 0


def running_total(amounts: Floats | Flags) -> Floats:
    """Return the sum before each item, followed by the whole sum."""
    total = np.zeros(amounts.size + 1)
    np.cumsum(amounts, out=total[1:])
    return total


def typical_step(times: Floats) -> float:
    """Return the median step between times, weighted by length so that bursts of rows do not sway it."""
    steps = np.sort(np.diff(times))
    total = np.cumsum(steps)
    return float(steps[np.searchsorted(total, total[-1] / 2)])


@dataclass(frozen=True)
class Samples:
    """One quantity of a log: finite values at strictly increasing times. Each holds until the next."""

    time: Floats
    value: Floats

    @cached_property
    def interval(self) -> float:
        """The median step between samples, in seconds; zero for a single sample."""
        return float(np.median(np.diff(self.time))) if self.time.size > 1 else 0.0

    @cached_property
    def gaps(self) -> Flags:
        """For each step, whether it is a gap. A logger that was slowed, to an hour at most, leaves none."""
        steps = np.diff(self.time)
        gap = steps > GAP_INTERVALS * self.interval
        long = np.flatnonzero(gap)
        if long.size:
            reach, padded = np.arange(1, _NEIGHBOURS + 1), np.pad(steps, _NEIGHBOURS)
            sides = [np.median(padded[long[:, None] + _NEIGHBOURS + way * reach], axis=1) for way in (-1, 1)]
            local = np.maximum(*sides)
            gap[long] = (steps[long] > GAP_INTERVALS * local) | (local > 1.01 * HOUR)
        return gap

    def at(self, times: Floats) -> Floats:
        """Return the value that held from each of the increasing `times` on.

        It is NaN before the first sample, in a gap, and from the last sample on.
        """
        held = np.r_[np.nan, np.where(self.gaps, np.nan, self.value[:-1]), np.nan]
        first = int(np.searchsorted(self.time, times[0], side="right"))
        if np.array_equal(times[1:], self.time[first : first + times.size - 1]):
            return held[first : first + times.size]
        return held[np.searchsorted(self.time, times, side="right")]

    def extended_to(self, starts: Floats, ends: Floats) -> "Samples":
        """Extend the log to each start or end that it misses by one interval at most.

        A logger's samples do not fall exactly on a leg's start, end or pauses, and would otherwise leave a small
        gap beside each.
        """
        interval, time = self.interval, np.r_[-np.inf, self.time, np.inf]
        boundaries, forward = np.r_[starts, ends], np.arange(starts.size + ends.size) < starts.size
        after = time.searchsorted(np.asarray(boundaries, dtype=float))
        nearest = np.where(forward, after, after - 1)
        added = (np.abs(time[nearest] - boundaries) <= interval) & (time[after] != boundaries)
        added &= time[after] - time[after - 1] > GAP_INTERVALS * interval
        if not added.any():
            return self
        boundaries, first = np.unique(boundaries[added], return_index=True)
        places, values = after[added][first] - 1, self.value[nearest[added][first] - 1]
        return Samples(np.insert(self.time, places, boundaries), np.insert(self.value, places, values))


@dataclass(frozen=True, slots=True)
class Timeline:
    """A leg's time in slices, with the logged value of each quantity in each.

    Slice i runs from `edges[i]` to `edges[i + 1]`. There is always at least one, though it may have no length.
    """

    edges: Floats
    values: Mapping[str, Floats]
    paused: Flags
    unlogged: Flags
    """The slices outside pauses in which some quantity has no value."""

    @property
    def widths(self) -> Floats:
        """The length of each slice, in seconds."""
        return np.diff(self.edges)

    @property
    def live(self) -> Flags:
        """The slices that are neither paused nor unlogged."""
        return ~(self.paused | self.unlogged)

    def slice_at(self, times: Floats) -> Indices:
        """Return the index of the slice that holds each time, or of the nearest slice for a time outside."""
        return np.clip(np.searchsorted(self.edges, times, side="right") - 1, 0, self.paused.size - 1)


def build_timeline(
    start: float, end: float, pauses: Iterable[tuple[float, float]], logs: Mapping[str, Samples]
) -> Timeline:
    """Cut the time from `start` to `end` at every sample of the logs and at both ends of every pause."""
    breaks = np.array(list(pauses), dtype=float).reshape(-1, 2)
    boundaries = np.r_[start, breaks[:, 1]], np.r_[end, breaks[:, 0]]
    logs = {quantity: samples.extended_to(*boundaries) for quantity, samples in logs.items()}
    cuts = np.sort(np.concatenate([*(samples.time for samples in logs.values()), breaks.ravel()]), kind="stable")
    cuts = cuts[(cuts > start) & (cuts < end) & (np.diff(cuts, prepend=-np.inf) > 0)]
    edges = np.r_[start, cuts, end]
    starts, stops = np.searchsorted(edges[:-1], breaks.T)
    paused = flags_from_runs(edges.size - 1, starts, stops)
    values = {quantity: samples.at(edges[:-1]) for quantity, samples in logs.items()}
    unlogged = np.zeros_like(paused)
    for value in values.values():
        unlogged |= np.isnan(value)
    return Timeline(edges, values, paused, unlogged & ~paused)


@dataclass(frozen=True, slots=True)
class AgeCurve:
    """Age against time, straight between its points and level beyond them."""

    time: Floats
    age: Floats
    whole: bool = False
    """Whether only whole units count, as cycles do."""

    @property
    def total(self) -> float:
        """The age at the last point."""
        return float(self.at(self.time[-1:])[0])

    def at(self, times: Floats) -> Floats:
        """Return the age at each time."""
        age = np.interp(times, self.time, self.age)
        return np.floor(age + 1e-9) if self.whole else age


def accumulate_age(timeline: Timeline, rate: Floats | Flags, unit: float, *, whole: bool = False) -> AgeCurve:
    """Integrate each slice's `rate` over time, giving age in units of `unit` seconds."""
    turns = np.r_[0, np.flatnonzero(np.diff(rate)) + 1, rate.size]
    time = timeline.edges[turns]
    return AgeCurve(time, running_total(np.diff(time) * rate[turns[:-1]]) / unit, whole)
