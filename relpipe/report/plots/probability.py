"""Plot the fraction failed against age, on the paper that makes the fitted distribution a straight line."""

from collections.abc import Sequence

import numpy as np

from relpipe.lot.types.life import ProbabilitySeries
from relpipe.lot.types.lot import LotResult
from relpipe.messages import Message
from relpipe.report.blocks import Key, Plot, Text
from relpipe.report.charts.axes import Axis, finite, linear_axis, log_axis, paper_of, probability_axis
from relpipe.report.charts.chart import Chart
from relpipe.report.digits import percent
from relpipe.report.labels import DISTRIBUTIONS
from relpipe.report.phrases import stated_conditions, with_time_unit
from relpipe.report.plots.legend import leg_look
from relpipe.stats.estimate import Floats

_BAND_SHOWN = 3
"""The scale holds a band up to this factor from its line."""
_BANDS_UP_TO = 6
"""More bands than this on one chart hide each other."""


def probability_plot(result: LotResult, mode: str | None) -> Plot | None:
    """Plot one failure mode or, if `mode` is None, the whole part. Return None if there is nothing to draw."""
    series = [item for item in result.life.probability if item.mode == mode and (item.points or item.fit)]
    if not len(finite(_times(series, 0, 1))):
        return None
    fitted = result.life.modes[mode] if mode is not None and mode in result.life.modes else result.life
    paper = paper_of(fitted.distribution)
    description = Message("Fraction failed against age on {paper} probability paper.", paper=DISTRIBUTIONS[paper])
    required = _required_point(result) if mode is None else None
    chart = Chart(*_axes(result, series, paper, required), description)
    keys = [
        _draw_series(chart, result, item, banded=item.leg is None or len(series) <= _BANDS_UP_TO) for item in series
    ]
    if required is not None:
        chart.mark(*required, "target", "limit")
        keys.append(Key(Message("Requirement"), "limit", "target"))
    note = Message(
        "{paper} paper. Symbols are the fractions failed, estimated from the data alone, and lines are the fit.",
        paper=DISTRIBUTIONS[paper],
    )
    if any(item.fit and len(finite([item.fit.lower])) for item in series):
        confidence = percent(result.plan.life.confidence)
        note = Message("{note} Shading is its {confidence} interval.", note=note, confidence=confidence)
    if not any(item.fit and np.isfinite(item.fit.y).any() for item in series):
        note = Message("{paper} paper. The data do not determine a line.", paper=DISTRIBUTIONS[paper])
    elif fitted.distribution not in DISTRIBUTIONS:
        note = Message(
            "{note} The lines come from the model of degradation, so they need not be straight.", note=note
        )
    if any(unit.status == "projected" for unit in result.units):
        note = Message("{note} Projected times count as failures here.", note=note)
    return Plot([chart], keys, note, layout="large")


def _required_point(result: LotResult) -> tuple[float, float] | None:
    """Return the requirement as an age and the greatest fraction that may have failed by then, if it has one."""
    point = result.plan.requirement.point if result.plan.requirement else None
    return point and (point[0], 1 - point[1])


def _axes(
    result: LotResult, series: Sequence[ProbabilitySeries], paper: str, required: tuple[float, float] | None
) -> tuple[Axis, Axis]:
    fractions = finite([required and required[1], *(item.points.y for item in series if item.points)])
    fractions = fractions[(fractions > 0) & (fractions < 1)]
    low = min(0.008, 0.7 * fractions.min(initial=1))
    highest = fractions.max(initial=0)
    high = 0.35 if 0 < highest < 0.15 else max(0.992, 1 - 0.7 * (1 - highest))
    times = finite([required and required[0], *_times(series, low, high)])
    title = with_time_unit(Message("Age"), result.plan)
    x = linear_axis(title, times) if paper == "normal" else log_axis(title, times)
    return x, probability_axis(Message("Fraction failed (%)"), paper, low, high)


def _times(series: Sequence[ProbabilitySeries], low: float, high: float) -> list[Floats | None]:
    """Return the ages that the axis must hold: the points', and the fits' between fractions `low` and `high`."""
    times: list[Floats | None] = [item.points.x for item in series if item.points]
    for fit in (item.fit for item in series if item.fit):
        in_range = (fit.x >= low) & (fit.x <= high)
        if not np.isfinite(fit.y).any():
            times.append(None if fit.lower is None else fit.lower[in_range])
            continue
        line = fit.y[in_range]
        bounds = (bound[in_range] for bound in (fit.lower, fit.upper) if bound is not None)
        times += [line, *(np.clip(bound, line / _BAND_SHOWN, line * _BAND_SHOWN) for bound in bounds)]
    return times


def _draw_series(chart: Chart, result: LotResult, series: ProbabilitySeries, *, banded: bool) -> Key:
    """Draw one series' fit and points, and return its entry in the legend."""
    look, fit = leg_look(result, series.leg), series.fit
    name: Text = series.leg or Message("In use: {conditions}", conditions=stated_conditions(result))
    style = look.colour
    if fit is not None and fit.lower is not None and not np.isfinite(fit.y).any():
        name, style = Message("{name}: lower bound only", name=name), f"{style} dashed"
        chart.line(fit.lower, fit.x, style)
    elif fit is not None:
        if banded:
            chart.band(fit.x, fit.lower, fit.upper, f"{style} band", across=True)
        chart.line(fit.y, fit.x, style)
    if series.points is None or not len(series.points.x):
        return Key(name, f"line {style}")
    chart.mark(series.points.x, series.points.y, look.symbol, look.colour)
    return Key(name, look.colour, look.symbol)
