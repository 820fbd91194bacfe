"""The quantities that a fit can bound, as functions of θ = (γ, τ) on the scale where Wald bounds are symmetric."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from relpipe.stats.estimate import Floats


class Quantity(Protocol):
    """A function of the parameters that can be estimated and profiled."""

    @property
    def row(self) -> Floats:
        """The direction in γ along which the quantity rises."""

    @property
    def index(self) -> int:
        """The parameter that `pin` sets."""

    def value(self, theta: Floats) -> float:
        """Return the quantity at θ."""

    def at_draws(self, thetas: Floats) -> Floats | None:
        """Return the quantity at each column of pivotal draws, or None if it has no pivot."""

    def gradient(self, theta: Floats) -> Floats:
        """Return the quantity's gradient in θ."""

    def pin(self, theta: Floats, value: float) -> tuple[Floats, float]:
        """Set one parameter of `theta`, in place, so that the quantity has `value`.

        Returns that parameter's gradient in the others, and its curvature in τ.
        """


@dataclass(frozen=True, slots=True)
class Location:
    """The quantity row·γ/τ + shift(σ): a quantile, a mean, a slope or a log acceleration factor."""

    row: Floats
    shift: Callable[[float], tuple[float, float, float]]
    """Gives the shift and its first two derivatives in σ."""
    z: float | None = None
    """The standard quantile z if the shift is z·σ, and otherwise None."""

    @classmethod
    def at(cls, row: Floats, z: float = 0.0) -> "Location":
        """Return the quantity row·γ/τ + z·σ."""
        return cls(row, lambda sigma: (z * sigma, z, 0.0), z)

    @property
    def index(self) -> int:
        return int(np.abs(self.row).argmax())

    def value(self, theta: Floats) -> float:
        return float(self.row @ theta[:-1] / theta[-1] + self.shift(1 / theta[-1])[0])

    def at_draws(self, thetas: Floats) -> Floats | None:
        return None if self.z is None else (self.row @ thetas[:-1] + self.z) / thetas[-1]

    def gradient(self, theta: Floats) -> Floats:
        sigma = 1 / theta[-1]
        return np.append(self.row * sigma, -(self.row @ theta[:-1] + self.shift(sigma)[1]) * sigma**2)

    def pin(self, theta: Floats, value: float) -> tuple[Floats, float]:
        index, tau = self.index, theta[-1]
        shift, slope, curvature = self.shift(1 / tau)
        theta[index] += (tau * (value - shift) - self.row @ theta[:-1]) / self.row[index]
        gradient = np.concatenate((-self.row, (value - shift + slope / tau,)))
        return gradient / self.row[index], -curvature / tau**3 / self.row[index]


@dataclass(frozen=True, slots=True)
class Standardised:
    """The standardised time z = τ·y + row·γ at a given age, which gives the reliability there."""

    row: Floats
    y: float
    index: int = 0

    def value(self, theta: Floats) -> float:
        return float(self.gradient(theta) @ theta)

    def at_draws(self, thetas: Floats) -> Floats:
        return self.row @ thetas[:-1] + self.y * thetas[-1]

    def gradient(self, theta: Floats) -> Floats:
        return np.concatenate((self.row, (self.y,)))

    def pin(self, theta: Floats, value: float) -> tuple[Floats, float]:
        theta[0] += (value - self.value(theta)) / self.row[0]
        return -self.gradient(theta) / self.row[0], 0.0


@dataclass(frozen=True, slots=True)
class LogSigma:
    """The quantity ln σ, which for a Weibull is −ln shape."""

    row: Floats
    """Zeros: it does not move with γ."""

    @property
    def index(self) -> int:
        return len(self.row)

    def value(self, theta: Floats) -> float:
        return -math.log(theta[-1])

    def at_draws(self, thetas: Floats) -> Floats:
        return -np.log(thetas[-1])

    def gradient(self, theta: Floats) -> Floats:
        return np.append(self.row, -1 / theta[-1])

    def pin(self, theta: Floats, value: float) -> tuple[Floats, float]:
        theta[-1] = np.exp(-value)
        return np.zeros_like(theta), 0.0
