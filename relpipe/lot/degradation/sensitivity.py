"""How the answer moves with the analyst's choices."""

from collections.abc import Mapping, Sequence

from relpipe.lot.degradation.analysis import DegradationOutcome
from relpipe.lot.degradation.result import Sensitivity
from relpipe.lot.findings import Finding
from relpipe.lot.inputs import LegStress, Series
from relpipe.lot.life.result import UnitResult, Verdict
from relpipe.plan.plan import Plan


def sensitivity(
    plan: Plan,
    legs: Mapping[str, LegStress],
    series: Sequence[Series],
    recorded: Sequence[UnitResult],
    outcome: DegradationOutcome,
    verdict: Verdict,
) -> tuple[tuple[Sensitivity, ...], tuple[Finding, ...]]:
    return (), ()
