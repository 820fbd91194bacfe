"""Maximise a sample's likelihood, and bound any quantity of the fit, even where no finite maximum exists.

The parameters θ = (γ, τ) are defined in `likelihood/coordinates.py`.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from scipy import special

from relpipe.errors import FitError
from relpipe.stats.estimate import Floats
from relpipe.stats.life.bounds.calibration import Calibration
from relpipe.stats.life.bounds.pivots import HIGHEST_LEVEL, percentile, pivotal_draws
from relpipe.stats.life.bounds.profile import Profile
from relpipe.stats.life.bounds.quantities import LogSigma, Quantity
from relpipe.stats.life.families import Family
from relpipe.stats.life.likelihood.coordinates import CoordinateFrame
from relpipe.stats.life.likelihood.existence import Cone, open_directions, spread_can_vanish, too_few_readouts
from relpipe.stats.life.likelihood.log_likelihood import Likelihood, likelihood_of
from relpipe.stats.life.likelihood.matrices import invert, solve_positive
from relpipe.stats.life.likelihood.newton import Evaluation, Peak, maximise
from relpipe.stats.life.sample import Sample

Bounds = Literal["wald", "likelihood", "calibrated"]
Condition = Literal["fitted", "no-failures", "shape-undetermined", "unbounded", "not-estimable"]

FEW_FAILURES = 3
"""With no more failures than this, beyond one for each slope, calibration may widen a bound but not narrow it."""
_LARGEST_SHIFT = 2.0


@dataclass(frozen=True)
class Solution:
    """The maximum of a likelihood or, if there is none, a point near its supremum and the ways that it is open."""

    likelihood: Likelihood
    peak: Peak
    """Its information covers the free parameters: an assumed τ is left out."""
    shape: float | None
    """The assumed Weibull shape, or None."""
    cone: Cone | None
    """The directions in which the location and slopes are unbounded, or None."""
    shape_undetermined: bool

    @property
    def regular(self) -> bool:
        """Whether the likelihood has a finite maximum."""
        return self.cone is None and not self.shape_undetermined

    def value(self, quantity: Quantity) -> float:
        """Return the quantity's estimate, or NaN where the data leave it open."""
        if self.shape_undetermined or self._is_unbounded(quantity, -1) or self._is_unbounded(quantity, 1):
            return math.nan
        return quantity.value(self.peak.at)

    def limit(self, quantity: Quantity, side: int, level: float, bounds: Bounds) -> float:
        """Return the one-sided bound at `level` below (`side` −1) or above (+1); infinite where there is none."""
        critical = float(special.ndtri(level))
        if bounds == "wald" and not self.regular:
            return side * math.inf
        if self._is_unbounded(quantity, side) or not math.isfinite(quantity.value(self._profile.anchor.at)):
            return side * math.inf
        if bounds == "wald":
            gradient = quantity.gradient(self.peak.at)[: len(self.covariance)]
            return self.value(quantity) + side * critical * math.sqrt(gradient @ self.covariance @ gradient)
        if bounds == "calibrated" and self.regular:
            return self._small_sample_limit(quantity, side, level, critical)
        if bounds == "calibrated":
            # The open direction rests on something not happening, such as no failure in a leg. The exact bound
            # is where that has probability 1 − level; the χ² rule would stop where it still has 26% at 95%.
            critical = math.sqrt(-2 * math.log1p(-level))
        return self._profile.limit(quantity, side, critical)

    @cached_property
    def covariance(self) -> Floats:
        """The covariance of the free parameters in θ, for a regular fit."""
        return invert(self.peak.information)

    def _small_sample_limit(self, quantity: Quantity, side: int, level: float, critical: float) -> float:
        """Return the bound from exact pivots where they exist, and otherwise from the profile corrected to r*."""
        draws = None if self._pivots is None else quantity.at_draws(self._pivots)
        if draws is None:
            return self._calibrated.limit(quantity, side, critical)
        limits = [self.value(quantity), percentile(draws, side, min(level, HIGHEST_LEVEL))]
        if level > HIGHEST_LEVEL:
            limits.append(self._calibrated.limit(quantity, side, critical))
        return max(limits) if side > 0 else min(limits)

    @cached_property
    def _pivots(self) -> Floats | None:
        return None if self.shape else pivotal_draws(self.likelihood, self.peak.at)

    def _is_unbounded(self, quantity: Quantity, side: int) -> bool:
        """Return whether the quantity can run to infinity on this side without lowering the likelihood."""
        if isinstance(quantity, LogSigma):
            return self.shape_undetermined and side < 0
        return self.cone is not None and self.cone.raises(side * quantity.row)

    @cached_property
    def _profile(self) -> Profile:
        """The plain profile likelihood. Without a finite maximum, it starts from a point nearly as high."""
        anchor = self.peak if self.regular else _find_peak(self.likelihood, self.shape, tolerance=0.01)
        return Profile(self.likelihood, anchor, self.peak.value)

    @cached_property
    def _calibrated(self) -> Profile:
        """The profile likelihood with the correction r*, which is capped so that it stays within its theory."""
        calibration = Calibration(self.likelihood, self.peak)
        few = self.likelihood.sample.failures - self.likelihood.frame.basis.shape[1] <= FEW_FAILURES

        def shift(root: float, constrained: Peak, tangents: Floats) -> float:
            amount = calibration.shift(root, constrained, tangents)
            if not math.isfinite(amount):
                return -_LARGEST_SHIFT
            return min(max(amount, -_LARGEST_SHIFT), 0.0 if few else _LARGEST_SHIFT)

        return Profile(self.likelihood, self.peak, self.peak.value, shift)


def solve(sample: Sample, family: Family, shape: float | None) -> Solution | None:
    """Maximise the likelihood of a sample that has failures. Raises FitError if the search does not converge.

    Returns None when the shape is so undetermined that the likelihood gives no bound either.
    """
    likelihood = likelihood_of(sample, CoordinateFrame.of(sample, family))
    undetermined = shape is None and spread_can_vanish(likelihood)
    if undetermined and likelihood.exact:
        return None
    if shape is None and too_few_readouts(likelihood, len(likelihood.design)):
        return None
    inspected_once = not likelihood.exact and not likelihood.intervals
    if shape is None and inspected_once and (undetermined or _no_rise_with_time(likelihood)):
        return None
    cone = open_directions(likelihood)
    peak = _find_peak(likelihood, shape, tolerance=1e-12)
    solution = Solution(likelihood, peak, shape, cone, undetermined)
    if not peak.converged or (solution.regular and solve_positive(peak.information, peak.information[0]) is None):
        raise FitError(
            f"The {family.name} fit did not converge. Try another distribution, "
            "or assume the shape or an acceleration coefficient."
        )
    return solution


def _find_peak(likelihood: Likelihood, shape: float | None, tolerance: float) -> Peak:
    """Maximise over all of θ or, with an assumed shape, over γ alone."""
    start = likelihood.start(shape)
    if shape is None:
        return maximise(likelihood.evaluate, start, tolerance)

    def at_shape(gamma: Floats) -> Evaluation:
        value, gradient, information = likelihood.evaluate(np.append(gamma, shape))
        return value, gradient[:-1], information[:-1, :-1]

    peak = maximise(at_shape, start[:-1], tolerance)
    return peak._replace(at=np.append(peak.at, shape))


def _no_rise_with_time(likelihood: Likelihood) -> bool:
    """Return whether units inspected later were found failed no more often, so that σ runs to infinity."""
    flat = _find_peak(likelihood, 1e-9, tolerance=1e-12)
    return bool(likelihood.evaluate(flat.at)[1][-1] <= 1e-6)
