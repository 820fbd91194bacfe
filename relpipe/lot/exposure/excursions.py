"""Tell a chamber's faults from its ordinary stays outside tolerance, and report the time that each took."""

from collections.abc import Iterator, Sequence

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.exposure.leg_schedule import UNITS, LegSchedule
from relpipe.lot.types.exposure import Excursion, ExcursionKind
from relpipe.messages import Message
from relpipe.stats.estimate import Flags
from relpipe.stats.exposure.readings import LONGEST_READOUT, StressRecord
from relpipe.stats.exposure.steady import ExcursionSlices
from relpipe.stats.exposure.timeline import HOUR, AgeCurve

_LONGEST_RAMP = 4 * HOUR
_SLIGHT_SHARE, _SLIGHT_HOURS = 0.005, 1.0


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
    excursions: Sequence[Excursion],
    *,
    clock: str,
    hours: float,
    overshoots: Flags | None = None,
) -> Iterator[Finding]:
    """Report the leg's true excursions, and then the time taken by ordinary ones.

    `hours` is the leg's length without pauses. `overshoots` flags the excursions that went far beyond the set
    point, which give a warning however brief they were.
    """
    faults = [stay for stay in excursions if stay.kind == "excursion"]
    if faults:
        severe = [] if overshoots is None else [excursions[index] for index in np.flatnonzero(overshoots).tolist()]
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
    if count == 1:
        return Message(
            "{fault} for {stay}. {effect}", fault=fault, stay=_excursion_text(longest), effect=_effect_on_age(clock)
        )
    return Message(
        "{fault} {count:,} times, for {total} h in all; the longest was {stay}. {effect}",
        fault=fault,
        count=count,
        total=total,
        stay=_excursion_text(longest),
        effect=_effect_on_age(clock),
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
