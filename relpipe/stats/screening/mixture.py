"""The likelihood of a weak subpopulation beside a main one, and its peaks.

The parameters are logit p and the weak (μ, ln σ), then the main population's (μ, ln σ) if there is one.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, logit

from relpipe.stats.estimate import Floats
from relpipe.stats.life.families import LOGNORMAL, WEIBULL, Family
from relpipe.stats.life.sample import Sample
from relpipe.stats.screening.populations import FailureTimes, Population

SPREADS = (0.1, 6.0)
"""The range of the weak σ. Without a floor, a cluster of two failures has a likelihood without limit."""
_MAIN_SPREADS = {WEIBULL.name: (0.05, 1.0), LOGNORMAL.name: (0.05, 1.5)}
"""The range of the main population's σ, which keeps its hazard from falling as early failures do."""
_ALL_WEAK = 15.0
"""The logit of a weak fraction that is as good as 1."""
_FAR = 40.0
_EXACT_WIDTH = 1e-5
_MOST_ROWS = 600
_STEP = 1e-4
_SEARCH_OPTIONS = {"ftol": 1e-11, "gtol": 1e-5}


@dataclass(frozen=True, slots=True)
class Rows:
    """A sample as intervals of log age, with the lower ends in `ends[0]`. An exact time is a narrow one."""

    ends: Floats
    count: Floats
    failed: Floats
    """1 for a failure and 0 for a survivor."""

    @classmethod
    def of(cls, sample: Sample) -> "Rows":
        """Convert a sample. Many distinct ages are rounded to about 1%, which is far finer than any bound."""
        with np.errstate(divide="ignore"):
            ends = np.log([sample.lower, sample.last_seen])
        step = 0.0025
        while True:
            rounded = ends if len(sample.count) <= _MOST_ROWS else np.round(ends / step) * step
            keys, places = np.unique(np.vstack((rounded, sample.failed)), axis=1, return_inverse=True)
            if keys.shape[1] <= _MOST_ROWS or step >= 0.02:
                break
            step *= 2
        lower, upper, failed = keys
        ends = np.array([np.maximum(lower, -1e4), np.maximum(upper, lower + _EXACT_WIDTH * failed)])
        return cls(ends, np.bincount(places.ravel(), sample.count).astype(float), failed)


@dataclass(frozen=True, slots=True)
class Model:
    """The likelihood of the rows under one weak distribution, and one main distribution or none."""

    rows: Rows
    weak: Family
    main: Family | None

    @property
    def limits(self) -> list[tuple[float, float]]:
        """The range in which each parameter is searched."""
        first, last = self.rows.ends[1].min(), self.rows.ends[1].max()
        limits = [(-30.0, _ALL_WEAK), (first - _FAR, last + _FAR), (math.log(SPREADS[0]), math.log(SPREADS[1]))]
        if self.main is not None:
            narrowest, widest = _MAIN_SPREADS[self.main.name]
            limits += [(first, last + _FAR), (math.log(narrowest), math.log(widest))]
        return limits

    def population(self, theta: Floats) -> Population:
        """Return the population that the parameters describe."""
        main = None if self.main is None else FailureTimes(self.main.name, float(theta[3]), math.exp(theta[4]))
        weak = FailureTimes(self.weak.name, float(theta[1]), math.exp(theta[2]))
        return Population(float(expit(theta[0])), weak, main)

    def evaluate(self, theta: Floats) -> tuple[float, Floats]:
        """Return the log-likelihood, less a constant, and its gradient.

        A row (a, b] has the chance S₂(a)·[p·D + (1 − p·F₁(b))·Q], where D is the weak distribution's mass in it and
        Q the main one's, given survival to a.
        """
        count, failed = self.rows.count, self.rows.failed
        p, sigma = expit(theta[0]), math.exp(theta[2])
        z = np.minimum((self.rows.ends - theta[1]) / sigma, 300.0)
        z[1, failed == 0] = 300.0
        cdf, survival, density = self.weak.cdf(z), self.weak.survival(z), np.exp(self.weak.log_density(z)[0])
        mass = np.where(z[0] > 0, survival[0] - survival[1], cdf[1] - cdf[0])
        sound = 1 - p * cdf[1]
        main_mass, log_survival, main_slopes = self._main(theta)
        chance = p * mass + sound * main_mass + 1e-300
        weight, escaping = count / chance, 1 - main_mass
        gradient = [
            p * (1 - p) * (weight @ (mass - cdf[1] * main_mass)),
            p * (weight @ (density[0] - density[1] * escaping)) / sigma,
            p * (weight @ (z[0] * density[0] - z[1] * density[1] * escaping)),
            *(count @ slope[0] + weight @ (sound * escaping * (slope[0] - slope[1])) for slope in main_slopes),
        ]
        return float(count @ (np.log(chance) + log_survival)), np.array(gradient)

    def _main(self, theta: Floats) -> tuple[Floats, Floats | float, tuple[Floats, ...]]:
        """Return Q, ln S₂(a), and the slopes of ln S₂ at both ends in μ and in ln σ. S₂ is the main survival."""
        failed = self.rows.failed
        if self.main is None:
            return 1 - failed, 0.0, ()
        sigma = math.exp(theta[4])
        z = np.minimum((self.rows.ends - theta[3]) / sigma, 100.0)
        value, slope, _ = self.main.log_survival(z)
        mass = np.where(failed > 0, -np.expm1(value[1] - value[0]), 1.0)
        return mass, value[0], (-slope / sigma, -slope * z)


@dataclass(frozen=True)
class Peak:
    """A local maximum of a model's likelihood. `height` is the log-likelihood there, less a constant."""

    model: Model
    theta: Floats
    height: float

    @property
    def population(self) -> Population:
        """The population at the peak."""
        return self.model.population(self.theta)

    @cached_property
    def axes(self) -> Floats:
        """Columns that each lead one standard error from the peak, or a distance of 1 where it is flatter."""
        with np.errstate(all="ignore"):
            slopes = [self.model.evaluate(self.theta + step)[1] for step in _STEP * np.eye(len(self.theta))]
            curvature = np.nan_to_num((self.model.evaluate(self.theta)[1] - np.array(slopes)) / _STEP)
        sizes, directions = np.linalg.eigh((curvature + curvature.T) / 2)
        return directions / np.sqrt(np.maximum(sizes, 1.0))


def peaks(rows: Rows, weak: Family, main: Family | None) -> list[Peak]:
    """Return the distinct peaks that are reached from several guesses at where the early failures end."""
    model, found = Model(rows, weak, main), list[Peak]()
    for start in _starts(model):
        peak = _find_peak(model, start, model.limits)
        if math.isfinite(peak.height) and all(abs(peak.height - other.height) > 1e-3 for other in found):
            found.append(peak)
    return found


def single_population(rows: Rows, family: Family) -> Peak:
    """Fit one distribution to all the units, with the same likelihood and a far wider range for σ."""
    model = Model(rows, family, None)
    start = np.array([_ALL_WEAK, rows.ends[1].max(), 0.5])
    return _find_peak(model, start, [(_ALL_WEAK, _ALL_WEAK), (-np.inf, np.inf), (-5.0, 5.0)])


def _find_peak(model: Model, start: Floats, limits: list[tuple[float, float]]) -> Peak:
    failures = float(model.rows.count @ model.rows.failed)

    def descent(theta: Floats) -> tuple[float, Floats]:
        value, gradient = model.evaluate(theta)
        return -value / failures, -gradient / failures

    with np.errstate(all="ignore"):
        found = minimize(descent, start, jac=True, method="L-BFGS-B", bounds=limits, options=_SEARCH_OPTIONS)
    return Peak(model, found.x, -found.fun * failures)


def _starts(model: Model) -> list[Floats]:
    """Return starting parameters for several ways to split the failures into early and late ones."""
    rows = model.rows
    seen = rows.failed > 0
    order = np.argsort(rows.ends[1, seen])
    ages, counts = rows.ends[1, seen][order], rows.count[seen][order]
    units, last = rows.count.sum(), rows.ends[1].max()
    splits = {len(ages)}
    if model.main is not None and len(ages) > 1:
        # The widest gap among the failures, weighted against leaving only a few before it.
        gaps = np.diff(ages) * np.minimum(np.cumsum(counts)[:-1], 5)
        shares = np.searchsorted(np.cumsum(counts), np.array([0.15, 0.6]) * counts.sum()) + 1
        splits = {int(np.argmax(gaps)) + 1, *shares.tolist(), len(ages) - 1}
    starts = []
    for split in sorted(splits):
        mean, spread = _moments(ages[:split], counts[:split])
        start = [logit(min(counts[:split].sum() / units, 0.9)), mean, math.log(max(spread, 0.5))]
        if model.main is not None:
            late = min(max(counts[split:].sum(), 0.5) / (units - counts[:split].sum() + 1), 0.9)
            spread = min(max(_moments(ages[split - 1 :], counts[split - 1 :])[1], 0.3), 1.0)
            start += [last - spread * float(model.main.quantile(late)), math.log(spread)]
        starts.append(np.array(start))
    return starts


def _moments(values: Floats, counts: Floats) -> tuple[float, float]:
    """Return the weighted mean and standard deviation."""
    mean = np.average(values, weights=counts)
    return float(mean), math.sqrt(np.average((values - mean) ** 2, weights=counts))
