"""Name the failures that one distribution does not describe, and widen the bounds on life for them."""

from collections.abc import Iterator, Sequence

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.life.sample import LotSample, unit_names
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.stats.life.early.mixture import MixtureLife, allow_for_mixture
from relpipe.stats.life.early.spacings import find_early_group
from relpipe.stats.life.fit import LifeFit
from relpipe.stats.life.influence import ruling_failures
from relpipe.stats.life.modes import CompetingModes

_ODDS, _ODDS_IF_PROJECTED = 20.0, 5.0
"""The odds of two populations against one at which the earliest lives stand apart. Less is asked of times that are
projected from rates of drift, which seldom have the long lower tail of a Weibull."""


def check_one_population(
    plan: Plan, units: Sequence[UnitResult], data: LotSample, model: LifeFit | CompetingModes
) -> tuple[MixtureLife | None, list[Finding]]:
    """Return the life under a mixture, and a finding, if some failures are too early for one population.

    Where failure modes are fitted apart, each is tested by itself, since an early mode is already allowed for.
    """
    fit = model if isinstance(model, LifeFit) else model.overall
    if fit.condition != "fitted":
        return None, []
    tested = [(fit, data.sample)]
    if isinstance(model, CompetingModes) and model.parts:
        tested = [(own, data.sample.counting(data.modes == mode)) for mode, own in model.parts.items()]
    odds = _ODDS_IF_PROJECTED if any(unit.status == "projected" for unit in units) else _ODDS
    early = next(filter(None, (find_early_group(own, sample, odds=odds) for own, sample in tested)), None)
    if early is None:
        return None, []
    mixture = allow_for_mixture(model, fit, data.sample, early)
    rows = np.flatnonzero(early.rows)
    if keeps_plain_bounds(plan):
        message = Message(
            "The earliest lives are too short for one population: {count:,.0f} of {total:,.0f} units ({units}). "
            "The bounds that the plan asks for do not allow for that."
        )
    else:
        message = Message(
            "The earliest lives are too short for one population: {count:,.0f} of {total:,.0f} units ({units}). "
            "The estimates are those of one population, but the bounds on life also hold under a mixture."
        )
    names = unit_names(units, data, rows[np.argsort(mixture.free.sample.upper[rows], kind="stable")].tolist())
    message = message.filled(count=data.sample.count[rows].sum(), total=data.sample.units, units=names)
    return mixture, [Finding("early-failures", "warning", message)]


def keeps_plain_bounds(plan: Plan) -> bool:
    """Return whether the plan asks for textbook bounds, which nothing widens."""
    return plan.life.bounds in ("wald", "likelihood")


def about_ruling_failures(units: Sequence[UnitResult], data: LotSample, fit: LifeFit) -> Iterator[Finding]:
    """Warn of a single failure that rules the fit."""
    for row, parameter, value, without in ruling_failures(fit, data.sample):
        message = Message(
            "One failure rules the fit: {parameter} is {value} with {unit}, and {without} without it. "
            "Check that unit's time, and exclude it only for a cause found in the part or the test.",
            unit=unit_names(units, data, [row]),
            parameter=parameter,
            value=value,
            without=without,
        )
        yield Finding("one-failure-rules", "warning", message)
