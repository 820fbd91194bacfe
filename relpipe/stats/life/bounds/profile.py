"""Confidence bounds from the profile likelihood.

The ridge is the highest likelihood at each value of a quantity. The search follows it out from the peak until the
root of the deviance reaches its critical value.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from relpipe.stats.estimate import Floats
from relpipe.stats.life.bounds.quantities import Quantity
from relpipe.stats.life.likelihood.log_likelihood import Likelihood
from relpipe.stats.life.likelihood.matrices import invert
from relpipe.stats.life.likelihood.newton import OUTSIDE, Evaluation, Peak, maximise

Shift = Callable[[float, Peak, Floats], float]
"""The correction to the root of the deviance, given that root, the constrained peak and its free directions."""

_FAR = 500.0
"""A ridge still high this far out, in log life or the like, gives no bound."""
_STEPS = 60
_CLOSE = 1e-4
"""One more interpolation from here leaves an error of about its square."""
_TOLERANCE = 1e-10


class _Point(NamedTuple):
    """A point on the ridge, at which the quantity has `value`."""

    value: float
    theta: Floats
    excess: float
    """The root of the deviance, corrected, less its critical value."""
    shift: float = 0.0


@dataclass(frozen=True, slots=True)
class Profile:
    """The profile likelihood of one fit, with an optional small-sample `shift`."""

    likelihood: Likelihood
    anchor: Peak
    """The peak or, where the supremum is at infinity, a point nearly as high."""
    supremum: float
    shift: Shift | None = None

    def limit(self, quantity: Quantity, side: int, critical: float) -> float:
        """Return the bound below (`side` −1) or above (+1); infinite when there is none, or none was found."""
        depth = math.sqrt(2 * max(self.supremum - self.anchor.value, 0))
        inner = _Point(quantity.value(self.anchor.at), self.anchor.at, depth - critical)
        start, step = inner.value, self._first_step(quantity, side * max(critical, 0.5))
        for attempt in range(_STEPS):
            outer = self._advance(quantity, inner, step, side, critical)
            if outer is None:
                break
            if attempt == 0:
                inner = inner._replace(excess=inner.excess + outer.shift)
                if inner.excess >= 0:  # at 50% confidence, the bound is the estimate
                    return inner.value if depth == 0 else side * math.inf
            if outer.excess >= 0:
                return self._find_root(quantity, inner, outer, critical)
            if abs(outer.value - start) > _FAR:
                break
            gain = outer.excess - inner.excess
            stretch = min(-1.1 * outer.excess / gain + 0.01, 3.0) if gain > 0 else 3.0
            inner, step = outer, stretch * (outer.theta - inner.theta)
        return side * math.inf

    def _first_step(self, quantity: Quantity, deviations: float) -> Floats:
        """Return the step in θ that moves the quantity by this many standard errors, as a Wald bound would."""
        free = len(self.anchor.information)
        gradient = quantity.gradient(self.anchor.at)[:free]
        step = np.zeros_like(self.anchor.at)
        step[:free] = invert(self.anchor.information) @ gradient
        return step * deviations / math.sqrt(step[:free] @ gradient)

    def _advance(self, quantity: Quantity, last: _Point, step: Floats, side: int, critical: float) -> _Point | None:
        """Return the ridge near `last.theta + step`, halving the step until the ridge can be found; else None."""
        for _ in range(_STEPS):
            theta, step = last.theta + step, step / 2
            if theta[-1] < last.theta[-1] / 5:
                continue
            value = quantity.value(theta)
            if 0 < side * (value - last.value) < math.inf and (
                point := self._ridge(quantity, value, theta, critical)
            ):
                return point
        return None

    def _find_root(self, quantity: Quantity, inner: _Point, outer: _Point, critical: float) -> float:
        """Find the bound between two points, by false position with Anderson and Björck's weights."""
        kept, last, kept_excess = inner, outer, inner.excess
        for _ in range(_STEPS):
            share = last.excess / (last.excess - kept_excess)
            theta = last.theta + share * (kept.theta - last.theta)
            value = quantity.value(theta)
            if abs(last.excess) < _CLOSE or abs(kept.value - last.value) < 1e-12:
                return value
            point = self._ridge(quantity, value, theta, critical)
            if point is None:
                break
            if (point.excess > 0) == (last.excess > 0):
                weight = 1 - point.excess / last.excess
                kept_excess *= weight if weight > 0.1 else 0.5
            else:
                kept, kept_excess = last, last.excess
            last = point
        return (last if last.excess >= 0 else kept).value

    def _ridge(self, quantity: Quantity, value: float, start: Floats, critical: float) -> _Point | None:
        """Maximise the likelihood with the quantity held at `value`. None if that fails from `start`."""
        index = quantity.index
        rest = np.array([k for k in range(len(self.anchor.information)) if k != index], dtype=np.intp)
        theta, tangents = start.copy(), np.eye(len(start))[:, rest]
        fitted_shape = len(rest) > 0 and rest[-1] == len(start) - 1
        floor = self.supremum - 50 - 2 * critical**2

        def place(others: Floats) -> float:
            theta[rest] = others
            gradient, curvature = quantity.pin(theta, value)
            tangents[index] = gradient[rest]
            return curvature

        def objective(others: Floats) -> Evaluation:
            if fitted_shape and not others[-1] > 0:
                return OUTSIDE
            curvature = place(others)
            height, gradient, information = self.likelihood.evaluate(theta)
            if not height > floor:
                return OUTSIDE
            information[-1, -1] -= gradient[index] * curvature
            return height, gradient @ tangents, tangents.T @ information @ tangents

        peak = maximise(objective, start[rest], _TOLERANCE)
        if not peak.converged:
            return None
        if not fitted_shape or peak.at[-1] > 0:
            place(peak.at)
        root = math.sqrt(2 * max(self.supremum - peak.value, 0))
        shift = self.shift(max(root, 1e-3), peak._replace(at=theta), tangents) if self.shift else 0.0
        shift = min(shift, critical / 2)  # a correction that narrows by more is outside its theory
        return _Point(value, theta, root + shift - critical, shift)
