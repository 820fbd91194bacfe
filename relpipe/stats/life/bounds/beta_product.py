"""Bounds on life that assume no distribution, under any censoring: the beta product confidence procedure.

Each failure multiplies the surviving fraction by a beta variable, and their product is matched to one beta
distribution by its moments. With no censoring, the bounds are Clopper and Pearson's.
Reference: Fay, Brittain and Proschan, Pointwise confidence intervals for a survival distribution with small samples
or heavy censoring (2013).
"""

import math
from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from relpipe.stats.estimate import Estimate, Floats, Sides, one_sided
from relpipe.stats.life.nonparametric import kaplan_meier
from relpipe.stats.life.sample import Sample

_ROUNDING = 1e-9
"""An age within this fraction of another counts as equal to it."""
_SHIFTS = special.ndtri((np.arange(200) + 0.5) / 200)
"""Equally likely values of a standard normal variable."""
_EARLY_SHARES = np.geomspace(1e-6, 1, 400)
"""The steps of the cumulative hazard before the first failure, as shares of its value there."""
_MOST_STEPS = 500


@dataclass(frozen=True, slots=True)
class _Steps:
    """From each of `starts` to the next, the surviving fraction is Beta(a, b). It is 0 if a is 0, and 1 if b is."""

    starts: Floats
    a: Floats
    b: Floats

    def chance_below(self, ages: Floats, survival: float) -> float:
        """Return the chance that the surviving fraction is at most `survival`, averaged over `ages`."""
        step = np.searchsorted(self.starts, ages, side="right") - 1
        a, b = self.a[step], self.b[step]
        return float(np.where(a * b > 0, special.betainc(a, b, survival), a == 0).mean())

    def percentile(self, ages: Floats, chance: float) -> Floats:
        """Return, at each age, the surviving fraction that has this chance below it."""
        step = np.searchsorted(self.starts, ages, side="right") - 1
        a, b = self.a[step], self.b[step]
        return np.where(a * b > 0, special.betaincinv(a, b, chance), a > 0)


@dataclass(frozen=True)
class BetaProduct:
    """A `LifeAtUse` from a sample of ages at use. The values are Kaplan-Meier's, and nothing is extrapolated.

    A failure within an interval counts at its start for the lower bounds, and at its end for the rest.
    """

    sample: Sample
    log_error: float = 0.0
    """The standard error that the log ages share, as from an estimated acceleration."""
    early_shape: float | None = None
    """A Weibull shape that carries the lower bounds to ages before the first failure. None assumes nothing."""

    def reliability(self, time: float, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        """Return the fraction that survives to `time`. A bound of 0 or 1 says nothing, and is None."""
        level, (times, failed) = one_sided(confidence, sides), self._estimate
        before, after = time * (1 - _ROUNDING), time * (1 + _ROUNDING)
        value = 1 - failed[times <= after].max(initial=0)
        lower, upper = (
            self._survival(self._cautious, before, 1 - level),
            self._survival(self._hopeful, after, level),
        )
        return Estimate(value if before <= self.last_age else None, lower or None, upper if upper < 1 else None)

    def quantile(self, fraction: float, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        """Return the age by which `fraction` of the units have failed."""
        level, (times, failed) = one_sided(confidence, sides), self._estimate
        value = times[failed >= fraction * (1 - _ROUNDING)].min(initial=math.inf)
        lower, upper = self._age(self._cautious, fraction, 1 - level), self._age(self._hopeful, fraction, level)
        return Estimate(value, lower or None, upper)

    def mean(self, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        """Return the mean life, if no unit outlasted the last failure. No sample can bound it from above.

        The lower bound is the area under the lower bound on reliability.
        """
        level, (times, failed) = one_sided(confidence, sides), self._estimate
        value = float(times @ np.diff(failed, prepend=0.0)) if failed.max(initial=0) > 1 - _ROUNDING else None
        ends = self._cautious.starts[:: -(1 + len(self._cautious.starts) // _MOST_STEPS)][::-1]
        ends = ends[ends > 0]
        area = np.diff(ends, prepend=0.0) @ self._cautious.percentile(ends * (1 - _ROUNDING), 1 - level)
        return Estimate(value, float(area) * math.exp(-special.ndtri(level) * self.log_error) or None)

    @property
    def last_age(self) -> float:
        """The greatest age at which a unit was seen."""
        return float(self.sample.last_seen.max(initial=0))

    def _survival(self, steps: _Steps, age: float, chance: float) -> float:
        """Return the surviving fraction at `age` that has this chance below it."""
        if not self.log_error:
            return float(steps.percentile(np.array([age]), chance)[0])
        from scipy.optimize import brentq

        ages = age * self._factors
        if steps.chance_below(ages, 0.0) >= chance:
            return 0.0
        if steps.chance_below(ages, 1.0) <= chance:
            return 1.0
        return float(brentq(lambda survival: steps.chance_below(ages, survival) - chance, 0, 1, xtol=1e-10))

    def _age(self, steps: _Steps, fraction: float, chance: float) -> float:
        """Return the first age by which `fraction` have failed with this chance; infinite if there is none."""
        ages, factors = steps.starts, self._factors
        if self.log_error and ages[-1]:
            ages = np.append(0.0, np.geomspace(ages[ages > 0][0] * factors[0], 1.01 * ages[-1] * factors[-1], 4096))
        first = bisect_left(ages, chance, key=lambda age: steps.chance_below(age * factors, 1 - fraction))
        return float(ages[first]) if first < len(ages) else math.inf

    @cached_property
    def _factors(self) -> Floats:
        """Equally likely factors by which all the ages may be wrong."""
        return np.exp(self.log_error * _SHIFTS) if self.log_error else np.ones(1)

    @cached_property
    def _estimate(self) -> tuple[Floats, Floats]:
        sample = self.sample
        return kaplan_meier(Sample(sample.last_seen, sample.upper, sample.count, sample.leg, sample.conditions))

    @cached_property
    def _hopeful(self) -> _Steps:
        """The steps for upper bounds, which fall only when a unit is found failed."""
        ages, at_risk, failing, _ = _risk_table(self.sample, self.sample.last_seen)
        found = failing > 0
        a, b = _matched_beta(np.cumsum(_moments(at_risk[found], failing[found]), axis=1))
        return _Steps(np.append(0.0, ages[found]), np.append(1.0, a), np.append(0.0, b))

    @cached_property
    def _cautious(self) -> _Steps:
        """The steps for lower bounds, which suppose that one more of the units at risk is about to fail."""
        ages, at_risk, failing, leaving = _risk_table(self.sample, _cautious_times(self.sample))
        own = _moments(at_risk - leaving, failing)
        a, b = _matched_beta(np.cumsum(own, axis=1) - own + _moments(at_risk, np.ones_like(at_risk)))
        steps = _Steps(np.append(0.0, ages), np.append(a, 0.0), np.append(b, 1.0))
        if self.early_shape is None or not failing.any() or not ages[first := int((failing > 0).argmax())]:
            return steps
        ends = ages[first] * _EARLY_SHARES ** (1 / self.early_shape)
        return _Steps(
            np.concatenate(([0.0], ends, steps.starts[first + 2 :])),
            np.append(at_risk[first] / _EARLY_SHARES, steps.a[first + 1 :]),
            np.append(np.ones_like(ends), steps.b[first + 1 :]),
        )


def _cautious_times(sample: Sample) -> Floats:
    """Return the age to which each row is credited for the lower bounds.

    A failure is credited to just before its exact time, or to the start of its interval. A survivor that left
    within such an interval is credited only to its start too, or it would dilute a failure that came after it left.
    """
    failed = sample.select(np.flatnonzero(sample.failed)[np.argsort(sample.upper[sample.failed])])
    earliest = np.minimum.accumulate(np.append(failed.lower, np.inf)[::-1])[::-1]
    left = np.minimum(sample.lower, earliest[np.searchsorted(failed.upper, sample.lower, side="right")])
    return np.where(sample.failed, sample.lower * (1 - 2 * _ROUNDING * sample.exact), left)


def _risk_table(sample: Sample, times: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Return the distinct times and, at each, how many units are at risk, fail, and leave unfailed."""
    ages, at = np.unique(times, return_inverse=True)
    failing, leaving = (
        np.bincount(at, sample.count * rows).astype(float) for rows in (sample.failed, ~sample.failed)
    )
    return ages, np.cumsum((failing + leaving)[::-1])[::-1], failing, leaving


def _moments(at_risk: Floats, failing: Floats) -> Floats:
    """Return ln E[X] and ln(E[X²] / E[X]²) for X ~ Beta(at_risk − failing + 1, failing). A product adds them."""
    return np.log1p([-failing / (at_risk + 1), failing / ((at_risk - failing + 1) * (at_risk + 2))])


def _matched_beta(moments: Floats) -> tuple[Floats, Floats]:
    """Return the parameters of the beta distributions that have these `_moments`."""
    mean, rest = np.exp(moments[0]), -np.expm1(moments[0])
    size = rest / (mean * np.expm1(moments[1])) - 1
    return mean * size, rest * size
