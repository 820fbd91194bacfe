"""Propagate the uncertainty of the units' paths into the bounds of a life fit to projected failure times.

The lines are perturbed by their own standard errors and the life is fitted again. The scatter of the refits adds in
quadrature to the fit's own. Their mean shift estimates the bias that noise has already caused, as in Cook and
Stefanski's SIMEX, and moves the bound on that side. Each bound also moves by the farthest shift that a rival path
gives.
"""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from relpipe.errors import FitError
from relpipe.stats.degradation.panel import ratio
from relpipe.stats.degradation.paths import Lines
from relpipe.stats.estimate import Estimate, Floats, LifeAtUse, Sides, one_sided
from relpipe.stats.laws import Term, by_coefficient
from relpipe.stats.life.families import Family
from relpipe.stats.life.fit import LifeFit, fit_sample
from relpipe.stats.life.sample import Sample


def perturbed_lines(lines: Lines, pairs: int, rng: np.random.Generator) -> list[Lines]:
    """Return opposite pairs of the lines that other readings of the same units might have given."""
    noise, found = lines.noise, []
    level, slope = np.sqrt(ratio(noise, lines.count)), np.sqrt(ratio(noise, lines.x_squares))
    for first, second in rng.standard_normal((pairs, 2, len(noise))):
        found += [
            replace(lines, y_mean=lines.y_mean + sign * level * first, slope=lines.slope + sign * slope * second)
            for sign in (1, -1)
        ]
    return found


@dataclass(frozen=True, slots=True)
class Refits:
    """A distribution's location and scale at use, and its slopes, for each set of paths; NaN if none fits."""

    family: Family
    location: Floats
    scale: Floats
    slopes: Floats
    rivals: int

    @classmethod
    def of(cls, fit: LifeFit, samples: Sequence[Sample], rivals: int) -> "Refits":
        """Fit the distribution of `fit` to each sample. They come in the order that `Propagation` describes."""
        rows = np.full((len(samples), 2 + fit.sample.conditions.estimated), np.nan)
        for row, sample in zip(rows, samples, strict=True):
            with suppress(FitError):
                again = fit_sample(sample.merged(), fit.family, fit.assumed_shape, "wald")
                if again.condition == "fitted" and again.slopes is not None:
                    row[:] = [again.quantile(0.5).value, again.quantile(0.7).value, *again.slopes]
        lives = np.log(rows[:, :2]) if fit.family.logarithmic else rows[:, :2]
        first, second = fit.family.quantile(np.array([0.5, 0.7]))
        scale = (lives[:, 1] - lives[:, 0]) / (second - first)
        return cls(fit.family, lives[:, 0] - scale * first, scale, rows[:, 2:], rivals)

    def time(self, score: float) -> Floats:
        """Return each refit's life at a quantile `score` of the standard distribution."""
        with np.errstate(over="ignore"):
            line = self.location + self.scale * score
            return np.exp(line) if self.family.logarithmic else line

    def quantile(self, fraction: float) -> Floats:
        """Return each refit's age by which `fraction` of the units have failed."""
        return self.time(float(self.family.quantile(fraction)))

    def mean(self) -> Floats:
        """Approximate the mean life of each refit as the average of 20 quantiles."""
        return np.mean([self.quantile(fraction) for fraction in np.arange(0.025, 1, 0.05)], axis=0)

    def without_rivals(self) -> "Refits":
        """Return the refits of the chosen path only."""
        kept = np.r_[0, self.rivals + 1 : len(self.location)]
        return Refits(self.family, self.location[kept], self.scale[kept], self.slopes[kept], 0)

    def reliability(self, time: float) -> Floats:
        """Return each refit's fraction that survives to `time`."""
        with np.errstate(all="ignore"):
            return self.family.survival(
                ((np.log(time) if self.family.logarithmic else time) - self.location) / self.scale
            )


@dataclass(frozen=True, slots=True)
class Propagation:
    """Widens an estimate's bounds by how its refits differ. The estimate's value never changes.

    Refits come in order: the lines as fitted, then `rivals` other paths that fit about as well, then perturbed
    lines.
    """

    rivals: int
    confidence: float
    sides: Sides = 2

    def plain(self, estimate: Estimate, refits: Floats) -> Estimate:
        """Widen the bounds on the quantity's own scale. Refits that failed are left out."""
        if estimate.value is None:
            return estimate
        shifts = refits[1:] - refits[0]
        others, noisy = (part[np.isfinite(part)] for part in (shifts[: self.rivals], shifts[self.rivals :]))
        bias, deviation = (float(noisy.mean()), float(noisy.std())) if len(noisy) > 1 else (0.0, 0.0)
        scatter = ndtri(one_sided(self.confidence, self.sides)) * deviation
        lower, upper = (
            None
            if bound is None
            else estimate.value
            + side
            * (np.hypot(bound - estimate.value, scatter) + max(-side * bias, 0) + (side * others).max(initial=0))
            for side, bound in ((-1, estimate.lower), (1, estimate.upper))
        )
        return Estimate(estimate.value, lower, upper)

    def positive(self, estimate: Estimate, refits: Floats) -> Estimate:
        """Widen the bounds of a positive quantity on the log scale."""
        if not estimate.value or estimate.value < 0:
            return estimate
        with np.errstate(all="ignore"):
            found = _numbers(self.plain(Estimate(*np.log(_numbers(estimate))), np.log(refits)))
            lower, upper = np.exp(found[1:])
        return Estimate(estimate.value, estimate.lower if np.isnan(lower) else lower, upper)

    def estimates(
        self, estimates: Mapping[str, Estimate], assumed: Collection[str], terms: Sequence[Term], refits: Refits
    ) -> dict[str, Estimate]:
        """Widen the bounds of a life fit's parameters and coefficients, except those that are `assumed`."""
        free = [(name, term) for name, term in by_coefficient(terms).items() if term.assumed is None]
        with np.errstate(all="ignore"):
            positive = {"scale": refits.time(0), "shape": 1 / refits.scale, "sigma": refits.scale}
            plain = {"mu": refits.location}
            for (name, term), slopes in zip(free, refits.slopes.T, strict=True):
                (positive if term.definition.reciprocal else plain)[name] = term.slope(slopes)
        widened = dict(estimates)
        for name in estimates.keys() - assumed:
            if name in positive:
                widened[name] = self.positive(estimates[name], positive[name])
            elif name in plain:
                widened[name] = self.plain(estimates[name], plain[name])
        return widened

    def reliability(self, estimate: Estimate, refits: Floats) -> Estimate:
        """Widen the bounds of a reliability on the scale of log cumulative hazard."""
        with np.errstate(all="ignore"):
            value, upper, lower = -np.log(_numbers(estimate))
            hazard = self.positive(Estimate(value, lower, upper), -np.log(refits))
        if not hazard.value:
            return estimate
        return Estimate(
            estimate.value,
            estimate.lower and (np.exp(-hazard.upper) if hazard.upper else 0.0),
            estimate.upper if hazard.lower is None else np.exp(-hazard.lower),
        )


@dataclass(frozen=True, slots=True)
class PropagatedLife:
    """A `LifeAtUse` that has the values of `base`, and its bounds widened for the uncertainty of the paths."""

    base: LifeAtUse
    refits: Refits

    def quantile(self, fraction: float, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        found = self.base.quantile(fraction, confidence=confidence, sides=sides)
        return Propagation(self.refits.rivals, confidence, sides).positive(found, self.refits.quantile(fraction))

    def mean(self, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        found = self.base.mean(confidence=confidence, sides=sides)
        return Propagation(self.refits.rivals, confidence, sides).positive(found, self.refits.mean())

    def reliability(self, time: float, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        found = self.base.reliability(time, confidence=confidence, sides=sides)
        return Propagation(self.refits.rivals, confidence, sides).reliability(found, self.refits.reliability(time))


def _numbers(estimate: Estimate) -> Floats:
    """Return the value and the two bounds as an array, with NaN for None."""
    return np.array([estimate.value, estimate.lower, estimate.upper], dtype=float)
