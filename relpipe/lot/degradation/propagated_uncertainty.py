"""The life fit of projected times, with bounds that also carry the uncertainty of the paths."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from relpipe.errors import FitError
from relpipe.lot.degradation.acceleration import scaling_of
from relpipe.lot.life.sample import lot_sample
from relpipe.lot.life.use_curves import curve_of
from relpipe.lot.types.curves import Curve
from relpipe.lot.types.inputs import LegStress
from relpipe.lot.types.life import LifeResult, StressPlot
from relpipe.lot.types.unit import UnitResult
from relpipe.plan.plan import Plan
from relpipe.stats.degradation.propagation import Propagation
from relpipe.stats.estimate import Estimate, Floats, LifeAtUse, Sides
from relpipe.stats.laws import by_coefficient
from relpipe.stats.life.families import Family
from relpipe.stats.life.fit import LifeFit, fit_sample


@dataclass(frozen=True, slots=True)
class Refits:
    """A distribution's location and scale at use, and its slopes, for each set of paths; NaN if none fits."""

    family: Family
    location: Floats
    scale: Floats
    slopes: Floats
    rivals: int

    def time(self, score: float) -> Floats:
        with np.errstate(over="ignore"):
            line = self.location + self.scale * score
            return np.exp(line) if self.family.logarithmic else line

    def quantile(self, fraction: float) -> Floats:
        return self.time(float(self.family.quantile(fraction)))

    def mean(self) -> Floats:
        """Near enough to show how it moves."""
        return np.mean([self.quantile(fraction) for fraction in np.arange(0.025, 1, 0.05)], axis=0)

    def without_rivals(self) -> "Refits":
        kept = np.r_[0, self.rivals + 1 : len(self.location)]
        return Refits(self.family, self.location[kept], self.scale[kept], self.slopes[kept], 0)

    def reliability(self, time: float) -> Floats:
        with np.errstate(all="ignore"):
            return self.family.survival(
                ((np.log(time) if self.family.logarithmic else time) - self.location) / self.scale
            )


@dataclass(frozen=True, slots=True)
class PropagatedLife:
    base: LifeAtUse
    refits: Refits

    def quantile(self, fraction: float, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        found = self.base.quantile(fraction, confidence=confidence, sides=sides)
        return Propagation(self.refits.rivals, confidence, sides).positive(found, self.refits.quantile(fraction))

    def mean(self, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        found = self.base.mean(confidence=confidence, sides=sides)
        return Propagation(self.refits.rivals, confidence, sides).positive(found, self.refits.mean())

    def reliability(self, time: float, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        found = self.base.reliability(time, confidence=confidence, sides=sides)
        return Propagation(self.refits.rivals, confidence, sides).reliability(found, self.refits.reliability(time))


def refit(
    plan: Plan, legs: Mapping[str, LegStress], fit: LifeFit, tables: Sequence[Sequence[UnitResult]], rivals: int
) -> Refits:
    """Fit the distribution of `fit` to each table of units."""
    rows = np.full((len(tables), 2 + fit.sample.conditions.estimated), np.nan)
    for row, units in zip(rows, tables, strict=True):
        with suppress(FitError):
            again = fit_sample(lot_sample(plan, legs, units).sample.merged(), fit.family, fit.assumed_shape, "wald")
            if again.condition == "fitted" and again.slopes is not None:
                row[:] = [again.quantile(0.5).value, again.quantile(0.7).value, *again.slopes]
    lives = np.log(rows[:, :2]) if fit.family.logarithmic else rows[:, :2]
    first, second = fit.family.quantile(np.array([0.5, 0.7]))
    scale = (lives[:, 1] - lives[:, 0]) / (second - first)
    return Refits(fit.family, lives[:, 0] - scale * first, scale, rows[:, 2:], rivals)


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
        estimates=_estimates(plan, life, refits, widening),
        acceleration_factors=factors,
        reliability=curve and _band(widening.reliability, curve, map(refits.reliability, curve.x)),
        probability=tuple(at_use),
        stress_plots=tuple(_stress_plot(plan, plot, refits, widening) for plot in life.stress_plots),
    )


def _estimates(plan: Plan, life: LifeResult, refits: Refits, widening: Propagation) -> dict[str, Estimate]:
    free = [(name, term) for name, term in by_coefficient(plan.terms).items() if term.assumed is None]
    with np.errstate(all="ignore"):
        positive = {"scale": refits.time(0), "shape": 1 / refits.scale, "sigma": refits.scale}
        plain = {"mu": refits.location}
        for (name, term), slopes in zip(free, refits.slopes.T, strict=True):
            (positive if term.definition.reciprocal else plain)[name] = term.slope(slopes)
    estimates = dict(life.estimates)
    for name in estimates.keys() - life.assumed:
        if name in positive:
            estimates[name] = widening.positive(estimates[name], positive[name])
        elif name in plain:
            estimates[name] = widening.plain(estimates[name], plain[name])
    return estimates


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
