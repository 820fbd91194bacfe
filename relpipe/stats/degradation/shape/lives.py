"""Project each unit along a fitted master curve, and find how far the uncertainty of that curve moves the lives."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from relpipe.stats.degradation.monte_carlo import root
from relpipe.stats.degradation.panel import ratio
from relpipe.stats.degradation.propagation import DEVIATIONS
from relpipe.stats.degradation.shape.curve import ContinuedCurve, Tail
from relpipe.stats.degradation.shape.fit import Posterior, uncertainty
from relpipe.stats.degradation.shape.model import CurveFit
from relpipe.stats.estimate import Flags, Floats

_EXPLAINED = 0.98
_MOST_DIRECTIONS = 6
"""The directions of uncertainty that are followed: those that hold 98% of the variance in the lives, up to six."""
_NUDGE = 0.1


@dataclass(frozen=True)
class CurvePaths:
    """Each unit's path along a master curve with one tail. Times are in the unit of the readings' ages."""

    fit: CurveFit
    tail: Tail
    step_counts: bool = True
    """Whether a step in all units brings them nearer to their limits, or is the meter's and does not."""

    @cached_property
    def posterior(self) -> Posterior:
        """What the readings leave uncertain of the fit."""
        return uncertainty(self.fit)

    @cached_property
    def units(self) -> Floats:
        """Each unit's start and pace, with the paces spread as widely as the true ones are.

        The fit draws a noisy unit's pace towards its leg's mean, which would make the lives look too much alike.
        """
        start, pace = self.fit.units.T
        known = np.clip(1 - self.posterior.unit_covariance[:, 1, 1] / self.fit.spread, 0.05, 1)
        return np.c_[start, self.fit.mean_pace + (pace - self.fit.mean_pace) / np.sqrt(known)]

    @cached_property
    def curve(self) -> ContinuedCurve:
        """The master curve with its tail."""
        return self._continued(self.fit.coefficients, self.fit.units)

    @cached_property
    def crossings(self) -> Floats:
        """When each unit reaches its limit. It is infinite if it never does, or has no path."""
        return self._crossings(self.fit.coefficients, self.units)

    @property
    def fitted(self) -> Flags:
        """Which units have a path: those that follow the curve, and those that drift away from their limit."""
        return self.fit.grid.has_path

    @cached_property
    def follows(self) -> Flags:
        """Which units follow the curve."""
        return self.fit.grid.read.sum(axis=1) > 1

    def predict(self, time: Floats, unit: int) -> Floats:
        """Return one unit's path at many times, on the measured scale."""
        grid, (start, pace) = self.fit.grid, self.units[unit]
        if not self.follows[unit]:
            return np.full(len(time), np.nan)
        group, share = grid.group[unit], time / grid.length[grid.group[unit]]
        readout = np.searchsorted(grid.ages[group, 1 : grid.readouts[group]], share * (1 + 1e-9))
        drift = self.curve.drift(np.exp(self.curve.log_clock(pace)) * share)
        change = start + drift + grid.sense[unit] * self.fit.steps[group, readout]
        return grid.values(change[None], slice(unit, unit + 1))[0]

    def clocks(self) -> Floats:
        """Return the time on the curve's clock of each cell of the grid."""
        return np.exp(self.curve.log_clock(self.fit.units[:, 1:])) * self.fit.grid.time

    def standardised_residuals(self) -> Floats:
        """Return the residuals of the units that follow the curve, scaled to a variance of one."""
        grid = self.fit.grid
        residuals = (self.fit.residuals * np.sqrt(grid.weight))[grid.read & self.follows[:, None]]
        return ratio(residuals, residuals.std())

    def perturbed(self, pairs: int, rng: np.random.Generator) -> list[Floats]:
        """Return opposite pairs of the crossings that each unit's own noise allows."""
        lower = np.linalg.cholesky(self.posterior.unit_covariance)
        moves = (lower @ rng.standard_normal((pairs, len(lower), 2, 1)))[..., 0]
        coefficients, units = self.fit.coefficients, self.fit.units
        return [
            self._crossings(coefficients, units + sign * move, self.curve) for move in moves for sign in (1, -1)
        ]

    def extremes(self, *, shape_known: bool = False) -> tuple[Floats, ...]:
        """Return the crossings at `DEVIATIONS` either way along each main direction of what all units share.

        The directions are independent, and are the principal components of the errors in the log lives.
        """
        found = uncertainty(self.fit, shape_known=True) if shape_known else self.posterior

        def moved(change: Floats) -> Floats:
            return self._crossings(self.fit.coefficients + change, self.units + found.response @ change)

        roots = root(found.covariance)
        with np.errstate(all="ignore"):
            slopes = np.log(np.array([moved(_NUDGE * column) for column in roots.T]) / self.crossings).T
        slopes = np.clip(np.nan_to_num(slopes, posinf=0, neginf=0), -1, 1)
        _, sizes, directions = np.linalg.svd(slopes, full_matrices=False)
        count = np.searchsorted(np.cumsum(sizes**2), _EXPLAINED * (sizes**2).sum()) + 1
        changes = DEVIATIONS * directions[: min(int(count), _MOST_DIRECTIONS)] @ roots.T
        return tuple(moved(sign * change) for change in changes for sign in (1, -1))

    def distances(self) -> Floats:
        """Return the drift that takes each unit from its start to its limit."""
        return self._distances(self.fit.coefficients, self.fit.units)

    def _continued(self, coefficients: Floats, units: Floats) -> ContinuedCurve:
        curve, grid = self.fit.layout.curve(coefficients), self.fit.grid
        with np.errstate(divide="ignore"):
            paces = units[:, 1] + curve.exponent * np.log(grid.latest(grid.time))
        return ContinuedCurve(curve, float(paces.max()), self.tail)

    def _distances(self, coefficients: Floats, units: Floats) -> Floats:
        """Return the drift that takes each unit to its limit.

        A limit that is measured from the first reading has the error that was shared then taken out.
        """
        grid, errors = self.fit.grid, self.fit.layout.errors
        steps = replace(self.fit, coefficients=coefficients).steps[:, -1]
        first = errors[:, 0] @ coefficients
        shared = first * grid.relative + steps * self.step_counts
        return grid.limit - units[:, 0] - grid.sense * shared[grid.group]

    def _crossings(self, coefficients: Floats, units: Floats, curve: ContinuedCurve | None = None) -> Floats:
        grid, curve = self.fit.grid, curve or self._continued(coefficients, units - self.units + self.fit.units)
        logs = curve.log_time(self._distances(coefficients, units)) - curve.log_clock(units[:, 1])
        with np.errstate(over="ignore"):
            return np.where(self.follows, grid.length[grid.group] * np.exp(logs), np.inf)
