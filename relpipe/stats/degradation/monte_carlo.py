"""Life at use, with Monte Carlo bounds from draws of a model's parameters.

Every array of draws has the estimate itself in row 0, and `DRAWS` plausible alternatives after it.
"""

import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from scipy.special import ndtr, ndtri

from relpipe.stats.degradation.panel import ratio
from relpipe.stats.estimate import Estimate, Floats, LifeAtUse, Sides, one_sided

DRAWS = 2000
ROWS = DRAWS + 1
Cdf = Callable[[Floats], Floats]
"""The fraction failed under each draw, by that draw's own time."""

_SEARCH = (np.log(1e-8), np.log(1e10))
"""The range of log time, relative to a life's `scale`, in which a quantile is searched."""
_HALVINGS = 16
_MEAN_FRACTIONS = (0.001, 0.1, 0.5, 0.9, 0.999)
_ONE_DEVIATION = (0.15865525393145707, 0.8413447460685429)
"""The fractions of a normal population at one deviation either side of its mean."""
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(5)
_SCORES = np.array([-3.72, -2.9, -2.33, -1.75, ndtri(0.1), -0.65, 0.0, 1.0, 2.5])
"""The normal scores of the quantiles at which `monte_carlo_from` copies a model."""
_LEVELS = (0.55, 0.9, 0.975)
"""The one-sided confidences at which it copies their bounds. The first keeps a shift that no confidence narrows."""
_FAR = 25.0
"""How far away, in log time, it puts a bound that does not exist."""


def normals(rng: np.random.Generator, *shape: int) -> Floats:
    """Return standard normal draws, stratified and in opposite pairs so that their own percentiles are exact."""
    sizes = ndtri(0.5 + (np.arange(DRAWS // 2) + 0.5) / DRAWS)
    half = rng.permuted(np.multiply.outer(sizes, np.ones(shape)), axis=0) * rng.choice(
        [-1, 1], (len(sizes), *shape)
    )
    return np.concatenate([np.zeros((1, *shape)), half, -half])


def variance_ratios(rng: np.random.Generator, count: float, freedom: float) -> Floats:
    """Return draws of a true variance over its estimate, a sum of squares on `freedom` degrees over `count`."""
    return np.concatenate([[1.0], count / rng.chisquare(freedom, DRAWS)])


def covariances(rng: np.random.Generator, estimate: Floats, count: float, freedom: float) -> Floats:
    """Return draws of a 2 × 2 covariance that follow `variance_ratios` in every direction (an inverse Wishart)."""
    first, second = np.sqrt(rng.chisquare(freedom + 1, DRAWS)), np.sqrt(rng.chisquare(freedom, DRAWS))
    inverse = np.zeros((DRAWS, 2, 2))
    inverse[:, 0, 0], inverse[:, 1, 1] = 1 / first, 1 / second
    inverse[:, 0, 1] = rng.standard_normal(DRAWS) / (first * second)
    roots = root(count * estimate) @ inverse
    return np.concatenate([estimate[None], roots @ roots.transpose(0, 2, 1)])


def less_noise(whole: Floats, noise: Floats) -> Floats:
    """Subtract draws of `noise` from draws of a 2 × 2 covariance, and clip the rest so that it is still one."""
    spread = whole - noise
    level, rate = np.maximum(spread[:, 0, 0], 0), np.maximum(spread[:, 1, 1], 0)
    joint = np.clip(spread[:, 0, 1], -np.sqrt(level * rate), np.sqrt(level * rate))
    return np.stack([level, joint, joint, rate], axis=1).reshape(-1, 2, 2)


def root(covariance: Floats) -> Floats:
    """Return a square root of a covariance matrix, which may be singular or have very different scales."""
    scale = np.sqrt(np.maximum(np.diag(covariance), 0))
    values, vectors = np.linalg.eigh(ratio(covariance, np.outer(scale, scale)))
    return scale[:, None] * vectors * np.sqrt(np.maximum(values, 0))


def percentile_bounds(draws: Floats, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
    """Return the estimate with percentile bounds, or with none if the confidence is too high for the draws."""
    ordered = np.sort(draws[1:])
    outside = int((1 - one_sided(confidence, sides)) * len(draws))
    if outside < 1:
        return Estimate(draws[0])
    return Estimate(draws[0], min(ordered[outside - 1], draws[0]), max(ordered[-outside], draws[0]))


@dataclass(frozen=True, slots=True)
class MonteCarloLife:
    """A distribution of life at use, whose bounds are percentiles over draws of a model's parameters.

    `scale` is a time of the order of the test's length at use. No life past `ceiling` is stated.
    """

    cdf: Cdf
    scale: float
    ceiling: float = np.inf
    _times: dict[float, Floats] = field(default_factory=dict, compare=False)

    def quantile(self, fraction: float, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        """Return the age by which `fraction` of the units have failed: 0.1 gives B10."""
        return self.stated(self.times(fraction), confidence, sides)

    def reliability(self, time: float, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        """Return the fraction that survives to `time`. Past the ceiling there is only an upper bound."""
        at = np.clip(time, self.scale * np.exp(_SEARCH[0]), self.ceiling)
        found = percentile_bounds(1 - self.cdf(np.full(ROWS, at)), confidence, sides)
        return found if time <= self.ceiling else Estimate(None, None, found.upper)

    def mean(self, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        """Return the mean life, as the area under the reliability curve.

        The last 0.1% of the units count as failing with the rest. If more than that never fail, only a lower bound
        exists.
        """
        edges = [self.times(fraction) for fraction in _MEAN_FRACTIONS]
        endless = ~np.isfinite(edges[-1])
        for place in range(1, len(edges)):
            edges[place] = np.where(np.isfinite(edges[place]), edges[place], 10 * edges[place - 1])
        never = ~np.isfinite(edges[0])
        edges = [np.where(never, 1.0, np.maximum(edge, self.scale * np.exp(_SEARCH[0]))) for edge in edges]
        total = edges[0] + sum(self._survival_between(start, end) for start, end in pairwise(edges))
        total = np.where(never, np.inf, total)
        whole = self.stated(np.where(endless, np.inf, total), confidence, sides)
        return Estimate(whole.value, self.stated(total, confidence, sides).lower, whole.upper)

    def deviation(self, confidence: float) -> Estimate:
        """Return the standard deviation of life, taken as half the range that holds the middle 68% of the units."""
        low, high = map(self.times, _ONE_DEVIATION)
        return percentile_bounds(np.where(np.isfinite(high), (high - low) / 2, np.inf), confidence)

    def may_stop(self, age: float) -> "MonteCarloLife":
        """Return the same life, except that no unit fails after `age` in the draws with fewest failures by then.

        The estimate and the lower bounds on life stay. An upper bound beyond `age` no longer exists.
        """
        failed = self.cdf(np.full(ROWS, age))
        latest = np.where(failed < min(failed[0], np.median(failed)), age, np.inf)
        return MonteCarloLife(lambda time: self.cdf(np.minimum(time, latest)), self.scale, self.ceiling)

    def times(self, fraction: float) -> Floats:
        """Return when `fraction` has failed under each draw: zero if from the start, infinite if never."""
        if fraction not in self._times:
            self._times[fraction] = self._search(fraction)
        return self._times[fraction]

    def _search(self, fraction: float) -> Floats:
        """Find each draw's quantile by bisection in log time, with a last linear interpolation."""
        low, high = (np.full(ROWS, np.log(self.scale) + end) for end in _SEARCH)
        below, above = self.cdf(np.exp(low)), self.cdf(np.exp(high))
        at_once, never = below >= fraction, above < fraction
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            failed = self.cdf(np.exp(middle))
            early = failed < fraction
            low, below = np.where(early, middle, low), np.where(early, failed, below)
            high, above = np.where(early, high, middle), np.where(early, above, failed)
        share = np.clip(ratio(fraction - below, above - below), 0, 1)
        return np.where(at_once, 0.0, np.where(never, np.inf, np.exp(low + share * (high - low))))

    def _survival_between(self, start: Floats, end: Floats) -> Floats:
        """Integrate each draw's reliability between two times, by Gauss-Legendre in log time."""
        half = np.log(end / start) / 2
        times = start * np.exp(half * (1 + _NODES[:, None]))
        return half * (_WEIGHTS @ np.array([time * (1 - self.cdf(time)) for time in times]))

    def stated(self, times: Floats, confidence: float, sides: Sides) -> Estimate:
        """Return the estimate and bounds from draws of a life.

        Past the ceiling, a value or an upper bound is None and a lower bound is the ceiling.
        """
        lower = percentile_bounds(np.minimum(times, self.ceiling), confidence, sides).lower
        found = percentile_bounds(np.where(times > self.ceiling, np.inf, times), confidence, sides)
        return Estimate(found.value, lower, found.upper)


def first_of(lives: Sequence[MonteCarloLife]) -> MonteCarloLife:
    """Return the life of a part that fails by the first of several independent causes."""
    if len(lives) == 1:
        return lives[0]
    return MonteCarloLife(
        lambda time: 1 - np.prod([1 - life.cdf(time) for life in lives], axis=0),
        min(life.scale for life in lives),
        min(life.ceiling for life in lives),
    )


def draws_within(estimate: Estimate, rng: np.random.Generator) -> Floats:
    """Return draws of a positive quantity that reproduce its value and its two-sided 95% bounds."""
    assert estimate.value is not None
    deviates, bounds = normals(rng) / ndtri(0.975), (estimate.lower, estimate.upper)
    lower, upper = (abs(np.log(bound / estimate.value)) if bound else 0.0 for bound in bounds)
    return estimate.value * np.exp(deviates * np.where(deviates < 0, lower, upper))


def monte_carlo_from(model: LifeAtUse, rng: np.random.Generator) -> MonteCarloLife | None:
    """Return draws that reproduce another model's quantiles and their bounds, or None if it has no estimate."""
    scores = ndtri(np.array(_LEVELS))
    knots = np.concatenate([[-10 * scores[-1]], -scores[::-1], [0.0], scores, [10 * scores[-1]]])
    deviates, rows, levels = normals(rng), [], []
    for score in _SCORES:
        found = [model.quantile(float(ndtr(score)), confidence=level, sides=1) for level in _LEVELS]
        if value := max(found[0].value or 0.0, 0.0):
            lower = [np.log(one.lower / value) if one.lower and one.lower > 0 else -_FAR for one in found[::-1]]
            upper = [np.log(one.upper / value) if one.upper else _FAR for one in found]
            rows.append(
                np.log(value)
                + np.interp(
                    deviates,
                    knots,
                    [10 * lower[0], *np.minimum(lower, 0), 0, *np.maximum(upper, 0), 10 * upper[-1]],
                )
            )
            levels.append(score)
    if len(rows) < 2:
        return None
    table, heights, each = np.maximum.accumulate(rows), np.array(levels), np.arange(ROWS)

    def cdf(time: Floats) -> Floats:
        at = np.log(time)
        left = np.clip((table < at).sum(axis=0) - 1, 0, len(heights) - 2)
        start, end = table[left, each], table[left + 1, each]
        return ndtr(heights[left] + np.diff(heights)[left] * (at - start) / np.maximum(end - start, 1e-9))

    return MonteCarloLife(cdf, float(np.exp(np.median(table[:, 0]))))


def seeded_rng(parameter: str) -> np.random.Generator:
    """Return a generator seeded by the parameter's name, so that draws repeat and parameters are independent."""
    return np.random.default_rng(zlib.crc32(parameter.encode()))
