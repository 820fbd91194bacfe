"""Bounds that need no fit: binomial ones that hold for any shape, and χ² ones for a known shape."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from relpipe.stats.estimate import Estimate, Floats, Sides, one_sided
from relpipe.stats.life.sample import Sample

_ROUNDING = 1e-9


@dataclass(frozen=True, slots=True)
class ShapeFree:
    """Clopper-Pearson bounds from a sample of ages at use. It gives bounds only, and none beyond the test."""

    sample: Sample

    def reliability(self, time: float, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        """Return bounds on the fraction that survives to `time`. A bound of 0 or 1 says nothing, and is None."""
        level, at = one_sided(confidence, sides), np.array([time])
        lower, upper = (
            self._lower_reliability(at * (1 - _ROUNDING), level)[0],
            self._upper_reliability(at * (1 + _ROUNDING), level)[0],
        )
        return Estimate(None, lower or None, upper if upper < 1 else None)

    def quantile(self, fraction: float, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        """Return the last observed age shown to lie below the quantile, and the first shown to lie above it."""
        level, sample = one_sided(confidence, sides), self.sample
        good, dead = sample.lower[sample.lower > 0], sample.upper[sample.failed]
        good = good[self._lower_reliability(good, level) >= 1 - fraction]
        dead = dead[self._upper_reliability(dead, level) <= 1 - fraction]
        return Estimate(None, good.max() if len(good) else None, dead.min() if len(dead) else None)

    def mean(self, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        """Return a lower bound on the mean life by Markov's inequality: the mean is at least t·R(t)."""
        ages = self.sample.lower
        return Estimate(
            None, (ages * self._lower_reliability(ages, one_sided(confidence, sides))).max(initial=0) or None
        )

    def _lower_reliability(self, times: Floats, level: float) -> Floats:
        """Return the lower bound on reliability at each time.

        Units that left unfailed before a time are not counted. Those that may have failed before it count as
        failed.
        """
        sample = self.sample
        good = sample.units - _total_below(sample.lower, sample.count, times)
        dead = _total_below(sample.lower, sample.count * sample.failed, times)
        return np.where(good > _ROUNDING, special.betaincinv(good, dead + 1, 1 - level), 0.0)

    def _upper_reliability(self, times: Floats, level: float) -> Floats:
        """Return the upper bound on reliability at each time, from the units known to have failed by then."""
        dead = _total_below(self.sample.upper, self.sample.count, np.nextafter(times, np.inf))
        return np.where(dead > 0, special.betaincinv(self.sample.units - dead + 1, dead, level), 1.0)


def _total_below(values: Floats, counts: Floats, limits: Floats) -> Floats:
    """Return, for each limit, the sum of the counts whose values lie below it."""
    order = np.argsort(values)
    return np.append(0.0, np.cumsum(counts[order]))[np.searchsorted(values[order], limits)]


@dataclass(frozen=True, slots=True)
class KnownShape:
    """χ² bounds for a Weibull of assumed shape, from ages at use. Σ(t/η)^β is the mean of a Poisson count.

    The lower bound on life has 2r + 2 degrees of freedom when units survive, as in a time-limited test, so it
    exists with no failure. A failure within an interval is credited up to its middle.
    """

    sample: Sample
    shape: float

    def scale(self, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        """Return the characteristic life η."""
        return self._life(1.0, confidence, sides)

    def quantile(self, fraction: float, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        """Return the age by which `fraction` of the units have failed."""
        return self._life((-math.log1p(-fraction)) ** (1 / self.shape), confidence, sides)

    def mean(self, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        """Return the mean life."""
        return self._life(special.gamma(1 + 1 / self.shape), confidence, sides)

    def reliability(self, time: float, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        """Return the fraction of the units that survive to `time`."""
        with np.errstate(all="ignore"):
            return Estimate(*np.exp(-np.exp(self.shape * (np.log(time) - self._log_scales(confidence, sides)))))

    def _life(self, multiple: float, confidence: float, sides: Sides) -> Estimate:
        """Return a life that is this `multiple` of the scale η."""
        with np.errstate(over="ignore"):
            return Estimate(*multiple * np.exp(self._log_scales(confidence, sides)))

    def _log_scales(self, confidence: float, sides: Sides) -> Floats:
        """Return ln η and its lower and upper bounds; NaN for those that do not exist."""
        sample, level = self.sample, one_sided(confidence, sides)
        failures = sample.failures
        most = special.gammaincinv(failures + (not sample.failed.all()), level)
        fewest = special.gammaincinv(failures, 1 - level) if failures else math.nan
        log_total = special.logsumexp(self.shape * np.log(sample.midpoint), b=sample.count)
        return (log_total - np.log([failures or math.nan, max(most, failures), fewest])) / self.shape
