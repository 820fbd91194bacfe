"""A lot's units and life under one set of choices."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from relpipe.errors import FitError
from relpipe.findings import Finding
from relpipe.lot.degradation import model_findings, plots
from relpipe.lot.degradation.data_checks import extrapolation, far_projections
from relpipe.lot.degradation.model_fit import ParameterModel, fit_model, generator
from relpipe.lot.degradation.model_input import model_input
from relpipe.lot.degradation.model_life import as_draws, leg_factors, model_summary, other_failures
from relpipe.lot.degradation.propagated_uncertainty import propagate, propagate_to_model
from relpipe.lot.degradation.study import Study
from relpipe.lot.degradation.tm21 import fit_tm21
from relpipe.lot.degradation.unit_outcomes import observe_units, project_units
from relpipe.lot.life.findings import with_lot_findings
from relpipe.lot.life.fit import fit_lot_life
from relpipe.lot.life.sample import lot_sample
from relpipe.lot.life.use_curves import with_use_life
from relpipe.lot.types.life import LifeResult
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.plan.models import Degradation
from relpipe.plan.plan import Plan
from relpipe.stats.degradation.horizon import MEDIANS
from relpipe.stats.degradation.monte_carlo import MonteCarloLife, first_of
from relpipe.stats.degradation.paths import Lines
from relpipe.stats.degradation.propagation import Refits, perturbed_lines
from relpipe.stats.life.fit import LifeFit

_SHAKEN_UNITS = 4000
_PAIRS = (4, 16)
"""The fewest and most pairs of shaken refits. Between them, about `_SHAKEN_UNITS` units are shaken in all."""


@dataclass(frozen=True, slots=True)
class AnalysisSetup:
    """`quick` gives only the value of B10, the doubts about the fit, and a model that a verdict can be asked of."""

    plan: Plan
    study: Study
    choices: Mapping[str, Degradation]
    medians: float = MEDIANS
    quick: bool = False
    refits: Refits | None = None
    """The uncertainty of the paths, when it is already known from much the same choices."""
    others: dict[object, tuple[LifeResult, MonteCarloLife | None]] = field(default_factory=dict)
    """The life by the causes outside the models, which setups that differ only in their models share."""

    def lines(self, names: list[str]) -> dict[str, Lines]:
        """The units' own lines, for those of `names` that have any."""
        parameters = self.study.parameters
        return {
            name: parameters[name].lines(parameters[name].path(self.choices[name]))
            for name in names
            if self.choices[name].definition.follows_units
        }

    @property
    def horizons(self) -> dict[str, float | None]:
        return {name: choice.horizon for name, choice in self.choices.items()}


@dataclass(frozen=True, slots=True)
class LotLife:
    units: tuple[UnitResult, ...]
    life: LifeResult
    models: Mapping[str, ParameterModel] = field(default_factory=dict)


def estimate_life(setup: AnalysisSetup) -> LotLife:
    names = list(setup.choices)
    units = unit_outcomes(setup, names, notes=not setup.quick)
    modelled = [name for name in names if setup.choices[name].definition.models_lot]
    if not modelled:
        return LotLife(units, _from_times(setup, names, units, quick=setup.quick))
    data = lot_sample(setup.plan, setup.study.legs, units)
    models = {name: model_of(setup, name, reaches_use=data.review.reaches_use) for name in modelled}
    life = _from_models(setup, models, units)
    return LotLife(units, with_lot_findings(setup.plan, units, data, life), models)


def unit_outcomes(setup: AnalysisSetup, names: list[str], *, notes: bool = False) -> tuple[UnitResult, ...]:
    return project_units(
        observe_units(setup.study, names), setup.lines(names), setup.horizons, medians=setup.medians, notes=notes
    )


def _from_times(
    setup: AnalysisSetup, names: list[str], units: tuple[UnitResult, ...], *, quick: bool
) -> LifeResult:
    plan, study, lines = setup.plan, setup.study, setup.lines(names)
    life = fit_lot_life(plan, study.legs, units, quick=quick)
    life = replace(life, findings=(*life.findings, *extrapolation(study, far_projections(study, units))))
    if (
        not lines
        or plan.life.bounds in ("wald", "likelihood")
        or life.fit is None
        or life.fit.condition != "fitted"
    ):
        return life
    refits = setup.refits or _refits(setup, names, units, life.fit)
    return propagate_to_model(life, refits) if quick else propagate(plan, study.legs, life, refits)


def _refits(setup: AnalysisSetup, names: list[str], units: tuple[UnitResult, ...], fit: LifeFit) -> Refits:
    study, lines = setup.study, setup.lines(names)
    rivals = [
        lines | {name: study.parameters[name].lines(path)}
        for name in lines
        if setup.choices[name].path == "auto"
        for path in study.parameters[name].comparison.rivals(lines[name].path.name)
    ]
    pairs = int(np.clip(_SHAKEN_UNITS // (2 * len(units)), *_PAIRS))
    others = zip(*(perturbed_lines(own, pairs, generator(name)) for name, own in lines.items()), strict=True)
    seen = observe_units(study, names)
    tables = [
        project_units(seen, each, setup.horizons, medians=setup.medians)
        for each in (*rivals, *(dict(zip(lines, other, strict=True)) for other in others))
    ]
    return Refits.of(
        fit, [lot_sample(setup.plan, study.legs, each).sample for each in (units, *tables)], len(rivals)
    )


def model_of(setup: AnalysisSetup, name: str, *, reaches_use: bool) -> ParameterModel:
    plan, study, choice = setup.plan, setup.study, setup.choices[name]
    path = study.parameters[name].path(choice)
    if path not in choice.definition.paths:
        return ParameterModel(findings=(model_findings.unsuited_path(name, choice),))
    try:
        posed = model_input(study, study.parameters[name], path)
        if choice.definition.by_standard:
            return fit_tm21(plan, study, name, posed, reaches_use=reaches_use)
        return fit_model(plan, study, name, choice, posed, reaches_use=reaches_use, quick=setup.quick)
    except FitError as error:
        return ParameterModel(findings=(model_findings.failed_fit(name, choice, error),))


def _from_models(
    setup: AnalysisSetup, models: Mapping[str, ParameterModel], units: tuple[UnitResult, ...]
) -> LifeResult:
    """The part fails at the first of its causes, which are taken to be independent."""
    plan, study = setup.plan, setup.study
    lives = {name: model.life for name, model in models.items() if model.life}
    first = min(lives, key=lambda name: lives[name].times(0.1)[0], default=next(iter(models)))
    factors = leg_factors(plan, study.legs, models[first])
    result = model_summary(plan, study.legs, setup.choices[first], models[first])
    findings = [finding for model in models.values() for finding in model.findings]
    findings += [finding for name, life in lives.items() for finding in model_findings.about_life(name, life)]
    causes: list[MonteCarloLife | None] = [model.life for model in models.values()]
    assumptions: list[Message] = []
    if first in lives:
        if not setup.quick and not setup.choices[first].definition.by_standard:  # A standard sets its own limit.
            findings += _far(study, lives[first], {leg: float(draws[0]) for leg, draws in factors.items()})
        rest = [name for name in setup.choices if name not in models]
        others = unit_outcomes(setup, rest)
        if any(unit.status != "censored" and unit.failed_by for unit in others):
            cause, doubts, assumptions = other_failures(plan, others, *_other_life(setup, rest, others), factors)
            causes, findings = [*causes, cause], findings + doubts
        elif rest:
            assumptions.append(
                Message("No unit fails by {parameters}, which is taken not to limit life.", parameters=rest)
            )
    if len(causes) > 1:
        assumptions.append(Message("A unit fails by the first of its causes, which are taken to be independent."))
    result = replace(result, findings=tuple(findings), assumptions=tuple(assumptions))
    life = first_of([cause for cause in causes if cause]) if all(causes) else None
    if setup.quick:
        return replace(result, model=life, b10=life.quantile(0.1)) if life else result
    if life:
        result = with_use_life(result, life, plan.life.confidence)
    alone = len(causes) == 1  # Each cause has its own acceleration, so their sum has a line only at use.
    return replace(
        result,
        probability=plots.probability_series(
            plan, study.legs, units, life, factors if alone or not plan.terms else {}
        ),
        stress_plots=plots.stress_plots(plan, study.legs, units, models[first]) if alone else (),
    )


def _other_life(
    setup: AnalysisSetup, names: list[str], units: tuple[UnitResult, ...]
) -> tuple[LifeResult, MonteCarloLife | None]:
    key = (setup.plan.life, setup.medians, *((name, setup.choices[name]) for name in names))
    if key not in setup.others:
        life = _from_times(setup, names, units, quick=True)
        setup.others[key] = life, as_draws(life)
    return setup.others[key]


def _far(study: Study, life: MonteCarloLife, factors: Mapping[str, float]) -> list[Finding]:
    typical = next((time for share in (0.5, 0.1) if np.isfinite(time := life.times(share)[0])), 0.0)
    return extrapolation(study, {leg: typical / factor for leg, factor in factors.items()})
