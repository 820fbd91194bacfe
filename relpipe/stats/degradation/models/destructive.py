"""One reading of each unit: independent and normal about the mean path, fitted by maximum likelihood.

Reference: Escobar, Meeker, Kugler and Kramer, Accelerated Destructive Degradation Tests.
"""

import numpy as np

from relpipe.stats.degradation.checks import bartlett, f_test, present
from relpipe.stats.degradation.model_input import (
    Checks,
    ModelFit,
    ModelInput,
    Scaling,
    TooFewReadings,
    inverse,
    level_spread,
    normal_cdf,
)
from relpipe.stats.degradation.models.trend import fit_trend, loadings, refitted, sensitivities
from relpipe.stats.degradation.monte_carlo import normals, root, variance_ratios
from relpipe.stats.degradation.panel import ratio
from relpipe.stats.estimate import Floats


def fit_destructive(problem: ModelInput, scaling: Scaling, rng: np.random.Generator) -> ModelFit:
    count, freedom = len(problem.leg), len(problem.leg) - 2 - scaling.size
    if freedom < 2:
        raise TooFewReadings("The destructive method needs more units than the model has parameters.")
    trend = fit_trend(problem, scaling)
    gradients = sensitivities(problem, scaling, trend.slopes, trend.rate)[:, 0]
    covariance = inverse(gradients.T @ gradients)
    estimate = max(trend.squares / count, 1e-200)
    variance = estimate * variance_ratios(rng, count, freedom)
    errors = np.sqrt(variance)[:, None] * normals(rng, len(covariance)) @ root(covariance).T
    draws = refitted(problem, scaling, trend, errors)
    intercept, rate = draws[:, 0], draws[:, 1]
    expected = loadings(problem, scaling.speeds(trend.slopes))[:, 0] @ [trend.intercept, trend.rate]
    leverage = np.einsum("ui,ij,uj->u", gradients, covariance, gradients)
    return ModelFit(
        cdf=normal_cdf(problem, intercept, rate, level_spread(variance), _bounds(problem, intercept)),
        slopes=draws[:, 2:],
        intercept=intercept,
        rate=rate,
        others={"sigma": np.sqrt(variance)},
        log_likelihood=float(-count / 2 * (np.log(2 * np.pi * estimate) + 1)),
        checks=_checks(problem, problem.lines.y_mean - expected, leverage, freedom),
    )


def _bounds(problem: ModelInput, intercept: Floats) -> Floats:
    """No unit has a first reading of its own, so a relative limit is taken from the fitted start."""
    if problem.frame == "absolute" or not problem.path.power:
        return problem.bounds
    limits, start = np.array(problem.limits)[:, None], problem.path.value(intercept)
    if problem.frame == "ratio":
        return problem.path.y(limits * np.maximum(start / problem.reference, 1e-9))
    return problem.path.y(limits + start - problem.reference)


def _checks(problem: ModelInput, residuals: Floats, leverage: Floats, freedom: int) -> Checks:
    time = problem.panel.time
    # Units read before any stress are alike whatever their leg.
    cell = np.unique(np.column_stack([problem.leg * (time > 0), time]), axis=0, return_inverse=True)[1].ravel()
    sizes = np.bincount(cell).astype(float)
    within = np.bincount(cell, (residuals - (np.bincount(cell, residuals) / sizes)[cell]) ** 2).astype(float)
    squares, pure_freedom = residuals @ residuals, np.sum(sizes - 1)
    tests = present(
        lack_of_fit=f_test(squares - within.sum(), freedom - pure_freedom, within.sum(), pure_freedom),
        bartlett=bartlett(within, sizes - 1),
    )
    return Checks(tests, ratio(residuals, np.sqrt(squares / freedom * np.maximum(1 - leverage, 0))))
