"""Run the steps of a degradation analysis in order, from a lot's readings to its units' outcomes and its life."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.degradation.data_checks import reading_findings, run_back_test
from relpipe.lot.degradation.life.choices import AnalysisSetup
from relpipe.lot.degradation.life.lot_life import LotLife, estimate_life
from relpipe.lot.degradation.models.model_findings import projection_assumption
from relpipe.lot.degradation.models.model_fit import ParameterModel, residual_plot
from relpipe.lot.degradation.plots import master_plot, unit_paths
from relpipe.lot.degradation.shape_findings import shape_findings
from relpipe.lot.degradation.study import prepare_study
from relpipe.lot.requirement import kind_of
from relpipe.lot.types.degradation import ParameterResult, UnitPath
from relpipe.lot.types.inputs import LegStress, Series
from relpipe.lot.types.life import LifeResult
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.stats.degradation.checks import own_residuals
from relpipe.stats.degradation.methods import Method
from relpipe.stats.degradation.monte_carlo import MonteCarloLife
from relpipe.stats.degradation.shape.lives import CurvePaths
from relpipe.stats.degradation.shape.projection import LEARNT
from relpipe.stats.estimate import Estimate


@dataclass(frozen=True, slots=True)
class DegradationOutcome:
    """The result of a degradation analysis, as `relpipe.fit_degradation` returns it, in the data's time unit."""

    units: tuple[UnitResult, ...]
    """The outcome of each unit: failed, projected or censored."""
    parameters: Mapping[str, ParameterResult]
    """The paths and the model of each parameter, by its name."""
    life: LifeResult
    """The life at use conditions."""
    findings: tuple[Finding, ...]
    """The findings about the readings and the projections. Those about the life are in `life`."""
    assumptions: tuple[Message, ...]
    """What the projection of each parameter takes for granted."""
    setup: AnalysisSetup = field(compare=False, repr=False)
    """The judged readings and the plan's choices, from which other choices are tried."""


def analyse_degradation(
    plan: Plan, legs: Mapping[str, LegStress], series: Sequence[Series], recorded: Sequence[UnitResult]
) -> DegradationOutcome:
    """Analyse each parameter by the plan's method. A parameter with no failure criterion is only plotted.

    `recorded` are the life tables' rows. A failure among them that names a unit with readings is that unit's hard
    failure.
    """
    study = prepare_study(plan, legs, series, recorded)
    setup = AnalysisSetup(plan, study, {name: plan.degradation_of(name) for name in study.parameters})
    with np.errstate(all="ignore"):
        lot_life = estimate_life(setup)
        findings = list(_about_lot(setup))
        parameters = {}
        for name in study.parameters:
            parameters[name], own = _parameter_result(setup, lot_life, name)
            findings += own
    for name, group in study.plotted.items():
        unit = plan.parameters[name].unit if name in plan.parameters else None
        parameters[name] = ParameterResult(
            "none", None, unit, tuple(UnitPath(one, None, None, None) for one in group)
        )
    assumptions = tuple(
        _assumption(setup, name, parameters[name].path or "")
        for name, choice in setup.choices.items()
        if choice.definition.projects
    )
    return DegradationOutcome(lot_life.units, parameters, lot_life.life, tuple(findings), assumptions, setup)


def _assumption(setup: AnalysisSetup, name: str, path: str) -> Message:
    """State how a parameter is carried beyond its readings."""
    projection = setup.projections([name]).get(name)
    if projection is None or projection.trend:
        return projection_assumption(name, setup.choices[name], path)
    return Message(
        "Any drift that the scatter of {parameter} hides is taken to grow no faster than time to the power "
        "{power:g}.",
        parameter=name,
        power=projection.power,
    )


def _about_lot(setup: AnalysisSetup) -> Iterator[Finding]:
    """Report a lot with no failure criterion, and step-stress legs through which no path can be followed."""
    study, methods = setup.study, [choice.definition for choice in setup.choices.values()]
    if not study.parameters and not (study.records or study.other_records):
        text = Message(
            "The plan does not say when a unit fails, so the readings are only plotted. Give a parameter its fails."
        )
        yield Finding("no-criterion", "blocker" if setup.plan.requirement else "info", text)
    read = {leg for leg, _ in study.units}
    stepped = [name for name, clock in study.step_conditions.items() if clock is None and name in read]
    if stepped and any(method.projects for method in methods):
        text = Message(
            "A path cannot be followed through the steps of leg {legs} without an assumed coefficient for each "
            "stress that changes. Nothing is projected there, and no model of drift uses its readings.",
            legs=stepped,
        )
        yield Finding("step-stress", "blocker" if any(method.models_lot for method in methods) else "warning", text)


def _parameter_result(setup: AnalysisSetup, lot_life: LotLife, name: str) -> tuple[ParameterResult, list[Finding]]:
    """Return one parameter's result, and the findings about its readings and its back-test."""
    plan, study, choice = setup.plan, setup.study, setup.choices[name]
    readings, unit = study.parameters[name], plan.parameters[name].unit
    projects = choice.definition.projects and not kind_of(plan.requirement).counted
    findings = [
        *reading_findings(study, readings, choice, projects=projects),
        *shape_findings(study, readings, choice),
    ]
    projection = setup.projections([name]).get(name)
    paths = unit_paths(study, readings, projection, lot_life.units)
    if not choice.definition.projects:
        return ParameterResult(choice.method, None, unit, paths), findings
    path, back_test = projection.path if projection else readings.path(choice), None
    if path != LEARNT:
        back_test, back_test_findings = run_back_test(readings, path, choice)
        findings += back_test_findings if not projection or projection.trend else []
    model = lot_life.models.get(name, ParameterModel())
    estimates, residuals = dict(model.estimates), model.residuals
    if model.life:
        estimates |= _parameter_lives(choice.definition, model.life, plan.life.confidence)
        findings += _population_spread(plan, name, estimates)
    if projection and isinstance(projection.paths, CurvePaths):
        residuals = projection.paths.standardised_residuals()
    elif projection and choice.definition.own_paths:
        residuals = own_residuals(readings.panel, readings.own_lines(projection))
    return ParameterResult(
        method=choice.method,
        path=path,
        unit=unit,
        paths=paths,
        estimates=estimates,
        tests=model.tests,
        legs=model.legs,
        comparison=readings.comparison.deviations,
        residuals=residual_plot(residuals),
        back_test=back_test,
        leg_residuals=model.leg_residuals,
        master_curve=master_plot(study, readings) if choice.definition.pseudo_times else None,
    ), findings


def _parameter_lives(method: Method, life: MonteCarloLife, confidence: float) -> dict[str, Estimate]:
    """Return the life at use by this parameter alone, with the spread of lives if the method states it."""
    lives = {"b10": life.quantile(0.1, confidence=confidence), "median": life.quantile(0.5, confidence=confidence)}
    if not method.reports_spread or not lives["median"].value:
        return lives
    lives["life_deviation"] = life.deviation(confidence)
    lives["population_lower"], lives["population_upper"] = (
        life.quantile(share, confidence=confidence) for share in (0.025, 0.975)
    )
    return lives


def _population_spread(plan: Plan, name: str, lives: Mapping[str, Estimate]) -> Iterator[Finding]:
    """Say that the spread of lives is no confidence interval, since published work often takes it for one."""
    if "population_upper" in lives and lives["population_upper"].value:
        text = Message(
            "By {parameter}, 95% of the units last between {low} and {high} {unit} at use. That is the spread "
            "of the population, not a confidence interval: see the bounds on the mean life for that.",
            parameter=name,
            low=lives["population_lower"].value,
            high=lives["population_upper"].value,
            unit=plan.time_unit,
        )
        yield Finding("population-spread", "info", text)
