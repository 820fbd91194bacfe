"""Widen the bounds of a life fit to projected times, so that they include the uncertainty of the paths.

`relpipe.stats.degradation.propagation` has the method. This module applies it to each part of a `LifeResult`.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

import numpy as np

from relpipe.lot.degradation.acceleration import factor_draws
from relpipe.lot.life.stresses import needed_stresses
from relpipe.lot.life.use_curves import curve_of
from relpipe.lot.types.curves import Curve
from relpipe.lot.types.inputs import LegStress
from relpipe.lot.types.life import LifeResult, StressPlot
from relpipe.plan.plan import Plan
from relpipe.stats.degradation.propagation import PropagatedLife, Propagation, Refits
from relpipe.stats.estimate import Estimate, Floats
from relpipe.stats.life.curves import interpolate_reliability

_EVERY = 8
"""The reliability's band is widened at every eighth of its 201 points."""


def propagate(plan: Plan, legs: Mapping[str, LegStress], life: LifeResult, refits: Refits) -> LifeResult:
    """Return `life` with wider bounds on its lives, estimates, acceleration factors and curves at use."""
    propagation = Propagation(refits, plan.life.confidence)
    factors = {
        name: propagation.positive(factor, factor_draws(plan, [legs[name].stress], refits.slopes)[0])
        if factor.lower or factor.upper
        else factor
        for name, factor in life.acceleration_factors.items()
    }
    at_use = [
        replace(series, fit=_widen_band(propagation.positive, series.fit, map(refits.quantile, series.fit.x)))
        if series.fit and series.mode is None and (series.leg is None or not plan.terms)
        else series
        for series in life.probability
    ]
    return replace(
        life,
        b10=propagation.positive(life.b10, refits.quantile(0.1)),
        median=propagation.positive(life.median, refits.quantile(0.5)),
        mean=propagation.positive(life.mean, refits.mean()),
        estimates=propagation.estimates(life.estimates, life.assumed, plan.terms),
        acceleration_factors=factors,
        reliability=life.reliability and _widen_reliability(propagation, life.reliability),
        probability=tuple(at_use),
        stress_plots=tuple(_widen_stress_plot(plan, plot, refits, propagation) for plot in life.stress_plots),
    )


def factor_estimates(plan: Plan, legs: Mapping[str, LegStress], life: LifeResult) -> dict[str, Estimate]:
    """Return the acceleration factor of each leg at constant stress, with 95% bounds that allow for the paths."""
    factors = {}
    for name, leg in legs.items():
        if life.fit is None or leg.steps or any(key not in leg.stress for key in needed_stresses(plan)):
            continue
        factor = life.fit.acceleration_factor(leg.stress)
        if isinstance(life.model, PropagatedLife) and factor.lower:
            refits = life.model.refits
            factor = Propagation(refits, 0.95).positive(factor, factor_draws(plan, [leg.stress], refits.slopes)[0])
        if factor.value:
            factors[name] = factor
    return factors


def _widen_stress_plot(plan: Plan, plot: StressPlot, refits: Refits, propagation: Propagation) -> StressPlot:
    factors = [factor_draws(plan, [plan.use | {plot.stress: level}], refits.slopes)[0] for level in plot.b10.x]
    b10, median = (
        _widen_band(propagation.positive, curve, [refits.quantile(fraction) / factor for factor in factors])
        for curve, fraction in ((plot.b10, 0.1), (plot.median, 0.5))
    )
    return replace(plot, b10=b10, median=median)


def _widen_reliability(propagation: Propagation, curve: Curve) -> Curve:
    """Move a few points of each edge of the band in time, and interpolate between them as the curve itself was."""
    assert curve.lower is not None and curve.upper is not None
    edges = []
    for side, edge, lost in ((-1, curve.lower, 0.0), (1, curve.upper, 1.0)):
        known = np.flatnonzero(~np.isnan(edge))[::_EVERY]
        ages = np.array([propagation.moved_age(curve.x[index], edge[index], side) for index in known])
        ages, first = np.unique(np.maximum.accumulate(ages), return_index=True)
        kept = (ages > 0) & np.isfinite(ages)
        moved = interpolate_reliability(ages[kept], edge[known][first][kept], curve.x)[0]
        edges.append(np.where(np.isnan(moved), lost, moved))
    return replace(curve, lower=np.minimum(edges[0], curve.lower), upper=np.maximum(edges[1], curve.upper))


def _widen_band(widen: Callable[[Estimate, Floats], Estimate], curve: Curve, refits: Iterable[Floats]) -> Curve:
    """Widen a curve's band, given the refits' values at each of its points. A curve with no band is left alone."""
    if curve.lower is None or curve.upper is None:
        return curve
    points = zip(curve.y, curve.lower, curve.upper, refits, strict=True)
    return curve_of(curve.x, [widen(Estimate(y, low, high), each) for y, low, high, each in points])
