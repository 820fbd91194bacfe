"""Find the readouts and the copies among one unit's readings, and the worst way to take one at each age.

The readings are in order of age, and those of one age in the order in which they were taken.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from relpipe.stats.degradation.criteria import OVERLOAD, FailureRule, JudgedReadings, judge_readings, past_limits
from relpipe.stats.degradation.repeated_readings.logs import SAME_READING
from relpipe.stats.estimate import Flags, Floats, Indices
from relpipe.stats.exposure.readings import LONGEST_READOUT, READOUT_BREAK

_OF_INTERVAL = 0.05
_OF_MARGIN = 0.05
"""A difference of over this share of the drift that a relative limit allows is no rounding."""


def age_starts(age: Floats) -> Indices:
    """Return the first row at each age."""
    return np.flatnonzero(np.diff(age, prepend=-np.inf) != 0)


def readout_ages(instants: Floats, age: Floats) -> Floats:
    """Give one age to the readings of each readout: that of its last, or at the start that of its first.

    The `instants` are in seconds, and increase. A readout lasts at most 8 h, and a twentieth of the time to those
    before and after it. The first is merged only if a later one is, since a test may begin with close readings.
    """
    breaks = np.flatnonzero(np.diff(instants) > READOUT_BREAK) + 1
    if not 0 < len(breaks) < len(instants) - 1:
        return age
    first, last = np.r_[0, breaks], np.r_[breaks, len(instants)] - 1
    gaps = np.r_[np.inf, instants[first[1:]] - instants[last[:-1]], np.inf]
    longest = np.minimum(LONGEST_READOUT, _OF_INTERVAL * np.minimum(gaps[:-1], gaps[1:]))
    merged = (first < last) & (instants[last] - instants[first] <= longest) & np.isfinite(age[first] + age[last])
    merged[0] &= merged[1:].any()
    sizes = last - first + 1
    return np.where(np.repeat(merged, sizes), np.repeat(age[np.r_[0, last[1:]]], sizes), age)


def originals(age: Floats, value: Floats, source: Indices, rule: FailureRule) -> Indices:
    """Return, for each row, the row of another source that it copies, or else the row itself.

    A copy may be rounded, unless any such difference carries a reading across a limit, by its own change or by that
    of the reference reading.
    """
    references = _references(age, value, rule)
    margins = [abs(bound.at(value[row])[1] - value[row]) for row in references[:1] for bound in rule.bounds]
    margins = [margin for margin, bound in zip(margins, rule.bounds, strict=False) if bound.frame != "absolute"]
    widest = _OF_MARGIN * min((margin for margin in margins if margin > 0), default=math.inf)
    near = _earlier_equals(age, value, source, np.minimum(SAME_READING * np.abs(value), widest))
    copied = value[near]
    if np.array_equal(copied, value, equal_nan=True) or all(
        (past_limits(value, *rule.limits(value[row])) == past_limits(copied, *rule.limits(copied[row]))).all()
        for row in references
    ):
        return near
    return _earlier_equals(age, value, source, np.zeros(len(age)))


def _earlier_equals(age: Floats, value: Floats, source: Indices, tolerance: Floats) -> Indices:
    """Return the earliest row of another source that has each row's age and value, or else the row itself."""
    found = np.arange(len(age))
    for lag in range(1, len(age) if np.ptp(source) else 0):
        rows = np.flatnonzero(age[lag:] == age[:-lag])
        if not rows.size:
            break
        early, late = value[rows], value[rows + lag]
        with np.errstate(invalid="ignore"):
            equal = (early == late) | (np.isfinite(late) & (np.abs(early - late) <= tolerance[rows + lag]))
        rows = rows[equal & (source[rows] != source[rows + lag])]
        found[rows + lag] = rows
    return found


def _references(age: Floats, value: Floats, rule: FailureRule) -> list[int]:
    """Return the rows that may be the reference reading: those at the first age, and any peak."""
    numbers = np.flatnonzero(np.abs(value) < OVERLOAD)
    if not numbers.size:
        return []
    rows = numbers[age[numbers] == age[numbers[0]]].tolist()
    return [*rows, int(numbers[np.argmax(np.abs(value[numbers]))])] if rule.from_maximum else rows


def worst_path(
    age: Floats, value: Floats, in_excursion: Flags, tracks: list[Indices], rule: FailureRule, *, by_pace: bool
) -> tuple[Indices, float]:
    """Return the rows of the worst path, one at each of its ages, and the age by which it fails, or infinity.

    `tracks` lists the rows that belong together, and a path keeps to one of them. The worst fails first. If none
    fails, it is the one, among the longest, that comes nearest to a limit, or with `by_pace` the one that has used
    up its margin fastest.
    """
    ranked = []
    for track in tracks:
        for path in _paths(age[track], value[track], rule):
            rows = track[path]
            seen = judge_readings(age[rows], value[rows], in_excursion[rows], rule)
            failed_by = math.inf if seen.failed_by is None else seen.failed_by
            reach = seen.last_good if failed_by < math.inf else -age[rows[-1]]
            ranked.append(((failed_by, reach, _safety(seen, by_pace)), rows))
    (failed_by, _, _), rows = min(ranked, key=lambda pair: pair[0])
    return rows, failed_by


def _paths(age: Floats, value: Floats, rule: FailureRule) -> Iterator[Indices]:
    """Yield, for each reading that may be the reference, the rows that are worst under the limits that it sets.

    An overload is worse than any number if it may last to the end of the record. Otherwise it tells nothing.
    """
    starts = age_starts(age)
    if len(starts) == len(age):
        yield starts
        return
    overload = np.abs(value) >= OVERLOAD
    sound = np.logical_or.reduceat(np.abs(value) < OVERLOAD, starts) & ~np.logical_or.reduceat(overload, starts)
    lasting = age > age[starts[sound]].max(initial=-np.inf)
    references: Sequence[int | None] = _references(age, value, rule) if rule.relative else []
    for reference in references or [None]:
        lower, upper = rule.limits(math.nan if reference is None else value[reference])
        with np.errstate(invalid="ignore"):
            excess = np.maximum(lower - value, value - upper)
        rank = np.where(overload, np.where(lasting, 3, 1), np.where(np.isnan(value), 0, 2))
        if reference is not None and not lasting[reference]:
            rank[reference] = 4
        yield np.lexsort((np.where(rank == 2, excess, 0), rank, age))[np.r_[starts[1:], len(age)] - 1]


def _safety(seen: JudgedReadings, by_pace: bool) -> float:
    """Measure how far a path keeps from its limits. The smaller, the worse."""
    limits = [(side, limit) for side, limit in ((-1, seen.lower), (1, seen.upper)) if math.isfinite(limit)]
    if not limits or not len(seen.value):
        return math.inf if len(seen.value) == 0 else -math.inf
    if by_pace and len(seen.value) > 1 and all(limit != seen.reference for _, limit in limits):
        return -max(float(seen.value[-1] - seen.reference) / (limit - seen.reference) for _, limit in limits)
    return min(float(np.min(side * (limit - seen.value))) for side, limit in limits)


def counts_repeats(age: Floats, value: Floats, turn: Floats) -> bool:
    """Tell whether `turn` counts the readings at each age: from 0, with no gap, and with one reading as the first.

    A copy of that reading may have 0 too.
    """
    order = np.lexsort((turn, age))
    age, value, turn = age[order], value[order], turn[order]
    again, step = np.diff(age) == 0, np.diff(turn)
    second_first = (turn[1:] == 0) & (value[1:] != value[:-1]) & ~np.isnan(value[1:]) & ~np.isnan(value[:-1])
    return not turn[age_starts(age)].any() and not (again & ((step > 1) | second_first)).any()
