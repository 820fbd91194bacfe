"""Profile-likelihood bounds on any quantity of a mixture, over all the models that the data allow."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TypeVar

import numpy as np
from scipy.optimize import minimize
from scipy.special import nctdtrit, ndtri

from relpipe.stats.estimate import Estimate, Floats, one_sided
from relpipe.stats.screening.mixture import Peak
from relpipe.stats.screening.populations import Population

Measure = Callable[[Population], float]
"""A function of a population whose values run from zero to infinity."""
_Value = TypeVar("_Value")

MAIN_PENALTY = 3.0
"""What a main population's two parameters must add to the log-likelihood, as in BIC for 20 failures."""
_FAMILY_ALLOWANCE = 2.0
"""A weak distribution that fits this much worse than the best keeps its full bounds: the wrong one often wins."""
_TINY = 1e-300
_STEP = 1e-7
_FLAT = 1e-3
_GUIDED_ROUNDS = 4
_SEARCH = {"maxiter": 30, "ftol": 1e-3}


@dataclass(frozen=True, slots=True)
class EquivalentSample:
    """The quantile `fraction` of a complete sample of `failures`, which is about as well known as some quantity."""

    failures: float
    fraction: float


@dataclass(frozen=True, slots=True)
class Quantity:
    """Something to be bounded, with what the search for its bounds needs to know of it."""

    of: Measure
    like: EquivalentSample | None = None
    """Widens the bounds for few failures. With None they follow the χ² rule."""
    guide: Callable[[float], Measure] | None = None
    """For a quantity that is slow or has flat stretches: given its value, a smooth one that rises where it does."""


def likelihood_drop(level: float, side: int, like: EquivalentSample | None) -> float:
    """Return how far the log-likelihood falls from its peak at a one-sided bound.

    The χ² rule falls too little for a far quantile of few failures. So this is the fall at the exact tolerance
    limit (noncentral t) of a complete normal sample, where that is the greater.
    """
    plain = float(ndtri(level)) ** 2 / 2
    if like is None or like.failures > 5000:
        return plain
    k, z = max(like.failures, 2.0), side * float(ndtri(min(max(like.fraction, 1e-6), 1 - 1e-6)))
    distance = nctdtrit(k - 1, z * math.sqrt(k), level) / math.sqrt(k - 1)
    square = 1 + distance**2
    precision = (distance * z + math.sqrt((distance * z) ** 2 + 4 * square)) / (2 * square)
    exact = k * ((square * precision**2 + z * z - 1) / 2 - distance * z * precision - math.log(precision))
    return max(plain, float(exact))


def penalised_likelihood(peak: Peak) -> float:
    """Return a peak's log-likelihood, less the penalty for a main population if it has one."""
    return peak.height - (0.0 if peak.model.main is None else MAIN_PENALTY)


@dataclass(frozen=True, slots=True)
class Region:
    """The likelihood region around the peaks of all the models that were fitted."""

    peaks: Sequence[Peak]

    @property
    def best(self) -> Peak:
        """The peak with the highest penalised log-likelihood."""
        return max(self.peaks, key=penalised_likelihood)

    def estimate(self, quantity: Quantity, confidence: float) -> Estimate:
        """Return the quantity at the best peak, with two-sided bounds."""
        bounds = (self.bound(quantity, side, one_sided(confidence, 2)) for side in (-1, 1))
        return Estimate(quantity.of(self.best.population), *bounds)

    def bound(self, quantity: Quantity, side: int, level: float) -> float:
        """Return the one-sided bound at `level`, below (`side` −1) or above (+1)."""
        return side * max(side * quantity.of(each) for each in self.edges(quantity, side, level))

    def edges(self, quantity: Quantity, side: int, level: float) -> Iterator[Population]:
        """Yield each peak that the data allow, and the populations around it that take the quantity farthest."""
        fall, guide = likelihood_drop(level, side, quantity.like), quantity.guide
        for peak in self.peaks:
            room, value = fall - self._shortfall(peak), quantity.of(peak.population)
            if room < 0:
                continue
            yield peak.population
            theta, floor = peak.theta, peak.height - room
            for _ in range(1 if guide is None else _GUIDED_ROUNDS):
                if math.isinf(value):
                    break
                theta = _farthest(peak, theta, floor, quantity.of if guide is None else guide(value), side)
                yield peak.model.population(theta)
                before, value = value, quantity.of(peak.model.population(theta))
                if math.isclose(before, value, rel_tol=0.05):
                    break

    def _shortfall(self, peak: Peak) -> float:
        """Return how much of the allowed fall in log-likelihood a peak has used up by being lower than the best."""
        own_best = max(penalised_likelihood(other) for other in self.peaks if other.model.weak is peak.model.weak)
        return max(own_best, penalised_likelihood(self.best) - _FAMILY_ALLOWANCE) - penalised_likelihood(peak)


def _farthest(peak: Peak, start: Floats, floor: float, measure: Measure, side: int) -> Floats:
    """Return the parameters that take the measure farthest with a log-likelihood of at least `floor`."""
    model, likelihood = peak.model, _cached(peak.model.evaluate)

    @_cached
    def nearness(theta: Floats) -> float:
        return -side * math.log(min(max(measure(model.population(theta)), _TINY), 1 / _TINY))

    def slope(theta: Floats) -> Floats:
        return (np.array([nearness(theta + step) for step in _STEP * np.eye(len(theta))]) - nearness(theta)) / _STEP

    def search(origin: Floats, low: Floats, high: Floats) -> tuple[Floats, bool]:
        # SLSQP starts from a unit curvature. Along the peak's axes, and with this weight, that is nearly right.
        axes, first = peak.axes, slope(origin)
        weight = math.sqrt(2 * (peak.height - floor)) / max(float(np.linalg.norm(first @ axes)), _FLAT)

        def place(steps: Floats) -> Floats:
            return np.minimum(np.maximum(origin + axes @ steps, low), high)

        def margins(steps: Floats) -> Floats:
            theta = origin + axes @ steps
            return np.concatenate(([likelihood(place(steps))[0] - floor], theta - low, high - theta))

        found = minimize(
            lambda steps: weight * nearness(place(steps)),
            np.zeros(len(origin)),
            jac=lambda steps: weight * (slope(place(steps)) if steps.any() else first) @ axes,
            method="SLSQP",
            constraints={
                "type": "ineq",
                "fun": margins,
                "jac": lambda steps: np.vstack((likelihood(place(steps))[1] @ axes, axes, -axes)),
            },
            options=_SEARCH,
        )
        return place(found.x), found.success

    best, reach = start, 1.0
    with np.errstate(all="ignore"):
        # Short strides keep the search from leaping off the peak, to where the likelihood is flat.
        for _ in range(12):
            end, converged = search(best, *np.clip((best - reach, best + reach), *np.transpose(model.limits)))
            end = _last_allowed(best, end, lambda theta: likelihood(theta)[0] >= floor - 1e-3)
            gain, strode = nearness(best) - nearness(end), np.abs(end - best).max() > 0.99 * reach
            best = end if gain > 0 else best
            if (converged and not strode) or (strode and gain < 1e-3):
                break
            reach = reach * 2 if strode else reach / 3
    return best


def _cached(function: Callable[[Floats], _Value]) -> Callable[[Floats], _Value]:
    """Cache a function of an array by the array's bytes."""
    by_bytes = cache(lambda key: function(np.frombuffer(key)))
    return lambda theta: by_bytes(theta.tobytes())


def _last_allowed(inner: Floats, outer: Floats, allowed: Callable[[Floats], bool]) -> Floats:
    """Return `outer` if it is allowed, or else bisect for the last allowed point on the way to it from `inner`."""
    if not np.isfinite(outer).all():
        return inner
    if allowed(outer):
        return outer
    for _ in range(12):
        middle = (inner + outer) / 2
        inner, outer = (middle, outer) if allowed(middle) else (inner, middle)
    return inner
