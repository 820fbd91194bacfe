"""Estimate a lot's units' outcomes and its life under one set of degradation choices.

If no parameter's method models the whole lot, a life distribution is fitted to the observed and projected times.
Otherwise each modelled parameter is one cause of failure, and all other failures together are one more. The plan's
own analysis and each trial of the sensitivity analysis come through here.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from relpipe.errors import FitError
from relpipe.findings import Finding
from relpipe.lot.degradation import model_findings, plots
from relpipe.lot.degradation.data_checks import about_extrapolation, far_projections
from relpipe.lot.degradation.model_fit import ParameterModel, fit_model, seeded_rng
from relpipe.lot.degradation.model_input import prepare_input
from relpipe.lot.degradation.model_life import leg_factors, model_summary, monte_carlo_life, other_failures
from relpipe.lot.degradation.propagated_uncertainty import propagate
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
from relpipe.stats.degradation.horizon import HORIZON_MEDIANS
from relpipe.stats.degradation.monte_carlo import MonteCarloLife, first_of
from relpipe.stats.degradation.paths import Lines
from relpipe.stats.degradation.propagation import PropagatedLife, Refits, perturbed_lines
from relpipe.stats.estimate import Floats
from relpipe.stats.life.fit import LifeFit

_PERTURBED_UNITS = 4000
_PAIRS = (4, 16)
"""The fewest and most pairs of refits to perturbed paths. Between them, about `_PERTURBED_UNITS` are perturbed."""


@dataclass(frozen=True, slots=True)
class AnalysisSetup:
    """The judged readings, and the choices under which to analyse them."""

    plan: Plan
    study: Study
    choices: Mapping[str, Degradation]
    """The degradation settings of each parameter that can fail a unit."""
    medians: float = HORIZON_MEDIANS
    """The default horizon, as a multiple of the leg's median time."""
    quick: bool = False
    """Whether to give only the value of B10, the findings about the fit, and a model for a verdict."""
    refits: Refits | None = None
    """The uncertainty of the paths, when it is already known from much the same choices."""
    others: dict[object, tuple[LifeResult, MonteCarloLife | None]] = field(default_factory=dict)
    """A cache of the life by the causes outside the models. Setups that differ only in their models share it."""

    def lines(self, names: list[str]) -> dict[str, Lines]:
        """Return the units' fitted paths for those of the named parameters whose method follows each unit."""
        parameters = self.study.parameters
        return {
            name: parameters[name].lines(parameters[name].path(self.choices[name]))
            for name in names
            if self.choices[name].definition.follows_units
        }

    def project(
        self, seen: list[UnitResult], lines: dict[str, Lines], *, notes: bool = False
    ) -> tuple[UnitResult, ...]:
        """Return the units' outcomes, with those not `seen` to fail projected along `lines` up to the horizons."""
        horizons = {name: choice.horizon for name, choice in self.choices.items()}
        return project_units(self.study, seen, lines, horizons, medians=self.medians, notes=notes)


@dataclass(frozen=True, slots=True)
class LotLife:
    """The units' outcomes and the life at use, with the model of each parameter that has one."""

    units: tuple[UnitResult, ...]
    life: LifeResult
    models: Mapping[str, ParameterModel] = field(default_factory=dict)


def estimate_life(setup: AnalysisSetup) -> LotLife:
    """Find the units' outcomes, and the life from their times or from the models of the readings."""
    names = list(setup.choices)
    units = unit_outcomes(setup, names, notes=not setup.quick)
    modelled = [name for name in names if setup.choices[name].definition.models_lot]
    if not modelled:
        return LotLife(units, _life_from_times(setup, names, units, quick=setup.quick))
    data = lot_sample(setup.plan, setup.study.legs, units)
    models = {name: fit_parameter_model(setup, name, reaches_use=data.review.reaches_use) for name in modelled}
    life = _life_from_models(setup, models, units)
    return LotLife(units, with_lot_findings(setup.plan, units, data, life), models)


def unit_outcomes(setup: AnalysisSetup, names: list[str], *, notes: bool = False) -> tuple[UnitResult, ...]:
    """Return each unit's outcome from its hard failures and the drift of the named parameters alone."""
    return setup.project(observe_units(setup.study, names), setup.lines(names), notes=notes)


def _life_from_times(
    setup: AnalysisSetup, names: list[str], units: tuple[UnitResult, ...], *, quick: bool
) -> LifeResult:
    """Fit a life distribution to the units' times, and widen its bounds for the uncertainty of the paths.

    The bounds stay as they are if the plan asks for `wald` or `likelihood` bounds, which take projected times as
    exact.
    """
    plan, study, lines = setup.plan, setup.study, setup.lines(names)
    life = fit_lot_life(plan, study.legs, units, quick=quick)
    life = replace(life, findings=(*life.findings, *about_extrapolation(study, far_projections(study, units))))
    times_as_exact = not lines or plan.life.bounds in ("wald", "likelihood")
    if times_as_exact or life.model is None or life.fit is None or life.fit.condition != "fitted":
        return life
    refits = setup.refits or _refits(setup, names, units, life.fit)
    life = replace(life, model=PropagatedLife(life.model, refits))
    return life if quick else propagate(plan, study.legs, life, refits)


def _refits(setup: AnalysisSetup, names: list[str], units: tuple[UnitResult, ...], fit: LifeFit) -> Refits:
    """Refit the life under each path that fits about as well as an automatic one, and under perturbed paths."""
    study, lines = setup.study, setup.lines(names)
    rivals = [
        lines | {name: study.parameters[name].lines(path)}
        for name in lines
        if setup.choices[name].path == "auto"
        for path in study.parameters[name].comparison.rivals(lines[name].path.name)
    ]
    pairs = int(np.clip(_PERTURBED_UNITS // (2 * len(units)), *_PAIRS))
    draws = zip(*(perturbed_lines(own, pairs, seeded_rng(name)) for name, own in lines.items()), strict=True)
    perturbed = [dict(zip(lines, draw, strict=True)) for draw in draws]
    seen = observe_units(study, names)
    tables = [units, *(setup.project(seen, each) for each in (*rivals, *perturbed))]
    return Refits.of(fit, [lot_sample(setup.plan, study.legs, each).sample for each in tables], len(rivals))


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
        others = unit_outcomes(setup, rest)
        if any(unit.status != "censored" and unit.failed_by for unit in others):
            cause, added, assumptions = other_failures(plan, others, *_other_life(setup, rest, others), factors)
            causes, findings = [*causes, cause], findings + added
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
    one_cause = len(causes) == 1  # Each cause has its own acceleration, so their sum has a line only at use.
    return replace(
        result,
        probability=plots.probability_series(
            plan, study.legs, units, life, factors if one_cause or not plan.terms else {}
        ),
        stress_plots=plots.stress_plots(plan, study.legs, units, models[limiting]) if one_cause else (),
    )


def _other_life(
    setup: AnalysisSetup, names: list[str], units: tuple[UnitResult, ...]
) -> tuple[LifeResult, MonteCarloLife | None]:
    """Return the life fit of the causes outside the models and its Monte Carlo form. Both are cached."""
    key = (setup.plan.life, setup.medians, *((name, setup.choices[name]) for name in names))
    if key not in setup.others:
        life = _life_from_times(setup, names, units, quick=True)
        setup.others[key] = life, monte_carlo_life(life)
    return setup.others[key]


def _extrapolation(study: Study, life: MonteCarloLife, factors: Mapping[str, Floats]) -> list[Finding]:
    """Warn if the model's median life in a leg, or its B10 life if that is infinite, lies far past the test."""
    typical = next((time for share in (0.5, 0.1) if np.isfinite(time := life.times(share)[0])), 0.0)
    return about_extrapolation(study, {leg: typical / float(draws[0]) for leg, draws in factors.items()})
