"""Turn a lot's units into the censored sample that a life distribution is fitted to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from relpipe.lot.life.stresses import StressReview, needed_stresses, review_stresses
from relpipe.lot.types.inputs import LegStress
from relpipe.lot.types.unit import UnitResult
from relpipe.plan.plan import Plan
from relpipe.stats.conditions import Conditions
from relpipe.stats.estimate import Indices
from relpipe.stats.life.sample import Sample, informative

UNNAMED_MODE = "?"


@dataclass(frozen=True, slots=True)
class LotSample:
    """A lot's sample, with what is needed to trace its rows back to units, modes and legs."""

    sample: Sample
    """A row for each unit that says something of life. It has no acceleration if no law joins the legs."""
    rows: Indices
    """For each row of the sample, its index among the lot's units."""
    modes: NDArray[np.object_]
    """For each row, the failure mode, or `UNNAMED_MODE` if it has none."""
    legs: Mapping[str, LegStress]
    """The legs, in the order that the sample numbers them."""
    review: StressReview


def lot_sample(plan: Plan, legs: Mapping[str, LegStress], units: Sequence[UnitResult]) -> LotSample:
    """Build the sample, in which a projected time counts as an exact failure.

    Units that were dead on arrival, and survivors with no time on test, are left out. A leg with no unit is kept
    only if it states every stress that the laws need.
    """
    lower = np.array([unit.time for unit in units], dtype=float)
    upper = np.array([unit.failed_by for unit in units], dtype=float)
    count = np.array([unit.count for unit in units], dtype=float)
    rows = np.flatnonzero(informative(lower, upper, count))
    tested = {units[row].leg for row in rows.tolist()}
    review = review_stresses(plan, {name: leg for name, leg in legs.items() if name in tested})
    needed = needed_stresses(plan)
    known = {
        name: leg
        for name, leg in legs.items()
        if name in tested or all(stress in step for _, step in leg.schedule for stress in needed)
    }
    conditions = Conditions.unaccelerated(len(known))
    if review.joinable and known:
        # Where use is not given, any leg serves as the reference for the coefficients.
        reference = {**next(iter(known.values())).stress, **plan.use}
        conditions = Conditions.of(plan.terms, [leg.schedule for leg in known.values()], reference)
    number = {name: index for index, name in enumerate(known)}
    leg = np.array([number[units[row].leg] for row in rows.tolist()], dtype=np.intp)
    modes = np.array([units[row].mode or UNNAMED_MODE for row in rows.tolist()], dtype=np.object_)
    return LotSample(Sample.of(lower[rows], upper[rows], count[rows], leg, conditions), rows, modes, known, review)


def unit_names(units: Sequence[UnitResult], data: LotSample, rows: Sequence[int]) -> list[str]:
    """Return the names of the units in these rows of the sample, each with its leg if the lot has several."""
    named = [units[data.rows[row]] for row in rows]
    return [f"{unit.unit} ({unit.leg})" if len(data.legs) > 1 else unit.unit for unit in named]
