"""Distributions of time to failure: a single one, or a weak subpopulation beside the main one."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from relpipe.errors import InputError
from relpipe.stats.arguments import require_fraction
from relpipe.stats.estimate import Floats
from relpipe.stats.life.families import FAMILIES

POWER = "power"
"""F = (t/scale)^shape, which reaches 1 at the scale."""
_PARAMETERS = {
    **{name: ("shape", "scale") if family.extreme_value else ("mu", "sigma") for name, family in FAMILIES.items()},
    "exponential": ("scale",),
    POWER: ("shape", "scale"),
}
_RANGES = {"mu": (-50, 50), "sigma": (0.001, 20), "shape": (0.05, 1000), "scale": (1e-20, 1e20)}
_FARTHEST_Z = 200.0


@dataclass(frozen=True, slots=True)
class FailureTimes:
    """A distribution of time to failure, as `failure_distribution` returns it.

    `mu` and `sigma` are the location and spread of ln time or, for `normal`, of time. For a distribution that is
    stated by a shape and a scale, they are ln scale and 1/shape.
    """

    distribution: str
    mu: float
    sigma: float

    @property
    def parameters(self) -> dict[str, float]:
        """The parameters by name, as `failure_distribution` takes them."""
        with np.errstate(over="ignore"):
            every = {"mu": self.mu, "sigma": self.sigma, "shape": 1 / self.sigma, "scale": float(np.exp(self.mu))}
        return {name: every[name] for name in _PARAMETERS[self.distribution]}

    def cdf(self, time: ArrayLike) -> Floats:
        """Return the fraction failed by each time."""
        z = self._z(time)
        return np.exp(np.minimum(z, 0)) if self.distribution == POWER else FAMILIES[self.distribution].cdf(z)

    def quantile(self, fraction: ArrayLike) -> Floats:
        """Return the time by which each fraction has failed. It is never negative."""
        with np.errstate(divide="ignore", over="ignore"):
            y = self.mu + self.sigma * self.standard_quantile(fraction)
            return np.maximum(y, 0) if self.distribution == "normal" else np.exp(y)

    def standard_quantile(self, fraction: ArrayLike) -> Floats:
        """Return the quantiles of the standardised variable z = (y − μ)/σ."""
        fractions = np.asarray(fraction, dtype=float)
        return np.log(fractions) if self.distribution == POWER else FAMILIES[self.distribution].quantile(fractions)

    def density(self, time: ArrayLike) -> Floats:
        """Return the probability density at each time."""
        z = self._z(time)
        if self.distribution == POWER:
            return np.where(z < 0, np.exp(z), 0) * self._slope(time)
        return np.exp(FAMILIES[self.distribution].log_density(z)[0]) * self._slope(time)

    def hazard(self, time: ArrayLike) -> Floats:
        """Return the hazard at each time, in failures per unit of time. Not for the `power` distribution."""
        z = np.maximum(self._z(time), -_FARTHEST_Z)
        return -FAMILIES[self.distribution].log_survival(z)[1] * self._slope(time)

    def _z(self, time: ArrayLike) -> Floats:
        times = np.asarray(time, dtype=float)
        with np.errstate(divide="ignore", over="ignore"):
            y = times if self.distribution == "normal" else np.log(times)
            return np.minimum((y - self.mu) / self.sigma, _FARTHEST_Z)

    def _slope(self, time: ArrayLike) -> Floats | float:
        """Return dz/dt at each time."""
        return 1 / self.sigma if self.distribution == "normal" else 1 / (self.sigma * np.asarray(time, dtype=float))


def failure_distribution(distribution: str, /, **parameters: float) -> FailureTimes:
    """Return a distribution of time to failure from its usual parameters, for the screens and for `Population`.

    Args:
        distribution: `weibull`, `lognormal`, `exponential`, `loglogistic`, `normal` or `power`. The last is F =
            (t/scale)^shape, which reaches 1 at the scale.
        **parameters: `weibull` and `power` take `shape` and `scale`, and `exponential` takes `scale`, its mean.
            `lognormal` and `loglogistic` take `mu` and `sigma` of ln t, and `normal` takes those of t. Times may be
            in any one unit, such as hours or cycles.

    Returns:
        A `FailureTimes`.

    Raises:
        InputError: The distribution is unknown, or a parameter is missing, not its own, or out of range.

    Example:
        >>> round(float(failure_distribution("weibull", shape=2, scale=100).cdf(100)), 3)
        0.632
    """
    name = distribution.strip().lower()
    if name not in _PARAMETERS:
        raise InputError(f"There is no distribution {distribution!r}. Choose from {', '.join(_PARAMETERS)}.")
    if set(parameters) != set(_PARAMETERS[name]):
        given = f", not {' and '.join(parameters)}" if parameters else ""
        raise InputError(f"The {name} distribution takes {' and '.join(_PARAMETERS[name])}{given}.")
    for key, value in parameters.items():
        low, high = _RANGES["scale"] if name == "normal" else _RANGES[key]
        if not low <= value <= high:
            meaning = ", as it is ln of the median time" if key == "mu" and name != "normal" else ""
            raise InputError(f"The {key} is {value:g}. Give one from {low:g} to {high:g}{meaning}.")
    if "scale" in parameters:
        return FailureTimes(name, math.log(parameters["scale"]), 1 / parameters.get("shape", 1))
    return FailureTimes(name, parameters["mu"], parameters["sigma"])


@dataclass(frozen=True, slots=True)
class Population:
    """A lot with a weak subpopulation beside the main one, for `burn_in`.

    Its survival function is S(t) = [1 − p·F_weak(t)]·S_main(t). Make the distributions with `failure_distribution`.

    Attributes:
        weak_fraction: The fraction p of the units that have a latent defect, between 0 and 1.
        weak: The distribution of the time at which a defect shows.
        main: The distribution of the time at which any unit, weak or not, fails at random or wears out. None stands
            for no such failures.

    Raises:
        InputError: The fraction is out of range, or `main` is a `power` distribution.

    References:
        Chan and Meeker, A failure-time model for infant-mortality and wearout failure modes (1999).
    """

    weak_fraction: float
    weak: FailureTimes
    main: FailureTimes | None = None

    def __post_init__(self) -> None:
        require_fraction(weak_fraction=self.weak_fraction)
        if self.main is not None and self.main.distribution == POWER:
            raise InputError("The power distribution is for latent defects only. Give the main population another.")

    def survival(self, time: ArrayLike) -> Floats:
        """Return the fraction of all the units that survive to each time."""
        return (1 - self.weak_fraction * self.weak.cdf(time)) * (1 - self.worn_out(time))

    def worn_out(self, time: ArrayLike) -> Floats:
        """Return the fraction of the good units that have failed by each time."""
        return np.zeros(np.shape(time)) if self.main is None else self.main.cdf(time)

    def weak_hazard(self, time: ArrayLike) -> Floats:
        """Return the part of the lot's hazard that latent defects cause."""
        return self.weak_fraction * self.weak.density(time) / (1 - self.weak_fraction * self.weak.cdf(time))

    def hazard(self, time: ArrayLike) -> Floats:
        """Return the lot's hazard, the bathtub curve, in failures per unit of time."""
        return self.weak_hazard(time) + (0 if self.main is None else self.main.hazard(time))
