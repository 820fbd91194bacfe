"""Find where the units have lately left the master curve, and project them along their own latest trends.

A unit's latest trend is the line through the last fifth of its readouts, and at least three. It takes five
readouts to tell.
"""

from dataclasses import dataclass

import numpy as np

from relpipe.stats.degradation.panel import ratio
from relpipe.stats.degradation.shape.lives import CurvePaths
from relpipe.stats.estimate import Flags, Floats

_BENT = 3.5
_FASTER = 1.5
"""A unit has bent if its latest rate is 1.5 times the curve's, and above it by 3.5 standard errors."""
_SPREADING = 0.1
"""If this share of the units has bent, and two at least, the others may follow."""
_MOST_FASTER = 100.0
_OWN_WAYS = 1.3
"""The units go their own ways if their residuals are so alike that this many readings count as one."""


@dataclass(frozen=True, slots=True)
class LatestTrends:
    """The units that have turned towards their limit, and the continuations that the latest trends call for."""

    bent: Flags
    crossings: tuple[Floats, ...]
    own_ways: bool = False
    """Whether the units do not keep to one curve at all."""


def latest_trends(paths: CurvePaths) -> LatestTrends:
    """Compare each unit's latest rate with the curve's.

    If some have bent, one continuation has them go on so. If several have, it speeds the others up by as much. If
    the units do not keep to one curve at all, another has every unit go on at its own latest rate, as measured.
    """
    fit, grid = paths.fit, paths.fit.grid
    counts, from_end = grid.read.sum(axis=1)[:, None], np.cumsum(grid.read[:, ::-1], axis=1)[:, ::-1]
    late = grid.weight * (from_end <= np.maximum(counts // 5, 3)) * (counts > 4)
    rate, squares, residuals = grid.lines(grid.time, fit.corrected, late)
    expected, told = grid.lines(grid.time, fit.drift, late)[0], squares > 0
    if not told.any():
        return LatestTrends(told, ())
    scores = (rate - expected) * np.sqrt(squares)
    low, middle = np.quantile(scores[told], [0.16, 0.5])
    noise = min(fit.noise, (late * residuals**2).sum() / ((late > 0).sum() - 2 * told.sum()))
    bent = (scores - max(middle, 0) > _BENT * max(middle - low, np.sqrt(noise))) & (
        rate > _FASTER * np.abs(expected)
    )
    to_go = np.maximum(paths.distances() - grid.latest(fit.corrected), 0)

    def at_rates(rates: Floats) -> Floats:
        return grid.length[grid.group] * (grid.latest(grid.time) + ratio(to_go, rates, np.inf))

    crossings = []
    if own_ways := fit.inflation > _OWN_WAYS or fit.strained:
        measured = grid.change - grid.sense[:, None] * fit.steps[grid.group]
        crossings.append(np.where(told, at_rates(grid.lines(grid.time, measured, late)[0]), paths.crossings))
    if bent.any():
        spreading = bent.sum() >= max(2, _SPREADING * told.sum())
        faster = min(np.median(ratio(rate, expected, np.inf)[bent]), _MOST_FASTER) if spreading else 0.0
        crossings.append(np.minimum(paths.crossings, at_rates(np.where(bent, rate, faster * expected))))
    return LatestTrends(bent, tuple(crossings), own_ways)
