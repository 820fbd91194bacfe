"""The IES TM-21 projection of lumen maintenance: an exponential through the late averages of an LM-80 test.

The standard gives the life of the average path, which is the median here. The spread of the units' own lines
about it, and with that B10 and all bounds, is an addition.
"""

from dataclasses import dataclass

import numpy as np

from relpipe.stats.degradation.model_input import LegAcceleration, ModelFit, ModelInput, TooFewReadings, normal_cdf
from relpipe.stats.degradation.monte_carlo import (
    ROWS,
    covariances,
    less_noise,
    normals,
    percentile_bounds,
    root,
    variance_ratios,
)
from relpipe.stats.degradation.panel import Panel
from relpipe.stats.degradation.paths import Lines, fit_lines
from relpipe.stats.estimate import Estimate, Floats, Indices

SHORTEST_HOURS = 6000.0
FEWEST_UNITS = 10
_SLACK_HOURS = 48.0
"""How far a readout may lie from its nominal time."""


@dataclass(frozen=True, slots=True)
class LegProjection:
    """One leg's TM-21 fit, in the scaled time of its `ModelInput`."""

    window_start: float
    duration: float
    units: int
    line: Floats
    """Draws of ln B and of −α."""
    sample: Floats
    """The covariance of the units' own lines."""
    noise: Floats
    """Draws of the part of it that errors of reading make."""

    @property
    def limit(self) -> float:
        """The longest life that may be reported: 6 times the test, or 5.5 times with under 20 units."""
        return self.duration * (6.0 if self.units >= 20 else 5.5)


def window_start(readouts: Floats) -> float:
    """Return the hour from which readouts are fitted.

    The window is the last 5,000 hours, and nothing before 1,000. For a test of over 10,000 hours it is the last
    half, from the readout before if none falls there.
    """
    duration = readouts.max()
    if duration <= 10_000 + _SLACK_HOURS:
        return max(duration - 5000 - 2 * _SLACK_HOURS, 1000 - _SLACK_HOURS)
    earlier = readouts[readouts <= duration / 2 + _SLACK_HOURS].max(initial=0.0)
    return max(earlier - _SLACK_HOURS, 1000 - _SLACK_HOURS)


def project_leg(data: ModelInput, leg: int, hours: float, rng: np.random.Generator) -> LegProjection:
    """Fit an exponential to one leg's mean readings in the data window, and draw its uncertainty.

    `hours` is the length of one unit of scaled time. Raises TooFewReadings under 6,000 hours or ten units.
    """
    panel = data.panel.units(data.leg == leg)
    duration = float(panel.time.max())
    panel = panel.where(panel.time * hours >= window_start(panel.time * hours))
    lines = fit_lines(panel, data.path)
    units = int(np.count_nonzero(lines.fitted))
    if duration * hours < SHORTEST_HOURS - _SLACK_HOURS or units < FEWEST_UNITS:
        raise TooFewReadings("TM-21 needs 6,000 hours of test on ten or more units.")
    readout = np.unique(np.rint(panel.time * hours / (2 * _SLACK_HOURS)), return_inverse=True)[1]
    time, mean = (np.bincount(readout, part) / np.bincount(readout) for part in (panel.time, panel.value))
    average = fit_lines(Panel(time, mean, np.array([len(time)])), data.path)
    line = np.array([average.y_mean[0] - average.slope[0] * average.x_mean[0], average.slope[0]])
    own = np.column_stack([lines.y_mean - lines.slope * lines.x_mean, lines.slope])[lines.fitted]
    sample = np.cov(own.T)
    stretch = np.sqrt(variance_ratios(rng, units - 1, units - 1))
    errors = stretch[:, None] * normals(rng, 2) @ root(sample / units).T
    noise = _line_noise(panel, lines, readout, rng)
    return LegProjection(float(panel.time.min()), duration, units, line + errors, sample, noise)


def _line_noise(panel: Panel, lines: Lines, readout: Indices, rng: np.random.Generator) -> Floats:
    """Draw the covariance that errors of reading add to a unit's intercept and slope.

    What all units share at a readout, such as a shift of the meter, is left out: it does not set their lines apart.
    """
    x = panel.time - panel.spread(lines.x_mean)
    residuals = lines.path.y(panel.value) - panel.spread(lines.y_mean) - panel.spread(lines.slope) * x
    residuals -= (np.bincount(readout, residuals) / np.bincount(readout))[readout]
    freedom = lines.freedom.sum() - (readout.max() - 1)
    if freedom < 1:
        return np.zeros((ROWS, 2, 2))
    count, centre, squares = (part[lines.fitted] for part in (lines.count, lines.x_mean, lines.x_squares))
    each = np.array([[squares / count + centre**2, -centre], [-centre, np.ones(len(count))]]) / squares
    variance = residuals @ residuals / freedom * variance_ratios(rng, freedom, freedom)
    return variance[:, None, None] * each.mean(axis=2)


def interpolate(
    data: ModelInput, legs: list[LegProjection], scaling: LegAcceleration, rng: np.random.Generator
) -> ModelFit:
    """Combine the legs into one model, in which α follows the law and B is the geometric mean of theirs."""
    rates = np.column_stack([leg.line[:, 1] for leg in legs])
    rate, slopes, _ = scaling.through_rates(rates, 1)
    intercept = np.mean([leg.line[:, 0] for leg in legs], axis=0)
    freedom = sum(leg.units - 1 for leg in legs)
    sample, noise = np.zeros((2, 2)), np.zeros((ROWS, 2, 2))
    for leg, speed in zip(legs, np.exp(scaling.speeds(slopes[0])), strict=True):
        weights = np.outer([1, 1 / speed], [1, 1 / speed]) * (leg.units - 1) / freedom
        sample, noise = sample + weights * leg.sample, noise + weights * leg.noise
    spread = less_noise(covariances(rng, sample, freedom, freedom), noise)
    cdf = normal_cdf(data, scaling.speeds(slopes), intercept, rate, spread, data.bounds)
    return ModelFit(cdf, slopes, intercept, rate)


def reported_estimates(
    data: ModelInput, intercept: Floats, rate: Floats, limit: float, confidence: float
) -> dict[str, Estimate]:
    """Return the standard's B and α, its calculated life, and the life that may be reported within `limit`."""
    lives = np.where(rate < 0, np.maximum(intercept - data.bounds[0], 0) / np.where(rate < 0, -rate, 1), np.inf)
    draws = {
        "initial_constant": np.exp(intercept) / data.reference,
        "decay_rate": -rate,
        "calculated_life": lives,
    }
    return {key: percentile_bounds(values, confidence) for key, values in draws.items()} | {
        "reporting_limit": Estimate(limit),
        "reported_life": Estimate(min(lives[0], limit)),
    }
