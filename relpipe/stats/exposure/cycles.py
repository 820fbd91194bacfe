"""Count and measure the thermal cycles in a temperature trace.

The trace is split into *visits* to the cold and hot halves of the swing. Within a visit, a *hold* is a stay at the
extreme, within tolerance or beyond it. A cycle is two visits in a row, and counts when each holds for the dwell.
"""

from dataclasses import dataclass

import numpy as np

from relpipe.stats.estimate import Flags, Floats, Indices
from relpipe.stats.exposure.steady import ROUNDING, ExcursionSlices
from relpipe.stats.exposure.timeline import Timeline, flags_from_runs, running_total, runs

_HYSTERESIS = 0.1
"""The share of the swing by which the trace must pass its middle to begin a visit."""
_SHORTEST_STALL = 600.0


@dataclass(frozen=True, slots=True)
class Cycles:
    """The cycles found in a trace.

    Times are in seconds. The measured levels, dwells, transfer and period are medians, and None where the trace
    shows none.
    """

    completed: Floats
    """The instant at which each counted cycle had met its second dwell."""
    short: Floats
    """The instant at which each short cycle began."""
    cycling: Flags
    """The slices that belong to counted cycles."""
    stalls: ExcursionSlices
    """Where the chamber lingered, at an extreme or between the two. The temperature is the one that it sat at."""
    low: float | None
    high: float | None
    dwell_low: float | None
    dwell_high: float | None
    transfer: float | None
    period: float | None


@dataclass(frozen=True, slots=True)
class _Visits:
    """The visits in order: each one's first slice, whether it is hot, and whether it follows a gap."""

    starts: Indices
    hot: Flags
    after_gap: Flags
    of_slice: Indices
    """The visit that each slice belongs to."""


@dataclass(frozen=True, slots=True)
class _Holds:
    """The holds in order: each one's slices, its visit, its seconds in the band and its mean temperature."""

    starts: Indices
    stops: Indices
    visit: Indices
    seconds: Floats
    level: Floats


def count_cycles(timeline: Timeline, *, low: float, high: float, dwell: float, tolerance: float) -> Cycles:
    """Count the cycles in `timeline.values["temperature"]`. `dwell` is in seconds.

    A hold is known only to within a sample, so it is short only when it lacks about a whole one.
    """
    raw = np.where(timeline.live, timeline.values["temperature"], np.nan)
    trace = _without_spikes(raw, timeline.widths <= dwell / 10)
    visits = _find_visits(timeline, trace, low, high, dwell)
    hot = visits.hot[visits.of_slice]
    depth = np.where(hot, trace - high, low - trace) + tolerance + ROUNDING
    holds = _find_holds(timeline, trace, depth, visits, tolerance, _noise(raw, depth > -tolerance, tolerance))
    best = _longest_holds(holds, visits.starts.size)
    sample = (timeline.edges[holds.stops] - timeline.edges[holds.starts]) / (holds.stops - holds.starts)
    held = np.r_[holds.seconds + 0.9 * sample >= dwell, False][best]

    first = _first_visits(timeline, visits, held)
    counted = first[held[first] & held[first + 1]]
    short = first[~(held[first] & held[first + 1]) & _fully_logged(timeline, visits, holds, best, first)]
    begun, second = holds.starts[best[counted]], best[counted + 1]
    following = np.r_[holds.starts, trace.size][second + 1]
    completed = np.minimum(timeline.edges[holds.starts[second]] + dwell, timeline.edges[holds.stops[second]])

    reached, hot_holds = best[best >= 0], visits.hot[holds.visit]
    cold, warm = reached[~hot_holds[reached]], reached[hot_holds[reached]]
    moves = np.flatnonzero(np.diff(hot_holds))
    transfer = _median(timeline.edges[holds.starts[moves + 1]] - timeline.edges[holds.stops[moves]])
    dwell_low, dwell_high = _median(holds.seconds[cold]), _median(holds.seconds[warm])
    usual_dwells = np.where(hot_holds, dwell_high or dwell, dwell_low or dwell)
    return Cycles(
        completed=completed,
        short=timeline.edges[visits.starts[short]],
        cycling=flags_from_runs(trace.size, begun, following),
        stalls=_find_stalls(timeline, trace, holds, dwell, usual_dwells, transfer),
        low=_median(holds.level[cold]),
        high=_median(holds.level[warm]),
        dwell_low=dwell_low,
        dwell_high=dwell_high,
        transfer=transfer,
        period=_median(np.diff(completed)),
    )


def _median(values: Floats) -> float | None:
    return float(np.median(values)) if values.size else None


def _without_spikes(trace: Floats, brief: Flags) -> Floats:
    """Replace each brief sample by the median of it and its two neighbours, which leaves ramps and steps alone."""
    padded = np.pad(trace, 1, constant_values=np.nan)
    median = np.clip(trace, np.minimum(padded[:-2], padded[2:]), np.maximum(padded[:-2], padded[2:]))
    return np.where(brief & ~np.isnan(median), median, trace)


def _noise(trace: Floats, settled: Flags, tolerance: float) -> float:
    """Estimate the sensor's standard deviation at the extremes, up to `tolerance`.

    It is taken from second differences, which a ramp does not affect.
    """
    bends = np.abs(np.diff(trace, 2))[settled[:-2] & settled[1:-1] & settled[2:]]
    return min(float(np.quantile(bends, 0.683) / np.sqrt(6)), tolerance) if bends.size else 0.0


def _find_visits(timeline: Timeline, trace: Floats, low: float, high: float, dwell: float) -> _Visits:
    """Split the trace into visits to its cold and hot halves. A gap that could hide a whole dwell ends a visit."""
    from_middle = trace - (low + high) / 2
    sure = np.flatnonzero(np.abs(from_middle) > _HYSTERESIS * (high - low))
    if not sure.size:
        sure = np.zeros(1, dtype=np.intp)
    hot = from_middle[sure] > 0
    after_gap = np.r_[False, np.diff(running_total(timeline.widths * timeline.unlogged)[sure]) > dwell]
    new = np.r_[True, np.diff(hot)] | after_gap
    lengths = np.diff(np.r_[0, sure[new][1:], trace.size])
    return _Visits(sure[new], hot[new], after_gap[new], np.repeat(np.arange(lengths.size), lengths))


def _find_holds(
    timeline: Timeline, trace: Floats, depth: Floats, visits: _Visits, tolerance: float, noise: float
) -> _Holds:
    """Find the holds within the visits. `depth` is how far each slice is past the inner edge of its band, in °C.

    Where the level of a visit is in the band, noise about that level is in the band too. A shallow dip out of the
    band is not counted but leaves the hold unbroken; a deep one, a pause or a gap breaks it.
    """
    visit, widths = visits.of_slice, timeline.widths
    near = depth > -max(tolerance, 3 * noise)
    counts = np.bincount(visit[near], minlength=visits.starts.size)
    level = np.bincount(visit[near], depth[near], minlength=counts.size) / np.maximum(counts, 1)
    floor = np.where(level >= 0, np.minimum(level - 3 * noise, 0), 0)[visit]
    within, deep = depth >= floor, ~(depth >= floor - tolerance)
    # After a fast transfer, the first or last sample of a hold has no neighbour to vouch for it against noise.
    turns = np.diff(visit) > 0
    at_edge = (within[:-2] & (deep[2:] | turns[1:])) | ((deep[:-2] | turns[:-1]) & within[2:])
    within[1:-1] |= at_edge & (depth >= floor - 2 * noise)[1:-1]
    inside = np.flatnonzero(within)
    if not inside.size:
        return _Holds(inside, inside, inside, np.empty(0), np.empty(0))
    breaks = np.cumsum(deep & ~within) + visit
    heads = np.flatnonzero(np.diff(breaks[inside], prepend=-1))
    starts, stops = inside[heads], inside[np.r_[heads[1:], inside.size] - 1] + 1
    seconds = np.add.reduceat(widths[inside], heads)
    levels = np.add.reduceat(trace[inside], heads) / np.diff(np.r_[heads, inside.size])
    # A level just outside the band is often inside it by noise, but for less than half of the time.
    real = seconds >= (timeline.edges[stops] - timeline.edges[starts]) / 2
    return _Holds(starts[real], stops[real], visit[starts[real]], seconds[real], levels[real])


def _longest_holds(holds: _Holds, visits: int) -> Indices:
    """Return the index of each visit's longest hold, or -1 for a visit with none."""
    order = np.lexsort((holds.seconds, holds.visit))
    last = order[np.diff(holds.visit[order], append=visits) > 0]
    best = np.full(visits, -1)
    best[holds.visit[last]] = last
    return best


def _first_visits(timeline: Timeline, visits: _Visits, held: Flags) -> Indices:
    """Return the visits that open a cycle.

    The first visit decides whether cycles open hot or cold, unless it was under way when the leg began and was not
    held for the dwell.
    """
    skip = int(not held[0] and held.size > 1 and not timeline.live[: visits.starts[0]].any())
    return np.flatnonzero((visits.hot[:-1] == visits.hot[skip]) & ~visits.after_gap[1:])


def _fully_logged(timeline: Timeline, visits: _Visits, holds: _Holds, best: Indices, first: Indices) -> Flags:
    """Flag the cycles that the log shows whole.

    One that is cut by a gap, or still under way, is not called short.
    """
    live = timeline.live
    unlogged = running_total(timeline.unlogged)[np.r_[visits.starts, live.size]]
    whole = (unlogged[first + 2] == unlogged[first]) & ~visits.after_gap[first]
    under_way = best[-1] < 0 or not live[holds.stops[best[-1]] :].any()
    return whole & ~(under_way & (first + 2 == best.size))


def _find_stalls(
    timeline: Timeline, trace: Floats, holds: _Holds, dwell: float, usual_dwells: Floats, transfer: float | None
) -> ExcursionSlices:
    """Find each transfer that took far longer than usual, and the excess of each hold that did.

    `dwell` is the planned one, and `usual_dwells` gives for each hold the usual seconds at its extreme.
    """
    live = timeline.live
    clock = running_total(timeline.widths * live)
    bounds = np.r_[0, np.column_stack([holds.starts, holds.stops]).ravel(), trace.size]
    usual = np.full(bounds.size - 1, transfer or 0.0)
    usual[1::2] = usual_dwells
    long = np.flatnonzero(np.diff(clock[bounds]) > usual + np.maximum(2 * usual, max(dwell, _SHORTEST_STALL)))
    begin = np.where(long % 2, np.searchsorted(clock, clock[bounds[long]] + usual[long]), bounds[long])
    starts, stops = runs(flags_from_runs(trace.size, begin, bounds[long + 1]) & live)
    levels = np.array([np.median(trace[start:stop]) for start, stop in zip(starts, stops, strict=True)])
    return ExcursionSlices(starts, stops, ["temperature"] * starts.size, levels)
