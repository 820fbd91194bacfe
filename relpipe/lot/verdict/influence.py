"""Find single failures on which the verdict depends, by leaving out the earliest and the latest in turn.

A lot with over 500 failures is not checked.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from relpipe.errors import FitError
from relpipe.findings import Finding
from relpipe.lot.life.sample import LotSample, lot_sample
from relpipe.lot.requirement import outcome_under
from relpipe.lot.types.inputs import LegStress
from relpipe.lot.types.unit import UnitResult
from relpipe.lot.types.verdict import Outcome, outcome_word
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.stats.life.fit import LifeFit

_EARLIEST, _LATEST = 8, 4
"""How many of the earliest and of the latest failures are left out in turn."""
_MOST_FAILURES = 500


def influential_units(
    plan: Plan, legs: Mapping[str, LegStress], units: Sequence[UnitResult], fit: LifeFit, outcome: Outcome
) -> Iterator[Finding]:
    """Refit without each of the earliest and latest failures in turn, and name those that change the outcome."""
    if not 0 < fit.sample.failures <= _MOST_FAILURES:
        return
    if outcome_under(plan, fit, fit) != outcome:
        return  # the verdict rests on more than this one distribution
    data = lot_sample(plan, legs, units)
    changed: dict[Outcome, list[str]] = {}
    for row in _extreme_failures(data, fit):
        count = data.sample.count.copy()
        count[row] -= 1
        rest = replace(data.sample, count=count).select(count > 0).merged()
        try:
            refit = fit.refitted(rest)
        except FitError:
            continue
        if (without := outcome_under(plan, refit, refit)) != outcome:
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


def _extreme_failures(data: LotSample, fit: LifeFit) -> list[int]:
    """Return the sample's rows for the earliest and the latest failures, by their ages at use."""
    sample = data.sample
    failed = np.flatnonzero(sample.failed)
    ordered = failed[np.argsort(sample.at_use(fit.slopes).midpoint[failed], kind="stable")].tolist()
    return list(dict.fromkeys([*ordered[:_EARLIEST], *ordered[-_LATEST:]]))
