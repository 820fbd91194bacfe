"""The result types that every fit shares."""

import math
from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Sides = Literal[1, 2]


@dataclass(frozen=True, slots=True)
class Estimate:
    """A value and its bounds. What the data do not determine is None, never NaN or an infinity."""

    value: float | None = None
    lower: float | None = None
    upper: float | None = None

    def __post_init__(self) -> None:
        for name in ("value", "lower", "upper"):
            number = getattr(self, name)
            finite = number is not None and math.isfinite(number)
            object.__setattr__(self, name, float(number) if finite else None)

    def reciprocal(self, numerator: float = 1.0) -> "Estimate":
        """`numerator` over this quantity, so the bounds change places. A part that is not positive gives None."""
        parts = (self.value, self.upper, self.lower)
        return Estimate(*(numerator / part if part and part > 0 else None for part in parts))


@dataclass(frozen=True, slots=True)
class Significance:
    """The outcome of a statistical test."""

    statistic: float
    p: float


def one_sided(confidence: float, sides: Sides) -> float:
    """The confidence of each bound taken alone."""
    return confidence if sides == 1 else (1 + confidence) / 2


class LifeAtUse(Protocol):
    """The distribution of life at use conditions, whichever model gave it.

    With `sides=1`, each of the two bounds holds by itself at `confidence`.
    """

    def quantile(self, fraction: float, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate: ...

    def mean(self, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate: ...

    def reliability(self, time: float, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate: ...
