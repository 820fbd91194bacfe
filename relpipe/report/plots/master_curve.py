"""Plot all units of all legs on one curve, each on its own clock."""

from relpipe.lot.types.lot import LotResult
from relpipe.messages import Message
from relpipe.report.blocks import Key, Plot
from relpipe.report.charts.axes import finite, linear_axis
from relpipe.report.charts.chart import Chart
from relpipe.report.charts.thinning import spread_out
from relpipe.report.plots.legend import leg_look

_POINTS = 4000
_FEW = 250


def master_curve_plot(result: LotResult, parameter: str) -> Plot | None:
    """Plot the readings on the master curve, or return None if the readings could not show one."""
    master = result.degradation[parameter].master_curve
    if master is None:
        return None
    clock = Message("Age on the unit's own clock (% of life)")
    if not master.reaches_limit:
        clock = Message("Age on the unit's own clock (% of the furthest unit's)")
    points, curves = master.readings.values(), (master.fitted, *master.continuations)
    x = linear_axis(clock, 100 * finite([[0.0], *(each.x for each in (*points, *curves))]), margin=0.03)
    drifts = finite([[0.0, 1.0], *(each.y for each in points)])
    y = linear_axis(Message("Drift (% of the way to the limit)"), 100 * drifts, margin=0.11)
    chart = Chart(x, y, Message("Every unit's drift in {parameter} on one curve.", parameter=parameter))
    keys = []
    for leg, readings in master.readings.items():
        some, colour = spread_out(len(readings.x), _POINTS // len(points)), leg_look(result, leg).colour
        chart.dots(
            100 * readings.x[some], 100 * readings.y[some], f"{colour} large" if len(some) <= _FEW else colour
        )
        keys.append(Key(leg if len(result.legs) > 1 else Message("Readings"), colour, "circle"))
    chart.line(100 * master.fitted.x, 100 * master.fitted.y, "ink thin")
    keys.append(Key(Message("Curve learnt from the lot"), "line ink thin"))
    for curve in master.continuations:
        chart.line(100 * curve.x, 100 * curve.y, "ink thin dashed")
    if master.continuations:
        keys.append(Key(Message("Projection, not measured"), "line ink thin dashed"))
    chart.level(100, "limit", Message("Failure criterion"))
    note = Message(
        "Each unit's ages are stretched so that its readings lie on one curve, and errors that a leg shares are "
        "taken out. The units that have gone furthest show what the others will do."
    )
    return Plot([chart], keys, note, "large")
