"""Reduce the readings of one unit that share a time, within a file or between files, to one.

NaN is a missing reading and an infinity is an overload.
"""

from collections.abc import Sequence

import numpy as np

from relpipe.stats.estimate import Flags, Floats

_SAME_READING = 1e-3
"""Two exports of one reading may differ by this share, as when a spreadsheet rounded one of them."""


def merge_files(times: Sequence[Floats], values: Sequence[Floats]) -> tuple[Floats, Floats, tuple[int, int] | None]:
    """Join several files' readings in order of time, taking each time from the first file with a reading at it.

    The third result holds the indices of the first two files that disagree at some time, or is None.
    """
    time, value = np.concatenate(times), np.concatenate(values)
    source = np.repeat(np.arange(len(times)), [one.size for one in times])
    order = np.lexsort((source, np.isnan(value), time))
    time, value, source = time[order], value[order], source[order]
    starts = np.flatnonzero(np.r_[True, np.diff(time) != 0])
    first = np.repeat(starts, np.diff(np.r_[starts, time.size]))
    kept = source == source[first]
    known = np.where(kept, value, np.nan)
    low, high = (extreme.reduceat(known, starts)[np.searchsorted(starts, first)] for extreme in (np.fmin, np.fmax))
    differs = ~kept & ~np.isnan(value) & ~np.isclose(value, np.clip(value, low, high), rtol=_SAME_READING, atol=0)
    clashes = ((int(source[first[index]]), int(source[index])) for index in np.flatnonzero(differs))
    return time[kept], value[kept], next(clashes, None)


def logs_agree(time: Floats, value: Floats, later_time: Floats, later_value: Floats) -> bool:
    """Tell whether over 90% of a later log's readings lie on the line through an earlier log's, while both ran."""
    between = np.interp(later_time[later_time < time[-1]], time, value)
    return bool(np.isclose(between, later_value[: between.size], rtol=_SAME_READING, atol=0).mean() > 0.9)


def has_repeats(time: Floats, value: Floats) -> bool:
    """Tell whether two finite readings at one time differ."""
    read = np.isfinite(value)
    pairs = set(zip(time[read].tolist(), value[read].tolist(), strict=True))
    return len(pairs) > len(dict(pairs))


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
