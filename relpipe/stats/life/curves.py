"""Smooth curves of reliability and hazard from a few points.

Each bound on reliability costs a search of the likelihood, so it is found at a few ages only and interpolated.
"""

from collections.abc import Sequence

import numpy as np

from relpipe.stats.estimate import Estimate, Floats

_KNOTS = 17


def curve_knots(lives: Sequence[Estimate]) -> Floats | None:
    """Return log-spaced ages that span the lives' values, or else their lower bounds. None if there are neither.

    A single life gets the two decades below it.
    """
    times = [life.value for life in lives if life.value] or [life.lower for life in lives if life.lower]
    times = [time for time in times if time > 0]
    if not times:
        return None
    return np.geomspace(min(times) if min(times) < max(times) else max(times) / 100, max(times), _KNOTS)


def interpolate_reliability(knots: Floats, reliability: Floats, times: Floats) -> tuple[Floats, Floats]:
    """Return the reliability and the hazard at `times`, given the reliability at the `knots`.

    The interpolation is monotone and cubic on Weibull paper, where the curve is nearly straight. Knots with a NaN
    reliability are skipped, and times outside the others give NaN.
    """
    from scipy.interpolate import PchipInterpolator

    known = ~np.isnan(reliability)
    if known.sum() < 2:
        return np.full_like(times, np.nan), np.full_like(times, np.nan)
    log_hazard = np.log(-np.log(np.clip(reliability[known], 1e-300, 1 - 1e-16)))
    line = PchipInterpolator(np.log(knots[known]), log_hazard, extrapolate=False)
    cumulative = np.exp(line(np.log(times)))
    return np.exp(-cumulative), cumulative * line(np.log(times), 1) / times
