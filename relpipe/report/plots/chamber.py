"""Plot a leg's chamber log against its tolerance band."""

from collections.abc import Sequence

import numpy as np

from relpipe.lot.types.exposure import Excursion, LegExposure, Span, Trace
from relpipe.messages import Message
from relpipe.report.blocks import Key, Plot
from relpipe.report.charts.axes import clock_axis, finite, linear_axis, seconds_of
from relpipe.report.charts.chart import Chart
from relpipe.report.charts.thinning import thinned
from relpipe.report.digits import recorded
from relpipe.report.labels import STRESSES, label_of
from relpipe.stats.estimate import Floats

_CYCLES_IN_DETAIL = 3
_CYCLES_TOLD_APART = 30


def chamber_plot(exposure: LegExposure, most: int) -> Plot:
    """Plot each logged quantity against time, thinned to about `most` points."""
    traces = {name: trace for name, trace in exposure.traces.items() if np.isfinite(trace.value).any()}
    cycles = 0 if exposure.cycles is None else exposure.cycles.counted + exposure.cycles.short
    style = "ink thin" if cycles <= _CYCLES_TOLD_APART else "dense"
    charts = [_trace_chart(exposure, name, trace, most, style) for name, trace in traces.items()]
    if cycles > _CYCLES_TOLD_APART and "temperature" in traces:
        charts.append(_first_cycles(exposure, traces["temperature"], cycles, most))
    keys = [Key(Message("Measured"), "line ink")]
    if any(trace.bands for trace in traces.values()):
        keys.append(Key(Message("Tolerance band"), "area tolerance"))
    if any(stay.kind == "excursion" for stay in exposure.excursions):
        keys.append(Key(Message("Excursion"), "area excursion"))
    if _idle_periods(exposure):
        keys.append(Key(Message("Warm-up, readout, pause or gap"), "area idle"))
    return Plot(charts, keys, layout="strips")


def _first_cycles(exposure: LegExposure, trace: Trace, cycles: int, most: int) -> Chart:
    """Chart the first few cycles alone, since the shape of a cycle is lost in a chart of hundreds."""
    count = int(len(trace.time) * (_CYCLES_IN_DETAIL + 0.2) / cycles) + 2
    chart = _trace_chart(
        exposure, "temperature", Trace(trace.time[:count], trace.value[:count], trace.bands), most, "ink thin"
    )
    chart.heading = Message("The first cycles")
    return chart


def _trace_chart(exposure: LegExposure, quantity: str, trace: Trace, most: int, style: str) -> Chart:
    seconds = trace.time.astype("datetime64[ms]").astype(np.int64) / 1000
    kept = thinned(seconds, trace.value, most)
    time, value = seconds[kept], trace.value[kept]
    name, measured = label_of(STRESSES, quantity), finite([value])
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
    chart.strips("idle", x=_stretches(_idle_periods(exposure)))
    chart.strips("excursion", x=_stretches([stay for stay in exposure.excursions if stay.kind == "excursion"]))
    gaps = _stretches([span for span in exposure.spans if span.kind == "gap"]).mean(axis=1)
    breaks = np.searchsorted(time, gaps)
    chart.line(np.insert(time, breaks, np.nan), np.insert(value, breaks, np.nan), style)
    return chart


def _idle_periods(exposure: LegExposure) -> list[Excursion | Span]:
    """Return the gaps, the pauses and the ordinary stays outside tolerance, which are all shaded alike."""
    return [*exposure.spans, *(stay for stay in exposure.excursions if stay.kind != "excursion")]


def _stretches(stays: Sequence[Excursion | Span]) -> Floats:
    """Return the start and end of each period on the clock axis, one row for each."""
    return np.array(
        [(seconds_of(stay.start), seconds_of(stay.start) + 3600 * stay.hours) for stay in stays]
    ).reshape(-1, 2)
