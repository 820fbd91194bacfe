"""The Fisher information of an accelerated test, and the allocation of units that gives the least variance."""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from relpipe.stats.estimate import Floats
from relpipe.stats.life.families import Family
from relpipe.stats.planning.schedule import FEWEST_UNITS

_CELLS = np.sin(np.linspace(0, np.pi / 2, 301)[1:]) ** 4
"""Shares of a leg's failures that cut its time so finely that the cells are as good as exact times."""


def unit_information(family: Family, cuts: Floats, covariates: Floats, *, monitored: bool) -> Floats:
    """Return one unit's Fisher information, times σ², about μ at use, the slopes and σ.

    `cuts` are the standardised readout times, the last of them the test's end. A `monitored` unit's failure time is
    exact.
    """
    cuts = np.clip(cuts, -30, float(family.quantile(1 - 1e-12)))
    if monitored:
        cuts = family.quantile(family.cdf(cuts[-1]) * _CELLS)
    density = np.exp(family.log_density(cuts)[0])
    chance = np.diff(family.cdf(cuts), prepend=0, append=1)
    by_mu, by_sigma = (np.diff(slope, prepend=0, append=0) for slope in (density, cuts * density))
    gradient = np.vstack((np.outer(np.append(1, covariates), by_mu), by_sigma))[:, chance > 0]
    return gradient / chance[chance > 0] @ gradient.T


@dataclass(frozen=True, slots=True)
class Information:
    """What one unit in each leg tells about a log life at use, in large samples."""

    by_leg: Floats
    """`unit_information` for each leg."""
    target: Floats
    """The gradient of the log life that is to be estimated."""

    def variance(self, units: Floats) -> float:
        """Return the variance of that log life over σ², given each leg's units; infinite if it is undetermined."""
        total = np.tensordot(units, self.by_leg, 1)
        scale = np.sqrt(np.diag(total))
        if not scale.all() or np.linalg.cond(total / np.outer(scale, scale)) > 1e12:
            return math.inf
        return float(self.target @ np.linalg.solve(total, self.target))

    def best_allocation(self, total: int) -> tuple[int, ...]:
        """Share `total` units among the legs for the least variance.

        Each leg keeps half an even share, and at least five units if there are enough. Without this floor, the
        optimum would empty the legs that check the acceleration law. The variance is convex in the units, so ever
        smaller moves between legs lead to its minimum.
        """
        legs = len(self.by_leg)
        units = total // legs + (np.arange(legs) < total % legs)
        least = min(max(FEWEST_UNITS, math.ceil(total / legs / 2)), total // legs)
        moves = [np.eye(legs)[to] - np.eye(legs)[off] for to, off in itertools.permutations(range(legs), 2)]
        step = max(total // 4, 1)
        while step:
            tried = [units, *(units + step * move for move in moves if (units + step * move).min() >= least)]
            best = min(tried, key=lambda each: self.variance(each.astype(float)))
            units, step = best, step // 2 if best is units else step
        return tuple(int(count) for count in units)
