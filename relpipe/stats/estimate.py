"""The result types and array types that every fit shares."""

import math
from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]
Sides = Literal[1, 2]


@dataclass(frozen=True, slots=True)
class Estimate:
    """An estimate and its confidence bounds, all in the same unit.

    What the data do not determine is None, never NaN or an infinity. A bound can exist without a value, as after a
    test with no failure.
    """

    value: float | None = None
    lower: float | None = None
    upper: float | None = None

    def __post_init__(self) -> None:
        for name in ("value", "lower", "upper"):
            number = getattr(self, name)
            finite = number is not None and math.isfinite(number)
            object.__setattr__(self, name, float(number) if finite else None)

    def reciprocal(self, numerator: float = 1.0) -> "Estimate":
        """Return `numerator` over this quantity, so the bounds swap. Parts that are not positive give None."""
        parts = (self.value, self.upper, self.lower)
        return Estimate(*(numerator / part if part and part > 0 else None for part in parts))


@dataclass(frozen=True, slots=True)
class Significance:
    """The outcome of a statistical test: its statistic and its p-value."""

    statistic: float
    p: float

    @property
    def in_doubt(self) -> bool:
        """Whether the test rejects its hypothesis at the 5% level."""
        return self.p < 0.05


def one_sided(confidence: float, sides: Sides) -> float:
    """Return the confidence of each bound taken alone: a two-sided 90% interval has one-sided 95% bounds."""
    return confidence if sides == 1 else (1 + confidence) / 2


class LifeAtUse(Protocol):
    """The distribution of life at use conditions, whichever model gave it.

    With `sides=1`, each of the two bounds holds by itself at `confidence`.
    """

    def quantile(self, fraction: float, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        """Return the age by which `fraction` of the units have failed: 0.1 gives B10."""

    def mean(self, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        """Return the mean life."""

    def reliability(self, time: float, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        """Return the fraction of the units that survive to the age `time`."""
