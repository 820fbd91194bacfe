"""Exact bounds for a test that ran until all units failed, or stopped at a failure (type II censoring).

There, how far the estimates fall from the truth, in units of the estimated σ, does not depend on the truth
(Lawless, Statistical Models and Methods for Lifetime Data). Fitting simulated standard samples tabulates it.
"""

from functools import lru_cache

import numpy as np

from relpipe.stats.estimate import Floats
from relpipe.stats.life.families import Family
from relpipe.stats.life.likelihood.log_likelihood import Likelihood

MOST_FAILURES = 30
"""Beyond this the simulation is slow, and r* is as good."""
HIGHEST_LEVEL = 0.995
"""Beyond this too few draws lie in the tail."""
_DRAWS = 19_999
_TIE = 1e-9


def pivotal_draws(likelihood: Likelihood, peak: Floats) -> Floats | None:
    """Return draws of θ, as columns, whose percentiles bound σ, any quantile and any reliability exactly.

    `peak` must have its shape estimated. Returns None for any other kind of test, for one with a slope to estimate,
    and for one with over `MOST_FAILURES` failures.
    """
    sample, y = likelihood.sample, likelihood.design[-1]
    if len(peak) > 2 or sample.failures > MOST_FAILURES or (sample.exact != sample.failed).any():
        return None
    survivors, last_failure = y[likelihood.exact :], y[: likelihood.exact].max()
    if (np.abs(survivors - last_failure) > _TIE).any() or (sample.count % 1).any():
        return None
    gamma, tau = _standard_fits(likelihood.frame.family, int(sample.units), int(sample.failures))
    return np.array([peak[0] - gamma, np.full_like(tau, peak[1])]) / tau


def percentile(draws: Floats, side: int, level: float) -> float:
    """Return the draw that the fraction `level` of them lie above (`side` −1) or below (+1)."""
    rank = round(level * (len(draws) + 1)) - 1
    return side * float(np.partition(side * draws, rank)[rank])


@lru_cache(maxsize=32)
def _standard_fits(family: Family, units: int, failures: int) -> tuple[Floats, Floats]:
    """Fit γ and τ to the first failures of each of many simulated standard samples, drawn with a fixed seed."""
    spacings = -np.log1p(-np.random.default_rng(0).random((failures, _DRAWS)))
    hazards = np.cumsum(spacings / (units - np.arange(failures))[:, None], axis=0)
    z = family.quantile(-np.expm1(-hazards))
    # With the last failure at 0 and the mean at −1 the samples are so alike that one start suits them all.
    last, spread = z[-1], z[-1] - z.mean(axis=0)
    start = np.full(_DRAWS, -last.mean()), np.full(_DRAWS, spread.mean())
    gamma, tau = _maximise_all(family, (z - last) / spread, units - failures, *start)
    return gamma + tau * last / spread, tau / spread


def _maximise_all(family: Family, y: Floats, survivors: int, gamma: Floats, tau: Floats) -> tuple[Floats, Floats]:
    """Fit all the columns of `y` at once by damped Newton steps, each with `survivors` censored at 0."""
    squares, failures = y * y, len(y)
    while True:
        _, slope, curvature = family.log_density(tau * y - gamma)
        _, end_slope, end_curvature = family.log_survival(-gamma)
        by_gamma = -slope.sum(axis=0) - survivors * end_slope
        by_tau = np.einsum("ij,ij->j", slope, y) + failures / tau
        first = -curvature.sum(axis=0) - survivors * end_curvature
        cross = np.einsum("ij,ij->j", curvature, y)
        second = failures / tau**2 - np.einsum("ij,ij->j", curvature, squares)
        steps = np.array([second * by_gamma - cross * by_tau, first * by_tau - cross * by_gamma])
        steps /= first * second - cross**2
        rise = steps[0] * by_gamma + steps[1] * by_tau
        steps /= 1 + rise / failures
        gamma, tau = gamma + steps[0], tau + steps[1]
        if not rise.max() > 1e-5:
            return gamma, tau
