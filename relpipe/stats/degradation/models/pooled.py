"""Nelson's model: readings are normal, with one deviation, about a line whose rate depends on the leg.

Reference: Nelson, Accelerated Testing, chapter 11. Units are read repeatedly, so bounds resample whole units.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from relpipe.stats.degradation.checks import available_tests, bartlett, f_test, standardised
from relpipe.stats.degradation.model_input import (
    Checks,
    LegAcceleration,
    ModelFit,
    ModelInput,
    NotEstimable,
    TooFewReadings,
    level_spread,
    normal_cdf,
)
from relpipe.stats.degradation.monte_carlo import DRAWS, variance_ratios
from relpipe.stats.degradation.panel import Panel, ratio
from relpipe.stats.degradation.paths import Lines, fit_lines
from relpipe.stats.estimate import Flags, Floats, Indices

_MOST_READOUTS = 60
_WINDOWS = 20
_MOST_BLOCKS = 200
"""A larger leg is resampled in this many blocks of units."""


@dataclass(frozen=True, slots=True)
class _Leg:
    """One leg's sums.

    A cell is the readings of one readout. `misfit` is the sum of squares of the cells' means about the leg's line.
    """

    blocks: int
    resampled: tuple[Floats, ...]
    """The sums that the bootstrap varies, each with the data's own in row 0 and a resample's in each other.

    In order: the count, Σx, Σy, Σx² and Σxy; the count and Σy at time zero; and the pure sum of squares within the
    cells, with its degrees of freedom.
    """
    cell_squares: Floats
    cell_freedom: Floats
    misfit: float
    misfit_freedom: int
    panel: Panel
    line: Lines


def fit_pooled(data: ModelInput, scaling: LegAcceleration, rng: np.random.Generator) -> ModelFit:
    """Fit a common start, a common scatter and a rate for each leg by least squares, with bootstrap draws.

    On a path in log time the legs share a rate and differ in level. Raises TooFewReadings or NotEstimable.
    """
    if np.bincount(data.leg).min() < 2:
        raise TooFewReadings("The pooled method needs two or more units in each leg.")
    legs = [_sum_leg(data, data.leg == index, rng) for index in range(data.legs)]
    count, x, y, xx, xy, start_count, start_y, pure, freedom = (
        np.column_stack(by_leg) for by_leg in zip(*(leg.resampled for leg in legs), strict=True)
    )
    if not freedom[0].sum():
        raise TooFewReadings("The pooled method needs several units read at the same times.")
    widen = _student_stretch(legs, rng)
    variance = ratio(pure.sum(axis=1), freedom.sum(axis=1))
    variance[1:] *= np.mean([leg.blocks / (leg.blocks - 1) for leg in legs])
    # A variance from few units is more often too low than too high, so the resampled errors are reflected.
    log_variance = np.log(np.maximum(variance, max(1e-4 * variance[0], 1e-200)))
    variance = np.exp(np.minimum(widen(2 * log_variance[0] - log_variance), log_variance[0] + 50))
    used: Flags = np.ones(len(legs), dtype=bool)
    if data.path.power:
        start = ratio((y - x * ratio(xy, xx)).sum(axis=1), (count - x * ratio(x, xx)).sum(axis=1))
        if start_count[0].sum() > 1:
            start = np.where(start_count.any(axis=1), ratio(start_y.sum(axis=1), start_count.sum(axis=1)), start)
        rates = widen(ratio(xy - start[:, None] * x, xx))
        intercept = widen(start)
        rate, slopes, used = scaling.through_rates(rates, data.path.power)
    else:
        slope = ratio((xy - x * y / count).sum(axis=1), (xx - x * x / count).sum(axis=1))
        levels, rate, rates = widen((y - slope[:, None] * x) / count), widen(slope), None
        intercept, slopes = _shifted_lines(levels, rate, scaling)
    leg_checks = tuple(_checks([leg], variance[0]) for leg in legs)
    return ModelFit(
        cdf=normal_cdf(data, scaling.speeds(slopes), intercept, rate, level_spread(variance), data.bounds),
        slopes=slopes,
        intercept=intercept,
        rate=rate,
        others={"sigma": np.sqrt(variance)},
        checks=_checks(legs, variance[0]),
        leg_checks=leg_checks,
        leg_rates=rates,
        left_out=tuple(np.flatnonzero(~used).tolist()),
    )


def _shifted_lines(levels: Floats, rate: Floats, scaling: LegAcceleration) -> tuple[Floats, Floats]:
    """Return the intercept and the slopes for a path in log time, where acceleration shifts parallel lines."""
    mean = levels.mean(axis=1)
    if not scaling.size:
        return mean, np.empty((len(mean), 0))
    if not rate.all():
        raise NotEstimable("Nothing drifts, so the acceleration cannot be estimated.")
    speeds = (levels - mean[:, None]) / rate[:, None]
    return mean, scaling.through(speeds, np.ones(levels.shape[1], dtype=bool))[1]


def _student_stretch(legs: list[_Leg], rng: np.random.Generator) -> Callable[[Floats], Floats]:
    """Return a function that stretches resampled values about the estimate, as Student's t does.

    Without it, few units would resample too narrowly.
    """
    fewest = min(leg.blocks for leg in legs)
    freedom = min(sum(leg.blocks - 1 for leg in legs), 2 * (fewest - 1))
    factor = np.sqrt(fewest / (fewest - 1) * variance_ratios(rng, freedom, freedom))
    return lambda draws: draws[0] + (factor * (draws - draws[0]).T).T


def _sum_leg(data: ModelInput, members: Flags, rng: np.random.Generator) -> _Leg:
    """Sum one leg's readings, as they are and under each bootstrap resample of its units."""
    panel, path = data.panel.units(members), data.path
    whole = Panel(panel.time, panel.value, np.array([len(panel.time)]))
    line, x, y = fit_lines(whole, path), path.x(panel.time), path.y(panel.value)
    residuals = y - line.y_mean[0] - line.slope[0] * (x - line.x_mean[0])
    blocks = min(len(panel.counts), _MOST_BLOCKS)
    block = np.arange(len(panel.counts)) % blocks
    picks = rng.integers(blocks, size=(DRAWS, blocks)) + blocks * np.arange(DRAWS)[:, None]
    weights = np.vstack([np.ones(blocks), np.bincount(picks.ravel(), minlength=picks.size).reshape(picks.shape)])

    start = panel.time == 0
    totals = [panel.counts.astype(float), *(panel.sums(part) for part in (x, y, x * x, x * y, start, y * start))]
    line_sums = [(weights @ np.bincount(block, part)).astype(float) for part in totals]

    cell = _cells(panel.time)
    cells = int(cell.max()) + 1
    key = panel.spread(block) * cells + cell
    sizes, sums, squares = (
        weights @ np.bincount(key, part, blocks * cells).reshape(blocks, cells)
        for part in (None, residuals, residuals * residuals)
    )
    within, freedom = np.maximum(squares - ratio(sums * sums, sizes), 0), np.maximum(sizes - 1, 0)
    within[:, within[0] <= 1e-12 * squares[0] + 1e-24 * line.y_mean[0] ** 2] = 0
    if within[0, 0] == 0 and within[0].any():  # Readings relative to the first one have no spread there.
        freedom[:, 0] = 0
    return _Leg(
        blocks=blocks,
        resampled=(*line_sums, within.sum(axis=1), freedom.sum(axis=1)),
        cell_squares=within[0],
        cell_freedom=freedom[0],
        misfit=float(ratio(sums[0] ** 2, sizes[0]).sum()),
        misfit_freedom=max(int(np.count_nonzero(sizes[0])) - 2, 0),
        panel=whole,
        line=line,
    )


def _cells(time: Floats) -> Indices:
    """Return the index of each reading's readout.

    In a log, or where units are read one by one, windows of time stand in for the readouts.
    """
    readouts = np.unique(time)
    if len(readouts) > min(_MOST_READOUTS, len(time) / 2):
        windows = int(np.clip(len(time) // 4, 1, _WINDOWS))
        later = readouts[np.linspace(1, len(readouts), windows, endpoint=False).astype(int)]
        readouts = np.unique(np.append(later, readouts[0]))
    return np.searchsorted(readouts, time, side="right") - 1


def _checks(legs: list[_Leg], variance: float) -> Checks:
    """Test lack of fit and equal variance over these legs' readouts, and standardise their residuals."""
    squares = np.concatenate([leg.cell_squares for leg in legs])
    freedom = np.concatenate([leg.cell_freedom for leg in legs])
    misfit, misfit_freedom = sum(leg.misfit for leg in legs), sum(leg.misfit_freedom for leg in legs)
    tests = available_tests(
        lack_of_fit=f_test(misfit, misfit_freedom, squares.sum(), freedom.sum()),
        bartlett=bartlett(squares, freedom),
    )
    residuals = [standardised(leg.panel, leg.line, variance) for leg in legs]
    return Checks(tests, np.concatenate(residuals) if squares.any() else None)
