"""Add the lives and the curves at use conditions to a result, whichever model gave the life."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from relpipe.lot.types.curves import Curve
from relpipe.lot.types.life import LifeResult
from relpipe.stats.estimate import Estimate, Floats, LifeAtUse
from relpipe.stats.life.curves import curve_knots, interpolate_reliability
from relpipe.stats.life.fit import LifeFit
from relpipe.stats.life.modes import CompetingModes

_POINTS = 201


def with_use_life(result: LifeResult, model: LifeAtUse, confidence: float) -> LifeResult:
    """Return `result` with the model, its B10, median and mean life, and its reliability, density and hazard.

    The model is asked for its reliability at a few ages, and the curves are interpolated between them. If it gives
    only bounds, the reliability has a band and no line, and there is no density or hazard.
    """
    b10, median = (model.quantile(fraction, confidence=confidence) for fraction in (0.1, 0.5))
    result = replace(result, model=model, b10=b10, median=median, mean=model.mean(confidence=confidence))
    rough = model.with_wald_bounds() if b10.value and isinstance(model, LifeFit | CompetingModes) else model
    knots = curve_knots([b10, median, *(rough.quantile(p, confidence=confidence) for p in (0.002, 0.995))])
    if knots is None:
        return result
    coarse = curve_of(knots, [model.reliability(float(time), confidence=confidence) for time in knots])
    assert coarse.lower is not None and coarse.upper is not None
    times = np.geomspace(knots[0], knots[-1], _POINTS)
    (reliability, hazard), (lower, _), (upper, _) = (
        interpolate_reliability(knots, line, times) for line in (coarse.y, coarse.lower, coarse.upper)
    )
    result = replace(result, reliability=Curve(times, reliability, lower, upper))
    if np.isnan(hazard).all():
        return result
    return replace(result, density=Curve(times, hazard * reliability), hazard=Curve(times, hazard))


def curve_of(x: Floats, estimates: Sequence[Estimate]) -> Curve:
    """Return a curve with a band from one estimate at each x. A missing value or bound becomes NaN."""
    y, lower, upper = np.array([(each.value, each.lower, each.upper) for each in estimates], dtype=float).T
    return Curve(x, y, lower, upper)
