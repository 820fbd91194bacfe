"""Rules of thumb that pick out readings which look more like a slip than a measurement.

Each takes the finite readings of one parameter for a group of like units, with each unit's in order of time.
None is a significance test, and none changes a reading.
"""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from relpipe.stats.estimate import Flags, Floats

MOST_READOUTS = 60
"""A longer record is taken for a log, in which one stray reading hardly moves the path."""
_EARLY_STOP = 0.9
_ODD_RATIO = 3.0
_STRAY = 10.0
_OTHER_PREFIX = 300.0


def stops_early(last_times: Floats) -> Flags:
    """Flag the units whose last reading comes before 90% of the group's median last time."""
    return last_times < _EARLY_STOP * float(np.median(last_times))


def outlying_starts(firsts: Floats) -> tuple[Flags, float]:
    """Flag the first readings that are over 3 times their median or under a third of it, and return that median.

    None is flagged unless there are 4 units or more, with a median absolute deviation under 10% of the median.
    """
    usual = float(np.median(firsts))
    if not (len(firsts) > 3 and np.median(np.abs(firsts - usual)) < 0.1 * abs(usual)):
        return np.zeros(len(firsts), bool), usual
    return (firsts / usual > _ODD_RATIO) | (firsts / usual < 1 / _ODD_RATIO), usual


def has_stray_reading(values: Sequence[Floats]) -> Flags:
    """Flag the units with a reading that lies outside both its neighbours by over 10 times the range of the rest.

    The group's median range is used where it is larger. Only records of 4 to `MOST_READOUTS` readings are checked.
    """
    flags = np.array([3 < len(one) <= MOST_READOUTS for one in values])
    if flags.any():
        spikes, ranges = np.array([_largest_spike(one) for one in compress(values, flags)]).T
        flags[flags.copy()] = spikes > _STRAY * np.maximum(ranges, np.median(ranges))
    return flags


def _largest_spike(value: Floats) -> tuple[float, float]:
    """Return how far a reading lies outside its neighbours at most, and the range of the rest, at least 0.1%."""
    before, after = value[:-2], value[2:]
    outside = np.abs(value[1:-1] - np.clip(value[1:-1], np.minimum(before, after), np.maximum(before, after)))
    rest = np.delete(value, outside.argmax() + 1)
    return float(outside.max()), float(max(np.ptp(rest), 1e-3 * np.abs(rest).max()))


def common_drop_to_zero(times: Sequence[Floats], values: Sequence[Floats]) -> float | None:
    """Return the time from which every unit reads exactly zero, or None if there is no such time.

    There must be two units or more, and each must drop from over half of its first reading.
    """
    if len(values) < 2 or any(one[-1] != 0 or not one.any() for one in values):
        return None
    lasts = [np.flatnonzero(one)[-1] for one in values]
    drops = {float(time[last + 1]) for time, last in zip(times, lasts, strict=True)}
    sudden = all(abs(one[last]) > abs(one[0]) / 2 for one, last in zip(values, lasts, strict=True))
    return drops.pop() if len(drops) == 1 and sudden else None


def size_far_from_limit(values: Sequence[Floats], above: float, below: float) -> float | None:
    """Return the usual size of the readings if a limit is over 300 times beyond every unit's, or else None.

    Such a limit may have another prefix than the readings, such as kilo or milli. A limit of zero stands for none.
    """
    sizes = [np.median(np.abs(one)) for one in values if (above or below) and one.size]
    far = sizes and (0 < _OTHER_PREFIX * max(sizes) < above or 0 < _OTHER_PREFIX * below < min(sizes))
    return float(np.median(sizes)) if far else None
