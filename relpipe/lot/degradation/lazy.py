"""A life fit that works out its costly bounds only when one is asked for."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from relpipe.lot.inputs import LegStress
from relpipe.lot.life.fit import fit_lot_life
from relpipe.lot.life.result import LifeResult, UnitResult
from relpipe.plan.plan import Plan
from relpipe.stats.estimate import LifeAtUse
from relpipe.stats.life.fit import LifeFit
from relpipe.stats.life.modes import CompetingModes
from relpipe.stats.life.solution import Bounds


def with_life(plan: Plan, **changes: str) -> Plan:
    return plan.model_copy(update={"life": plan.life.model_copy(update=changes)})


def lazy_fit(plan: Plan, legs: Mapping[str, LegStress], units: Sequence[UnitResult]) -> LifeResult:
    """Its models give the plan's kind of bounds. The estimates that it already holds have Wald's."""
    life = fit_lot_life(with_life(plan, bounds="wald"), legs, units, quick=True)
    bounds: Bounds = "calibrated" if plan.life.bounds == "auto" else plan.life.bounds

    def part(fit: LifeFit) -> LifeFit:
        return replace(fit, bounds=bounds) if fit.condition == "fitted" else fit

    def whole(model: LifeAtUse) -> LifeAtUse:
        if isinstance(model, CompetingModes):
            return replace(
                model, overall=part(model.overall), modes={name: part(fit) for name, fit in model.modes.items()}
            )
        return part(model) if isinstance(model, LifeFit) else model

    return replace(
        life,
        model=life.model and whole(life.model),
        fit=life.fit and part(life.fit),
        rivals={name: whole(rival) for name, rival in life.rivals.items()},
        findings=tuple(finding for finding in life.findings if finding.code != "bounds-approximate"),
    )
