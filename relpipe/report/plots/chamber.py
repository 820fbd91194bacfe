"""A leg's chamber record against its tolerance band."""

import numpy as np

from relpipe.lot.exposure.result import Excursion, LegExposure, Span, Trace
from relpipe.messages import Message
from relpipe.report.blocks import Key, Plot
from relpipe.report.charts.axes import clock_axis, finite, linear_axis, seconds_of
from relpipe.report.charts.chart import Chart
from relpipe.report.charts.thinning import thinned
from relpipe.report.digits import recorded
from relpipe.report.words import STRESSES, worded
from relpipe.stats.estimate import Floats

_CYCLES_IN_DETAIL = 3


def chamber_plot(exposure: LegExposure, most: int) -> Plot:
    """`most` is about how many points a trace may keep."""
    traces = {name: trace for name, trace in exposure.traces.items() if np.isfinite(trace.value).any()}
    charts = [_trace_chart(exposure, name, trace, most) for name, trace in traces.items()]
    if exposure.cycles is not None and "temperature" in traces:
        charts += _first_cycles(
            exposure, traces["temperature"], exposure.cycles.counted + exposure.cycles.short, most
        )
    keys = [Key(Message("Measured"), "line ink"), Key(Message("Tolerance band"), "area tolerance")]
    if exposure.excursions:
        keys.append(Key(Message("Excursion"), "area excursion"))
    if exposure.spans:
        keys.append(Key(Message("Gap or pause"), "area idle"))
    return Plot(charts, keys, layout="strips")


def _first_cycles(exposure: LegExposure, trace: Trace, cycles: int, most: int) -> list[Chart]:
    """Hundreds of cycles fill the page solid, so their shape gets a chart of its own."""
    if cycles < 8 * _CYCLES_IN_DETAIL:
        return []
    count = int(len(trace.time) * (_CYCLES_IN_DETAIL + 0.2) / cycles) + 2
    chart = _trace_chart(exposure, "temperature", Trace(trace.time[:count], trace.value[:count], trace.bands), most)
    chart.heading = Message("The first cycles")
    return [chart]


def _trace_chart(exposure: LegExposure, quantity: str, trace: Trace, most: int) -> Chart:
    seconds = trace.time.astype("datetime64[ms]").astype(np.int64) / 1000
    kept = thinned(seconds, trace.value, most)
    time, value = seconds[kept], trace.value[kept]
    name, measured = worded(STRESSES, quantity), finite([value])
    description = Message(
        "{quantity} in the chamber over time, from {low} to {high}, against its tolerance band.",
        quantity=name,
        low=recorded(measured.min(), 4),
        high=recorded(measured.max(), 4),
    )
    chart = Chart(
        clock_axis(time.min(), time.max()), linear_axis(name, finite([value, trace.bands]), margin=0.1), description
    )
    chart.strips("tolerance", y=trace.bands)
    chart.strips("idle", x=_stretches(list(exposure.spans)))
    chart.strips("excursion", x=_stretches([stay for stay in exposure.excursions if stay.quantity == quantity]))
    gaps = _stretches([span for span in exposure.spans if span.kind == "gap"]).mean(axis=1)
    breaks = np.searchsorted(time, gaps)
    chart.line(np.insert(time, breaks, np.nan), np.insert(value, breaks, np.nan), "ink thin")
    return chart


def _stretches(stays: list[Excursion | Span]) -> Floats:
    return np.array(
        [(seconds_of(stay.start), seconds_of(stay.start) + 3600 * stay.hours) for stay in stays]
    ).reshape(-1, 2)
