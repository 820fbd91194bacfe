"""Tell what a number that is given once for each unit of a life table may be. NaN is an empty cell."""

import numpy as np

from relpipe.stats.estimate import Flags, Floats, Indices

_IN_STEP = 0.98
_BY_CHANCE = 0.01
_OF_LIFE = 0.1
"""An age under this share of the median life is too small to matter."""


def are_serial_numbers(values: Floats) -> bool:
    """Tell whether the values are whole, mostly differ, and leave few numbers out."""
    different = np.unique(values)
    return bool((values % 1 == 0).all() and len(values) / 2 < len(different) > np.ptp(values) / 3)


def size_classes(values: Floats) -> Indices:
    """Put the values in up to three classes of like size, numbered from the smallest."""
    return np.unique(np.searchsorted(np.quantile(values, [1 / 3, 2 / 3]), values), return_inverse=True)[1]


def tracks_life(values: Floats, time: Floats, leg: Indices) -> bool:
    """Tell whether the values rise with the lives in every leg, as the same ages in another unit or as dates do."""
    known = np.isfinite(values)
    if np.unique(values[known]).size <= np.unique(time[known]).size / 2:
        return False
    agree = total = 0
    for one in np.unique(leg):
        rows = known & (leg == one)
        steps = np.diff(values[rows][np.lexsort((values[rows], time[rows]))])
        agree, total = agree + int((steps >= 0).sum()), total + len(steps)
    return total > 2 and agree >= _IN_STEP * total


def may_be_earlier_age(values: Floats, time: Floats, failed: Flags, *, known_as_time: bool) -> bool:
    """Tell whether the values may be ages before each unit's `time`, such as its age when it came on test.

    None may pass its unit's time, and they must be large enough to matter. Unless they are `known_as_time`, that
    must be unlikely by chance, or the survivors must all have run equally long since then.
    """
    values = np.nan_to_num(values)
    if (values < 0).any() or (values > time).any() or not np.ptp(values) > _OF_LIFE * np.median(time):
        return False
    if np.ptp(values / np.maximum(time, 1e-300)) < 1 - _IN_STEP:  # The same ages, in another unit.
        return False
    later = len(time) - np.searchsorted(np.sort(time), np.sort(values)[::-1])
    taken = np.arange(len(time))
    chance = np.exp(np.log((later - taken) / (len(time) - taken)).sum())
    spans, ends = (np.unique(np.round(ages[~failed], 6)).size for ages in (time - values, time))
    return known_as_time or bool(chance < _BY_CHANCE) or (spans == 1 < ends)
