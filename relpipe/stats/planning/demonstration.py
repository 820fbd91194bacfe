"""Size a test that demonstrates a reliability with no more than a set number of failures.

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
    """The result of `demonstration`: a test, and the reliability that passing it shows.

    Attributes:
        solved_for: Which of `units`, `test_time`, `reliability` and `failures` was found.
        units: The number of units on test.
        failures: The most failures with which the test still passes.
        reliability: The reliability at `life` that a pass shows.
        confidence: The one-sided confidence that was asked for.
        life: The age in use at which the reliability holds, or None if it was not given.
        test_time: Each unit's time on test, in the unit of `life`. None without `life`.
        acceleration_factor: Life in use over life on test.
        shape: The assumed Weibull shape, or None.
        lives: The test time at use conditions, over the life.
        failing_on_test: The chance that one unit fails the test, if the reliability is only just the one shown.
        achieved_confidence: The confidence that the test gives. It is at least `confidence`, since units come
            whole.
        reliability_to_pass: How reliable the product must truly be at `life` to pass nine times in ten.
        warnings: Sentences on the risk of a test that is shorter or longer than one life.
    """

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
    failing_on_test: float
    achieved_confidence: float
    reliability_to_pass: float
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
    """Plan a reliability demonstration test: find the units, reliability, test time or failures left out.

    The method is binomial. A product that only just has the reliability must fail the test with a probability of at
    least `confidence`. A test of one life assumes no distribution. Any other length assumes a Weibull `shape`,
    under which a unit survives the test with probability R^(lives^shape).

    Args:
        reliability: The fraction that must survive to `life`, between 0 and 1. Leave it out to find it.
        confidence: The one-sided confidence, from 0.5 to below 1.
        units: The number of units on test. Leave it out to find it.
        failures: The most failures allowed. It is found if nothing else is left to find, and is otherwise 0 by
            default.
        life: The age in use at which the reliability must hold, in hours, cycles or any other unit.
        test_time: Each unit's time on test, in the unit of `life`. It is found if `reliability`, `units`, `life`
            and `shape` are all given. Otherwise the default stands for one life.
        shape: The assumed Weibull shape. 1 is a constant hazard.
        acceleration_factor: Life in use over life on test.

    Returns:
        A `Demonstration`, whose `solved_for` names what was found.

    Raises:
        InputError: A value is impossible, too little or too much is given, or the test cannot show the reliability.

    Example:
        >>> demonstration(reliability=0.9, confidence=0.9).units
        22
        >>> round(demonstration(reliability=0.9, units=10, life=1000, shape=2).test_time)
        1478

    References:
        Meeker, Escobar and Pascual, Statistical Methods for Reliability Data.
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
    hazard_ratio = _hazard_ratio(lives, shape)
    unknown: Unknown
    if units is None:
        if reliability is None:
            raise InputError("Give the reliability to show, or the units on test, or both.")
        unknown, units = "units", _fewest_units(_failure_chance(reliability, hazard_ratio), allowed, confidence)
    elif reliability is None:
        unknown, reliability = "reliability", math.exp(-_hazard_at(confidence, units, allowed) / hazard_ratio)
    elif life is not None and test_time is None and shape is not None:
        unknown, hazard_ratio = "test_time", _hazard_at(confidence, units, allowed) / -math.log(reliability)
        lives = _power(hazard_ratio, 1 / shape)
    elif failures is None:
        unknown, allowed = "failures", _most_failures(_failure_chance(reliability, hazard_ratio), units, confidence)
    else:
        raise InputError(
            "Nothing is left to find. Leave out the units, the reliability or the failures; "
            "or, for the test time, give the life and a Weibull shape."
        )
    failing = _failure_chance(finite(reliability, "reliability shown"), hazard_ratio)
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
        reliability_to_pass=math.exp(-_hazard_at(1 - PASS_CHANCE, units, allowed) / hazard_ratio),
        warnings=_length_warnings(lives),
    )


def _hazard_ratio(lives: float, shape: float | None) -> float:
    """Return the cumulative hazard on test over that at the life."""
    if math.isclose(lives, 1):
        return 1.0
    if shape is None:
        raise InputError(
            f"The test stands for {lives:.4g} lives. Trading time for units needs an assumed Weibull shape: "
            "give one (1 is a constant hazard), or leave out the test time."
        )
    return _power(lives, shape)


def _power(base: float, exponent: float) -> float:
    """Return `base` to the power `exponent`, or raise InputError if that overflows or underflows."""
    with np.errstate(all="ignore"):
        return finite(np.float64(base) ** exponent, "test's length")


def _failure_chance(reliability: float, hazard_ratio: float) -> float:
    """Return the chance that one unit fails the test."""
    return -math.expm1(hazard_ratio * math.log(reliability))


def _chance_of_more(failures: int, units: int, failing: float) -> float:
    """Return the binomial chance that more than `failures` of the units fail."""
    return float(betainc(failures + 1, units - failures, failing))


def _hazard_at(chance: float, units: int, failures: int) -> float:
    """Return the cumulative hazard of one unit at which more than `failures` fail with this chance."""
    return -math.log1p(-min(float(betaincinv(failures + 1, units - failures, chance)), 1 - 1e-16))


def _demonstrates(failures: int, units: int, failing: float, confidence: float) -> bool:
    return _chance_of_more(failures, units, failing) >= confidence - 1e-12


def _fewest_units(failing: float, failures: int, confidence: float) -> int:
    """Return the fewest units that reach the confidence with `failures` allowed."""
    units = bisect_left(
        range(_MOST_UNITS), True, failures + 1, key=lambda n: _demonstrates(failures, n, failing, confidence)
    )
    if units >= _MOST_UNITS:
        raise InputError("No practical number of units shows this. Test for longer, or ask for less.")
    return units


def _most_failures(failing: float, units: int, confidence: float) -> int:
    """Return the most failures that can be allowed while the test still reaches the confidence."""
    too_many = bisect_left(
        range(units), True, key=lambda count: not _demonstrates(count, units, failing, confidence)
    )
    if too_many == 0:
        raise InputError(
            f"{units} units cannot show this even with no failure. "
            f"Test {_fewest_units(failing, 0, confidence):,} units, "
            "or give the life and a Weibull shape to find a longer test."
        )
    return too_many - 1


def _length_warnings(lives: float) -> tuple[str, ...]:
    if lives < 1 - 1e-9:
        return (
            f"The test covers only {lives:.3g} of the life. It cannot see wear-out that starts later, "
            "and overstates the reliability if the true shape is higher than assumed.",
        )
    if lives > 1 + 1e-9:
        return (f"The test runs {lives:.3g} lives. It overstates the reliability if the true shape is lower.",)
    return ()
