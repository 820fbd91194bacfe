"""Tests that show a reliability with no more than a set number of failures.

Reference: Meeker, Escobar and Pascual, Statistical Methods for Reliability Data, on demonstration tests.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import betainc, betaincinv

from relpipe.errors import InputError
from relpipe.stats.arguments import (
    finite,
    require_confidence,
    require_count,
    require_fraction,
    require_positive,
)

PASS_CHANCE = 0.9
_MOST_UNITS = 10**12
Unknown = Literal["units", "test_time", "reliability", "failures"]


@dataclass(frozen=True, slots=True)
class Demonstration:
    """A test of `units` for `test_time` that, passed with up to `failures`, shows `reliability` at `life`."""

    solved_for: Unknown
    units: int
    failures: int
    reliability: float
    confidence: float
    life: float | None
    test_time: float | None
    acceleration_factor: float
    shape: float | None
    lives: float
    """The test time in use conditions, over the life."""
    failing_on_test: float
    """The chance that one unit fails the test, if the reliability is only just the one shown."""
    achieved_confidence: float
    """At least `confidence`, since units come whole."""
    reliability_to_pass: float
    """How reliable the product must truly be at `life` to pass nine times in ten."""
    warnings: tuple[str, ...]


def demonstration(
    *,
    reliability: float | None = None,
    confidence: float = 0.9,
    units: int | None = None,
    failures: int | None = None,
    life: float | None = None,
    test_time: float | None = None,
    shape: float | None = None,
    acceleration_factor: float = 1.0,
) -> Demonstration:
    """Find what is left out: the units, the reliability shown, the test time, or the failures to allow.

    `failures` is 0 unless it is the only thing left out. Without `test_time` each unit is tested for one life, and
    no distribution is assumed. Any other length needs the Weibull `shape`, which is assumed.
    """
    require_fraction(reliability=reliability)
    require_confidence(confidence)
    require_count(1, units=units)
    require_count(0, failures=failures)
    require_positive(life=life, test_time=test_time, shape=shape, acceleration_factor=acceleration_factor)
    if test_time is not None and life is None:
        raise InputError("A test time needs the life that is to be shown. Give the life too.")
    allowed = failures or 0
    if units is not None and allowed >= units:
        raise InputError(f"{allowed} failures in {units} units show nothing. Allow fewer, or test more units.")
    lives = (
        1.0 if life is None or test_time is None else finite(test_time * acceleration_factor / life, "test time")
    )
    weight = _weight(lives, shape)
    unknown: Unknown
    if units is None:
        if reliability is None:
            raise InputError("Give the reliability to show, or the units on test, or both.")
        unknown, units = "units", _units(_failing(reliability, weight), allowed, confidence)
    elif reliability is None:
        unknown, reliability = "reliability", math.exp(-_hazard_at(confidence, units, allowed) / weight)
    elif life is not None and test_time is None and shape is not None:
        unknown, weight = "test_time", _hazard_at(confidence, units, allowed) / -math.log(reliability)
        lives = _power(weight, 1 / shape)
    elif failures is None:
        unknown, allowed = "failures", _failures(_failing(reliability, weight), units, confidence)
    else:
        raise InputError(
            "Nothing is left to find. Leave out the units, the reliability or the failures; "
            "or, for the test time, give the life and a Weibull shape."
        )
    failing = _failing(finite(reliability, "reliability shown"), weight)
    return Demonstration(
        solved_for=unknown,
        units=units,
        failures=allowed,
        reliability=reliability,
        confidence=confidence,
        life=life,
        test_time=None if life is None else finite(lives * life / acceleration_factor, "test time"),
        acceleration_factor=acceleration_factor,
        shape=shape,
        lives=lives,
        failing_on_test=failing,
        achieved_confidence=_chance_of_more(allowed, units, failing),
        reliability_to_pass=math.exp(-_hazard_at(1 - PASS_CHANCE, units, allowed) / weight),
        warnings=_doubts(lives),
    )


def _weight(lives: float, shape: float | None) -> float:
    """The cumulative hazard on test over that at the life."""
    if math.isclose(lives, 1):
        return 1.0
    if shape is None:
        raise InputError(
            f"The test stands for {lives:.4g} lives. Trading time for units needs an assumed Weibull shape: "
            "give one (1 is a constant hazard), or leave out the test time."
        )
    return _power(lives, shape)


def _power(base: float, exponent: float) -> float:
    with np.errstate(all="ignore"):
        return finite(np.float64(base) ** exponent, "test's length")


def _failing(reliability: float, weight: float) -> float:
    return -math.expm1(weight * math.log(reliability))


def _chance_of_more(failures: int, units: int, failing: float) -> float:
    return float(betainc(failures + 1, units - failures, failing))


def _hazard_at(chance: float, units: int, failures: int) -> float:
    """The cumulative hazard of one unit at which more than `failures` fail with this chance."""
    return -math.log1p(-min(float(betaincinv(failures + 1, units - failures, chance)), 1 - 1e-16))


def _shows(failures: int, units: int, failing: float, confidence: float) -> bool:
    return _chance_of_more(failures, units, failing) >= confidence - 1e-12


def _units(failing: float, failures: int, confidence: float) -> int:
    units = bisect_left(
        range(_MOST_UNITS), True, failures + 1, key=lambda n: _shows(failures, n, failing, confidence)
    )
    if units >= _MOST_UNITS:
        raise InputError("No practical number of units shows this. Test for longer, or ask for less.")
    return units


def _failures(failing: float, units: int, confidence: float) -> int:
    too_many = bisect_left(range(units), True, key=lambda count: not _shows(count, units, failing, confidence))
    if too_many == 0:
        raise InputError(
            f"{units} units cannot show this even with no failure. Test {_units(failing, 0, confidence):,} units, "
            "or give the life and a Weibull shape to find a longer test."
        )
    return too_many - 1


def _doubts(lives: float) -> tuple[str, ...]:
    if lives < 1 - 1e-9:
        return (
            f"The test covers only {lives:.3g} of the life. It cannot see wear-out that starts later, "
            "and overstates the reliability if the true shape is higher than assumed.",
        )
    if lives > 1 + 1e-9:
        return (f"The test runs {lives:.3g} lives. It overstates the reliability if the true shape is lower.",)
    return ()
