"""The account of a leg that is held at a set point, or at one after another."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.exposure.accumulated import AccumulatedExposure, as_excursions
from relpipe.lot.exposure.chamber import QUANTITIES
from relpipe.lot.exposure.excursions import excursion_findings, kinds_of
from relpipe.lot.exposure.leg_schedule import UNITS, LegSchedule
from relpipe.messages import Message
from relpipe.stats.estimate import Floats
from relpipe.stats.exposure.readings import StressRecord
from relpipe.stats.exposure.steady import (
    SetPoints,
    Stays,
    any_of,
    band,
    equivalent_rate,
    find_stays,
    outside,
    step_changes,
)
from relpipe.stats.exposure.timeline import HOUR, Flags, Timeline, earn
from relpipe.stats.laws import Term

_ROOM = 23.0
_HARSH = 5
"""An overshoot of this many tolerances is reported however brief."""
_BARELY = 0.02
"""A chamber in tolerance for less than this share of the time only passed through its band."""


def steady_exposure(course: LegSchedule, timeline: Timeline) -> AccumulatedExposure:
    began = _steps_begun(course, timeline)
    set_points = _set_points(course, began, timeline.paused.size)
    out = outside(timeline, set_points, course.tolerances)
    record = StressRecord(timeline, any_of(out))
    findings: list[Finding] = []
    clock, rate = _rate(course, record, set_points, out, findings)
    curve = earn(timeline, rate, course.unit_seconds) if course.unit_seconds else None

    stays = find_stays(timeline, set_points, out)
    harsh = _overshoots(course, stays, set_points, timeline) & ~np.isin(stays.stops, list(began.values()))
    kinds = kinds_of(course, record, curve, stays, list(began.values()))
    excursions = as_excursions(
        course, timeline, stays, ["excursion" if h else k for h, k in zip(harsh, kinds, strict=True)]
    )
    findings += _never_reached(course, record, out, rate if clock == "equivalent" else record.stressed)
    hours = timeline.widths[~timeline.paused].sum() / HOUR
    findings += excursion_findings(course, excursions, clock=clock, hours=hours, harsh=harsh)

    step_ages = None
    if curve is not None and course.leg.steps:
        step_ages = dict(zip(began, curve.at(timeline.edges[list(began.values())]).tolist(), strict=True))
        findings += _steps_moved(course, step_ages, curve.total)
    bands = {
        quantity: tuple(
            sorted({band(quantity, level[quantity], course.tolerances[quantity]) for level in course.leg.levels})
        )
        for quantity in timeline.values
    }
    return AccumulatedExposure(
        record, clock, curve, course.unit_seconds, bands, excursions, None, step_ages, tuple(findings)
    )


def _steps_begun(course: LegSchedule, timeline: Timeline) -> dict[int, int]:
    unit = course.unit_seconds
    durations = [step.duration * unit if step.duration and unit else None for step in course.leg.steps]
    return step_changes(timeline, course.leg.levels, durations, course.tolerances) if course.leg.steps else {0: 0}


def _set_points(course: LegSchedule, began: Mapping[int, int], size: int) -> SetPoints:
    """The conditions that all the steps state, slice by slice where they differ."""
    levels = [course.leg.levels[step] for step in began]
    if len(levels) == 1:
        return levels[0]
    lengths = np.diff([*began.values(), size])
    names = [name for name in levels[0] if all(name in level for level in levels)]
    return {name: np.repeat([level[name] for level in levels], lengths) for name in names}


def _rate(
    course: LegSchedule,
    record: StressRecord,
    set_points: SetPoints,
    out: Mapping[str, Flags],
    findings: list[Finding],
) -> tuple[str, Floats | Flags]:
    """The clock that was used, and how fast it ran in each slice."""
    if course.plan.clock == "wall":
        return "wall", ~record.timeline.paused
    if course.plan.clock == "in-tolerance":
        return "in-tolerance", record.stressed
    laws = [term for term in course.plan.terms if out.keys() & term.needs]
    usable = [term for term in laws if term.assumed is not None and set_points.keys() >= set(term.needs)]
    unweighed = [quantity for quantity in out if not _weighed(quantity, laws, usable)]
    for quantity in unweighed:
        text = Message(
            "The equivalent clock needs a law for {quantity} with an assumed coefficient, since one that is "
            "estimated would depend on the ages. Leg {leg} earns only while its {quantity} is in tolerance.",
            quantity=QUANTITIES[quantity],
            leg=course.name,
        )
        findings.append(Finding("clock-not-applied", "warning", text))
    if len(unweighed) == len(out):
        return "in-tolerance", record.stressed
    rate = equivalent_rate(record.timeline, set_points, usable)
    for quantity in unweighed:
        rate[out[quantity]] = 0
    return "equivalent", rate


def _weighed(quantity: str, laws: Sequence[Term], usable: Sequence[Term]) -> bool:
    own = [term for term in laws if quantity in term.needs]
    return bool(own) and all(term in usable for term in own)


def _overshoots(course: LegSchedule, stays: Stays, set_points: SetPoints, timeline: Timeline) -> Flags:
    """The stays that went far past the set temperature, on the side away from the room's."""
    if "temperature" not in timeline.values:
        return np.zeros(stays.starts.size, dtype=bool)
    level = np.broadcast_to(set_points["temperature"], timeline.paused.shape)[stays.starts]
    past = (stays.extremes - level) * np.where(level < _ROOM, -1, 1)
    return (np.array(stays.quantities, dtype=str) == "temperature") & (
        past > _HARSH * course.tolerances["temperature"]
    )


def _never_reached(
    course: LegSchedule, record: StressRecord, out: Mapping[str, Flags], rate: Floats | Flags
) -> Iterator[Finding]:
    """A chamber that ran over its set point has reached it, if the clock can weigh that."""
    timeline = record.timeline
    live, widths = timeline.live, timeline.widths
    logged = widths[live].sum()
    if not logged or widths[record.stressed].sum() >= _BARELY * logged or (widths * rate).sum() >= logged:
        return
    quantity = max(out, key=lambda quantity: widths[out[quantity]].sum())
    text = Message(
        "The log of chamber {chamber} never settles at the set point of leg {leg}: it stays near {seen:.1f} "
        "{unit}, and the plan says {planned:g} ± {tolerance:g} {unit}. Check the leg's stress, dates and sensors, "
        "and the unit in the log's header.",
        chamber=course.leg.chamber,
        leg=course.name,
        seen=float(np.median(timeline.values[quantity][live])),
        planned=course.leg.levels[0][quantity],
        tolerance=course.tolerances[quantity],
        unit=UNITS[quantity],
    )
    yield Finding("set-point-not-reached", "blocker", text)


def _steps_moved(course: LegSchedule, ages: Mapping[int, float], earned: float) -> Iterator[Finding]:
    """Typed ages cannot be moved with the steps, so the two may then disagree on which step a unit was in."""
    planned = np.cumsum([0.0, *(step.duration or 0.0 for step in course.leg.steps[:-1])])
    slack = 0.02 * planned
    skipped = [step + 1 for step, age in enumerate(planned) if step not in ages and age + slack[step] < earned]
    skipped += [step + 1 for step in range(max(ages)) if step not in ages and step + 1 not in skipped]
    if skipped:
        text = Message(
            "The log of chamber {chamber} does not show step {steps} of leg {leg}. Check the plan's steps.",
            chamber=course.leg.chamber,
            steps=sorted(skipped),
            leg=course.name,
        )
        yield Finding("steps-moved", "warning", text)
    if moved := [step for step, age in ages.items() if abs(age - planned[step]) > slack[step]]:
        text = Message(
            "By its chamber's log, leg {leg} began step {steps} at age {ages} {unit}, not at {planned} as planned. "
            "The log's ages are used.",
            leg=course.name,
            steps=[step + 1 for step in moved],
            ages=[ages[step] for step in moved],
            planned=[float(planned[step]) for step in moved],
            unit=course.plan.time_unit,
        )
        yield Finding("steps-moved", "info" if course.latest_typed is None else "warning", text)
