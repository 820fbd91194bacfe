"""Build a leg's clock, which gives the age of its units at any moment.

`leg_clock` reads the chamber's log, accumulates exposure in the way that suits the leg, and gathers the findings.
Instants are true seconds since the epoch, and ages are in the plan's time unit.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.exposure.accumulated import AccumulatedExposure, wall_clock_exposure
from relpipe.lot.exposure.chamber import read_chamber
from relpipe.lot.exposure.coverage import (
    log_findings,
    reading_findings,
    typed_age_findings,
    unaged_spans,
    within_spans,
)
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
from relpipe.stats.estimate import Flags, Floats
from relpipe.stats.exposure.timeline import DAY, HOUR, Samples, Timeline, build_timeline, runs

_FURTHEST_FORECAST = 36525 * DAY


@dataclass(frozen=True, slots=True)
class LegClock:
    """The age of one leg's units against time, with the leg's exposure and what was found in working it out."""

    exposure: LegExposure
    findings: tuple[Finding, ...]
    assumptions: tuple[Message, ...]
    sensors: Mapping[tuple[str, str], str]
    """The quantity that each of the chamber's columns was used for, by its file and its header."""
    _accumulated: AccumulatedExposure
    _unaged: tuple[tuple[float, float], ...]
    """The open intervals of time in which a reading gets no age."""

    def ages(self, instants: Floats) -> tuple[Floats, Flags]:
        """Return the age at each reading of one series, and whether the reading was taken in an excursion.

        The age is NaN where the reading has none. Pass the whole series at once, because the spacing of its
        readings is what tells in-situ readings from readouts.
        """
        record, curve = self._accumulated.record, self._accumulated.curve
        age, in_excursion = np.full(instants.size, np.nan), np.zeros(instants.size, dtype=bool)
        rows = np.flatnonzero(np.isfinite(instants) & ~within_spans(instants, self._unaged))
        if curve is not None and rows.size:
            rows = rows[np.argsort(instants[rows], kind="stable")]
            in_excursion[rows] = record.in_excursion(instants[rows])
            age[rows] = record.ages(curve, instants[rows], in_excursion[rows])
        return age, in_excursion

    def as_run(self, planned: LegStress) -> LegStress:
        """Return the leg's stress with each step at the age at which the chamber's log shows that it began."""
        ages = self._accumulated.step_ages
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
    """Build the clock of the leg called `name` from the files of its chamber.

    `zone` is the lab's time zone. `readings` are the instants of all the leg's dated readings, and `latest_typed`
    is the greatest age that its tables state. A leg with no usable log goes by the wall clock.
    """
    in_order = np.sort(readings[np.isfinite(readings)], kind="stable")
    schedule = LegSchedule(plan, name, plan.legs.get(name, Leg()), LabTime.of(plan, zone), in_order, latest_typed)
    log = read_chamber(schedule, chamber)
    controlled_logs = log.samples if schedule.controlled else {}
    timeline = build_timeline(*_start_and_end(schedule, controlled_logs), schedule.pauses, controlled_logs)
    if not controlled_logs:
        accumulated = wall_clock_exposure(schedule, timeline)
    elif schedule.leg.cycle is not None:
        accumulated = cycling_exposure(schedule, schedule.leg.cycle, timeline)
    else:
        accumulated = steady_exposure(schedule, timeline)
    findings = (
        *log.findings,
        *accumulated.findings,
        *_plan_findings(schedule, log.samples),
        *(log_findings(schedule, accumulated, controlled_logs) if controlled_logs else ()),
        *reading_findings(schedule, accumulated),
        *typed_age_findings(schedule, accumulated),
    )
    assumptions = (*_assumed_start(schedule), *log.assumptions, *accumulated.assumptions)
    exposure = _leg_exposure(schedule, accumulated, log.samples)
    return LegClock(exposure, findings, assumptions, log.sensors, accumulated, unaged_spans(accumulated))


def _start_and_end(schedule: LegSchedule, logs: Mapping[str, Samples]) -> tuple[float, float]:
    """Return the instants between which the leg is timed.

    A leg with no known start begins once all its logs have begun. A running leg ends with the last of its data.
    """
    start = schedule.start
    if start is None:
        start = max((float(log.time[0]) for log in logs.values()), default=schedule.end or 0.0)
    end = schedule.end
    if end is None:
        end = max([start, *schedule.readings[-1:], *(log.time[-1] for log in logs.values())])
    return start, max(start, float(end))


def _assumed_start(schedule: LegSchedule) -> Iterator[Message]:
    if schedule.leg.start is None and schedule.start is not None:
        yield Message(
            "Leg {leg} has no start in the plan, and is taken to start at its first reading, on {start}.",
            leg=schedule.name,
            start=schedule.lab.text(schedule.start),
        )


def _plan_findings(schedule: LegSchedule, logs: Mapping[str, Samples]) -> Iterator[Finding]:
    """Warn when the plan lacks the stress or the start that is needed to use the chamber's log."""
    if logs and not schedule.controlled:
        text = Message(
            "Leg {leg} states no temperature or humidity to check the log of chamber {chamber} against, "
            "so it goes by the wall clock. Give the leg its stress.",
            leg=schedule.name,
            chamber=schedule.leg.chamber,
        )
        yield Finding("clock-not-applied", "warning", text)
    elif logs and schedule.start is None:
        text = Message(
            "Leg {leg} has no start and no dated reading, so the log of chamber {chamber} is counted from its "
            "first row, with any earlier test that it holds. Give the leg its start.",
            leg=schedule.name,
            chamber=schedule.leg.chamber,
        )
        yield Finding("start-unknown", "warning", text)


def _leg_exposure(
    schedule: LegSchedule, accumulated: AccumulatedExposure, logs: Mapping[str, Samples]
) -> LegExposure:
    """Gather what the report shows of the leg's exposure."""
    timeline = accumulated.record.timeline
    earned, planned = _earned_exposure(schedule, accumulated), _planned_exposure(schedule)
    return LegExposure(
        earned=earned,
        planned=planned,
        clock=accumulated.clock,
        chamber=schedule.leg.chamber,
        traces={
            quantity: _trace(schedule, timeline, log, accumulated.bands.get(quantity, ()))
            for quantity, log in logs.items()
        },
        excursions=accumulated.excursions,
        spans=tuple(sorted(_gaps_and_pauses(schedule, timeline), key=lambda span: span.start)),
        cycles=accumulated.cycles,
        progress=earned / planned if earned is not None and planned else None,
        expected_finish=_expected_finish(schedule, accumulated, earned, planned),
    )


def _earned_exposure(schedule: LegSchedule, accumulated: AccumulatedExposure) -> float | None:
    """Return the age that the leg has reached, or None when nothing shows it.

    With no log and no end to go by, the ages typed in the tables count too.
    """
    curve, typed = accumulated.curve, schedule.latest_typed
    if curve is not None and (accumulated.record.timeline.values or schedule.planned_seconds is not None):
        return curve.total
    return max(curve.total, typed or 0.0) if curve is not None and schedule.readings.size else typed


def _planned_exposure(schedule: LegSchedule) -> float | None:
    """Return the leg's stated duration, or else its time from start to end, or else the time to be survived."""
    if schedule.stated_duration:
        return schedule.stated_duration
    if schedule.planned_seconds and schedule.unit_seconds:
        return schedule.planned_seconds / schedule.unit_seconds
    return schedule.plan.requirement.survive if schedule.plan.requirement else None


def _expected_finish(
    schedule: LegSchedule, accumulated: AccumulatedExposure, earned: float | None, planned: float | None
) -> datetime | None:
    """Forecast when a running leg will reach its planned exposure, if all goes well from its last data on.

    Planned pauses are allowed for. The result is None for a leg that has ended or earned its exposure, and when
    there is nothing to forecast from or the finish is a century or more away.
    """
    timeline, unit_seconds = accumulated.record.timeline, accumulated.unit_seconds
    if schedule.end is not None or earned is None or planned is None or earned >= planned or not unit_seconds:
        return None
    if schedule.start is None and not timeline.values:
        return None
    logged = np.flatnonzero(timeline.live)
    if timeline.values and logged.size and accumulated.clock != "wall":
        since, remaining = timeline.edges[logged[-1] + 1], planned - earned
    else:
        since, remaining = timeline.edges[-1], planned - (accumulated.curve.total if accumulated.curve else 0.0)
    finish = since + remaining * unit_seconds
    for start, end in schedule.pauses:
        if start < finish and end > since:
            finish += end - max(start, since)
    return schedule.lab.moments([round(finish)])[0] if finish - since < _FURTHEST_FORECAST else None


def _trace(
    schedule: LegSchedule, timeline: Timeline, log: Samples, bands: tuple[tuple[float, float], ...]
) -> Trace:
    """Return the samples of one quantity that lie within the leg, in wall time, for the report to draw."""
    start, end = timeline.edges[[0, -1]] if timeline.values else schedule.window
    rows = slice(np.searchsorted(log.time, start), np.searchsorted(log.time, end, side="right"))
    return Trace(schedule.lab.stamps(log.time[rows]), log.value[rows], bands)


def _gaps_and_pauses(schedule: LegSchedule, timeline: Timeline) -> Iterator[Span]:
    kinds: dict[Literal["gap", "pause"], Flags] = {"gap": timeline.unlogged, "pause": timeline.paused}
    for kind, flags in kinds.items():
        starts, ends = (timeline.edges[slices] for slices in runs(flags))
        for start, hours in zip(schedule.lab.moments(starts), ((ends - starts) / HOUR).tolist(), strict=True):
            if hours:
                yield Span(kind, start, hours)
