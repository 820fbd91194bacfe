"""A fitted life distribution, with its parameters, lives and reliabilities and their confidence bounds."""

import math
from collections.abc import Callable, Mapping
from dataclasses import astuple, dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from relpipe.errors import InputError
from relpipe.stats.estimate import Estimate, Floats, Sides, Significance, one_sided
from relpipe.stats.laws import Stress, Term, by_coefficient
from relpipe.stats.life.bounds.exact import KnownShape, ShapeFree
from relpipe.stats.life.bounds.quantities import Location, LogSigma, Quantity, Standardised
from relpipe.stats.life.checks import leg_tests
from relpipe.stats.life.families import EXPONENTIAL, Family
from relpipe.stats.life.likelihood.coordinates import CoordinateFrame
from relpipe.stats.life.nonparametric import plotting_positions, rank_regression
from relpipe.stats.life.sample import Sample
from relpipe.stats.life.solution import Bounds, Condition, Solution, solve

BoundsChoice = Literal["auto", "wald", "likelihood", "calibrated"]


MANY_FAILURES = 2000
"""From here on the three kinds of bounds agree, and `auto` takes the quickest."""


@dataclass(frozen=True, repr=False, eq=False)
class LifeFit:
    """A life distribution fitted by maximum likelihood, as `fit_life` returns it.

    Lives are in the unit of the times that were fitted, and at use conditions unless `stress` is given. Each result
    is an `Estimate` with `value`, `lower` and `upper`, any of which is None if the data do not determine it.
    Printing the fit shows its parameters and B10 life.

    The methods share these arguments:
        confidence: The confidence of the bounds, from 0.5 to below 1.
        sides: With 2, the two bounds hold together at `confidence`. With 1, each holds by itself at `confidence`.
        stress: Other conditions than use, as levels by name (°C, %RH). A stress that is left out stays at use.

    They raise InputError if one of these is out of range.
    """

    sample: Sample
    family: Family
    assumed_shape: float | None
    """The Weibull shape that was assumed, 1 for the exponential, or None if it was estimated."""
    bounds: Bounds
    """The method of the confidence bounds: `wald`, `likelihood` or `calibrated`."""
    condition: Condition
    """`fitted`, or why estimates are missing: `no-failures`, `shape-undetermined`, `unbounded`, `not-estimable`."""
    solution: Solution | None
    """The maximum of the likelihood. None with no failure, or when the likelihood gives no bound either."""
    dead_on_arrival: int = 0
    """The number of failures at time zero, which are outside the fit."""
    ranking: Mapping[str, float | None] = field(default_factory=dict)
    """The AICc of each distribution that was tried, when this one was chosen among several."""
    rivals: tuple["LifeFit", ...] = ()
    """The other distributions that the data do not rule out. The bounds on lives hold under each of them too."""

    @property
    def distribution(self) -> str:
        """The distribution's name, such as `weibull`."""
        return self.family.name

    @property
    def log_likelihood(self) -> float | None:
        """The maximum log-likelihood, on the time scale as in R's `survreg`.

        Where there is no maximum, it is the value that the log-likelihood approaches. None if nothing was fitted.
        """
        return None if self.solution is None else float(self.solution.peak.value)

    @property
    def aicc(self) -> float | None:
        """Akaike's information criterion, corrected for small samples. Lower is better.

        None if nothing was fitted, or unless the units outnumber the estimated parameters by more than one.
        """
        if self.solution is None:
            return None
        free = len(self.solution.peak.information)
        spare = self.sample.units - free - 1
        return -2 * self.solution.peak.value + 2 * free * (1 + (free + 1) / spare) if spare > 0 else None

    @property
    def covariance(self) -> Floats | None:
        """The large-sample covariance matrix of the estimates, as R's `survreg` gives it.

        The order is μ at use, the estimated slopes of log life, and ln σ unless the shape is assumed. For a
        Weibull, μ is ln scale and σ is 1/shape. None unless `condition` is `fitted`.
        """
        if self.solution is None or not self.solution.regular:
            return None
        frame, theta = self.solution.likelihood.frame, self.solution.peak.at
        if len(frame.confounded):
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
        """The slope of log life in each estimated term's covariate; None unless the data determine them all."""
        if not self.sample.conditions.estimated:
            return np.empty(0)
        if self.solution is None or self.condition != "fitted":
            return None
        return self.solution.likelihood.frame.slopes(self.solution.peak.at)

    @property
    def inestimable(self) -> list[Term]:
        """The laws whose coefficients these legs cannot estimate: one level, confounded stresses or no failure."""
        free = [term for term in self.sample.conditions.terms if term.assumed is None]
        if not free or self.condition == "no-failures":
            return free
        frame = CoordinateFrame.of(self.sample, self.family)
        return [
            term for term, change in zip(free, np.eye(len(free)), strict=True) if not frame.can_estimate(change)
        ]

    def estimates(self, *, confidence: float = 0.95, sides: Sides = 2) -> dict[str, Estimate]:
        """Return the distribution's parameters at use and the laws' coefficients, by name.

        A Weibull has `shape` and `scale`, and an exponential has `scale`, its mean. The others have `mu` and
        `sigma`, of ln time or, for the normal, of time. A coefficient is `activation_energy`, in eV, or is named
        for its stress, as in `voltage_exponent`. An assumed value has no bounds. `LifeFit` describes the arguments.
        """
        level = _one_sided_level(confidence, sides)
        found = self._parameters(level)
        slopes = iter(np.eye(self.sample.conditions.estimated))
        for name, term in self.coefficients.items():
            if term.assumed is None:
                found[name] = term.coefficient(Estimate(*self._log_life_change(next(slopes), level)))
            else:
                found[name] = Estimate(term.assumed)
        return found

    def quantile(
        self, fraction: float, *, confidence: float = 0.95, sides: Sides = 2, stress: Stress | None = None
    ) -> Estimate:
        """Return the age by which `fraction` of the units have failed: 0.1 gives B10, and 0.5 the median.

        Raises InputError unless `fraction` lies between 0 and 1. `LifeFit` describes the other arguments.
        """
        if not 0 < fraction < 1:
            raise InputError(f"The fraction failed must lie between 0 and 1, not {fraction:g}. B10 is 0.1.")
        level = _one_sided_level(confidence, sides)
        return self._across_rivals(lambda fit: fit._quantile(fraction, level, stress))

    def mean(self, *, confidence: float = 0.95, sides: Sides = 2, stress: Stress | None = None) -> Estimate:
        """Return the mean time to failure. `LifeFit` describes the arguments."""
        level = _one_sided_level(confidence, sides)
        return self._across_rivals(lambda fit: fit._mean(level, stress))

    def reliability(
        self, time: float, *, confidence: float = 0.95, sides: Sides = 2, stress: Stress | None = None
    ) -> Estimate:
        """Return the fraction of the units, from 0 to 1, that survive to the age `time`.

        Raises InputError unless `time` is finite and above zero. `LifeFit` describes the other arguments.
        """
        if not 0 < time < math.inf:
            raise InputError(f"Reliability needs a time above zero, not {time:g}.")
        level = _one_sided_level(confidence, sides)
        return self._across_rivals(lambda fit: fit._reliability(time, level, stress))

    def cumulative_hazard(
        self, time: float, side: int = 0, level: float = 0.95, stress: Stress | None = None
    ) -> float:
        """Return −ln R(time), or its one-sided bound at `level` below (`side` −1) or above (+1).

        It always comes from the likelihood, and is NaN where the data leave it open.
        """
        if not side:
            return self._hazard(time, side, level, stress)
        return side * float(np.max([side * fit._hazard(time, side, level, stress) for fit in (self, *self.rivals)]))

    def acceleration_factor(self, stress: Stress, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        """Return life at use over life at `stress`: how many hours of use one hour at `stress` stands for.

        A factor that rests only on assumed coefficients has no bounds. `LifeFit` describes the arguments.
        """
        covariates, known = self.sample.conditions.covariates_at(stress)
        if not covariates.any():
            return Estimate(math.exp(-known))
        return _from_logs(self._log_life_change(-covariates, _one_sided_level(confidence, sides)) - known)

    def with_wald_bounds(self) -> "LifeFit":
        """Return the same estimates with the quickest bounds, for when only the values are wanted."""
        return replace(self, bounds="wald", rivals=())

    def without_rivals(self) -> "LifeFit":
        """Return the fit as if its distribution had been named, so that no rival widens its bounds."""
        return replace(self, rivals=())

    def refitted(self, sample: Sample) -> "LifeFit":
        """Fit the same distributions, with the same kind of bounds, to other data. Raises FitError."""
        rivals = tuple(rival.refitted(sample) for rival in self.rivals)
        return replace(fit_sample(sample, self.family, self.assumed_shape, self.bounds), rivals=rivals)

    def tests(self) -> dict[str, Significance]:
        """Return the likelihood-ratio tests between the legs, each with its `statistic` and `p`.

        `common_shape` tests that the legs share one shape. `law_fit` tests the acceleration law against a free
        scale for each leg. A small p speaks against the model. The p-values have Bartlett's correction for few
        failures. A test that the data do not allow is left out.
        """
        return {} if self.solution is None else leg_tests(self.solution)

    def points(self) -> tuple[Floats, Floats]:
        """Return the points of a probability plot: an array of ages at use, and the fraction failed by each.

        They are Kaplan-Meier's estimate, or Turnbull's if any failure is known only to an interval. At an exact
        time the point stands halfway up its step. Both arrays are empty with no failure, or if the acceleration is
        not determined.
        """
        return plotting_positions(self._ages_at_use())

    def rank_regression(self) -> dict[str, float]:
        """Return the parameters and `b10` by median-rank regression, to compare with programs that default to it.

        Age at use is regressed on Benard's median ranks, with Johnson's adjustment for survivors. There are no
        bounds. The result is empty with an assumed shape, with under two distinct failure times or over a million
        failures, or if the acceleration is not determined.
        """
        return {} if self.assumed_shape else rank_regression(self._ages_at_use(), self.family)

    def _ages_at_use(self) -> Sample:
        """Return the sample as ages at use, or an empty one if the acceleration is not determined."""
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
        """Return the distribution's own parameters at use, with one-sided bounds at `level`."""
        log_sigma = mu = np.full(3, np.nan)
        row, exact = self._design_row(None)[0], self._exact_at(None)
        if self.solution is not None:
            frame = self.solution.likelihood.frame
            if self.assumed_shape is None:
                log_sigma = self._interval(LogSigma(np.zeros(len(self.solution.peak.at) - 1)), level)
                log_sigma = log_sigma + math.log(frame.unit)
            if row is not None and exact is None:
                mu = self._interval(Location.at(row), level) * frame.unit + frame.origin
        if not self.family.extreme_value:
            return {"mu": Estimate(*mu), "sigma": _from_logs(log_sigma)}
        scale = exact.scale(confidence=level, sides=1) if isinstance(exact, KnownShape) else _from_logs(mu)
        if self.family is EXPONENTIAL:
            return {"scale": scale}
        shape = Estimate(self.assumed_shape) if self.assumed_shape else _from_logs(-log_sigma[[0, 2, 1]])
        return {"shape": shape, "scale": scale}

    def _log_life_change(self, change: Floats, level: float) -> Floats:
        """Return what a change of the covariates adds to log life, and its bounds; NaN if the legs cannot tell."""
        if self.solution is None or not (frame := self.solution.likelihood.frame).can_estimate(change):
            return np.full(3, np.nan)
        row = np.append(0.0, change @ frame.basis)
        size = float(np.abs(row).max())
        return self._interval(Location.at(row / size), level) * size

    def _across_rivals(self, estimate_of: Callable[["LifeFit"], Estimate]) -> Estimate:
        """Return this fit's value, with bounds wide enough to hold under each rival too."""
        own = estimate_of(self)
        if not self.rivals:
            return own
        _, lowers, uppers = np.array(
            [astuple(each) for each in (own, *map(estimate_of, self.rivals))], dtype=float
        ).T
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
        row, known = self._design_row(stress)
        if self.solution is None or row is None:
            return math.nan
        with np.errstate(all="ignore"):
            at = Standardised(-row, float(self.solution.likelihood.frame.y(time * np.exp(-known))))
            z = self.solution.limit(at, side, level, self.bounds) if side else self.solution.value(at)
            return -float(self.family.log_survival(np.array([z]))[0][0])

    def _life(self, quantity: Callable[[Floats], Quantity], level: float, stress: Stress | None) -> Estimate:
        """Return a quantile or a mean in units of time, given the quantity for the design row at `stress`."""
        row, known = self._design_row(stress)
        if self.solution is None or row is None:
            return Estimate()
        frame, y = self.solution.likelihood.frame, self._interval(quantity(row), level)
        if self.family.logarithmic:
            return _from_logs(y + frame.origin + known)
        return Estimate(*frame.age(y) * math.exp(known))

    def _interval(self, quantity: Quantity, level: float) -> Floats:
        """Return the quantity's value, lower bound and upper bound, on its own scale."""
        assert self.solution is not None
        with np.errstate(all="ignore"):
            limits = [self.solution.limit(quantity, side, level, self.bounds) for side in (-1, 1)]
            return np.array([self.solution.value(quantity), *limits])

    def _design_row(self, stress: Stress | None) -> tuple[Floats | None, float]:
        """Return the row that gives the location at a stress (None if undetermined), and the assumed part."""
        covariates, known = self.sample.conditions.covariates_at(stress)
        if self.solution is None or not (frame := self.solution.likelihood.frame).can_estimate(
            covariates - frame.centre
        ):
            return None, known
        return np.append(1.0, frame.x(covariates)), known

    def _exact_at(self, stress: Stress | None) -> KnownShape | ShapeFree | None:
        """Return the χ² or binomial bounds at a stress, where they are the only ones or the better ones."""
        if not self._needs_no_likelihood:
            return None
        ages, factor = self.sample.at_use(), math.exp(self.sample.conditions.covariates_at(stress)[1])
        ages = Sample(ages.lower * factor, ages.upper * factor, ages.count, ages.leg, ages.conditions)
        return KnownShape(ages, self.assumed_shape) if self.assumed_shape else ShapeFree(ages)

    @cached_property
    def _needs_no_likelihood(self) -> bool:
        """Whether the χ² or binomial bounds apply: with no solution, or with an assumed shape and exact times."""
        sample = self.sample
        if not len(sample.leg) or sample.conditions.covariates[sample.reached()].any():
            return False
        timed = bool((sample.exact == sample.failed).all()) and not sample.conditions.estimated
        return self.solution is None or (bool(self.assumed_shape) and timed and self.bounds == "calibrated")


def fit_sample(
    sample: Sample, family: Family, shape: float | None = None, bounds: BoundsChoice = "auto"
) -> LifeFit:
    """Fit one distribution to a sample, with an assumed Weibull `shape` if one is given.

    Raises FitError if a maximum exists but was not reached, and InputError if the normal distribution is asked to
    estimate an acceleration coefficient.
    """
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
        bounds = "wald" if failures >= MANY_FAILURES and not _has_thin_leg(sample) else "calibrated"
    condition = "not-estimable" if len(solution.likelihood.frame.confounded) else "fitted"
    return LifeFit(sample, family, shape, bounds, condition, solution)


def _has_thin_leg(sample: Sample) -> bool:
    """Return whether a slope may rest on a leg with few failures, however many the lot has."""
    if not sample.conditions.estimated:
        return False
    by_leg = np.bincount(sample.leg, sample.count * sample.failed)
    return bool(len(by_leg) < 100 and by_leg.min() < 100)


def _one_sided_level(confidence: float, sides: Sides) -> float:
    """Check a caller's confidence and sides, and return the one-sided confidence."""
    if not 0.5 <= confidence < 1 or sides not in (1, 2):
        raise InputError(f"Give a confidence from 0.5 to below 1 and 1 or 2 sides, not {confidence:g} and {sides}.")
    return one_sided(confidence, sides)


def _from_logs(logs: Floats) -> Estimate:
    """Return the estimate whose value and bounds have these logarithms."""
    return Estimate(*(math.exp(log) if abs(log) < 700 else None for log in logs))
