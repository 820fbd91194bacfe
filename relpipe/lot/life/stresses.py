"""Whether the plan's laws can carry the legs to use conditions."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from relpipe.findings import Finding
from relpipe.lot.types.inputs import LegStress
from relpipe.messages import Message
from relpipe.plan.plan import Plan

_WITH_A_CYCLE = {"swing", "peak", "dwell", "transfer", "frequency"}


@dataclass(frozen=True, slots=True)
class StressReview:
    joinable: bool
    """Whether the legs can share one fit."""
    reaches_use: bool
    """Whether that fit says anything of life at use."""
    findings: tuple[Finding, ...]
    assumptions: tuple[Message, ...]


def needed_stresses(plan: Plan) -> list[str]:
    return list(dict.fromkeys(name for term in plan.terms for name in term.needs))


def review_stresses(plan: Plan, legs: Mapping[str, LegStress]) -> StressReview:
    """`legs` are those that have units."""
    levels: dict[str, list[float]] = {}
    for stresses in (stresses for leg in legs.values() for _, stresses in leg.schedule):
        for name, level in stresses.items():
            if not any(math.isclose(level, seen) for seen in levels.setdefault(name, [])):
                levels[name].append(level)
    needed = needed_stresses(plan)
    lawless = {name: sorted(values) for name, values in levels.items() if name not in needed}
    apart = [*_missing_from_legs(needed, legs), *_differing(lawless, needed)]
    short = list(_short_of_use(plan, needed, lawless))
    joinable = all(finding.severity != "blocker" for finding in apart)
    reaches_use = joinable and all(finding.severity != "blocker" for finding in short)
    held = [
        Message(
            "Life is stated at the test's {stress} of {level:g}, for which use gives no level.",
            stress=name,
            level=values[0],
        )
        for name, values in lawless.items()
        if plan.use and name not in plan.use and len(values) == 1 and name not in _WITH_A_CYCLE
    ]
    findings = (*apart, *short, *_beyond_limits(plan, legs))
    return StressReview(joinable, reaches_use, findings, (*_assumed(plan), *(held if reaches_use else ())))


def _assumed(plan: Plan) -> Iterator[Message]:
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
    for stress in needed:
        if lacking := [name for name, leg in legs.items() if any(stress not in step for _, step in leg.schedule)]:
            message = Message(
                "The law on {stress} cannot be applied, because leg {legs} has no {stress}. "
                "Give it under the leg's stress, or as a column of the table.",
                stress=stress,
                legs=lacking,
            )
            yield Finding("stress-missing", "blocker", message)


def _differing(lawless: Mapping[str, list[float]], needed: list[str]) -> Iterator[Finding]:
    for stress, levels in lawless.items():
        if len(levels) == 1:
            continue
        if stress in _WITH_A_CYCLE - {"swing"} and "swing" in needed:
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


def _short_of_use(plan: Plan, needed: list[str], lawless: Mapping[str, list[float]]) -> Iterator[Finding]:
    if unstated := [name for name in needed if name not in plan.use]:
        message = Message("Life at use cannot be stated until use gives a level for {stresses}.", stresses=unstated)
        yield Finding("use-missing", "blocker", message)
    for stress, level in plan.use.items():
        if stress in needed:
            continue
        if stress not in lawless:
            message = Message(
                "Use gives {stress} as {level:g}, but no leg states it and it has no law. "
                "The life holds only if the test ran at that level.",
                stress=stress,
                level=level,
            )
            yield Finding("stress-unmodelled", "warning", message)
        elif len(lawless[stress]) == 1 and not math.isclose(level, lawless[stress][0]):
            message = Message(
                "The test ran at a {stress} of {test:g} and use is at {level:g}, with no law between them, so life "
                "at use is unknown. Assume a law under acceleration, or leave {stress} out of use.",
                stress=stress,
                test=lawless[stress][0],
                level=level,
            )
            yield Finding("stress-unmodelled", "blocker", message)


def _beyond_limits(plan: Plan, legs: Mapping[str, LegStress]) -> Iterator[Finding]:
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
