"""The life fit of projected times, with bounds that also carry the uncertainty of the paths."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

import numpy as np

from relpipe.lot.degradation.acceleration import scaling_of
from relpipe.lot.life.use_curves import curve_of
from relpipe.lot.types.curves import Curve
from relpipe.lot.types.inputs import LegStress
from relpipe.lot.types.life import LifeResult, StressPlot
from relpipe.plan.plan import Plan
from relpipe.stats.degradation.propagation import PropagatedLife, Propagation, Refits
from relpipe.stats.estimate import Estimate, Floats


def propagate_to_model(life: LifeResult, refits: Refits) -> LifeResult:
    """`life` with a model that gives widened bounds. The estimates that it already holds are left alone."""
    assert life.model is not None
    return replace(life, model=PropagatedLife(life.model, refits))


def propagate(plan: Plan, legs: Mapping[str, LegStress], life: LifeResult, refits: Refits) -> LifeResult:
    """`life` with every bound at use widened."""
    widening = Propagation(refits.rivals, plan.life.confidence)
    factors = {
        name: widening.positive(factor, _speeds(plan, refits, legs[name].stress))
        if factor.lower or factor.upper
        else factor
        for name, factor in life.acceleration_factors.items()
    }
    at_use = [
        replace(series, fit=_band(widening.positive, series.fit, map(refits.quantile, series.fit.x)))
        if series.fit and series.mode is None and (series.leg is None or not plan.terms)
        else series
        for series in life.probability
    ]
    curve = life.reliability
    return replace(
        propagate_to_model(life, refits),
        b10=widening.positive(life.b10, refits.quantile(0.1)),
        median=widening.positive(life.median, refits.quantile(0.5)),
        mean=widening.positive(life.mean, refits.mean()),
        estimates=widening.estimates(life.estimates, life.assumed, plan.terms, refits),
        acceleration_factors=factors,
        reliability=curve and _band(widening.reliability, curve, map(refits.reliability, curve.x)),
        probability=tuple(at_use),
        stress_plots=tuple(_stress_plot(plan, plot, refits, widening) for plot in life.stress_plots),
    )


def _speeds(plan: Plan, refits: Refits, stress: Mapping[str, float]) -> Floats:
    return np.exp(scaling_of(plan, [stress]).factors(refits.slopes)[:, 0])


def _stress_plot(plan: Plan, plot: StressPlot, refits: Refits, widening: Propagation) -> StressPlot:
    speeds = [_speeds(plan, refits, plan.use | {plot.stress: level}) for level in plot.b10.x]
    b10, median = (
        _band(widening.positive, curve, [refits.quantile(fraction) / speed for speed in speeds])
        for curve, fraction in ((plot.b10, 0.1), (plot.median, 0.5))
    )
    return replace(plot, b10=b10, median=median)


def _band(widen: Callable[[Estimate, Floats], Estimate], curve: Curve, refits: Iterable[Floats]) -> Curve:
    if curve.lower is None or curve.upper is None:
        return curve
    points = zip(curve.y, curve.lower, curve.upper, refits, strict=True)
    return curve_of(curve.x, [widen(Estimate(y, low, high), each) for y, low, high, each in points])
