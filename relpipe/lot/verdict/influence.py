"""Find single failures on which the verdict depends, by leaving out the earliest and the latest in turn.

A lot with over 500 failures is not checked.
"""

from collections.abc import Iterator, Mapping, Sequence

from relpipe.findings import Finding
from relpipe.lot.life.sample import lot_sample, unit_names
from relpipe.lot.requirement import outcome_under
from relpipe.lot.types.inputs import LegStress
from relpipe.lot.types.unit import UnitResult
from relpipe.lot.types.verdict import Outcome, outcome_word
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.stats.life.fit import LifeFit
from relpipe.stats.life.influence import refits_without_extremes

_EARLIEST, _LATEST = 8, 4
"""How many of the earliest and of the latest failures are left out in turn."""


def influential_units(
    plan: Plan, legs: Mapping[str, LegStress], units: Sequence[UnitResult], fit: LifeFit, outcome: Outcome
) -> Iterator[Finding]:
    """Refit without each of the earliest and latest failures in turn, and name those that change the outcome."""
    if not fit.sample.failures:
        return
    if outcome_under(plan, fit, fit) != outcome:
        return  # the verdict rests on more than this one distribution
    data = lot_sample(plan, legs, units)
    changed: dict[Outcome, list[str]] = {}
    for row, refit in refits_without_extremes(fit, data.sample, _EARLIEST, _LATEST):
        if (without := outcome_under(plan, refit, refit)) != outcome:
            changed.setdefault(without, []).extend(unit_names(units, data, [row]))
    for without, names in changed.items():
        message = Message(
            "The verdict hangs on single units: without any one of {units}, it would be {outcome}. Confirm those "
            "failures, and exclude one only for a cause found in the part or the test.",
            units=names,
            outcome=outcome_word(without),
        )
        yield Finding("influential-unit", "warning", message)
