"""The mean path through all the legs, by least squares on each unit's summary."""

from dataclasses import dataclass

import numpy as np

from relpipe.stats.degradation.panel import ratio
from relpipe.stats.degradation.problem import NotEstimable, Problem, Scaling
from relpipe.stats.estimate import Floats


def summaries(problem: Problem) -> Floats:
    """Each unit's mean and slope, scaled so that both have the variance of one reading."""
    lines = problem.lines
    return np.column_stack([np.sqrt(lines.count) * lines.y_mean, np.sqrt(lines.x_squares) * lines.slope])


def loadings(problem: Problem, speeds: Floats) -> Floats:
    """For each unit, the matrix that takes an intercept and a rate at the centre to its `summaries`."""
    lines, (c, d) = problem.lines, problem.stretch(speeds)
    matrices = np.zeros((len(c), 2, 2))
    matrices[:, 0, 0] = np.sqrt(lines.count)
    matrices[:, 0, 1] = matrices[:, 0, 0] * (c * lines.x_mean + d)
    matrices[:, 1, 1] = np.sqrt(lines.x_squares) * c
    return matrices


def sensitivities(problem: Problem, scaling: Scaling, slopes: Floats, rate: float) -> Floats:
    """For each unit, how its expected `summaries` move with the intercept, the rate and the slopes."""
    matrices = loadings(problem, scaling.speeds(slopes))
    by_speed = problem.path.power * matrices[:, :, 1] if problem.path.power else matrices[:, :, 0]
    by_slopes = rate * by_speed[:, :, None] * scaling.gradient[problem.leg][:, None, :]
    return np.concatenate([matrices, by_slopes], axis=2)


def slope_steps(scaling: Scaling) -> Floats:
    """Columns of changes in the slopes that each move the legs' log speeds by about one, in different ways."""
    if not scaling.size:
        return np.empty((0, 0))
    return np.linalg.inv(np.linalg.qr(scaling.gradient)[1])


@dataclass(frozen=True, slots=True)
class Trend:
    intercept: float
    rate: float
    slopes: Floats
    squares: float
    """Of the readings about the path."""


def fit_trend(problem: Problem, scaling: Scaling) -> Trend:
    from scipy.optimize import least_squares

    observed, steps = summaries(problem).ravel(), slope_steps(scaling)

    def solve(slopes: Floats) -> tuple[Floats, Floats]:
        columns = loadings(problem, scaling.speeds(slopes)).reshape(-1, 2)
        line = np.linalg.lstsq(columns, observed)[0].astype(float)
        return line, observed - columns @ line

    slopes = _first_guess(problem, scaling)
    if scaling.size:
        start, size = slopes, max(float(np.linalg.norm(solve(slopes)[1])), 1e-12 * np.abs(observed).max(), 1e-200)
        found = least_squares(
            lambda move: solve(start + steps @ move)[1] / size, np.zeros(scaling.size), method="lm"
        )
        slopes = start + steps @ found.x
    line, errors = solve(slopes)
    return Trend(line[0], line[1], slopes, float(errors @ errors + problem.lines.residual_squares.sum()))


def _first_guess(problem: Problem, scaling: Scaling) -> Floats:
    lines = problem.lines
    if not scaling.size or not problem.path.power:
        return np.zeros(scaling.size)
    count = problem.per_leg(lines.count)
    x = lines.x_mean - (problem.per_leg(lines.count * lines.x_mean) / count)[problem.leg]
    y = lines.y_mean - (problem.per_leg(lines.count * lines.y_mean) / count)[problem.leg]
    rates = ratio(
        problem.per_leg(lines.x_squares * lines.slope + lines.count * x * y),
        problem.per_leg(lines.x_squares + lines.count * x * x),
    )
    try:
        return scaling.through_rates(rates[None], problem.path.power)[1][0]
    except NotEstimable:
        return np.zeros(scaling.size)
