"""Newton's method with step halving, for the few parameters of a life model."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from relpipe.stats.estimate import Floats
from relpipe.stats.life.likelihood.matrices import invert, solve_positive

Evaluation = tuple[float, Floats, Floats]
"""A log-likelihood, its gradient and its information (the negated Hessian)."""

OUTSIDE: Evaluation = (-math.inf, np.empty(0), np.empty((0, 0)))
"""What an objective returns for parameters that the model does not allow."""

_ITERATIONS = 200
_HALVINGS = 60


class Peak(NamedTuple):
    """Where a search ended, with the log-likelihood and the information there."""

    at: Floats
    value: float
    information: Floats
    converged: bool


def maximise(objective: Callable[[Floats], Evaluation], start: Floats, tolerance: float = 1e-12) -> Peak:
    """Take Newton steps until the rise that the next one promises is below `tolerance`.

    That test does not depend on the parameters' scale. It is also met on the way to a supremum at infinity, so it
    does not show that a maximum exists: the module `existence` decides that.
    """
    at = start
    value, gradient, information = objective(at)
    if not math.isfinite(value):
        return Peak(at, -math.inf, information, False)
    for _ in range(_ITERATIONS):
        step, rise = _ascent(gradient, information)
        if rise < tolerance:
            return Peak(at + step if rise < 1e-10 else at, value, information, True)
        if not rise < math.inf:
            break
        floor = value - 1e-13 * (1 + abs(value))
        for _ in range(_HALVINGS):
            trial = objective(at + step)
            if floor <= trial[0] < math.inf:
                break
            step = step / 2
        else:
            break
        stalled = trial[0] <= value and rise < 1e-7  # rounding in the sum hides what is left
        at = at + step
        value, gradient, information = trial
        if stalled:
            return Peak(at, value, information, True)
    return Peak(at, value, information, False)


def _ascent(gradient: Floats, information: Floats) -> tuple[Floats, float]:
    """Return an uphill Newton step, and its product with the gradient, which measures the rise to expect."""
    step = solve_positive(information, gradient)
    if step is None:
        step = invert(information) @ gradient
    return step, float(gradient @ step)
