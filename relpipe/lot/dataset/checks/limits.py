"""Check that each parameter's limits make sense beside its readings: their size, their sign and their kind.

Each doubt comes with the limits that may have been meant, so that the engineer is asked only if they change the
verdict. The rules are in `stats.degradation.suspect_readings`.
"""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.dataset.file_readings import FileReadings
from relpipe.lot.types.inputs import LotFiles, OtherReading, Series
from relpipe.messages import Message
from relpipe.plan.fields import Limit
from relpipe.plan.models import Criterion, Exclusion
from relpipe.plan.plan import Plan
from relpipe.plan.yaml_text import scalar
from relpipe.stats.degradation.suspect_readings import is_far_inside, likelier_scale, starts_near_zero, usual_start
from relpipe.stats.estimate import Floats
from relpipe.units import TO_CELSIUS, base_unit, conversion, decibels_per_decade, is_milli_or_mega

_SIDES = ("below", "above", "drift")
_PREFIX_STEPS = tuple(1e3**power for power in range(-4, 5) if power)
_MILLI_OR_MEGA = (1e-9, 1e9)
_DECIBELS = re.compile(r"(?i:(?<![^\W_])db|(?-i:(?<=[a-z])dB))(?i:[mcwiu]|[uµμm]?[va]|fs)?$")
_SMALL_START = 0.2
"""A first reading under this share of a limit on drift suggests that the readings are themselves the drift."""


@dataclass(frozen=True, slots=True)
class _Measured:
    """One parameter that has a criterion, with the usable readings of each of its series that has any."""

    plan: Plan
    files: LotFiles
    name: str
    fails: Criterion
    logged_unit: str | None
    series: Sequence[Series]
    values: Sequence[Floats]
    parts: Sequence[FileReadings]

    @property
    def unit(self) -> str | None:
        """The unit of measure of `values` and of the limits, if anything states it."""
        parameter = self.plan.parameters[self.name]
        return parameter.unit or ((self.logged_unit or self._headed_decibels) if parameter.scale is None else None)

    @property
    def _headed_decibels(self) -> str | None:
        """The logarithmic unit that ends a header such as `Pout_dBm`, where the reader kept it in the name."""
        headers = dict.fromkeys(part.column for part in self.parts if part.parameter == self.name)
        return next((found[0] for header in headers if (found := _DECIBELS.search(header))), None)

    @property
    def has_true_zero(self) -> bool:
        """Tell whether sign and ratio mean something in this unit, as they do not in decibels or degrees."""
        return not decibels_per_decade(self.unit) and (base_unit(self.unit) or ("",))[0] not in TO_CELSIUS

    def limits(self, *, relative: bool) -> dict[str, Limit]:
        """Return the limits that are percentages, or those that are not, by their side."""
        limits = {side: getattr(self.fails, side) for side in _SIDES}
        return {side: limit for side, limit in limits.items() if limit and limit.relative == relative}

    def with_limits(self, limits: Mapping[str, Limit | None]) -> "_Measured":
        """Return the parameter, and its plan, with these limits changed."""
        fails = self.fails.model_copy(update=limits)
        parameters = self.plan.parameters | {
            self.name: self.plan.parameters[self.name].model_copy(update={"fails": fails})
        }
        return replace(self, plan=self.plan.model_copy(update={"parameters": parameters}), fails=fails)

    def ask(self, limits: Mapping[str, Limit | None], question: Finding, *, warns: bool = False) -> OtherReading:
        """Return the reading of the lot in which these limits are meant."""
        return OtherReading(self.with_limits(limits).plan, self.files, question, warns=warns)

    def quote(self, near: float) -> Message:
        """Quote the reading that is nearest to a value, with its place."""
        parts = [part for part in self.parts if part.parameter == self.name and np.isfinite(part.value).any()]
        part = min(parts, key=lambda part: np.nanmin(np.abs(part.value - near)))
        index = int(np.nanargmin(np.abs(part.value - near)))
        return Message(
            "{place}, line {line}: {column} gives {parameter} = {value}",
            place=part.origin.place,
            line=part.line(index),
            column=part.column,
            parameter=self.name,
            value=f"{part.value[index]:.6g} {self.unit or ''}".strip(),
        )


def check_limits(
    plan: Plan, files: LotFiles, series: Sequence[Series], parts: Sequence[FileReadings], logged: Mapping[str, str]
) -> tuple[Plan, list[Finding | OtherReading]]:
    """Return the plan with its limits as the readings prove them to be meant, and the doubts that remain.

    `logged` gives the unit of measure that each parameter's files state.
    """
    every = []
    doubts: list[Finding | OtherReading] = []
    for name, parameter in plan.parameters.items():
        read = [(one, one.value[one.usable]) for one in series if one.parameter == name and parameter.fails]
        read = [(one, values) for one, values in read if values.size]
        if parameter.fails and read:
            own, values = zip(*read, strict=True)
            measured = _Measured(plan, files, name, parameter.fails, logged.get(name), own, values, parts)
            measured, findings = _as_drift_column(measured)
            plan = measured.plan
            every.append(measured)
            doubts += findings
    for measured in (replace(each, plan=plan) for each in every):
        doubts += [*_check_own_share(measured), *_check_decibels(measured), *_check_near_zero(measured)]
        if measured.has_true_zero:
            doubts += _check_sign_and_size(measured)
    return plan, doubts


def _as_drift_column(measured: _Measured) -> tuple[_Measured, list[Finding]]:
    """Take percentages as levels for readings in % or ppm that start at zero, of which no percentage is meant."""
    shares, firsts = measured.limits(relative=True), [values[0] for values in measured.values]
    levels = {side: level for side, limit in shares.items() if (level := limit.as_level(measured.unit))}
    if not levels or not (np.median(firsts) == 0 or min(firsts) < 0 < max(firsts)):
        return measured, []
    text = Message(
        "{parameter} is in {unit} and starts at about zero, so its limit of {limits} is taken as {levels} {unit}, "
        "and not as a share of its first reading.",
        parameter=measured.name,
        unit=measured.unit,
        limits=list(map(str, shares.values())),
        levels=list(map(str, levels.values())),
    )
    return measured.with_limits(levels), [Finding("limit-relative", "info", text)]


def _check_own_share(measured: _Measured) -> Iterator[OtherReading]:
    """Ask about a percentage on readings that are themselves in % or ppm, where it may well be a level."""
    if measured.plan.parameters[measured.name].scale is not None:
        return
    for side, limit in measured.limits(relative=True).items():
        if (level := limit.as_level(measured.unit)) is None:
            return
        start = float(np.median([values[0] for values in measured.values]))
        likely = {"below": level.value < start, "above": level.value / 2 < start < level.value}
        if likely.get(side, abs(start) < _SMALL_START * level.value):
            text = Message(
                "{reading}. Its limit {side}: {limit} is taken as a share of each unit's reference reading. If it "
                "is meant in the readings' own unit, write {side}: {level}; if not, give the parameter scale: 1.",
                reading=measured.quote(start),
                side=side,
                limit=str(limit),
                level=str(level),
            )
            yield measured.ask({side: level}, Finding("limit-relative", "blocker", text))


def _check_decibels(measured: _Measured) -> Iterator[OtherReading]:
    """Ask about a percentage of a logarithmic reading, which is more likely one of the quantity itself."""
    per_decade, shares = decibels_per_decade(measured.unit), measured.limits(relative=True)
    if not per_decade or not shares:
        return
    ratios = (limit.value + (side == "drift") for side, limit in shares.items())
    change = min(abs(per_decade * math.log10(ratio)) for ratio in ratios)
    text = Message(
        "{reading}. That is a logarithm, of which a percentage misleads: {limits} of the quantity itself is a "
        "change of {change} dB. Give the limit in {unit}, as drift: {change} or as a level.",
        reading=measured.quote(measured.values[0][0]),
        limits=list(map(str, shares.values())),
        change=change,
        unit=measured.unit,
    )
    limits = dict.fromkeys(shares) | {"drift": measured.limits(relative=False).get("drift", Limit(change, False))}
    yield measured.ask(limits, Finding("limit-relative", "blocker", text), warns=True)


def _check_near_zero(measured: _Measured) -> Iterator[OtherReading]:
    """Ask about a percentage of first readings so near zero that noise sets their size and their sign.

    A fail must hold without those units. A pass must hold however they move, since the sign picks the limit's side.
    """
    plan, shares = measured.plan, measured.limits(relative=True)
    if not shares or measured.fails.reference != "first" or not measured.has_true_zero:
        return
    near = np.flatnonzero(starts_near_zero(measured.values)).tolist()
    if not near:
        return
    text = Message(
        "{reading}. The first readings of {units} are so near zero that a percentage of them means nothing. "
        "Give the limit in the parameter's own unit.",
        reading=measured.quote(measured.values[near[0]][0]),
        units=[measured.series[at].unit for at in near],
    )
    question = Finding("limit-relative", "blocker", text)
    excluded = (Exclusion(unit=measured.series[at].unit, leg=measured.series[at].leg, reason="-") for at in near)
    without = plan.model_copy(update={"exclude": (*plan.exclude, *excluded)})
    yield OtherReading(without, measured.files, question, verdicts=("fail",), warns=True)
    if "above" in shares and measured.fails.drift is None:
        yield replace(measured.ask({"drift": Limit(shares["above"].value + 1, True)}, question), verdicts=("pass",))


def _check_sign_and_size(measured: _Measured) -> Iterator[OtherReading]:
    """Ask about levels on the other side of zero from the readings, and then about their size."""
    levels = {side: limit.value for side, limit in measured.limits(relative=False).items() if side != "drift"}
    signs = {math.copysign(1, level) for level in levels.values() if level}
    if len(signs) == 1 and (turned := _turned_limits(measured, levels, sign := signs.pop())):
        added = turned.keys().isdisjoint(levels)
        text = Message(
            "{reading}, which is on the other side of zero from its limit. If the limit is on the size of the "
            "reading, give the parameter scale: {scale:.6g}. If not, {step}.",
            reading=measured.quote(-sign * max(float((-sign * values).max()) for values in measured.values)),
            scale=(-_present_scale(measured)),
            step=Message("give it a limit on each side") if added else Message("give it scale: 1"),
        )
        yield measured.ask(turned, Finding("limit-sign", "blocker", text))
        measured = measured.with_limits(turned)
    yield from _check_size(measured)


def _turned_limits(measured: _Measured, levels: dict[str, float], sign: float) -> dict[str, Limit | None]:
    """Return the limits that would apply to readings of the other sign, or none if the readings fit `sign`.

    A lone limit on growth gains its mirror image, since only some units may be wired the other way round.
    """
    mirrored = {"above" if side == "below" else "below": Limit(-level, False) for side, level in levels.items()}
    opposed = sign * np.median([values[-1] for values in measured.values]) < 0
    growth, other = ("above", "below") if sign > 0 else ("below", "above")
    if levels.keys() == {growth} and getattr(measured.fails, other) is None:
        reached = (sign * np.concatenate(measured.values)).min() <= -abs(levels[growth])
        return dict(mirrored) if opposed or reached else {}
    from_start = opposed and sign * np.median([values[0] for values in measured.values]) < 0
    settled = measured.plan.parameters[measured.name].scale == 1
    return dict.fromkeys(levels) | mirrored if from_start and not settled else {}


def _check_size(measured: _Measured) -> Iterator[OtherReading]:
    """Ask about levels that would fit the readings under another prefix, where the units leave room for one."""
    parameter, levels = measured.plan.parameters[measured.name], measured.limits(relative=False)
    stated = parameter.unit is not None and measured.logged_unit is not None
    if not levels or parameter.scale is not None:
        return
    if stated and not (is_milli_or_mega(parameter.unit) or is_milli_or_mega(measured.logged_unit)):
        return
    start = float(np.median([values[0] for values in measured.values]))
    size, (low, high) = usual_start(measured.values), _bounds_on_size(levels, negative=start < 0)
    far = is_far_inside(size, low, high)
    scale = likelier_scale(size, low, high, _MILLI_OR_MEGA if stated else _PREFIX_STEPS)
    if levels.keys() == {"drift"}:
        scale = (scale or (None if stated else 1e3)) if far else None
    if scale is None and (measured.logged_unit or not far):
        return
    values = {
        "reading": measured.quote(start),
        "scale": (_present_scale(measured) * (scale or (1e3 if size < high < math.inf else 1e-3))),
        "present": (_present_scale(measured)),
    }
    if measured.logged_unit and not stated:
        text = Message(
            "{reading}, which is far from its limit, and the plan gives that limit no unit. Give the parameter "
            "the unit that its limit is in, such as unit: {unit}.",
            **values,
            unit=scalar(measured.logged_unit),
        )
    else:
        text = Message(
            "{reading}, which is far from its limit, and the unit of the readings is not certain. If they are in "
            "another unit than it seems, give the parameter a scale, such as scale: {scale:.6g}. If not, give it "
            "scale: {present:.6g}.",
            **values,
        )
    meant = {side: Limit(limit.value / (scale or 1), False) for side, limit in levels.items()}
    yield measured.ask(meant, Finding("limit-far", "blocker", text), warns=far and not measured.logged_unit)


def _bounds_on_size(levels: Mapping[str, Limit], *, negative: bool) -> tuple[float, float]:
    """Return the least and the greatest size that the limits allow a reading. A lone drift bounds it from above."""
    if levels.keys() == {"drift"}:
        return -math.inf, levels["drift"].value
    low = levels["below"].value if "below" in levels else -math.inf
    high = levels["above"].value if "above" in levels else math.inf
    return (-high, -low) if negative else (low, high)


def _present_scale(measured: _Measured) -> float:
    """Return the factor that the readings are multiplied by as the plan stands."""
    parameter, logged = measured.plan.parameters[measured.name], measured.logged_unit
    return parameter.scale or (conversion(logged, parameter.unit)[0] if logged and parameter.unit else 1.0)
