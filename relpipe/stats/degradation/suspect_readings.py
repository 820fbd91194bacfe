"""Rules of thumb that pick out readings which look more like a slip than a measurement.

Each takes the finite readings of one parameter for a group of like units, with each unit's in order of time.
None is a significance test, and none changes a reading.
"""

import math
from collections.abc import Sequence
from itertools import compress
from typing import Literal

import numpy as np

from relpipe.stats.degradation.criteria import FailureRule, judge_readings
from relpipe.stats.degradation.panel import Panel, ratio
from relpipe.stats.estimate import Flags, Floats

MOST_READOUTS = 60
"""A longer record is taken for a log, in which one stray reading hardly moves the path."""
_EARLY_STOP = 0.9
_RAN_ON = 0.02
_ODD_RATIO = 3.0
_STRAY = 10.0
_OTHER_PREFIX = 300.0
_LATE_SCAN = 0.1
"""A first reading that comes one scan after time zero is in time if that is under this share of the test."""
_NEXT = 4
"""How many of a unit's next readings its first one is compared with."""
_FEWEST_UNITS = 3
_ODD_STEP = 6.0
_ODD_LEVEL = 4.0
"""How many robust deviations from the other units make a first step odd, and a starting level."""
_SMALLEST_SHIFT = 0.1
"""A limit that moves by less than this share of the drift that it allows is taken to stay where it is."""


def stops_early(last_times: Floats) -> Flags:
    """Flag the units whose last reading comes before 90% of the group's median last time."""
    return last_times < _EARLY_STOP * float(np.median(last_times))


def missed_readouts(ages: Sequence[Floats]) -> Floats:
    """Return the age of the first readout that each unit missed for good, or infinity if it missed none.

    A readout of another unit counts if it comes later than the unit's last by 3/4 of the usual interval, and if the
    group then ran on for 2% of its time. So units that are read one after another miss nothing.
    """
    every = np.unique(np.concatenate(ages))
    gaps = [own[-1] - own[-2] for own in ages if len(own) > 1]
    if not gaps:
        return np.full(len(ages), np.inf)
    lasts = np.array([own.max(initial=0.0) for own in ages])
    following = np.r_[every, np.inf][np.searchsorted(every, lasts + 0.75 * np.median(gaps))]
    return np.where(lasts < (1 - _RAN_ON) * every[-1], following, np.inf)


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


def usual_start(values: Sequence[Floats]) -> float:
    """Return the median size of the first readings or, where that is zero, of all the readings."""
    return float(np.median(np.abs([one[0] for one in values])) or np.median(np.abs(np.concatenate(values))))


def is_far_inside(size: float, low: float, high: float) -> bool:
    """Tell whether readings of this size lie over 300 times inside every limit. Zero and infinity are no limit."""
    return 0 < _OTHER_PREFIX * low < size if high == math.inf else low <= 0 < _OTHER_PREFIX * size < high


def likelier_scale(size: float, low: float, high: float, scales: Sequence[float]) -> float | None:
    """Return the scale that puts readings of this size between the limits and nearest to one, by their ratio.

    It is None unless they are then nearer to a limit than they are as they stand.
    """
    limits = [limit for limit in (low, high) if 0 < limit < math.inf]
    if not limits or not size:
        return None
    inside = [scale for scale in scales if low < size * scale < high]
    best = min((1.0, *inside), key=lambda scale: min(abs(math.log(size * scale / limit)) for limit in limits))
    return None if best == 1 else best


def starts_near_zero(values: Sequence[Floats]) -> Flags:
    """Flag the units whose first reading is too near zero for a percentage of it to mean anything.

    Such a unit's readings change sign, from a first reading within three of its usual steps of zero. Or the units
    start on both sides of zero, and this one at under a fifth of their median size.
    """
    firsts = np.array([one[0] for one in values])
    both_signs = firsts.min() < 0 < firsts.max()
    flags = both_signs & (np.abs(firsts) < np.median(np.abs(firsts)) / 5)
    for index, one in enumerate(values):
        if (one * one[0]).min() < -(one[0] ** 2) / 2:
            flags[index] |= both_signs or abs(one[0]) < 3 * np.median(np.abs(np.diff(one)))
    return flags & (firsts != 0)


def gaps_outside(row: Floats, sample: Floats) -> Floats:
    """Return how far each reading lies outside its column of `sample`, as a multiple of that column's range."""
    low, high = np.nanmin(sample, axis=0), np.nanmax(sample, axis=0)
    return np.maximum(low - row, row - high) / np.maximum(high - low, 1e-3 * np.abs(high) + 1e-300)


def mostly_moving(sample: Floats) -> bool:
    """Tell whether the readings change in four fifths of the units. `sample` has a row for each."""
    return bool(np.mean(np.fmax.reduce(sample, axis=1) > np.fmin.reduce(sample, axis=1)) >= 0.8)


def starts_within_a_scan(time: Floats, length: float) -> bool:
    """Tell whether a record lacks at most its first scan, and so under a tenth of a test of this `length`."""
    return len(time) > 1 and bool(time[0] <= 1.5 * np.median(np.diff(time)) and time[0] < _LATE_SCAN * length)


def implied_starts(panel: Panel, *, in_proportion: bool) -> Floats:
    """Return the start that a unit's next readings imply, where its first reading is far from that, and else NaN.

    The units must share their stress. Each of a unit's next readings is traced back in three ways: by the group's
    median movement, by that movement at the unit's own pace, and by it with a steady drift of the unit's own. A
    first reading must lie outside all of these by over 6 robust deviations, half the median first step, and two
    steps of the meter. So run-in, a step that all units share, and a fast or slow unit raise no doubt.

    A unit that starts among the others and then leaves them has really moved, and one with only two readings must
    start apart from the others. With `in_proportion`, readings of one sign are compared by their ratios.
    """
    starts, read = np.full(len(panel.counts), np.nan), panel.counts > 1
    if np.count_nonzero(read) < _FEWEST_UNITS:
        return starts
    panel = panel.units(read)
    # A short record repeats its last reading, so that all rows are of one length.
    rows = panel.starts[:, None] + np.minimum(np.arange(_NEXT + 1), panel.counts[:, None] - 1)
    time, value = panel.time[rows], panel.value[rows]
    logged = in_proportion and bool((value * value[0, 0] > 0).all())
    y = np.log(np.abs(value)) if logged else value
    shifts = _first_reading_errors(time, y, panel.counts > 2)
    starts[read] = value[:, 0] * np.exp(-shifts) if logged else value[:, 0] - shifts
    return starts


def _first_reading_errors(time: Floats, y: Floats, has_trend: Flags) -> Floats:
    """Return by how much each row's first reading is too high, or NaN where it is not odd."""
    moved = y - y[:, :1]
    usual = np.interp(time, np.median(time, axis=0), np.median(moved, axis=0))
    usual -= usual[:, :1]
    steps = np.diff(moved - usual, axis=1)
    scatter = max(_deviation(steps[:, 0]), _deviation(steps[has_trend, 1:]))

    later, usual_later = moved[:, -1:] - moved[:, 1:2], usual[:, -1:] - usual[:, 1:2]
    pace = np.divide(later, usual_later, out=np.ones_like(later), where=np.abs(usual_later) > scatter)
    straight = usual + ratio(later - usual_later, time[:, -1:] - time[:, 1:2]) * (time - time[:, :1])
    traced = [(path - moved)[:, 1:] for path in (usual, np.maximum(pace, 0) * usual, straight)]
    outside = np.maximum(np.min(traced, axis=(0, 2)), -np.max(traced, axis=(0, 2)))
    gaps = np.diff(np.unique(y[:, 1:]))
    least = max(_ODD_STEP * scatter, 2 * gaps.min() if len(gaps) > 1 else 0.0)
    odd = outside > np.maximum(least, np.abs(usual[:, 1]) / 2)

    errors = np.median(traced[1], axis=1)
    level, apart = y[:, 0] - np.median(y[:, 0]), _ODD_LEVEL * _deviation(y[:, 0])
    left_the_rest = np.abs(level - errors) > np.maximum(apart, np.abs(level))
    return np.where(odd & ~left_the_rest & (has_trend | (np.abs(level) > apart)), errors, np.nan)


def _deviation(values: Floats) -> float:
    """Estimate a standard deviation from the median absolute deviation, enlarged for a small sample."""
    if values.size < 2:
        return 0.0
    return 1.483 * float(np.median(np.abs(values - np.median(values)))) * (1 + 2 / values.size)


def effect_of_start(
    time: Floats, value: Floats, rule: FailureRule, start: float, reach: float
) -> Literal["none", "moves limit", "hides failure"]:
    """Say what it does to a unit that its limits rest on its first reading, and not on `start`.

    It hides a failure if the later readings fail sooner under the limits from `start`. They are continued along
    their chord to `reach` times the record's length, so a `reach` of 1 projects nothing.
    """
    mended = np.concatenate([[start], value[1:]])
    if reach > 1 and len(time) > 2:
        ahead = np.linspace(time[-1], reach * time[-1], 50)[1:]
        line = value[-1] + (value[-1] - value[1]) / (time[-1] - time[1]) * (ahead - time[-1])
        time, value, mended = np.append(time, ahead), np.append(value, line), np.append(mended, line)
    used, implied = (judge_readings(time, one, np.zeros(len(time), bool), rule) for one in (value, mended))
    if used.reference != value[0]:  # The limits rest on a later peak.
        return "none"
    if (implied.failed_by or math.inf) < (math.inf if used.failed_by is None else used.failed_by):
        return "hides failure"
    limits = ((used.lower, implied.lower), (used.upper, implied.upper))
    moved = any(abs(old - new) > _SMALLEST_SHIFT * abs(new - start) for old, new in limits if old != new)
    return "moves limit" if moved else "none"
