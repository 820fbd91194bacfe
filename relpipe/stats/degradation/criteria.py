"""Judge one unit's readings against a failure criterion, with no model of drift.

The result gives the unit's own limits, the readouts between which it was seen to fail, whether that failure was
sudden, and the readings that a degradation path may be fitted to. Times and values may be in any unit.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from relpipe.stats.degradation.panel import Panel
from relpipe.stats.estimate import Flags, Floats

OVERLOAD = 9e37
"""A value of this size or more is a meter's code for an overload, not a measurement."""
_ROUNDING = 1e-12
"""A reading within this share of a limit has reached it."""
_ABRUPT = 10.0
"""A step of over this many times the range of the unit's earlier readings is a sudden failure, not drift."""
_LONG_RECOVERY = 1.25
"""A unit that is still good at this many times its age at failure did more than hover about its limit."""

Frame = Literal["absolute", "ratio", "difference"]


@dataclass(frozen=True, slots=True)
class FailureLimit:
    """One failure limit: a level, a multiple of the reference reading, or a difference from it."""

    side: Literal[-1, 1]
    """-1 for a lower limit and 1 for an upper one."""
    amount: float
    frame: Frame

    def at(self, reference: float) -> tuple[int, float]:
        """Return the side and the level of the limit for a unit with this reference reading.

        A percentage of a negative reading is of its magnitude, so the side flips. A percentage of zero is NaN.
        """
        if self.frame == "ratio":
            return (self.side if reference > 0 else -self.side), self.amount * reference if reference else math.nan
        return self.side, self.amount + (reference if self.frame == "difference" else 0.0)


@dataclass(frozen=True, slots=True)
class FailureRule:
    """A failure criterion: the limits, of which any one fails a unit, and how they are applied."""

    bounds: tuple[FailureLimit, ...]
    from_maximum: bool = False
    """Whether the reference is the unit's peak reading, which ends its run-in, instead of its first."""
    persist: int = 1
    """How many readings in a row must be past a limit for the unit to fail."""

    @property
    def relative(self) -> bool:
        """Tell whether any limit depends on the unit's reference reading."""
        return any(bound.frame != "absolute" for bound in self.bounds)

    def limits(self, reference: float) -> tuple[float, float]:
        """Return the lower and upper limit. One is infinite if there is none, or if its reference is NaN."""
        levels = [(side, level) for side, level in (b.at(reference) for b in self.bounds) if not math.isnan(level)]
        return (
            max((level for side, level in levels if side < 0), default=-math.inf),
            min((level for side, level in levels if side > 0), default=math.inf),
        )


@dataclass(frozen=True, slots=True)
class JudgedReadings:
    """What one unit's readings of one parameter show, when they are held against a failure criterion."""

    time: Floats
    value: Floats
    """The readings that a path may be fitted to."""
    reference: float
    lower: float
    upper: float
    last_good: float
    """The last time that it was seen within its limits before any failure; zero if it never was."""
    failed_by: float | None
    """The time of the first reading in the run that failed it; None if it was not seen to fail."""
    hard: Literal["overload", "jump"] | None
    """Why the failure was sudden, or None for drift. A typed failure is judged as a lasting `overload`."""
    missing: int
    overloads: int
    """The number of overloads before any failure."""
    unconfirmed: int
    """The number of readings past a limit that did not persist, or were taken during an excursion."""
    recovered: bool = False
    """Whether it came back within its limits after it failed, as an intermittent part or a misreading does."""


def is_usable(time: Floats, value: Floats, failed_from: float = math.inf) -> Flags:
    """Flag the readings that are measurements: not missing, not overloads, and taken before `failed_from`."""
    return (np.abs(value) < OVERLOAD) & (time < failed_from)


def earliest_mean(panel: Panel) -> float:
    """Return the mean of the readings at the panel's earliest time, or NaN if it has none."""
    return float(panel.value[panel.time == panel.time.min()].mean()) if len(panel.time) else math.nan


def judge_readings(
    time: Floats,
    value: Floats,
    in_excursion: Flags,
    rule: FailureRule,
    reference: float | None = None,
    failed_from: float = math.inf,
) -> JudgedReadings:
    """Apply `rule` to one unit's readings, which are in order of time.

    A reading that reaches a limit is past it, and so is an overload that lasts to the end of the record. NaN is a
    missing reading. Readings `in_excursion` neither trip nor clear a limit, and are fitted only when there are too
    few others. `reference` stands in for the unit's own reference reading.

    `failed_from` states that the unit had failed by that time. Each reading from then on counts as a lasting
    overload, whatever its value. The unit fails only if `rule.persist` readings in a row, outside any excursion,
    are past a limit, so the caller must check `failed_by`.
    """
    number = is_usable(time, value, failed_from)
    overload = (np.abs(value) >= OVERLOAD) | (time >= failed_from)
    lasting = overload & (time > (time[number][-1] if number.any() else -1))
    trusted = number & ~in_excursion
    fitted = trusted if int(trusted.sum()) >= min(3, int(number.sum())) else number
    run_in_end, own_reference = _reference_reading(time[fitted], value[fitted], rule)
    reference = own_reference if reference is None else reference
    lower, upper = rule.limits(reference)
    past = past_limits(value, lower, upper)
    run_in = time < run_in_end
    if rule.from_maximum:
        past[run_in] = past_limits(value[run_in], *rule.limits(math.nan))
    judged = trusted | (lasting & ~in_excursion)
    start = _first_run((past | lasting)[judged], rule.persist)
    failed_by = None if start is None else float(time[judged][start])
    before = time < (math.inf if failed_by is None else failed_by)
    good = time[before & ~past & (number if failed_by is None else trusted)]
    fitted = fitted & ~run_in
    hard: Literal["overload", "jump"] | None = None
    if start is not None and lasting[judged][start]:
        hard = "overload"
    elif failed_by is not None and _is_abrupt(time[fitted], value[fitted], failed_by):
        hard, fitted = "jump", fitted & before
    since = judged & ~before
    return JudgedReadings(
        time=time if fitted.all() else time[fitted],
        value=value if fitted.all() else value[fitted],
        reference=reference,
        lower=lower,
        upper=upper,
        last_good=float(good[-1]) if len(good) else 0.0,
        failed_by=failed_by,
        hard=hard,
        missing=int(np.count_nonzero(~number & ~overload)),
        overloads=int(np.count_nonzero(overload & before)),
        unconfirmed=int(np.count_nonzero(past & number & before)),
        recovered=_has_recovered(time[since], (past | lasting)[since], sudden=hard is not None),
    )


def _reference_reading(time: Floats, value: Floats, rule: FailureRule) -> tuple[float, float]:
    """Return the time at which run-in ended, and the reference reading: the first, or the peak."""
    if not len(value):
        return 0.0, math.nan
    if not rule.from_maximum:
        return 0.0, float(value[0])
    index = np.argmax(value) if value.max() > 0 else np.argmin(value)
    return float(time[index]), float(value[index])


def past_limits(value: Floats, lower: float, upper: float) -> Flags:
    """Flag the readings that have reached either limit."""
    slack = _ROUNDING * max((abs(limit) for limit in (lower, upper) if math.isfinite(limit)), default=0.0)
    return (value <= lower + slack) | (value >= upper - slack)


def _first_run(flags: Flags, length: int) -> int | None:
    """Return the index at which `length` flags in a row are first set, or None if they never are."""
    if np.count_nonzero(flags) < length:
        return None
    total = np.concatenate([[0], np.cumsum(flags)])
    runs = np.flatnonzero(total[length:] - total[:-length] == length)
    return int(runs[0]) if len(runs) else None


def _is_abrupt(time: Floats, value: Floats, failed_by: float) -> bool:
    """Tell whether the step to the reading at `failed_by` is too large to be drift.

    It takes three earlier readings to tell. A step that took longer than all of them must be larger in proportion.
    """
    index = int(np.searchsorted(time, failed_by))
    if not 3 <= index < len(time):
        return False
    stretch = max(1.0, (time[index] - time[index - 1]) / (time[index - 1] - time[0]))
    return bool(abs(value[index] - value[index - 1]) > _ABRUPT * stretch * np.ptp(value[:index]))


def _has_recovered(time: Floats, past: Flags, *, sudden: bool) -> bool:
    """Tell whether the readings from a unit's failure on, of which `past` flags the bad ones, show it good again.

    After a sudden failure any good reading does. A noisy reading that drifts over its limit hovers about it for a
    while, so otherwise half of the readings must be good for a long time, or three quarters up to the record's end.
    """
    if sudden or past.all():
        return not past.all()
    good = np.cumsum(~past) / np.arange(1, len(past) + 1)
    return bool(np.any(~past & (good >= 0.5) & (time >= _LONG_RECOVERY * time[0])) or good[-1] >= 0.75)
