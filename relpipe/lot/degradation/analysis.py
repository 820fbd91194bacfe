"""From a lot's readings to its units' outcomes and its life."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from relpipe.lot.degradation.drawing import unit_paths
from relpipe.lot.degradation.result import ParameterResult, UnitPath
from relpipe.lot.degradation.study import prepare
from relpipe.lot.degradation.units import extend, observe
from relpipe.lot.findings import Finding
from relpipe.lot.inputs import LegStress, Series
from relpipe.lot.life.fit import fit_lot_life
from relpipe.lot.life.result import LifeResult, UnitResult
from relpipe.messages import Message
from relpipe.plan.plan import Plan


@dataclass(frozen=True, slots=True)
class DegradationOutcome:
    units: tuple[UnitResult, ...]
    parameters: Mapping[str, ParameterResult]
    life: LifeResult
    findings: tuple[Finding, ...]
    assumptions: tuple[Message, ...]


def analyse_degradation(
    plan: Plan, legs: Mapping[str, LegStress], series: Sequence[Series], recorded: Sequence[UnitResult]
) -> DegradationOutcome:
    study = prepare(plan, legs, series, recorded)
    choices = {name: plan.degradation_of(name) for name in study.parameters}
    lines = {
        name: measured.lines(measured.path(choices[name]))
        for name, measured in study.parameters.items()
        if choices[name].method != "none"
    }
    units = extend(observe(study, choices), lines, {name: choices[name].horizon for name in lines}, notes=True)
    parameters = {
        name: ParameterResult(
            choices[name].method,
            lines[name].path.name if name in lines else None,
            plan.parameters[name].unit,
            unit_paths(study, measured, lines.get(name), units),
            comparison=measured.comparison.deviations,
        )
        for name, measured in study.parameters.items()
    }
    for name, group in study.plotted.items():
        parameters[name] = ParameterResult(
            "none", None, None, tuple(UnitPath(one, None, None, None) for one in group)
        )
    return DegradationOutcome(units, parameters, fit_lot_life(plan, legs, units), (), ())
