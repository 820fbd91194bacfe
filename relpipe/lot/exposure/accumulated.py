"""Define a leg's accumulated exposure, and work it out by the wall clock for a leg with no log to go by."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.exposure.leg_schedule import LegSchedule
from relpipe.lot.types.exposure import CycleRecord, Excursion
from relpipe.messages import Message
from relpipe.stats.exposure.readings import StressRecord
from relpipe.stats.exposure.timeline import AgeCurve, Timeline, accumulate_age


@dataclass(frozen=True, slots=True)
class AccumulatedExposure:
    """The exposure that a leg received, whether it was steady, cycled or timed by the wall clock."""

    record: StressRecord
    clock: str
    """The clock that was used, which may not be the plan's: `wall`, `in-tolerance` or `equivalent`."""
    curve: AgeCurve | None
    """Age in the plan's time unit; None when time does not convert to that unit."""
    unit_seconds: float | None
    """The seconds that one unit of age takes while all goes well."""
    bands: Mapping[str, tuple[tuple[float, float], ...]] = field(default_factory=dict)
    """The tolerance bands of each quantity, as (low, high)."""
    excursions: tuple[Excursion, ...] = ()
    cycles: CycleRecord | None = None
    step_ages: Mapping[int, float] | None = None
    """The age at which each step that was run began, by its index, where the chamber's log tells."""
    findings: tuple[Finding, ...] = ()
    assumptions: tuple[Message, ...] = ()


def counts_cycles(schedule: LegSchedule) -> bool:
    """Return whether the leg's age is its number of thermal cycles."""
    return schedule.leg.cycle is not None and schedule.plan.time_unit == "cycles"


def wall_clock_exposure(schedule: LegSchedule, timeline: Timeline) -> AccumulatedExposure:
    """Take the elapsed time less the pauses as the age or, for cycles, the planned periods that fit into it."""
    record, running = StressRecord(timeline, np.zeros_like(timeline.paused)), ~timeline.paused
    if seconds := schedule.unit_seconds:
        return AccumulatedExposure(record, "wall", accumulate_age(timeline, running, seconds), seconds)
    period = _planned_period(schedule) if counts_cycles(schedule) else None
    if not period or (schedule.latest_typed is not None and not schedule.readings.size):
        return AccumulatedExposure(record, "wall", None, period)
    text = Message(
        "No chamber log counts the cycles of leg {leg}. One is taken to pass every {minutes:.4g} min, as planned.",
        leg=schedule.name,
        minutes=period / 60,
    )
    return AccumulatedExposure(
        record, "wall", accumulate_age(timeline, running, period, whole=True), period, assumptions=(text,)
    )


def _planned_period(schedule: LegSchedule) -> float | None:
    """Return the planned seconds of one cycle, from its dwell and transfer or from the leg's dates and duration.

    The dwell alone gives None, because leaving out the transfers would credit cycles that were never run.
    """
    cycle, seconds = schedule.leg.cycle, schedule.planned_seconds
    if cycle is not None and cycle.transfer is not None:
        return 2 * (cycle.dwell + cycle.transfer)
    return seconds / schedule.leg.duration if seconds and schedule.leg.duration else None
