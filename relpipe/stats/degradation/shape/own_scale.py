"""Project units that differ in how far they drift, and not in how fast.

Such units do not keep to one curve on their own clocks: each levels off at its own height. The shape is then learnt
from the legs' means alone, and each unit follows it on its own scale.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from relpipe.stats.degradation.panel import ratio
from relpipe.stats.degradation.shape.curve import TAILS
from relpipe.stats.degradation.shape.lives import CurvePaths
from relpipe.stats.degradation.shape.model import MEAN_PACE, CurveFit
from relpipe.stats.degradation.shape.selection import allowed_curves
from relpipe.stats.estimate import Floats


def own_scale_crossings(paths: CurvePaths) -> Sequence[Floats]:
    """Return the crossings under each tail of the best curve through the legs' means. It takes five readouts."""
    fit, grid = paths.fit, paths.fit.grid
    if grid.read.sum(axis=1).max() < 5:
        return []
    means, found = _fit_means(fit), []
    measured = grid.change - grid.sense[:, None] * fit.steps[grid.group]
    x = means.curve.drift(means.units[grid.group, 1:], grid.time)
    scale, squares, _ = grid.lines(x, measured, grid.weight)
    total = grid.weight.sum(axis=1)
    level = ratio((grid.weight * (measured - fit.units[:, :1] - scale[:, None] * x)).sum(axis=1), total)
    needed = ratio(paths.distances() - level, scale, np.inf)
    for tail in TAILS[means.layout.form]:
        curve = CurvePaths(means, tail).curve
        logs = curve.log_time(needed) - curve.log_clock(means.units[grid.group, 1])
        with np.errstate(over="ignore"):
            found.append(np.where(squares > 0, grid.length[grid.group] * np.exp(logs), paths.crossings))
    return found


def _fit_means(fit: CurveFit) -> CurveFit:
    """Fit a curve with each group's mean as one unit. A mean is built so that units which leave do not shift it."""
    grid, groups = fit.grid, len(fit.grid.length)
    time, zeros = np.nan_to_num(grid.ages), np.zeros(groups)
    usual = fit.curve.drift(fit.coefficients[fit.layout.kind == MEAN_PACE][:, None], time)
    means = replace(
        grid,
        time=time,
        change=usual + grid.group_means(fit.as_measured),
        weight=(grid.group_sums(grid.weight) > 0).astype(float),
        group=np.arange(groups),
        origin=zeros,
        step=zeros + 1,
        limit=zeros + np.inf,
        has_path=zeros == 0,
        shares=zeros > 0,
    )
    return allowed_curves(means)[0]
