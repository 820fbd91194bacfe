"""Failure rates from a life model: the average hazard up to an age, and the mean life at a constant hazard."""

import math

from relpipe.errors import FitError
from relpipe.stats.estimate import Estimate, LifeAtUse
from relpipe.stats.life.bounds.exact import KnownShape
from relpipe.stats.life.families import EXPONENTIAL
from relpipe.stats.life.fit import LifeFit, fit_sample


def average_rate(survival: Estimate, age: float, per: float) -> Estimate:
    """Return the hazard averaged from zero to `age`, −ln R / age, as failures in `per` units of time."""
    shares = (survival.value, survival.upper, survival.lower)
    return Estimate(*(abs(math.log(share)) * (per / age) if share else None for share in shares))


def constant_hazard_mean(model: LifeAtUse, fit: LifeFit | None, confidence: float) -> Estimate:
    """Return the mean time to failure if the hazard is constant, with one-sided bounds.

    Where the acceleration is assumed, these are the usual χ² bounds on device-hours. `fit` holds the units' times.
    A model that does not rest on such times gives its own mean.
    """
    if fit is not None and not (fit.family is EXPONENTIAL and fit.bounds != "calibrated"):
        if len(fit.sample.leg) and not fit.sample.conditions.estimated:
            return KnownShape(fit.sample.at_use(), 1.0).mean(confidence=confidence, sides=1)
        try:
            model = fit_sample(fit.sample, EXPONENTIAL, None, fit.bounds)
        except FitError:
            return Estimate()
    return model.mean(confidence=confidence, sides=1)
