"""Say what would settle an inconclusive verdict: more time, more units, an assumption or a missing file."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from relpipe.errors import FitError
from relpipe.findings import Finding
from relpipe.lot.requirement import kind_of, meets, outcome_under
from relpipe.lot.types.life import LifeResult
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.plan.models import Requirement
from relpipe.plan.plan import Plan
from relpipe.stats.degradation.propagation import PropagatedLife
from relpipe.stats.estimate import Estimate
from relpipe.stats.life.bounds.outcomes import Outcomes
from relpipe.stats.life.early.dead import WithDead
from relpipe.stats.life.fit import LifeFit
from relpipe.stats.life.sample import Sample
from relpipe.stats.planning.more_testing import least_amount, more_units, more_units_by_root_n, round_up

_MOST_TIME = 100
"""How many times the length of the test so far is still worth suggesting."""
_CLEARING_STEPS = {
    "file-unread": Message("Correct or remove each file in the lot's folder that could not be read."),
    "chamber-log-missing": Message("Add the missing chamber log."),
    "distribution-matters": Message(
        "Name the distribution that the failure mechanism is known to follow, or test further."
    ),
}
"""The step for a blocker whose own message does not serve as one, by its code."""


def steps_to_clear_blockers(blockers: Sequence[Finding]) -> Iterator[Message]:
    """Yield one step for each code among the blockers. Most codes repeat the message of their first finding."""
    for code, finding in {finding.code: finding for finding in reversed(blockers)}.items():
        yield _CLEARING_STEPS.get(code, finding.message)


def steps_to_narrow_bounds(
    plan: Plan, requirement: Requirement, units: Sequence[UnitResult], life: LifeResult, estimate: Estimate
) -> Iterator[Message]:
    """Yield the steps that would settle a verdict whose bounds are missing or lie on both sides of the target."""
    fit = life.fit
    if not any(unit.latest_age and unit.count for unit in units):
        yield Message("Put the lot's logs or tables in its folder.")
        return
    if life.model is None or (fit and fit.inestimable and estimate == Estimate()):
        return
    all_observed = all(unit.status != "projected" and unit.observed in (None, unit.time) for unit in units)
    if life.mixture is not None:
        yield Message(
            "Find the cause of the earliest failures. Exclude any that the test itself caused, or screen out the "
            "weak units and test again."
        )
    if isinstance(life.model, WithDead):
        yield Message(
            "The units that were dead at the start count against the reliability. Exclude any that the test "
            "set-up killed. Otherwise test more units."
        )
        if estimate.value is None:
            return
    if _shape_decides(plan, life):
        yield Message(
            "What the drift will do after the test decides this, and more units would not show that. Run longer, "
            "take more readouts, or name the path that the mechanism is known to follow."
        )
    elif fit and fit.condition == "no-failures":
        yield from _steps_without_failures(plan, requirement, fit)
    elif fit and estimate.value is None:
        yield from _steps_without_estimate(fit)
    elif estimate.value is not None:
        if not meets(requirement, estimate.value):
            yield Message("The estimate itself misses the requirement, so more data would most likely give a fail.")
        if fit and fit is life.model and fit.solution and fit.solution.regular:
            steps = list(_steps_by_refitting(plan, fit, run_on=all_observed))
        else:
            steps = list(_steps_by_root_n(requirement, sum(unit.count for unit in units), estimate))
        yield from steps or [
            Message("The estimate is so near the requirement that no practical test can settle it.")
        ]
    else:
        yield Message("Run the test until more units fail or drift towards their limit.")


def _shape_decides(plan: Plan, life: LifeResult) -> bool:
    """Return whether the verdict would be settled but for the other continuations of the drift."""
    if not isinstance(life.model, PropagatedLife):
        return False
    refits = life.model.refits
    alone = replace(life.model, refits=refits.without_continuations())
    return refits.spread_by_continuations() and outcome_under(plan, alone, life.fit) != "inconclusive"


def _steps_without_failures(plan: Plan, requirement: Requirement, fit: LifeFit) -> Iterator[Message]:
    """Yield how much longer, or with how many more units, a test with no failure must run to pass."""
    sample, settles = fit.sample, _settlement_check(plan, fit)
    longest = float(sample.lower.max())
    if extra := least_amount(
        lambda extra: settles(replace(sample, lower=sample.lower + extra)), longest, _MOST_TIME
    ):
        yield Message(
            "Run the units {extra:,.12g} {unit} more. If none fails, the lot passes.",
            extra=round_up(extra),
            unit=plan.time_unit,
        )
    if more := more_units(settles, sample):
        yield Message("Test {count:,} more units for as long. If none fails, the lot passes.", count=more)
    if fit.assumed_shape is None and not kind_of(requirement).constant_hazard:
        yield Message(
            "Assume a Weibull shape from earlier lots (life: shape). Without one, a test with no failure "
            "says nothing of ages beyond its own."
        )


def _steps_without_estimate(fit: LifeFit) -> Iterator[Message]:
    """Yield what would give the required quantity an estimate, when the fit has failures but gives none."""
    if fit.condition == "shape-undetermined":
        yield Message("Run on until failures fall in two or more readout intervals, or assume a Weibull shape.")
    elif fit.condition == "unbounded":
        yield Message("Run until units fail at another level of stress, or assume the acceleration coefficient.")
    else:
        yield Message("This distribution has no finite value for the requirement. Choose another distribution.")


def _steps_by_refitting(plan: Plan, fit: LifeFit, *, run_on: bool) -> Iterator[Message]:
    """Yield the extra time or units that would settle the verdict, by refitting the data that the fit expects.

    More time is suggested only with `run_on`, which says that no unit's time is a projection.
    """
    assert fit.solution is not None
    sample, settles = fit.sample, _settlement_check(plan, fit)
    if run_on and not sample.failed.all():
        outcomes = Outcomes(sample, fit.solution.likelihood.frame, fit.solution.peak.at)
        if extra := least_amount(
            lambda extra: settles(outcomes.of_continuing(extra)), float(sample.last_seen.max()), 16
        ):
            yield Message(
                "Run the surviving units about {extra:,.12g} {unit} more, if they go on failing as fitted.",
                extra=round_up(extra),
                unit=plan.time_unit,
            )
    if more := more_units(settles, sample):
        yield _more_units_step(more)


def _steps_by_root_n(requirement: Requirement, units: int, estimate: Estimate) -> Iterator[Message]:
    """Yield the extra units needed under any model, if a bound nears the estimate as 1/√n for n units."""
    assert estimate.value is not None
    bound = estimate.lower if estimate.value >= requirement.target else estimate.upper
    try:
        more = more_units_by_root_n(
            units, estimate.value, bound, requirement.target, fraction=kind_of(requirement).fraction
        )
    except FitError:
        yield Message("Test more units, or for longer: the data do not yet bound the result.")
        return
    if more:
        yield _more_units_step(more)


def _more_units_step(more: int) -> Message:
    return Message(
        "Test about {count:,.0f} more units in the same way, if they behave like these.", count=round_up(more)
    )


def _settlement_check(plan: Plan, fit: LifeFit) -> Callable[[Sample], bool]:
    """Return a function that tells whether a refit to a given sample would give a pass or a fail."""

    def settles(sample: Sample) -> bool:
        try:
            with np.errstate(all="ignore"):
                refit = fit.refitted(sample)
        except FitError:
            return False
        return outcome_under(plan, refit, refit) != "inconclusive"

    return settles
