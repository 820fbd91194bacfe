"""Constant failure rates: FIT and MTBF from a test, the test that demonstrates them, and a series system's."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from scipy.special import gammaincinv

from relpipe.errors import InputError
from relpipe.stats.arguments import (
    finite,
    require_confidence,
    require_count,
    require_not_negative,
    require_positive,
)
from relpipe.stats.estimate import Estimate, Sides, one_sided

FIT_HOURS = 1e9
"""One FIT is one failure in this many unit-hours."""


@dataclass(frozen=True, slots=True)
class FailureRate:
    """The result of `failure_rate`. With no failure there is no estimate, and only one bound on each quantity.

    Attributes:
        fit: The failure rate in use, in failures per 10⁹ unit-hours. Its upper bound always exists.
        mtbf: The mean time between failures in use, in hours. Its lower bound always exists.
        unit_hours: The unit-hours at use conditions that the test stands for.
        chi_square: The χ² quantile behind the upper bound on the rate.
        degrees_of_freedom: That quantile's degrees of freedom.
    """

    fit: Estimate
    mtbf: Estimate
    unit_hours: float
    chi_square: float
    degrees_of_freedom: int


@dataclass(frozen=True, slots=True)
class RateDemonstration:
    """The result of `rate_demonstration`.

    Attributes:
        unit_hours: The unit-hours at use conditions that the test must stand for.
        units: The number of units on test. None if neither it nor the test time was given.
        test_time: Each unit's hours on test. None if neither it nor the units were given.
        fit: The failure rate that a pass shows, in failures per 10⁹ unit-hours.
        mtbf: The same as a mean time between failures, in hours.
        chi_square: The χ² quantile that was used.
    """

    unit_hours: float
    units: int | None
    test_time: float | None
    fit: float
    mtbf: float
    chi_square: float


@dataclass(frozen=True, slots=True)
class Part:
    """One line of a parts list, for `series_system`.

    Attributes:
        name: What the part is called in results and errors.
        fit: The failure rate of one such part, in failures per 10⁹ hours.
        quantity: How many of them the system has.
    """

    name: str
    fit: float
    quantity: int = 1


@dataclass(frozen=True, slots=True)
class SeriesSystem:
    """The result of `series_system`.

    Attributes:
        fit: The system's failure rate, in failures per 10⁹ hours.
        mtbf: Its mean time between failures, in hours.
        parts: The parts list, with the greatest contribution to the rate first.
        reliability: The chance of surviving the mission, or None if no mission was given.
    """

    fit: float
    mtbf: float
    parts: tuple[Part, ...]
    reliability: float | None


def failure_rate(
    *,
    units: int,
    test_time: float,
    failures: int = 0,
    confidence: float = 0.6,
    sides: Sides = 1,
    acceleration_factor: float = 1.0,
    ended_at_failure: bool = False,
) -> FailureRate:
    """Return the FIT and MTBF in use that a test shows, with χ² bounds, assuming a constant hazard.

    With r failures in T unit-hours at use conditions, the rate is r/T and its upper bound χ²(C; 2r + 2)/2T. Failed
    units count as replaced at once. If they were not, give `units=1` and the total of unit-hours as `test_time`.

    Args:
        units: The number of units on test.
        test_time: The hours that each unit ran.
        failures: The number of failures seen.
        confidence: The confidence of the bounds, from 0.5 to below 1. Makers usually quote 0.6.
        sides: With 1, each bound holds by itself at `confidence`. With 2, they hold together.
        acceleration_factor: Life in use over life on test.
        ended_at_failure: Whether the test stopped at its last failure and not at a set time. The upper bound then
            has 2r degrees of freedom.

    Returns:
        A `FailureRate`.

    Raises:
        InputError: A value is impossible.

    Example:
        >>> round(failure_rate(units=231, test_time=1000, acceleration_factor=77.645).fit.upper, 2)
        51.09

    References:
        Meeker, Escobar and Pascual, Statistical Methods for Reliability Data.
    """
    require_count(1, units=units)
    require_count(0, failures=failures)
    require_positive(test_time=test_time, acceleration_factor=acceleration_factor)
    require_confidence(confidence)
    if sides not in (1, 2):
        raise InputError(f"Bounds have 1 or 2 sides, not {sides}.")
    if ended_at_failure and not failures:
        raise InputError("A test that ended at a failure has at least one. Give the number of failures.")
    hours = finite(units * test_time * acceleration_factor, "total of unit-hours")
    each, freedom = one_sided(confidence, sides), 2 * failures + (0 if ended_at_failure else 2)
    chi_square = _chi_square(each, freedom)
    most = chi_square / 2
    if not failures:
        fit, mtbf = Estimate(upper=most / hours * FIT_HOURS), Estimate(lower=hours / most)
    else:
        least = _chi_square(1 - each, 2 * failures) / 2
        fit = Estimate(*(count / hours * FIT_HOURS for count in (failures, least, most)))
        mtbf = Estimate(*(hours / count for count in (failures, most, least)))
    return FailureRate(fit, mtbf, hours, chi_square, freedom)


def rate_demonstration(
    *,
    fit: float | None = None,
    mtbf: float | None = None,
    confidence: float = 0.9,
    failures: int = 0,
    units: int | None = None,
    test_time: float | None = None,
    acceleration_factor: float = 1.0,
) -> RateDemonstration:
    """Return the unit-hours that demonstrate a FIT or an MTBF, assuming a constant hazard.

    With r failures allowed, the test needs MTBF · χ²(C; 2r + 2)/2 unit-hours at use conditions.

    Args:
        fit: The failure rate to show, in failures per 10⁹ unit-hours. Give either this or `mtbf`.
        mtbf: The mean time between failures to show, in hours.
        confidence: The one-sided confidence, from 0.5 to below 1.
        failures: The most failures with which the test still passes.
        units: The number of units on test, to find the test time.
        test_time: Each unit's hours on test, to find the units.
        acceleration_factor: Life in use over life on test.

    Returns:
        A `RateDemonstration`.

    Raises:
        InputError: A value is impossible, not exactly one of `fit` and `mtbf` is given, or both `units` and
            `test_time` are.

    Example:
        >>> rate_demonstration(mtbf=50_000, test_time=1000).units
        116

    References:
        Meeker, Escobar and Pascual, Statistical Methods for Reliability Data.
    """
    require_positive(fit=fit, mtbf=mtbf, test_time=test_time, acceleration_factor=acceleration_factor)
    require_count(1, units=units)
    require_count(0, failures=failures)
    require_confidence(confidence)
    if (fit is None) == (mtbf is None):
        raise InputError("Give either the FIT or the MTBF to show.")
    if units is not None and test_time is not None:
        raise InputError("Nothing is left to find. Leave out the units or the test time.")
    mean = finite(FIT_HOURS / fit if fit else mtbf or 0.0, "MTBF")
    chi_square = _chi_square(confidence, 2 * failures + 2)
    hours = finite(mean * chi_square / 2, "total of unit-hours")
    if units is not None:
        test_time = finite(hours / acceleration_factor / units, "test time")
    elif test_time is not None:
        units = math.ceil(finite(hours / acceleration_factor / test_time, "number of units"))
    return RateDemonstration(hours, units, test_time, finite(FIT_HOURS / mean, "FIT"), mean, chi_square)


def series_system(parts: Sequence[Part], *, mission: float | None = None) -> SeriesSystem:
    """Return the failure rate and MTBF of a system that fails when any of its parts does.

    The system's rate is the sum of the parts' rates. That assumes constant hazards, independent failures and no
    redundancy.

    Args:
        parts: The parts list.
        mission: A time in hours, to find the chance of surviving it.

    Returns:
        A `SeriesSystem`.

    Raises:
        InputError: A rate, a quantity or the mission is impossible, or the rates add up to zero.

    Example:
        >>> system = series_system([Part("relay", fit=30, quantity=4), Part("fan", fit=20_000)], mission=8760)
        >>> round(system.mtbf), round(system.reliability, 3)
        (49702, 0.838)

    References:
        Meeker, Escobar and Pascual, Statistical Methods for Reliability Data.
    """
    require_positive(mission=mission)
    for part in parts:
        try:
            require_not_negative(FIT=part.fit)
            require_count(0, parts=part.quantity)
        except InputError as error:
            raise InputError(f"{part.name}: {error}") from None
    total = sum(part.fit * part.quantity for part in parts)
    if total == 0:
        raise InputError("The parts list has no failure rate above zero. Give at least one part with its FIT.")
    return SeriesSystem(
        fit=total,
        mtbf=finite(FIT_HOURS / total, "MTBF"),
        parts=tuple(sorted(parts, key=lambda part: -part.fit * part.quantity)),
        reliability=None if mission is None else math.exp(-total * mission / FIT_HOURS),
    )


def _chi_square(probability: float, freedom: int) -> float:
    """Return the quantile of the χ² distribution with these degrees of freedom."""
    return 2 * float(gammaincinv(freedom / 2, probability))
