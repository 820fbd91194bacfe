"""The master curve: how far any unit has drifted at a time on its own clock, and how that may go on.

A unit's pace ρ sets its clock. The curve is one of four forms, of which the first three have a single `bend`:

- `power`: e^ρ·tᵖ, with p = e^bend.
- `exponential`: (e^(bend·x) − 1)/bend, with x = e^ρ·t. It levels off if `bend` is negative.
- `logarithmic`: e^bend·ln(1 + x).
- `spline`: the power form v, plus a quadratic spline in √v.

Beyond the furthest unit, the curve is continued through three points of its later part.
"""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from scipy.special import exprel

from relpipe.stats.estimate import Floats

Form = Literal["power", "exponential", "logarithmic", "spline"]
Tail = Literal["power", "exponential", "straight"]

TAILS: dict[Form, tuple[Tail, ...]] = {
    "power": ("power",),
    "exponential": ("exponential",),
    "logarithmic": ("power",),
    "spline": ("power", "straight", "exponential"),
}
"""The ways in which each form may go on, the likeliest first."""
KNOTS = np.arange(12) / 12
"""The spline's knots, in √v over its value at the furthest unit."""
_POINTS = 160
_SPACING = 1.5
"""The ratio between the ages of the three points through which a power tail is laid."""
_MOST_GROWTH = _SPACING**6


@dataclass(frozen=True, slots=True)
class MasterCurve:
    """A curve of one form. Times are shares of a leg's length, and drift is on the scale of a `Grid`."""

    form: Form
    bend: float
    spline: Floats = field(default_factory=lambda: np.empty(0))
    """The spline's coefficients: that of √v, and then one for each knot."""
    reach: float = 1.0
    """The value of v that the knots are spread over."""

    @property
    def exponent(self) -> float:
        """The power of the clock's rate that equals e^ρ."""
        return float(np.exp(self.bend)) if self.form in ("power", "spline") else 1.0

    def base(self, pace: Floats | float, time: Floats) -> Floats:
        """Return the drift without the spline."""
        with np.errstate(over="ignore"):
            x = np.exp(pace) * time**self.exponent
            if self.form == "logarithmic":
                return np.exp(self.bend) * np.log1p(x)
            return x * exprel(np.minimum(self.bend * x, 50)) if self.form == "exponential" else x

    def basis(self, base: Floats) -> Floats:
        """Return the spline's terms at each value of `base`, along a new last axis."""
        if not len(self.spline):
            return np.empty((*base.shape, 0))
        root = np.sqrt(base / self.reach)[..., None]
        return self.reach * np.concatenate([root, np.maximum(root - KNOTS, 0) ** 2], axis=-1)

    def drift(self, pace: Floats | float, time: Floats) -> Floats:
        """Return the drift at `time` of a unit with this pace, within the range of the readings."""
        base = self.base(pace, time)
        return base + self.basis(base) @ self.spline if len(self.spline) else base


@dataclass(frozen=True, slots=True)
class ContinuedCurve:
    """A master curve up to the furthest unit, and one way for it to go on. Its clock is 1 at that unit."""

    curve: MasterCurve
    furthest: float
    """The pace of a unit that gets furthest at time 1."""
    tail: Tail

    def log_clock(self, pace: Floats) -> Floats:
        """Return the logarithm of the rate at which the clock runs for each pace."""
        return (pace - self.furthest) / self.curve.exponent

    def drift(self, clock: Floats) -> Floats:
        """Return the drift at each time on the curve's clock."""
        end, slope, growth = self._end()
        beyond = np.log(np.maximum(clock, 1)) if self.tail == "power" else np.maximum(clock - 1, 0)
        with np.errstate(over="ignore"):
            later = end + slope * beyond * exprel(growth * beyond)
        return np.where(clock > 1, later, self.curve.drift(self.furthest, np.minimum(clock, 1)))

    def log_time(self, drift: Floats) -> Floats:
        """Return the logarithm of the clock's time when each drift is first reached. It is infinite for never."""
        logs = np.log(np.linspace(1 / _POINTS, 1, _POINTS)) * 2 / min(self.curve.exponent, 0.5)
        reached = np.maximum.accumulate(self.curve.drift(self.furthest, np.exp(logs)))
        end, slope, growth = self._end()
        with np.errstate(all="ignore"):
            need = (drift - end) / slope
            beyond = np.log1p(growth * need) / growth if abs(growth) > 1e-9 else need
            later = beyond if self.tail == "power" else np.log1p(beyond)
        later = np.where((slope > 0) & ~np.isnan(later), later, np.inf)
        return np.where(drift <= reached[-1], np.interp(drift, reached, logs), later)

    def slows_down(self) -> bool:
        """Tell whether the second half of the curve adds clearly less drift than the first."""
        half, whole = self.drift(np.array([0.5, 1.0]))
        return bool(whole < 1.8 * half)

    def _end(self) -> tuple[float, float, float]:
        """Return the drift and the slope at the furthest unit, and the rate at which that slope grows.

        A power tail is an exponential one in log time, so its slope and growth are per unit of log time.
        """
        width = np.log(_SPACING) if self.tail == "power" else 0.25
        places = np.exp(-width * np.array([2, 1, 0])) if self.tail == "power" else np.array([0.5, 0.75, 1])
        first, middle, end = self.curve.drift(self.furthest, places)
        growth = 0.0
        if self.tail != "straight" and end > middle:
            growth = np.log((end - middle) / max(middle - first, (end - middle) / _MOST_GROWTH)) / width
        return float(end), float((end - middle) / (width * exprel(-growth * width))), float(growth)
