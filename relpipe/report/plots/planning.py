"""Plot the calculators' answers on a page of their own: the trade-off of two screens, and the bathtub curve."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from relpipe.atomic import write_atomically
from relpipe.errors import InputError
from relpipe.messages import Message
from relpipe.plan.settings import Settings
from relpipe.report.blocks import Figure, Key, Plot
from relpipe.report.charts.axes import finite, linear_axis, log_axis
from relpipe.report.charts.chart import Chart
from relpipe.report.pages import render
from relpipe.stats.planning.rates import FIT_HOURS
from relpipe.stats.screening.burn_in import BurnIn, bathtub_times
from relpipe.stats.screening.screens import ScreenPair, TradeOff


def write_page(path: Path, title: str, figures: Sequence[Figure], working: str) -> None:
    """Write the figures as one web page. Raises InputError unless `path` ends in .html or .htm.

    `working` is the calculator's answer, formula and assumptions, which are printed under the plots.
    """
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a plot is written as a web page. Give a name that ends in .html.")
    write_atomically(
        path, render("planning.html", Settings(), None, title=title, figures=figures, working=working).content
    )


def trade_off_figures(pair: ScreenPair, readings: Mapping[str, str]) -> list[Figure]:
    """Plot the trade-off between two screens' durations, and its cost.

    `readings` maps each of the pair's trade-offs that is to be drawn, `own` or `either`, to its title.
    """
    keys = [Key("Cheapest", "limit", "target"), Key("Even split", "c0", "square")]
    return [Figure(title, Plot(_trade_off_charts(getattr(pair, name)), keys)) for name, title in readings.items()]


def _trade_off_charts(trade: TradeOff) -> list[Chart]:
    """Chart the second screen's duration and the cost, on axes that reach twice the cost of the even split."""
    pairings = ((trade.even, "square", "c0"), (trade.cheapest, "target", "limit"))
    near = trade.cost <= 2 * trade.even.cost
    x = linear_axis("First screen's duration", finite([trade.first[near], trade.even.durations[0]]))
    charts = []
    for title, heading, curve, heights in (
        (
            "Second screen's duration",
            "Pairs that just suffice",
            trade.second,
            [each.durations[1] for each, *_ in pairings],
        ),
        ("Cost", "What they cost", trade.cost, [each.cost for each, *_ in pairings]),
    ):
        y = linear_axis(title, finite([curve[near], heights]))
        chart = Chart(x, y, Message("{name} against {axis}.", name=title, axis=x.title), heading)
        chart.line(trade.first, curve, "ink")
        for (pairing, symbol, style), height in zip(pairings, heights, strict=True):
            chart.mark(pairing.durations[0], height, symbol, style)
        charts.append(chart)
    return charts


def bathtub_figure(burn: BurnIn, *, acceleration_factor: float, target_fit: float | None, until: float) -> Figure:
    """Plot the hazard in use, in FIT, against the hours of burn-in, with the target and the chosen times.

    The curve stops at `until` hours, the end of the data, unless that is zero.
    """
    population, to_fit = burn.population, FIT_HOURS / acceleration_factor
    times = bathtub_times(population, until)
    total, weak = population.hazard(times) * to_fit, population.weak_hazard(times) * to_fit
    x = log_axis("Hours of burn-in", times)
    y = log_axis(
        "Hazard in use (FIT)",
        finite([np.clip(total, total.max() * 1e-6, None), total.min() / 3 + total.max() * 1e-6, target_fit]),
    )
    chart = Chart(x, y, Message("{name} against {axis}.", name=y.title, axis=x.title))
    keys = [Key("The lot", "line ink")]
    if population.main is not None:
        parts = {"Weak units": (weak, "c0"), "Good units": (population.main.hazard(times) * to_fit, "c1")}
        for name, (hazard, colour) in parts.items():
            chart.line(times, hazard, f"{colour} thin dashed")
            keys.append(Key(name, f"line {colour} thin dashed"))
    chart.line(times, total, "ink")
    if target_fit is not None:
        chart.level(target_fit, "limit thin", "Target")
    for name, goal, symbol, style in (
        ("Target reached", burn.to_target, "target", "limit"),
        ("Least cost", burn.least_cost, "square", "c2"),
    ):
        if goal is not None and goal.time.value and goal.hazard_fit:
            chart.mark(goal.time.value, goal.hazard_fit, symbol, style)
            keys.append(Key(name, style, symbol))
    return Figure("Bathtub curve", Plot([chart], keys, layout="large"))
