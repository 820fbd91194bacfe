"""Ask for stronger evidence while a test is short of its planned end, and say that such a verdict is early.

A report that is refreshed every night gives a marginal lot many chances to pass, or to fail. The bounds that are
reported stay at the requirement's own confidence; only the decision uses the stricter one.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.dataset.exclusions import is_withdrawn
from relpipe.lot.life.sample import lot_sample
from relpipe.lot.requirement import kind_of, outcome_under
from relpipe.lot.types.verdict import Outcome, outcome_word
from relpipe.lot.verdict.judged_lot import JudgedLot
from relpipe.messages import Message
from relpipe.stats.life.bounds.exact import ShapeFree
from relpipe.stats.sequential import early_confidence, spare_failure_confidence
from relpipe.units import factor

_AT_END = 0.97
"""A leg whose last readout has reached this share of its plan is at its end."""


def check_early_verdict(lot: JudgedLot, outcome: Outcome) -> Iterator[Finding]:
    """Call a pass or a fail early while a leg is running, and block it unless it holds at a stricter confidence."""
    running = _running_legs(lot)
    if not running:
        return
    needed = needed_confidence(lot, outcome)
    words = {
        "legs": list(running),
        "share": int(100 * min(running.values()) + 1e-9),
        "outcome": outcome_word(outcome),
        "plain": 100 * lot.requirement.confidence,
        "needed": 100 * needed,
    }
    if needed == lot.requirement.confidence:
        text = Message(
            "The verdict is early: leg {legs} is short of its planned end, and the test is {share}% done. "
            "It needs no confidence above the plan's {plain:g}%.",
            **words,
        )
        yield Finding("early-verdict", "info", text)
    elif lot.requiring(confidence=needed).verdict().outcome == outcome:
        text = Message(
            "The verdict is early: leg {legs} is short of its planned end, and the test is {share}% done. "
            "It holds at the {needed:.4g}% confidence that so early a look needs.",
            **words,
        )
        yield Finding("early-verdict", "info", text)
    else:
        text = Message(
            "At {plain:g}% confidence the result would be {outcome}, but the test is only {share}% done, and so "
            "early a verdict needs {needed:.4g}%. Run leg {legs} to the planned end, where {plain:g}% is enough.",
            **words,
        )
        yield Finding("early-verdict", "blocker", text)


def outcome_so_far(lot: JudgedLot) -> Outcome:
    """Return the lot's outcome, which is inconclusive if it is too early for the pass or fail that it would be."""
    outcome = lot.verdict().outcome
    if outcome == "inconclusive" or any(each.severity == "blocker" for each in check_early_verdict(lot, outcome)):
        return "inconclusive"
    return outcome


def steps_while_running(lot: JudgedLot) -> Iterator[Message]:
    """Warn that the other steps to a verdict, which are worked out at the plain confidence, may not be enough."""
    if running := _running_legs(lot):
        yield Message(
            "Run leg {legs} to the planned end. Until then, a verdict may need more than the plan's confidence.",
            legs=list(running),
        )


def needed_confidence(lot: JudgedLot, outcome: Outcome) -> float:
    """Return the confidence that this outcome needs now. It is the plain one where looking again adds no risk."""
    plain, running = lot.requirement.confidence, _running_legs(lot)
    if not running:
        return plain
    share = min(running.values())
    single_chance = _is_success_run(lot, share) if outcome == "pass" else _has_failed_by_count(lot)
    return plain if single_chance else early_confidence(plain, share)


def _running_legs(lot: JudgedLot) -> dict[str, float]:
    """Return the share of its plan that each unfinished leg has done. One with no unit left on test is finished."""
    emptied = {unit.leg for unit in lot.units} - {
        unit.leg for unit in lot.units if unit.status != "failed" and not is_withdrawn(lot.plan, unit)
    }
    ages = lot.last_seen()
    shares = {
        name: ages.get(name, 0.0) / end
        for name in lot.legs
        if name not in emptied and (end := _planned_end(lot, name))
    }
    return {name: share for name, share in shares.items() if share < _AT_END}


def _planned_end(lot: JudgedLot, name: str) -> float | None:
    """Return the age at which a leg is to end, if the plan gives one.

    A leg that is planned by its dates alone does not make up the time that its chamber lost. It ends at the age
    that it has earned, plus the time from the end of the chamber's log to its `end`.
    """
    exposure, leg = lot.exposures[name], lot.plan.legs.get(name)
    logged = [trace.time[-1] for trace in exposure.traces.values() if len(trace.time)]
    if leg is None or leg.duration or leg.end is None or not (logged and exposure.planned and exposure.earned):
        return exposure.planned
    hours = (np.datetime64(leg.end.replace(tzinfo=None)) - max(logged)) / np.timedelta64(1, "h")
    return min(exposure.planned, exposure.earned + max(float(hours), 0.0) / (factor(lot.plan.time_unit, "h") or 1))


def _is_success_run(lot: JudgedLot, share: float) -> bool:
    """Return whether the pass rests on units that have all survived, and the lot had only this one chance of it.

    With no assumed shape, the units have outlived the required age, and later looks cannot change that count. With
    one, there is a second chance if the test is planned so long that it would also pass with a failure.
    """
    fit = lot.life.fit
    if fit is None or any(unit.status != "censored" or unit.seen_good < unit.time for unit in lot.units):
        return False
    shape = 1.0 if kind_of(lot.requirement).constant_hazard else fit.assumed_shape
    if shape is None:
        return True
    if fit.sample.conditions.stepped:
        return False
    level = spare_failure_confidence(lot.requirement.confidence, share, shape)
    return level > lot.requirement.confidence and lot.requiring(confidence=level).verdict().outcome != "pass"


def _has_failed_by_count(lot: JudgedLot) -> bool:
    """Return whether the failures seen so far fail the lot even if every other unit lasts, so that it is final."""
    if lot.requirement.point is None or any(term.assumed is None for term in lot.plan.terms):
        return False
    seen = [
        unit if unit.status == "failed" else replace(unit, status="censored", time=unit.seen_good)
        for unit in lot.units
    ]
    ages = lot_sample(lot.plan, lot.legs, seen).sample.at_use()
    return outcome_under(lot.plan, ShapeFree(ages), None) == "fail"
