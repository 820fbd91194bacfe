"""The precision to expect from a proposed accelerated test, by simulating it and fitting as a lot is fitted."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from relpipe.errors import FitError, InputError
from relpipe.stats import arguments
from relpipe.stats.conditions import Conditions
from relpipe.stats.estimate import Estimate, Floats
from relpipe.stats.laws import Term
from relpipe.stats.life.families import FAMILIES, Family
from relpipe.stats.life.fit import fit_sample
from relpipe.stats.life.sample import Sample
from relpipe.stats.planning.acceleration import acceleration
from relpipe.stats.planning.allocation import Information, unit_information
from relpipe.stats.planning.schedule import FEWEST_LEVELS, FEWEST_UNITS
from relpipe.stats.stated_laws import Laws, law_terms

_DISTRIBUTIONS = ("weibull", "lognormal", "loglogistic")
_MOST_UNITS = 100_000
_MOST_RUNS = 100_000
_WORTH_MOVING = 0.95
"""Another allocation is offered if it leaves no more than this share of the variance."""


@dataclass(frozen=True, slots=True)
class PlannedLeg:
    """One leg of a proposed accelerated test, for `expected_precision`.

    Attributes:
        stress: The constant level of each stress, by name. Temperatures are in °C and humidity is in %RH.
        units: The number of units in the leg.
        duration: The time at which the leg stops, in the unit of the planned life.
    """

    stress: Mapping[str, float]
    units: int
    duration: float


@dataclass(frozen=True, slots=True)
class Prospect:
    """What simulated tests with one allocation of units give. Lives are the planned quantile, at use.

    Attributes:
        units: The number of units in each leg.
        expected_failures: The expected number of failures in each leg.
        determined: The share of the simulated tests that give an estimate.
        estimate: The median of those estimates, and the range that holds the middle 90% of them.
        typical_lower_bound: The median, over all tests, of the one-sided lower bound. None if most tests give none.
        chance_to_pass: The share of the tests whose lower bound meets the requirement. None without a requirement.
        standard_error: The large-sample standard error of ln life.
        precision_factor: The estimate over its one-sided lower bound, in large samples. None if it is beyond e¹⁰⁰.
    """

    units: tuple[int, ...]
    expected_failures: tuple[float, ...]
    determined: float
    estimate: Estimate
    typical_lower_bound: float | None
    chance_to_pass: float | None
    standard_error: float
    precision_factor: float | None


@dataclass(frozen=True, slots=True)
class Precision:
    """The result of `expected_precision`.

    Attributes:
        proposed: What the test gives as it was proposed.
        better: What it gives with the same levels and times, and the units shared out for the least variance. None
            if that would cut the variance by less than 5%.
        acceleration_factors: Each leg's acceleration factor under the planning values.
        warnings: Sentences on weak points of the design, such as a leg with few expected failures.
    """

    proposed: Prospect
    better: Prospect | None
    acceleration_factors: tuple[float, ...]
    warnings: tuple[str, ...]


def expected_precision(
    legs: Sequence[PlannedLeg],
    *,
    use: Mapping[str, float],
    laws: Laws,
    life: float,
    fraction: float = 0.1,
    distribution: str = "weibull",
    shape: float | None = None,
    sigma: float | None = None,
    assume: Collection[str] = (),
    readouts: Sequence[float] = (),
    requirement: float | None = None,
    confidence: float = 0.9,
    runs: int = 200,
    seed: int = 0,
) -> Precision:
    """Simulate a proposed accelerated test, to find how precisely it will estimate a life at use.

    `life`, the spread and the laws' coefficients are planning values: the truth that is simulated. Each simulated
    test is fitted by maximum likelihood, with the default bounds of `fit_life`. The units are then moved between
    the legs for the least large-sample variance, and that allocation is simulated too if it gains enough.

    Args:
        legs: Each leg's stresses, units and duration.
        use: The level of each stress in use. Temperatures are in °C and humidity is in %RH.
        laws: Each stress's law with its true coefficient, written as a plan's `acceleration`.
        life: The true age in use by which `fraction` fail. All times are in its unit, such as hours.
        fraction: The fraction failed that defines the life: 0.1 for B10.
        distribution: `weibull`, `lognormal` or `loglogistic`.
        shape: The true Weibull shape. Give it for the Weibull only.
        sigma: The true σ of ln life. Give it for the other two only.
        assume: The stresses whose coefficients the fits take as known. The others are estimated.
        readouts: The times at which failures are looked for, besides each leg's end. By default a failure is seen
            when it happens.
        requirement: A life that the lower bound must reach, to find the chance of a pass.
        confidence: The one-sided confidence of the lower bound, from 0.5 to below 1.
        runs: The number of tests to simulate, from 20 to 100,000.
        seed: The seed of the simulation. The same seed gives the same result.

    Returns:
        A `Precision`, with the prospects of the proposed allocation and of a better one.

    Raises:
        InputError: A value is impossible, or the test could not estimate life in use.

    Example:
        >>> legs = [PlannedLeg({"temperature": level}, units=20, duration=2000) for level in (85, 105, 125)]
        >>> laws = {"temperature": {"law": "arrhenius", "ea": 0.7}}
        >>> test = expected_precision(legs, use={"temperature": 55}, laws=laws, life=10_000, shape=2, runs=20)
        >>> [round(failures, 1) for failures in test.proposed.expected_failures]
        [4.7, 18.9, 20.0]
        >>> round(test.proposed.precision_factor, 1)
        1.6

    References:
        Meeker, Escobar and Pascual, Statistical Methods for Reliability Data.
    """
    arguments.require_positive(life=life, shape=shape, sigma=sigma, requirement=requirement)
    arguments.require_fraction(fraction=fraction)
    arguments.require_confidence(confidence)
    arguments.require_count(20, runs=runs)
    arguments.require_count(0, seed=seed)
    _require_legs(legs, readouts, runs)
    family, spread = _distribution(distribution, shape, sigma)
    accelerations = [acceleration(use=use, test=leg.stress, laws=laws) for leg in legs]
    factors = tuple(each.acceleration_factor for each in accelerations)
    test = _SimulatedTest(
        family=family,
        sigma=spread,
        locations=math.log(life) - spread * float(family.quantile(fraction)) - np.log(factors),
        cuts=[
            np.array([*sorted({time for time in readouts if time < leg.duration}), leg.duration], dtype=float)
            for leg in legs
        ],
        monitored=not len(readouts),
        conditions=Conditions.of(
            _terms_to_fit(law_terms(laws), assume), [[(0.0, leg.stress)] for leg in legs], use
        ),
        fraction=fraction,
        confidence=confidence,
    )
    units, information = tuple(int(leg.units) for leg in legs), test.information()
    variance = information.variance(np.array(units))
    if not math.isfinite(variance):
        raise InputError(
            "This test cannot estimate life in use: too few of its legs will have failures, or its stresses do not "
            "vary apart. Add a stress level, run longer, or assume a coefficient."
        )
    proposed, better = test.prospect(units, requirement, runs, seed), None
    best = information.best_allocation(sum(units))
    if information.variance(np.array(best)) < _WORTH_MOVING * variance:
        better = test.prospect(best, requirement, runs, seed)
    warnings = [f"Leg {place}: {text}" for place, each in enumerate(accelerations, 1) for text in each.warnings]
    return Precision(proposed, better, factors, (*warnings, *_design_warnings(test, proposed, better)))


def _require_legs(legs: Sequence[PlannedLeg], readouts: Sequence[float], runs: int) -> None:
    if not legs:
        raise InputError("The test has no legs. Give each leg's stress, units and time.")
    for leg in legs:
        arguments.require_count(1, units=leg.units)
        arguments.require_positive(time_on_test=leg.duration)
    for time in readouts:
        arguments.require_positive(readout_time=time)
    if sum(leg.units for leg in legs) > _MOST_UNITS or runs > _MOST_RUNS:
        raise InputError(
            f"That is too much to simulate. Give at most {_MOST_UNITS:,} units and {_MOST_RUNS:,} runs."
        )


def _distribution(name: str, shape: float | None, sigma: float | None) -> tuple[Family, float]:
    """Return the distribution and its σ, from whichever of `shape` and `sigma` it takes."""
    if name not in _DISTRIBUTIONS:
        raise InputError(f"A test is simulated with one of {', '.join(_DISTRIBUTIONS)}, not {name!r}.")
    family = FAMILIES[name]
    spread, other = (shape and 1 / shape, sigma) if family.extreme_value else (sigma, shape)
    if spread is None or other is not None:
        needed, unused = ("shape", "sigma") if family.extreme_value else ("sigma", "shape")
        raise InputError(f"The {name} distribution needs a planning value for {needed}, and none for {unused}.")
    if not 0.01 <= spread <= 20:
        raise InputError(
            "The spread of life is out of range. Give a shape from 0.05 to 100, or a sigma from 0.01 to 20."
        )
    return family, spread


def _terms_to_fit(terms: Sequence[Term], assume: Collection[str]) -> list[Term]:
    """Return the terms as the fits see them: with coefficients to estimate, except for the stresses in `assume`."""
    unknown = set(assume) - {term.stress for term in terms}
    if unknown:
        raise InputError(
            f"{min(unknown)} has no law whose coefficient could be assumed. Name a stress that has one."
        )
    return [term if term.stress in assume else replace(term, assumed=None) for term in terms]


@dataclass(frozen=True, slots=True)
class _SimulatedTest:
    """A proposed test and the true distribution of log life in each leg, for any allocation of units."""

    family: Family
    sigma: float
    locations: Floats
    cuts: list[Floats]
    """Each leg's readout times, the last of which is its end."""
    monitored: bool
    conditions: Conditions
    fraction: float
    confidence: float

    def standardised(self, leg: int) -> Floats:
        """Return one leg's readout times as z = (ln t − μ)/σ."""
        return (np.log(self.cuts[leg]) - self.locations[leg]) / self.sigma

    def information(self) -> Information:
        """Return the legs' Fisher information about the planned quantile at use."""
        by_leg = [
            unit_information(self.family, self.standardised(leg), covariates[0], monitored=self.monitored)
            for leg, covariates in enumerate(self.conditions.covariates)
        ]
        target = [1, *np.zeros(self.conditions.estimated), self.family.quantile(self.fraction)]
        return Information(np.array(by_leg), np.array(target))

    def prospect(self, units: tuple[int, ...], requirement: float | None, runs: int, seed: int) -> Prospect:
        """Simulate and fit `runs` tests with these units in the legs, and summarise them."""
        generator = np.random.default_rng(seed)
        results = [self._estimate_life(self._simulate(units, generator)) for _ in range(runs)]
        values = [each.value for each in results if each.value is not None]
        lowers = np.array([each.lower or 0.0 for each in results])
        error = self.sigma * math.sqrt(self.information().variance(np.array(units)))
        margin = float(ndtri(self.confidence)) * error
        return Prospect(
            units=units,
            expected_failures=tuple(
                count * float(self.family.cdf(self.standardised(leg)[-1])) for leg, count in enumerate(units)
            ),
            determined=len(values) / runs,
            estimate=Estimate(*np.quantile(values, [0.5, 0.05, 0.95])) if values else Estimate(),
            typical_lower_bound=float(np.median(lowers)) or None,
            chance_to_pass=None if requirement is None else float(np.mean(lowers >= requirement)),
            standard_error=error,
            precision_factor=math.exp(margin) if margin < 100 else None,
        )

    def _simulate(self, units: tuple[int, ...], generator: np.random.Generator) -> Sample:
        """Draw one test's lives, and censor them at the readouts and at each leg's end."""
        leg = np.repeat(np.arange(len(units)), units)
        # Allocations share their draws leg by leg, so that they differ by less noise.
        draws = generator.random((len(units), sum(units)))[np.arange(sum(units)) < np.array(units)[:, None]]
        with np.errstate(over="ignore"):
            lives = np.exp(self.locations[leg] + self.sigma * self.family.quantile(draws))
        lower, upper = lives.copy(), lives.copy()
        for index, cuts in enumerate(self.cuts):
            rows = (leg == index) & ((lives > cuts[-1]) | (not self.monitored))
            after, ends = np.searchsorted(cuts, lives[rows]), np.concatenate(([0], cuts, [np.inf]))
            lower[rows], upper[rows] = ends[after], ends[after + 1]
        return Sample.of(lower, upper, np.ones(len(leg)), leg, self.conditions).merged()

    def _estimate_life(self, sample: Sample) -> Estimate:
        """Return one simulated test's estimate with one-sided bounds, or an empty one if the fit fails."""
        try:
            return fit_sample(sample, self.family).quantile(self.fraction, confidence=self.confidence, sides=1)
        except FitError:
            return Estimate()


def _design_warnings(test: _SimulatedTest, proposed: Prospect, better: Prospect | None) -> Iterator[str]:
    for leg, failures in enumerate(proposed.expected_failures, 1):
        if failures < FEWEST_UNITS - 0.5:
            yield f"Leg {leg} expects only {failures:.2g} failures. For {FEWEST_UNITS}, add units, time or stress."
    if test.conditions.estimated and len(np.unique(test.locations)) < FEWEST_LEVELS:
        yield "With under three stress levels the acceleration law cannot be checked."
    if proposed.determined < 0.9:
        yield f"{1 - proposed.determined:.0%} of such tests give no estimate of life in use."
    if better is not None and (better.typical_lower_bound or 0) < (proposed.typical_lower_bound or 0):
        yield "The simulation does not bear out the other allocation: with so few failures, keep your own."
