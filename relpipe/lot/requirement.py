"""The kinds of requirement, and how each is set against a model of life.

`KINDS` has one entry for each key of the plan's `requirement` that holds a target. The verdict and the report ask
the entry what to compute and how to word it, and never test a kind by its name.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

from relpipe.lot.types.verdict import Outcome
from relpipe.messages import Message
from relpipe.plan.models import Requirement
from relpipe.plan.plan import Plan
from relpipe.stats.degradation.propagation import PropagatedLife, Propagation
from relpipe.stats.estimate import Estimate, LifeAtUse
from relpipe.stats.life.failure_rates import average_rate, constant_hazard_mean
from relpipe.stats.life.fit import LifeFit
from relpipe.units import factor

Estimator = Callable[[Plan, Requirement, LifeAtUse, LifeFit | None], Estimate]


@dataclass(frozen=True, slots=True, kw_only=True)
class Kind:
    """What sets one kind of requirement apart. Its messages may use `{percent}`, `{age}` and `{unit}`."""

    estimate: Estimator | None
    """Estimates the required quantity with one-sided bounds. It is None for a kind judged by counting units."""
    quantity: Message | None = None
    """The quantity's name within a sentence."""
    glossary: Message | None = None
    """Explains that name to a reader who is no statistician."""
    ceiling: bool = False
    """Whether the quantity must stay at or below the target. Otherwise it must reach the target."""
    fraction: bool = False
    """Whether the quantity is a fraction of the units."""
    unit: str | None = None
    """The quantity's unit, unless it is a fraction or a time."""
    constant_hazard: bool = False
    """Whether the quantity has a meaning only if the hazard is constant."""
    with_age: "Kind | None" = None
    """The kind that applies instead when the requirement gives `at`."""

    @property
    def counted(self) -> bool:
        """Whether the verdict counts the units that survived the test, and so needs no model of life."""
        return self.estimate is None


def _b_life(plan: Plan, requirement: Requirement, model: LifeAtUse, fit: LifeFit | None) -> Estimate:
    assert requirement.b is not None
    return model.quantile(requirement.b / 100, confidence=requirement.confidence, sides=1)


def _mean_life(plan: Plan, requirement: Requirement, model: LifeAtUse, fit: LifeFit | None) -> Estimate:
    return model.mean(confidence=requirement.confidence, sides=1)


def _reliability(plan: Plan, requirement: Requirement, model: LifeAtUse, fit: LifeFit | None) -> Estimate:
    assert requirement.at is not None
    return model.reliability(requirement.at, confidence=requirement.confidence, sides=1)


def _constant_rate(plan: Plan, requirement: Requirement, model: LifeAtUse, fit: LifeFit | None) -> Estimate:
    """Estimate the failure rate in FIT, on the assumption that the hazard is constant."""
    mean = constant_hazard_mean(model, fit, requirement.confidence)
    if isinstance(model, PropagatedLife):  # The times of `fit` are projections.
        mean = Propagation(model.refits, requirement.confidence, 1).positive(
            mean, model.refits.mean(), of_life=False
        )
    return mean.reciprocal(billion_hours(plan))


def _average_rate(plan: Plan, requirement: Requirement, model: LifeAtUse, fit: LifeFit | None) -> Estimate:
    """Estimate the failure rate in FIT, averaged up to the requirement's age."""
    assert requirement.at is not None
    return average_rate(_reliability(plan, requirement, model, fit), requirement.at, billion_hours(plan))


_AVERAGE_RATE = Kind(
    estimate=_average_rate,
    quantity=Message("the average failure rate up to {age}"),
    glossary=Message("One FIT is one failure in 10⁹ {unit} of use."),
    ceiling=True,
    unit="FIT",
)
KINDS = {
    "life": Kind(
        estimate=_b_life,
        quantity=Message("B{percent} life"),
        glossary=Message("B{percent} life is the age by which {percent}% of the parts have failed."),
    ),
    "mean": Kind(estimate=_mean_life, quantity=Message("mean life")),
    "fit": replace(
        _AVERAGE_RATE,
        estimate=_constant_rate,
        quantity=Message("the failure rate"),
        constant_hazard=True,
        with_age=_AVERAGE_RATE,
    ),
    "reliability": Kind(estimate=_reliability, quantity=Message("reliability at {age}"), fraction=True),
    "survive": Kind(estimate=None),
}


def kind_of(requirement: Requirement | None) -> Kind:
    """Return the entry for this requirement. A lot that has no requirement is reported by its B10 life."""
    if requirement is None:
        return KINDS["life"]
    kind = KINDS[requirement.kind]
    return kind.with_age if kind.with_age and requirement.at is not None else kind


def estimate_required(
    plan: Plan, requirement: Requirement, model: LifeAtUse | None, fit: LifeFit | None
) -> Estimate:
    """Estimate the required quantity, with one-sided bounds at the requirement's confidence.

    `fit` holds the units' times, if the model rests on them. The estimate is empty if there is no model, or if the
    kind is judged by counting units.
    """
    estimate = kind_of(requirement).estimate
    return estimate(plan, requirement, model, fit) if estimate and model is not None else Estimate()


def outcome_of(requirement: Requirement, estimate: Estimate) -> Outcome:
    """Pass if the cautious bound meets the target, and fail if even the hopeful one misses it."""
    cautious, hopeful = estimate.lower, estimate.upper
    if kind_of(requirement).ceiling:
        cautious, hopeful = hopeful, cautious
    if cautious is not None and meets(requirement, cautious):
        return "pass"
    return "fail" if hopeful is not None and not meets(requirement, hopeful) else "inconclusive"


def outcome_under(plan: Plan, model: LifeAtUse, fit: LifeFit | None) -> Outcome:
    """Return the outcome that the bounds of `model` give under the plan's requirement, blockers aside."""
    assert plan.requirement is not None
    return outcome_of(plan.requirement, estimate_required(plan, plan.requirement, model, fit))


def meets(requirement: Requirement, value: float) -> bool:
    """Return whether a value of the required quantity meets the target. Equality meets it."""
    return value <= requirement.target if kind_of(requirement).ceiling else value >= requirement.target


def required_age(requirement: Requirement) -> float | None:
    """Return the age at use by which the requirement limits the failures, or None if it has no such age."""
    return requirement.at if requirement.b is None else requirement.target


def required_b10(plan: Plan) -> float | None:
    """Return the least B10 life that the plan requires, or None if it requires something else or nothing."""
    return plan.requirement.target if plan.requirement and plan.requirement.b == 10 else None


def billion_hours(plan: Plan) -> float:
    """Return the 10⁹ hours of a FIT rate in the plan's unit of time. For a unit such as cycles, return 10⁹."""
    return 1e9 / (factor(plan.time_unit, "h") or 1.0)
