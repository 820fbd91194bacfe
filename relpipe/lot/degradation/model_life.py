"""Give the parts of a lot's life that surround its degradation models.

These are the acceleration that a model implies, and the life by the failures that no model covers.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.degradation.acceleration import coefficients, scaling_of
from relpipe.lot.degradation.model_findings import LEG_TESTS
from relpipe.lot.degradation.model_fit import ParameterModel, seeded_rng
from relpipe.lot.life.fit import fit_lot_life
from relpipe.lot.life.stresses import needed_stresses
from relpipe.lot.types.inputs import LegStress
from relpipe.lot.types.life import LifeResult
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.plan.models import Degradation
from relpipe.plan.plan import Plan
from relpipe.stats.degradation.monte_carlo import MonteCarloLife, monte_carlo_from, percentile_bounds
from relpipe.stats.estimate import Estimate, Floats
from relpipe.stats.laws import by_coefficient


def leg_factors(plan: Plan, legs: Mapping[str, LegStress], model: ParameterModel) -> dict[str, Floats]:
    """Return draws of the acceleration factor of each leg at constant stress, where the model determines it."""
    if model.slopes is None:
        return {}
    factors = {}
    for name, leg in legs.items():
        if len(leg.steps) > 1 or any(key not in leg.stress for key in needed_stresses(plan)):
            continue
        scaling = scaling_of(plan, [leg.stress])
        if not scaling.matrix[:, np.isnan(model.slopes[0])].any():
            factors[name] = np.exp(scaling.factors(np.nan_to_num(model.slopes))[:, 0])
    return factors


def model_summary(
    plan: Plan, choice: Degradation, model: ParameterModel, factors: Mapping[str, Floats]
) -> LifeResult:
    """Return a result with the coefficients, tests and acceleration factors of the model that limits life."""
    return LifeResult(
        distribution=choice.method,
        bounds=choice.definition.bounds,
        log_likelihood=model.log_likelihood,
        estimates=coefficients(plan, model.slopes),
        assumed=frozenset(name for name, term in by_coefficient(plan.terms).items() if term.assumed is not None),
        tests={key: test for key, test in model.tests.items() if key in LEG_TESTS},
        acceleration_factors={
            name: percentile_bounds(draws, plan.life.confidence) if np.ptp(draws) else Estimate(draws[0])
            for name, draws in factors.items()
        },
    )


def monte_carlo_life(life: LifeResult) -> MonteCarloLife | None:
    """Convert a life fit to Monte Carlo draws, to combine with the models. Return None if it has no B10 life."""
    return monte_carlo_from(life.model, seeded_rng("")) if life.model and life.b10.value else None


def other_failures(
    plan: Plan,
    units: Sequence[UnitResult],
    fit: LifeResult,
    monte_carlo: MonteCarloLife | None,
    factors: Mapping[str, Floats],
) -> tuple[MonteCarloLife | None, list[Finding], list[Message]]:
    """Return the life by the failures that no model covers, with its findings and assumptions.

    `fit` is their own life fit, and `monte_carlo` is its draws, if it gave a life. If they are too few for an
    acceleration of their own, they borrow the model's `factors`. If that gives no life either, the life is None and
    the finding is a blocker.
    """
    assumptions = list(fit.assumptions)
    if monte_carlo:
        return monte_carlo, list(fit.findings), assumptions
    failed = [unit for unit in units if unit.status != "censored"]
    if any(term.assumed is None for term in plan.terms) and all(unit.leg in factors for unit in units):
        moved = [_moved_to_use(unit, float(factors[unit.leg][0])) for unit in units]
        unaccelerated = plan.model_copy(update={"acceleration": {}, "use": {}})
        fit = fit_lot_life(unaccelerated, {"": LegStress({})}, moved, quick=True)
        if borrowed := monte_carlo_life(fit):
            stretch = np.exp(np.mean([np.log(factors[unit.leg] / factors[unit.leg][0]) for unit in failed], axis=0))
            text = Message(
                "Units {units} failed by causes that the model of drift does not cover, and are too few to show "
                "their own acceleration. They are assumed to share that of the drift.",
                units=[unit.unit for unit in failed],
            )
            life = MonteCarloLife(lambda time: borrowed.cdf(time / stretch), borrowed.scale)
            return life, [*fit.findings, Finding("acceleration-borrowed", "warning", text)], [*assumptions, text]
    text = Message(
        "Units {units} failed by causes that the model of drift does not cover, and those failures cannot be "
        "fitted on their own, so the part's life is unknown. Assume life: shape, use the pseudo method, or exclude "
        "a unit whose failure the test itself caused.",
        units=[unit.unit for unit in failed],
    )
    return None, [Finding("other-failures", "blocker", text)], assumptions


def _moved_to_use(unit: UnitResult, factor: float) -> UnitResult:
    """Return the unit with its ages multiplied by its leg's acceleration factor."""
    upper = None if unit.time_upper is None else unit.time_upper * factor
    return replace(unit, leg="", time=unit.time * factor, time_upper=upper, observed=None)
