"""Work out the exposure of a leg that is cycled between two temperatures."""

from collections.abc import Iterator

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.exposure.accumulated import AccumulatedExposure, counts_cycles
from relpipe.lot.exposure.excursions import as_excursions, classify_excursions, excursion_findings
from relpipe.lot.exposure.leg_schedule import LegSchedule
from relpipe.lot.types.exposure import CycleRecord
from relpipe.messages import Message
from relpipe.plan.legs import Cycle
from relpipe.stats.exposure.cycles import Cycles, count_cycles
from relpipe.stats.exposure.readings import StressRecord
from relpipe.stats.exposure.steady import tolerance_band
from relpipe.stats.exposure.timeline import AgeCurve, Timeline, accumulate_age, flags_from_runs

_SAMPLES_PER_DWELL = 3


def cycling_exposure(schedule: LegSchedule, cycle: Cycle, timeline: Timeline) -> AccumulatedExposure:
    """Count the cycles in the chamber's log, and list its stalls as excursions.

    With a time unit of cycles, age is the number completed. With a unit of time, it is the time spent in counted
    cycles or, on the wall clock, all the time outside pauses.
    """
    tolerance = schedule.tolerances["temperature"]
    cycles = count_cycles(timeline, low=cycle.low, high=cycle.high, dwell=cycle.dwell, tolerance=tolerance)
    record = StressRecord(
        timeline, flags_from_runs(timeline.paused.size, cycles.stalls.starts, cycles.stalls.stops)
    )
    clock = "wall" if schedule.plan.clock == "wall" and schedule.unit_seconds else "in-tolerance"
    curve, unit_seconds = None, schedule.unit_seconds
    if counts_cycles(schedule):
        times = np.r_[timeline.edges[0], cycles.completed]
        curve, unit_seconds = AgeCurve(times, np.arange(times.size, dtype=float), whole=True), cycles.period
    elif unit_seconds:
        curve = accumulate_age(
            timeline, ~timeline.paused if clock == "wall" else cycles.cycling & record.stressed, unit_seconds
        )

    excursions = as_excursions(
        schedule, timeline, cycles.stalls, classify_excursions(schedule, record, curve, cycles.stalls)
    )
    findings = (
        *_uncounted_cycles(schedule, cycle, cycles, timeline),
        *_check_cycling(schedule, cycle, cycles, timeline, clock),
        *excursion_findings(schedule, timeline, excursions, clock),
    )
    bands = tuple(tolerance_band("temperature", level, tolerance) for level in (cycle.low, cycle.high))
    in_hours = Message("The age of leg {leg} is the time that it spent in counted cycles.", leg=schedule.name)
    return AccumulatedExposure(
        record,
        clock,
        curve,
        unit_seconds,
        bands={"temperature": bands},
        excursions=excursions,
        cycles=_cycle_record(cycles),
        findings=findings,
        assumptions=(in_hours,) if schedule.unit_seconds and clock != "wall" else (),
    )


def _cycle_record(cycles: Cycles) -> CycleRecord:
    """Summarise the cycles for the report, with times in minutes."""
    swing = None if cycles.low is None or cycles.high is None else cycles.high - cycles.low
    times = (None if time is None else time / 60 for time in (cycles.dwell_low, cycles.dwell_high, cycles.transfer))
    return CycleRecord(cycles.completed.size, cycles.short.size, swing, *times)


def _uncounted_cycles(schedule: LegSchedule, cycle: Cycle, cycles: Cycles, timeline: Timeline) -> Iterator[Finding]:
    """Block a pass if the log shows no full cycle, and otherwise warn of any that were too short to count."""
    trace = timeline.values["temperature"][timeline.live]
    if trace.size and not cycles.completed.size:
        text = Message(
            "The log of chamber {chamber} shows no full cycle of leg {leg}. It goes from {coldest:.1f} to "
            "{hottest:.1f} °C and usually holds the extremes for {cold} and {hot} min; the plan asks for {low:g} "
            "and {high:g} °C, each for {dwell} min. Check the leg's cycle, dates and sensors.",
            chamber=schedule.leg.chamber,
            leg=schedule.name,
            coldest=float(trace.min()),
            hottest=float(trace.max()),
            cold=(cycles.dwell_low or 0.0) / 60,
            hot=(cycles.dwell_high or 0.0) / 60,
            low=cycle.low,
            high=cycle.high,
            dwell=cycle.dwell / 60,
        )
        yield Finding("set-point-not-reached", "blocker", text)
    elif cycles.short.size:
        text = Message(
            "In leg {leg}, {short:,} of {total:,} cycles did not hold both extremes for {dwell} min, "
            "and are not counted. The first began on {start}.",
            leg=schedule.name,
            short=cycles.short.size,
            total=cycles.short.size + cycles.completed.size,
            dwell=cycle.dwell / 60,
            start=schedule.lab.text(cycles.short[0]),
        )
        yield Finding("short-cycles", "warning", text)


def _check_cycling(
    schedule: LegSchedule, cycle: Cycle, cycles: Cycles, timeline: Timeline, clock: str
) -> Iterator[Finding]:
    """Report a log too sparse to time the dwell, a swing beyond tolerance, and a clock that does not apply."""
    interval = float(np.median(timeline.widths))
    if 0 < cycle.dwell < _SAMPLES_PER_DWELL * interval:
        text = Message(
            "The log of chamber {chamber} has a sample every {minutes} min, too few to time a dwell of {dwell} "
            "min. Short cycles of leg {leg} may have been counted.",
            chamber=schedule.leg.chamber,
            minutes=interval / 60,
            dwell=cycle.dwell / 60,
            leg=schedule.name,
        )
        yield Finding("chamber-log-sparse", "warning", text)
    low, high, tolerance = cycles.low, cycles.high, schedule.tolerances["temperature"]
    if low is not None and high is not None and max(cycle.low - low, high - cycle.high) > tolerance:
        text = Message(
            "Leg {leg} was cycled from {low:.1f} to {high:.1f} °C, beyond its tolerance. The cycles count, "
            "at the planned swing of {swing:g} °C.",
            leg=schedule.name,
            low=low,
            high=high,
            swing=cycle.high - cycle.low,
        )
        yield Finding("swing-exceeded", "warning", text)
    if schedule.plan.clock != clock:
        text = Message(
            "The {clock} clock does not apply to the cycles of leg {leg}. Each full cycle counts once.",
            clock=schedule.plan.clock,
            leg=schedule.name,
        )
        yield Finding("clock-not-applied", "info", text)
