"""Build the points and lines that show each unit's path, and the life that a degradation model gives."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from relpipe.lot.degradation.acceleration import factor_draws
from relpipe.lot.degradation.models.model_fit import ParameterModel
from relpipe.lot.degradation.models.model_life import leg_factors
from relpipe.lot.degradation.study import ParameterReadings, Study
from relpipe.lot.life.plots import leg_points, life_against_stress
from relpipe.lot.life.sample import lot_sample
from relpipe.lot.life.use_curves import curve_of
from relpipe.lot.types.curves import Curve
from relpipe.lot.types.degradation import MasterPlot, UnitPath
from relpipe.lot.types.inputs import LegStress
from relpipe.lot.types.life import ProbabilitySeries, StressPlot
from relpipe.lot.types.unit import UnitResult
from relpipe.plan.plan import Plan
from relpipe.stats.degradation.monte_carlo import MonteCarloLife
from relpipe.stats.degradation.shape.projection import Projection
from relpipe.stats.estimate import Floats

_FRACTIONS = np.array([0.001, 0.01, 0.04, 0.1, 0.25, 0.5, 0.75, 0.9, 0.999])
_FURTHEST_DRAWN = 20.0
"""A master curve is drawn out to its limit if that lies within this many times the furthest unit's age."""
_STEPS = np.linspace(0, 1, 24) ** 2
"""Where along a path its points are drawn. They are close together at the start, where it bends most."""


def unit_paths(
    study: Study, readings: ParameterReadings, projection: Projection | None, units: Sequence[UnitResult]
) -> tuple[UnitPath, ...]:
    """Return each series with its limits and, if it has a fitted path, that path and its projection."""
    paths = []
    fitted = projection.paths.fitted if projection else None
    for index, (series, seen) in enumerate(zip(readings.series, readings.judged, strict=True)):
        curves: list[Curve] = []
        if projection and fitted is not None and fitted[index]:
            unit, clock = units[readings.unit[index]], study.step_conditions.get(series.leg)
            first, last = (
                seen.time[0 if readings.own_lines(projection).path.power or seen.time[0] else 1],
                seen.time[-1],
            )
            spans = [(first, last), (last, unit.time)] if unit.time > last else [(first, last)]
            for start, end in spans:
                time = start + (end - start) * _STEPS
                curves.append(Curve(time, projection.paths.predict(clock.ages(time) if clock else time, index)))
        reference = seen.reference if readings.rule.relative else math.nan
        levels = [level if math.isfinite(level) else None for level in (seen.lower, seen.upper, reference)]
        paths.append(UnitPath(series, levels[0], levels[1], levels[2], *curves))
    return tuple(paths)


def master_plot(study: Study, readings: ParameterReadings) -> MasterPlot | None:
    """Return all units on the best master curve, with each of its tails. It is None if no curve was learnt."""
    if not readings.shape.curves:
        return None
    best = readings.shape.curves[0]
    distance = float(np.median(best.distances()[best.follows]))
    if not distance > 0:
        return None
    life = float(np.exp(best.curve.log_time(np.array(distance))))
    reaches_limit = 0 < life < _FURTHEST_DRAWN
    scale, clocks, points = life if reaches_limit else 1.0, best.clocks(), {}
    for index, leg in enumerate(study.legs):
        if (cells := best.fit.grid.read & (best.follows & (readings.leg == index))[:, None]).any():
            points[leg] = Curve(clocks[cells] / scale, best.fit.corrected[cells] / distance)
    within, beyond = np.linspace(0, 1, 80) ** 2, np.linspace(1, 1.05 * life if reaches_limit else 3.0, 24)
    tails = [each.curve for each in readings.shape.curves if each.fit is best.fit and beyond[-1] > 1]
    return MasterPlot(
        points,
        Curve(within / scale, best.curve.drift(within) / distance),
        tuple(Curve(beyond / scale, tail.drift(beyond) / distance) for tail in tails),
        reaches_limit,
    )


def probability_series(
    plan: Plan,
    legs: Mapping[str, LegStress],
    units: Sequence[UnitResult],
    life: MonteCarloLife | None,
    factors: Mapping[str, Floats],
) -> tuple[ProbabilitySeries, ...]:
    """Return a probability plot of the model's life in each leg, and at use.

    The points are the units' own outcomes, so they check the model without having shaped it.
    """
    data = lot_sample(plan, legs, units)
    points = leg_points(data)

    def line(factor: Floats | float) -> Curve | None:
        if life is None:
            return None
        return _curve(plan, life, _FRACTIONS, [life.times(fraction) / factor for fraction in _FRACTIONS.tolist()])

    series = [
        ProbabilitySeries(name, None, points.get(name), line(factors[name]) if name in factors else None)
        for name in data.legs
        if name in points or (name in factors and any(unit.leg == name for unit in units))
    ]
    if life and (plan.terms or not factors):
        series.append(ProbabilitySeries(None, None, None, line(1.0)))
    return tuple(series)


def stress_plots(
    plan: Plan, legs: Mapping[str, LegStress], units: Sequence[UnitResult], model: ParameterModel
) -> tuple[StressPlot, ...]:
    """Return the plots of the model's life against each stress, or none if its life or a slope is undetermined."""
    life, slopes = model.life, model.slopes
    if life is None or slopes is None or np.isnan(slopes[0]).any():
        return ()
    factors = leg_factors(plan, legs, model)

    def factors_at(stress: str, levels: Sequence[float]) -> Floats:
        return factor_draws(plan, [plan.use | {stress: level} for level in levels], slopes)

    def line(fraction: float, stress: str, levels: Floats) -> Curve | None:
        return _curve(plan, life, levels, life.times(fraction) / factors_at(stress, levels.tolist()))

    def points(stress: str) -> dict[str, tuple[float, Floats]]:
        tested = {name: legs[name].stress[stress] for name in factors}
        return {
            name: (level, _lives(units, name) * factors[name][0] / factors_at(stress, [level])[0, 0])
            for name, level in tested.items()
        }

    return life_against_stress(plan, [legs[name].stress for name in factors], line, points)


def _lives(units: Sequence[UnitResult], leg: str) -> Floats:
    """Return a leg's observed and projected failure times in order. An interval gives its midpoint."""
    ended = [unit for unit in units if unit.leg == leg and unit.status != "censored" and unit.failed_by]
    return np.sort([(unit.time + unit.failed_by) / 2 for unit in ended])


def _curve(plan: Plan, life: MonteCarloLife, x: Floats, times: Sequence[Floats] | Floats) -> Curve | None:
    """Plot draws of a life at each x, with its band. A life of zero has no place on a log scale, and is a gap."""
    curve = curve_of(x, [life.stated(draws, plan.life.confidence, 2) for draws in times])
    y, lower, upper = (
        np.where(np.asarray(line) > 0, np.asarray(line), np.nan) for line in (curve.y, curve.lower, curve.upper)
    )
    return None if np.isnan(y).all() else Curve(x, y, lower, upper)
