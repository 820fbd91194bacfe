"""A fitted life distribution, and everything that can be asked of it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import astuple, dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from relpipe.errors import InputError
from relpipe.stats.estimate import Estimate, Floats, Sides, Significance, one_sided
from relpipe.stats.laws import Term, by_coefficient
from relpipe.stats.life.bounds.exact import KnownShape, ShapeFree
from relpipe.stats.life.bounds.quantities import Location, LogSigma, Quantity, Standardised
from relpipe.stats.life.checks import leg_tests
from relpipe.stats.life.families import EXPONENTIAL, Family
from relpipe.stats.life.likelihood.coordinates import Frame
from relpipe.stats.life.nonparametric import plotting_positions, rank_regression
from relpipe.stats.life.sample import Sample
from relpipe.stats.life.solution import Bounds, Condition, Solution, solve

BoundsChoice = Literal["auto", "wald", "likelihood", "calibrated"]
Stress = Mapping[str, float]

MANY_FAILURES = 2000
"""From here on the three kinds of bounds agree, and `auto` takes the quickest."""


@dataclass(frozen=True, repr=False, eq=False)
class LifeFit:
    """Life at use conditions or, given `stress`, at any other. What the data do not determine is None.

    Bounds are two-sided at `confidence`; with `sides=1`, each holds by itself at `confidence`.
    """

    sample: Sample
    family: Family
    assumed_shape: float | None
    bounds: Bounds
    condition: Condition
    """`fitted`, or why estimates are missing: `no-failures`, `shape-undetermined`, `unbounded`, `not-estimable`."""
    solution: Solution | None
    dead_on_arrival: int = 0
    """Failures at time zero, which are outside the fit."""
    ranking: Mapping[str, float | None] = field(default_factory=dict)
    """The AICc of each distribution that was tried, when this one was chosen among several."""
    rivals: tuple["LifeFit", ...] = ()
    """The other distributions that the data do not rule out. The bounds on lives hold under each of them too."""

    @property
    def distribution(self) -> str:
        return self.family.name

    @property
    def log_likelihood(self) -> float | None:
        """On the time scale. Where there is no peak, the height that the likelihood approaches."""
        return None if self.solution is None else float(self.solution.peak.value)

    @property
    def aicc(self) -> float | None:
        if self.solution is None:
            return None
        free = len(self.solution.peak.information)
        spare = self.sample.units - free - 1
        return -2 * self.solution.peak.value + 2 * free * (1 + (free + 1) / spare) if spare > 0 else None

    @property
    def covariance(self) -> Floats | None:
        """Of μ at use, the estimated slopes and ln σ (unless assumed), in that order, as R's survreg has it."""
        if self.solution is None or not self.solution.regular:
            return None
        frame, theta = self.solution.likelihood.frame, self.solution.peak.at
        if len(frame.blind):
            return None
        free, slopes = len(self.solution.covariance), len(frame.centre)
        jacobian = np.zeros((slopes + 2, slopes + 2))
        jacobian[0, 0], jacobian[0, 1:-1], jacobian[1:-1, 1:-1] = (
            frame.unit,
            -frame.centre @ frame.basis,
            frame.basis,
        )
        jacobian[:, -1] = -(jacobian @ theta) / theta[-1]
        jacobian[-1, -1] = -1
        jacobian = jacobian[:free, :free] / theta[-1]
        return jacobian @ self.solution.covariance @ jacobian.T

    @property
    def coefficients(self) -> dict[str, Term]:
        """The laws, by the names that `estimates` gives their coefficients."""
        return by_coefficient(self.sample.conditions.terms)

    @property
    def slopes(self) -> Floats | None:
        """Of log life in each estimated term's covariate; None unless the data determine them all."""
        if not self.sample.conditions.estimated:
            return np.empty(0)
        if self.solution is None or self.condition != "fitted":
            return None
        return self.solution.likelihood.frame.slopes(self.solution.peak.at)

    @property
    def inestimable(self) -> list[Term]:
        """The laws whose coefficients these legs cannot tell: one level, confounded stresses or no failure."""
        free = [term for term in self.sample.conditions.terms if term.assumed is None]
        if not free or self.condition == "no-failures":
            return free
        frame = Frame.of(self.sample, self.family)
        return [term for term, change in zip(free, np.eye(len(free)), strict=True) if not frame.sees(change)]

    def estimates(self, *, confidence: float = 0.95, sides: Sides = 2) -> dict[str, Estimate]:
        """`shape` and `scale`, or `mu` and `sigma`, at use; then the laws' coefficients."""
        level = _level(confidence, sides)
        found = self._parameters(level)
        slopes = iter(np.eye(self.sample.conditions.estimated))
        for name, term in self.coefficients.items():
            assumed = term.assumed is not None
            found[name] = (
                Estimate(term.assumed)
                if assumed
                else term.coefficient(Estimate(*self._effect(next(slopes), level)))
            )
        return found

    def quantile(
        self, fraction: float, *, confidence: float = 0.95, sides: Sides = 2, stress: Stress | None = None
    ) -> Estimate:
        """The age by which `fraction` of the units fail: 0.1 gives B10."""
        if not 0 < fraction < 1:
            raise InputError(f"The fraction failed must lie between 0 and 1, not {fraction:g}. B10 is 0.1.")
        level = _level(confidence, sides)
        return self._spanning(lambda fit: fit._quantile(fraction, level, stress))

    def mean(self, *, confidence: float = 0.95, sides: Sides = 2, stress: Stress | None = None) -> Estimate:
        level = _level(confidence, sides)
        return self._spanning(lambda fit: fit._mean(level, stress))

    def reliability(
        self, time: float, *, confidence: float = 0.95, sides: Sides = 2, stress: Stress | None = None
    ) -> Estimate:
        """The share of units that survive to `time`."""
        if not 0 < time < math.inf:
            raise InputError(f"Reliability needs a time above zero, not {time:g}.")
        level = _level(confidence, sides)
        return self._spanning(lambda fit: fit._reliability(time, level, stress))

    def cumulative_hazard(
        self, time: float, side: int = 0, level: float = 0.95, stress: Stress | None = None
    ) -> float:
        """−ln R(time), or its one-sided bound below (`side` −1) or above (+1), by the likelihood. NaN if open."""
        if not side:
            return self._hazard(time, side, level, stress)
        return side * float(np.max([side * fit._hazard(time, side, level, stress) for fit in (self, *self.rivals)]))

    def acceleration_factor(self, stress: Stress, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        """Life at use over life at `stress`. One that is wholly assumed has no bounds."""
        covariates, known = self.sample.conditions.place(stress)
        if not covariates.any():
            return Estimate(math.exp(-known))
        return _exponential(self._effect(-covariates, _level(confidence, sides)) - known)

    def rough(self) -> "LifeFit":
        """The same estimates with the quickest bounds, for when only the values are wanted."""
        return replace(self, bounds="wald", rivals=())

    def alone(self) -> "LifeFit":
        """As if this distribution had been named."""
        return replace(self, rivals=())

    def refitted(self, sample: Sample) -> "LifeFit":
        """The same distributions and bounds on other data. Raises FitError."""
        rivals = tuple(rival.refitted(sample) for rival in self.rivals)
        return replace(fit_sample(sample, self.family, self.assumed_shape, self.bounds), rivals=rivals)

    def tests(self) -> dict[str, Significance]:
        """`common_shape` among the legs, and `law_fit` against a free scale for each, where they can be made."""
        return {} if self.solution is None else leg_tests(self.solution)

    def points(self) -> tuple[Floats, Floats]:
        """Ages at use and the fraction failed by each (Kaplan-Meier or Turnbull), for probability paper."""
        return plotting_positions(self._ages_at_use())

    def rank_regression(self) -> dict[str, float]:
        """Median-rank regression's estimates and B10, to compare with programs that default to it."""
        return {} if self.assumed_shape else rank_regression(self._ages_at_use(), self.family)

    def _ages_at_use(self) -> Sample:
        """Empty if the acceleration is not determined."""
        return self.sample.select(self.sample.count < 0) if self.slopes is None else self.sample.at_use(self.slopes)

    def __repr__(self) -> str:
        values = {**self.estimates(), "b10": self.quantile(0.1)}
        heading = (
            f"{self.distribution}, {self.sample.failures:g} of {self.sample.units:g} failed "
            f"({self.condition}); {self.bounds} bounds, two-sided 95%"
        )
        lines = (
            f"{name:<20}"
            + "".join(f"{'—' if x is None else format(x, '.5g'):>12}" for x in (e.value, e.lower, e.upper))
            for name, e in values.items()
        )
        return "\n".join((heading, *lines))

    def _parameters(self, level: float) -> dict[str, Estimate]:
        log_sigma = mu = np.full(3, np.nan)
        row, exact = self._place(None)[0], self._exact_at(None)
        if self.solution is not None:
            frame = self.solution.likelihood.frame
            if self.assumed_shape is None:
                log_sigma = self._interval(LogSigma(np.zeros(len(self.solution.peak.at) - 1)), level)
                log_sigma = log_sigma + math.log(frame.unit)
            if row is not None and exact is None:
                mu = self._interval(Location.at(row), level) * frame.unit + frame.origin
        if not self.family.extreme_value:
            return {"mu": Estimate(*mu), "sigma": _exponential(log_sigma)}
        scale = exact.scale(confidence=level, sides=1) if isinstance(exact, KnownShape) else _exponential(mu)
        if self.family is EXPONENTIAL:
            return {"scale": scale}
        shape = Estimate(self.assumed_shape) if self.assumed_shape else _exponential(-log_sigma[[0, 2, 1]])
        return {"shape": shape, "scale": scale}

    def _effect(self, change: Floats, level: float) -> Floats:
        """What a change of the covariates adds to log life."""
        if self.solution is None or not (frame := self.solution.likelihood.frame).sees(change):
            return np.full(3, np.nan)
        row = np.append(0.0, change @ frame.basis)
        size = float(np.abs(row).max())
        return self._interval(Location.at(row / size), level) * size

    def _spanning(self, ask: Callable[["LifeFit"], Estimate]) -> Estimate:
        own = ask(self)
        if not self.rivals:
            return own
        _, lowers, uppers = np.array([astuple(each) for each in (own, *map(ask, self.rivals))], dtype=float).T
        return Estimate(own.value, lowers.min(), uppers.max())

    def _quantile(self, fraction: float, level: float, stress: Stress | None) -> Estimate:
        if exact := self._exact_at(stress):
            return exact.quantile(fraction, confidence=level, sides=1)
        return self._life(lambda row: Location.at(row, float(self.family.quantile(fraction))), level, stress)

    def _mean(self, level: float, stress: Stress | None) -> Estimate:
        if exact := self._exact_at(stress):
            return exact.mean(confidence=level, sides=1)
        return self._life(lambda row: Location(row, self.family.mean_shift), level, stress)

    def _reliability(self, time: float, level: float, stress: Stress | None) -> Estimate:
        if exact := self._exact_at(stress):
            return exact.reliability(time, confidence=level, sides=1)
        return Estimate(*(math.exp(-self._hazard(time, side, level, stress)) for side in (0, 1, -1)))

    def _hazard(self, time: float, side: int, level: float, stress: Stress | None) -> float:
        row, known = self._place(stress)
        if self.solution is None or row is None:
            return math.nan
        with np.errstate(all="ignore"):
            at = Standardised(-row, float(self.solution.likelihood.frame.y(time * np.exp(-known))))
            z = self.solution.limit(at, side, level, self.bounds) if side else self.solution.value(at)
            return -float(self.family.log_survival(np.array([z]))[0][0])

    def _life(self, quantity: Callable[[Floats], Quantity], level: float, stress: Stress | None) -> Estimate:
        row, known = self._place(stress)
        if self.solution is None or row is None:
            return Estimate()
        frame, y = self.solution.likelihood.frame, self._interval(quantity(row), level)
        if self.family.logarithmic:
            return _exponential(y + frame.origin + known)
        return Estimate(*frame.age(y) * math.exp(known))

    def _interval(self, quantity: Quantity, level: float) -> Floats:
        assert self.solution is not None
        with np.errstate(all="ignore"):
            limits = [self.solution.limit(quantity, side, level, self.bounds) for side in (-1, 1)]
            return np.array([self.solution.value(quantity), *limits])

    def _place(self, stress: Stress | None) -> tuple[Floats | None, float]:
        """The row that gives the location at a stress, if the legs determine it, and the assumed part."""
        covariates, known = self.sample.conditions.place(stress)
        if self.solution is None or not (frame := self.solution.likelihood.frame).sees(covariates - frame.centre):
            return None, known
        return np.append(1.0, frame.x(covariates)), known

    def _exact_at(self, stress: Stress | None) -> KnownShape | ShapeFree | None:
        """The bounds that need no likelihood, where they are the only ones or the better ones."""
        if not self._needs_no_likelihood:
            return None
        ages, factor = self.sample.at_use(), math.exp(self.sample.conditions.place(stress)[1])
        ages = Sample(ages.lower * factor, ages.upper * factor, ages.count, ages.leg, ages.conditions)
        return KnownShape(ages, self.assumed_shape) if self.assumed_shape else ShapeFree(ages)

    @cached_property
    def _needs_no_likelihood(self) -> bool:
        sample = self.sample
        if not len(sample.leg) or sample.conditions.covariates[sample.reached()].any():
            return False
        timed = bool((sample.exact == sample.failed).all()) and not sample.conditions.estimated
        return self.solution is None or (bool(self.assumed_shape) and timed and self.bounds == "calibrated")


def fit_sample(
    sample: Sample, family: Family, shape: float | None = None, bounds: BoundsChoice = "auto"
) -> LifeFit:
    """Raises FitError if a maximum exists but was not reached."""
    if not family.logarithmic and sample.conditions.estimated:
        raise InputError(
            "The normal distribution cannot estimate an acceleration coefficient, since a law multiplies life. "
            "Assume the coefficient, or use the lognormal distribution."
        )
    shape, failures = 1.0 if family is EXPONENTIAL else shape, sample.failures
    if not failures:
        return LifeFit(sample, family, shape, "calibrated", "no-failures", None)
    with np.errstate(all="ignore"):
        solution = solve(sample, family, shape)
    if solution is None or not solution.regular:
        condition: Condition = "shape-undetermined" if not solution or solution.shape_undetermined else "unbounded"
        return LifeFit(
            sample, family, shape, bounds if bounds == "likelihood" else "calibrated", condition, solution
        )
    if bounds == "auto":
        bounds = "wald" if failures >= MANY_FAILURES and not _thin_leg(sample) else "calibrated"
    condition = "not-estimable" if len(solution.likelihood.frame.blind) else "fitted"
    return LifeFit(sample, family, shape, bounds, condition, solution)


def _thin_leg(sample: Sample) -> bool:
    """Whether a slope may rest on a leg with few failures, however many the lot has."""
    if not sample.conditions.estimated:
        return False
    by_leg = np.bincount(sample.leg, sample.count * sample.failed)
    return bool(len(by_leg) < 100 and by_leg.min() < 100)


def _level(confidence: float, sides: Sides) -> float:
    if not 0.5 <= confidence < 1 or sides not in (1, 2):
        raise InputError(f"Give a confidence from 0.5 to below 1 and 1 or 2 sides, not {confidence:g} and {sides}.")
    return one_sided(confidence, sides)


def _exponential(logs: Floats) -> Estimate:
    return Estimate(*(math.exp(log) if abs(log) < 700 else None for log in logs))
