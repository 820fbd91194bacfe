"""Telling a chamber's ordinary stays outside tolerance from its faults, and saying what they cost."""

from collections.abc import Iterator, Sequence

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.exposure.leg_schedule import UNITS, LegSchedule
from relpipe.lot.types.exposure import Excursion, ExcursionKind
from relpipe.messages import Message
from relpipe.stats.exposure.readings import LONGEST_READOUT, StressRecord
from relpipe.stats.exposure.steady import Stays
from relpipe.stats.exposure.timeline import HOUR, AgeCurve, Flags

_LONGEST_RAMP = 4 * HOUR
_SLIGHT_SHARE, _SLIGHT_HOURS = 0.005, 1.0


def kinds_of(
    course: LegSchedule, record: StressRecord, curve: AgeCurve | None, stays: Stays, step_starts: Sequence[int] = ()
) -> list[ExcursionKind]:
    """A short stay is ordinary if it follows a start, leads to a stop or a new step, or holds a readout."""
    timeline, readings = record.timeline, course.readings
    begin, end = timeline.edges[stays.starts], timeline.edges[stays.stops]
    brief = end - begin <= _LONGEST_RAMP
    live = np.flatnonzero(timeline.live)
    if not begin.size or not record.stressed.any():
        return ["excursion"] * begin.size
    paused, last = np.r_[timeline.paused, False], stays.stops > live[-1]
    warm_up = (stays.starts == live[0]) | paused[stays.starts - 1] | np.isin(stays.stops, step_starts)
    finished = curve is not None and curve.total >= (course.stated_duration or np.inf)
    cool_down = (brief & paused[stays.stops]) | (last & ((brief & (course.end is not None)) | finished))
    readouts = readings[~record.in_excursion(readings)]
    read = np.searchsorted(readouts, end) > np.searchsorted(readouts, begin)
    kinds = np.select(
        [warm_up & brief, cool_down, read & (end - begin <= LONGEST_READOUT)],
        ["warm-up", "cool-down", "readout"],
        "excursion",
    )
    return list(kinds.tolist())


def excursion_findings(
    course: LegSchedule, excursions: Sequence[Excursion], *, clock: str, hours: float, harsh: Flags | None = None
) -> Iterator[Finding]:
    """`hours` is the leg's length. `harsh` excursions went far beyond the set point, and matter however brief."""
    faults = [stay for stay in excursions if stay.kind == "excursion"]
    if faults:
        severe = [] if harsh is None else [excursions[index] for index in np.flatnonzero(harsh).tolist()]
        total, longest = sum(stay.hours for stay in faults), max(faults, key=lambda stay: stay.hours)
        slight = not severe and total <= _SLIGHT_SHARE * hours and longest.hours <= _SLIGHT_HOURS
        text = _faults(course, len(faults), total, longest, clock)
        yield Finding("excursion", "info" if slight else "warning", text)
        if severe and (worst := max(severe, key=lambda stay: abs(stay.extreme))) is not longest:
            text = Message("Leg {leg} was over-stressed for {stay}.", leg=course.name, stay=_described(worst))
            yield Finding("excursion", "warning", text)
    if ordinary := sum(stay.hours for stay in excursions if stay.kind != "excursion"):
        text = Message(
            "Warming up, cooling down and readouts took {hours} h of leg {leg}, as is usual. {effect}",
            hours=ordinary,
            leg=course.name,
            effect=_effect(clock),
        )
        yield Finding("excursion", "info", text)


def _faults(course: LegSchedule, count: int, total: float, longest: Excursion, clock: str) -> Message:
    if course.leg.cycle is None:
        fault = Message("Leg {leg} was out of tolerance", leg=course.name)
    else:
        fault = Message("The cycling of leg {leg} stalled", leg=course.name)
    if count == 1:
        return Message("{fault} for {stay}. {effect}", fault=fault, stay=_described(longest), effect=_effect(clock))
    return Message(
        "{fault} {count:,} times, for {total} h in all; the longest was {stay}. {effect}",
        fault=fault,
        count=count,
        total=total,
        stay=_described(longest),
        effect=_effect(clock),
    )


def _described(stay: Excursion) -> Message:
    return Message(
        "{hours} h from {start}, reaching {extreme:.1f} {unit}",
        hours=stay.hours,
        start=f"{stay.start:%Y-%m-%d %H:%M}",
        extreme=stay.extreme,
        unit=UNITS[stay.quantity],
    )


def _effect(clock: str) -> Message:
    if clock == "wall":
        return Message("The wall clock counts that time in full.")
    if clock == "equivalent":
        return Message("That time counts only for the stress that it gave.")
    return Message("That time adds nothing to the units' ages.")
