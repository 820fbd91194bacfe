"""Check whether the plan's acceleration laws can join the legs in one fit and carry it to use conditions.

A stress is unmodelled if no law reads it. Legs that differ in such a stress cannot be joined, and life at use
cannot be stated if use differs from the test in it.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from relpipe.findings import Finding
from relpipe.lot.types.inputs import LegStress
from relpipe.messages import Message
from relpipe.plan.plan import Plan

_CYCLE_STRESSES = {"swing", "peak", "dwell", "transfer", "frequency"}
"""The stresses that describe a thermal cycle."""


@dataclass(frozen=True, slots=True)
class StressReview:
    """What the legs' stresses allow under the plan's laws, with the findings and assumptions that explain it."""

    joinable: bool
    """Whether the legs can share one fit."""
    reaches_use: bool
    """Whether that fit says anything of life at use."""
    findings: tuple[Finding, ...]
    assumptions: tuple[Message, ...]


def needed_stresses(plan: Plan) -> list[str]:
    """Return the name of each stress that the plan's laws read, once and in the laws' order."""
    return list(dict.fromkeys(name for term in plan.terms for name in term.needs))


def review_stresses(plan: Plan, legs: Mapping[str, LegStress]) -> StressReview:
    """Check the legs' stresses against the plan's laws, use conditions and material limits.

    `legs` should hold only the legs that have units.
    """
    levels: dict[str, list[float]] = {}
    for stresses in (stresses for leg in legs.values() for _, stresses in leg.schedule):
        for name, level in stresses.items():
            if not any(math.isclose(level, seen) for seen in levels.setdefault(name, [])):
                levels[name].append(level)
    needed = needed_stresses(plan)
    unmodelled = {name: sorted(values) for name, values in levels.items() if name not in needed}
    between_legs = [*_missing_from_legs(needed, legs), *_unmodelled_differences(unmodelled, needed)]
    to_use = list(_gaps_to_use(plan, needed, unmodelled))
    joinable = all(finding.severity != "blocker" for finding in between_legs)
    reaches_use = joinable and all(finding.severity != "blocker" for finding in to_use)
    held = [
        Message(
            "Life is stated at the test's {stress} of {level:g}, for which use gives no level.",
            stress=name,
            level=values[0],
        )
        for name, values in unmodelled.items()
        if plan.use and name not in plan.use and len(values) == 1 and name not in _CYCLE_STRESSES
    ]
    findings = (*between_legs, *to_use, *_beyond_limits(plan, legs))
    return StressReview(joinable, reaches_use, findings, (*_assumed_laws(plan), *(held if reaches_use else ())))


def _assumed_laws(plan: Plan) -> Iterator[Message]:
    for term in plan.terms:
        if term.assumed is not None:
            yield Message(
                "The {law} law on {stress} is assumed, with {coefficient} = {value:.6g}. "
                "The bounds take it as exact.",
                law=term.law,
                stress=term.stress,
                coefficient=term.definition.coefficient,
                value=term.assumed,
            )


def _missing_from_legs(needed: list[str], legs: Mapping[str, LegStress]) -> Iterator[Finding]:
    """Yield a blocker for each stress that a law needs and some leg does not state."""
    for stress in needed:
        if lacking := [name for name, leg in legs.items() if any(stress not in step for _, step in leg.schedule)]:
            message = Message(
                "The law on {stress} cannot be applied, because leg {legs} has no {stress}. "
                "Give it under the leg's stress, or as a column of the table.",
                stress=stress,
                legs=lacking,
            )
            yield Finding("stress-missing", "blocker", message)


def _unmodelled_differences(unmodelled: Mapping[str, list[float]], needed: list[str]) -> Iterator[Finding]:
    """Yield a finding for each unmodelled stress that the test ran at several levels.

    It is a blocker, except for another property of a thermal cycle whose swing has a law.
    """
    for stress, levels in unmodelled.items():
        if len(levels) == 1:
            continue
        if stress in _CYCLE_STRESSES - {"swing"} and "swing" in needed:
            message = Message(
                "The legs' cycles also differ in {stress} ({levels}), which has no law. "
                "Any effect that it has is put down to the other stresses.",
                stress=stress,
                levels=levels,
            )
            yield Finding("stress-unmodelled", "warning", message)
        else:
            message = Message(
                "The test ran at several levels of {stress} ({levels}) and no law joins them, so the lot has no "
                "single life. Give {stress} a law under acceleration, and its level under use.",
                stress=stress,
                levels=levels,
            )
            yield Finding("stress-unmodelled", "blocker", message)


def _gaps_to_use(plan: Plan, needed: list[str], unmodelled: Mapping[str, list[float]]) -> Iterator[Finding]:
    """Yield a finding for each stress that cannot be carried from the test to use, or cannot be checked."""
    if unstated := [name for name in needed if name not in plan.use]:
        message = Message("Life at use cannot be stated until use gives a level for {stresses}.", stresses=unstated)
        yield Finding("use-missing", "blocker", message)
    for stress, level in plan.use.items():
        if stress in needed:
            continue
        if stress not in unmodelled:
            message = Message(
                "Use gives {stress} as {level:g}, but no leg states it and it has no law. "
                "The life holds only if the test ran at that level.",
                stress=stress,
                level=level,
            )
            yield Finding("stress-unmodelled", "warning", message)
        elif len(unmodelled[stress]) == 1 and not math.isclose(level, unmodelled[stress][0]):
            message = Message(
                "The test ran at a {stress} of {test:g} and use is at {level:g}, with no law between them, so life "
                "at use is unknown. Assume a law under acceleration, or leave {stress} out of use.",
                stress=stress,
                test=unmodelled[stress][0],
                level=level,
            )
            yield Finding("stress-unmodelled", "blocker", message)


def _beyond_limits(plan: Plan, legs: Mapping[str, LegStress]) -> Iterator[Finding]:
    """Warn of legs that ran above a material limit. A limit on temperature also applies to a cycle's peak."""
    for stress, limit in plan.limits.items():
        names = (stress, "peak") if stress == "temperature" else (stress,)
        beyond = [
            name
            for name, leg in legs.items()
            if any(step.get(key, -math.inf) > limit for _, step in leg.schedule for key in names)
        ]
        if beyond:
            message = Message(
                "Leg {legs} ran above the material limit of {limit:g} on {stress}. "
                "It may have failed in a way that use never brings on.",
                legs=beyond,
                limit=limit,
                stress=stress,
            )
            yield Finding("material-limit", "warning", message)
