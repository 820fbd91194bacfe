"""The five degradation paths, each a straight line on its own scales, fitted to every unit at once."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from relpipe.stats.degradation.panel import Panel, ratio
from relpipe.stats.estimate import Flags, Floats, Indices

_LARGEST_EXPONENT = 700.0
_ROUNDING = 1e-12
_RIVAL_DEVIANCE = 4.0
"""Twice the log-likelihood by which a path may trail the best and still fit about as well."""


@dataclass(frozen=True, slots=True)
class Path:
    """The path `y(value) = a + b·x(time)`, where x is time to `power`, or its logarithm when `power` is zero."""

    name: str
    power: float
    log_value: bool

    def x(self, time: ArrayLike) -> Floats:
        """Convert times to the path's x scale."""
        time = np.asarray(time, dtype=float)
        if self.power == 1:
            return time
        with np.errstate(divide="ignore"):
            return time**self.power if self.power else np.log(time)

    def time(self, x: Floats) -> Floats:
        """Convert x back to time. An x from before time zero gives zero."""
        with np.errstate(over="ignore"):
            return np.maximum(x, 0) ** (1 / self.power) if self.power else np.exp(x)

    def y(self, value: ArrayLike) -> Floats:
        """Convert readings to the path's y scale. On a log scale, zero and below lie at minus infinity."""
        value = np.asarray(value, dtype=float)
        with np.errstate(divide="ignore"):
            return np.log(np.maximum(value, 0)) if self.log_value else value

    def value(self, y: Floats) -> Floats:
        """Convert y back to the measured scale."""
        return np.exp(np.minimum(y, _LARGEST_EXPONENT)) if self.log_value else y

    def usable(self, panel: Panel) -> Panel:
        """Return the readings that the path's scales can hold: a log scale drops those at or below zero."""
        if not self.power:
            panel = panel.where(panel.time > 0)
        return panel.where(panel.value > 0) if self.log_value else panel


PATHS = {
    path.name: path
    for path in (
        Path("linear", 1, log_value=False),
        Path("exponential", 1, log_value=True),
        Path("sqrt", 0.5, log_value=False),
        Path("power", 0, log_value=True),
        Path("logarithmic", 0, log_value=False),
    )
}
"""The paths by name. Of two that fit equally well, the earlier is chosen."""


@dataclass(frozen=True, slots=True)
class Lines:
    """Each unit's least-squares line on a path's scales. The slope is zero where there is no line."""

    path: Path
    count: Floats
    x_mean: Floats
    y_mean: Floats
    x_squares: Floats
    """The sum of squares of x about its mean."""
    slope: Floats
    residual_squares: Floats

    @property
    def fitted(self) -> Flags:
        """Which units have a line, as those read at two or more different times do."""
        return self.x_squares > 0

    @property
    def freedom(self) -> Floats:
        """Each unit's residual degrees of freedom."""
        return np.maximum(self.count - 1 - self.fitted, 0)

    @property
    def noise(self) -> Floats:
        """Each unit's residual variance, shrunk towards the lot's by four degrees of freedom."""
        pooled = ratio(self.residual_squares.sum(), self.freedom.sum())
        return (self.residual_squares + 4 * pooled) / (self.freedom + 4)

    def predict(self, time: Floats, unit: int | slice | Indices = slice(None)) -> Floats:
        """Return one unit's path at many times, or each unit's at its own time, on the measured scale."""
        return self.path.value(self.y_mean[unit] + self.slope[unit] * (self.path.x(time) - self.x_mean[unit]))

    def crossing(self, lower: Floats, upper: Floats) -> Floats:
        """Return when each line meets the limit that it heads for; infinite if it never does."""
        limit = self.path.y(np.where(self.slope > 0, upper, lower))
        heading = (self.slope != 0) & np.isfinite(limit)
        with np.errstate(over="ignore"):
            x = self.x_mean + np.where(heading, limit - self.y_mean, 0) / np.where(heading, self.slope, 1)
        return np.where(heading, self.path.time(x), np.inf)


@dataclass(frozen=True)
class LinePaths:
    """The units' own lines, with the limits that they are projected to."""

    lines: Lines
    lower: Floats
    upper: Floats

    @property
    def fitted(self) -> Flags:
        """Which units have a line and a limit."""
        return self.lines.fitted & (np.isfinite(self.lower) | np.isfinite(self.upper))

    @cached_property
    def crossings(self) -> Floats:
        """When each unit reaches its limit. It is infinite if it never does."""
        return self.lines.crossing(self.lower, self.upper)

    def predict(self, time: Floats, unit: int) -> Floats:
        """Return one unit's path at many times, on the measured scale."""
        return self.lines.predict(time, unit)

    def perturbed(self, pairs: int, rng: np.random.Generator) -> list[Floats]:
        """Return opposite pairs of the crossings that other readings of the same units might have given."""
        lines, noise = self.lines, self.lines.noise
        deviations = np.sqrt([ratio(noise, lines.count), ratio(noise, lines.x_squares)])
        return [
            replace(lines, y_mean=lines.y_mean + sign * level, slope=lines.slope + sign * slope).crossing(
                self.lower, self.upper
            )
            for level, slope in deviations * rng.standard_normal((pairs, 2, len(noise)))
            for sign in (1, -1)
        ]


def fit_lines(panel: Panel, path: Path) -> Lines:
    """Fit the path to each unit's usable readings by least squares. A slope within rounding error is zero."""
    panel = path.usable(panel)
    x, y = path.x(panel.time), path.y(panel.value)
    count = panel.counts.astype(float)
    x_mean, y_mean = ratio(panel.sums(x), count), ratio(panel.sums(y), count)
    x, y = x - panel.spread(x_mean), y - panel.spread(y_mean)
    x_squares = panel.sums(x * x)
    x_squares[x_squares <= count * (_ROUNDING * x_mean) ** 2] = 0
    slope = ratio(panel.sums(x * y), x_squares)
    slope[np.abs(slope) * np.sqrt(ratio(x_squares, count)) <= _ROUNDING * np.abs(y_mean)] = 0
    y -= panel.spread(slope) * x
    return Lines(path, count, x_mean, y_mean, x_squares, slope, panel.sums(y * y))


@dataclass(frozen=True, slots=True)
class Comparison:
    """Each path's residual deviation on the measured scale; None where it cannot be fitted."""

    deviations: Mapping[str, float | None]
    freedom: float

    def ranked(self) -> tuple[str, ...]:
        """Return the paths that could be fitted, the closest first, or `linear` if none could."""
        best = self.best()
        others = {name: value for name, value in self.deviations.items() if value is not None and name != best}
        return best, *sorted(others, key=others.__getitem__)

    def best(self, among: Iterable[str] = PATHS) -> str:
        """Return the path with the least deviation among those named, or `linear` if none could be fitted."""
        known = {name: value for name in among if (value := self.deviations[name]) is not None}
        least = min(known.values(), default=0.0)
        return next((name for name, value in known.items() if value <= least * (1 + 1e-9)), "linear")

    def rivals(self, chosen: str) -> tuple[str, ...]:
        """Return the other paths that fit about as well as `chosen`, or better."""
        own = self.deviations[chosen]
        if own is None:
            return ()
        # Closely spaced readings are not independent, so a lead of under 1% never settles it.
        margin = max(np.exp(_RIVAL_DEVIANCE / (2 * max(self.freedom, 1))), 1.01)
        return tuple(
            name
            for name, value in self.deviations.items()
            if name != chosen and value is not None and value <= own * margin
        )


def compare_paths(panel: Panel) -> Comparison:
    """Fit every path to the same points: those after time zero, if they are enough to tell paths apart."""
    later = panel.where(panel.time > 0)
    points = later if (later.counts > 2).any() else panel
    points = points.units(points.counts > 2)
    freedom = float(np.sum(points.counts - 2))
    deviations: dict[str, float | None] = dict.fromkeys(PATHS)
    for name, path in PATHS.items():
        own = panel if path.power else later
        unfit = (path.log_value and (own.value <= 0).any()) or (not path.power and (points.time <= 0).any())
        if freedom and not unfit:
            deviations[name] = _deviation(points, path, freedom)
    return Comparison(deviations, freedom)


def _deviation(points: Panel, path: Path, freedom: float) -> float:
    """Return the pooled residual standard deviation about the units' lines, on the measured scale."""
    lines = fit_lines(points, path)
    squares = lines.residual_squares.sum()
    if path.log_value:
        y = points.spread(lines.y_mean - lines.slope * lines.x_mean)
        errors = points.value - path.value(y + points.spread(lines.slope) * path.x(points.time))
        squares = errors @ errors
    return float(max(np.sqrt(squares / freedom), _ROUNDING * np.abs(points.value).max()))
