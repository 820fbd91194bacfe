"""Units on which the verdict hangs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from relpipe.errors import FitError
from relpipe.findings import Finding
from relpipe.lot.life.sample import LotSample, lot_sample
from relpipe.lot.requirement import outcome_of, required
from relpipe.lot.types.inputs import LegStress
from relpipe.lot.types.unit import UnitResult
from relpipe.lot.types.verdict import Outcome
from relpipe.messages import Message
from relpipe.plan.models import Requirement
from relpipe.plan.plan import Plan
from relpipe.stats.life.fit import LifeFit

_EARLIEST, _LATEST = 8, 4
_MOST_FAILURES = 500


def outcome_word(outcome: Outcome) -> Message:
    if outcome == "inconclusive":
        return Message("inconclusive")
    return Message("a pass") if outcome == "pass" else Message("a fail")


def influential_units(
    plan: Plan,
    requirement: Requirement,
    legs: Mapping[str, LegStress],
    units: Sequence[UnitResult],
    fit: LifeFit,
    outcome: Outcome,
) -> Iterator[Finding]:
    """Refit without each of the earliest and latest failures in turn, and name those that change the outcome."""
    if not 0 < fit.sample.failures <= _MOST_FAILURES:
        return
    if outcome_of(requirement, required(plan, requirement, fit, fit)) != outcome:
        return  # the verdict rests on more than this one distribution
    data = lot_sample(plan, legs, units)
    changed: dict[Outcome, list[str]] = {}
    for row in _extremes(data, fit):
        count = data.sample.count.copy()
        count[row] -= 1
        rest = replace(data.sample, count=count).select(count > 0).merged()
        try:
            refit = fit.refitted(rest)
        except FitError:
            continue
        if (without := outcome_of(requirement, required(plan, requirement, refit, refit))) != outcome:
            unit = units[data.rows[row]]
            changed.setdefault(without, []).append(f"{unit.unit} ({unit.leg})" if len(legs) > 1 else unit.unit)
    for without, names in changed.items():
        message = Message(
            "The verdict hangs on single units: without any one of {units}, it would be {outcome}. Confirm those "
            "failures, and exclude one only for a cause found in the part or the test.",
            units=names,
            outcome=outcome_word(without),
        )
        yield Finding("influential-unit", "warning", message)


def _extremes(data: LotSample, fit: LifeFit) -> list[int]:
    sample = data.sample
    failed = np.flatnonzero(sample.failed)
    ordered = failed[np.argsort(sample.at_use(fit.slopes).midpoint[failed], kind="stable")].tolist()
    return list(dict.fromkeys([*ordered[:_EARLIEST], *ordered[-_LATEST:]]))
