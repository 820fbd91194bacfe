"""Tell which of the errors that a leg's units share stand out from the noise, and how large they are."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from relpipe.stats.degradation.shape.model import CurveFit
from relpipe.stats.estimate import Floats

_SHARED = 2.5
"""Shared errors stand out if their mean square is this many times what noise alone gives a leg's mean."""
_CLEAR_STEP = 3.0
_LEAST_STEP = 0.01
"""A step is named if it is three times the other shared errors, and 1% of the way to the limit."""


@dataclass(frozen=True, slots=True)
class Step:
    """A step in all units of one group."""

    group: int
    age: float
    """The age of the first readout after it."""
    size: float
    """It is in the unit of the readings."""
    first: bool
    """Whether it lies between the first readout and the second."""


def shares_errors(fit: CurveFit) -> bool:
    """Tell whether the errors that a leg's units share, with any step, stand out from the noise in their mean."""
    return stand_out(fit, fit.errors)


def shared_deviation(fit: CurveFit) -> float | None:
    """Return the standard deviation of the shared errors in the unit of the readings, if they stand out.

    A step is not counted among them, and neither is a misfit that they stand in for.
    """
    grid, errors = fit.grid, fit.errors - fit.steps
    if fit.strained or not stand_out(fit, errors):
        return None
    return float(
        errors[np.isfinite(grid.ages) & grid.shares[:, None]].std() * np.median(np.abs(grid.steepness()[grid.read]))
    )


def clear_steps(fit: CurveFit) -> Iterator[Step]:
    """Yield the step of each group in which it is large enough to matter."""
    grid = fit.grid
    for group in np.flatnonzero(fit.steps[:, -1] + fit.steps[:, 1:].sum(axis=1)).tolist():
        own, readout = grid.group == group, int(np.flatnonzero(fit.steps[group])[0])
        size, others = fit.steps[group, readout], (fit.errors - fit.steps)[group, : grid.readouts[group]].std()
        scatter = np.hypot(others, np.sqrt(fit.noise / own.sum()))
        if abs(size) > max(_CLEAR_STEP * scatter, _LEAST_STEP * np.median(grid.limit[own])):
            age = float(grid.ages[group, readout] * grid.length[group])
            yield Step(group, age, float(size * np.median(np.abs(grid.steepness()[own, readout]))), readout == 1)


def stand_out(fit: CurveFit, errors: Floats) -> bool:
    """Tell whether these errors of each group at each readout are larger than noise alone would make them."""
    readings = fit.grid.group_sums(fit.grid.weight)[fit.grid.shares]
    return bool((readings * errors[fit.grid.shares] ** 2).sum() > _SHARED * fit.noise * (readings > 0).sum())
