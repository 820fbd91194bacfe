"""Plot life against stress, the curves of life in use, the residuals, and the screen."""

from typing import TypeGuard

import numpy as np

from relpipe.lot.requirement import required_b10
from relpipe.lot.types.curves import Curve
from relpipe.lot.types.life import StressPlot
from relpipe.lot.types.lot import LotResult
from relpipe.lot.types.screening import ScreenResult
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.report.blocks import Key, Plot, Text
from relpipe.report.charts.axes import Axis, arrhenius_axis, finite, linear_axis, log_axis
from relpipe.report.charts.chart import Chart
from relpipe.report.digits import percent, power_of_ten
from relpipe.report.labels import LIVES, STRESSES, label_of, time_unit
from relpipe.report.phrases import amount, with_time_unit
from relpipe.report.plots.legend import leg_look
from relpipe.stats.estimate import Estimate, Floats
from relpipe.stats.laws import LAWS

_MOST_B10S = 60


def stress_plot(result: LotResult, plot: StressPlot) -> Plot:
    plan, stress = result.plan, label_of(STRESSES, plot.stress)
    required = required_b10(plan)
    levels = finite([plot.use, plot.b10.x, *(level for level, _ in plot.points.values())])
    lives = finite([required, plot.b10.y, plot.median.y, *(times for _, times in plot.points.values())])
    estimated = len(finite([plot.b10.y])) > 1
    reach = (lives[lives > 0].min() / 10, lives.max() * 10) if estimated else (0, np.inf)
    lives = finite([lives, np.clip(finite([plot.b10.lower, plot.b10.upper]), *reach)])
    description = Message("Life against {stress}, from the legs out to use.", stress=stress)
    chart = Chart(
        _stress_axis(stress, plot.law, levels), log_axis(with_time_unit(Message("Life"), plan), lives), description
    )
    chart.upright(plot.use, "guide", Message("Use"))
    if estimated or plot.b10.lower is None:
        chart.band(plot.b10.x, plot.b10.lower, plot.b10.upper, "ink band")
        chart.line(plot.median.x, plot.median.y, "ink thin dashed")
        chart.line(plot.b10.x, plot.b10.y, "ink")
        keys = [Key(LIVES["b10"], "line ink"), _interval_key(plan), Key(LIVES["median"], "line ink thin dashed")]
    else:
        chart.line(plot.b10.x, plot.b10.lower, "ink dashed")
        keys = [Key(Message("{name}: lower bound only", name=LIVES["b10"]), "line ink dashed")]
    for leg, (level, times) in plot.points.items():
        if len(times):
            look = leg_look(result, leg)
            chart.mark(level, times, look.symbol, look.colour)
            keys.append(Key(leg, look.colour, look.symbol))
    if required is not None:
        chart.mark(plot.use, required, "target", "limit")
        keys.append(Key(Message("Requirement"), "limit", "target"))
    note = Message(
        "Symbols are failed and projected units. Between the mildest leg and use, the lines rest on the law alone."
    )
    if len(result.life.stress_plots) > 1:
        note = Message("{note} The other stresses are held at their use levels.", note=note)
    return Plot([chart], keys, note, layout="panels")


def _stress_axis(title: Text, law: str, levels: Floats) -> Axis:
    """Return the axis of stress on which the law is a straight line."""
    axis = LAWS[law].axis
    if axis == "arrhenius":
        return arrhenius_axis(Message("{stress}, on a 1/T scale", stress=title), levels)
    return log_axis(title, levels) if axis == "log" else linear_axis(title, levels, margin=0.08)


def _interval_key(plan: Plan) -> Key:
    return Key(Message("{confidence} interval", confidence=percent(plan.life.confidence)), "area ink band")


def use_curves_plot(result: LotResult) -> Plot:
    plan, life = result.plan, result.life
    charts, keys = [], []
    if _drawable(life.reliability):
        age = _age_axis(result, life.reliability)
        charts.append(_share_chart(life.reliability, age, Message("Surviving (%)"), Message("Reliability")))
        keys += [] if life.reliability.lower is None else [_interval_key(plan)]
    for curve, name in ((life.density, Message("Failure density")), (life.hazard, Message("Hazard rate"))):
        if _drawable(curve):
            charts.append(_rate_chart(curve, _age_axis(result, curve), plan, name))
    return Plot(charts, keys)


def _age_axis(result: LotResult, curve: Curve) -> Axis:
    """Return an age axis that starts at zero unless the curve starts late, and ends by 60 times B10 life."""
    end = min(curve.x.max(), _MOST_B10S * (result.life.b10.value or np.inf))
    start = curve.x.min() if curve.x.min() > end / 5 else 0
    return linear_axis(with_time_unit(Message("Age"), result.plan), np.array([start, end]), margin=0)


def _drawable(curve: Curve | None) -> TypeGuard[Curve]:
    return curve is not None and len(finite([curve.y, curve.lower])) > 1


def _share_chart(curve: Curve, x: Axis, y_title: Text, name: Message) -> Chart:
    y = linear_axis(y_title, np.array([0, 100.0]), margin=0.03)
    return _curve_chart(curve, x, y, name, 100)


def _rate_chart(curve: Curve, x: Axis, plan: Plan, name: Message) -> Chart:
    """Chart a density or a hazard. One that soars at age zero runs off the top, so that the rest can be seen."""
    top = float(finite([curve.y[(curve.x >= 0.02 * x.high) & (curve.x <= x.high)]]).max())
    exponent = int(3 * np.floor(np.log10(top) / 3)) if top > 0 else 0
    per = amount(power_of_ten(-exponent), plan) if exponent else time_unit(plan.time_unit)
    y = linear_axis(Message("Failures per {amount}", amount=per), np.array([0, top * 10.0**-exponent]), margin=0.1)
    return _curve_chart(curve, x, y, name, 10.0**-exponent)


def _curve_chart(curve: Curve, x: Axis, y: Axis, name: Message, factor: float) -> Chart:
    """Chart a curve and its band, multiplied by `factor`, under the heading `name`."""
    chart = Chart(x, y, Message("{name} against {axis}.", name=name, axis=x.title), heading=name)
    lower, upper = (None if side is None else side * factor for side in (curve.lower, curve.upper))
    chart.band(curve.x, lower, upper, "ink band")
    chart.line(curve.x, curve.y * factor, "ink")
    return chart


def residuals_plot(result: LotResult) -> Plot:
    curves: list[tuple[Text, Curve | None]] = [(Message("Life fit"), result.life.residuals)]
    for parameter, fit in result.degradation.items():
        readings = Message("Readings of {parameter}", parameter=parameter)
        curves.append((readings, fit.residuals))
        if len(fit.leg_residuals) > 1:
            curves += [(Message("{list}", list=[readings, leg]), own) for leg, own in fit.leg_residuals.items()]
    charts = []
    for name, curve in curves:
        if _drawable(curve):
            x = linear_axis(Message("Expected from the model"), finite([curve.x]))
            y = linear_axis(Message("Standardised residual"), finite([curve.y, curve.x]))
            chart = Chart(
                x, y, Message("{name}: residuals against what the model expects.", name=name), heading=name
            )
            chart.line([x.low, x.high], [x.low, x.high], "guide")
            chart.mark(curve.x, curve.y, "ring", "c0")
            charts.append(chart)
    return Plot(
        charts,
        note=Message("Points near the line agree with the model. A bend or a stray point speaks against it."),
    )


def screen_plot(screen: ScreenResult, plan: Plan) -> Plot:
    charts = []
    if _drawable(screen.removed):
        duration = linear_axis(
            with_time_unit(Message("Length of the screen"), plan), finite([0, screen.removed.x]), margin=0
        )
        chart = _share_chart(screen.removed, duration, Message("Removed (%)"), Message("Latent defects removed"))
        if plan.screening is not None:
            chart.level(100 * plan.screening.fraction, "limit thin", percent(plan.screening.fraction))
        charts.append(chart)
    if _drawable(screen.bathtub):
        x = log_axis(with_time_unit(Message("Age"), plan), finite([screen.bathtub.x]))
        rates = finite([screen.bathtub.y])
        y_title = Message("Failures per {amount}", amount=time_unit(plan.time_unit))
        y = log_axis(y_title, np.clip(rates, rates.max() * 1e-6, None))
        charts.append(_curve_chart(screen.bathtub, x, y, Message("Bathtub curve"), 1))
    recommended = screen.estimates.get("recommended", Estimate()).value
    if recommended is not None:
        for chart in charts:
            chart.upright(recommended, "guide", Message("Recommended screen"))
    banded = screen.removed is not None and screen.removed.lower is not None
    return Plot(charts, [_interval_key(plan)] if banded else [])
