"""The points and lines that show each unit's path, and the life that a model of drift gives."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from relpipe.lot.degradation.acceleration import scaling_of
from relpipe.lot.degradation.model_fit import ParameterModel
from relpipe.lot.degradation.model_life import leg_factors
from relpipe.lot.degradation.study import ParameterReadings, Study
from relpipe.lot.life.plots import leg_points, life_against_stress
from relpipe.lot.life.sample import lot_sample
from relpipe.lot.life.use_curves import curve_of
from relpipe.lot.types.curves import Curve
from relpipe.lot.types.degradation import UnitPath
from relpipe.lot.types.inputs import LegStress
from relpipe.lot.types.life import ProbabilitySeries, StressPlot
from relpipe.lot.types.unit import UnitResult
from relpipe.plan.plan import Plan
from relpipe.stats.degradation.monte_carlo import MonteCarloLife
from relpipe.stats.degradation.paths import Lines
from relpipe.stats.estimate import Floats

_FRACTIONS = np.array([0.001, 0.01, 0.04, 0.1, 0.25, 0.5, 0.75, 0.9, 0.999])
_STEPS = np.linspace(0, 1, 24) ** 2
"""Close together at the start, where a path bends most."""


def unit_paths(
    study: Study, measured: ParameterReadings, lines: Lines | None, units: Sequence[UnitResult]
) -> tuple[UnitPath, ...]:
    drawn = []
    fitted = lines.fitted if lines else None
    for own, (series, track) in enumerate(zip(measured.series, measured.tracks, strict=True)):
        curves: list[Curve] = []
        if lines and fitted is not None and fitted[own]:
            unit, clock = units[measured.unit[own]], study.clocks.get(series.leg)
            first, last = track.time[0 if lines.path.power or track.time[0] else 1], track.time[-1]
            spans = [(first, last), (last, unit.time)] if unit.time > last else [(first, last)]
            for start, end in spans:
                time = start + (end - start) * _STEPS
                curves.append(Curve(time, lines.predict(clock.ages(time) if clock else time, own)))
        reference = track.reference if measured.rule.relative else math.nan
        levels = [level if math.isfinite(level) else None for level in (track.lower, track.upper, reference)]
        drawn.append(UnitPath(series, levels[0], levels[1], levels[2], *curves))
    return tuple(drawn)


def probability_series(
    plan: Plan,
    legs: Mapping[str, LegStress],
    units: Sequence[UnitResult],
    life: MonteCarloLife | None,
    factors: Mapping[str, Floats],
) -> tuple[ProbabilitySeries, ...]:
    """The points are the units' own outcomes, so they check the model without having shaped it."""
    data = lot_sample(plan, legs, units)
    points = leg_points(data)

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

    def line(fraction: float, stress: str, levels: Floats) -> Curve | None:
        return _curve(plan, life, levels, life.times(fraction) / speeds(stress, levels.tolist()))

    def points(stress: str) -> dict[str, tuple[float, Floats]]:
        tested = {name: legs[name].stress[stress] for name in factors}
        return {
            name: (level, _lives(units, name) * factors[name][0] / speeds(stress, [level])[0, 0])
            for name, level in tested.items()
        }

    return life_against_stress(plan, [legs[name].stress for name in factors], line, points)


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
