"""Estimate the fraction failed with no distribution assumed, and fit a line to it by median-rank regression."""

import numpy as np

from relpipe.stats.estimate import Floats
from relpipe.stats.life.families import Family
from relpipe.stats.life.sample import Sample

_ITERATIONS = 5000
_MOST_RANKS = 1_000_000


def plotting_positions(sample: Sample) -> tuple[Floats, Floats]:
    """Return times and the fraction failed: halfway up the step at an exact time, and on top of it at a readout."""
    if not sample.failed.any():
        return np.empty(0), np.empty(0)
    estimator = kaplan_meier if (sample.exact == sample.failed).all() else turnbull
    times, cdf = estimator(sample)
    jumps = np.diff(cdf, prepend=0.0)
    positions = cdf - jumps / 2 * np.isin(times, sample.upper[sample.exact])
    shown = (jumps > 0.01 / sample.units) & (positions < 1 - 1e-6)
    return times[shown], positions[shown]


def kaplan_meier(sample: Sample) -> tuple[Floats, Floats]:
    """Return each failure time and the Kaplan-Meier fraction failed by it, for exact and right-censored rows."""
    times, at = np.unique(sample.lower, return_inverse=True)
    dying, leaving = np.bincount(at, sample.count * sample.failed), np.bincount(at, sample.count)
    survival = np.cumprod(1 - dying / np.cumsum(leaving[::-1])[::-1])
    return times[dying > 0], 1 - survival[dying > 0]


def turnbull(sample: Sample) -> tuple[Floats, Floats]:
    """Return the end of each interval that holds probability and the fraction failed by it (Turnbull, 1976).

    It takes any kind of censoring, and is found by the self-consistency iteration.
    """
    starts = np.where(sample.exact, np.nextafter(sample.lower, -np.inf), sample.lower)
    ends = np.unique(sample.upper)
    ends = ends[np.unique(np.searchsorted(ends, starts, side="right"))]  # the innermost intervals
    first, stop = np.searchsorted(ends, starts, side="right"), np.searchsorted(ends, sample.upper, side="right")
    share = sample.count / sample.units
    cdf = np.linspace(0, 1, len(ends) + 1)
    for _ in range(_ITERATIONS):
        pull = share / (cdf[stop] - cdf[first])
        cover = np.cumsum(np.bincount(first, pull, len(cdf)) - np.bincount(stop, pull, len(cdf)))[:-1]
        cdf, before = np.append(0.0, np.cumsum(np.diff(cdf) * cover)), cdf
        if np.abs(cdf - before).max() < 1e-8:
            break
    return ends[ends < np.inf], cdf[1:][ends < np.inf]


def rank_regression(sample: Sample, family: Family) -> dict[str, float]:
    """Regress time on Benard's median ranks, with Johnson's adjustment, and return the parameters and B10.

    An interval stands at its middle. Empty with fewer than two distinct failure times.
    """
    ordered = sample.select(np.lexsort((~sample.failed, sample.midpoint)))
    failed, units = ordered.failed, sample.units
    if len(np.unique(ordered.midpoint[failed])) < 2 or sample.failures > _MOST_RANKS:
        return {}
    counts = ordered.count[failed].astype(int)
    survivors_before = np.repeat(np.cumsum(ordered.count * ~failed)[failed], counts)
    remaining = units - survivors_before - np.arange(counts.sum())
    ranks = (units + 1) * (1 - np.cumprod(remaining / (remaining + 1)))
    times = np.repeat(ordered.midpoint[failed], counts)
    z = family.quantile((ranks - 0.3) / (units + 0.4))
    sigma, mu = np.polyfit(z, np.log(times) if family.logarithmic else times, 1)
    b10 = mu + sigma * family.quantile(0.1)
    found = {"shape": 1 / sigma, "scale": np.exp(mu)} if family.extreme_value else {"mu": mu, "sigma": sigma}
    found["b10"] = np.exp(b10) if family.logarithmic else b10
    return {name: float(value) for name, value in found.items()}
