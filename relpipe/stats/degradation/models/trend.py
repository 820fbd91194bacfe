"""Fit the mean path through all the legs, by least squares on each unit's mean and slope."""

from dataclasses import dataclass, replace

import numpy as np

from relpipe.stats.degradation.model_input import LegAcceleration, ModelInput, NotEstimable
from relpipe.stats.degradation.panel import ratio
from relpipe.stats.estimate import Floats

_REFIT_STEPS = 8


def summaries(data: ModelInput) -> Floats:
    """Return each unit's mean and slope, scaled so that both have the variance of one reading."""
    lines = data.lines
    return np.column_stack([np.sqrt(lines.count) * lines.y_mean, np.sqrt(lines.x_squares) * lines.slope])


def loadings(data: ModelInput, speeds: Floats) -> Floats:
    """Return, for each unit, the matrix that takes an intercept and a rate at the centre to its `summaries`."""
    lines, (c, d) = data.lines, data.stretch(speeds)
    matrices = np.zeros((*c.shape, 2, 2))
    matrices[..., 0, 0] = np.sqrt(lines.count)
    matrices[..., 0, 1] = matrices[..., 0, 0] * (c * lines.x_mean + d)
    matrices[..., 1, 1] = np.sqrt(lines.x_squares) * c
    return matrices


def sensitivities(data: ModelInput, scaling: LegAcceleration, slopes: Floats, rate: float | Floats) -> Floats:
    """Return, for each unit, the derivatives of its expected `summaries` in the intercept, rate and slopes."""
    matrices = loadings(data, scaling.speeds(slopes))
    by_speed = data.path.power * matrices[..., 1] if data.path.power else matrices[..., 0]
    by_slopes = by_speed[..., None] * scaling.gradient[data.leg][:, None, :]
    return np.concatenate([matrices, np.expand_dims(rate, (-3, -2, -1)) * by_slopes], axis=-1)


def slope_steps(scaling: LegAcceleration) -> Floats:
    """Return columns of changes in the slopes that each move the legs' speeds by about one, at right angles."""
    if not scaling.size:
        return np.empty((0, 0))
    return np.linalg.inv(np.linalg.qr(scaling.gradient)[1])


@dataclass(frozen=True, slots=True)
class Trend:
    """The mean path at the centre of the legs, and the laws' slopes."""

    intercept: float
    rate: float
    slopes: Floats
    squares: float
    """The sum of squares of the readings about the path."""


def fit_trend(data: ModelInput, scaling: LegAcceleration) -> Trend:
    """Fit the intercept and rate by linear least squares, and any slopes by Levenberg-Marquardt around that."""
    from scipy.optimize import least_squares

    observed, steps = summaries(data).ravel(), slope_steps(scaling)

    def solve(slopes: Floats) -> tuple[Floats, Floats]:
        columns = loadings(data, scaling.speeds(slopes)).reshape(-1, 2)
        line = np.linalg.lstsq(columns, observed)[0].astype(float)
        return line, observed - columns @ line

    slopes = _first_guess(data, scaling)
    if scaling.size:
        start, size = slopes, max(float(np.linalg.norm(solve(slopes)[1])), 1e-12 * np.abs(observed).max(), 1e-200)
        found = least_squares(
            lambda move: solve(start + steps @ move)[1] / size, np.zeros(scaling.size), method="lm"
        )
        slopes = start + steps @ found.x
    line, errors = solve(slopes)
    return Trend(line[0], line[1], slopes, float(errors @ errors + data.lines.residual_squares.sum()))


def refit_draws(data: ModelInput, scaling: LegAcceleration, trend: Trend, errors: Floats) -> Floats:
    """Return draws of the intercept, rate and slopes, from their first-order `errors`.

    Each draw moves the legs' own lines, and the trend is fitted to them again. That keeps the skew which a leg with
    little drift gives the slopes: a rate near zero could be very much slower, but not very much faster.
    """
    draws = np.concatenate([[trend.intercept, trend.rate], trend.slopes]) + errors
    if not scaling.size:
        return draws
    legs = replace(data, panel=data.panel.merged(data.leg, data.legs), leg=np.arange(data.legs))
    shape = len(errors), 2 * data.legs, -1
    moves = sensitivities(legs, scaling, trend.slopes, trend.rate).reshape(shape[1:])
    observed, slopes = summaries(legs).ravel() + errors @ moves.T, draws[:, 2:]

    def solve(slopes: Floats) -> tuple[Floats, Floats]:
        columns = loadings(legs, scaling.speeds(slopes)).reshape(shape)
        line = _least_squares(columns, observed)
        return line, observed - np.einsum("dij,dj->di", columns, line)

    reach = np.ones(len(errors))
    line, residuals = solve(slopes)
    for _ in range(_REFIT_STEPS):  # Gauss-Newton, moving no leg's log speed by more than `reach`.
        step = _least_squares(sensitivities(legs, scaling, slopes, line[:, 1]).reshape(shape), residuals)[:, 2:]
        size = np.abs(step @ scaling.gradient.T).max(axis=1)
        tried = slopes + step * np.minimum(ratio(reach, size), 1)[:, None]
        better = np.sum(solve(tried)[1] ** 2, axis=1) < np.sum(residuals**2, axis=1)
        slopes, reach = (
            np.where(better[:, None], tried, slopes),
            np.where(better, reach, np.minimum(reach, size) / 3),
        )
        line, residuals = solve(slopes)
    return np.vstack([draws[0], np.column_stack([line, slopes])[1:]])


def _least_squares(columns: Floats, observed: Floats) -> Floats:
    """Solve each draw's least squares. A tiny ridge term keeps a singular draw from stopping the rest."""
    scale = np.maximum(np.linalg.norm(columns, axis=1), 1e-150)
    rows = (columns / scale[:, None, :]).transpose(0, 2, 1)
    normal = rows @ rows.transpose(0, 2, 1) + 1e-13 * np.eye(scale.shape[1])
    return np.linalg.solve(normal, rows @ observed[:, :, None])[:, :, 0] / scale


def _first_guess(data: ModelInput, scaling: LegAcceleration) -> Floats:
    """Return starting slopes from each leg's own rate, or zeros where those rates do not give any."""
    lines = data.lines
    if not scaling.size or not data.path.power:
        return np.zeros(scaling.size)
    count = data.per_leg(lines.count)
    x = lines.x_mean - (data.per_leg(lines.count * lines.x_mean) / count)[data.leg]
    y = lines.y_mean - (data.per_leg(lines.count * lines.y_mean) / count)[data.leg]
    rates = ratio(
        data.per_leg(lines.x_squares * lines.slope + lines.count * x * y),
        data.per_leg(lines.x_squares + lines.count * x * x),
    )
    try:
        return scaling.through_rates(rates[None], data.path.power)[1][0]
    except NotEstimable:
        return np.zeros(scaling.size)
