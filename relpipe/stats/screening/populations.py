"""When units fail: one distribution, or a weak subpopulation beside the main one."""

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
    """A distribution of time to failure, by the location and spread of log time (for `normal`, of time)."""

    distribution: str
    mu: float
    sigma: float

    @property
    def parameters(self) -> dict[str, float]:
        """As an engineer states them."""
        with np.errstate(over="ignore"):
            every = {"mu": self.mu, "sigma": self.sigma, "shape": 1 / self.sigma, "scale": float(np.exp(self.mu))}
        return {name: every[name] for name in _PARAMETERS[self.distribution]}

    def cdf(self, time: ArrayLike) -> Floats:
        z = self._z(time)
        return np.exp(np.minimum(z, 0)) if self.distribution == POWER else FAMILIES[self.distribution].cdf(z)

    def quantile(self, fraction: ArrayLike) -> Floats:
        with np.errstate(divide="ignore", over="ignore"):
            y = self.mu + self.sigma * self.standard_quantile(fraction)
            return np.maximum(y, 0) if self.distribution == "normal" else np.exp(y)

    def standard_quantile(self, fraction: ArrayLike) -> Floats:
        fractions = np.asarray(fraction, dtype=float)
        return np.log(fractions) if self.distribution == POWER else FAMILIES[self.distribution].quantile(fractions)

    def density(self, time: ArrayLike) -> Floats:
        z = self._z(time)
        if self.distribution == POWER:
            return np.where(z < 0, np.exp(z), 0) * self._slope(time)
        return np.exp(FAMILIES[self.distribution].log_density(z)[0]) * self._slope(time)

    def hazard(self, time: ArrayLike) -> Floats:
        return -FAMILIES[self.distribution].log_survival(np.maximum(self._z(time), -_FARTHEST_Z))[1] * self._slope(
            time
        )

    def _z(self, time: ArrayLike) -> Floats:
        times = np.asarray(time, dtype=float)
        with np.errstate(divide="ignore", over="ignore"):
            y = times if self.distribution == "normal" else np.log(times)
            return np.minimum((y - self.mu) / self.sigma, _FARTHEST_Z)

    def _slope(self, time: ArrayLike) -> Floats | float:
        return 1 / self.sigma if self.distribution == "normal" else 1 / (self.sigma * np.asarray(time, dtype=float))


def failure_distribution(distribution: str, /, **parameters: float) -> FailureTimes:
    """A distribution by its usual parameters.

    `lognormal`, `loglogistic` (both of ln t) and `normal` take `mu` and `sigma`. `weibull` and `power`, which is
    F = (t/scale)^shape, take `shape` and `scale`. `exponential` takes `scale`, its mean.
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
    """A lot in which `weak_fraction` of the units have a latent defect, which shows at a `weak` time.

    Every unit, weak or not, can also fail at a `main` time; None stands for no such failures.
    Reference: Chan and Meeker, A failure-time model for infant-mortality and wearout failure modes (1999).
    """

    weak_fraction: float
    weak: FailureTimes
    main: FailureTimes | None = None

    def __post_init__(self) -> None:
        require_fraction(weak_fraction=self.weak_fraction)
        if self.main is not None and self.main.distribution == POWER:
            raise InputError("The power distribution is for latent defects only. Give the main population another.")

    def survival(self, time: ArrayLike) -> Floats:
        return (1 - self.weak_fraction * self.weak.cdf(time)) * (1 - self.worn_out(time))

    def worn_out(self, time: ArrayLike) -> Floats:
        """The share of good units that have failed."""
        return np.zeros(np.shape(time)) if self.main is None else self.main.cdf(time)

    def weak_hazard(self, time: ArrayLike) -> Floats:
        return self.weak_fraction * self.weak.density(time) / (1 - self.weak_fraction * self.weak.cdf(time))

    def hazard(self, time: ArrayLike) -> Floats:
        return self.weak_hazard(time) + (0 if self.main is None else self.main.hazard(time))
