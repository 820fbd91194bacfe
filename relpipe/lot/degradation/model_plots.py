"""Probability and stress plots for a life that comes from a model of drift."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from relpipe.lot.degradation.acceleration import scaling_of
from relpipe.lot.degradation.model_fit import ParameterModel
from relpipe.lot.degradation.model_life import leg_factors
from relpipe.lot.life.plots import separate_series
from relpipe.lot.life.sample import lot_sample
from relpipe.lot.life.use_curves import curve_of
from relpipe.lot.types.curves import Curve
from relpipe.lot.types.inputs import LegStress
from relpipe.lot.types.life import ProbabilitySeries, StressPlot
from relpipe.lot.types.unit import UnitResult
from relpipe.plan.plan import Plan
from relpipe.stats.degradation.monte_carlo import MonteCarloLife
from relpipe.stats.estimate import Floats
from relpipe.stats.life.families import WEIBULL

_FRACTIONS = np.array([0.001, 0.01, 0.04, 0.1, 0.25, 0.5, 0.75, 0.9, 0.999])
_LEVELS = 7


def probability_series(
    plan: Plan,
    legs: Mapping[str, LegStress],
    units: Sequence[UnitResult],
    life: MonteCarloLife | None,
    factors: Mapping[str, Floats],
) -> tuple[ProbabilitySeries, ...]:
    """The points are the units' own outcomes, so they check the model without having shaped it."""
    data = lot_sample(plan, legs, units)
    own = (
        separate_series(plan, replace(data, sample=data.sample.as_tested()), WEIBULL)
        if data.sample.failures
        else ()
    )
    points = {series.leg: series.points for series in own}

    def line(speed: Floats | float) -> Curve | None:
        if life is None:
            return None
        return _curve(plan, life, _FRACTIONS, [life.times(fraction) / speed for fraction in _FRACTIONS.tolist()])

    series = [
        ProbabilitySeries(name, None, points.get(name), line(factors[name]) if name in factors else None)
        for name in data.legs
        if name in points or (name in factors and any(unit.leg == name for unit in units))
    ]
    return (
        *series,
        *([ProbabilitySeries(None, None, None, line(1.0))] if life and (plan.terms or not factors) else []),
    )


def stress_plots(
    plan: Plan, legs: Mapping[str, LegStress], units: Sequence[UnitResult], model: ParameterModel
) -> tuple[StressPlot, ...]:
    life, slopes = model.life, model.slopes
    if life is None or slopes is None or np.isnan(slopes[0]).any():
        return ()
    factors = leg_factors(plan, legs, model)

    def speeds(stress: str, levels: Sequence[float]) -> Floats:
        return np.exp(scaling_of(plan, [plan.use | {stress: level} for level in levels]).factors(slopes)).T

    plots = []
    for stress, law in {
        name: term.law for term in plan.terms if not term.factors for name in term.stress.split("+")
    }.items():
        tested = {name: legs[name].stress[stress] for name in factors}
        span = [plan.use[stress], *tested.values()]
        if min(span) == max(span):
            continue
        levels = np.linspace(min(span), max(span), _LEVELS)
        b10, median = (
            _curve(plan, life, levels, life.times(share) / speeds(stress, levels.tolist())) for share in (0.1, 0.5)
        )
        points = {
            name: (level, _lives(units, name) * factors[name][0] / speeds(stress, [level])[0, 0])
            for name, level in tested.items()
        }
        if b10 and median:
            plots.append(StressPlot(stress, law, plan.use[stress], b10, median, points))
    return tuple(plots)


def _lives(units: Sequence[UnitResult], leg: str) -> Floats:
    ended = [unit for unit in units if unit.leg == leg and unit.status != "censored" and unit.failed_by]
    return np.sort([(unit.time + unit.failed_by) / 2 for unit in ended])


def _curve(plan: Plan, life: MonteCarloLife, x: Floats, times: Sequence[Floats] | Floats) -> Curve | None:
    """A life of zero has no place on a log scale, and is left as a gap."""
    curve = curve_of(x, [life.stated(draws, plan.life.confidence, 2) for draws in times])
    y, lower, upper = (
        np.where(np.asarray(line) > 0, np.asarray(line), np.nan) for line in (curve.y, curve.lower, curve.upper)
    )
    return None if np.isnan(y).all() else Curve(x, y, lower, upper)
