"""The burn-in that reaches a target hazard or costs least, and the good life that it uses up."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from relpipe.errors import InputError
from relpipe.messages import Message
from relpipe.stats.arguments import finite, require_confidence, require_not_negative, require_positive
from relpipe.stats.estimate import Estimate, Floats, one_sided
from relpipe.stats.life.sample import Sample
from relpipe.stats.planning.rates import FIT_HOURS
from relpipe.stats.screening.early_failures import EarlyFailures, WeakFit
from relpipe.stats.screening.populations import Population
from relpipe.stats.screening.profile_bounds import Measure, Quantity
from relpipe.stats.screening.screens import grid_minimum

_EARLIEST = 1e-9


@dataclass(frozen=True, slots=True, kw_only=True)
class BurnInCosts:
    """The costs that `burn_in` weighs, each for one unit and all in one currency.

    Attributes:
        time: The cost of an hour of burn-in.
        field_failure: The cost of a failure in use within `mission`.
        mission: The hours of use in which a failure has that cost, such as the warranty period.
        screen_failure: The cost of a failure during burn-in.
        setup: The cost of burning in at all, whatever its length.

    Raises:
        InputError: A cost is negative, or `field_failure` or `mission` is not above zero.
    """

    time: float
    field_failure: float
    mission: float
    screen_failure: float = 0.0
    setup: float = 0.0

    def __post_init__(self) -> None:
        require_positive(cost_of_a_field_failure=self.field_failure, mission=self.mission)
        require_not_negative(cost_of_time=self.time, cost_of_a_failure=self.screen_failure, setup_cost=self.setup)


@dataclass(frozen=True, slots=True)
class BurnInTime:
    """The length of a burn-in, and what it does if it lasts `time.value`.

    Attributes:
        time: The hours of burn-in. Only a fitted lot gives bounds.
        hazard_fit: The hazard in use straight after it, in FIT. None if the time is zero.
        defects_removed: The fraction of the latent defects that show during it.
        units_lost: The fraction of all units that fail during it.
        good_units_lost: The fraction of the good units that fail during it. None without a main population.
        good_life_used: Its length as a share of the good units' B10 life. None without a main population.
        cost: The expected cost of burn-in and field failures for each unit shipped. None without costs.
    """

    time: Estimate
    hazard_fit: float | None
    defects_removed: float
    units_lost: float
    good_units_lost: float | None
    good_life_used: float | None
    cost: float | None


@dataclass(frozen=True, slots=True)
class BurnIn:
    """The result of `burn_in`.

    Attributes:
        population: The weak and main populations, as given or as fitted.
        to_target: The shortest burn-in that reaches the target. None without a target, or if none reaches it.
        least_cost: The burn-in of least cost, which may be of zero hours. None without costs.
        cost_without: The expected cost for each unit with no burn-in. None without costs.
        lowest_fit: The floor of the bathtub curve in use, in FIT. None without a main population.
        warnings: Sentences on a target that cannot be reached, or that the test was too small to show.
    """

    population: Population
    to_target: BurnInTime | None
    least_cost: BurnInTime | None
    cost_without: float | None
    lowest_fit: float | None
    warnings: tuple[Message, ...]


def burn_in(
    lot: Population | EarlyFailures,
    *,
    target_fit: float | None = None,
    costs: BurnInCosts | None = None,
    acceleration_factor: float = 1.0,
    confidence: float = 0.95,
) -> BurnIn:
    """Find the shortest burn-in that brings the hazard in use down to a target, and the one that costs least.

    The hazard is that of a weak subpopulation beside the main one. The cost is that of the burn-in, its failures
    and the field failures within the mission, divided by the share of units that are shipped. Both times are found
    by a numerical search.

    Args:
        lot: A `Population`, or the result of `fit_early_failures`. Its times are hours of burn-in.
        target_fit: The hazard to reach in use, in failures per 10⁹ unit-hours.
        costs: The costs to minimise.
        acceleration_factor: The hours of use that one hour of burn-in stands for.
        confidence: The two-sided confidence of the profile-likelihood bounds on a fitted lot's times.

    Returns:
        A `BurnIn`.

    Raises:
        InputError: A value is impossible, or `fit_early_failures` found no weak subpopulation in the lot.

    Example:
        >>> from relpipe.calc import failure_distribution
        >>> weak = failure_distribution("weibull", shape=0.8, scale=10)
        >>> main = failure_distribution("weibull", shape=1.5, scale=100_000)
        >>> found = burn_in(Population(0.02, weak, main), target_fit=100, acceleration_factor=50).to_target
        >>> round(found.time.value), round(found.defects_removed, 3)
        (83, 0.996)

    References:
        Chan and Meeker, A failure-time model for infant-mortality and wearout failure modes (1999).
    """
    require_positive(target_FIT=target_fit, acceleration_factor=acceleration_factor)
    require_confidence(confidence)
    if isinstance(lot, Population):
        fit, population = None, lot
    elif lot.fit is None:
        raise InputError(f"No burn-in can be planned. {lot.problem}")
    else:
        fit, population = lot.fit, lot.fit.population
    planner = _Planner(population, fit, costs, acceleration_factor, confidence)
    lowest_fit = None if population.main is None else _floor(population) * planner.to_fit
    to_target, warnings = None, []
    if target_fit is not None and target_fit < (lowest_fit or 0):
        warnings.append(
            Message(
                "No burn-in reaches {target} FIT: the hazard never falls below {lowest} FIT.",
                target=float(target_fit),
                lowest=lowest_fit,
            )
        )
    elif target_fit is not None:
        to_target = planner.to_target(target_fit / planner.to_fit)
        if isinstance(lot, EarlyFailures):
            warnings += _small_test_warnings(lot.sample, to_target.time, target_fit, planner)
    return BurnIn(
        population=population,
        to_target=to_target,
        least_cost=None if costs is None else planner.least_cost(costs),
        cost_without=None if costs is None else float(_cost(population, np.zeros(()), costs, acceleration_factor)),
        lowest_fit=lowest_fit,
        warnings=tuple(warnings),
    )


def bathtub_times(population: Population, until: float = 0.0) -> Floats:
    """Return log-spaced times that span the early failures, the floor and the wear-out, or that end at `until`."""
    first = max(float(population.weak.quantile(0.01)), float(population.weak.quantile(0.5)) / 1000)
    last = population.weak.quantile(0.9999) if population.main is None else population.main.quantile(0.5)
    return np.geomspace(
        first, until or finite(max(float(last), float(population.weak.quantile(0.99))), "life"), 200
    )


@dataclass(frozen=True, slots=True)
class _Planner:
    """Finds burn-in times for one population, with bounds if it comes from a `fit`."""

    population: Population
    fit: WeakFit | None
    costs: BurnInCosts | None
    factor: float
    confidence: float

    @property
    def to_fit(self) -> float:
        """The factor that converts a hazard per hour of burn-in to FIT in use."""
        return FIT_HOURS / self.factor

    def to_target(self, hazard: float) -> BurnInTime:
        """Return the burn-in that reaches `hazard`, with no upper bound if the data allow a floor above it."""
        time = self._with_bounds(lambda each: _time_to(each, hazard), lambda each, at: float(each.hazard(at)))
        if self.fit is not None:
            later = _falling_hazard(self.population)[0][0] * np.geomspace(1, 1000, 60)
            lowest = Quantity(lambda each: float(each.hazard(later).min()))
            worst = self.fit.region.edges(lowest, 1, one_sided(self.confidence, 2))
            if any(_floor(each) > hazard for each in worst):
                time = Estimate(time.value, time.lower)
        return self._effects(time)

    def least_cost(self, costs: BurnInCosts) -> BurnInTime:
        """Return the burn-in with the least cost for each unit shipped."""

        def cheapest(population: Population) -> float:
            grid = np.append(0.0, _defect_times(population))
            return grid_minimum(grid, lambda time: _cost(population, time, costs, self.factor))

        def gain(population: Population, at: float) -> float:
            shorter, longer = _cost(population, at * np.array([0.95, 1.05]), costs, self.factor)
            return math.exp(min(20 * (shorter - longer) / scale, 100))

        scale = float(_cost(self.population, np.array(cheapest(self.population)), costs, self.factor))
        return self._effects(self._with_bounds(cheapest, gain))

    def _with_bounds(self, time_for: Measure, benefit: Callable[[Population, float], float]) -> Estimate:
        """Return the time that `time_for` gives, with bounds if the population was fitted.

        `benefit` guides the search. It is a smooth measure of what a population gains from burning in past a time.
        """
        time, typical = time_for(self.population), float(self.population.weak.quantile(0.5))
        if self.fit is None:
            return Estimate(time)
        like = self.fit.like(max(float(self.population.weak.cdf(time)), 0.5))
        quantity = Quantity(time_for, like, guide=lambda at: lambda each: benefit(each, at or typical))
        return self.fit.region.estimate(quantity, self.confidence)

    def _effects(self, estimate: Estimate) -> BurnInTime:
        """Return what a burn-in of the estimated length removes, uses up and costs."""
        population, time = self.population, np.array(estimate.value or 0.0)
        main = population.main
        b10 = None if main is None else finite(float(main.quantile(0.1)), "main B10 life")
        return BurnInTime(
            time=estimate,
            hazard_fit=float(population.hazard(time)) * self.to_fit if time else None,
            defects_removed=float(population.weak.cdf(time)),
            units_lost=1 - float(population.survival(time)),
            good_units_lost=None if main is None else float(main.cdf(time)),
            good_life_used=None if b10 is None else float(time) / b10,
            cost=None if self.costs is None else float(_cost(population, time, self.costs, self.factor)),
        )


def _defect_times(population: Population) -> Floats:
    """Return log-spaced times from the first defects to just past the last."""
    first, median, last = population.weak.quantile([_EARLIEST, 0.5, 1 - 1e-15])
    median = finite(median, "median time of the defects")
    return np.exp(np.linspace(math.log(max(first, median * 1e-12)), math.log(min(last * 1.01, median * 1e30)), 400))


def _falling_hazard(population: Population) -> tuple[Floats, Floats]:
    """Return the times and hazards from the peak of the early failures down to the bathtub's floor."""
    times = _defect_times(population)
    times = times[np.argmax(population.weak_hazard(times)) :]
    hazards = population.hazard(times)
    # A lognormal's hazard falls again far out, so the floor is the first dip.
    rising = np.flatnonzero((np.diff(hazards) > 0) & (hazards[:-1] < hazards[0]))
    end = (rising[0] if len(rising) else np.argmin(hazards)) + 1
    return times[:end], hazards[:end]


def _floor(population: Population) -> float:
    """Return the hazard at the floor of the bathtub curve."""
    return float(_falling_hazard(population)[1][-1])


def _time_to(population: Population, target: float) -> float:
    """Return when the hazard has fallen from its peak to the target or, if it never does, when it is lowest."""
    times, hazards = _falling_hazard(population)
    if hazards[0] <= target:
        return 0.0
    if hazards[-1] > target:
        return float(times[-1])
    for _ in range(3):
        after = max(int(np.argmax(hazards <= target)), 1)
        times = np.linspace(times[after - 1], times[after], 40)
        hazards = population.hazard(times)
    return float(np.interp(-target, -hazards, times))


def _cost(population: Population, time: Floats, costs: BurnInCosts, factor: float) -> Floats:
    """Return the expected cost for each unit shipped, after a burn-in of each length."""
    shipped, lasting = population.survival(time), population.survival(time + costs.mission / factor)
    burning = (costs.setup + costs.screen_failure * (1 - shipped)) * (time > 0) + costs.time * time
    with np.errstate(divide="ignore", over="ignore"):
        return (burning + costs.field_failure * (shipped - lasting) + 1e-300) / shipped


def _small_test_warnings(sample: Sample, time: Estimate, target_fit: float, planner: _Planner) -> Iterator[Message]:
    """Warn if the test's unit-hours after the burn-in time could not show the target even with no failure."""
    hours = float(sample.count @ np.maximum(sample.midpoint - (time.value or 0.0), 0))
    if target_fit * hours < -math.log1p(-planner.confidence) * planner.to_fit:
        yield Message(
            "The test is too small to show a hazard as low as {target} FIT. The burn-in time rests on the fitted "
            "curve, and good units may fail at a higher rate unseen.",
            target=float(target_fit),
        )
