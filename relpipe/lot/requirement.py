"""A requirement on life, set against a model's one-sided bounds."""

import math

from relpipe.errors import FitError
from relpipe.lot.types.verdict import Outcome
from relpipe.plan.models import Requirement
from relpipe.plan.plan import Plan
from relpipe.stats.estimate import Estimate, LifeAtUse
from relpipe.stats.life.bounds.exact import KnownShape
from relpipe.stats.life.families import EXPONENTIAL
from relpipe.stats.life.fit import LifeFit, fit_sample
from relpipe.units import factor


def required(plan: Plan, requirement: Requirement, model: LifeAtUse | None, fit: LifeFit | None) -> Estimate:
    """The quantity that the requirement names. `fit` holds the units' times, if the model rests on them."""
    confidence = requirement.confidence
    if model is None:
        return Estimate()
    if requirement.b is not None:
        return model.quantile(requirement.b / 100, confidence=confidence, sides=1)
    if requirement.kind == "mean":
        return model.mean(confidence=confidence, sides=1)
    if requirement.at is None:
        return failure_rate(plan, _constant_hazard(model, fit, confidence))
    survival = model.reliability(requirement.at, confidence=confidence, sides=1)
    if requirement.kind == "reliability":
        return survival
    per_billion = _per_billion(plan) / requirement.at
    shares = (survival.value, survival.upper, survival.lower)
    return Estimate(*(abs(math.log(share)) * per_billion if share else None for share in shares))


def outcome_of(requirement: Requirement, estimate: Estimate) -> Outcome:
    """By the bounds alone, before any blocker."""
    safe, hopeful = estimate.lower, estimate.upper
    if requirement.kind == "fit":
        safe, hopeful = hopeful, safe
    if safe is not None and meets(requirement, safe):
        return "pass"
    return "fail" if hopeful is not None and not meets(requirement, hopeful) else "inconclusive"


def meets(requirement: Requirement, value: float) -> bool:
    return value <= requirement.target if requirement.kind == "fit" else value >= requirement.target


def failure_rate(plan: Plan, mean: Estimate) -> Estimate:
    """In FIT: failures per 10⁹ hours, or per 10⁹ of a unit such as cycles that is no time."""
    lives = (mean.value, mean.upper, mean.lower)
    return Estimate(*(_per_billion(plan) / life if life and life > 0 else None for life in lives))


def _per_billion(plan: Plan) -> float:
    return 1e9 / (factor(plan.time_unit, "h") or 1.0)


def _constant_hazard(model: LifeAtUse, fit: LifeFit | None, confidence: float) -> Estimate:
    """The mean time to failure: the usual χ² bounds on device-hours wherever the acceleration is assumed."""
    if fit is not None and not (fit.family is EXPONENTIAL and fit.bounds != "calibrated"):
        if len(fit.sample.leg) and not fit.sample.conditions.estimated:
            return KnownShape(fit.sample.at_use(), 1.0).mean(confidence=confidence, sides=1)
        try:
            model = fit_sample(fit.sample, EXPONENTIAL, None, fit.bounds)
        except FitError:
            return Estimate()
    return model.mean(confidence=confidence, sides=1)
