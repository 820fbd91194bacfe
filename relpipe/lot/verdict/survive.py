"""Judge a requirement that the units survive a time on test. It counts what was observed, and needs no fit."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from relpipe.findings import Finding
from relpipe.lot.dataset.exclusions import is_withdrawn
from relpipe.lot.types.inputs import LegStress
from relpipe.lot.types.unit import UnitResult
from relpipe.lot.types.verdict import Verdict
from relpipe.messages import Message
from relpipe.plan.models import Requirement
from relpipe.plan.plan import Plan
from relpipe.stats.estimate import Estimate

_ROUNDING = 1e-9
"""An age within this fraction of the target counts as equal to it."""


def judge_survival(
    plan: Plan, requirement: Requirement, legs: Mapping[str, LegStress], units: Sequence[UnitResult]
) -> Verdict:
    """Judge the units against the time to survive, without regard to blockers.

    The lot fails once more units have failed within that time than are allowed. It passes once every leg has a unit
    that reached it, and no unit is still short of it. A unit that the plan withdraws earlier is neither a failure
    nor a survivor. A failure between two readouts on either side of that time counts against a pass, but not
    towards a fail. The verdict's estimate is the time that all but the allowed failures and the withdrawn units are
    known to have survived.
    """
    target = requirement.target
    units = [unit for unit in units if unit.count]
    failed = [unit for unit in units if unit.status == "failed"]
    earliest, latest = target * (1 - _ROUNDING), target * (1 + _ROUNDING)
    within = [unit for unit in failed if unit.failed_by <= latest]
    survived = [unit for unit in units if _survived(unit, target)]
    stayed = [unit for unit in units if _survived(unit, target) or not is_withdrawn(plan, unit, target)]
    reached = Estimate(_demonstrated_time(stayed, requirement.failures))
    verdict = Verdict("fail", target, reached, survived=_count(survived), failed=_count(within))
    if _count(within) > requirement.failures:
        message = Message(
            "Failures within {time:g} {unit}: {count:,} ({units}), where {allowed:,} are allowed.",
            time=target,
            unit=plan.time_unit,
            count=_count(within),
            units=[unit.unit for unit in within],
            allowed=requirement.failures,
        )
        return replace(verdict, findings=(Finding("too-many-failures", "warning", message),))
    unsure = [unit for unit in failed if unit.time < earliest and latest < unit.failed_by]
    settle = list(_steps_to_finish(plan, target, legs, units))
    if _count(within) + _count(unsure) > requirement.failures:
        settle.append(
            Message(
                "The readouts do not show whether {units} failed before or after {time:g} {unit}. "
                "Supply a reading taken at that time, or repeat the test with one.",
                units=[unit.unit for unit in unsure],
                time=target,
                unit=plan.time_unit,
            )
        )
    return replace(verdict, outcome="inconclusive" if settle else "pass", settle=tuple(settle))


def _survived(unit: UnitResult, target: float) -> bool:
    """Tell whether the unit was seen to work at the target time, and did not fail at that very time."""
    failed_within = unit.status == "failed" and unit.failed_by <= target * (1 + _ROUNDING)
    return unit.seen_good >= target * (1 - _ROUNDING) and not failed_within


def _count(units: Sequence[UnitResult]) -> int:
    return sum(unit.count for unit in units)


def _demonstrated_time(units: Sequence[UnitResult], allowed: int) -> float | None:
    """Return the time that all but the `allowed` earliest failures are known to have survived, or None."""
    ages = [unit.seen_good for unit in units if unit.status != "failed"]
    for unit in sorted((unit for unit in units if unit.status == "failed"), key=lambda unit: unit.time):
        allowed -= unit.count
        if allowed < 0:
            ages.append(unit.time)
    return min(ages, default=None)


def _steps_to_finish(
    plan: Plan, target: float, legs: Mapping[str, LegStress], units: Sequence[UnitResult]
) -> Iterator[Message]:
    """Yield a step for each leg that has no units, has running units short of the target, or has none left."""
    if not units:
        yield Message("Put the lot's logs or tables in its folder.")
        return
    for name in legs:
        own = [unit for unit in units if unit.leg == name]
        running = [unit for unit in own if unit.status != "failed" and not is_withdrawn(plan, unit, target)]
        short = [unit for unit in running if not _survived(unit, target)]
        if not own:
            yield Message("Leg {leg} has no units yet. Add its files, or take it out of the plan.", leg=name)
        elif short:
            yield Message(
                "Leg {leg}: run {extra:.6g} {unit} more. Units still short of {time:g} {unit}: {count:,}.",
                leg=name,
                extra=target - min(unit.seen_good for unit in short),
                unit=plan.time_unit,
                time=target,
                count=_count(short),
            )
        elif not any(_survived(unit, target) for unit in own):
            yield Message(
                "No unit survived {time:g} {unit} in leg {leg}: each failed or was taken off the test. "
                "Test more units there.",
                time=target,
                unit=plan.time_unit,
                leg=name,
            )
