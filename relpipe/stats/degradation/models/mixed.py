"""The mixed-effects model: each unit has a line, read with error, whose intercept and rate are jointly normal.

Reference: Pinheiro and Bates, Mixed-Effects Models in S and S-PLUS; Lu and Meeker, Technometrics 35 (1993).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from relpipe.errors import FitError
from relpipe.stats.degradation.checks import available_tests, common_spread
from relpipe.stats.degradation.model_input import (
    Checks,
    LegAcceleration,
    ModelFit,
    ModelInput,
    TooFewReadings,
    inverse,
    normal_cdf,
    shifted_rate,
)
from relpipe.stats.degradation.models.trend import fit_trend, loadings, sensitivities, slope_steps, summaries
from relpipe.stats.degradation.monte_carlo import covariances, less_noise, normals, root, variance_ratios
from relpipe.stats.degradation.panel import ratio
from relpipe.stats.estimate import Floats

_LEAST_NOISE = 1e-5
"""The least error of reading, as a share of the readings' spread. With none, the likelihood is unbounded."""


@dataclass(frozen=True, slots=True)
class Population:
    """The fitted distribution of the units' intercepts and rates, at the centre of the legs."""

    intercept: float
    rate: float
    factor: Floats
    """A square root of their covariance, in which the rate draws on the first column alone."""
    variance: float
    """The variance of one reading about its unit's line."""
    slopes: Floats
    log_likelihood: float


def fit_mixed(data: ModelInput, scaling: LegAcceleration, rng: np.random.Generator) -> ModelFit:
    """Fit the mixed model with a normal rate by maximum likelihood, and draw its uncertainty."""
    found = normal_population(data, scaling)
    errors, spread, variance = draw_uncertainty(data, scaling, found, rng)
    accelerated = bool(scaling.size and data.path.power)
    intercept, rate = found.intercept + errors[:, 0], shifted_rate(found.rate, errors[:, 1], keep_sign=accelerated)
    if accelerated:  # What the legs measure is the spread of rates in proportion to the rate.
        stretch = np.exp(-data.path.power * errors[:, 2:] @ _informed_centre(data, scaling, found))
        spread[:, 1, :] *= stretch[:, None]
        spread[:, :, 1] *= stretch[:, None]
    slopes = found.slopes + errors[:, 2:]
    return ModelFit(
        cdf=normal_cdf(data, scaling.speeds(slopes), intercept, rate, spread, data.bounds),
        slopes=slopes,
        intercept=intercept,
        rate=rate,
        others=spread_draws(spread, variance),
        timed={"rate_deviation": (np.sqrt(spread[:, 1, 1]), 1)},
        log_likelihood=found.log_likelihood,
        checks=spread_check(data, scaling, found),
    )


def normal_population(data: ModelInput, scaling: LegAcceleration) -> Population:
    """Maximise the likelihood with a normal rate. Raises TooFewReadings, or FitError if the search fails.

    The covariance is searched through its Cholesky factor, so a singular one is an ordinary point.
    """
    lines = data.lines
    if np.count_nonzero(lines.fitted) < 3 + scaling.size or not lines.freedom.any():
        raise TooFewReadings("The mixed method needs three or more units, and three or more readings of some.")
    trend, observed, steps = fit_trend(data, scaling), summaries(data), slope_steps(scaling)
    count, within = lines.count.sum(), within_squares(data, trend.squares)
    sizes = _first_sizes(data, scaling.speeds(trend.slopes), within / lines.freedom.sum())

    def solve(point: Floats) -> Population:
        factor = sizes[:, None] * np.array([[point[0], point[1]], [point[2], 0.0]])
        slopes = trend.slopes + steps @ point[3:]
        matrices = loadings(data, scaling.speeds(slopes))
        rows, log_determinant = _whitened(matrices @ factor, np.concatenate([matrices, observed[:, :, None]], 2))
        line = np.linalg.lstsq(rows[:, :2], rows[:, 2])[0]
        variance = (within + np.sum((rows[:, 2] - rows[:, :2] @ line) ** 2)) / count
        likelihood = -(count * (np.log(2 * np.pi * variance) + 1) + log_determinant) / 2
        return Population(line[0], line[1], factor * np.sqrt(variance), variance, slopes, float(likelihood))

    start = np.concatenate([[0.0, 0.8, 0.8], np.zeros(scaling.size)])
    return solve(maximise(lambda point: solve(point).log_likelihood, start, len(data.leg)))


def within_squares(data: ModelInput, about_trend: float = 0.0) -> float:
    """Return the sum of squares about the units' own lines, with a floor that keeps the likelihood bounded."""
    lines = data.lines
    moved = about_trend + lines.x_squares @ lines.slope**2
    return float(
        max(lines.residual_squares.sum(), _LEAST_NOISE**2 * moved, 1e-22 * lines.count @ lines.y_mean**2, 1e-200)
    )


def maximise(log_likelihood: Callable[[Floats], float], start: Floats, units: int) -> Floats:
    """Return the maximum found by BFGS or, if that stops short, by a simplex search.

    Raises FitError if neither converges.
    """
    from scipy.optimize import minimize

    base = log_likelihood(start)

    def loss(point: Floats) -> float:
        value = (base - log_likelihood(point)) / units
        return value if np.isfinite(value) else 1e10

    with np.errstate(all="ignore"):
        found = minimize(loss, start, method="BFGS", options={"gtol": 1e-5, "eps": 1e-6})
        for _ in range(3):
            moves = 1e-2 * np.vstack([np.eye(len(start)), -np.eye(len(start))])
            if found.success or min(loss(found.x + move) for move in moves) > found.fun - 1e-3 / units:
                return found.x
            found = minimize(loss, found.x, method="Nelder-Mead", options={"fatol": 1e-4 / units, "xatol": 1e-2})
    raise FitError("The search for the maximum likelihood did not converge.")


def _first_sizes(data: ModelInput, speeds: Floats, noise: float) -> Floats:
    """Estimate roughly how far intercepts and rates vary, in units of the error of a reading."""
    fitted, matrices = data.lines.fitted, loadings(data, speeds)
    undo = np.linalg.inv(matrices[fitted])
    own = (undo @ summaries(data)[fitted][:, :, None])[:, :, 0]
    typical = np.median(np.abs(own - np.median(own, axis=0)), axis=0) * 1.5 / np.sqrt(noise)
    return np.maximum(
        np.maximum(typical, 0.3 * own.std(axis=0) / np.sqrt(noise)), np.median(np.linalg.norm(undo, axis=2), axis=0)
    )


def _whitened(random: Floats, columns: Floats) -> tuple[Floats, float]:
    """Return rows whose plain least squares is the generalised one under covariances I + B·Bᵀ, and Σ ln|I + B·Bᵀ|.

    For a 2 × 2 B the inverse is (I + adj(B)ᵀ·adj(B)) / |I + B·Bᵀ|, which loses no digits when B is large.
    """
    a, b, c, d = random[:, 0, 0], random[:, 0, 1], random[:, 1, 0], random[:, 1, 1]
    determinant = (1 + a * a + b * b + c * c + d * d + (a * d - b * c) ** 2)[:, None]
    top, bottom = columns[:, 0] / np.sqrt(determinant), columns[:, 1] / np.sqrt(determinant)
    turned = d[:, None] * top - b[:, None] * bottom, a[:, None] * bottom - c[:, None] * top
    return np.concatenate([top, bottom, *turned]), float(np.log(determinant).sum())


def _rate_weights(data: ModelInput, scaling: LegAcceleration, found: Population) -> tuple[Floats, Floats]:
    """Return, for each unit with a line, the covariance of its error and the relative precision of its rate."""
    undo = np.linalg.inv(loadings(data, scaling.speeds(found.slopes))[data.lines.fitted])
    noise = found.variance * undo @ undo.transpose(0, 2, 1)
    precision = 1 / (found.factor[1, 0] ** 2 + noise[:, 1, 1])
    return noise, precision / precision.max()


def _informed_centre(data: ModelInput, scaling: LegAcceleration, found: Population) -> Floats:
    """Return the units' mean `gradient`, weighted by how much each tells about the spread of rates."""
    weights = _rate_weights(data, scaling, found)[1] ** 2
    return weights @ scaling.gradient[data.leg[data.lines.fitted]] / weights.sum()


def draw_uncertainty(
    data: ModelInput, scaling: LegAcceleration, found: Population, rng: np.random.Generator
) -> tuple[Floats, Floats, Floats]:
    """Draw the errors in intercept, rate and slopes, the units' covariance, and a reading's variance.

    These are generalised pivots (Weerahandi): exact when all units are read alike, and otherwise given the number
    of such units that would carry the same information on the spread of rates.
    """
    noises, precision = _rate_weights(data, scaling, found)
    noise = np.tensordot(precision**2, noises, 1) / (precision @ precision)
    units = precision.sum() ** 2 / (precision @ precision)
    whole = found.factor @ found.factor.T + noise
    whole_draws = covariances(rng, whole, units, max(units - 1 - scaling.size * units / len(precision), 1.0))
    reading = variance_ratios(rng, data.lines.freedom.sum(), data.lines.freedom.sum())
    gradients = sensitivities(data, scaling, found.slopes, found.rate)
    rows = _whitened(gradients[:, :, :2] @ found.factor / np.sqrt(found.variance), gradients)[0]
    errors = normals(rng, rows.shape[1]) @ root(found.variance * inverse(rows.T @ rows)).T
    errors *= np.sqrt(whole_draws[:, 1, 1] / whole[1, 1])[:, None]
    return errors, less_noise(whole_draws, reading[:, None, None] * noise), found.variance * reading


def spread_draws(spread: Floats, variance: Floats) -> dict[str, Floats]:
    """Return the draws of the intercepts' deviation, their correlation with the rates, and a reading's error."""
    return {
        "intercept_deviation": np.sqrt(spread[:, 0, 0]),
        "correlation": ratio(spread[:, 0, 1], np.sqrt(spread[:, 0, 0] * spread[:, 1, 1])),
        "sigma": np.sqrt(variance),
    }


def spread_check(data: ModelInput, scaling: LegAcceleration, found: Population) -> Checks:
    """Test whether rates vary in the same proportion in every leg."""
    fitted, c = data.lines.fitted, data.stretch(scaling.speeds(found.slopes))[0]
    standard = (data.lines.slope / c)[fitted] * np.sqrt(_rate_weights(data, scaling, found)[1])
    return Checks(available_tests(common_shape=common_spread(standard, data.leg[fitted])))
