"""Readings that look more like a slip than a measurement. They are used as they stand, and named."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import compress

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.tables.names import name_key
from relpipe.lot.types.inputs import Series
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.stats.estimate import Floats
from relpipe.stats.exposure.frozen import frozen_stretch

_EARLY_STOP = 0.9
"""A record that ends before this share of the leg's usual one has stopped early."""
_ODD_RATIO = 3.0
_MOST_READOUTS = 60
"""In a longer record, one stray reading hardly moves the path."""
_STRAY = 10.0
"""How many times the spread of the other readings a stray one lies from both its neighbours."""
_OTHER_PREFIX = 300.0
"""A limit this many times beyond every reading may be in kilo or milli."""


def check_readings(
    plan: Plan, series: Sequence[Series], units: Sequence[UnitResult], with_unit: Collection[str]
) -> Iterator[Finding]:
    """`with_unit` has the parameters whose files state a unit of measure."""
    failed = {(unit.leg, name_key(unit.unit)) for unit in units if unit.status == "failed"}
    excluded = {name_key(exclusion.unit) for exclusion in plan.exclude}
    groups: dict[tuple[str, str], list[Series]] = {}
    for one in series:
        if not plan.degradation_of(one.parameter).definition.destructive and np.isfinite(one.value).any():
            groups.setdefault((one.leg, one.parameter), []).append(one)
    for (leg, parameter), group in groups.items():
        names = np.array([one.unit for one in group])
        ends = np.array([one.time[np.isfinite(one.value)][-1] for one in group])
        running = np.array(
            [(leg, name_key(unit)) not in failed and name_key(unit) not in excluded for unit in names]
        )
        if stopped := names[running & (ends < _EARLY_STOP * np.median(ends))].tolist():
            yield _stopped(leg, parameter, stopped)
        values = [_read(one.value) for one in group]
        yield from _odd_starts(leg, parameter, names, np.array([own[0] for own in values]))
        yield from _strays(leg, parameter, names, [_read(one.value[~one.in_excursion]) for one in group])
        yield from _zeros(leg, parameter, group, values)
        yield from _frozen(leg, parameter, names[running], list(compress(values, running)))
        if max(map(len, values)) > _MOST_READOUTS:
            yield from _together(leg, parameter, units, float(ends.max()))
    for parameter in plan.parameters:
        if parameter not in with_unit:
            yield from _far_limit(plan, parameter, [one for one in series if one.parameter == parameter])


def _read(value: Floats) -> Floats:
    return value[np.isfinite(value)]


def _stopped(leg: str, parameter: str, units: list[str]) -> Finding:
    text = Message(
        "In leg {leg}, the readings of {parameter} stop early for {units}, which count as good until then. "
        "If one failed, record that in a life table; if it was removed, exclude it with a reason.",
        leg=leg,
        parameter=parameter,
        units=units,
    )
    return Finding("readings-stop", "warning", text)


def _odd_starts(leg: str, parameter: str, names: np.ndarray, firsts: Floats) -> Iterator[Finding]:
    usual = float(np.median(firsts))
    alike = len(names) > 3 and np.median(np.abs(firsts - usual)) < 0.1 * abs(usual)
    if alike and (odd := names[(firsts / usual > _ODD_RATIO) | (firsts / usual < 1 / _ODD_RATIO)].tolist()):
        text = Message(
            "In leg {leg}, the first reading of {parameter} is far from the usual {usual} for {units}. "
            "Check it for a slip of the decimal point.",
            leg=leg,
            parameter=parameter,
            usual=usual,
            units=odd,
        )
        yield Finding("odd-start", "warning", text)


def _strays(leg: str, parameter: str, names: np.ndarray, values: Sequence[Floats]) -> Iterator[Finding]:
    short = [at for at, own in enumerate(values) if 3 < len(own) <= _MOST_READOUTS]
    if not short:
        return
    leaps, spreads = np.array([_leap(values[at]) for at in short]).T
    if odd := names[short][leaps > _STRAY * np.maximum(spreads, np.median(spreads))].tolist():
        text = Message(
            "In leg {leg}, one reading of {parameter} lies far from those before and after it for {units}. "
            "It is used as it stands. Correct it if it is a slip, or leave its cell empty.",
            leg=leg,
            parameter=parameter,
            units=odd,
        )
        yield Finding("odd-reading", "warning", text)


def _leap(value: Floats) -> tuple[float, float]:
    """How far one reading lies outside its two neighbours, and the spread of the rest: at least 0.1% of them."""
    before, after = value[:-2], value[2:]
    outside = np.abs(value[1:-1] - np.clip(value[1:-1], np.minimum(before, after), np.maximum(before, after)))
    rest = np.delete(value, outside.argmax() + 1)
    return float(outside.max()), float(max(np.ptp(rest), 1e-3 * np.abs(rest).max()))


def _zeros(leg: str, parameter: str, group: Sequence[Series], values: Sequence[Floats]) -> Iterator[Finding]:
    """A spreadsheet shows 0 for a formula that points at a readout still to come."""
    if len(group) < 2 or any(own[-1] != 0 or not own.any() for own in values):
        return
    lasts = [np.flatnonzero(own)[-1] for own in values]
    ages = {one.time[np.isfinite(one.value)][last + 1] for one, last in zip(group, lasts, strict=True)}
    if len(ages) == 1 and all(abs(own[last]) > abs(own[0]) / 2 for own, last in zip(values, lasts, strict=True)):
        text = Message(
            "In leg {leg}, every unit's {parameter} drops to exactly 0 from {age} on. If they were not read, "
            "empty those cells. If they failed, type FAIL.",
            leg=leg,
            parameter=parameter,
            age=float(min(ages)),
        )
        yield Finding("readings-zero", "blocker", text)


def _frozen(leg: str, parameter: str, names: np.ndarray, values: Sequence[Floats]) -> Iterator[Finding]:
    if stuck := list(compress(names.tolist(), map(frozen_stretch, values))):
        text = Message(
            "In leg {leg}, {parameter} stops changing altogether for a long stretch on {units}. "
            "If the logger had frozen, remove those readings: they hide the drift.",
            leg=leg,
            parameter=parameter,
            units=stuck,
        )
        yield Finding("readings-frozen", "warning", text)


def _together(leg: str, parameter: str, units: Sequence[UnitResult], end: float) -> Iterator[Finding]:
    """For a logged leg, where one scan is a moment."""
    own = [unit for unit in units if unit.leg == leg]
    scans = Counter(
        unit.time_upper
        for unit in own
        if unit.status == "failed" and unit.mode == parameter and unit.time_upper is not None
        if unit.time_upper - unit.time < end / _MOST_READOUTS
    )
    for age, count in scans.most_common(1):
        if count > max(len(own) / 2, 1):
            text = Message(
                "In leg {leg}, {count} units fail in one scan of {parameter}, at {age}. A supply, a cable or a "
                "change of temperature can do that. If so, set persist or pauses, or correct the leg's start "
                "or end.",
                leg=leg,
                count=count,
                parameter=parameter,
                age=age,
            )
            yield Finding("failed-together", "warning", text)


def _far_limit(plan: Plan, name: str, series: Sequence[Series]) -> Iterator[Finding]:
    parameter = plan.parameters[name]
    if parameter.fails is None or parameter.scale is not None:
        return
    above, below = (
        limit.value if limit and not limit.relative else 0
        for limit in (parameter.fails.above, parameter.fails.below)
    )
    sizes = [np.median(np.abs(own)) for one in series if (above or below) and (own := _read(one.value)).size]
    if sizes and (0 < _OTHER_PREFIX * max(sizes) < above or 0 < _OTHER_PREFIX * below < min(sizes)):
        text = Message(
            "The files give {parameter} no unit, and its readings of about {usual} are far from its limit. "
            "If they are in another unit than the limit, put that in their header or give scale in the plan.",
            parameter=name,
            usual=float(np.median(sizes)),
        )
        yield Finding("limit-far", "warning", text)
