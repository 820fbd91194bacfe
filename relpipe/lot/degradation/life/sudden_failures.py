"""Give the life by sudden failures, as a mode of its own beside the drift.

A projection says nothing of whether a unit will break, so for this mode every other unit is censored when it was
last seen. A few breaks cannot show their own distribution or acceleration. They are taken to have a constant hazard
and the drift's acceleration, unless their ages or their legs contradict that. They may also be early
failures that have run out, so beyond the ages tested they set no upper bound on life.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.degradation.life.causes import Cause, borrowed_cause, own_cause, unfitted_cause
from relpipe.lot.degradation.study import Study
from relpipe.lot.life.fit import fit_lot_life
from relpipe.lot.life.sample import lot_sample
from relpipe.lot.types.inputs import LegStress
from relpipe.lot.types.life import LifeResult
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.stats.degradation.monte_carlo import MonteCarloLife
from relpipe.stats.degradation.propagation import CautiousLife
from relpipe.stats.estimate import Floats
from relpipe.stats.life.bounds.exact import KnownShape
from relpipe.stats.life.modes import FAILURES_FOR_A_MODE
from relpipe.stats.life.rare_failures import fall_in_milder_legs, fall_late

_FOR_OWN_ACCELERATION = 10
"""With fewer breaks, their own acceleration is too loosely known to say anything of life at use."""


def breaks_among(units: Sequence[UnitResult]) -> list[UnitResult]:
    """Return the units that failed suddenly on test. Those that were dead on arrival are not among them."""
    return [unit for unit in units if unit.sudden and unit.failed_by and unit.count]


def _for_sudden_mode(units: Sequence[UnitResult]) -> list[UnitResult]:
    """Return the units' outcomes with each that did not break censored when it was last seen."""
    seen = (unit.as_seen() for unit in units)
    return [unit if unit.sudden or not unit.failed_by else unit.censored_at(unit.latest_age) for unit in seen]


def sudden_cause(
    plan: Plan,
    legs: Mapping[str, LegStress],
    units: Sequence[UnitResult],
    factors: Mapping[str, Floats],
    *,
    alone: bool,
    quick: bool,
) -> Cause:
    """Return the life by the sudden failures among `units`. `factors` are draws of the drift's acceleration.

    An assumed shape describes the drift, unless the breaks are `alone` in failing units. The plan's settings then
    hold however few the breaks are.
    """
    seen, broken = _for_sudden_mode(units), breaks_among(units)
    if alone and (plan.life.shape is not None or plan.life.distribution != "auto"):
        return _accelerated(plan, legs, seen, factors, quick)
    cause = None
    if sum(unit.count for unit in broken) >= FAILURES_FOR_A_MODE:
        cause = _accelerated(plan.with_life(shape=None), legs, seen, factors, quick)
    if constant := cause is None or cause.life is None:
        cause = _accelerated(plan.with_life(distribution="exponential", shape=None), legs, seen, factors, quick)
        text = Message("The sudden failures of {units} are taken to come at a constant rate.", units=_names(broken))
        cause = replace(
            cause, assumptions=(text, *(x for x in cause.assumptions if x not in cause.fit.assumptions))
        )
    assert cause is not None
    if cause.life is None or cause.fit.fit is None or (slopes := cause.fit.fit.slopes) is None:
        return cause
    ages = cause.fit.fit.sample.at_use(slopes)
    oldest = float(ages.last_seen.max())
    if not constant or not fall_late(ages):
        return replace(cause, life=cause.life.may_stop(oldest))
    text = Message(
        "The sudden failures of {units} came late in the test, so they may be the start of wear-out. No life "
        "beyond the test is stated. Run on until there are enough of them to fit.",
        units=_names(broken),
    )
    life = MonteCarloLife(cause.life.cdf, cause.life.scale, oldest)
    return replace(cause, life=life, findings=(*cause.findings, Finding("breaks-late", "warning", text)))


def _names(units: Sequence[UnitResult]) -> list[str]:
    return [unit.unit for unit in units]


def _accelerated(
    plan: Plan,
    legs: Mapping[str, LegStress],
    seen: Sequence[UnitResult],
    factors: Mapping[str, Floats],
    quick: bool,
) -> Cause:
    """Fit the breaks with their own acceleration if they are many or contradict the drift's, and else with that."""
    may_borrow = any(term.assumed is None for term in plan.terms) and all(unit.leg in factors for unit in seen)
    if may_borrow:
        data = lot_sample(plan, legs, seen)
        may_borrow = not fall_in_milder_legs(
            data.sample, np.array([factors.get(name, [1.0])[0] for name in data.legs])
        )
    if may_borrow and sum(unit.count for unit in breaks_among(seen)) < _FOR_OWN_ACCELERATION:
        return borrowed_cause(plan, seen, factors)
    cause = own_cause(fit_lot_life(plan, legs, seen, quick=quick))
    if cause.life or not factors:
        return cause
    return borrowed_cause(plan, seen, factors) if may_borrow else unfitted_cause(cause.fit, seen)


def about_no_breaks(plan: Plan, study: Study, units: Sequence[UnitResult], life: LifeResult) -> Iterator[Finding]:
    """Say what the time on test rules out, when life rests on projections and no unit broke."""
    projects = isinstance(life.model, CautiousLife) or any(unit.status == "projected" for unit in units)
    if life.fit is None or life.fit.slopes is None or not projects:
        return
    ages = lot_sample(plan, study.legs, _for_sudden_mode(units)).sample.at_use(life.fit.slopes)
    confidence = plan.requirement.confidence if plan.requirement else plan.life.confidence
    text = Message(
        "No unit failed suddenly, so life rests on the drift alone. With {confidence:g}% confidence, the time on "
        "test rules out a steady rate of sudden failures that would take 10% of the units by {age} {unit} at use. "
        "A rarer one would not have shown.",
        confidence=100 * confidence,
        age=KnownShape(ages, 1.0).quantile(0.1, confidence=confidence, sides=1).lower,
        unit=plan.time_unit,
    )
    yield Finding("no-sudden-failures", "info", text)
