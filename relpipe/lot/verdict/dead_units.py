"""Count the units that were dead at the start against the requirement.

Every life is that of the units that started good. A reliability, though, is a share of all the units, and a B-life
allows only so many to fail.
"""

from collections.abc import Iterator, Sequence

from relpipe.findings import Finding
from relpipe.lot.requirement import estimate_required, kind_of, outcome_of
from relpipe.lot.types.life import LifeResult
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.plan.models import Requirement
from relpipe.plan.plan import Plan
from relpipe.stats.estimate import LifeAtUse
from relpipe.stats.life.early.dead import WithDead


def counting_dead(requirement: Requirement, model: LifeAtUse, units: Sequence[UnitResult]) -> LifeAtUse:
    """Return the life of all the units if the requirement is a share of them, and otherwise `model` itself."""
    if not kind_of(requirement).fraction or not (dead := _dead(units)):
        return model
    return WithDead(model, _count(dead), _count(units))


def about_dead_allowance(plan: Plan, units: Sequence[UnitResult], life: LifeResult) -> Iterator[Finding]:
    """Block the pass of a B-life that is lost once the dead units have taken their part of the failures allowed."""
    requirement = plan.requirement
    if requirement is None or requirement.b is None or not (dead := _dead(units)):
        return
    share = _count(dead) / _count(units)
    if 100 * share < requirement.b:
        rest = requirement.model_copy(update={"b": (requirement.b - 100 * share) / (1 - share)})
        if outcome_of(rest, estimate_required(plan, rest, life.model, life.fit)) == "pass":
            return
    message = Message(
        "B{percent:g} allows {percent:g}% of the units to fail, and {share}% were dead at the start ({units}). "
        "With them, the pass is lost. Exclude any that the test set-up killed, or that would never ship.",
        percent=requirement.b,
        share=100 * share,
        units=[unit.unit for unit in dead],
    )
    yield Finding("too-many-dead", "blocker", message)


def _dead(units: Sequence[UnitResult]) -> list[UnitResult]:
    return [unit for unit in units if unit.failed_by == 0 and unit.count]


def _count(units: Sequence[UnitResult]) -> int:
    return sum(unit.count for unit in units)
