"""Constant failure rates: FIT and MTBF from a test, the test that shows one, and a series system's."""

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
    """With no failure there is no estimate, only an upper bound on the rate and a lower bound on the MTBF."""

    fit: Estimate
    mtbf: Estimate
    unit_hours: float
    """In use conditions."""
    chi_square: float
    """The quantile behind the upper bound on the rate."""
    degrees_of_freedom: int


@dataclass(frozen=True, slots=True)
class RateDemonstration:
    unit_hours: float
    """In use conditions."""
    units: int | None
    test_time: float | None
    fit: float
    mtbf: float
    chi_square: float


@dataclass(frozen=True, slots=True)
class Part:
    """A line of a parts list. `fit` is the rate of one part."""

    name: str
    fit: float
    quantity: int = 1


@dataclass(frozen=True, slots=True)
class SeriesSystem:
    fit: float
    mtbf: float
    parts: tuple[Part, ...]
    """The greatest contribution first."""
    reliability: float | None
    """Over the mission, if one was given."""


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
    """FIT and MTBF in use, with χ² bounds, after `units` each ran `test_time` hours on test.

    Failed units count as replaced at once. If they were not, give `units=1` and the total of unit-hours.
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
    """The unit-hours that show a FIT or an MTBF with up to `failures`. `units` gives the time, or the reverse."""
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
    """A system that fails when any part does: its rate is the sum of theirs. `mission` is in hours."""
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
    return 2 * float(gammaincinv(freedom / 2, probability))
