"""Build the points and lines that show a life fit against its data. The report draws them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from relpipe.errors import FitError
from relpipe.lot.life.sample import LotSample
from relpipe.lot.life.use_curves import curve_of
from relpipe.lot.types.curves import Curve
from relpipe.lot.types.life import ProbabilitySeries, StressPlot
from relpipe.plan.plan import Plan
from relpipe.stats.estimate import Floats
from relpipe.stats.laws import Stress
from relpipe.stats.life.families import Family
from relpipe.stats.life.fit import LifeFit, fit_sample
from relpipe.stats.life.modes import CompetingModes
from relpipe.stats.life.nonparametric import plotting_positions
from relpipe.stats.life.sample import Sample

Model = LifeFit | CompetingModes

_FRACTIONS = np.array([0.005, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.7, 0.9, 0.99])
_LEVELS = 7
_MOST_POINTS = 1000
_MOST_BANDS = 6
_MOST_LINES = 40


def probability_series(plan: Plan, data: LotSample, model: Model) -> tuple[ProbabilitySeries, ...]:
    """Return a probability plot of each leg and, under acceleration, of use. Each fitted mode has its own too."""
    models: dict[str | None, Model] = {None: model}
    if isinstance(model, CompetingModes):
        models.update(model.modes.items())
    return tuple(series for mode, each in models.items() for series in _model_series(plan, data, mode, each))


def separate_series(plan: Plan, data: LotSample, family: Family) -> tuple[ProbabilitySeries, ...]:
    """Return a probability plot of each leg with a fit of its own, for a lot that has no joint fit."""
    series = []
    for name, _, own in _leg_samples(data, data.sample):
        points, line = _points(own), None
        with suppress(FitError):
            fit = fit_sample(own.merged(), family, plan.life.shape, plan.life.bounds)
            line = _fit_line(plan, fit, None, points, banded=len(data.legs) <= _MOST_BANDS)
        series.append(ProbabilitySeries(name, None, points, line))
    return tuple(series)


def stress_plots(plan: Plan, data: LotSample, model: Model) -> tuple[StressPlot, ...]:
    """Return the plots of life against each stress, for a distribution fitted to the units' times."""

    def line(fraction: float, stress: str, levels: Floats) -> Curve | None:
        return _life_curve(plan, model, levels, [(fraction, {stress: level}) for level in levels], banded=True)

    tested = [step for leg in data.legs.values() for _, step in leg.schedule]
    return life_against_stress(plan, tested, line, partial(_failures_against_stress, data, _overall(model)))


def life_against_stress(
    plan: Plan,
    tested: Sequence[Mapping[str, float]],
    line: Callable[[float, str, Floats], Curve | None],
    points: Callable[[str], Mapping[str, tuple[float, Floats]]],
) -> tuple[StressPlot, ...]:
    """Return a plot for each stress that has a law, from the `tested` conditions out to use, for any model.

    `line` gives the time by which a fraction has failed, at some levels of one stress. `points` gives each leg's
    level of that stress and its units' lives.
    """
    laws = {name: term.law for term in plan.terms if not term.factors for name in term.stress.split("+")}
    plots = []
    for stress, law in laws.items():
        span = [conditions[stress] for conditions in (plan.use, *tested)]
        if min(span) < max(span):
            b10, median = (line(share, stress, np.linspace(min(span), max(span), _LEVELS)) for share in (0.1, 0.5))
            if b10 and median:
                plots.append(StressPlot(stress, law, plan.use[stress], b10, median, points(stress)))
    return tuple(plots)


def leg_points(data: LotSample) -> dict[str, Curve | None]:
    """Return each leg's plotting positions, in time on test. A lot with no failure has none."""
    legs = _leg_samples(data, data.sample.as_tested()) if data.sample.failures else ()
    return {name: _points(own) for name, _, own in legs}


def residuals(fit: LifeFit) -> Curve | None:
    """Plot the standardised residuals against the distribution's quantiles. Return None without a regular fit."""
    ages, fractions = _thinned(*fit.points())
    if fit.solution is None or not fit.solution.regular or not len(ages):
        return None
    frame, theta = fit.solution.likelihood.frame, fit.solution.peak.at
    return Curve(fit.family.quantile(fractions), frame.standardise(theta, ages))


def _overall(model: Model) -> LifeFit:
    return model.overall if isinstance(model, CompetingModes) else model


def _leg_samples(data: LotSample, sample: Sample) -> Iterator[tuple[str, int, Sample]]:
    """Yield the name, the index and the rows of each leg that has any in `sample`."""
    for index, name in enumerate(data.legs):
        if (rows := sample.leg == index).any():
            yield name, index, sample.select(rows)


def _model_series(plan: Plan, data: LotSample, mode: str | None, model: Model) -> Iterator[ProbabilitySeries]:
    """Yield one model's probability plots. With many legs the bands are left out, and with more the lines too."""
    fit = _overall(model)
    banded = len(data.legs) <= (_MOST_BANDS if mode is None else 1)
    for name, index, own in _leg_samples(data, fit.sample):
        leg, points, line = data.legs[name], _points(own), None
        if len(leg.steps) > 1:
            line = _stepped_line(_fit_line(plan, model, None, points, banded=False), fit, index)
        elif len(data.legs) <= _MOST_LINES:
            line = _fit_line(plan, model, leg.stress, points, banded=banded)
        yield ProbabilitySeries(name, mode, points, line)
    if plan.terms and data.review.reaches_use:
        yield ProbabilitySeries(None, mode, None, _fit_line(plan, model, None, None, banded=True))


def _points(sample: Sample) -> Curve | None:
    times, fractions = _thinned(*plotting_positions(sample))
    return Curve(times, fractions) if len(times) else None


def _thinned(times: Floats, fractions: Floats) -> tuple[Floats, Floats]:
    """Keep at most a thousand points, most densely in the tails, where probability paper spreads them out."""
    if len(times) <= _MOST_POINTS:
        return times, fractions
    from_end = np.geomspace(1, len(times) / 2, _MOST_POINTS // 2).astype(int)
    kept = np.unique(np.concatenate((from_end - 1, len(times) - from_end)))
    return times[kept], fractions[kept]


def _fit_line(
    plan: Plan, model: Model, stress: Stress | None, points: Curve | None, *, banded: bool
) -> Curve | None:
    """Return the model's line on probability paper at `stress`, or at use for None. It spans all of `points`."""
    fractions = _FRACTIONS
    if points is not None:
        fractions = np.union1d(fractions, [min(points.y[0], fractions[0]), max(points.y[-1], fractions[-1])])
    return _life_curve(plan, model, fractions, [(float(fraction), stress) for fraction in fractions], banded=banded)


def _life_curve(
    plan: Plan, model: Model, x: Floats, asked: list[tuple[float, Stress | None]], *, banded: bool
) -> Curve | None:
    """Plot against `x` the life for each fraction failed and stress that is `asked` for, if any has one.

    A band on several modes at once would take seconds to compute, so only each mode's own line has one.
    """
    if isinstance(model, CompetingModes) and model.parts:
        banded = False
    if not banded:
        model = model.with_wald_bounds()
    lives = [model.quantile(fraction, confidence=plan.life.confidence, stress=stress) for fraction, stress in asked]
    curve = curve_of(x, lives)
    if not any(life.value or (banded and life.lower) for life in lives):
        return None
    return curve if banded else Curve(x, curve.y)


def _stepped_line(at_use: Curve | None, fit: LifeFit, leg: int) -> Curve | None:
    """Convert the line at use to time on test in a step-stress leg, by cumulative exposure."""
    if at_use is None or fit.slopes is None:
        return None
    return Curve(at_use.x, fit.sample.conditions.times(at_use.y, leg, fit.slopes))


def _failures_against_stress(data: LotSample, fit: LifeFit, stress: str) -> Mapping[str, tuple[float, Floats]]:
    """Return each constant-stress leg's level of `stress`, and its failure times with the other stresses at use."""
    moved = {}
    conditions = data.sample.conditions
    for name, _, own in _leg_samples(data, data.sample):
        leg = data.legs[name]
        if len(leg.steps) > 1:
            continue
        level = leg.stress[stress]
        there, here = (conditions.covariates_at(at) for at in (leg.stress, {stress: level}))
        change = there[0] - here[0]
        if change.any() and fit.slopes is None:
            continue
        shift = here[1] - there[1] - (change @ fit.slopes if fit.slopes is not None else 0.0)
        moved[name] = (level, np.sort(own.midpoint[own.failed]) * np.exp(shift))
    return moved
