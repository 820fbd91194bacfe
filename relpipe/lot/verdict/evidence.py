"""Hold a verdict against the failures and survivals that were seen, which no fit can outvote.

A unit counts as failed only if it was seen to fail. Any other is censored where it was last seen good, never at a
projected time. The model lends only its acceleration, and the bounds assume no distribution.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.life.sample import LotSample, lot_sample, unit_names
from relpipe.lot.requirement import estimate_required, kind_of, meets, outcome_of, required_age
from relpipe.lot.types.inputs import LegStress
from relpipe.lot.types.life import LifeResult
from relpipe.lot.types.unit import UnitResult
from relpipe.lot.types.verdict import Outcome, Verdict, outcome_word
from relpipe.lot.verdict.dead_units import counting_dead
from relpipe.messages import Message
from relpipe.plan.models import Requirement
from relpipe.plan.plan import Plan
from relpipe.stats.degradation.propagation import CautiousLife
from relpipe.stats.estimate import Estimate, Flags
from relpipe.stats.life.bounds.beta_product import BetaProduct
from relpipe.stats.life.bounds.exact import KnownShape
from relpipe.stats.life.sample import Sample

_EVEN_ODDS = 0.5
_RISK_OF_A_PASS = 0.1
"""The share of the requirement's risk at which the units that survived may pass a lot that the model does not."""
_MOST_LEGS = 40
"""With more legs than this, they are not looked at one by one."""


def weigh_evidence(
    plan: Plan, legs: Mapping[str, LegStress], units: Sequence[UnitResult], life: LifeResult, verdict: Verdict
) -> Verdict:
    """Return the model's `verdict` as the observed outcomes leave it, blockers aside.

    They decide if they prove a fail, or amply prove a pass, with no estimated acceleration. Otherwise they block a
    pass that they contradict, and set aside a fail that they disprove.
    """
    if verdict.outcome == "pass" and all(unit.status != "failed" for unit in units):
        return verdict
    requirement, data = plan.requirement, lot_sample(plan, legs, units)
    assert requirement is not None
    if kind_of(requirement).constant_hazard or not data.review.reaches_use or not len(data.rows):
        return verdict
    ages, carried, certain = _observed_ages(units, data, life)
    if verdict.outcome == "pass" and ages.upper.min() > (required_age(requirement) or np.inf):
        return verdict

    # A B-life is tested as a reliability, so that the units found failed at the very age count against it.
    tested = requirement
    if requirement.b is not None:
        tested = Requirement(reliability=1 - requirement.b / 100, at=requirement.target)

    def estimate(asked: Requirement, rows: Flags, confidence: float) -> Estimate:
        seen = counting_dead(requirement, BetaProduct(ages.select(rows)), units)
        return estimate_required(plan, asked.model_copy(update={"confidence": confidence}), seen, None)

    def outcome(rows: Flags, confidence: float = requirement.confidence) -> Outcome:
        return outcome_of(tested, estimate(tested, rows, confidence)) if rows.any() else "inconclusive"

    own, risk = outcome(certain), 1 - requirement.confidence
    if own not in ("inconclusive", verdict.outcome) and (
        own == "fail" or (life.model is not None and outcome(certain, 1 - _RISK_OF_A_PASS * risk) == "pass")
    ):
        message = Message(
            "{seen} Whatever the distribution, that makes the result {outcome}. The verdict and its figures rest "
            "on those units, and not on the fit.",
            seen=_seen(plan, units, data, ages, certain),
            outcome=outcome_word(own),
        )
        findings = (*verdict.findings, Finding("observed-decides", "warning", message))
        figures = estimate(requirement, certain, requirement.confidence)
        return replace(verdict, outcome=own, estimate=figures, findings=findings)
    if verdict.outcome == "fail" and "pass" in (own, outcome(carried)):
        message = Message(
            "{seen} Whatever the distribution, that meets the requirement, so the fit's fail does not stand. "
            "Name a distribution or a path that suits the data, or test more units.",
            seen=_seen(plan, units, data, ages, certain if own == "pass" else carried),
        )
        return replace(verdict, outcome="inconclusive", findings=(*verdict.findings, _contradiction(message)))
    if verdict.outcome != "pass":
        return verdict
    for rows, confidence in _groups(ages, carried, tested.at, risk):
        if _contradicts_pass(tested, estimate(tested, rows, confidence)):
            message = Message(
                "{seen} That misses the requirement, although the fit meets it. Find the cause of those failures. "
                "Exclude any that the test itself caused, or else test more units.",
                seen=_seen(plan, units, data, ages, rows),
            )
            return replace(verdict, findings=(*verdict.findings, _contradiction(message)))
    return verdict


def weigh_unit_hours(
    plan: Plan, legs: Mapping[str, LegStress], units: Sequence[UnitResult], life: LifeResult, verdict: Verdict
) -> Verdict:
    """Block a pass that needs a lower hazard than the hours on test can show, where nothing else vouches for it.

    One case is a failure rate that rests on the drift, which says nothing of sudden failures. Its upper bound
    is raised to what the hours show. The other is a life beyond the test from a distribution that `auto`
    fitted to early failures, and whose hazard therefore falls.
    """
    requirement, fit = plan.requirement, life.fit
    assert requirement is not None
    kind, age = kind_of(requirement), required_age(requirement) or requirement.target
    by_drift = isinstance(life.model, CautiousLife) or any(unit.observed is not None for unit in units)
    guessed = (
        fit is not None and fit.condition == "fitted" and plan.life.distribution == "auto" and not plan.life.shape
    )
    if kind.constant_hazard or not (kind.ceiling if by_drift else guessed):
        return verdict
    ages, carried, _ = _observed_ages(units, lot_sample(plan, legs, units), life)
    ages = ages.select(carried & (ages.last_seen > 0))
    if not ages.units or not (by_drift or age > ages.last_seen.max()):
        return verdict
    steady = estimate_required(plan, requirement, KnownShape(ages, 1.0), None)
    if by_drift and steady.upper and verdict.estimate.upper:
        verdict = replace(
            verdict, estimate=replace(verdict.estimate, upper=max(steady.upper, verdict.estimate.upper))
        )
    if outcome_of(requirement, steady) == "pass":
        return verdict
    if by_drift:
        text = Message(
            "The drift meets this failure rate, but says nothing of sudden failures. The hours on test show only a "
            "rate of at most {rate} FIT. Test more units, or for longer.",
            rate=steady.upper,
        )
    else:
        text = Message(
            "The pass rests on a hazard that goes on falling after the test's end, and is lost if the hazard stays "
            "at its average so far. Run longer, or name the distribution if the hazard is known to keep falling.",
        )
    return replace(verdict, findings=(*verdict.findings, Finding("hours-too-few", "blocker", text)))


def _contradiction(message: Message) -> Finding:
    return Finding("observed-contradicts", "blocker", message)


def _observed_ages(units: Sequence[UnitResult], data: LotSample, life: LifeResult) -> tuple[Sample, Flags, Flags]:
    """Return what was seen of each row of the lot's sample, as ages at use.

    With it come two masks: the rows whose age at use is known at all, and those whose age rests on no estimate.
    """
    sample, own = data.sample, [units[row] for row in data.rows.tolist()]
    failed = np.array([unit.status == "failed" for unit in own])
    lower = np.where(failed, sample.lower, [unit.seen_good for unit in own])
    seen = replace(sample, lower=lower, upper=np.where(failed, sample.upper, np.inf)).unrounded()
    certain = ~np.asarray(sample.conditions.covariates.any(axis=(1, 2)))[sample.leg]
    if life.fit is not None and life.fit.slopes is not None:
        return seen.at_use(life.fit.slopes), np.ones_like(certain), certain
    # A model of the readings gives each leg a factor, where it can.
    factors = [life.acceleration_factors.get(name, Estimate()).value for name in data.legs]
    factor = np.array(factors, dtype=float)[sample.leg]
    borrowed, ages = ~certain & np.isfinite(factor), seen.at_use()
    lower, upper = np.where(borrowed, factor * [seen.lower, seen.upper], [ages.lower, ages.upper])
    return replace(ages, lower=lower, upper=upper), certain | borrowed, certain


def _groups(ages: Sample, carried: Flags, age: float | None, risk: float) -> Iterator[tuple[Flags, float]]:
    """Yield the rows that may contradict a pass, each with the confidence that it takes.

    The whole lot does so at even odds. A leg with failures by `age` must prove it, as some leg is often unlucky.
    """
    if carried.any():
        yield carried, _EVEN_ODDS
    legs = np.unique(ages.leg[carried])
    if age is not None and 1 < len(legs) <= _MOST_LEGS:
        for leg in np.unique(ages.leg[carried & (ages.upper <= age)]):
            yield ages.leg == leg, 1 - risk / len(legs)


def _contradicts_pass(requirement: Requirement, estimate: Estimate) -> bool:
    """Return whether the hopeful bound misses the target. A mean has none, so the lot's own value counts."""
    if requirement.at is not None:
        return outcome_of(requirement, estimate) == "fail"
    return estimate.value is not None and not meets(requirement, estimate.value)


def _seen(plan: Plan, units: Sequence[UnitResult], data: LotSample, ages: Sample, rows: Flags) -> Message:
    """Say how many of these rows' units failed by the requirement's age, or else how long they lasted."""
    assert plan.requirement is not None
    age, own = required_age(plan.requirement), ages.select(rows)
    if age is None:
        return Message(
            "Of {total:,.0f} units, {count:,.0f} were seen to fail, and the mean time on test equals {mean} {unit} "
            "at use.",
            total=own.units,
            count=own.failures,
            mean=float(np.average(own.last_seen, weights=own.count)),
            unit=plan.time_unit,
        )
    failed = np.flatnonzero(rows & (ages.upper <= age))
    message = Message(
        "By an age of {age:,.12g} {unit} at use, {count:,.0f} of {total:,.0f} units were seen to fail, "
        "and {good:,.0f} to survive.",
        age=age,
        unit=plan.time_unit,
        count=ages.count[failed].sum(),
        total=own.units,
        good=own.count[(own.lower >= age) & (own.upper > age)].sum(),
    )
    names = unit_names(units, data, failed.tolist())
    return Message("{counts} The failures are {units}.", counts=message, units=names) if names else message
