"""Give the verdict on a lot.

A lot passes if the cautious one-sided bound meets the requirement and no blocker stands. It fails if even the
hopeful bound misses the requirement. Otherwise it is inconclusive. The outcomes that were seen overrule a model
that they contradict. A requirement to survive a time on test is judged by counting units instead.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from relpipe.errors import FitError
from relpipe.findings import Finding
from relpipe.lot.life.early_failures import keeps_plain_bounds
from relpipe.lot.life.fit import fit_lot_life
from relpipe.lot.requirement import billion_hours, estimate_required, kind_of, outcome_of, outcome_under
from relpipe.lot.types.inputs import LegStress
from relpipe.lot.types.life import LifeResult
from relpipe.lot.types.unit import UnitResult
from relpipe.lot.types.verdict import Verdict, outcome_word
from relpipe.lot.verdict.dead_units import about_dead_allowance, counting_dead
from relpipe.lot.verdict.evidence import weigh_evidence, weigh_unit_hours
from relpipe.lot.verdict.influence import influential_units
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
    """Judge the lot. A blocker, among `findings` or the verdict's own, turns a pass into inconclusive.

    A fail stands whatever the blockers. `quick` gives the same outcome, without the advice that takes refits:
    the steps that would narrow the bounds and, if no blocker stands, the units on which the verdict hangs.
    """
    requirement = plan.requirement
    if requirement is None:
        return Verdict("none")
    if counted := kind_of(requirement).counted:
        verdict = judge_survival(plan, requirement, legs, units)
    else:
        wear_out: tuple[Finding, ...] = ()
        if _rate_is_counted(plan, units):
            wear_out = tuple(_projected_wear_out(plan, life))
            units = [unit.as_seen() for unit in units]
            life = fit_lot_life(plan.with_life(distribution="exponential", shape=None), legs, units, quick=True)
        life = replace(life, model=life.model and counting_dead(requirement, life.model, units))
        verdict = weigh_evidence(plan, legs, units, life, _judge_by_bounds(plan, requirement, life))
        verdict = replace(verdict, findings=(*verdict.findings, *wear_out))
        if verdict.outcome == "pass":
            verdict = weigh_unit_hours(plan, legs, units, life, verdict)
            doubts = (
                *about_dead_allowance(plan, units, life),
                *_lost_under_mixture(plan, units, life, verdict),
            )
            verdict = replace(verdict, findings=(*verdict.findings, *doubts))
    advise = not (quick or counted)
    if advise and verdict.outcome == outcome_of(requirement, verdict.estimate) == "inconclusive":
        verdict = replace(
            verdict,
            settle=tuple(steps_to_narrow_bounds(plan, requirement, units, life, verdict.estimate)),
            findings=(*verdict.findings, *_undecided_distribution(plan, life)),
        )
    blockers = [finding for finding in (*findings, *verdict.findings) if finding.severity == "blocker"]
    if advise and life.fit is not None and not blockers:
        influential = influential_units(plan, legs, units, life.fit, verdict.outcome)
        return replace(verdict, findings=(*verdict.findings, *influential))
    if verdict.outcome == "fail" or not blockers:
        return verdict
    return replace(verdict, outcome="inconclusive", settle=(*steps_to_clear_blockers(blockers), *verdict.settle))


def _judge_by_bounds(plan: Plan, requirement: Requirement, life: LifeResult) -> Verdict:
    """Compare the bounds on the required quantity with the target, without regard to blockers."""
    estimate = estimate_required(plan, requirement, life.model, life.fit)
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


def _rate_is_counted(plan: Plan, units: Sequence[UnitResult]) -> bool:
    """Return whether a constant failure rate is required of projected units, and needs no estimate from the drift.

    Such a rate is the failures that were seen over the time that was spent on test. A projection is neither.
    """
    if not kind_of(plan.requirement).constant_hazard or any(term.assumed is None for term in plan.terms):
        return False
    return any(unit.seen_good < unit.time or unit.status == "projected" for unit in units)


def _projected_wear_out(plan: Plan, life: LifeResult) -> Iterator[Finding]:
    """Report that a counted failure rate leaves out the failures that the drift is projected to bring.

    It is a blocker if even the hopeful bound has a tenth of the units drift out before the required rate would.
    """
    assert plan.requirement is not None
    if not life.b10.value or life.model is None:
        return
    hopeful = life.model.quantile(0.1, confidence=plan.requirement.confidence, sides=1).upper
    sooner = hopeful is not None and hopeful < -math.log(0.9) * billion_hours(plan) / plan.requirement.target
    message = Message(
        "This failure rate counts only the failures that were seen. The drift is projected to fail a tenth of "
        "the units by {age} {unit} at use, so the rate will not hold that long. Give the requirement an age "
        "with at.",
        age=life.b10.value,
        unit=plan.time_unit,
    )
    yield Finding("hazard-not-constant", "blocker" if sooner else "warning", message)


def _lost_under_mixture(
    plan: Plan, units: Sequence[UnitResult], life: LifeResult, verdict: Verdict
) -> Iterator[Finding]:
    """Block a pass by the plain bounds that the plan asks for, if those that allow for a mixture would lose it."""
    assert plan.requirement is not None
    if life.mixture is None or not keeps_plain_bounds(plan):
        return
    if any(finding.code == "observed-decides" for finding in verdict.findings):
        return
    if outcome_under(plan, counting_dead(plan.requirement, life.mixture, units), life.fit) != "pass":
        message = Message(
            "The pass holds only if all the units are of one population, and the earliest lives speak against "
            "that. Find their cause, and exclude any that the test itself caused. Otherwise test more units."
        )
        yield Finding("mixture-matters", "blocker", message)


def _undecided_distribution(plan: Plan, life: LifeResult) -> Iterator[Finding]:
    """Report an inconclusive verdict that the best-fitting distribution alone would have settled."""
    if not isinstance(life.model, LifeFit | CompetingModes):
        return
    outcome = outcome_under(plan, life.model.without_rivals(), life.fit)
    if outcome != "inconclusive":
        message = Message(
            "Under the best-fitting distribution alone the result would be {outcome}, "
            "but the data do not rule out another, under which it is not.",
            outcome=outcome_word(outcome),
        )
        yield Finding("distribution-matters", "blocker" if outcome == "pass" else "warning", message)


def _changing_hazard(fit: LifeFit) -> Iterator[Finding]:
    """Warn if the bounds on a Weibull shape exclude 1, so that the hazard is not constant."""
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
