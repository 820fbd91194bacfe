"""Put each cause of failure in one form, so that a unit can be taken to fail by the first of them.

A cause is the drift of a modelled parameter, the drift of all others, or the sudden failures. Each becomes a
`MonteCarloLife` at use.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.life.fit import fit_lot_life
from relpipe.lot.types.inputs import LegStress
from relpipe.lot.types.life import LifeResult
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.stats.degradation.monte_carlo import MonteCarloLife, monte_carlo_from, seeded_rng
from relpipe.stats.estimate import Floats


@dataclass(frozen=True, slots=True)
class Cause:
    """The life by one cause of failure, with the fit that it comes from."""

    fit: LifeResult
    life: MonteCarloLife | None
    """It is None if the fit gives no B10 life."""
    findings: tuple[Finding, ...]
    assumptions: tuple[Message, ...]


def own_cause(fit: LifeResult, seed: str = "sudden") -> Cause:
    """Return the cause that a life fit describes. Causes with different seeds have independent errors."""
    life = monte_carlo_from(fit.model, seeded_rng(seed)) if fit.model and fit.b10.value else None
    return Cause(fit, life, fit.findings, fit.assumptions)


def borrowed_cause(plan: Plan, units: Sequence[UnitResult], factors: Mapping[str, Floats]) -> Cause:
    """Return the cause of the failures among `units`, accelerated by draws of another cause's `factors`."""
    moved = [_moved_to_use(unit, float(factors[unit.leg][0])) for unit in units]
    unaccelerated = plan.model_copy(update={"acceleration": {}, "use": {}})
    cause = own_cause(fit_lot_life(unaccelerated, {"": LegStress({})}, moved, quick=True))
    if (borrowed := cause.life) is None:
        return unfitted_cause(cause.fit, units)
    failed = [unit for unit in units if unit.status != "censored"]
    stretch = np.exp(np.mean([np.log(factors[unit.leg] / factors[unit.leg][0]) for unit in failed], axis=0))
    text = Message(
        "Units {units} failed by causes that the model of drift does not cover, and are too few to show "
        "their own acceleration. They are assumed to share that of the drift.",
        units=[unit.unit for unit in failed],
    )
    life = MonteCarloLife(lambda time: borrowed.cdf(time / stretch), borrowed.scale)
    finding = Finding("acceleration-borrowed", "warning", text)
    return Cause(cause.fit, life, (*cause.findings, finding), (*cause.assumptions, text))


def unfitted_cause(fit: LifeResult, units: Sequence[UnitResult]) -> Cause:
    """Return a cause with no life, and the blocker which says so."""
    text = Message(
        "Units {units} failed by causes that the model of drift does not cover, and those failures cannot be "
        "fitted on their own, so the part's life is unknown. Assume the acceleration coefficient, or exclude "
        "a unit whose failure the test itself caused.",
        units=[unit.unit for unit in units if unit.status != "censored"],
    )
    return Cause(fit, None, (Finding("other-failures", "blocker", text),), ())


def _moved_to_use(unit: UnitResult, factor: float) -> UnitResult:
    """Return the unit with its ages multiplied by its leg's acceleration factor."""
    upper = None if unit.time_upper is None else unit.time_upper * factor
    return replace(unit, leg="", time=unit.time * factor, time_upper=upper, observed=None)
