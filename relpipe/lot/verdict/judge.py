"""Pass, fail or inconclusive."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from relpipe.errors import FitError
from relpipe.findings import Finding
from relpipe.lot.requirement import kind_of, outcome_of, required
from relpipe.lot.types.inputs import LegStress
from relpipe.lot.types.life import LifeResult
from relpipe.lot.types.unit import UnitResult
from relpipe.lot.types.verdict import Verdict
from relpipe.lot.verdict.influence import influential_units, outcome_word
from relpipe.lot.verdict.next_steps import steps_to_clear_blockers, steps_to_narrow_bounds
from relpipe.lot.verdict.survive import judge_survival
from relpipe.messages import Message
from relpipe.plan.models import Requirement
from relpipe.plan.plan import Plan
from relpipe.stats.life.families import WEIBULL
from relpipe.stats.life.fit import LifeFit, fit_sample
from relpipe.stats.life.modes import CompetingModes


def judge(
    plan: Plan,
    legs: Mapping[str, LegStress],
    units: Sequence[UnitResult],
    life: LifeResult,
    findings: Sequence[Finding],
    *,
    quick: bool = False,
) -> Verdict:
    """A pass needs its bound and no blocker among `findings`. `quick` gives the same outcome with no advice."""
    requirement = plan.requirement
    if requirement is None:
        return Verdict("none")
    if kind_of(requirement).counted:
        verdict = judge_survival(plan, requirement, legs, units)
    else:
        verdict = _by_bounds(plan, requirement, life)
        if not quick:
            verdict = _advised(plan, requirement, legs, units, life, verdict, findings)
    blockers = [finding for finding in (*findings, *verdict.findings) if finding.severity == "blocker"]
    if verdict.outcome == "fail" or not blockers:
        return verdict
    return replace(verdict, outcome="inconclusive", settle=(*steps_to_clear_blockers(blockers), *verdict.settle))


def _by_bounds(plan: Plan, requirement: Requirement, life: LifeResult) -> Verdict:
    estimate = required(plan, requirement, life.model, life.fit)
    verdict = Verdict(outcome_of(requirement, estimate), requirement.target, estimate)
    if not kind_of(requirement).constant_hazard:
        return verdict
    if life.fit is None:
        assumption = Message(
            "The failure rate is taken as one over the mean life. Give at for the rate up to an age."
        )
        return replace(verdict, assumptions=(assumption,))
    assumption = Message("The hazard is assumed constant: no wear-out and no early failures.")
    return replace(verdict, assumptions=(assumption,), findings=tuple(_changing_hazard(life.fit)))


def _undecided_distribution(plan: Plan, requirement: Requirement, life: LifeResult) -> Iterator[Finding]:
    """For an inconclusive verdict that the best-fitting distribution would have settled."""
    if not isinstance(life.model, LifeFit | CompetingModes):
        return
    outcome = outcome_of(requirement, required(plan, requirement, life.model.alone(), life.fit))
    if outcome != "inconclusive":
        message = Message(
            "Under the best-fitting distribution alone the result would be {outcome}, "
            "but the data do not rule out another, under which it is not.",
            outcome=outcome_word(outcome),
        )
        yield Finding("distribution-matters", "blocker" if outcome == "pass" else "warning", message)


def _changing_hazard(fit: LifeFit) -> Iterator[Finding]:
    if fit.condition != "fitted":
        return
    try:
        weibull = fit if fit.family is WEIBULL else fit_sample(fit.sample, WEIBULL)
    except FitError:
        return
    shape = weibull.estimates()["shape"]
    if shape.value and not (shape.lower or shape.value) <= 1 <= (shape.upper or shape.value):
        message = Message(
            "The hazard is not constant (Weibull shape {shape}), so this failure rate is only an average over the "
            "ages that the test covered. Give the requirement an age with at.",
            shape=shape.value,
        )
        yield Finding("hazard-not-constant", "warning", message)


def _advised(
    plan: Plan,
    requirement: Requirement,
    legs: Mapping[str, LegStress],
    units: Sequence[UnitResult],
    life: LifeResult,
    verdict: Verdict,
    findings: Sequence[Finding],
) -> Verdict:
    if verdict.outcome == "inconclusive":
        verdict = replace(
            verdict,
            settle=tuple(steps_to_narrow_bounds(plan, requirement, units, life, verdict.estimate)),
            findings=(*verdict.findings, *_undecided_distribution(plan, requirement, life)),
        )
    if life.fit is None or any(finding.severity == "blocker" for finding in (*findings, *verdict.findings)):
        return verdict
    hanging = influential_units(plan, requirement, legs, units, life.fit, verdict.outcome)
    return replace(verdict, findings=(*verdict.findings, *hanging))
