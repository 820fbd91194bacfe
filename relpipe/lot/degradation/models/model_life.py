"""Give the acceleration that a degradation model implies, and the summary of the model that limits life."""

from collections.abc import Mapping

import numpy as np

from relpipe.lot.degradation.acceleration import coefficients, scaling_of
from relpipe.lot.degradation.models.model_findings import LEG_TESTS
from relpipe.lot.degradation.models.model_fit import ParameterModel
from relpipe.lot.life.stresses import needed_stresses
from relpipe.lot.types.inputs import LegStress
from relpipe.lot.types.life import LifeResult
from relpipe.plan.models import Degradation
from relpipe.plan.plan import Plan
from relpipe.stats.degradation.monte_carlo import percentile_bounds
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
