"""What the record does not vouch for: gaps, readings beyond the log, and typed ages that it does not bear out."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from relpipe.findings import Finding, Severity
from relpipe.lot.exposure.accumulated import AccumulatedExposure
from relpipe.lot.exposure.chamber import QUANTITIES
from relpipe.lot.exposure.leg_schedule import UNITS, LegSchedule
from relpipe.messages import Message
from relpipe.stats.estimate import Floats
from relpipe.stats.exposure.timeline import DAY, GAP_INTERVALS, HOUR, Flags, Samples, Timeline, runs

_ONE_READOUT = 4 * HOUR
_SLIGHT = 0.02
"""The share by which typed ages may pass the earned one, as a warm-up makes them, before a pass is barred."""


def unaged_spans(account: AccumulatedExposure) -> tuple[tuple[float, float], ...]:
    """The open intervals in which a reading has no age, because the log begins late or ends early.

    The first readout of the leg keeps age 0, and the one that follows the log's end keeps the last age.
    """
    record, timeline = account.record, account.record.timeline
    logged = np.flatnonzero(timeline.live)
    if account.clock == "wall" or not logged.size:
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


def within(times: Floats, spans: tuple[tuple[float, float], ...]) -> Flags:
    inside = np.zeros(times.size, dtype=bool)
    for start, end in spans:
        inside |= (times > start) & (times < end)
    return inside


def log_findings(
    course: LegSchedule, account: AccumulatedExposure, logs: Mapping[str, Samples]
) -> Iterator[Finding]:
    interval = max(log.interval for log in logs.values())
    yield from _gaps(course, account, interval)
    yield from _beyond_the_log(course, account, GAP_INTERVALS * interval)
    yield from _limits(course, account.record.timeline)


def _gaps(course: LegSchedule, account: AccumulatedExposure, interval: float) -> Iterator[Finding]:
    timeline = account.record.timeline
    starts, stops = runs(timeline.unlogged)
    seconds = timeline.edges[stops] - timeline.edges[starts]
    if not seconds.any():
        return
    longest = int(np.argmax(seconds))
    if account.clock == "wall":
        effect = Message("The wall clock counts that time in full.")
    else:
        effect = Message("That time earns nothing until a log that covers it is added.")
    text = Message(
        "The log of chamber {chamber} leaves {hours} h of leg {leg} uncovered (gaps: {count:,}; "
        "the longest from {start} to {end}). {effect}",
        chamber=course.leg.chamber,
        hours=float(seconds.sum()) / HOUR,
        leg=course.name,
        count=seconds.size,
        start=course.lab.text(timeline.edges[starts[longest]]),
        end=course.lab.text(timeline.edges[stops[longest]]),
        effect=effect,
    )
    yield Finding("chamber-gap", "warning" if seconds[longest] > GAP_INTERVALS * interval else "info", text)


def _beyond_the_log(course: LegSchedule, account: AccumulatedExposure, slack: float) -> Iterator[Finding]:
    """Readings left out after the log's end bar a pass: they may be the ones that show a failure."""
    timeline, readings = account.record.timeline, course.readings
    logged = np.flatnonzero(timeline.live)
    if not logged.size:
        return
    first, last = timeline.edges[[logged[0], logged[-1] + 1]]
    beyond = ((readings < first - slack) | (readings > last + slack)) & timeline.unlogged[
        timeline.slice_at(readings)
    ]
    lost = within(readings, unaged_spans(account))
    if not (beyond | lost).any():
        return
    severity: Severity = "blocker" if (readings[lost] > last).any() else "warning"
    if lost.any():
        effect = Message(
            "Those from {first} to {last} have no age, and are left out until the rest of the log is added.",
            first=course.lab.text(readings[lost][0]),
            last=course.lab.text(readings[lost][-1]),
        )
    elif account.clock == "wall":
        effect = Message("The wall clock counts that time in full.")
    else:
        effect = Message("They take the age that the leg had at the nearer end of the log.")
    text = Message(
        "Leg {leg} has readings outside the log of chamber {chamber}, which covers it from {first} to {last}. "
        "{effect}",
        leg=course.name,
        chamber=course.leg.chamber,
        first=course.lab.text(first),
        last=course.lab.text(last),
        effect=effect,
    )
    yield Finding("readings-outside-log", severity, text)


def _limits(course: LegSchedule, timeline: Timeline) -> Iterator[Finding]:
    """A material limit that the plan's own stress respects, but the chamber did not."""
    for quantity, values in timeline.values.items():
        limit = course.plan.limits.get(quantity, math.inf)
        planned = max(level.get(quantity, level.get("peak", -math.inf)) for level in course.leg.levels)
        over = timeline.live & (values > limit)
        if planned <= limit and over.any():
            text = Message(
                "The {quantity} of leg {leg} reached {peak:.1f} {unit}, and was past the material limit of "
                "{limit:g} {unit} for {hours} h. The units may have aged by another mechanism.",
                quantity=QUANTITIES[quantity],
                leg=course.name,
                peak=float(values[over].max()),
                limit=limit,
                unit=UNITS[quantity],
                hours=float(timeline.widths[over].sum()) / HOUR,
            )
            yield Finding("limit-exceeded", "warning", text)


def reading_findings(course: LegSchedule, account: AccumulatedExposure) -> Iterator[Finding]:
    readings, (start, end) = course.readings, course.window
    if not readings.size:
        return
    if account.curve is None:
        yield Finding("age-unknown", "blocker", _no_ages(course))
        return
    for stray, age in ((readings[readings < start], 0.0), (readings[readings > end], account.curve.total)):
        whole = stray.size == readings.size and stray[-1] - stray[0] > _ONE_READOUT
        if stray.size and (whole or stray[-1] - stray[0] > DAY):
            text = Message(
                "The readings of leg {leg} from {first} to {last} lie outside its start and end, and all take "
                "age {age} {unit}. Check the leg's dates and the instrument's clock.",
                leg=course.name,
                first=course.lab.text(stray[0]),
                last=course.lab.text(stray[-1]),
                age=age,
                unit=course.plan.time_unit,
            )
            yield Finding("readings-outside-leg", "blocker" if whole else "warning", text)
    if course.lab.zone is None and any(one.timezone for one in course.plan.instruments.values()):
        text = Message("An instrument's timezone has no effect until the lab's own is set in relpipe.yaml.")
        yield Finding("timezone-missing", "warning", text)


def _no_ages(course: LegSchedule) -> Message:
    if course.plan.time_unit != "cycles":
        fix = Message("Set time_unit to h, min or d, or give each reading its age.")
    elif course.leg.cycle is None:
        fix = Message("Give the leg its cycle and its chamber, or give each reading its cycle count.")
    else:
        fix = Message(
            "Add the chamber's log, give the cycle its transfer time, or give each reading its cycle count."
        )
    return Message(
        "Nothing turns the dates of the readings in leg {leg} into {unit}, so they are left out. {fix}",
        leg=course.name,
        unit=course.plan.time_unit,
        fix=fix,
    )


def typed_findings(course: LegSchedule, account: AccumulatedExposure) -> Iterator[Finding]:
    """Typed ages are never changed: whether they are the calendar's or the chamber's, only their writer knows."""
    typed, curve, record = course.latest_typed, account.curve, account.record
    if not typed or (not record.timeline.values and course.end is None):
        return
    unit, widths = course.plan.time_unit, record.timeline.widths
    lost = float(widths[~record.timeline.paused & ~record.stressed].sum())
    if curve is not None and typed > (earned := curve.total) * (1 + 1e-4):
        requirement = course.plan.requirement
        decides = requirement is not None and earned < (requirement.survive or 0) <= typed
        text = Message(
            "The tables give leg {leg} ages up to {typed:,.6g} {unit}, but it earned only {earned:,.6g} {unit}. "
            "The ages are used as typed, and overstate life. Correct them, or give each reading its date and time.",
            leg=course.name,
            typed=typed,
            earned=earned,
            unit=unit,
        )
        yield Finding("age-not-earned", "blocker" if decides or typed > earned * (1 + _SLIGHT) else "warning", text)
    elif account.clock != "wall" and lost > _SLIGHT * widths.sum():
        text = Message(
            "The ages in the tables of leg {leg} are used as typed. If they were counted by the calendar, they "
            "include up to {hours} h without the planned stress. Give each reading its date and time to be sure.",
            leg=course.name,
            hours=lost / HOUR,
        )
        yield Finding("age-as-typed", "warning", text)
