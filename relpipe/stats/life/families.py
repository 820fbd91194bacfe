"""The standard distributions behind the life models, with the derivatives that Newton's method needs."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from relpipe.stats.estimate import Floats

Derivatives = tuple[Floats, Floats, Floats]
"""A logarithm, and its first and second derivatives in z."""

_LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2


@dataclass(frozen=True, slots=True)
class Family:
    """A standard distribution of z = (y − μ)/σ, where y is log time or, if not `logarithmic`, time."""

    name: str
    log_density: Callable[[Floats], Derivatives]
    log_survival: Callable[[Floats], Derivatives]
    log_cdf: Callable[[Floats], Derivatives]
    cdf: Callable[..., Floats]
    survival: Callable[..., Floats]
    quantile: Callable[..., Floats]
    mean_shift: Callable[[float], tuple[float, float, float]]
    """What the mean life adds to μ on the scale of y, and its first two derivatives in σ."""
    logarithmic: bool = True

    @property
    def extreme_value(self) -> bool:
        """Whether it is stated by a shape and a scale, not by μ and σ."""
        return self.log_density is _extreme_density


def _extreme_density(z: Floats) -> Derivatives:
    """Return the log density of the smallest extreme value distribution, which a Weibull's log time follows."""
    fall = -np.exp(z)
    return z + fall, 1 + fall, fall


def _extreme_survival(z: Floats) -> Derivatives:
    fall = -np.exp(z)
    return fall, fall, fall


def _extreme_cdf(z: Floats) -> Derivatives:
    bounded = np.clip(z, -40, 6.5)  # beyond these, the log is z or 0 to the last digit
    hazard = np.exp(bounded)
    slope = hazard / np.expm1(hazard)
    return np.log(-np.expm1(-hazard)) + np.minimum(z + 40, 0), slope, slope * (1 - hazard - slope)


def _extreme_mean(sigma: float) -> tuple[float, float, float]:
    return math.lgamma(1 + sigma), special.digamma(1 + sigma), special.zeta(2, 1 + sigma)


def _normal_density(z: Floats) -> Derivatives:
    return -z * z / 2 - _LOG_ROOT_TWO_PI, -z, np.full_like(z, -1.0)


def _normal_survival(z: Floats) -> Derivatives:
    hazard = math.sqrt(2 / math.pi) / special.erfcx(z / math.sqrt(2))
    return special.log_ndtr(-z), -hazard, hazard * (z - hazard)


def _logistic_density(z: Floats) -> Derivatives:
    below, above = special.expit(z), special.expit(-z)
    return z + 2 * special.log_expit(-z), above - below, -2 * below * above


def _logistic_survival(z: Floats) -> Derivatives:
    below = special.expit(z)
    return special.log_expit(-z), -below, -below * special.expit(-z)


def _logistic_mean(sigma: float) -> tuple[float, float, float]:
    """Return the loglogistic's `mean_shift`. Its mean is infinite when σ is 1 or more."""
    if sigma >= 1:
        return math.inf, math.inf, math.inf
    rising, falling = _extreme_mean(sigma), _extreme_mean(-sigma)
    return rising[0] + falling[0], rising[1] - falling[1], rising[2] + falling[2]


def _symmetric_log_cdf(log_survival: Callable[[Floats], Derivatives]) -> Callable[[Floats], Derivatives]:
    """Return the log CDF of a symmetric distribution, given its log survival function."""

    def log_cdf(z: Floats) -> Derivatives:
        value, slope, curvature = log_survival(-z)
        return value, -slope, curvature

    return log_cdf


WEIBULL = Family(
    "weibull",
    _extreme_density,
    _extreme_survival,
    _extreme_cdf,
    cdf=lambda z: -np.expm1(-np.exp(np.minimum(z, 700))),
    survival=lambda z: np.exp(-np.exp(np.minimum(z, 700))),
    quantile=lambda fraction: np.log(-np.log1p(-fraction)),
    mean_shift=_extreme_mean,
)
LOGNORMAL = Family(
    "lognormal",
    _normal_density,
    _normal_survival,
    _symmetric_log_cdf(_normal_survival),
    cdf=special.ndtr,
    survival=lambda z: special.ndtr(-z),
    quantile=special.ndtri,
    mean_shift=lambda sigma: (sigma * sigma / 2, sigma, 1.0),
)
LOGLOGISTIC = Family(
    "loglogistic",
    _logistic_density,
    _logistic_survival,
    _symmetric_log_cdf(_logistic_survival),
    cdf=special.expit,
    survival=lambda z: special.expit(-z),
    quantile=special.logit,
    mean_shift=_logistic_mean,
)
EXPONENTIAL = replace(WEIBULL, name="exponential")
NORMAL = replace(LOGNORMAL, name="normal", mean_shift=lambda _: (0.0, 0.0, 0.0), logarithmic=False)

FAMILIES = {family.name: family for family in (WEIBULL, LOGNORMAL, EXPONENTIAL, LOGLOGISTIC, NORMAL)}


def log_interval(family: Family, ends: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Return ln P(low < z ≤ high) and its derivatives, for `ends` = (low, high).

    The derivatives are the slopes and the curvatures, each at the low ends and then the high ones, and the mixed
    second derivative.
    """
    survival, cdf = family.log_survival(ends)[0], family.log_cdf(ends)[0]
    # Subtract in the nearer tail, where the two probabilities keep their digits.
    larger, smaller = np.where(ends[0] > 0, survival, cdf[::-1])
    value = larger + np.log(-np.expm1(smaller - larger))
    density, tilt, _ = family.log_density(np.minimum(ends, 700))
    slope = np.exp(density - value)
    slope[0] *= -1
    return value, slope.ravel(), (slope * (tilt - slope)).ravel(), -slope[0] * slope[1]
