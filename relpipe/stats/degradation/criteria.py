"""What one unit's readings show by themselves: its limits, and whether it was seen to cross them."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from relpipe.stats.degradation.panel import Flags
from relpipe.stats.estimate import Floats

OVERLOAD = 9e37
_ROUNDING = 1e-12
_ABRUPT = 10.0
"""How many times the unit's earlier movement a step must be, to be a break and not drift."""

Frame = Literal["absolute", "ratio", "difference"]


@dataclass(frozen=True, slots=True)
class FailureLimit:
    """One limit: a level, a multiple of the reference reading, or a difference from it."""

    side: Literal[-1, 1]
    amount: float
    frame: Frame

    def at(self, reference: float) -> tuple[int, float]:
        """The side and the level for one unit. A percentage of a negative reading is of its magnitude."""
        if self.frame == "ratio":
            return (self.side if reference > 0 else -self.side), self.amount * reference if reference else math.nan
        return self.side, self.amount + (reference if self.frame == "difference" else 0.0)


@dataclass(frozen=True, slots=True)
class FailureRule:
    bounds: tuple[FailureLimit, ...]
    from_maximum: bool = False
    persist: int = 1

    @property
    def relative(self) -> bool:
        return any(bound.frame != "absolute" for bound in self.bounds)

    def limits(self, reference: float) -> tuple[float, float]:
        """The lower and upper limit; infinite where there is none, or no reference (NaN) to take it from."""
        levels = [(side, level) for side, level in (b.at(reference) for b in self.bounds) if not math.isnan(level)]
        return (
            max((level for side, level in levels if side < 0), default=-math.inf),
            min((level for side, level in levels if side > 0), default=math.inf),
        )


@dataclass(frozen=True, slots=True)
class JudgedReadings:
    """One unit's readings of one parameter, judged."""

    time: Floats
    value: Floats
    """The readings that a path may be fitted to."""
    reference: float
    lower: float
    upper: float
    last_good: float
    """The last time that it was seen within its limits before any failure; zero if it never was."""
    failed_by: float | None
    hard: Literal["overload", "jump"] | None
    """Why the failure was a break rather than drift."""
    missing: int
    overloads: int
    """Those that passed."""
    unconfirmed: int
    """Readings past a limit that did not persist, or were taken during an excursion."""


def judge_readings(
    time: Floats, value: Floats, in_excursion: Flags, rule: FailureRule, reference: float | None = None
) -> JudgedReadings:
    """Apply `rule` to readings in order of time. A reading that reaches a limit is past it.

    NaN is a missing reading. `marked` readings neither trip nor clear a limit, and are fitted only when there
    are too few others. `reference` stands in for the unit's own reference reading.
    """
    number, overload = np.abs(value) < OVERLOAD, np.abs(value) >= OVERLOAD
    lasting = overload & (time > (time[number][-1] if number.any() else -1))
    trusted = number & ~in_excursion
    fitted = trusted if int(trusted.sum()) >= min(3, int(number.sum())) else number
    since, own = _reference(time[fitted], value[fitted], rule)
    reference = own if reference is None else reference
    lower, upper = rule.limits(reference)
    past = _past(value, lower, upper)
    run_in = time < since
    if rule.from_maximum:
        past[run_in] = _past(value[run_in], *rule.limits(math.nan))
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
    )


def _reference(time: Floats, value: Floats, rule: FailureRule) -> tuple[float, float]:
    """When run-in ended, and the reference reading."""
    if not len(value):
        return 0.0, math.nan
    if not rule.from_maximum:
        return 0.0, float(value[0])
    place = np.argmax(value) if value.max() > 0 else np.argmin(value)
    return float(time[place]), float(value[place])


def _past(value: Floats, lower: float, upper: float) -> Flags:
    slack = _ROUNDING * max((abs(limit) for limit in (lower, upper) if math.isfinite(limit)), default=0.0)
    return (value <= lower + slack) | (value >= upper - slack)


def _first_run(flags: Flags, length: int) -> int | None:
    if np.count_nonzero(flags) < length:
        return None
    total = np.concatenate([[0], np.cumsum(flags)])
    runs = np.flatnonzero(total[length:] - total[:-length] == length)
    return int(runs[0]) if len(runs) else None


def _is_abrupt(time: Floats, value: Floats, failed_by: float) -> bool:
    place = int(np.searchsorted(time, failed_by))
    if not 3 <= place < len(time):
        return False
    stretch = max(1.0, (time[place] - time[place - 1]) / (time[place - 1] - time[0]))
    return bool(abs(value[place] - value[place - 1]) > _ABRUPT * stretch * np.ptp(value[:place]))
