"""The destructive model: each unit's one reading is independent and normal about the mean path.

Reference: Escobar, Meeker, Kugler and Kramer, Accelerated Destructive Degradation Tests.
"""

import numpy as np

from relpipe.stats.degradation.checks import available_tests, bartlett, f_test
from relpipe.stats.degradation.model_input import (
    Checks,
    LegAcceleration,
    ModelFit,
    ModelInput,
    TooFewReadings,
    inverse,
    level_spread,
    normal_cdf,
)
from relpipe.stats.degradation.models.trend import fit_trend, loadings, refit_draws, sensitivities
from relpipe.stats.degradation.monte_carlo import normals, root, variance_ratios
from relpipe.stats.degradation.panel import ratio
from relpipe.stats.estimate import Floats


def fit_destructive(data: ModelInput, scaling: LegAcceleration, rng: np.random.Generator) -> ModelFit:
    """Fit the mean path and the scatter about it by maximum likelihood, and draw their uncertainty.

    Raises TooFewReadings unless there are at least two more units than the path and the laws have parameters.
    """
    count, freedom = len(data.leg), len(data.leg) - 2 - scaling.size
    if freedom < 2:
        raise TooFewReadings("The destructive method needs more units than the model has parameters.")
    trend = fit_trend(data, scaling)
    gradients = sensitivities(data, scaling, trend.slopes, trend.rate)[:, 0]
    covariance = inverse(gradients.T @ gradients)
    estimate = max(trend.squares / count, 1e-200)
    variance = estimate * variance_ratios(rng, count, freedom)
    errors = np.sqrt(variance)[:, None] * normals(rng, len(covariance)) @ root(covariance).T
    draws = refit_draws(data, scaling, trend, errors)
    intercept, rate, slopes = draws[:, 0], draws[:, 1], draws[:, 2:]
    speeds = scaling.speeds(slopes)
    expected = loadings(data, scaling.speeds(trend.slopes))[:, 0] @ [trend.intercept, trend.rate]
    leverage = np.einsum("ui,ij,uj->u", gradients, covariance, gradients)
    return ModelFit(
        cdf=normal_cdf(data, speeds, intercept, rate, level_spread(variance), _limits(data, intercept)),
        slopes=slopes,
        intercept=intercept,
        rate=rate,
        others={"sigma": np.sqrt(variance)},
        log_likelihood=float(-count / 2 * (np.log(2 * np.pi * estimate) + 1)),
        checks=_checks(data, data.lines.y_mean - expected, leverage, freedom),
    )


def _limits(data: ModelInput, intercept: Floats) -> Floats:
    """Return the limits on the path's scale.

    No unit has a first reading of its own, so a relative limit is taken from the fitted start, if the path has one.
    """
    if data.frame == "absolute" or not data.path.power:
        return data.bounds
    limits, start = np.array(data.limits)[:, None], data.path.value(intercept)
    if data.frame == "ratio":
        return data.path.y(limits * np.maximum(start / data.reference, 1e-9))
    return data.path.y(limits + start - data.reference)


def _checks(data: ModelInput, residuals: Floats, leverage: Floats, freedom: int) -> Checks:
    """Test lack of fit and equal variance over the groups of units that share a leg and a time."""
    time = data.panel.time
    # Units read before any stress are alike whatever their leg.
    cell = np.unique(np.column_stack([data.leg * (time > 0), time]), axis=0, return_inverse=True)[1].ravel()
    sizes = np.bincount(cell).astype(float)
    within = np.bincount(cell, (residuals - (np.bincount(cell, residuals) / sizes)[cell]) ** 2).astype(float)
    squares, pure_freedom = residuals @ residuals, np.sum(sizes - 1)
    tests = available_tests(
        lack_of_fit=f_test(squares - within.sum(), freedom - pure_freedom, within.sum(), pure_freedom),
        bartlett=bartlett(within, sizes - 1),
    )
    return Checks(tests, ratio(residuals, np.sqrt(squares / freedom * np.maximum(1 - leverage, 0))))
