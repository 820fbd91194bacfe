"""Convert the plan's acceleration laws to the form that a degradation model takes, and its slopes back again.

A slope is that of log life in a law's covariate. An array of slopes has a row for each draw, with the estimate
itself first, and a column for each coefficient that the plan leaves to be estimated.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.life.stresses import needed_stresses
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.stats.degradation.model_input import LegAcceleration
from relpipe.stats.degradation.monte_carlo import percentile_bounds
from relpipe.stats.estimate import Estimate, Floats
from relpipe.stats.laws import by_coefficient, design


def scaling_of(plan: Plan, stresses: Sequence[Mapping[str, float]]) -> LegAcceleration:
    """Return how log life at each of these conditions differs from log life at use, as a function of the slopes."""
    levels = {name: [stress[name] for stress in stresses] for name in needed_stresses(plan)}
    return LegAcceleration(*design(plan.terms, levels, plan.use, len(stresses)))


def factor_draws(plan: Plan, stresses: Sequence[Mapping[str, float]], slopes: Floats) -> Floats:
    """Return the acceleration factors over use, with a row for each condition and a column for each draw."""
    return np.exp(scaling_of(plan, stresses).factors(slopes)).T


def coefficients(plan: Plan, slopes: Floats | None) -> dict[str, Estimate]:
    """Return each law's coefficient as engineers state it. One whose slopes are missing or NaN has no value."""
    columns = iter(() if slopes is None else slopes.T)
    estimates = {}
    for name, term in by_coefficient(plan.terms).items():
        estimates[name] = Estimate(term.assumed)
        if term.assumed is None and (draws := next(columns, None)) is not None:
            estimates[name] = term.coefficient(percentile_bounds(draws, plan.life.confidence))
    return estimates


def not_estimable(plan: Plan, parameter: str) -> Finding:
    """Return the blocker for a parameter whose drift does not determine the coefficients to be estimated."""
    free = [term for term in plan.terms if term.assumed is None]
    text = Message(
        "The drift of {parameter} does not determine the effect of {stresses}: each stress needs a clear drift "
        "at two or more levels, apart from the others. Add a leg, run longer, or assume it under acceleration: "
        "{keys}.",
        parameter=parameter,
        stresses=[term.stress for term in free],
        keys=[term.plan_line for term in free],
    )
    return Finding("acceleration-not-estimable", "blocker", text)


def reversed_laws(plan: Plan, parameter: str, slopes: Floats) -> list[Finding]:
    """Warn if the parameter drifts more slowly as a stress rises that should shorten life."""
    free = [term for term in plan.terms if term.assumed is None]
    stresses = [
        term.stress for term, slope in zip(free, slopes[0], strict=True) if slope < 0 and term.shortens_life
    ]
    text = Message(
        "{parameter} drifts more slowly as {stresses} rises. Check the legs' stresses and the failure mechanism.",
        parameter=parameter,
        stresses=stresses,
    )
    return [Finding("acceleration-reversed", "warning", text)] if stresses else []
