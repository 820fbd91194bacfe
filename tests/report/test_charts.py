import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from relpipe.lot.types.degradation import ParameterResult
from relpipe.messages import Message
from relpipe.report.charts.axes import arrhenius_axis, linear_axis, log_axis, probability_axis
from relpipe.report.charts.chart import GRID, Chart
from relpipe.report.charts.thinning import thinned
from relpipe.report.plots.chamber import chamber_plot
from relpipe.report.plots.paths import projections_plot, readings_plot
from relpipe.report.plots.probability import probability_plot
from tests.report.lots import exposure, lot, path, weibull_time


def is_straight(x, y):
    return np.allclose(np.polyval(np.polyfit(x, y, 1), x), y, atol=1e-9)


def drawn(chart, style):
    """The corners of each shape in that style, as shares from the left and from the bottom."""
    shapes = [shape for shape in chart.shapes if set(style.split()) <= set(shape.style.split())]
    corners = [np.array(re.findall(r"[ML](-?\d+) (-?\d+)", shape.path), float) / GRID for shape in shapes]
    return [np.column_stack([xy[:, 0], 1 - xy[:, 1]]) for xy in corners]


def with_paths(*paths):
    return lot(degradation={"r": ParameterResult("none", None, "ohm", paths)})


@pytest.mark.parametrize(
    ("paper", "distribution"),
    [
        ("weibull", stats.weibull_min(2.5, scale=900)),
        ("lognormal", stats.lognorm(0.8, scale=900)),
        ("loglogistic", stats.fisk(3, scale=900)),
        ("normal", stats.norm(900, 100)),
    ],
)
def test_each_distribution_is_straight_on_its_own_paper(paper, distribution):
    fractions = np.array([0.01, 0.1, 0.3, 0.632, 0.9, 0.99])
    times = distribution.ppf(fractions)
    x = (linear_axis if paper == "normal" else log_axis)("", times)
    assert is_straight(x.share(times), probability_axis("", paper, 0.005, 0.995).share(fractions))


def test_arrhenius_life_is_straight_on_its_axis():
    celsius = np.array([40.0, 85, 105, 150])
    assert is_straight(arrhenius_axis("", celsius).share(celsius), 0.7 / (8.617e-5 * (celsius + 273.15)))


@given(st.floats(-1e12, 1e12), st.floats(1e-9, 1e6))
def test_any_range_gets_a_few_distinct_ticks(low, ratio):
    values = np.array([low, low + max(abs(low), 1e-9) * ratio])
    for axis in (linear_axis("", values), *([log_axis("", values)] if low > 1e-100 else [])):
        labels = [tick.label for tick in axis.ticks if tick.label]
        assert 2 <= len(set(labels)) == len(labels) <= 9


@given(st.integers(0, 1000), st.integers(8, 300))
def test_thinning_keeps_the_ends_the_extremes_and_an_overload(seed, most):
    rng = np.random.default_rng(seed)
    x, y = np.cumsum(rng.exponential(size=20_000)), rng.normal(size=20_000)
    spike, dip, overload = rng.choice(20_000, 3, replace=False)
    y[[spike, dip, overload]] = 9, -9, np.inf
    kept = thinned(x, y, most)
    assert {0, 19_999, spike, dip, overload} <= set(kept)
    assert len(kept) <= most + 3


def test_a_missing_bound_leaves_its_band_open_to_the_edge():
    axis = linear_axis("", np.array([0, 1.0]), margin=0)
    chart = Chart(axis, axis, Message("Age"))
    chart.band(np.array([0, 1.0]), np.array([0.2, 0.4]), np.full(2, np.nan), "band")
    assert drawn(chart, "band")[0][:, 1].tolist() == pytest.approx([0.2, 0.4, 2, 2])


def test_the_use_line_passes_through_b10_on_the_probability_plot():
    (chart,) = probability_plot(lot(), None).charts
    (line,) = drawn(chart, "line ink")
    crossing = np.interp(chart.y.share(0.1), line[:, 1], line[:, 0])
    assert crossing == pytest.approx(chart.x.share(weibull_time(0.1)), abs=1e-3)


def test_the_chamber_trace_breaks_at_a_gap_and_shows_the_trip():
    (chart,) = chamber_plot(exposure(200_000), 500).charts
    (trace,) = [shape for shape in chart.shapes if "ink" in shape.style]
    assert trace.path.count("M") == 2
    assert drawn(chart, "ink")[0][:, 1].min() == pytest.approx(chart.y.share(24)[0], abs=1e-3)
    assert [len(drawn(chart, style)) for style in ("tolerance", "excursion", "idle")] == [1, 1, 1]


def test_projections_are_drawn_apart_from_the_readings():
    result = lot()
    assert not drawn(readings_plot(result, "r").charts[0], "dashed")
    (chart,) = projections_plot(result, "r").charts
    starts = [line[0, 0] for line in drawn(chart, "dashed")]
    assert starts == pytest.approx(
        [chart.x.share(920)[0]] * sum(u.status == "projected" for u in result.units), abs=1e-3
    )


def test_a_percentage_criterion_is_one_line_for_all_units():
    units = [path(f"U{first}", "85C", [0, 100], [first, 1.05 * first], 1.1 * first, first) for first in (90, 120)]
    (chart,) = readings_plot(with_paths(*units), "r").charts
    assert "% of" in chart.y.title.text()
    assert [label.text.text() for label in chart.labels if "limit" in label.style] == ["Criterion 110%"]


def test_a_wild_reading_is_pinned_to_the_edge_and_an_overload_marked():
    value = 100 + np.arange(60) / 10
    value[[20, 40]] = 1e6, np.inf
    (chart,) = readings_plot(with_paths(path("U1", "85C", np.arange(60), value)), "r").charts
    assert chart.y.high < 120
    assert {marks.symbol: marks.places[0][1] for marks in chart.marks} == {"cross": 0, "diamond": 0}


def test_among_thousands_of_units_the_extreme_ones_are_drawn():
    units = [
        path(f"U{index}", "85C", [0, 100], [100, {777: 109, 1313: 95}.get(index, 101)]) for index in range(3000)
    ]
    plot = readings_plot(with_paths(*units), "r")
    names = {shape.name for shape in plot.charts[0].shapes}
    assert {"U777", "U1313"} <= names and len(names) < 1000
    assert "3,000" in plot.note.text()
