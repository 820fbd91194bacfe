"""Wiener and gamma processes: independent increments, and failure at first passage of the limit.

Both have a variance in proportion to the mean, so they share the estimating equations for drift and acceleration.
Those use the legs' total drift alone, which keeps noise in the readings from biasing the acceleration.
Reference: Ye and Xie, Applied Stochastic Models in Business and Industry 31 (2015).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import digamma, gammaincc, gammaln, log_ndtr, ndtr, polygamma

from relpipe.stats.degradation.checks import available_tests, common_spread, f_test
from relpipe.stats.degradation.model_input import (
    Checks,
    LegAcceleration,
    ModelFit,
    ModelInput,
    NotEstimable,
    TooFewReadings,
    inverse,
    normal_nodes,
    shifted_rate,
)
from relpipe.stats.degradation.models.trend import slope_steps
from relpipe.stats.degradation.monte_carlo import Cdf, normals, root, variance_ratios
from relpipe.stats.degradation.panel import ratio
from relpipe.stats.estimate import Floats, Indices, Significance

MOST_STEPS = 50
"""The most increments taken from one unit. Between a log's close readings, meter noise would swamp the process."""

Passage = Callable[[Floats, Floats, int], Floats]
"""The share that has passed, by x, a limit at a distance, on the side given by its sign."""


@dataclass(frozen=True, slots=True)
class _Increments:
    """The increments between successive readings, with x at the centre's speed, and the drift fitted to them."""

    unit: Indices
    x: Floats
    y: Floats
    rate: float
    slopes: Floats

    @property
    def residuals(self) -> Floats:
        """Each increment's departure from the drift, scaled to one unit of x."""
        return (self.y - self.rate * self.x) / np.sqrt(self.x)

    @property
    def variance(self) -> float:
        """The variance of the process over one unit of x, kept above zero."""
        return max(float(np.mean(self.residuals**2)), 1e-16 * self.rate**2, 1e-200)


def fit_wiener(data: ModelInput, scaling: LegAcceleration, rng: np.random.Generator) -> ModelFit:
    """Fit a Wiener process with drift, and draw its uncertainty. Its time of first passage is the life."""
    steps = _fit_drift(data, scaling)
    count = len(steps.x)
    variance = steps.variance * variance_ratios(rng, count, count - 1 - scaling.size)
    errors = _draw_errors(data, scaling, steps, variance, rng)
    rate = shifted_rate(steps.rate, errors[:, 0], keep_sign=scaling.size > 0)
    variance /= np.exp(data.path.power * errors[:, 1:] @ scaling.gradient[data.leg[steps.unit]].mean(axis=0))

    def passage(x: Floats, distance: Floats, side: int) -> Floats:
        moved, deviation = side * rate * x, np.sqrt(variance * x)
        mirrored = 2 * side * rate * distance / variance + log_ndtr(-(moved + distance) / deviation)
        # Far from the limit, the two huge terms of `mirrored` cancel to less than their rounding.
        mirrored = np.minimum(mirrored, -(((moved - distance) / deviation) ** 2) / 2 * (moved > 0))
        return ndtr((moved - distance) / deviation) + np.exp(
            np.where(variance > 1e-10 * np.abs(rate) * distance, mirrored, -np.inf)
        )

    intercept, cdf = _from_starts(data, scaling, steps, passage, rng)
    likelihood = -np.sum(np.log(2 * np.pi * steps.variance * steps.x) + 1) / 2
    return ModelFit(
        *(cdf, steps.slopes + errors[:, 1:], intercept, rate),
        timed={"diffusion": (np.sqrt(variance), 0.5)},
        log_likelihood=float(likelihood),
        checks=Checks(_tests(data, scaling, steps), steps.residuals / np.sqrt(steps.variance)),
    )


def fit_gamma(data: ModelInput, scaling: LegAcceleration, rng: np.random.Generator) -> ModelFit:
    """Fit a gamma process, and draw its uncertainty.

    If a reading stands still or goes back, no likelihood exists and the variance is matched instead.
    """
    steps = _fit_drift(data, scaling)
    sign = int(np.sign(steps.rate))
    if not sign:
        raise TooFewReadings("A gamma process needs readings that drift.")
    scale, count, likelihood = _gamma_scale(
        sign * steps.y, abs(steps.rate) * steps.x, steps.variance / abs(steps.rate)
    )
    scales = scale * variance_ratios(rng, count, max(count * (1 - (1 + scaling.size) / len(steps.x)), 1.0))
    errors = _draw_errors(data, scaling, steps, scales * abs(steps.rate), rng)
    rate = shifted_rate(steps.rate, errors[:, 0], keep_sign=True)
    # A sum of gamma steps is skewed (Cornish-Fisher).
    rate[1:] *= np.exp(min(scale / abs(steps.y.sum()), 1) * ((errors[1:, 0] / errors[1:, 0].std()) ** 2 + 2) / 6)
    # The steps' shape is what is known apart from their mean, so the scale moves with the mean.
    centre = scaling.gradient[data.leg[steps.unit]].mean(axis=0)
    scales = scales * rate / steps.rate * np.exp(data.path.power * errors[:, 1:] @ centre)
    shape = np.abs(rate) / scales

    def passage(x: Floats, distance: Floats, side: int) -> Floats:
        return gammaincc(shape * x, distance / scales) if side == sign else np.zeros_like(distance)

    intercept, cdf = _from_starts(data, scaling, steps, passage, rng)
    return ModelFit(
        *(cdf, steps.slopes + errors[:, 1:], intercept, rate),
        others={"gamma_scale": scales},
        timed={"gamma_shape_rate": (shape, 1)},
        log_likelihood=likelihood,
        checks=Checks(_tests(data, scaling, steps)),
    )


def _gamma_scale(rises: Floats, means: Floats, matched: float) -> tuple[float, float, float | None]:
    """Return the scale, the number of normal readings that would give a variance as well, and the log-likelihood.

    `matched` is the scale by the method of moments. It is returned, with no log-likelihood, if none can be
    maximised.
    """
    if (rises <= 0).any() or matched < 1e-7 * means.mean():
        return matched, len(rises) ** 2 / float(np.sum(1 + 3 * matched / means)), None
    deviance, scale = float(means @ (rises / means - 1 - np.log(rises / means))), matched
    for _ in range(50):
        shapes = means / scale
        information = float(np.sum(shapes**2 * polygamma(1, shapes) - shapes))
        expected = float(means @ (np.log(shapes) - digamma(shapes)))
        step = np.log(deviance / expected) * expected / (scale * information)
        scale *= np.exp(step)
        if abs(step) < 1e-9:
            break
    likelihood = np.sum(shapes * np.log(rises / scale) - np.log(rises) - rises / scale - gammaln(shapes))
    return scale, 2 * information, float(likelihood)


def _fit_drift(data: ModelInput, scaling: LegAcceleration) -> _Increments:
    """Take the increments between evenly picked readings, and fit the rate and the slopes to their totals."""
    panel, power = data.panel, data.path.power
    kept = np.minimum(panel.counts, MOST_STEPS + 1)
    owner = np.repeat(np.arange(len(kept)), kept)
    rank = np.arange(len(owner)) - (np.cumsum(kept) - kept)[owner]
    places = panel.starts[owner] + np.rint(rank * ratio(panel.counts - 1, kept - 1)[owner]).astype(np.intp)
    same = owner[1:] == owner[:-1]
    x, y = np.diff(data.path.x(panel.time[places]))[same], np.diff(data.path.y(panel.value[places]))[same]
    unit = owner[1:][same]
    if len(x) < 3 + scaling.size:
        raise TooFewReadings("A process needs repeated readings of its units.")
    spans, rises = (np.bincount(data.leg[unit], part, data.legs).astype(float) for part in (x, y))
    slopes = _solve_slopes(scaling, power, spans, rises * np.sign(rises.sum())) if scaling.size else np.empty(0)
    x = x * np.exp(power * scaling.speeds(slopes))[data.leg[unit]]
    return _Increments(unit, x, y, float(y.sum() / x.sum()), slopes)


def _solve_slopes(scaling: LegAcceleration, power: float, spans: Floats, rises: Floats) -> Floats:
    """Find the slopes by Newton's method on the legs' shares of the total drift, as in a Poisson regression."""
    basis, slopes = slope_steps(scaling), np.zeros(scaling.size)
    columns = scaling.gradient @ basis
    for _ in range(100 if rises.sum() else 0):
        shares = spans * np.exp(power * scaling.speeds(slopes))
        shares /= shares.sum()
        centred = columns - shares @ columns
        curvature = centred.T * shares @ centred
        if np.linalg.eigvalsh(curvature)[0] < 1e-10:
            break
        step = np.linalg.solve(curvature, centred.T @ rises / rises.sum())
        slopes = slopes + basis @ step / max(1.0, np.abs(step).max()) / power
        if np.abs(step).max() < 1e-9:
            return slopes
    raise NotEstimable("Too few legs drift to estimate the acceleration.")


def _draw_errors(
    data: ModelInput, scaling: LegAcceleration, steps: _Increments, variance: Floats, rng: np.random.Generator
) -> Floats:
    """Draw the errors in the rate and the slopes, given draws of the process's variance."""
    by_slopes = steps.rate * data.path.power * scaling.gradient
    gradients = np.column_stack([np.ones(data.legs), by_slopes])
    covariance = inverse(gradients.T * np.bincount(data.leg[steps.unit], steps.x, data.legs) @ gradients)
    return np.sqrt(variance)[:, None] * normals(rng, len(covariance)) @ root(covariance).T


def _from_starts(
    data: ModelInput, scaling: LegAcceleration, steps: _Increments, passage: Passage, rng: np.random.Generator
) -> tuple[Floats, Cdf]:
    """Return draws of the mean start, and the CDF of first passage averaged over normally spread starts."""
    panel, path = data.panel, data.path
    lead = data.stretch(scaling.speeds(steps.slopes))[0] * path.x(panel.first(panel.time))
    starts = path.y(panel.first(panel.value)) - steps.rate * lead
    count, spread = len(starts), float(starts.std())
    if spread < 1e-9 * np.abs(starts).max():
        spread = 0.0
    deviation = spread * np.sqrt(variance_ratios(rng, count, max(count - 1, 1)))
    mean = starts.mean() + deviation * normals(rng) / np.sqrt(count)
    sides = [(side, limit) for side, limit in zip((-1, 1), data.bounds, strict=True) if np.isfinite(limit)]
    scores, weights = np.zeros(1), np.ones(1)
    if spread and sides:
        nearest = min(abs(limit - mean[0]) for _, limit in sides)
        wander = np.sqrt(steps.variance * nearest / max(abs(steps.rate), 1e-200))
        scores, weights = normal_nodes(float(np.clip(wander / spread, 0.15, 1.2)))
    distances = [(side, side * (limit - mean - deviation * scores[:, None])) for side, limit in sides]

    def cdf(time: Floats) -> Floats:
        x = np.maximum(data.path.x(time), 1e-100)
        shares = [np.where(gap > 0, passage(x, np.maximum(gap, 0), side), 1.0) for side, gap in distances]
        return weights @ np.minimum(sum(shares, np.zeros((len(scores), len(x)))), 1)

    return mean, cdf


def _tests(data: ModelInput, scaling: LegAcceleration, steps: _Increments) -> dict[str, Significance]:
    """Test for units with rates of their own, for errors of reading, and for a spread that differs between legs.

    Errors of reading show as successive increments that undo each other.
    """
    residuals = steps.residuals
    if residuals @ residuals < 1e-14 * steps.rate**2 * len(residuals):
        return {}
    spans = np.bincount(steps.unit, steps.x)
    between = float(ratio(np.bincount(steps.unit, residuals * np.sqrt(steps.x)) ** 2, spans).sum())
    units, within = int(np.count_nonzero(spans)), float(residuals @ residuals) - between
    products = (residuals[1:] * residuals[:-1])[steps.unit[1:] == steps.unit[:-1]]
    score = float(products.sum() / (steps.variance * np.sqrt(max(len(products), 1))))
    return available_tests(
        unit_to_unit=f_test(between, units - 1 - scaling.size, within, len(residuals) - units),
        reading_error=Significance(score, float(ndtr(score))) if len(products) else None,
        common_shape=common_spread(residuals, data.leg[steps.unit]),
    )
