"""The TM-21 method: which legs speak for use conditions, and how much of the projection may be reported."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.degradation.acceleration import coefficients, not_estimable, scaling_of
from relpipe.lot.degradation.model_fit import ParameterModel, generator
from relpipe.lot.degradation.study import Study
from relpipe.lot.types.degradation import LegFit
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.stats.degradation.model_input import ModelInput, NotEstimable, Scaling, TooFewReadings
from relpipe.stats.degradation.models.tm21 import LegProjection, interpolate, project_leg, reported_estimates
from relpipe.stats.estimate import Estimate
from relpipe.stats.laws import Term
from relpipe.units import factor


def fit_tm21(
    plan: Plan, study: Study, name: str, posed: tuple[ModelInput, list[str]], *, reaches_use: bool
) -> ParameterModel:
    (problem, names), rng = posed, generator(name)
    hours = factor(plan.time_unit, "h")
    if hours is None or not 0 < problem.limits[0] < problem.reference:
        text = Message(
            "TM-21 needs time in hours, minutes or days, and a lower limit on {parameter} such as below: 70%.",
            parameter=name,
        )
        return ParameterModel(findings=(Finding("tm21", "blocker", text),))
    legs: dict[str, LegProjection] = {}
    for index, leg in enumerate(names):
        with suppress(TooFewReadings):
            legs[leg] = project_leg(problem, index, hours * problem.span, rng)
    if not legs:
        raise TooFewReadings("No leg is long and large enough for TM-21.")
    model = ParameterModel()
    if reaches_use:
        model = _at_use(plan, study, name, problem, legs, rng)
    if short := [leg for leg in names if leg not in legs]:
        text = Message("Leg {legs} has under 6,000 hours or under ten units, so TM-21 leaves it out.", legs=short)
        model = replace(model, findings=(Finding("tm21", "warning", text), *model.findings))
    return replace(model, legs={leg: _leg_fit(plan, problem, own) for leg, own in legs.items()})


def _at_use(
    plan: Plan,
    study: Study,
    name: str,
    problem: ModelInput,
    legs: dict[str, LegProjection],
    rng: np.random.Generator,
) -> ParameterModel:
    """Carry the legs' projections to use, by the standard's interpolation if the plan's law is Arrhenius alone."""
    names = list(legs)
    findings: list[Finding] = []
    by_standard = plan.terms == (Term("temperature", "arrhenius"),)
    if by_standard:
        levels = {leg: study.legs[leg].stress["temperature"] for leg in legs}
        names, findings = _nearest(plan.use["temperature"], levels, legs)
        if not names:
            return ParameterModel(findings=tuple(findings))
    elif plan.terms:
        text = Message("TM-21 only interpolates between tested temperatures, so this life is not a TM-21 figure.")
        findings.append(Finding("tm21", "warning", text))
    alone = by_standard and len(names) == 1
    scaling = Scaling.free(1) if alone else scaling_of(plan, [study.legs[leg].stress for leg in names])
    try:
        scaling.require_estimable()
        fit = interpolate(problem, [legs[leg] for leg in names], scaling, rng)
    except NotEstimable:
        return ParameterModel(findings=(*findings, not_estimable(plan, name)))
    limit = problem.span * min(legs[leg].limit for leg in names)
    draws = fit.at_use(problem, scaling)
    if (life := fit.life(problem, scaling, limit)).times(0.5)[0] > limit:
        text = Message(
            "The projected life is past what TM-21 allows for this test, so it is reported as "
            "over {limit:,.0f} {unit}.",
            limit=limit,
            unit=plan.time_unit,
        )
        findings.append(Finding("tm21-limit", "warning", text))
    slopes = None if alone else fit.slopes
    estimates = reported_estimates(
        problem, draws["intercept"], draws["rate"], limit, plan.life.confidence
    ) | coefficients(plan, slopes)
    return ParameterModel(life, slopes, estimates, findings=tuple(findings))


def _nearest(
    use: float, levels: dict[str, float], legs: dict[str, LegProjection]
) -> tuple[list[str], list[Finding]]:
    """The legs on either side of `use`, or the one leg that must stand for it."""
    ordered = sorted(levels, key=levels.__getitem__)
    above = next((leg for leg in ordered if levels[leg] >= use or math.isclose(levels[leg], use)), None)
    below = next((leg for leg in reversed(ordered) if levels[leg] < use), None)
    if above is None:
        text = Message("Use is hotter than every leg, and TM-21 allows no projection there.")
        return [], [Finding("tm21", "blocker", text)]
    if math.isclose(levels[above], use):
        return [above], []
    if below and max(legs[below].line[0, 1], legs[above].line[0, 1]) < 0:
        return [below, above], []
    leg = min((below or above, above), key=lambda leg: legs[leg].line[0, 1])
    text = Message(
        "TM-21 interpolates only between two legs that both decay. Use does not lie between two such, "
        "so leg {leg} stands for it, with no acceleration.",
        leg=leg,
    )
    return [leg], [Finding("tm21", "warning", text)]


def _leg_fit(plan: Plan, problem: ModelInput, leg: LegProjection) -> LegFit:
    estimates = reported_estimates(
        problem, leg.line[:, 0], leg.line[:, 1] / problem.span, leg.limit * problem.span, plan.life.confidence
    )
    return LegFit(estimates | {"window_start": Estimate(leg.window_start * problem.span)})
