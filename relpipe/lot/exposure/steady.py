"""Work out the exposure of a leg that is held at one set point, or at one after another (step stress)."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import compress

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.exposure.accumulated import AccumulatedExposure
from relpipe.lot.exposure.chamber import QUANTITIES
from relpipe.lot.exposure.excursions import as_excursions, classify_excursions, excursion_findings
from relpipe.lot.exposure.leg_schedule import UNITS, LegSchedule
from relpipe.messages import Message
from relpipe.stats.estimate import Flags, Floats
from relpipe.stats.exposure.readings import StressRecord
from relpipe.stats.exposure.steady import (
    ExcursionSlices,
    SetPoints,
    any_of,
    equivalent_rate,
    find_excursions,
    out_of_tolerance,
    step_changes,
    tolerance_band,
)
from relpipe.stats.exposure.timeline import Timeline, accumulate_age
from relpipe.stats.laws import Term

_ROOM_TEMPERATURE = 23.0
_OVERSHOOT_TOLERANCES = 5
"""An overshoot of this many tolerances is reported however brief."""
_LEAST_SHARE = 0.02
"""A chamber in tolerance for less than this share of the time only passed through its band."""


def steady_exposure(schedule: LegSchedule, timeline: Timeline) -> AccumulatedExposure:
    """Accumulate the leg's age on the plan's clock, and find its excursions and the ages at which steps began."""
    began = _step_starts(schedule, timeline)
    set_points = _set_points(schedule, began, timeline.paused.size)
    out = out_of_tolerance(timeline, set_points, schedule.tolerances)
    record = StressRecord(timeline, any_of(out))
    clock, rate, findings = _ageing_rate(schedule, record, set_points, out)
    curve = accumulate_age(timeline, rate, schedule.unit_seconds) if schedule.unit_seconds else None

    stays, step_starts = find_excursions(timeline, set_points, out), list(began.values())
    overshoots = _overshoots(schedule, stays, set_points, timeline) & ~np.isin(stays.stops, step_starts)
    kinds = classify_excursions(schedule, record, curve, stays, step_starts)
    kinds = ["excursion" if over else kind for over, kind in zip(overshoots, kinds, strict=True)]
    excursions = as_excursions(schedule, timeline, stays, kinds)
    findings += _never_reached(schedule, record, out, rate if clock == "equivalent" else record.stressed)
    findings += excursion_findings(schedule, timeline, excursions, clock, list(compress(excursions, overshoots)))

    step_ages = None
    if curve is not None and schedule.leg.steps:
        step_ages = dict(zip(began, curve.at(timeline.edges[step_starts]).tolist(), strict=True))
        findings += _steps_moved(schedule, step_ages, curve.total)
    levels, tolerances = schedule.leg.levels, schedule.tolerances
    bands = {
        name: tuple(sorted({tolerance_band(name, level[name], tolerances[name]) for level in levels}))
        for name in timeline.values
    }
    return AccumulatedExposure(
        record, clock, curve, schedule.unit_seconds, bands, excursions, None, step_ages, tuple(findings)
    )


def _step_starts(schedule: LegSchedule, timeline: Timeline) -> dict[int, int]:
    """Return the slice at which each step that was run began, by its index. A leg without steps has one."""
    unit, leg = schedule.unit_seconds, schedule.leg
    durations = [step.duration * unit if step.duration and unit else None for step in leg.steps]
    return step_changes(timeline, leg.levels, durations, schedule.tolerances) if leg.steps else {0: 0}


def _set_points(schedule: LegSchedule, began: Mapping[int, int], size: int) -> SetPoints:
    """Return the stresses that all the steps which were run state, slice by slice if there were several."""
    levels = [schedule.leg.levels[step] for step in began]
    if len(levels) == 1:
        return levels[0]
    lengths = np.diff([*began.values(), size])
    names = [name for name in levels[0] if all(name in level for level in levels)]
    return {name: np.repeat([level[name] for level in levels], lengths) for name in names}


def _ageing_rate(
    schedule: LegSchedule, record: StressRecord, set_points: SetPoints, out: Mapping[str, Flags]
) -> tuple[str, Floats | Flags, list[Finding]]:
    """Return the clock that is used, its rate in each slice, and a finding for each quantity that it cannot weigh.

    `out` flags the slices in which each quantity was out of tolerance. On the equivalent clock, a quantity without
    an assumed law earns nothing in those slices. If no quantity has one, the in-tolerance clock is used.
    """
    if schedule.plan.clock == "wall":
        return "wall", ~record.timeline.paused, []
    if schedule.plan.clock == "in-tolerance":
        return "in-tolerance", record.stressed, []
    laws = [term for term in schedule.plan.terms if out.keys() & term.needs]
    usable = [term for term in laws if term.assumed is not None and set_points.keys() >= set(term.needs)]
    without_law = [quantity for quantity in out if not _has_assumed_laws(quantity, laws, usable)]
    findings = []
    for quantity in without_law:
        text = Message(
            "The equivalent clock needs a law for {quantity} with an assumed coefficient, since one that is "
            "estimated would depend on the ages. Leg {leg} earns only while its {quantity} is in tolerance.",
            quantity=QUANTITIES[quantity],
            leg=schedule.name,
        )
        findings.append(Finding("clock-not-applied", "warning", text))
    if len(without_law) == len(out):
        return "in-tolerance", record.stressed, findings
    rate = equivalent_rate(record.timeline, set_points, usable)
    for quantity in without_law:
        rate[out[quantity]] = 0
    return "equivalent", rate, findings


def _has_assumed_laws(quantity: str, laws: Sequence[Term], usable: Sequence[Term]) -> bool:
    """Return whether some law reads the quantity, and every law that does is among the `usable` ones."""
    own = [term for term in laws if quantity in term.needs]
    return bool(own) and all(term in usable for term in own)


def _overshoots(schedule: LegSchedule, stays: ExcursionSlices, set_points: SetPoints, timeline: Timeline) -> Flags:
    """Flag the excursions that went far past the set temperature, on the side away from room temperature."""
    if "temperature" not in timeline.values:
        return np.zeros(stays.starts.size, dtype=bool)
    level = np.broadcast_to(set_points["temperature"], timeline.paused.shape)[stays.starts]
    past = (stays.extremes - level) * np.where(level < _ROOM_TEMPERATURE, -1, 1)
    return (np.array(stays.quantities, dtype=str) == "temperature") & (
        past > _OVERSHOOT_TOLERANCES * schedule.tolerances["temperature"]
    )


def _never_reached(
    schedule: LegSchedule, record: StressRecord, out: Mapping[str, Flags], rate: Floats | Flags
) -> Iterator[Finding]:
    """Block a pass if the chamber was hardly ever in tolerance.

    A chamber that ran beyond its set point is not blocked if, at `rate`, it earned at least its logged time.
    """
    timeline = record.timeline
    live, widths = timeline.live, timeline.widths
    logged = widths[live].sum()
    if not logged or widths[record.stressed].sum() >= _LEAST_SHARE * logged or (widths * rate).sum() >= logged:
        return
    quantity = max(out, key=lambda quantity: widths[out[quantity]].sum())
    text = Message(
        "The log of chamber {chamber} never settles at the set point of leg {leg}: it stays near {seen:.1f} "
        "{unit}, and the plan says {planned:g} ± {tolerance:g} {unit}. Check the leg's stress, dates and sensors, "
        "and the unit in the log's header.",
        chamber=schedule.leg.chamber,
        leg=schedule.name,
        seen=float(np.median(timeline.values[quantity][live])),
        planned=schedule.leg.levels[0][quantity],
        tolerance=schedule.tolerances[quantity],
        unit=UNITS[quantity],
    )
    yield Finding("set-point-not-reached", "blocker", text)


def _steps_moved(schedule: LegSchedule, ages: Mapping[int, float], earned: float) -> Iterator[Finding]:
    """Report steps that the log does not show, and steps that began more than 2% from their planned age.

    A moved step is a warning if the leg has typed ages. They cannot be moved with it, so the two may disagree on
    which step a unit was in.
    """
    planned = np.cumsum([0.0, *(step.duration or 0.0 for step in schedule.leg.steps[:-1])])
    slack = 0.02 * planned
    skipped = [step + 1 for step, age in enumerate(planned) if step not in ages and age + slack[step] < earned]
    skipped += [step + 1 for step in range(max(ages)) if step not in ages and step + 1 not in skipped]
    if skipped:
        text = Message(
            "The log of chamber {chamber} does not show step {steps} of leg {leg}. Check the plan's steps.",
            chamber=schedule.leg.chamber,
            steps=sorted(skipped),
            leg=schedule.name,
        )
        yield Finding("steps-moved", "warning", text)
    if moved := [step for step, age in ages.items() if abs(age - planned[step]) > slack[step]]:
        text = Message(
            "By its chamber's log, leg {leg} began step {steps} at age {ages} {unit}, not at {planned} as planned. "
            "The log's ages are used.",
            leg=schedule.name,
            steps=[step + 1 for step in moved],
            ages=[ages[step] for step in moved],
            planned=[float(planned[step]) for step in moved],
            unit=schedule.plan.time_unit,
        )
        yield Finding("steps-moved", "info" if schedule.latest_typed is None else "warning", text)
