"""A line for each unit, with intercept and rate jointly normal, read with error. Fitted by maximum likelihood.

Reference: Pinheiro and Bates, Mixed-Effects Models in S and S-PLUS; Lu and Meeker, Technometrics 35 (1993).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from relpipe.errors import FitError
from relpipe.stats.degradation.checks import common_spread, present
from relpipe.stats.degradation.model_input import (
    Checks,
    ModelFit,
    ModelInput,
    Scaling,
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
"""As a share of the readings' spread: readings with no error at all would have an unbounded likelihood."""


@dataclass(frozen=True, slots=True)
class Population:
    """The units' intercepts and rates at the centre."""

    intercept: float
    rate: float
    factor: Floats
    """A square root of their covariance, in which the rate draws on the first column alone."""
    variance: float
    """Of one reading about its unit's line."""
    slopes: Floats
    log_likelihood: float


def fit_mixed(problem: ModelInput, scaling: Scaling, rng: np.random.Generator) -> ModelFit:
    found = normal_population(problem, scaling)
    errors, spread, variance = uncertainty(problem, scaling, found, rng)
    accelerated = bool(scaling.size and problem.path.power)
    intercept, rate = found.intercept + errors[:, 0], shifted_rate(found.rate, errors[:, 1], keep_sign=accelerated)
    if accelerated:  # What the legs measure is the spread of rates in proportion to the rate.
        stretch = np.exp(-problem.path.power * errors[:, 2:] @ _informed_centre(problem, scaling, found))
        spread[:, 1, :] *= stretch[:, None]
        spread[:, :, 1] *= stretch[:, None]
    return ModelFit(
        cdf=normal_cdf(problem, intercept, rate, spread, problem.bounds),
        slopes=found.slopes + errors[:, 2:],
        intercept=intercept,
        rate=rate,
        others=spread_draws(spread, variance),
        timed={"rate_deviation": (np.sqrt(spread[:, 1, 1]), 1)},
        log_likelihood=found.log_likelihood,
        checks=spread_check(problem, scaling, found),
    )


def normal_population(problem: ModelInput, scaling: Scaling) -> Population:
    """The covariance is searched through its Cholesky factor, so a singular one is an ordinary point."""
    lines = problem.lines
    if np.count_nonzero(lines.fitted) < 3 + scaling.size or not lines.freedom.any():
        raise TooFewReadings("The mixed method needs three or more units, and three or more readings of some.")
    trend, observed, steps = fit_trend(problem, scaling), summaries(problem), slope_steps(scaling)
    count, within = lines.count.sum(), within_squares(problem, trend.squares)
    sizes = _first_sizes(problem, scaling.speeds(trend.slopes), within / lines.freedom.sum())

    def solve(point: Floats) -> Population:
        factor = sizes[:, None] * np.array([[point[0], point[1]], [point[2], 0.0]])
        slopes = trend.slopes + steps @ point[3:]
        matrices = loadings(problem, scaling.speeds(slopes))
        rows, log_determinant = _whitened(matrices @ factor, np.concatenate([matrices, observed[:, :, None]], 2))
        line = np.linalg.lstsq(rows[:, :2], rows[:, 2])[0]
        variance = (within + np.sum((rows[:, 2] - rows[:, :2] @ line) ** 2)) / count
        likelihood = -(count * (np.log(2 * np.pi * variance) + 1) + log_determinant) / 2
        return Population(line[0], line[1], factor * np.sqrt(variance), variance, slopes, float(likelihood))

    start = np.concatenate([[0.0, 0.8, 0.8], np.zeros(scaling.size)])
    return solve(maximise(lambda point: solve(point).log_likelihood, start, len(problem.leg)))


def within_squares(problem: ModelInput, about_trend: float = 0.0) -> float:
    lines = problem.lines
    moved = about_trend + lines.x_squares @ lines.slope**2
    return float(
        max(lines.residual_squares.sum(), _LEAST_NOISE**2 * moved, 1e-22 * lines.count @ lines.y_mean**2, 1e-200)
    )


def maximise(log_likelihood: Callable[[Floats], float], start: Floats, units: int) -> Floats:
    """Quasi-Newton, and then a simplex search unless no small step improves on the result."""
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


def _first_sizes(problem: ModelInput, speeds: Floats, noise: float) -> Floats:
    """Roughly how far intercepts and rates vary, in units of the error of a reading."""
    fitted, matrices = problem.lines.fitted, loadings(problem, speeds)
    undo = np.linalg.inv(matrices[fitted])
    own = (undo @ summaries(problem)[fitted][:, :, None])[:, :, 0]
    typical = np.median(np.abs(own - np.median(own, axis=0)), axis=0) * 1.5 / np.sqrt(noise)
    return np.maximum(
        np.maximum(typical, 0.3 * own.std(axis=0) / np.sqrt(noise)), np.median(np.linalg.norm(undo, axis=2), axis=0)
    )


def _whitened(random: Floats, columns: Floats) -> tuple[Floats, float]:
    """Rows whose plain least squares is the generalised one under covariances I + B·Bᵀ, and Σ ln|I + B·Bᵀ|.

    For a 2 × 2 B the inverse is (I + adj(B)ᵀ·adj(B)) / |I + B·Bᵀ|, which loses no digits when B is large.
    """
    a, b, c, d = random[:, 0, 0], random[:, 0, 1], random[:, 1, 0], random[:, 1, 1]
    determinant = (1 + a * a + b * b + c * c + d * d + (a * d - b * c) ** 2)[:, None]
    top, bottom = columns[:, 0] / np.sqrt(determinant), columns[:, 1] / np.sqrt(determinant)
    turned = d[:, None] * top - b[:, None] * bottom, a[:, None] * bottom - c[:, None] * top
    return np.concatenate([top, bottom, *turned]), float(np.log(determinant).sum())


def _rate_weights(problem: ModelInput, scaling: Scaling, found: Population) -> tuple[Floats, Floats]:
    """For each unit with a line: the covariance of its estimation error, and one over its rate's whole variance."""
    undo = np.linalg.inv(loadings(problem, scaling.speeds(found.slopes))[problem.lines.fitted])
    noise = found.variance * undo @ undo.transpose(0, 2, 1)
    precision = 1 / (found.factor[1, 0] ** 2 + noise[:, 1, 1])
    return noise, precision / precision.max()


def _informed_centre(problem: ModelInput, scaling: Scaling, found: Population) -> Floats:
    weights = _rate_weights(problem, scaling, found)[1] ** 2
    return weights @ scaling.gradient[problem.leg[problem.lines.fitted]] / weights.sum()


def uncertainty(
    problem: ModelInput, scaling: Scaling, found: Population, rng: np.random.Generator
) -> tuple[Floats, Floats, Floats]:
    """Draws of the errors in intercept, rate and slopes, of the units' covariance, and of a reading's variance.

    These are generalised pivots (Weerahandi): exact when all units are read alike, and otherwise given the
    number of such units that would carry the same information on the spread of rates.
    """
    noises, precision = _rate_weights(problem, scaling, found)
    noise = np.tensordot(precision**2, noises, 1) / (precision @ precision)
    units = precision.sum() ** 2 / (precision @ precision)
    whole = found.factor @ found.factor.T + noise
    drawn = covariances(rng, whole, units, max(units - 1 - scaling.size * units / len(precision), 1.0))
    reading = variance_ratios(rng, problem.lines.freedom.sum(), problem.lines.freedom.sum())
    gradients = sensitivities(problem, scaling, found.slopes, found.rate)
    rows = _whitened(gradients[:, :, :2] @ found.factor / np.sqrt(found.variance), gradients)[0]
    errors = normals(rng, rows.shape[1]) @ root(found.variance * inverse(rows.T @ rows)).T
    errors *= np.sqrt(drawn[:, 1, 1] / whole[1, 1])[:, None]
    return errors, less_noise(drawn, reading[:, None, None] * noise), found.variance * reading


def spread_draws(spread: Floats, variance: Floats) -> dict[str, Floats]:
    return {
        "intercept_deviation": np.sqrt(spread[:, 0, 0]),
        "correlation": ratio(spread[:, 0, 1], np.sqrt(spread[:, 0, 0] * spread[:, 1, 1])),
        "sigma": np.sqrt(variance),
    }


def spread_check(problem: ModelInput, scaling: Scaling, found: Population) -> Checks:
    """Whether rates vary in the same proportion in every leg."""
    fitted, c = problem.lines.fitted, problem.stretch(scaling.speeds(found.slopes))[0]
    standard = (problem.lines.slope / c)[fitted] * np.sqrt(_rate_weights(problem, scaling, found)[1])
    return Checks(present(common_shape=common_spread(standard, problem.leg[fitted])))
