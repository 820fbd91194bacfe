"""Find the excursions, the rate of ageing and the steps of a chamber that is meant to hold a set point."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from relpipe.stats.estimate import Flags, Floats, Indices
from relpipe.stats.exposure.timeline import HOUR, Timeline, running_total, runs
from relpipe.stats.laws import Term, acceleration_factor

Levels = Mapping[str, float]
SetPoints = Mapping[str, Floats | float]

ROUNDING = 1e-6
"""The allowance that keeps a value on the edge of its band inside it after a conversion from °F."""
_GLITCH_FACTOR = 10.0


@dataclass(frozen=True, slots=True)
class ExcursionSlices:
    """The stays outside tolerance: each one's slices, the quantity that was out, and its furthest value."""

    starts: Indices
    stops: Indices
    quantities: Sequence[str]
    extremes: Floats


def tolerance_band(quantity: str, level: float, tolerance: float) -> tuple[float, float]:
    """Return the lowest and highest value in tolerance.

    No humidity over 100% is in tolerance, because it means condensation or a wet sensor.
    """
    return level - tolerance, min(level + tolerance, 100.0) if quantity == "humidity" else level + tolerance


def out_of_tolerance(timeline: Timeline, set_points: SetPoints, tolerances: Levels) -> dict[str, Flags]:
    """Flag, for each logged quantity, the slices in which it is known to be out of tolerance."""
    flags = {}
    for quantity, value in timeline.values.items():
        out = np.abs(value - set_points[quantity]) > tolerances[quantity] + ROUNDING
        flags[quantity] = (out | (value > 100) if quantity == "humidity" else out) & timeline.live
    return flags


def any_of(flags: Mapping[str, Flags]) -> Flags:
    """Flag the slices that are flagged for any quantity."""
    return np.logical_or.reduce(list(flags.values()))


def find_excursions(timeline: Timeline, set_points: SetPoints, out: Mapping[str, Flags]) -> ExcursionSlices:
    """Group the slices in which any quantity is `out` of tolerance into excursions.

    Each is put down to the first quantity that was out for at least half of its slices, since humidity follows
    temperature.
    """
    off = any_of(out)
    starts, stops = runs(off)
    if not starts.size:
        return ExcursionSlices(starts, stops, (), np.empty(0))
    heads = np.r_[0, np.cumsum(stops - starts)[:-1]]
    shares, extremes = [], []
    for quantity, flags in out.items():
        value = timeline.values[quantity][off]
        level = np.broadcast_to(set_points[quantity], off.shape)[starts]
        low, high = np.minimum.reduceat(value, heads), np.maximum.reduceat(value, heads)
        extremes.append(np.where(high - level > level - low, high, low))
        shares.append(np.add.reduceat(flags[off].astype(int), heads) / (stops - starts))
    chosen, names = np.argmax(np.minimum(shares, 0.5), axis=0), list(out)
    return ExcursionSlices(starts, stops, [names[index] for index in chosen], np.choose(chosen, extremes))


def equivalent_rate(timeline: Timeline, set_points: SetPoints, terms: Sequence[Term]) -> Floats:
    """Return each slice's acceleration factor relative to the set point, or zero where paused or unlogged.

    A lone sample that would earn over ten times what its neighbours and the set point do is taken for a glitch, and
    earns as the faster neighbour does.
    """
    live = timeline.live
    planned = {name: level[live] if isinstance(level, np.ndarray) else level for name, level in set_points.items()}
    measured = {quantity: value[live] for quantity, value in timeline.values.items()}
    if "humidity" in measured:
        measured["humidity"] = np.clip(measured["humidity"], 0.1, 100)
    with np.errstate(over="ignore", under="ignore", divide="ignore"):
        factor = np.broadcast_to(acceleration_factor(terms, planned | measured, planned), int(live.sum()))
    padded = np.pad(factor, 1)
    neighbours = np.maximum(padded[:-2], padded[2:])
    rate = np.zeros(live.size)
    rate[live] = np.where(factor > _GLITCH_FACTOR * np.maximum(neighbours, 1), neighbours, factor)
    return rate


def step_changes(
    timeline: Timeline, levels: Sequence[Levels], durations: Sequence[float | None], tolerances: Levels
) -> dict[int, int]:
    """Return the slice at which each step that was run began, by the step's index.

    A step begins when the chamber arrives in its band and stays. One that leaves the chamber's set points as they
    were begins once the step before it has had its duration, in seconds within tolerance.
    """
    widths = timeline.widths
    inside = [timeline.live & ~any_of(out_of_tolerance(timeline, level, tolerances)) for level in levels]
    settle = min([HOUR, *(duration / 4 for duration in durations if duration)])
    began, step = {0: 0}, 0
    while step + 1 < len(levels):
        first = began[step]
        if all(levels[step][quantity] == levels[step + 1][quantity] for quantity in timeline.values):
            served = np.cumsum((widths * inside[step])[first:])
            arrivals = {step + 1: first + 1 + int(np.searchsorted(served, durations[step] or 0.0))}
        else:
            later = range(step + 1, len(levels))
            arrivals = {one: _arrival(timeline, inside[one], inside[step], first, settle) for one in later}
        step = min(arrivals, key=arrivals.__getitem__)
        if arrivals[step] >= widths.size:
            break
        began[step] = arrivals[step]
    return began


def _arrival(timeline: Timeline, new: Flags, old: Flags, first: int, settle: float) -> int:
    """Return the first slice, from `first` on, at which the chamber settles in the `new` band and out of the `old`.

    It must stay there for three quarters of the next `settle` seconds. If it never does, the result is the number
    of slices.
    """
    only = new & ~old
    entries = first + runs(only[first:])[0]
    held = running_total(timeline.widths * only)
    settles = np.interp(timeline.edges[entries] + settle, timeline.edges, held) - held[entries] >= 0.75 * settle
    return int(entries[settles][0]) if settles.any() else only.size
