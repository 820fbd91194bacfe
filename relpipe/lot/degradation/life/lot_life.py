"""Estimate a lot's units' outcomes and its life under one set of degradation choices.

If no parameter's method models the whole lot, a life distribution is fitted to the observed and projected times.
Otherwise each modelled parameter is one cause of failure, and the drift of the others is one more. Sudden failures
are a cause of their own. The plan's own analysis and each trial of another choice come through here.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from relpipe.errors import FitError
from relpipe.findings import Finding
from relpipe.lot.degradation import plots
from relpipe.lot.degradation.data_checks import about_extrapolation
from relpipe.lot.degradation.life.causes import Cause, borrowed_cause, own_cause, unfitted_cause
from relpipe.lot.degradation.life.choices import AnalysisSetup
from relpipe.lot.degradation.life.pseudo_life import pseudo_life
from relpipe.lot.degradation.life.sudden_failures import about_no_breaks, breaks_among, sudden_cause
from relpipe.lot.degradation.life.with_breaks import INDEPENDENT, life_with_breaks
from relpipe.lot.degradation.models import model_findings
from relpipe.lot.degradation.models.model_fit import ParameterModel, fit_model
from relpipe.lot.degradation.models.model_input import prepare_input
from relpipe.lot.degradation.models.model_life import leg_factors, model_summary
from relpipe.lot.degradation.models.tm21 import fit_tm21
from relpipe.lot.degradation.study import Study
from relpipe.lot.life.findings import with_lot_findings
from relpipe.lot.life.fit import fit_lot_life
from relpipe.lot.life.sample import lot_sample
from relpipe.lot.life.use_curves import with_use_life
from relpipe.lot.types.life import LifeResult
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.stats.degradation.monte_carlo import MonteCarloLife, first_of
from relpipe.stats.estimate import Floats


@dataclass(frozen=True, slots=True)
class LotLife:
    """The units' outcomes and the life at use, with the model of each parameter that has one."""

    units: tuple[UnitResult, ...]
    life: LifeResult
    models: Mapping[str, ParameterModel] = field(default_factory=dict)


def estimate_life(setup: AnalysisSetup) -> LotLife:
    """Find the units' outcomes, and the life from their times or from the models of the readings."""
    plan, study, names = setup.plan, setup.study, list(setup.choices)
    units = setup.outcomes(names, notes=not setup.quick)
    data = lot_sample(plan, study.legs, units)
    modelled = [name for name in names if setup.choices[name].definition.models_lot]
    models = {name: fit_parameter_model(setup, name, reaches_use=data.review.reaches_use) for name in modelled}
    if models:
        life = _life_from_models(setup, models, units)
    elif not setup.projections(names):
        life = fit_lot_life(plan, study.legs, units, quick=setup.quick)
    elif breaks_among(units):
        life = life_with_breaks(setup, units)
    else:
        life = pseudo_life(setup, names)
        life = replace(life, findings=(*life.findings, *about_no_breaks(plan, study, units, life)))
    return LotLife(units, with_lot_findings(plan, units, data, life), models)


def fit_parameter_model(setup: AnalysisSetup, name: str, *, reaches_use: bool) -> ParameterModel:
    """Fit one parameter's model. If that fails, return a model with no life and a blocker that says why."""
    plan, study, choice = setup.plan, setup.study, setup.choices[name]
    path = study.parameters[name].path(choice)
    if path not in choice.definition.paths:
        return ParameterModel(findings=(model_findings.unsuited_path(name, choice),))
    try:
        inputs = prepare_input(study, study.parameters[name], path)
        if choice.definition.by_standard:
            return fit_tm21(plan, inputs, reaches_use=reaches_use)
        return fit_model(plan, choice, inputs, reaches_use=reaches_use, quick=setup.quick)
    except FitError as error:
        return ParameterModel(findings=(model_findings.failed_fit(name, choice, error),))


def _life_from_models(
    setup: AnalysisSetup, models: Mapping[str, ParameterModel], units: tuple[UnitResult, ...]
) -> LifeResult:
    """Combine the models and the other failures into one life. A unit fails by the first of independent causes.

    The coefficients and acceleration factors are those of the model with the shortest B10 life. If any cause has no
    life, neither has the lot.
    """
    plan, study = setup.plan, setup.study
    lives = {name: model.life for name, model in models.items() if model.life}
    limiting = min(lives, key=lambda name: lives[name].times(0.1)[0], default=next(iter(models)))
    factors = leg_factors(plan, study.legs, models[limiting])
    result = model_summary(plan, setup.choices[limiting], models[limiting], factors)
    findings = [finding for model in models.values() for finding in model.findings]
    findings += [finding for name, life in lives.items() for finding in model_findings.about_life(name, life)]
    causes: list[MonteCarloLife | None] = [model.life for model in models.values()]
    assumptions: list[Message] = []
    if limiting in lives:
        if not setup.quick and not setup.choices[limiting].definition.by_standard:  # A standard sets its own limit.
            findings += _extrapolation(study, lives[limiting], factors)
        rest = [name for name in setup.choices if name not in models]
        others = [*_other_drift(setup, rest, factors)]
        if rest and not others:
            assumptions.append(
                Message("No unit fails by {parameters}, which is taken not to limit life.", parameters=rest)
            )
        if breaks_among(units):
            others.append(sudden_cause(plan, study.legs, units, factors, alone=False, quick=True))
        for cause in others:
            causes.append(cause.life)
            findings += cause.findings
            assumptions += cause.assumptions
    if len(causes) > 1:
        assumptions.append(INDEPENDENT)
    result = replace(result, findings=tuple(findings), assumptions=tuple(assumptions))
    life = first_of([cause for cause in causes if cause]) if all(causes) else None
    if setup.quick:
        return replace(result, model=life, b10=life.quantile(0.1)) if life else result
    if life:
        result = with_use_life(result, life, plan.life.confidence)
    one_cause = len(causes) == 1  # Each cause has its own acceleration, so their sum has a line only at use.
    return replace(
        result,
        probability=plots.probability_series(
            plan, study.legs, units, life, factors if one_cause or not plan.terms else {}
        ),
        stress_plots=plots.stress_plots(plan, study.legs, units, models[limiting]) if one_cause else (),
    )


def _other_drift(setup: AnalysisSetup, names: list[str], factors: Mapping[str, Floats]) -> Iterator[Cause]:
    """Yield the cause that the drift of the parameters with no model makes, if it fails any unit.

    If those failures are too few for an acceleration of their own, they borrow the model's `factors`.
    """
    plan, units = setup.plan, setup.outcomes(names, breaks=False)
    if not any(unit.status != "censored" and unit.failed_by for unit in units):
        return
    key = (plan.life, setup.medians, *((name, setup.choices[name]) for name in names))
    if key not in setup.others:
        setup.others[key] = own_cause(pseudo_life(replace(setup, quick=True), names), "")
    if (cause := setup.others[key]).life:
        yield cause
    elif any(term.assumed is None for term in plan.terms) and all(unit.leg in factors for unit in units):
        yield borrowed_cause(plan, units, factors)
    else:
        yield unfitted_cause(cause.fit, units)


def _extrapolation(study: Study, life: MonteCarloLife, factors: Mapping[str, Floats]) -> list[Finding]:
    """Warn if the model's median life in a leg, or its B10 life if that is infinite, lies far past the test."""
    typical = next((time for share in (0.5, 0.1) if np.isfinite(time := life.times(share)[0])), 0.0)
    return about_extrapolation(study, {leg: typical / float(draws[0]) for leg, draws in factors.items()})
