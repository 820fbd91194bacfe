"""The account of a leg that is cycled between two temperatures."""

from collections.abc import Iterator

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.exposure.accumulated import AccumulatedExposure, as_excursions, counts_cycles
from relpipe.lot.exposure.excursions import excursion_findings, kinds_of
from relpipe.lot.exposure.leg_schedule import LegSchedule
from relpipe.lot.types.exposure import CycleRecord
from relpipe.messages import Message
from relpipe.plan.legs import Cycle
from relpipe.stats.exposure.cycles import Cycles, count_cycles
from relpipe.stats.exposure.readings import StressRecord
from relpipe.stats.exposure.steady import band
from relpipe.stats.exposure.timeline import HOUR, AgeCurve, Timeline, covered, earn

_SAMPLES_PER_DWELL = 3


def cycling_exposure(course: LegSchedule, cycle: Cycle, timeline: Timeline) -> AccumulatedExposure:
    tolerance = course.tolerances["temperature"]
    cycles = count_cycles(timeline, low=cycle.low, high=cycle.high, dwell=cycle.dwell, tolerance=tolerance)
    record = StressRecord(timeline, covered(timeline.paused.size, cycles.stalls.starts, cycles.stalls.stops))
    clock = "wall" if course.plan.clock == "wall" and course.unit_seconds else "in-tolerance"
    curve, unit_seconds = None, course.unit_seconds
    if counts_cycles(course):
        times = np.r_[timeline.edges[0], cycles.completed]
        curve, unit_seconds = AgeCurve(times, np.arange(times.size, dtype=float), whole=True), cycles.period
    elif unit_seconds:
        curve = earn(
            timeline, ~timeline.paused if clock == "wall" else cycles.cycling & record.stressed, unit_seconds
        )

    excursions = as_excursions(course, timeline, cycles.stalls, kinds_of(course, record, curve, cycles.stalls))
    hours = timeline.widths[~timeline.paused].sum() / HOUR
    findings = (
        *_shortfalls(course, cycle, cycles, timeline),
        *_doubts(course, cycle, cycles, timeline, clock),
        *excursion_findings(course, excursions, clock=clock, hours=hours),
    )
    in_hours = Message("The age of leg {leg} is the time that it spent in counted cycles.", leg=course.name)
    return AccumulatedExposure(
        record,
        clock,
        curve,
        unit_seconds,
        bands={"temperature": tuple(band("temperature", level, tolerance) for level in (cycle.low, cycle.high))},
        excursions=excursions,
        cycles=_record(cycles),
        findings=findings,
        assumptions=(in_hours,) if course.unit_seconds and clock != "wall" else (),
    )


def _record(cycles: Cycles) -> CycleRecord:
    swing = None if cycles.low is None or cycles.high is None else cycles.high - cycles.low
    times = (None if time is None else time / 60 for time in (cycles.dwell_low, cycles.dwell_high, cycles.transfer))
    return CycleRecord(cycles.completed.size, cycles.short.size, swing, *times)


def _shortfalls(course: LegSchedule, cycle: Cycle, cycles: Cycles, timeline: Timeline) -> Iterator[Finding]:
    trace = timeline.values["temperature"][timeline.live]
    if trace.size and not cycles.completed.size:
        text = Message(
            "The log of chamber {chamber} shows no full cycle of leg {leg}. It goes from {coldest:.1f} to "
            "{hottest:.1f} °C and usually holds the extremes for {cold} and {hot} min; the plan asks for {low:g} "
            "and {high:g} °C, each for {dwell} min. Check the leg's cycle, dates and sensors.",
            chamber=course.leg.chamber,
            leg=course.name,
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
            leg=course.name,
            short=cycles.short.size,
            total=cycles.short.size + cycles.completed.size,
            dwell=cycle.dwell / 60,
            start=course.lab.text(cycles.short[0]),
        )
        yield Finding("short-cycles", "warning", text)


def _doubts(course: LegSchedule, cycle: Cycle, cycles: Cycles, timeline: Timeline, clock: str) -> Iterator[Finding]:
    interval = float(np.median(timeline.widths))
    if 0 < cycle.dwell < _SAMPLES_PER_DWELL * interval:
        text = Message(
            "The log of chamber {chamber} has a sample every {minutes} min, too few to time a dwell of {dwell} "
            "min. Short cycles of leg {leg} may have been counted.",
            chamber=course.leg.chamber,
            minutes=interval / 60,
            dwell=cycle.dwell / 60,
            leg=course.name,
        )
        yield Finding("chamber-log-sparse", "warning", text)
    low, high = cycles.low, cycles.high
    if (
        low is not None
        and high is not None
        and max(cycle.low - low, high - cycle.high) > course.tolerances["temperature"]
    ):
        text = Message(
            "Leg {leg} was cycled from {low:.1f} to {high:.1f} °C, beyond its tolerance. The cycles count, "
            "at the planned swing of {swing:g} °C.",
            leg=course.name,
            low=low,
            high=high,
            swing=cycle.high - cycle.low,
        )
        yield Finding("swing-exceeded", "warning", text)
    if course.plan.clock != clock:
        text = Message(
            "The {clock} clock does not apply to the cycles of leg {leg}. Each full cycle counts once.",
            clock=course.plan.clock,
            leg=course.name,
        )
        yield Finding("clock-not-applied", "info", text)
