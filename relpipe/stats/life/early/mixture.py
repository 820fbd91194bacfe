"""Bounds on life that hold under a mixture of populations as well as under one.

A few early failures cannot show the shape of their own population, so no mixture is fitted. Within the ages that
the lot covers, the bounds are distribution-free, which holds for any mixture. Before the first failure, the hazard
is taken as constant, or as falling if the early failures suggest that. Past the last age, the early failures count
as a binomial share with no life at all, and the other units have a fit of their own.
"""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from relpipe.errors import FitError
from relpipe.stats.estimate import Estimate, LifeAtUse, Sides
from relpipe.stats.life.bounds.beta_product import BetaProduct
from relpipe.stats.life.early.dead import WithDead
from relpipe.stats.life.early.spacings import EarlyGroup
from relpipe.stats.life.fit import LifeFit
from relpipe.stats.life.sample import Sample


@dataclass(frozen=True, slots=True)
class MixtureLife:
    """A `LifeAtUse` that has the values of `single`, and its bounds widened to hold under a mixture too."""

    single: LifeAtUse
    free: BetaProduct
    beyond: WithDead | None
    """The life past the ages that `free` covers. None if the later failures give no fit."""

    def quantile(self, fraction: float, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        """Return the age by which `fraction` of the units have failed."""
        free = self.free.quantile(fraction, confidence=confidence, sides=sides)
        if free.upper is None and self.beyond:
            fitted = self.beyond.quantile(fraction, confidence=confidence, sides=sides)
            upper = fitted.upper and max(fitted.upper, self.free.last_age)
            free = Estimate(None, max(free.lower or 0, fitted.lower or 0) or None, upper or None)
        return _spanning(self.single.quantile(fraction, confidence=confidence, sides=sides), free)

    def mean(self, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        """Return the mean life."""
        free = self.free.mean(confidence=confidence, sides=sides)
        if self.beyond:
            fitted = self.beyond.mean(confidence=confidence, sides=sides)
            free = Estimate(None, max(free.lower or 0, fitted.lower or 0) or None, fitted.upper)
        return _spanning(self.single.mean(confidence=confidence, sides=sides), free)

    def reliability(self, time: float, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        """Return the fraction of the units that survive to `time`."""
        free = self.free.reliability(time, confidence=confidence, sides=sides)
        lower, upper = free.lower or 0.0, free.upper or 1.0
        if not lower and time > self.free.last_age and self.beyond:
            fitted = self.beyond.reliability(time, confidence=confidence, sides=sides)
            reached = self.free.reliability(self.free.last_age, confidence=confidence, sides=sides)
            lower = min(fitted.lower or 0.0, reached.lower or 0.0)
            upper = min(upper, 1.0 if fitted.upper is None else fitted.upper)
        single = self.single.reliability(time, confidence=confidence, sides=sides)
        return _spanning(single, Estimate(None, lower, upper))


def allow_for_mixture(single: LifeAtUse, fit: LifeFit, sample: Sample, early: EarlyGroup) -> MixtureLife:
    """Widen the bounds of `single`, given the regular `fit` through all of `sample` and its early failures.

    The acceleration and its uncertainty come from the later failures alone, if they can give them.
    """
    main, later = None, sample.select(~early.rows)
    with suppress(FitError):
        main = fit.refitted(later.merged()) if later.failures else None
    if main is not None and main.condition != "fitted":
        main = None
    guide = main or fit
    free = BetaProduct(sample.unrounded().at_use(guide.slopes), _log_age_error(guide), min(early.shape, 1.0))
    beyond = WithDead(main, sample.units - later.units, sample.units) if main else None
    return MixtureLife(single, free, beyond)


def _log_age_error(fit: LifeFit) -> float:
    """Return the standard error that the estimated acceleration gives the log age at use of a typical failure."""
    sample, slopes = fit.sample, fit.sample.conditions.estimated
    if not slopes or (covariance := fit.covariance) is None:
        return 0.0
    failed = sample.select(sample.failed)
    steps = sample.conditions.step(failed.midpoint, failed.leg)
    distance = np.average(sample.conditions.covariates[failed.leg, steps], axis=0, weights=failed.count)
    # In a normal sample, this factor turns the large-sample variance into that of Student's t.
    few = sample.failures / max(sample.failures - slopes - 3, 1)
    return math.sqrt(few * distance @ covariance[1 : 1 + slopes, 1 : 1 + slopes] @ distance)


def _spanning(single: Estimate, other: Estimate) -> Estimate:
    """Return the value of `single`, with the wider bounds. A bound that either lacks is missing."""
    lowers, uppers = np.array([(single.lower, other.lower), (single.upper, other.upper)], dtype=float)
    return Estimate(single.value, lowers.min(), uppers.max())
