"""Say, before the test is run, what a valid plan will not be able to show."""

import math
from collections.abc import Iterator

import numpy as np

from relpipe.errors import InputError
from relpipe.messages import figure
from relpipe.plan.plan import Plan
from relpipe.stats.laws import Stress, Term, acceleration_factor
from relpipe.stats.planning.schedule import FEWEST_LEVELS, FEWEST_UNITS, USUAL_UNITS


def advise(plan: Plan) -> list[str]:
    """Return a sentence or two for each weakness. Legs and units that only the tables name cannot be judged."""
    checks = (_levels, _confounded, _units, _severity, _limits, _length, _evidence)
    return [advice for check in checks for advice in check(plan)]


def _covariates(term: Term, plan: Plan) -> list[float]:
    """Return the law's covariate at each step of each leg, or nothing unless all of them state what it reads."""
    try:
        return [float(term.covariate(conditions)) for leg in plan.legs.values() for conditions in leg.levels]
    except InputError:
        return []


def _levels(plan: Plan) -> Iterator[str]:
    for term in plan.terms:
        levels = len(set(_covariates(term, plan)))
        if term.factors or not 0 < levels < FEWEST_LEVELS:
            continue
        tested = f"{term.stress} is tested at {'one level' if levels == 1 else 'two levels'}"
        if term.assumed is not None:
            yield f"{tested}, so life rests on the assumed {term.law} law. Three stress levels would check it."
        elif levels == 1:
            yield f"{tested}, so its {term.law} law cannot be estimated. Use three stress levels, or assume it."
        else:
            yield f"{tested}, and any law fits two. Use three stress levels, so that the {term.law} law is checked."


def _confounded(plan: Plan) -> Iterator[str]:
    columns = {term.stress: _covariates(term, plan) for term in plan.terms if term.assumed is None}
    varied = {stress: np.array(column) for stress, column in columns.items() if len(set(column)) > 1}
    scaled = [(column - column.mean()) / column.std() for column in varied.values()]
    if len(scaled) > 1 and np.linalg.matrix_rank(np.array(scaled), tol=0.1) < len(scaled):
        yield (
            f"{' and '.join(varied)} change together from leg to leg, so their effects cannot be told apart. "
            "Add a leg that changes only one, or assume a coefficient."
        )


def _units(plan: Plan) -> Iterator[str]:
    for name, leg in plan.legs.items():
        if 0 < len(leg.units) < FEWEST_UNITS:
            count = "1 unit" if len(leg.units) == 1 else f"{len(leg.units)} units"
            yield f"Leg {name} has {count}. Use at least five units a leg; about {USUAL_UNITS} is usual."


def _factor(terms: tuple[Term, ...], test: Stress, use: Stress) -> float | None:
    """Return the acceleration factor, or None if the plan does not give enough to compute it."""
    try:
        with np.errstate(all="ignore"):
            return float(acceleration_factor(terms, test, use))
    except InputError:
        return None


def _severity(plan: Plan) -> Iterator[str]:
    for name, leg in plan.legs.items():
        factors = [_factor(plan.terms, conditions, plan.use) for conditions in leg.levels]
        if None not in factors:
            milder = max(factor or 0.0 for factor in factors) < 1 - 1e-9
        else:
            stresses = {stress for term in plan.terms for stress in term.needs} - {"frequency"}
            steps = [each[key] - plan.use[key] for each in leg.levels for key in stresses & {*each} & {*plan.use}]
            milder = bool(steps) and max(steps) <= 0 and min(steps) < 0
        if milder:
            yield f"Leg {name} is milder than use, so it ages units more slowly. Check its stress against use."


def _limits(plan: Plan) -> Iterator[str]:
    for name, leg in plan.legs.items():
        for stress, limit in plan.limits.items():
            level = max(conditions.get(stress, -math.inf) for conditions in leg.levels)
            if level > limit:
                yield (
                    f"Leg {name} takes {stress} to {level:g}, past the limit of {limit:g}. "
                    "It may bring failures that use never would; lower it."
                )


def _length(plan: Plan) -> Iterator[str]:
    needed = plan.requirement.survive if plan.requirement else None
    for name, leg in plan.legs.items():
        if needed and leg.duration and leg.duration < needed:
            yield (
                f"Leg {name} is to run {leg.duration:g} {plan.time_unit}, short of the {needed:g} that its units "
                "must survive. Lengthen it."
            )


def _evidence(plan: Plan) -> Iterator[str]:
    """Warn if the planned test could not meet a B-life or a reliability even with no failure."""
    requirement, shape = plan.requirement, plan.life.shape
    if requirement is None or requirement.point is None or shape is None or plan.parameters or not plan.legs:
        return
    life, reliability = requirement.point
    weight = np.float64(0)
    for leg in plan.legs.values():
        factor = _factor(plan.terms, leg.conditions, plan.use)
        if factor is None or leg.duration is None or leg.steps or not leg.units:
            return
        with np.errstate(all="ignore"):
            weight += len(leg.units) * np.float64(leg.duration * factor / life) ** shape
    with np.errstate(all="ignore"):
        shortfall = math.log1p(-requirement.confidence) / math.log(reliability) / weight
        longer = shortfall ** (1 / shape)
    if shortfall > 1:
        yield (
            f"Even with no failure this test cannot meet the requirement. It needs {figure(shortfall)} times "
            f"the units, or {figure(longer)} times the duration."
        )
