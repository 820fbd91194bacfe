"""What a leg earned, whichever way it was timed, and the wall clock's account of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.exposure.leg_schedule import LegSchedule
from relpipe.lot.types.exposure import CycleRecord, Excursion, ExcursionKind
from relpipe.messages import Message
from relpipe.stats.exposure.readings import StressRecord
from relpipe.stats.exposure.steady import Stays
from relpipe.stats.exposure.timeline import HOUR, AgeCurve, Timeline, earn


@dataclass(frozen=True, slots=True)
class AccumulatedExposure:
    record: StressRecord
    clock: str
    curve: AgeCurve | None
    """Age in the plan's time unit; None when time does not convert to that unit."""
    unit_seconds: float | None
    """How long one unit of age takes while all goes well."""
    bands: Mapping[str, tuple[tuple[float, float], ...]] = field(default_factory=dict)
    excursions: tuple[Excursion, ...] = ()
    cycles: CycleRecord | None = None
    step_ages: Mapping[int, float] | None = None
    """The age at which each step that was run began, by its index, where the chamber's log tells."""
    findings: tuple[Finding, ...] = ()
    assumptions: tuple[Message, ...] = ()


def counts_cycles(course: LegSchedule) -> bool:
    return course.leg.cycle is not None and course.plan.time_unit == "cycles"


def wall_clock_exposure(course: LegSchedule, timeline: Timeline) -> AccumulatedExposure:
    """Elapsed time less the pauses or, for cycles, as many as the plan's cycle fits into that."""
    record, running = StressRecord(timeline, np.zeros_like(timeline.paused)), ~timeline.paused
    if course.unit_seconds:
        return AccumulatedExposure(
            record, "wall", earn(timeline, running, course.unit_seconds), course.unit_seconds
        )
    period = _planned_period(course) if counts_cycles(course) else None
    if not period or (course.latest_typed is not None and not course.readings.size):
        return AccumulatedExposure(record, "wall", None, period)
    text = Message(
        "No chamber log counts the cycles of leg {leg}. One is taken to pass every {minutes:.4g} min, as planned.",
        leg=course.name,
        minutes=period / 60,
    )
    return AccumulatedExposure(
        record, "wall", earn(timeline, running, period, whole=True), period, assumptions=(text,)
    )


def _planned_period(course: LegSchedule) -> float | None:
    """The dwell alone gives none: leaving out the transfers would credit cycles that were never run."""
    cycle, seconds = course.leg.cycle, course.planned_seconds
    if cycle is not None and cycle.transfer is not None:
        return 2 * (cycle.dwell + cycle.transfer)
    return seconds / course.leg.duration if seconds and course.leg.duration else None


def as_excursions(
    course: LegSchedule, timeline: Timeline, stays: Stays, kinds: Sequence[ExcursionKind]
) -> tuple[Excursion, ...]:
    starts = timeline.edges[stays.starts]
    hours = (timeline.edges[stays.stops] - starts) / HOUR
    columns = course.lab.moments(starts), hours.tolist(), stays.quantities, stays.extremes.round(4).tolist(), kinds
    return tuple(Excursion(*row) for row in zip(*columns, strict=True))
