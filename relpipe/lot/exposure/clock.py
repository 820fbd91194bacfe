"""A leg's clock: what age its units had at any moment."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.exposure.accumulated import AccumulatedExposure, wall_clock_exposure
from relpipe.lot.exposure.chamber import read_chamber
from relpipe.lot.exposure.coverage import log_findings, reading_findings, typed_findings, unaged_spans, within
from relpipe.lot.exposure.cycling import cycling_exposure
from relpipe.lot.exposure.lab_time import LabTime
from relpipe.lot.exposure.leg_schedule import LegSchedule
from relpipe.lot.exposure.steady import steady_exposure
from relpipe.lot.types.exposure import LegExposure, Span, Trace
from relpipe.lot.types.inputs import LegStress
from relpipe.messages import Message
from relpipe.plan.legs import Leg
from relpipe.plan.plan import Plan
from relpipe.readers.table import Source
from relpipe.stats.estimate import Floats
from relpipe.stats.exposure.timeline import DAY, HOUR, Flags, Samples, Timeline, build_timeline, runs

_FURTHEST_FORECAST = 36525 * DAY


@dataclass(frozen=True, slots=True)
class LegClock:
    exposure: LegExposure
    findings: tuple[Finding, ...]
    assumptions: tuple[Message, ...]
    _account: AccumulatedExposure
    _unaged: tuple[tuple[float, float], ...]

    def ages(self, instants: Floats) -> tuple[Floats, Flags]:
        """The age at each reading of one series, NaN where it has none, and which readings are marked.

        Give the whole series at once: its rhythm is what tells in-situ readings from readouts.
        """
        record, curve = self._account.record, self._account.curve
        age, in_excursion = np.full(instants.size, np.nan), np.zeros(instants.size, dtype=bool)
        rows = np.flatnonzero(np.isfinite(instants) & ~within(instants, self._unaged))
        if curve is not None and rows.size:
            rows = rows[np.argsort(instants[rows], kind="stable")]
            in_excursion[rows] = record.in_excursion(instants[rows])
            age[rows] = record.ages(curve, instants[rows], in_excursion[rows])
        return age, in_excursion

    def as_run(self, planned: LegStress) -> LegStress:
        """The leg with each step at the age at which the chamber's log shows it to have begun."""
        ages = self._account.step_ages
        if ages is None:
            return planned
        # Of steps that began at one age, only the last was ever run.
        steps = tuple({age: planned.steps[step][1] for step, age in ages.items()}.items())
        return LegStress(steps[0][1], steps)


def leg_clock(
    plan: Plan,
    name: str,
    chamber: Sequence[Source],
    zone: str | None,
    *,
    readings: Floats,
    latest_typed: float | None,
) -> LegClock:
    """`readings` are the instants of all the leg's dated readings; `latest_typed` is its greatest typed age."""
    known = np.sort(readings[np.isfinite(readings)], kind="stable")
    course = LegSchedule(plan, name, plan.legs.get(name, Leg()), LabTime.of(plan, zone), known, latest_typed)
    log = read_chamber(course, chamber)
    judged = log.samples if course.controlled else {}
    timeline = build_timeline(*_extent(course, judged), course.pauses, judged)
    if not judged:
        account = wall_clock_exposure(course, timeline)
    elif course.leg.cycle is not None:
        account = cycling_exposure(course, course.leg.cycle, timeline)
    else:
        account = steady_exposure(course, timeline)
    findings = (
        *log.findings,
        *account.findings,
        *_plan_findings(course, log.samples),
        *(log_findings(course, account, judged) if judged else ()),
        *reading_findings(course, account),
        *typed_findings(course, account),
    )
    assumptions = (*_assumed_start(course), *log.assumptions, *account.assumptions)
    exposure = _exposure(course, account, log.samples)
    return LegClock(exposure, findings, assumptions, account, unaged_spans(account))


def _extent(course: LegSchedule, logs: Mapping[str, Samples]) -> tuple[float, float]:
    """A running leg ends, for now, with the last of its data."""
    start = course.start
    if start is None:
        start = max((float(log.time[0]) for log in logs.values()), default=course.end or 0.0)
    end = course.end
    if end is None:
        end = max([start, *course.readings[-1:], *(log.time[-1] for log in logs.values())])
    return start, max(start, float(end))


def _assumed_start(course: LegSchedule) -> Iterator[Message]:
    if course.leg.start is None and course.start is not None:
        yield Message(
            "Leg {leg} has no start in the plan, and is taken to start at its first reading, on {start}.",
            leg=course.name,
            start=course.lab.text(course.start),
        )


def _plan_findings(course: LegSchedule, logs: Mapping[str, Samples]) -> Iterator[Finding]:
    if logs and not course.controlled:
        text = Message(
            "Leg {leg} states no temperature or humidity to check the log of chamber {chamber} against, "
            "so it goes by the wall clock. Give the leg its stress.",
            leg=course.name,
            chamber=course.leg.chamber,
        )
        yield Finding("clock-not-applied", "warning", text)
    elif logs and course.start is None:
        text = Message(
            "Leg {leg} has no start and no dated reading, so the log of chamber {chamber} is counted from its "
            "first row, with any earlier test that it holds. Give the leg its start.",
            leg=course.name,
            chamber=course.leg.chamber,
        )
        yield Finding("start-unknown", "warning", text)


def _exposure(course: LegSchedule, account: AccumulatedExposure, logs: Mapping[str, Samples]) -> LegExposure:
    timeline = account.record.timeline
    earned, planned = _earned(course, account), _planned(course)
    return LegExposure(
        earned=earned,
        planned=planned,
        clock=account.clock,
        chamber=course.leg.chamber,
        traces={
            quantity: _trace(course, timeline, log, account.bands.get(quantity, ()))
            for quantity, log in logs.items()
        },
        excursions=account.excursions,
        spans=tuple(sorted(_spans(course, timeline), key=lambda span: span.start)),
        cycles=account.cycles,
        progress=earned / planned if earned is not None and planned else None,
        expected_finish=_finish(course, account, earned, planned),
    )


def _earned(course: LegSchedule, account: AccumulatedExposure) -> float | None:
    """With no log and no end to go by, the tables' own ages are all that tell."""
    curve, typed = account.curve, course.latest_typed
    if curve is not None and (account.record.timeline.values or course.planned_seconds is not None):
        return curve.total
    return max(curve.total, typed or 0.0) if curve is not None and course.readings.size else typed


def _planned(course: LegSchedule) -> float | None:
    if course.stated_duration:
        return course.stated_duration
    if course.planned_seconds and course.unit_seconds:
        return course.planned_seconds / course.unit_seconds
    return course.plan.requirement.survive if course.plan.requirement else None


def _finish(
    course: LegSchedule, account: AccumulatedExposure, earned: float | None, planned: float | None
) -> datetime | None:
    """When the rest will have been earned, if all goes well from the last data on."""
    timeline, pace = account.record.timeline, account.unit_seconds
    if course.end is not None or earned is None or planned is None or earned >= planned or not pace:
        return None
    if course.start is None and not timeline.values:
        return None
    logged = np.flatnonzero(timeline.live)
    if timeline.values and logged.size and account.clock != "wall":
        since, remaining = timeline.edges[logged[-1] + 1], planned - earned
    else:
        since, remaining = timeline.edges[-1], planned - (account.curve.total if account.curve else 0.0)
    finish = since + remaining * pace
    for start, end in course.pauses:
        if start < finish and end > since:
            finish += end - max(start, since)
    return course.lab.moments([round(finish)])[0] if finish - since < _FURTHEST_FORECAST else None


def _trace(course: LegSchedule, timeline: Timeline, log: Samples, bands: tuple[tuple[float, float], ...]) -> Trace:
    start, end = timeline.edges[[0, -1]] if timeline.values else course.window
    rows = slice(np.searchsorted(log.time, start), np.searchsorted(log.time, end, side="right"))
    return Trace(course.lab.stamps(log.time[rows]), log.value[rows], bands)


def _spans(course: LegSchedule, timeline: Timeline) -> Iterator[Span]:
    kinds: dict[Literal["gap", "pause"], Flags] = {"gap": timeline.unlogged, "pause": timeline.paused}
    for kind, flags in kinds.items():
        starts, ends = (timeline.edges[slices] for slices in runs(flags))
        for start, hours in zip(course.lab.moments(starts), ((ends - starts) / HOUR).tolist(), strict=True):
            if hours:
                yield Span(kind, start, hours)
