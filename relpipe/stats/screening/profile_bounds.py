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

Quantity = Callable[[Population], float]
"""A number from zero to infinity."""
Guide = Callable[[float], Quantity]
"""For a quantity that is slow or has flats: given its value, a smooth one that rises where it does."""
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
class Like:
    """A quantity is about as well known as this quantile of a complete sample of `failures`."""

    failures: float
    fraction: float


def drop(level: float, side: int, like: Like | None) -> float:
    """How far the log-likelihood falls at a one-sided bound.

    The χ² rule is too short for a far quantile of few failures. So this is the fall at the exact tolerance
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


def score(peak: Peak) -> float:
    return peak.height - (0.0 if peak.model.main is None else MAIN_PENALTY)


@dataclass(frozen=True, slots=True)
class Region:
    peaks: Sequence[Peak]

    @property
    def best(self) -> Peak:
        return max(self.peaks, key=score)

    def estimate(
        self, quantity: Quantity, confidence: float, *, like: Like | None = None, guide: Guide | None = None
    ) -> Estimate:
        """With two-sided bounds."""
        bounds = (self.bound(quantity, side, one_sided(confidence, 2), like, guide) for side in (-1, 1))
        return Estimate(quantity(self.best.population), *bounds)

    def bound(
        self, quantity: Quantity, side: int, level: float, like: Like | None = None, guide: Guide | None = None
    ) -> float:
        """One-sided, below (`side` −1) or above (+1)."""
        return side * max(side * quantity(each) for each in self.edges(quantity, side, level, like, guide))

    def edges(
        self, quantity: Quantity, side: int, level: float, like: Like | None = None, guide: Guide | None = None
    ) -> Iterator[Population]:
        """Around each peak that the data allow, the population that takes the quantity farthest."""
        fall = drop(level, side, like)
        for peak in self.peaks:
            room, value = fall - self._handicap(peak), quantity(peak.population)
            if room < 0:
                continue
            yield peak.population
            theta, floor = peak.theta, peak.height - room
            for _ in range(1 if guide is None else _GUIDED_ROUNDS):
                if math.isinf(value):
                    break
                theta = _farthest(peak, theta, floor, quantity if guide is None else guide(value), side)
                yield peak.model.population(theta)
                before, value = value, quantity(peak.model.population(theta))
                if math.isclose(before, value, rel_tol=0.05):
                    break

    def _handicap(self, peak: Peak) -> float:
        own_best = max(score(other) for other in self.peaks if other.model.weak is peak.model.weak)
        return max(own_best, score(self.best) - _FAMILY_ALLOWANCE) - score(peak)


def _farthest(peak: Peak, start: Floats, floor: float, quantity: Quantity, side: int) -> Floats:
    """The parameters that take the quantity farthest with a log-likelihood of at least `floor`."""
    model, likelihood = peak.model, _remembered(peak.model.evaluate)

    @_remembered
    def nearness(theta: Floats) -> float:
        return -side * math.log(min(max(quantity(model.population(theta)), _TINY), 1 / _TINY))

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
            end = _pulled_in(best, end, lambda theta: likelihood(theta)[0] >= floor - 1e-3)
            gain, strode = nearness(best) - nearness(end), np.abs(end - best).max() > 0.99 * reach
            best = end if gain > 0 else best
            if (converged and not strode) or (strode and gain < 1e-3):
                break
            reach = reach * 2 if strode else reach / 3
    return best


def _remembered(function: Callable[[Floats], _Value]) -> Callable[[Floats], _Value]:
    by_bytes = cache(lambda key: function(np.frombuffer(key)))
    return lambda theta: by_bytes(theta.tobytes())


def _pulled_in(inner: Floats, outer: Floats, allowed: Callable[[Floats], bool]) -> Floats:
    if not np.isfinite(outer).all():
        return inner
    if allowed(outer):
        return outer
    for _ in range(12):
        middle = (inner + outer) / 2
        inner, outer = (middle, outer) if allowed(middle) else (inner, middle)
    return inner
