"""Tell drift from scatter, so that no failure is projected from noise, and say how much drift could hide in it."""

from decimal import Decimal

import numpy as np
from scipy.special import fdtrc

from relpipe.stats.degradation.panel import Panel, ratio
from relpipe.stats.degradation.paths import Lines
from relpipe.stats.degradation.shape.grid import Drift, Grid
from relpipe.stats.estimate import Floats

_CHANCE = 0.002
"""How often scatter alone may be taken for a trend by each test."""
_REPEATS = 0.2
_GOLDEN = 0.6180339887498949
"""Multiples of this spread evenly between 0 and 1, and share out what a meter's step may hide among the units."""
_PLAIN = 0.15
"""Drift is plain if nine units in ten have ended up this share of the way to their limits."""


def has_trend(grid: Grid, panel: Panel) -> bool:
    """Tell whether the readings drift at all, or only scatter.

    They drift if the units' slopes differ by more than their noise, if one unit's does, or if a leg's mean moves
    steadily. Readings that are too few to show their own scatter are taken to drift.
    """
    raw = np.sign(grid.step)[:, None] * grid.change
    within = raw - (grid.group_means(raw) * grid.shares[:, None])[grid.group]
    slope, squares, residuals = grid.lines(grid.time, within, grid.weight)
    units = (squares > 0).sum() - grid.shares.sum()
    freedom = np.maximum(grid.read.sum(axis=1) - 2, 0).sum() - np.maximum(grid.readouts - 2, 0)[grid.shares].sum()
    if units < 1 or (freedom < 1 and not grid.shares.any()):
        return True
    if np.quantile((grid.latest(grid.change) / grid.limit)[squares > 0], 0.1) > _PLAIN:
        return True
    gains = slope**2 * squares
    least = max((resolution(panel) / 2 / np.median(np.abs(grid.steepness()[grid.read]))) ** 2, 1e-20)
    if freedom > 0:
        noise = max((grid.weight * residuals**2).sum() / freedom, least)
        together, alone = fdtrc(units, freedom, gains.sum() / noise / units), fdtrc(1, freedom, gains.max() / noise)
        if min(together, alone * units) < _CHANCE:
            return True
    else:  # With two readouts, all that differs between the units may be noise.
        noise, freedom = max(gains.sum() / units, least), units
    return any(_mean_moves(grid, raw, group, noise, freedom) for group in np.flatnonzero(grid.shares).tolist())


def resolution(panel: Panel) -> float:
    """Return the step in which a coarse meter reads, or zero unless a fifth of the readings repeat the one before.

    If all readings are the same, it is their last digit.
    """
    moves = np.diff(panel.value)[np.diff(panel.spread(np.arange(len(panel.counts)))) == 0]
    if not len(moves) or np.mean(moves == 0) < _REPEATS:
        return 0.0
    levels = np.unique(panel.value)
    if len(levels) > 1:
        return float(np.diff(levels).min())
    return float(10.0 ** min(int(Decimal(f"{levels[0]:.12g}").as_tuple().exponent), 0))


def hidden_crossings(drift: Drift, lines: Lines, power: float) -> Floats:
    """Return when each unit would reach its nearer limit by a drift that its readings do not rule out.

    That drift is as large so far as the unit's own straight line, whichever way it points, with a share of the
    meter's step added. It grows as time to `power`.
    """
    panel, count = drift.panel, len(lines.slope)
    age = panel.last(panel.time)
    level = lines.predict(age)
    so_far = np.abs(lines.slope) * age + resolution(panel) * (1 + np.arange(count) * _GOLDEN % 1) / 2
    distance = np.maximum(np.minimum(drift.upper - level, level - drift.lower), 0)
    return np.where(lines.fitted, age * (1 + ratio(distance, so_far, np.inf)) ** (1 / power), np.inf)


def _mean_moves(grid: Grid, raw: Floats, group: int, noise: float, freedom: float) -> bool:
    """Tell whether a leg's mean moves by more than its noise, and more steadily than a meter's errors would."""
    read = np.isfinite(grid.ages[group])
    mean, weight = grid.group_means(raw)[None, group, read], grid.group_sums(grid.weight)[None, group, read]
    spare, one_way = read.sum() - 2, len(set(np.sign(np.diff(mean[0])))) == 1
    for power in (1, 0.3):
        slope, squares, residuals = grid.lines(grid.ages[None, group, read] ** power, mean, weight)
        gain, scatter = float(slope[0] ** 2 * squares[0]), float((weight * residuals**2).sum())
        steady = spare < 1 or one_way or fdtrc(1, spare, gain * spare / max(scatter, 1e-30)) < 10 * _CHANCE
        if steady and fdtrc(1, freedom, gain / noise) < _CHANCE:
            return True
    return False
