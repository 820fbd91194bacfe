"""Find how far an assumption may be wrong before a pass is lost."""

import math
from collections.abc import Callable

_FIRST_STEP = 1.5


def break_even_factor(
    passes: Callable[[float], bool], most: float, *, guess: float | None = None, tolerance: float = 0.002
) -> float | None:
    """Return the greatest factor that `passes`, to within `tolerance`, or None if all do up to `most`.

    A factor of 1 must pass. The search squares the factor until the pass is lost, and then bisects its logarithm.
    A `guess` that proves right is returned as it is, after two calls.
    """
    if guess is not None and guess >= 1 and passes(guess / (1 + tolerance)) and not passes(guess * (1 + tolerance)):
        return guess
    low, high = 1.0, min(_FIRST_STEP, most)
    while passes(high):
        if high >= most:
            return None
        low, high = high, min(high**2, most)
    while high > low * (1 + tolerance):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if passes(middle) else (low, middle)
    return low


def break_even_slope(slope: float, step: float, spare: float) -> float:
    """Return the slope of log life at which life at use is shorter by the factor `spare`.

    `step` is the law's covariate at use less that at the tested level, whose own life stays as it is.
    """
    return slope - math.log(spare) / step


def break_even_speed(required: float, tested: float, spare: float) -> float | None:
    """Return how many times as fast drift may run after the `tested` age, if life is `spare` times that `required`.

    It is None if the test has itself reached the required age.
    """
    return (spare * required - tested) / (required - tested) if required > tested else None
