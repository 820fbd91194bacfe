"""Tell a chamber's faults from its ordinary stays outside tolerance, and report the time that each took."""

from collections.abc import Iterator, Sequence

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.exposure.leg_schedule import UNITS, LegSchedule
from relpipe.lot.types.exposure import Excursion, ExcursionKind
from relpipe.messages import Message
from relpipe.stats.exposure.readings import LONGEST_READOUT, StressRecord
from relpipe.stats.exposure.steady import ExcursionSlices
from relpipe.stats.exposure.timeline import HOUR, AgeCurve, Timeline

_LONGEST_RAMP = 4 * HOUR
_SLIGHT_SHARE, _SLIGHT_HOURS = 0.005, 1.0


def as_excursions(
    schedule: LegSchedule, timeline: Timeline, stays: ExcursionSlices, kinds: Sequence[ExcursionKind]
) -> tuple[Excursion, ...]:
    """Convert excursions from slices of the timeline to the wall times and hours that the report shows."""
    starts = timeline.edges[stays.starts]
    hours = (timeline.edges[stays.stops] - starts) / HOUR
    extremes = stays.extremes.round(4).tolist()
    rows = zip(schedule.lab.moments(starts), hours.tolist(), stays.quantities, extremes, kinds, strict=True)
    return tuple(Excursion(*row) for row in rows)


def classify_excursions(
    schedule: LegSchedule,
    record: StressRecord,
    curve: AgeCurve | None,
    stays: ExcursionSlices,
    step_starts: Sequence[int] = (),
) -> list[ExcursionKind]:
    """Label each stay outside tolerance as a warm-up, a cool-down, a readout or a true excursion.

    A short stay is ordinary if it follows a start or a pause, leads to a stop or a new step, or holds a readout. So
    is the last stay of a leg that has earned its duration, however long. `step_starts` are the slices at which the
    steps began.
    """
    timeline, readings = record.timeline, schedule.readings
    begin, end = timeline.edges[stays.starts], timeline.edges[stays.stops]
    brief = end - begin <= _LONGEST_RAMP
    live = np.flatnonzero(timeline.live)
    if not begin.size or not record.stressed.any():
        return ["excursion"] * begin.size
    paused, last = np.r_[timeline.paused, False], stays.stops > live[-1]
    warm_up = (stays.starts == live[0]) | paused[stays.starts - 1] | np.isin(stays.stops, step_starts)
    finished = curve is not None and curve.total >= (schedule.stated_duration or np.inf)
    cool_down = (brief & paused[stays.stops]) | (last & ((brief & (schedule.end is not None)) | finished))
    readouts = readings[~record.in_excursion(readings)]
    read = np.searchsorted(readouts, end) > np.searchsorted(readouts, begin)
    kinds = np.select(
        [warm_up & brief, cool_down, read & (end - begin <= LONGEST_READOUT)],
        ["warm-up", "cool-down", "readout"],
        "excursion",
    )
    return list(kinds.tolist())


def excursion_findings(
    schedule: LegSchedule,
    timeline: Timeline,
    excursions: Sequence[Excursion],
    clock: str,
    severe: Sequence[Excursion] = (),
) -> Iterator[Finding]:
    """Report the leg's true excursions, and then the time taken by ordinary ones.

    The `severe` excursions went far beyond the set point, and give a warning however brief they were.
    """
    if faults := [stay for stay in excursions if stay.kind == "excursion"]:
        hours = timeline.widths[~timeline.paused].sum() / HOUR
        total, longest = sum(stay.hours for stay in faults), max(faults, key=lambda stay: stay.hours)
        slight = not severe and total <= _SLIGHT_SHARE * hours and longest.hours <= _SLIGHT_HOURS
        text = _faults_text(schedule, len(faults), total, longest, clock)
        yield Finding("excursion", "info" if slight else "warning", text)
        if severe and (worst := max(severe, key=lambda stay: abs(stay.extreme))) is not longest:
            text = Message(
                "Leg {leg} was over-stressed for {stay}.", leg=schedule.name, stay=_excursion_text(worst)
            )
            yield Finding("excursion", "warning", text)
    if ordinary := sum(stay.hours for stay in excursions if stay.kind != "excursion"):
        text = Message(
            "Warming up, cooling down and readouts took {hours} h of leg {leg}, as is usual. {effect}",
            hours=ordinary,
            leg=schedule.name,
            effect=_effect_on_age(clock),
        )
        yield Finding("excursion", "info", text)


def _faults_text(schedule: LegSchedule, count: int, total: float, longest: Excursion, clock: str) -> Message:
    """Say how often and for how many hours the leg was out of tolerance or stalled."""
    if schedule.leg.cycle is None:
        fault = Message("Leg {leg} was out of tolerance", leg=schedule.name)
    else:
        fault = Message("The cycling of leg {leg} stalled", leg=schedule.name)
    stay, effect = _excursion_text(longest), _effect_on_age(clock)
    if count == 1:
        return Message("{fault} for {stay}. {effect}", fault=fault, stay=stay, effect=effect)
    return Message(
        "{fault} {count:,} times, for {total} h in all; the longest was {stay}. {effect}",
        fault=fault,
        count=count,
        total=total,
        stay=stay,
        effect=effect,
    )


def _excursion_text(stay: Excursion) -> Message:
    return Message(
        "{hours} h from {start}, reaching {extreme:.1f} {unit}",
        hours=stay.hours,
        start=f"{stay.start:%Y-%m-%d %H:%M}",
        extreme=stay.extreme,
        unit=UNITS[stay.quantity],
    )


def _effect_on_age(clock: str) -> Message:
    if clock == "wall":
        return Message("The wall clock counts that time in full.")
    if clock == "equivalent":
        return Message("That time counts only for the stress that it gave.")
    return Message("That time adds nothing to the units' ages.")
