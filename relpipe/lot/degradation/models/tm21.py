"""Project lumen maintenance by IES TM-21.

This module chooses the legs that stand for use conditions, and applies the standard's limit on the life that may be
reported. `relpipe.stats.degradation.models.tm21` has the formulas.
"""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.degradation.acceleration import coefficients, not_estimable, scaling_of
from relpipe.lot.degradation.models.model_fit import ParameterModel
from relpipe.lot.degradation.models.model_input import ParameterInput
from relpipe.lot.types.degradation import LegFit
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.stats.degradation.model_input import LegAcceleration, ModelInput, NotEstimable, TooFewReadings
from relpipe.stats.degradation.models.tm21 import LegProjection, interpolate, project_leg, reported_estimates
from relpipe.stats.degradation.monte_carlo import seeded_rng
from relpipe.stats.estimate import Estimate
from relpipe.stats.laws import Term
from relpipe.units import factor


def fit_tm21(plan: Plan, inputs: ParameterInput, *, reaches_use: bool) -> ParameterModel:
    """Project each leg that has 6,000 hours and ten units, and carry the projections to use if the laws reach it.

    Raises TooFewReadings if no leg is long and large enough.
    """
    data, rng = inputs.data, seeded_rng(inputs.parameter)
    hours = factor(plan.time_unit, "h")
    if hours is None or not 0 < data.limits[0] < data.reference:
        text = Message(
            "TM-21 needs time in hours, minutes or days, and a lower limit on {parameter} such as below: 70%.",
            parameter=inputs.parameter,
        )
        return ParameterModel(findings=(Finding("tm21", "blocker", text),))
    legs: dict[str, LegProjection] = {}
    for index, leg in enumerate(inputs.stresses):
        with suppress(TooFewReadings):
            legs[leg] = project_leg(data, index, hours * data.span, rng)
    if not legs:
        raise TooFewReadings("No leg is long and large enough for TM-21.")
    model = _at_use(plan, inputs, legs, rng) if reaches_use else ParameterModel()
    if short := [leg for leg in inputs.stresses if leg not in legs]:
        text = Message("Leg {legs} has under 6,000 hours or under ten units, so TM-21 leaves it out.", legs=short)
        model = replace(model, findings=(Finding("tm21", "warning", text), *model.findings))
    return replace(model, legs={leg: _leg_fit(plan, data, own) for leg, own in legs.items()})


def _at_use(
    plan: Plan, inputs: ParameterInput, legs: dict[str, LegProjection], rng: np.random.Generator
) -> ParameterModel:
    """Carry the legs' projections to use, by the standard's interpolation if the plan's law is Arrhenius alone."""
    data, names = inputs.data, list(legs)
    findings: list[Finding] = []
    interpolated = plan.terms == (Term("temperature", "arrhenius"),)
    if interpolated:
        levels = {leg: inputs.stresses[leg]["temperature"] for leg in legs}
        names, findings = _bracketing_legs(plan.use["temperature"], levels, legs)
        if not names:
            return ParameterModel(findings=tuple(findings))
    elif plan.terms:
        text = Message("TM-21 only interpolates between tested temperatures, so this life is not a TM-21 figure.")
        findings.append(Finding("tm21", "warning", text))
    single_leg = interpolated and len(names) == 1
    scaling = LegAcceleration.free(1) if single_leg else scaling_of(plan, [inputs.stresses[leg] for leg in names])
    try:
        scaling.require_estimable()
        fit = interpolate(data, [legs[leg] for leg in names], scaling, rng)
    except NotEstimable:
        return ParameterModel(findings=(*findings, not_estimable(plan, inputs.parameter)))
    limit = data.span * min(legs[leg].limit for leg in names)
    draws = fit.at_use(data, scaling)
    if (life := fit.life(data, scaling, limit)).times(0.5)[0] > limit:
        text = Message(
            "The projected life is past what TM-21 allows for this test, so it is reported as "
            "over {limit:,.0f} {unit}.",
            limit=limit,
            unit=plan.time_unit,
        )
        findings.append(Finding("tm21-limit", "warning", text))
    slopes = None if single_leg else fit.slopes
    estimates = reported_estimates(data, draws["intercept"], draws["rate"], limit, plan.life.confidence)
    return ParameterModel(life, slopes, estimates | coefficients(plan, slopes), findings=tuple(findings))


def _bracketing_legs(
    use: float, levels: dict[str, float], legs: dict[str, LegProjection]
) -> tuple[list[str], list[Finding]]:
    """Return the legs on either side of the `use` temperature, or the one that must stand for it, with findings.

    There is no leg if use is hotter than all of them.
    """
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


def _leg_fit(plan: Plan, data: ModelInput, leg: LegProjection) -> LegFit:
    """Return one leg's reported estimates and the start of its data window, in the plan's unit of time."""
    estimates = reported_estimates(
        data, leg.line[:, 0], leg.line[:, 1] / data.span, leg.limit * data.span, plan.life.confidence
    )
    return LegFit(estimates | {"window_start": Estimate(leg.window_start * data.span)})
