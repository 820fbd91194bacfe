"""Build axes, which say where a value falls between the two ends of a chart and where the ticks go."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from relpipe.messages import Message
from relpipe.report.charts.ticks import Tick, linear_ticks, log_ticks
from relpipe.report.digits import recorded
from relpipe.stats.estimate import Floats
from relpipe.stats.laws import ZERO_CELSIUS

Transform = Callable[[Floats], Floats]

_EPOCH = datetime(1970, 1, 1)
_HOUR = 3600
_CLOCK_STEPS = (
    *(60 * minutes for minutes in (1, 2, 5, 10, 15, 30)),
    *(_HOUR * hours for hours in (1, 2, 3, 6, 12)),
    *(24 * _HOUR * days for days in (1, 2, 4, 7, 14, 28, 56, 91, 182, 365)),
)
_PERCENTS = (0.0001, 0.001, 0.01, 0.1, 0.5, 1, 2, 5, 10, 20, 30, 50, 70, 90, 99, 99.9)


@dataclass(frozen=True, slots=True)
class Axis:
    title: Message | str
    low: float
    high: float
    ticks: tuple[Tick, ...]
    transform: Transform = np.asarray

    def share(self, values: ArrayLike) -> Floats:
        """Return each value's place, from 0 at the low end to 1 at the high end, or NaN if it has none."""
        with np.errstate(all="ignore"):
            low, high = self.transform(np.array([self.low, self.high], dtype=float))
            shares = (self.transform(np.atleast_1d(np.asarray(values, dtype=float))) - low) / (high - low)
        return np.where(np.isfinite(shares), shares, np.nan)


def finite(parts: Iterable[ArrayLike | None]) -> Floats:
    """Return every finite number in `parts`, as one array."""
    arrays = [np.ravel(np.asarray(part, dtype=float)) for part in parts if part is not None]
    values = np.concatenate(arrays) if arrays else np.empty(0)
    return values[np.isfinite(values)]


def linear_axis(title: Message | str, values: Floats, *, margin: float = 0.05) -> Axis:
    """Return a linear axis that holds `values`. One that starts at zero gets no margin there."""
    low, high = float(values.min()), float(values.max())
    if high - low <= 1e-12 * abs(high):
        low, high = (0.0, 1.0) if high == 0 else (low - abs(low) / 10, high + abs(high) / 10)
    room = (high - low) * margin
    low, high = (low - room if low else 0.0), high + room
    return Axis(title, low, high, linear_ticks(low, high))


def log_axis(title: Message | str, values: Floats) -> Axis:
    positive = np.clip(values[values > 0], 1e-200, 1e200)
    low, high = float(positive.min()), float(positive.max())
    room = max((high / low) ** 0.04, 1.1)
    low, high = low / room, high * room
    return Axis(title, low, high, log_ticks(low, high), np.log)


def arrhenius_axis(title: Message | str, celsius: Floats) -> Axis:
    """Return an axis that is linear in 1/T and labelled in °C, hotter to the right."""
    plain = linear_axis(title, celsius, margin=0.08)
    return replace(plain, transform=lambda values: -1 / (values + ZERO_CELSIUS))


def _normal_quantile(fractions: Floats) -> Floats:
    return np.array([NormalDist().inv_cdf(share) if 0 < share < 1 else math.nan for share in fractions])


_PAPERS: dict[str, Transform] = {
    "weibull": lambda fractions: np.log(-np.log1p(-fractions)),
    "loglogistic": lambda fractions: np.log(fractions / (1 - fractions)),
    "lognormal": _normal_quantile,
    "normal": _normal_quantile,
}


def paper_of(distribution: str | None) -> str:
    """Name the probability paper for a distribution.

    The exponential is a Weibull, and None also gets Weibull paper. A life from a model of degradation gets
    lognormal paper, which is the nearest.
    """
    if distribution is None or distribution == "exponential":
        return "weibull"
    return distribution if distribution in _PAPERS else "lognormal"


def probability_axis(title: Message | str, paper: str, low: float, high: float) -> Axis:
    """Return the axis on which the paper's distribution is a straight line, labelled in percent failed."""
    axis = Axis(title, low, high, (), _PAPERS[paper])
    b10 = float(axis.share(0.1)[0])
    ticks, last = [], -1.0
    for percent in _PERCENTS:
        share = float(axis.share(percent / 100)[0])
        labelled = percent == 10 or (share - last > 0.06 and abs(share - b10) > 0.06)
        ticks.append(Tick(percent / 100, recorded(percent) if labelled else ""))
        last = share if labelled and share >= 0 else last
    return replace(axis, ticks=tuple(ticks))


def seconds_of(moment: datetime) -> float:
    """Convert a wall time to a number for a clock axis."""
    return (moment.replace(tzinfo=None) - _EPOCH).total_seconds()


def clock_axis(start: float, end: float) -> Axis:
    """Return an axis of wall time between two values of `seconds_of`."""
    end = max(end, start + 60)
    step = next((step for step in _CLOCK_STEPS if (end - start) / step <= 7), (end - start) // 6)
    first, last = (_EPOCH + timedelta(seconds=seconds) for seconds in (start, end))
    ticks = []
    for count in range(math.ceil(start / step), math.floor(end / step) + 1):
        moment = _EPOCH + timedelta(seconds=count * step)
        ticks.append(Tick(count * step, f"{moment:%H:%M}" if moment.hour or moment.minute else f"{moment:%m-%d}"))
    return Axis(f"{first:%Y-%m-%d %H:%M} – {last:%Y-%m-%d %H:%M}", start, end, tuple(ticks))
