"""Join the exports of one log, and reduce the scans that share an age without losing one that is past a limit."""

import math

import numpy as np

from relpipe.stats.degradation.criteria import OVERLOAD, FailureRule, judge_readings, past_limits
from relpipe.stats.estimate import Flags, Floats, Indices

SAME_READING = 1e-3
"""Two exports of one reading may differ by this share, as when a spreadsheet rounded one of them."""


def merge_exports(
    time: Floats, value: Floats, source: Indices, rule: FailureRule
) -> tuple[Indices, tuple[int, int] | None]:
    """Return the rows to keep in order of time, taking each time from the first source with a reading at it.

    The second result holds the first two sources that disagree at some time, or is None. A reading past a limit
    disagrees with one within it, however close they are.
    """
    order = np.lexsort((source, np.isnan(value), time))
    time, value, source = time[order], value[order], source[order]
    starts = np.flatnonzero(np.r_[True, np.diff(time) != 0])
    sizes = np.diff(np.r_[starts, time.size])
    first = np.repeat(starts, sizes)
    kept = source == source[first]
    if kept.all():
        return order, None
    known = np.where(kept, value, np.nan)
    nearest = np.clip(value, *(np.repeat(extreme.reduceat(known, starts), sizes) for extreme in (np.fmin, np.fmax)))
    differs = ~kept & ~np.isnan(value) & (value != nearest)
    if differs.any():
        seen = judge_readings(time[kept], value[kept], np.zeros(int(kept.sum()), bool), rule)
        straddles = past_limits(value, seen.lower, seen.upper) != past_limits(nearest, seen.lower, seen.upper)
        differs &= straddles | ~np.isclose(value, nearest, rtol=SAME_READING, atol=0)
    clashes = ((int(source[first[index]]), int(source[index])) for index in np.flatnonzero(differs))
    return order[kept], next(clashes, None)


def logs_agree(time: Floats, value: Floats, later_time: Floats, later_value: Floats) -> bool:
    """Tell whether over 90% of a later log's readings lie on the line through an earlier log's, while both ran."""
    between = np.interp(later_time[later_time < time[-1]], time, value)
    return bool(np.isclose(between, later_value[: between.size], rtol=SAME_READING, atol=0).mean() > 0.9)


def median_per_age(age: Floats, value: Floats, in_excursion: Flags) -> tuple[Floats, Floats, Flags]:
    """Return the distinct ages in order, the median reading at each, and whether it was taken in an excursion.

    A reading in an excursion, and after it a missing one, counts only where there is no other. One with no age
    (NaN) is dropped.
    """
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
    # If just half of the readings are overloads, the median is still a number.
    low, high = np.where(np.isinf(low), high, low), np.where(np.isinf(high) & np.isfinite(low), low, high)
    return age[starts], (low + high) / 2, in_excursion[starts]


def reduce_scans(
    time: Floats, age: Floats, value: Floats, in_excursion: Flags, rule: FailureRule
) -> tuple[Indices, Floats, Floats, Flags]:
    """Reduce a log's scans that share an age to their median, unless that could hide one that is past a limit.

    Such scans are all kept. If they share their `time` too, the clock is coarse, and they are spread in their order
    over the half step before it, or after it at the first age. If not, they were taken at a readout off stress, and
    still share their age. Scans from before the stress always give their median. The results are each reading's
    row, age, value and excursion flag.
    """
    ages, medians, flagged = median_per_age(age, value, in_excursion)
    rows = np.flatnonzero(np.isfinite(age))
    rows = rows[np.argsort(age[rows], kind="stable")]
    if len(ages) == len(rows):
        return rows, ages, medians, flagged
    starts = np.searchsorted(age[rows], ages)
    sizes = np.diff(np.r_[starts, len(rows)])
    seen = judge_readings(ages, medians, flagged, rule)
    past, overload = past_limits(value, seen.lower, seen.upper), np.abs(value) >= OVERLOAD
    one_time = np.minimum.reduceat(time[rows], starts) == np.maximum.reduceat(time[rows], starts)
    crossed = np.logical_or.reduceat((past & ~overload & ~in_excursion)[rows], starts)
    crossed[-1] |= overload[rows[-1]] & ~in_excursion[rows[-1]]
    crossed &= (sizes > 1) & (one_time | (ages > 0)) & (ages < (seen.failed_by or math.inf))
    if not crossed.any():
        return rows[starts], ages, medians, flagged
    group = np.repeat(np.arange(len(ages)), sizes)
    place = np.arange(len(rows)) - starts[group]
    steps = np.diff(ages) if len(ages) > 1 else np.zeros(1)
    width = np.r_[steps[0], steps][: len(ages)] / 2 * one_time
    spread = ages[group] + (width / sizes)[group] * np.where(group == 0, place, place + 1 - sizes[group])
    whole = crossed[group]
    keep = whole | (place == 0)
    own = (np.where(whole, spread, ages[group]), np.where(whole, value[rows], medians[group]))
    return rows[keep], own[0][keep], own[1][keep], np.where(whole, in_excursion[rows], flagged[group])[keep]
