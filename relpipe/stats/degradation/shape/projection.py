"""Choose the path along which a parameter's units are projected, and the continuations that the bounds must span.

A named path is kept if the lot plainly follows it. Otherwise the units follow the master curve. Either way, every
curve and named path that the readings allow is a continuation, and so is a bend that has begun in some units.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from relpipe.stats.degradation.panel import Panel
from relpipe.stats.degradation.paths import PATHS, LinePaths, Lines, Path, fit_lines
from relpipe.stats.degradation.propagation import DEVIATIONS
from relpipe.stats.degradation.shape.curve import TAILS
from relpipe.stats.degradation.shape.grid import Drift, Grid, lay_out
from relpipe.stats.degradation.shape.latest_trend import LatestTrends, latest_trends
from relpipe.stats.degradation.shape.lives import CurvePaths
from relpipe.stats.degradation.shape.own_scale import own_scale_crossings
from relpipe.stats.degradation.shape.selection import ALLOWED, allowed_curves
from relpipe.stats.degradation.shape.shared_errors import shares_errors
from relpipe.stats.degradation.shape.trend import has_trend, hidden_crossings
from relpipe.stats.estimate import Flags, Floats

LEARNT = "learnt"
"""The name of the path that the master curve gives."""

_UNCHECKED = (Path("speeding up", 2, log_value=False), Path("slowing down", 0.3, log_value=False))
"""The extremes of drift that are allowed for where the readings cannot show its shape."""
_AGREEMENT = 2.5
_NEGLIGIBLE = 0.03
"""Two paths agree if their lives are within 2.5 standard errors of each other, or within 3%."""
_LOOSEST = 0.04
"""A standard error counts up to this size, so that lives which differ by over a tenth never agree."""
_PLAIN = 0.75
"""A unit's own line can stand only if three quarters of the variance between such lines is not noise."""
_FAR_BETTER = 0.25
"""A named path rules the master curve out if it leaves under this share of the curve's sum of squares."""


class UnitPaths(Protocol):
    """A path for each unit, whichever way it was fitted."""

    @property
    def fitted(self) -> Flags:
        """Which units have a path."""

    @property
    def crossings(self) -> Floats:
        """When each unit reaches its limit. It is infinite if it never does."""

    def predict(self, time: Floats, unit: int) -> Floats:
        """Return one unit's path at many times, on the measured scale."""

    def perturbed(self, pairs: int, rng: np.random.Generator) -> list[Floats]:
        """Return opposite pairs of the crossings that each unit's own noise allows."""


@dataclass(frozen=True, slots=True)
class Continuation:
    """One way for the drift to go on, as the time at which each unit would reach its limit."""

    crossings: Floats
    extremes: tuple[Floats, ...] = ()
    """Opposite pairs of the same times, at `DEVIATIONS` along each independent direction of their uncertainty."""


@dataclass(frozen=True, slots=True)
class Projection:
    """The path that the units are projected along, and the continuations that the readings also allow."""

    path: str
    paths: UnitPaths
    continuations: tuple[Continuation, ...] = ()
    trend: bool = True
    """Whether the readings drift, and do not just scatter."""
    power: float = 2.0
    """The power of time in which drift that the readings do not show may grow."""

    @property
    def crossings(self) -> Floats:
        """When each unit is projected to fail. Scatter projects no failure."""
        return self.paths.crossings if self.trend else np.full(len(self.paths.crossings), np.inf)


@dataclass(frozen=True)
class Shape:
    """What one parameter's readings show of the shape of its drift. Each part is worked out when first needed."""

    drift: Drift
    lines: Callable[[str], Lines]
    """Gives the units' own fits of a named path."""
    ranked: tuple[str, ...]
    """The named paths that can be fitted, the closest first."""

    @cached_property
    def grid(self) -> Grid:
        """The readings as a table."""
        return lay_out(self.drift)

    @cached_property
    def trend(self) -> bool:
        """Whether the readings drift, and do not just scatter."""
        return has_trend(self.grid, self.drift.panel)

    @cached_property
    def curves(self) -> tuple[CurvePaths, ...]:
        """The master curves that the readings allow, the best first. There is none if they cannot show a shape.

        That takes a trend, and four readouts of one leg or three of each of two.
        """
        spare = np.maximum(self.grid.read.sum(axis=1) - 2, 0).sum()
        if np.maximum(self.grid.readouts - 2, 0).sum() < 2 or spare < 4 or not self.trend:
            return ()
        return tuple(CurvePaths(fit, tail) for fit in allowed_curves(self.grid) for tail in TAILS[fit.layout.form])

    @cached_property
    def latest(self) -> LatestTrends:
        """How each unit has moved of late, beside what the best curve expects."""
        return latest_trends(self.curves[0])

    @cached_property
    def allowed(self) -> tuple[str, ...]:
        """The named paths that fit about as well as the master curve. With no such curve, all do."""
        return tuple(name for name in self.ranked if not self.curves or self._excess(name).max() <= ALLOWED)

    @cached_property
    def automatic(self) -> Projection:
        """The projection along the path that the readings choose."""
        if not self.trend:
            return Projection("linear", self._named("linear"), trend=False)
        if not self.curves:
            return self._unchecked(self.ranked[0])
        allowed = self.allowed
        named = [Continuation(self._without_errors(name)) for name in allowed]
        better = [name for name in allowed if self._excess(name).min() < -ALLOWED]
        if better and (self._squares(better[0])[0] < _FAR_BETTER * self._squares(better[0])[1]).all():
            closest = self._squares(better[0])[0, 0] * np.exp(ALLOWED / self.grid.read.sum())
            named = [
                each for each, name in zip(named, allowed, strict=True) if self._squares(name)[0, 0] <= closest
            ]
            alone = self.along(better[0])
            return Projection(alone.path, alone.paths, (*named, *alone.continuations))
        continuations = (*self._curve_continuations(), *named)
        plain = better or [name for name in self.ranked if self._agrees(name, loosely=name in allowed)]
        if plain and (better or self._lines_stand_out):
            return Projection(plain[0], self._named(plain[0]), continuations)
        return Projection(LEARNT, self.curves[0], continuations)

    def along(self, path: str) -> Projection:
        """Return the projection along a path that is taken as known. Only shared errors then make it uncertain."""
        paths = self._named(path)
        if not self.trend:
            return Projection(path, paths, trend=False, power=1)
        if not self.curves or not shares_errors(self.curves[0].fit):
            return Projection(path, paths, power=1)
        extremes = tuple(paths.crossings * factor for factor in self._error_factors)
        return Projection(path, paths, (Continuation(paths.crossings, extremes),), power=1)

    def earliest(self, projection: Projection) -> Floats:
        """Return each unit's earliest crossing under any continuation of `projection`, or any of their extremes.

        A unit that only scatters, or moves away from its limit, is given the drift that its readings could hide.
        """
        times = [each for one in projection.continuations for each in (one.crossings, *one.extremes)]
        first, lines = np.min([projection.crossings, *times], axis=0), self.lines("linear")
        heading = projection.trend & np.isfinite(lines.crossing(self.drift.lower, self.drift.upper))
        return np.where(heading | np.isfinite(first), first, hidden_crossings(self.drift, lines, projection.power))

    def misfits(self, path: str) -> bool:
        """Tell whether the readings rule a named path out, and the master curve gives other lives than it does."""
        if not self.curves or path not in self.ranked or self.automatic.path == path:
            return False
        return bool(self._excess(path).max() > 2 * ALLOWED and not self._agrees(path, loosely=False))

    def _named(self, path: str) -> LinePaths:
        return LinePaths(self.lines(path), self.drift.lower, self.drift.upper)

    def _without_errors(self, path: str) -> Floats:
        """Return the crossings along a named path, from readings that have had any shared errors taken out."""
        fit, grid = self.curves[0].fit, self.grid
        if not shares_errors(fit):
            return self._named(path).crossings
        change = grid.change - grid.sense[:, None] * (fit.errors - fit.steps)[grid.group]
        time, value = grid.time * grid.length[grid.group, None], grid.values(change)
        panel = Panel(time[grid.read], value[grid.read], grid.read.sum(axis=1))
        return fit_lines(panel, PATHS[path]).crossing(self.drift.lower, self.drift.upper)

    def _unchecked(self, path: str) -> Projection:
        """Return a projection whose bounds span every named path, and drift that speeds up or slows down."""
        drift = self.drift
        names = [name for name in ("linear", "exponential") if self.lines(name).fitted.any()]
        lines = [*map(self.lines, dict.fromkeys([*self.ranked, *names]))]
        lines += [fit_lines(drift.panel, each) for each in _UNCHECKED]
        continuations = tuple(Continuation(each.crossing(drift.lower, drift.upper)) for each in lines)
        return Projection(path, self._named(path), continuations)

    def _curve_continuations(self) -> Iterator[Continuation]:
        """Yield each curve with its uncertainty, also without any shared step, and the units' latest trends."""
        curves = [*self.curves, *(replace(each, step_counts=False) for each in self.curves if each.fit.steps.any())]
        seen: list[Floats] = []
        for curve in curves:
            if not any(np.allclose(curve.crossings, other, rtol=0.005) for other in seen):
                seen.append(curve.crossings)
                yield Continuation(curve.crossings, self._extremes if curve is self.curves[0] else curve.extremes())
        yield from map(Continuation, self.latest.crossings)
        best = self.curves[0]
        if self.latest.own_ways:
            yield from map(Continuation, own_scale_crossings(best))
        elif shares_errors(best.fit) and best.curve.slows_down():
            # Those errors may be a levelling off that the curve has missed, so no fail may rest on the curve.
            yield from (Continuation(np.maximum(each, best.crossings)) for each in own_scale_crossings(best))

    @cached_property
    def _extremes(self) -> tuple[Floats, ...]:
        return self.curves[0].extremes()

    @cached_property
    def _error_factors(self) -> list[Floats]:
        """The factors on each unit's life at the extremes of the shared errors, if the shape were known."""
        curve = self.curves[0]
        with np.errstate(all="ignore"):
            factors = [each / curve.crossings for each in curve.extremes(shape_known=True)]
        return [np.maximum(np.nan_to_num(factor, nan=1, posinf=1), 1e-3) for factor in factors]

    @cached_property
    def _lines_stand_out(self) -> bool:
        """Whether the units of every leg differ by clearly more than the noise in their own lines."""
        curve = self.curves[0]
        unsure = np.where(curve.follows, curve.posterior.unit_covariance[:, 1, 1], 0)
        units = self.grid.group_sums(curve.follows.astype(float))
        allowance = max((1 - _PLAIN) * curve.fit.spread, _NEGLIGIBLE**2)
        return bool((self.grid.group_sums(unsure) <= allowance * units).all())

    def _agrees(self, path: str, *, loosely: bool) -> bool:
        """Tell whether a named path gives each leg the master curve's lives, `loosely` within their uncertainty."""
        curve, own = self.curves[0], self._named(path).crossings
        running = curve.follows & ~np.isfinite(self.drift.failed_by)
        with np.errstate(all="ignore"):
            gaps = np.nan_to_num(np.log(np.array([own, *self._extremes]) / curve.crossings), posinf=9, neginf=-9)
        for group in np.unique(self.grid.group[running]):
            gap, *moves = np.median(gaps[:, running & (self.grid.group == group)], axis=1)
            deviation = np.sqrt(np.sum(np.square(moves)) / 2) / DEVIATIONS
            if abs(gap) > max(loosely * _AGREEMENT * min(deviation, _LOOSEST), _NEGLIGIBLE):
                return False
        return bool(running.any()) or loosely

    def _excess(self, path: str) -> Floats:
        """Return the deviance by which a named path trails the master curve, in all and within the readouts."""
        fit, squares = self.curves[0].fit, self._squares(path)
        if fit.grid.read[:, 0].sum() < self.grid.read[:, 0].sum() / 2:  # No named path has a run-in of its own.
            return np.full(2, np.inf)
        return (squares[0] - squares[1]) / (fit.noise * fit.inflation)

    def _squares(self, path: str) -> Floats:
        """Return the sums of squares that a named path leaves in the grid, and below them the master curve's.

        The first column is of all the residuals, and the second leaves out what a leg shares at each readout. Both
        paths have two parameters for each unit, and are fitted to the readings that the named one can hold.
        """
        grid, fit, named = self.grid, self.curves[0].fit, PATHS[path]
        value = grid.values(grid.change)
        weight = grid.weight * ((grid.time > 0) | bool(named.power)) * ((value > 0) | (not named.log_value))
        with np.errstate(all="ignore"):
            stretch = np.where(weight > 0, value if named.log_value else 1.0, 0) / grid.steepness()
            own = grid.lines(named.x(grid.time), named.y(value), weight * stretch**2)[2] * stretch
        steps = grid.sense[:, None] * fit.steps[grid.group]
        curve = grid.lines(fit.pace_slopes, grid.change - fit.drift - steps, weight)[2]
        found = []
        for residuals in (own, curve):
            shared = grid.sense[:, None] * grid.group_means(grid.sense[:, None] * residuals)[grid.group]
            found.append([(weight * residuals**2).sum(), (weight * (residuals - shared) ** 2).sum()])
        return np.array(found)
