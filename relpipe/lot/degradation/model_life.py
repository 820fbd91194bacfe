"""The part's life from its parameters' models and from whatever else failed it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.degradation.acceleration import coefficients, scaling_of
from relpipe.lot.degradation.model_fit import ParameterModel, generator
from relpipe.lot.life.fit import fit_lot_life
from relpipe.lot.life.stresses import needed_stresses
from relpipe.lot.types.inputs import LegStress
from relpipe.lot.types.life import LifeResult
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.plan.models import Degradation
from relpipe.plan.plan import Plan
from relpipe.stats.degradation.monte_carlo import MonteCarloLife, interval, monte_carlo_from
from relpipe.stats.estimate import Estimate, Floats
from relpipe.stats.laws import by_coefficient


def leg_factors(plan: Plan, legs: Mapping[str, LegStress], model: ParameterModel) -> dict[str, Floats]:
    """Draws of the acceleration factor of each leg at constant stress, where the model determines it."""
    factors = {}
    for name, leg in legs.items():
        if (
            model.slopes is None
            or len(leg.steps) > 1
            or any(key not in leg.stress for key in needed_stresses(plan))
        ):
            continue
        scaling = scaling_of(plan, [leg.stress])
        if not scaling.matrix[:, np.isnan(model.slopes[0])].any():
            factors[name] = np.exp(scaling.factors(np.nan_to_num(model.slopes))[:, 0])
    return factors


def model_summary(
    plan: Plan, legs: Mapping[str, LegStress], choice: Degradation, model: ParameterModel
) -> LifeResult:
    """What the model that limits life says of acceleration."""
    return LifeResult(
        distribution=choice.method,
        bounds=choice.definition.bounds,
        log_likelihood=model.log_likelihood,
        estimates=coefficients(plan, model.slopes),
        assumed=frozenset(name for name, term in by_coefficient(plan.terms).items() if term.assumed is not None),
        tests={key: test for key, test in model.tests.items() if key in ("common_shape", "law_fit")},
        acceleration_factors={
            name: interval(draws, plan.life.confidence) if np.ptp(draws) else Estimate(draws[0])
            for name, draws in leg_factors(plan, legs, model).items()
        },
    )


def as_draws(life: LifeResult) -> MonteCarloLife | None:
    return monte_carlo_from(life.model, generator("")) if life.model and life.b10.value else None


def other_failures(
    plan: Plan,
    units: Sequence[UnitResult],
    own: LifeResult,
    drawn: MonteCarloLife | None,
    factors: Mapping[str, Floats],
) -> tuple[MonteCarloLife | None, list[Finding], list[Message]]:
    """The life by the failures that no model covers, given `own`, their life fit, and its draws.

    If they are too few for an acceleration of their own, they borrow the model's `factors`.
    """
    assumptions = list(own.assumptions)
    if drawn:
        return drawn, list(own.findings), assumptions
    failed = [unit for unit in units if unit.status != "censored"]
    if any(term.assumed is None for term in plan.terms) and all(unit.leg in factors for unit in units):
        moved = [_moved(unit, float(factors[unit.leg][0])) for unit in units]
        plain = plan.model_copy(update={"acceleration": {}, "use": {}})
        own = fit_lot_life(plain, {"": LegStress({})}, moved, quick=True)
        if borrowed := as_draws(own):
            stretch = np.exp(np.mean([np.log(factors[unit.leg] / factors[unit.leg][0]) for unit in failed], axis=0))
            text = Message(
                "Units {units} failed by causes that the model of drift does not cover, and are too few to show "
                "their own acceleration. They are assumed to share that of the drift.",
                units=[unit.unit for unit in failed],
            )
            life = MonteCarloLife(lambda time: borrowed.cdf(time / stretch), borrowed.scale)
            return life, [*own.findings, Finding("acceleration-borrowed", "warning", text)], [*assumptions, text]
    text = Message(
        "Units {units} failed by causes that the model of drift does not cover, and those failures cannot be "
        "fitted on their own, so the part's life is unknown. Assume life: shape, use the pseudo method, or exclude "
        "a unit whose failure the test itself caused.",
        units=[unit.unit for unit in failed],
    )
    return None, [Finding("other-failures", "blocker", text)], assumptions


def _moved(unit: UnitResult, factor: float) -> UnitResult:
    upper = None if unit.time_upper is None else unit.time_upper * factor
    return replace(unit, leg="", time=unit.time * factor, time_upper=upper, observed=None)
