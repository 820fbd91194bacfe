"""The plan's laws as a model of drift needs them, and its slopes as an engineer states them."""

from collections.abc import Mapping, Sequence

from relpipe.findings import Finding
from relpipe.lot.life.stresses import needed_stresses
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.stats.degradation.model_input import Scaling
from relpipe.stats.degradation.monte_carlo import interval
from relpipe.stats.estimate import Estimate, Floats
from relpipe.stats.laws import by_coefficient, design


def scaling_of(plan: Plan, stresses: Sequence[Mapping[str, float]]) -> Scaling:
    levels = {name: [stress[name] for stress in stresses] for name in needed_stresses(plan)}
    return Scaling(*design(plan.terms, levels, plan.use, len(stresses)))


def coefficients(plan: Plan, slopes: Floats | None) -> dict[str, Estimate]:
    """`slopes` has a column of draws for each estimated term, NaN for one that is not determined."""
    columns = iter(() if slopes is None else slopes.T)
    estimates = {}
    for name, term in by_coefficient(plan.terms).items():
        estimates[name] = Estimate(term.assumed)
        if term.assumed is None and (draws := next(columns, None)) is not None:
            estimates[name] = term.coefficient(interval(draws, plan.life.confidence))
    return estimates


def not_estimable(plan: Plan, parameter: str) -> Finding:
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
