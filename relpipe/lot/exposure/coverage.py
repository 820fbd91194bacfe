"""Check that the chamber's log covers the leg and bears out the ages of its readings.

The findings are of gaps in the log, readings outside the log or the leg, material limits that were passed, and
typed ages that the leg did not earn.
"""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.exposure.accumulated import AccumulatedExposure
from relpipe.lot.exposure.chamber import QUANTITIES
from relpipe.lot.exposure.leg_schedule import UNITS, LegSchedule
from relpipe.messages import Message
from relpipe.stats.estimate import Flags, Floats
from relpipe.stats.exposure.timeline import DAY, GAP_INTERVALS, HOUR, Samples, Timeline, runs

_ONE_READOUT = 4 * HOUR
"""The time that one readout of all the units is taken to last at most."""
_TYPED_AGE_SLACK = 0.02
"""The share by which typed ages may pass the earned one, as a warm-up makes them, before a pass is barred."""


def unaged_spans(accumulated: AccumulatedExposure) -> tuple[tuple[float, float], ...]:
    """Return the open intervals in which a reading has no age, because the log begins late or ends early.

    The first readout of the leg keeps age 0, and the one that follows the log's end keeps the last age.
    """
    record, timeline = accumulated.record, accumulated.record.timeline
    logged = np.flatnonzero(timeline.live)
    if accumulated.clock == "wall" or not logged.size:
        return ()
    start, first, last = timeline.edges[[0, logged[0], logged[-1] + 1]]
    spans = [(start + _ONE_READOUT, first)] if timeline.unlogged[: logged[0]].any() else []
    after = timeline.edges[logged[-1] + 1 :]
    unlogged = np.cumsum(np.diff(after) * timeline.unlogged[logged[-1] + 1 :])
    if unlogged.size and unlogged[-1] > DAY:
        # A chamber that was last seen off may have waited a weekend for its final readout.
        grace = DAY if record.stressed[logged[-1]] else 4 * DAY
        spans.append((last + grace, math.inf))
    return tuple(spans)


def within_spans(times: Floats, spans: tuple[tuple[float, float], ...]) -> Flags:
    """Flag the times that lie inside any of the open intervals."""
    inside = np.zeros(times.size, dtype=bool)
    for start, end in spans:
        inside |= (times > start) & (times < end)
    return inside


def log_findings(
    schedule: LegSchedule, accumulated: AccumulatedExposure, logs: Mapping[str, Samples]
) -> Iterator[Finding]:
    """Report gaps in the chamber's log, readings outside it, and material limits that it shows were passed."""
    interval = max(log.interval for log in logs.values())
    yield from _gap_findings(schedule, accumulated, interval)
    yield from _readings_outside_log(schedule, accumulated, GAP_INTERVALS * interval)
    yield from _limit_findings(schedule, accumulated.record.timeline)


def _gap_findings(schedule: LegSchedule, accumulated: AccumulatedExposure, interval: float) -> Iterator[Finding]:
    """Report the time that the log leaves uncovered. `interval` is its usual step in seconds."""
    timeline = accumulated.record.timeline
    starts, stops = runs(timeline.unlogged)
    seconds = timeline.edges[stops] - timeline.edges[starts]
    if not seconds.any():
        return
    longest = int(np.argmax(seconds))
    if accumulated.clock == "wall":
        effect = Message("The wall clock counts that time in full.")
    else:
        effect = Message("That time earns nothing until a log that covers it is added.")
    text = Message(
        "The log of chamber {chamber} leaves {hours} h of leg {leg} uncovered (gaps: {count:,}; "
        "the longest from {start} to {end}). {effect}",
        chamber=schedule.leg.chamber,
        hours=float(seconds.sum()) / HOUR,
        leg=schedule.name,
        count=seconds.size,
        start=schedule.lab.text(timeline.edges[starts[longest]]),
        end=schedule.lab.text(timeline.edges[stops[longest]]),
        effect=effect,
    )
    yield Finding("chamber-gap", "warning" if seconds[longest] > GAP_INTERVALS * interval else "info", text)


def _readings_outside_log(
    schedule: LegSchedule, accumulated: AccumulatedExposure, slack: float
) -> Iterator[Finding]:
    """Report readings that have no age, or that lie more than `slack` seconds outside the log.

    Readings that are left out after the log's end block a pass, since they may be the ones that show a failure.
    """
    timeline, readings = accumulated.record.timeline, schedule.readings
    logged = np.flatnonzero(timeline.live)
    if not logged.size:
        return
    first, last = timeline.edges[[logged[0], logged[-1] + 1]]
    beyond = ((readings < first - slack) | (readings > last + slack)) & timeline.unlogged[
        timeline.slice_at(readings)
    ]
    lost = within_spans(readings, unaged_spans(accumulated))
    if not (beyond | lost).any():
        return
    if lost.any():
        effect = Message(
            "Those from {first} to {last} have no age, and are left out until the rest of the log is added.",
            first=schedule.lab.text(readings[lost][0]),
            last=schedule.lab.text(readings[lost][-1]),
        )
    elif accumulated.clock == "wall":
        effect = Message("The wall clock counts that time in full.")
    else:
        effect = Message("They take the age that the leg had at the nearer end of the log.")
    text = Message(
        "Leg {leg} has readings outside the log of chamber {chamber}, which covers it from {first} to {last}. "
        "{effect}",
        leg=schedule.name,
        chamber=schedule.leg.chamber,
        first=schedule.lab.text(first),
        last=schedule.lab.text(last),
        effect=effect,
    )
    yield Finding("readings-outside-log", "blocker" if (readings[lost] > last).any() else "warning", text)


def _limit_findings(schedule: LegSchedule, timeline: Timeline) -> Iterator[Finding]:
    """Warn of each material limit that the planned stress respects but the chamber passed."""
    for quantity, values in timeline.values.items():
        limit = schedule.plan.limits.get(quantity, math.inf)
        planned = max(level.get(quantity, level.get("peak", -math.inf)) for level in schedule.leg.levels)
        over = timeline.live & (values > limit)
        if planned <= limit and over.any():
            text = Message(
                "The {quantity} of leg {leg} reached {peak:.1f} {unit}, and was past the material limit of "
                "{limit:g} {unit} for {hours} h. The units may have aged by another mechanism.",
                quantity=QUANTITIES[quantity],
                leg=schedule.name,
                peak=float(values[over].max()),
                limit=limit,
                unit=UNITS[quantity],
                hours=float(timeline.widths[over].sum()) / HOUR,
            )
            yield Finding("limit-exceeded", "warning", text)


def reading_findings(schedule: LegSchedule, accumulated: AccumulatedExposure) -> Iterator[Finding]:
    """Report dated readings that cannot be given an age, or that lie outside the leg's start and end.

    Also warn of an instrument's time zone that has no effect because the lab's is not set.
    """
    readings, (start, end) = schedule.readings, schedule.window
    if not readings.size:
        return
    if accumulated.curve is None:
        yield Finding("age-unknown", "blocker", _age_unknown(schedule))
        return
    for stray, age in ((readings[readings < start], 0.0), (readings[readings > end], accumulated.curve.total)):
        whole = stray.size == readings.size and stray[-1] - stray[0] > _ONE_READOUT
        if stray.size and (whole or stray[-1] - stray[0] > DAY):
            text = Message(
                "The readings of leg {leg} from {first} to {last} lie outside its start and end, and all take "
                "age {age} {unit}. Check the leg's dates and the instrument's clock.",
                leg=schedule.name,
                first=schedule.lab.text(stray[0]),
                last=schedule.lab.text(stray[-1]),
                age=age,
                unit=schedule.plan.time_unit,
            )
            yield Finding("readings-outside-leg", "blocker" if whole else "warning", text)
    if schedule.lab.zone is None and any(one.timezone for one in schedule.plan.instruments.values()):
        text = Message("An instrument's timezone has no effect until the lab's own is set in relpipe.yaml.")
        yield Finding("timezone-missing", "warning", text)


def _age_unknown(schedule: LegSchedule) -> Message:
    """Say that dates do not convert to the plan's time unit, and what would make them."""
    if schedule.plan.time_unit != "cycles":
        fix = Message("Set time_unit to h, min or d, or give each reading its age.")
    elif schedule.leg.cycle is None:
        fix = Message("Give the leg its cycle and its chamber, or give each reading its cycle count.")
    else:
        fix = Message(
            "Add the chamber's log, give the cycle its transfer time, or give each reading its cycle count."
        )
    return Message(
        "Nothing turns the dates of the readings in leg {leg} into {unit}, so they are left out. {fix}",
        leg=schedule.name,
        unit=schedule.plan.time_unit,
        fix=fix,
    )


def typed_age_findings(schedule: LegSchedule, accumulated: AccumulatedExposure) -> Iterator[Finding]:
    """Report typed ages that exceed what the leg earned, or that may include time without stress.

    The ages are never changed, because only their writer knows whether they count calendar time or time at stress.
    """
    typed, curve, record = schedule.latest_typed, accumulated.curve, accumulated.record
    if not typed or (not record.timeline.values and schedule.end is None):
        return
    unit, widths = schedule.plan.time_unit, record.timeline.widths
    lost = float(widths[~record.timeline.paused & ~record.stressed].sum())
    if curve is not None and typed > (earned := curve.total) * (1 + 1e-4):
        requirement = schedule.plan.requirement
        decides = requirement is not None and earned < (requirement.survive or 0) <= typed
        text = Message(
            "The tables give leg {leg} ages up to {typed:,.6g} {unit}, but it earned only {earned:,.6g} {unit}. "
            "The ages are used as typed, and overstate life. Correct them, or give each reading its date and time.",
            leg=schedule.name,
            typed=typed,
            earned=earned,
            unit=unit,
        )
        yield Finding(
            "age-not-earned", "blocker" if decides or typed > earned * (1 + _TYPED_AGE_SLACK) else "warning", text
        )
    elif accumulated.clock != "wall" and lost > _TYPED_AGE_SLACK * widths.sum():
        text = Message(
            "The ages in the tables of leg {leg} are used as typed. If they were counted by the calendar, they "
            "include up to {hours} h without the planned stress. Give each reading its date and time to be sure.",
            leg=schedule.name,
            hours=lost / HOUR,
        )
        yield Finding("age-as-typed", "warning", text)
