"""Statistical tests and residuals that check what the degradation models assume.

A test returns None when the data are too few, or too exact, to make it.
"""

import numpy as np
from scipy.special import chdtrc, fdtrc, ndtri

from relpipe.stats.degradation.model_input import LegAcceleration
from relpipe.stats.degradation.panel import Panel, ratio
from relpipe.stats.degradation.paths import Lines
from relpipe.stats.estimate import Flags, Floats, Indices, Significance

_MOST_PLOTTED = 400
"""The most points on a normal plot."""
_MOST_RESIDUALS = 200_000
"""Residuals are taken at no more than about this many readings."""
_CLEAR_TREND = 2.0
"""How many standard errors a slope must be from zero to stand out from the noise."""


def available_tests(**tests: Significance | None) -> dict[str, Significance]:
    """Return the tests that could be made, by name."""
    return {name: test for name, test in tests.items() if test}


def f_test(extra: float, extra_freedom: float, squares: float, freedom: float) -> Significance | None:
    """Test an `extra` sum of squares against the error sum of `squares`, each with its degrees of freedom."""
    if extra_freedom < 1 or freedom < 1 or squares <= 0:
        return None
    statistic = float(max(extra, 0) / extra_freedom / (squares / freedom))
    return Significance(statistic, float(fdtrc(extra_freedom, freedom, statistic)))


def bartlett(squares: Floats, freedom: Floats) -> Significance | None:
    """Apply Bartlett's test of whether groups with these sums of squares share one variance."""
    usable = (freedom > 0) & (squares > 0)
    squares, freedom = squares[usable], freedom[usable]
    if len(squares) < 2:
        return None
    total = freedom.sum()
    correction = 1 + (np.sum(1 / freedom) - 1 / total) / (3 * (len(squares) - 1))
    statistic = max(total * np.log(squares.sum() / total) - freedom @ np.log(squares / freedom), 0) / correction
    return Significance(float(statistic), float(chdtrc(len(squares) - 1, statistic)))


def common_spread(residuals: Floats, leg: Indices) -> Significance | None:
    """Apply Levene's test on squares: whether standardised residuals, normal or not, are as large in every leg."""
    counts = np.bincount(leg).astype(float)
    usable = counts[leg] > 2
    centred = residuals - ratio(np.bincount(leg, residuals), counts)[leg]
    squares, leg = (centred**2 * ratio(counts, counts - 1)[leg])[usable], leg[usable]
    if not len(leg):
        return None
    means, legs = ratio(np.bincount(leg, squares, len(counts)), counts)[leg], int(np.sum(counts > 2))
    return f_test(np.sum((means - squares.mean()) ** 2), legs - 1, np.sum((squares - means) ** 2), len(leg) - legs)


def law_fit(scaling: LegAcceleration, free_slopes: Floats) -> Significance | None:
    """Apply Wald's test of the acceleration law to draws of each leg's own log life relative to the first leg's."""
    freedom = len(scaling.known) - 1 - scaling.size
    basis = np.linalg.svd(scaling.matrix[1:] - scaling.matrix[0])[0] if scaling.size else np.eye(freedom)
    misfit = (free_slopes - (scaling.known[1:] - scaling.known[0])) @ basis[:, scaling.size :]
    covariance = np.atleast_2d(np.cov(misfit[1:].T))
    if np.linalg.eigvalsh(covariance)[0] < 1e-12:
        return None
    statistic = float(misfit[0] @ np.linalg.solve(covariance, misfit[0]))
    return Significance(statistic, float(chdtrc(freedom, statistic)))


def standardised(panel: Panel, lines: Lines, variance: float) -> Floats:
    """Return the residuals about each line, standardised and adjusted for leverage. A long log is thinned."""
    path, some = lines.path, slice(None, None, len(panel.time) // _MOST_RESIDUALS + 1)
    owner = np.searchsorted(panel.starts + panel.counts, np.arange(len(panel.time))[some], side="right")
    x = path.x(panel.time[some]) - lines.x_mean[owner]
    residuals = path.y(panel.value[some]) - lines.y_mean[owner] - lines.slope[owner] * x
    left = 1 - 1 / lines.count[owner] - ratio(x * x, lines.x_squares[owner])
    usable = left * variance > 1e-9 * variance
    return residuals[usable] / np.sqrt(variance * left[usable])


def own_residuals(panel: Panel, lines: Lines) -> Floats | None:
    """Return the standardised residuals about each unit's own line, or None if the lines fit exactly."""
    variance = float(ratio(lines.residual_squares.sum(), lines.freedom.sum()))
    if variance <= 1e-20 * np.mean(lines.y_mean**2):
        return None
    return standardised(lines.path.usable(panel), lines, variance)


def normal_plot(residuals: Floats) -> tuple[Floats, Floats]:
    """Return Blom's normal scores and the ordered residuals, thinned evenly along the scores."""
    count = len(residuals)
    scores = ndtri((np.arange(count) + 0.625) / (count + 0.25))
    kept = np.arange(count)
    if count > _MOST_PLOTTED:
        kept = np.unique(np.searchsorted(scores, np.linspace(scores[0], scores[-1], _MOST_PLOTTED)))
    return scores[kept], np.sort(residuals)[kept]


def within_noise(lines: Lines) -> Flags:
    """Return which units have a line whose slope does not stand out from their noise."""
    return lines.fitted & (lines.slope**2 * lines.x_squares <= _CLEAR_TREND**2 * lines.noise)


def against_the_trend(lines: Lines, rate: float) -> int:
    """Count the units that drift the opposite way to `rate` by more than four standard errors of their slope."""
    return int((-np.sign(rate) * lines.slope * np.sqrt(lines.x_squares) > 4 * np.sqrt(lines.noise)).sum())
