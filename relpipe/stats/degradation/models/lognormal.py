"""The mixed model with a lognormal rate: intercept and log rate are jointly normal, so every unit wears one way."""

import numpy as np
from scipy.special import ndtr

from relpipe.stats.degradation.model_input import LegAcceleration, ModelFit, ModelInput, normal_nodes, shifted_rate
from relpipe.stats.degradation.models.mixed import (
    Population,
    draw_uncertainty,
    maximise,
    normal_population,
    spread_check,
    spread_draws,
    within_squares,
)
from relpipe.stats.degradation.models.trend import loadings, slope_steps, summaries
from relpipe.stats.degradation.monte_carlo import Cdf
from relpipe.stats.degradation.panel import ratio
from relpipe.stats.estimate import Floats

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(9)
_NEWTON_STEPS = 4
_FINEST_STEP = 0.25


def fit_lognormal(data: ModelInput, scaling: LegAcceleration, rng: np.random.Generator) -> ModelFit:
    """Fit the mixed model with a lognormal rate by maximum likelihood, and draw its uncertainty."""
    found = _fit_population(data, scaling)
    errors, spread, variance = draw_uncertainty(data, scaling, found, rng)
    spread[:, 1, :] /= found.rate
    spread[:, :, 1] /= found.rate
    intercept, rate = found.intercept + errors[:, 0], shifted_rate(found.rate, errors[:, 1], keep_sign=True)
    return ModelFit(
        cdf=_cdf(data, intercept, rate, spread),
        slopes=found.slopes + errors[:, 2:],
        intercept=intercept,
        rate=rate,
        others=spread_draws(spread, variance) | {"log_rate_deviation": np.sqrt(spread[:, 1, 1])},
        log_likelihood=found.log_likelihood,
        checks=spread_check(data, scaling, found),
    )


def _fit_population(data: ModelInput, scaling: LegAcceleration) -> Population:
    """Maximise the likelihood, starting from the fit with a normal rate.

    In the result, `rate` is the median, and the covariance is that of the model made linear about it.
    """
    first, steps = normal_population(data, scaling), slope_steps(scaling)
    noise = np.sqrt(first.variance / data.lines.count.mean())
    level = np.hypot(np.linalg.norm(first.factor[0]), noise)
    resolution = np.sqrt(first.variance / data.lines.x_squares.mean())
    size = max(abs(first.rate), 0.1 * resolution)
    sign, deviation = np.sign(first.rate) or 1.0, np.sqrt(np.log1p((first.factor[1, 0] / size) ** 2))
    width = min(np.hypot(deviation, resolution / size), 1.0)

    def unpack(point: Floats, likelihood: float = 0.0) -> Population:
        rate = sign * size * np.exp(width * point[1] - deviation**2 / 2)
        factor = np.array([[level * point[2], level * point[3]], [rate * width * point[4], 0.0]])
        variance = first.variance * np.exp(point[5] / np.sqrt(data.lines.count.mean()))
        slopes = first.slopes + width * steps @ point[6:]
        return Population(first.intercept + level * point[0], rate, factor, variance, slopes, likelihood)

    observed, within = summaries(data), within_squares(data)

    def likelihood(point: Floats) -> float:
        return _log_likelihood(data, scaling, observed, within, unpack(point))

    start = np.concatenate([[0.0, 0.0, 0.0, 0.7, max(deviation / width, 0.3), 0.0], np.zeros(scaling.size)])
    best = maximise(likelihood, start, len(data.leg))
    return unpack(best, likelihood(best))


def _log_likelihood(
    data: ModelInput, scaling: LegAcceleration, observed: Floats, within: float, at: Population
) -> float:
    """Return the marginal log-likelihood.

    The intercept integrates out exactly, and the log rate's score by Gauss-Hermite about each unit's mode.
    """
    matrices = loadings(data, scaling.speeds(at.slopes))
    (shared, own), deviation = at.factor[0], at.factor[1, 0] / at.rate
    mean_error, slope_error = np.sqrt(at.variance + (matrices[:, 0, 0] * own) ** 2), np.sqrt(at.variance)
    mean, slope = (observed[:, 0] - matrices[:, 0, 0] * at.intercept) / mean_error, observed[:, 1] / slope_error
    by_score, mean_by_rate = matrices[:, 0, 0] * shared / mean_error, matrices[:, 0, 1] * at.rate / mean_error
    slope_by_rate = matrices[:, 1, 1] * at.rate / slope_error

    def residuals(score: Floats) -> tuple[Floats, Floats, Floats]:
        growth = np.exp(np.minimum(deviation * score, 50))
        return mean - by_score * score - mean_by_rate * growth, slope - slope_by_rate * growth, growth

    clarity = np.maximum(slope * np.sign(at.rate), 0.5)
    seen = np.log(ratio(clarity, np.abs(slope_by_rate), 1.0))
    score = deviation * seen / (deviation**2 + 1 / clarity**2)
    for _ in range(_NEWTON_STEPS):
        first, second, growth = residuals(score)
        first_rate, second_rate = by_score + mean_by_rate * deviation * growth, slope_by_rate * deviation * growth
        curvature = 1 + first_rate**2 + second_rate**2
        score = score + np.tanh((first * first_rate + second * second_rate - score) / curvature)
    scores = score + _NODES[:, None] / np.sqrt(curvature)
    first, second, _ = residuals(scores)
    exponent = (_NODES[:, None] ** 2 - scores**2 - first**2 - second**2) / 2
    peak = exponent.max(axis=0)
    units = peak + np.log(_WEIGHTS @ np.exp(exponent - peak) / _WEIGHTS.sum())
    constant = data.lines.count.sum() * np.log(2 * np.pi * at.variance) + within / at.variance
    return float(np.sum(units - np.log(np.sqrt(curvature) * mean_error / slope_error)) - constant / 2)


def _cdf(data: ModelInput, intercept: Floats, rate: Floats, spread: Floats) -> Cdf:
    """Return the CDF of life, by integrating over the units' intercepts.

    Given its intercept, a unit has failed once its log rate is above the one that just reaches the limit.
    """
    sign = np.sign(rate[0])
    limit = data.bounds[int(sign > 0)]
    if not np.isfinite(limit):
        return np.zeros_like
    if not data.path.power:
        return _cdf_in_log_time(sign * (intercept - limit), rate, spread)
    level, deviation = np.sqrt(spread[:, 0, 0]), np.sqrt(spread[:, 1, 1])
    shared = ratio(spread[:, 0, 1], level)
    own = np.sqrt(np.maximum(deviation**2 - shared**2, 0))
    distance = sign * (limit - intercept)
    steepness = np.abs(shared + sign * ratio(level, distance))
    step = float(np.clip(np.quantile(ratio(own, steepness, 1.0), 0.1), _FINEST_STEP, 1.0))
    scores, weights = normal_nodes(step)
    # Where the intercept all but fixes the rate, the nodes would show as steps without this much blur.
    own = np.maximum(own, np.maximum(0.4 * step * steepness, 1e-12))
    remaining = distance - sign * level * scores[:, None]
    needed = np.log(np.maximum(remaining, 1e-300)) - np.log(np.abs(rate)) - shared * scores[:, None]
    return lambda time: weights @ ndtr((np.log(np.maximum(data.path.x(time), 1e-200)) - needed) / own)


def _cdf_in_log_time(excess: Floats, rate: Floats, spread: Floats) -> Cdf:
    """Return the CDF of life on a path in log time, by integrating over the units' log rates.

    The intercept is then the level at some age, and may lie on either side of the limit. `excess` is how far its
    mean lies past it. Given its rate, a unit's level at any age is normal.
    """
    deviation = np.sqrt(spread[:, 1, 1])
    shared = np.sign(rate[0]) * ratio(spread[:, 0, 1], deviation)
    own = np.sqrt(np.maximum(spread[:, 0, 0] - shared**2, 1e-200))
    scores, weights = normal_nodes(_FINEST_STEP)
    rates = np.abs(rate) * np.exp(deviation * scores[:, None])

    def cdf(time: Floats) -> Floats:
        drift = rates * np.log(time)
        blur = 0.4 * _FINEST_STEP * np.abs(shared + deviation * drift)
        return weights @ ndtr((excess + shared * scores[:, None] + drift) / np.maximum(own, blur))

    return cdf
