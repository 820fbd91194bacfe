"""Plot degradation paths with a panel for each leg: the readings in one plot, and the projections in another."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from relpipe.lot.types.curves import Curve
from relpipe.lot.types.degradation import UnitPath
from relpipe.lot.types.lot import LotResult
from relpipe.messages import Message
from relpipe.report.blocks import Key, Plot, Text
from relpipe.report.charts.axes import Axis, finite, linear_axis
from relpipe.report.charts.chart import Chart
from relpipe.report.charts.thinning import spread_out, thinned
from relpipe.report.digits import recorded
from relpipe.report.labels import with_unit
from relpipe.report.phrases import with_time_unit
from relpipe.report.plots.legend import leg_look
from relpipe.stats.estimate import Floats

_POINTS = 90_000
"""The most readings that are drawn, for all the parameters together."""
_UNITS = 900
_MOST_IN_A_LINE = 1500
_DOTTED_UP_TO = 40
_IN_A_CURVE = 30


@dataclass(frozen=True, slots=True)
class _Line:
    """One unit's thinned path, on the scale that is drawn."""

    leg: str
    unit: str
    time: Floats
    value: Floats
    in_excursion: np.ndarray
    limits: Floats
    fitted: Curve | None
    projection: Curve | None


@dataclass(frozen=True, slots=True)
class _Paths:
    title: Text
    suffix: str
    """What follows a value on this scale."""
    lines: list[_Line]
    note: Message | None


def readings_plot(result: LotResult, parameter: str) -> Plot | None:
    paths = _paths(result, parameter, _POINTS)
    if not paths.lines:
        return None
    y, legs = _value_axis(paths), _by_leg(result, paths.lines)
    ages = _age_axes(result, {leg: finite(line.time for line in lines).max() for leg, lines in legs.items()})
    charts = []
    for leg, lines in legs.items():
        description = Message("Readings of {parameter} against age in leg {leg}.", parameter=parameter, leg=leg)
        chart = Chart(ages[leg], y, description, heading=leg if len(result.legs) > 1 else None)
        for line in lines:
            _draw_readings(chart, line, leg_look(result, leg).colour)
        _mark_special_readings(chart, lines)
        _draw_limits(chart, lines, paths.suffix)
        charts.append(chart)
    keys = [Key(Message("Readings of one unit"), "line ink thin"), *_keys(paths.lines, y)]
    return Plot(charts, keys, paths.note, _layout(result, parameter, charts))


def projections_plot(result: LotResult, parameter: str) -> Plot | None:
    if not _is_projected(result, parameter):
        return None
    paths = _paths(result, parameter, _POINTS // 4)
    y = _value_axis(paths, *(line.projection.y for line in paths.lines if line.projection is not None))
    legs = _by_leg(result, paths.lines)
    ends = {
        leg: finite(line.time if line.projection is None else line.projection.x for line in lines).max()
        for leg, lines in legs.items()
    }
    charts = []
    for leg, x in _age_axes(result, ends).items():
        description = Message(
            "Paths of {parameter} projected beyond the test in leg {leg}.", parameter=parameter, leg=leg
        )
        chart = Chart(x, y, description, heading=leg if len(result.legs) > 1 else None)
        chart.strips("tested", x=(0, finite(line.time for line in legs[leg]).max()))
        for line in legs[leg]:
            _draw_projection(chart, line, f"{leg_look(result, leg).colour} unit")
        _draw_limits(chart, legs[leg], paths.suffix)
        charts.append(chart)
    keys = [
        Key(Message("Time on test"), "area tested"),
        Key(Message("Fitted path"), "line ink thin"),
        Key(Message("Projection, not measured"), "line ink thin dashed"),
    ]
    return Plot(charts, keys, paths.note, _layout(result, parameter, charts))


def _is_projected(result: LotResult, parameter: str) -> bool:
    return any(path.projection is not None for path in result.degradation[parameter].paths)


def _layout(result: LotResult, parameter: str, charts: Sequence[Chart]) -> str:
    return "half" if len(charts) == 1 and _is_projected(result, parameter) else "panels"


def _age_axes(result: LotResult, ends: dict[str, float]) -> dict[str, Axis]:
    """Give the legs one age axis for comparison, unless one is over six times as long as another."""
    longest = max(ends.values())
    shared = longest <= 6 * min(ends.values())
    title = with_time_unit(Message("Age"), result.plan)
    return {
        leg: linear_axis(title, np.array([0, longest if shared else end]), margin=0.03) for leg, end in ends.items()
    }


def _paths(result: LotResult, parameter: str, points: int) -> _Paths:
    """Choose, rescale and thin a parameter's paths. `points` is the number to share among all the parameters."""
    record, parameters = result.degradation[parameter], len(result.degradation)
    every = [path for path in record.paths if len(path.series.time)]
    chosen = _choose_units(every, max(_UNITS // parameters, 40))
    most = int(np.clip(points // (parameters * max(len(chosen), 1)), 8, _MOST_IN_A_LINE))
    scale = _common_scale(chosen)
    titles = {
        "plain": with_unit(parameter, record.unit),
        "ratio": Message("{parameter} (% of the reference reading)", parameter=parameter),
        "change": with_unit(Message("Change in {parameter}", parameter=parameter), record.unit),
    }
    note = None
    if len(chosen) < len(every):
        note = Message(
            "{drawn:,} of the {units:,} units are drawn, the extreme ones among them.",
            drawn=len(chosen),
            units=len(every),
        )
    elif any(len(path.series.time) > most for path in chosen):
        note = Message(
            "Long records are thinned for drawing. The highest and lowest readings of every stretch are kept."
        )
    suffix = "%" if scale == "ratio" else f" {record.unit or ''}".rstrip()
    return _Paths(titles[scale], suffix, [_line(path, scale, most) for path in chosen], note)


def _choose_units(paths: list[UnitPath], most: int) -> list[UnitPath]:
    """Choose about `most` units to draw: each leg's lowest and highest, and a spread of the rest."""
    if len(paths) <= most:
        return paths
    legs = defaultdict(list)
    for index, path in enumerate(paths):
        legs[path.series.leg].append(index)
    kept = set(spread_out(len(paths), most // 2).tolist())
    for members in legs.values():
        for sign, extreme in ((1, np.fmin), (-1, np.fmax)):
            order = np.argsort([sign * extreme.reduce(paths[index].series.value) for index in members])
            kept.update(members[rank] for rank in order[: max(most // (4 * len(legs)), 1)])
    return [paths[index] for index in sorted(kept)]


def _common_scale(paths: Sequence[UnitPath]) -> str:
    """Return the scale on which every unit has the same criterion: `plain`, `ratio` or `change`.

    If there is no such scale, the readings are drawn plain.
    """
    limits = np.array([[path.lower_limit, path.upper_limit] for path in paths], dtype=float).reshape(-1, 2)
    references = np.array([path.reference for path in paths], dtype=float)[:, None]
    for scale in ("plain", "ratio", "change"):
        moved = _rescaled(limits, scale, references)
        usable = scale == "plain" or (np.isfinite(moved) == np.isfinite(limits)).all()
        sides = (finite([column]) for column in moved.T)
        if usable and all(np.allclose(side, side[:1], rtol=1e-9, atol=0) for side in sides):
            return scale
    return "plain"


def _rescaled(values: Floats, scale: str, reference: Floats | float) -> Floats:
    with np.errstate(all="ignore"):
        return values if scale == "plain" else 100 * values / reference if scale == "ratio" else values - reference


def _line(path: UnitPath, scale: str, most: int) -> _Line:
    series, reference = path.series, np.nan if path.reference is None else path.reference
    kept = thinned(series.time, series.value, most)

    def sparse(curve: Curve | None) -> Curve | None:
        if curve is None:
            return None
        some = spread_out(len(curve.x), _IN_A_CURVE)
        return Curve(curve.x[some], _rescaled(curve.y[some], scale, reference))

    return _Line(
        series.leg,
        series.unit,
        series.time[kept],
        _rescaled(series.value[kept], scale, reference),
        series.in_excursion[kept],
        _rescaled(finite([path.lower_limit, path.upper_limit]), scale, reference),
        sparse(path.fitted),
        sparse(path.projection),
    )


def _value_axis(paths: _Paths, *projections: Floats) -> Axis:
    """Return an axis that holds the criterion and the bulk of the readings.

    A wild reading is left off it, because it would flatten the rest.
    """
    readings, limits = finite(line.value for line in paths.lines), finite(line.limits for line in paths.lines)
    bulk = finite([np.percentile(readings, [4, 96]) if len(readings) else None, limits])
    if not len(bulk):
        return linear_axis(paths.title, np.zeros(1))
    span = np.ptp(bulk) or np.inf
    near = readings[(readings >= bulk.min() - 2 * span) & (readings <= bulk.max() + 2 * span)]
    projected = np.clip(finite(projections), bulk.min() - span / 4, bulk.max() + span / 4)
    return linear_axis(paths.title, finite([bulk, near, projected]), margin=0.11)


def _by_leg(result: LotResult, lines: Sequence[_Line]) -> dict[str, list[_Line]]:
    legs: dict[str, list[_Line]] = {leg: [] for leg in result.legs}
    for line in lines:
        legs.setdefault(line.leg, []).append(line)
    return {leg: own for leg, own in legs.items() if own}


def _draw_projection(chart: Chart, line: _Line, style: str) -> None:
    curve = line.fitted or Curve(line.time, line.value)
    chart.line(curve.x, curve.y, style, line.unit)
    if line.projection is not None:
        chart.line(line.projection.x, line.projection.y, f"{style} dashed", line.unit)


def _draw_readings(chart: Chart, line: _Line, colour: str) -> None:
    read = ~np.isnan(line.value)
    chart.line(line.time[read], line.value[read], f"{colour} unit", line.unit)
    if len(line.time) <= _DOTTED_UP_TO:
        chart.dots(line.time, line.value, f"{colour} large" if read.sum() == 1 else colour, line.unit)


def _mark_special_readings(chart: Chart, lines: Sequence[_Line]) -> None:
    """Put symbols on readings taken in an excursion, on the start of overloads, and on readings off the scale."""
    time, value, in_excursion = (
        np.concatenate([getattr(line, name) for line in lines]) for name in ("time", "value", "in_excursion")
    )
    edge = np.clip(value, chart.y.low, chart.y.high)
    chart.mark(time[in_excursion], value[in_excursion], "ring", "ink")
    overloads_begin = np.concatenate([np.diff(np.isinf(line.value).astype(int), prepend=0) > 0 for line in lines])
    for flagged, symbol in ((overloads_begin, "cross"), (_off_scale(value, chart.y), "diamond")):
        chart.mark(time[flagged], edge[flagged], symbol, "ink")


def _off_scale(value: Floats, y: Axis) -> np.ndarray:
    return np.isfinite(value) & ((value < y.low) | (value > y.high))


def _draw_limits(chart: Chart, lines: Sequence[_Line], suffix: str) -> None:
    limits = sorted({float(f"{limit:.9g}") for limit in finite(line.limits for line in lines)})
    if len(limits) > 2:
        chart.level(limits, "limit thin")
        return
    for limit in limits:
        chart.level(limit, "limit", Message("Criterion {limit}", limit=recorded(limit, 6) + suffix))


def _keys(lines: Sequence[_Line], y: Axis) -> list[Key]:
    readings = np.concatenate([line.value for line in lines])
    possible = (
        (any(len(line.limits) for line in lines), Key(Message("Failure criterion"), "line limit")),
        (any(line.in_excursion.any() for line in lines), Key(Message("Read during an excursion"), "ink", "ring")),
        (np.isinf(readings).any(), Key(Message("Overload or open circuit begins"), "ink", "cross")),
        (_off_scale(readings, y).any(), Key(Message("Reading beyond the scale"), "ink", "diamond")),
    )
    return [key for present, key in possible if present]
