"""Find how much longer, or with how many more units, a test must run before its bounds settle a requirement."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from relpipe.errors import FitError
from relpipe.stats.life.sample import Sample

_MOST_GROWTH = 1000
"""No test is suggested that has more than about this many times the units tested so far."""


def more_units(settles: Callable[[Sample], bool], sample: Sample) -> int | None:
    """Return about how many more units would make `settles` true, if they behave as the sample's did.

    Every row's count is scaled up alike. Returns None if no practical number would do.
    """

    def enough(more: float) -> bool:
        return settles(replace(sample, count=sample.count * (1 + math.ceil(more) / sample.units)))

    more = least_amount(enough, sample.units, _MOST_GROWTH, resolution=0.5)
    return None if more is None else math.ceil(more)


def least_amount(
    enough: Callable[[float], bool], size: float, most: float, resolution: float = 0.0
) -> float | None:
    """Return about the least amount that is `enough`, or None if none up to about `most` times `size` is.

    The search starts at `size`, quadruples until it has enough, and then bisects to within 0.5% or `resolution`.
    """
    low, high = 0.0, size
    while not enough(high):
        low, high = high, 4 * high
        if low >= most * size:
            return None
    while high - low > max(0.005 * high, resolution, 1e-4 * size):
        middle = (low + high) / 2
        low, high = (low, middle) if enough(middle) else (middle, high)
    return high


def round_up(amount: float) -> float:
    """Round a positive amount up to two significant digits."""
    step = 10.0 ** (math.floor(math.log10(amount)) - 1)
    return math.ceil(round(amount / step, 6)) * step


def more_units_by_root_n(
    units: int, value: float, bound: float | None, target: float, *, fraction: bool
) -> int | None:
    """Return how many more units would bring `bound` to `target`, or None if no practical test would.

    A bound's distance from the estimate shrinks as the square root of the number of units. Distances are measured
    on the log scale, or for a `fraction` surviving on the scale of log cumulative hazard. Raises FitError if the
    bound is not finite on that scale.
    """
    numbers = np.array([value, bound, target], dtype=float)
    with np.errstate(all="ignore"):
        centre, limit, goal = np.log(-np.log(numbers) if fraction else numbers)
        growth = ((limit - centre) / (goal - centre)) ** 2
    if not np.isfinite(limit):
        raise FitError("The data do not yet bound the result.")
    return max(math.ceil(units * (growth - 1)), 1) if growth < _MOST_GROWTH else None
