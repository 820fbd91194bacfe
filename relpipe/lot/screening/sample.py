"""Choose the units that a screen rests on, and give their ages at the screen's conditions."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from relpipe.errors import InputError
from relpipe.lot.types.inputs import LegStress
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.plan.screening import Screening
from relpipe.stats.conditions import Conditions
from relpipe.stats.laws import acceleration_factor
from relpipe.stats.life.sample import Sample
from relpipe.stats.planning.acceleration import require_covered


@dataclass(frozen=True, slots=True)
class ScreenData:
    """The sample that a screen is fitted to, with notes on how it was chosen."""

    sample: Sample
    where: Message
    """The screen's conditions, as a phrase."""
    acceleration_factor: float | None
    """The acceleration of the screen over use, or None if it is not known."""
    notes: tuple[Message, ...]


def screen_data(
    plan: Plan, screening: Screening, legs: Mapping[str, LegStress], units: Sequence[UnitResult]
) -> ScreenData | Message:
    """Return the data for the screen, or a message that says why there are none.

    If the screen has a stress of its own, every leg is moved to it. Otherwise it runs at the conditions of the leg
    that the plan names, or else of the constant-stress leg with most failures, and rests on the legs at those
    conditions. Raises InputError if the plan's laws do not reach `screening.stress`.
    """
    modes = {mode.casefold() for mode in screening.modes}
    if screening.stress is not None:
        return _at_screen_stress(plan, screening.stress, legs, units, modes)
    failures = Counter({name: 0 for name, leg in legs.items() if not leg.steps})
    for unit in units:
        if unit.leg in failures and _is_counted_failure(unit, modes):
            failures[unit.leg] += unit.count
    if not failures:
        return Message(
            "There is no leg at constant stress. Give the screen's conditions as stress under screening."
        )
    if screening.leg is not None and screening.leg not in failures:
        return Message(
            "There is no leg {leg} at constant stress. Set leg under screening to one of {legs}.",
            leg=screening.leg,
            legs=list(failures),
        )
    name = screening.leg or failures.most_common(1)[0][0]
    stress = legs[name].stress
    alike = [other for other in failures if other == name or (stress and legs[other].stress == stress)]
    own = [unit for unit in units if unit.leg in alike]
    notes = list(_notes(own, modes))
    if len(alike) < len(legs):
        notes.append(
            Message("The screen rests on {legs} alone; the other legs ran at other conditions.", legs=alike)
        )
    return ScreenData(
        _sample(own, alike, Conditions.unaccelerated(len(alike)), modes),
        _stress_phrase(stress),
        _acceleration(plan, stress),
        tuple(notes),
    )


def _at_screen_stress(
    plan: Plan,
    stress: Mapping[str, float],
    legs: Mapping[str, LegStress],
    units: Sequence[UnitResult],
    modes: set[str],
) -> ScreenData | Message:
    """Move every unit's age to the screen's stress by the plan's laws, whose coefficients must all be assumed."""
    if any(term.assumed is None for term in plan.terms):
        return Message(
            "A screen at a stress of its own needs every law's coefficient assumed. Assume them, or name a leg."
        )
    schedules = [leg.schedule for leg in legs.values()]
    needed = {name for term in plan.terms for name in term.needs} | set(stress)
    for _, conditions in (step for schedule in schedules for step in schedule):
        require_covered(plan.terms, {name: level for name, level in conditions.items() if name in needed}, stress)
    sample = _sample(units, list(legs), Conditions.of(plan.terms, schedules, stress), modes).at_use()
    moved = Message("The screen assumes that latent defects are accelerated by the plan's laws, as wear-out is.")
    return ScreenData(sample, _stress_phrase(stress), _acceleration(plan, stress), (moved, *_notes(units, modes)))


def _is_counted_failure(unit: UnitResult, modes: set[str]) -> bool:
    """Return whether the unit was seen to fail by one of `modes`. If there are none, any mode counts."""
    return unit.status == "failed" and (not modes or (unit.mode or "").casefold() in modes)


def _sample(units: Sequence[UnitResult], names: list[str], conditions: Conditions, modes: set[str]) -> Sample:
    """Build a sample of what was observed. A unit with a projected failure is a survivor at its last reading."""
    rows = np.array([(*_failure_interval(unit, modes), unit.count) for unit in units], dtype=float).reshape(-1, 3)
    places = {name: place for place, name in enumerate(names)}
    legs = np.array([places[unit.leg] for unit in units], dtype=np.intp)
    return Sample.of(rows[:, 0], rows[:, 1], rows[:, 2], legs, conditions).merged()


def _failure_interval(unit: UnitResult, modes: set[str]) -> tuple[float, float]:
    """Return the ages between which the unit failed. The later is infinite unless its failure counts."""
    if _is_counted_failure(unit, modes):
        return unit.time, unit.failed_by
    return unit.time if unit.observed is None else min(unit.observed, unit.time), math.inf


def _notes(units: Sequence[UnitResult], modes: set[str]) -> Iterator[Message]:
    """Tell of units that were dead on arrival, and of modes in the plan that no failure has."""
    if dead := sum(unit.count for unit in units if unit.status == "failed" and not unit.failed_by):
        yield Message("Dead on arrival: {count}. They need no screen and are left out of its fit.", count=dead)
    if unseen := modes - {(unit.mode or "").casefold() for unit in units if unit.status == "failed"}:
        yield Message("No failure has the mode {modes}. Correct modes under screening.", modes=sorted(unseen))


def _stress_phrase(stress: Mapping[str, float]) -> Message:
    if not stress:
        return Message("at the test's conditions")
    return Message("at {stress}", stress=[_level_phrase(name, level) for name, level in stress.items()])


def _level_phrase(name: str, level: float) -> str:
    return {"temperature": f"{level:g} °C", "humidity": f"{level:g}% RH"}.get(name, f"{name} {level:g}")


def _acceleration(plan: Plan, stress: Mapping[str, float]) -> float | None:
    """Return the acceleration of `stress` over use, or None if the plan's assumed laws do not give it.

    Without use conditions, life is stated at the test's conditions, and so is a hazard.
    """
    try:
        require_covered(plan.terms, {name: level for name, level in stress.items() if name in plan.use}, plan.use)
        return float(acceleration_factor(plan.terms, stress, plan.use))
    except InputError:
        return None
