"""Propagate the uncertainty of the units' paths into the bounds of a life fit to projected failure times.

Each unit's path is perturbed by its own noise and the life is fitted again. The scatter of the refits adds in
quadrature to the fit's own. Their mean shift estimates the bias that noise has already caused, as in Cook and
Stefanski's SIMEX, and moves the bound on that side.

The life is also fitted under each continuation of the drift that the readings allow, and at the extremes of what
all units share under it: the shape, and the errors of each readout. That uncertainty adds in quadrature too, each
side by itself, and the bounds hold under every continuation.
"""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, chdtri, ndtri

from relpipe.stats.estimate import Estimate, Floats, LifeAtUse, Sides, Significance, one_sided
from relpipe.stats.laws import Term, by_coefficient
from relpipe.stats.life.families import Family
from relpipe.stats.life.fit import LifeFit

DEVIATIONS = 1.5
"""How many standard errors away a continuation's extremes are taken."""
_WIDTHS = (0.1, 2.0)
_SURE = 1e-12
_STEPS, _NEAR = 8, 0.001
"""A bound on reliability is followed for up to eight steps, until its age is within 0.1% of the one asked for."""


@dataclass(frozen=True, slots=True)
class Refits:
    """A distribution's location and scale at use, and its slopes, for each set of paths.

    They are NaN if none fits, and the location is infinite if too few units ever fail. The sets come in order: the
    paths as fitted, then each continuation followed by its extremes, then the perturbed paths.
    """

    family: Family
    location: Floats
    scale: Floats
    slopes: Floats
    sizes: tuple[int, ...]
    """The number of sets that each continuation has."""
    failures: Floats

    @classmethod
    def of(cls, fit: LifeFit, refits: Sequence[LifeFit | None], sizes: Sequence[int]) -> "Refits":
        """Summarise the refits of `fit`. One that did not converge is None."""
        rows = np.full((len(refits), 2 + fit.sample.conditions.estimated), np.nan)
        endless = np.zeros(len(refits), dtype=bool)
        for index, again in enumerate(refits):
            if again and again.condition == "fitted" and again.slopes is not None:
                rows[index] = [again.quantile(0.5).value, again.quantile(0.7).value, *again.slopes]
            elif again:
                endless[index] = again.sample.failures < fit.sample.failures
        lives = np.log(rows[:, :2]) if fit.family.logarithmic else rows[:, :2]
        first, second = fit.family.quantile(np.array([0.5, 0.7]))
        scale = np.where(endless, 1.0, (lives[:, 1] - lives[:, 0]) / (second - first))
        location = np.where(endless, np.inf, lives[:, 0] - scale * first)
        failures = np.array([again.sample.failures if again else np.nan for again in refits])
        return cls(fit.family, location, scale, rows[:, 2:], tuple(sizes), failures)

    def widths(self) -> Floats:
        """Return how wide each continuation's own bounds on life are, as a multiple of the first fit's.

        A width goes as the scale over the root of the failures. So a fit with few and scattered failures does not
        pass its wide bounds on to a continuation in which all units fail.
        """
        firsts = np.cumsum([1, *self.sizes])[:-1]
        with np.errstate(all="ignore"):
            errors = self.scale / np.sqrt(self.failures)
            return np.clip(np.nan_to_num(errors[firsts] / errors[0], nan=1), *_WIDTHS)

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

    def spread_by_continuations(self) -> bool:
        """Tell whether some continuation, or one of their extremes, moves the median life by over a fifth."""
        with np.errstate(all="ignore"):
            ratios = self.quantile(0.5)[1 : sum(self.sizes) + 1] / self.quantile(0.5)[0]
        return bool(((ratios < 0.8) | (ratios > 1.25)).any())

    def without_continuations(self) -> "Refits":
        """Return the refits of the chosen paths only."""
        kept = np.r_[0, sum(self.sizes) + 1 : len(self.location)]
        return Refits(
            self.family, self.location[kept], self.scale[kept], self.slopes[kept], (), self.failures[kept]
        )


@dataclass(frozen=True, slots=True)
class Propagation:
    """Widens an estimate's bounds by how its `Refits` differ. The estimate's value never changes."""

    refits: Refits
    confidence: float
    sides: Sides = 2

    def plain(self, estimate: Estimate, values: Floats, *, of_life: bool = True) -> Estimate:
        """Widen the bounds on the quantity's own scale, given its value in each refit. NaN is left out.

        The uncertainty of a quantity `of_life`, such as a quantile or a slope, grows with the spread of the lives.
        """
        if estimate.value is None:
            return estimate
        *continuations, noisy = np.split(values[1:] - values[0], np.cumsum(self.refits.sizes, dtype=int))
        widths = self.refits.widths() if of_life else np.ones(len(continuations))
        noisy = noisy[np.isfinite(noisy)]
        bias, deviation = (float(noisy.mean()), float(noisy.std())) if len(noisy) > 1 else (0.0, 0.0)
        score, bounds = ndtri(one_sided(self.confidence, self.sides)), []
        for side, bound in ((-1, estimate.lower), (1, estimate.upper)):
            own = np.hypot(np.nan if bound is None else bound - estimate.value, score * deviation)
            lean = max(-side * bias, 0)
            reaches = [
                _reach(side * shifts, width * own, score) + width * lean
                for shifts, width in zip(continuations, widths, strict=True)
            ]
            bounds.append(
                np.nan if bound is None else estimate.value + side * np.fmax.reduce([own + lean, *reaches])
            )
        return Estimate(estimate.value, *(None if np.isnan(bound) else bound for bound in bounds))

    def positive(self, estimate: Estimate, values: Floats, *, of_life: bool = True) -> Estimate:
        """Widen the bounds of a positive quantity on the log scale."""
        if not estimate.value or estimate.value < 0:
            return estimate
        with np.errstate(all="ignore"):
            found = self.plain(Estimate(*np.log(_numbers(estimate))), np.log(values), of_life=of_life)
            lower, upper = np.exp(_numbers(found)[1:])
        kept = estimate.lower is not None and estimate.lower <= 0
        return Estimate(estimate.value, estimate.lower if kept else lower, upper)

    def estimates(
        self, estimates: Mapping[str, Estimate], assumed: Collection[str], terms: Sequence[Term]
    ) -> dict[str, Estimate]:
        """Widen the bounds of a life fit's parameters and coefficients, except those that are `assumed`."""
        refits = self.refits
        free = [(name, term) for name, term in by_coefficient(terms).items() if term.assumed is None]
        with np.errstate(all="ignore"):
            positive = {"scale": refits.time(0), "shape": 1 / refits.scale, "sigma": refits.scale}
            plain = {"mu": refits.location}
            for (name, term), slopes in zip(free, refits.slopes.T, strict=True):
                (positive if term.definition.reciprocal else plain)[name] = term.slope(slopes)
        widened = dict(estimates)
        for name in estimates.keys() - assumed:
            if name in positive:
                widened[name] = self.positive(
                    estimates[name], positive[name], of_life=name not in ("shape", "sigma")
                )
            elif name in plain:
                widened[name] = self.plain(estimates[name], plain[name])
        return widened

    def moved_age(self, age: float, survival: float, side: int) -> float:
        """Return the age to which a bound on reliability moves, when it is widened as a bound on life.

        The bound is `survival` at `age`, and is a lower one if `side` is −1. Zero or infinity means none.
        """
        values = self.refits.quantile(float(np.clip(1 - survival, _SURE, 1 - _SURE)))
        bounds = (age, None) if side < 0 else (None, age)
        found = self.positive(Estimate(side * np.fmin(side * values[0], side * age), *bounds), values)
        return (found.lower or 0.0) if side < 0 else (found.upper or math.inf)


@dataclass(frozen=True, slots=True)
class PropagatedLife:
    """A `LifeAtUse` that has the values of `base`, and its bounds widened for the uncertainty of the paths."""

    base: LifeAtUse
    refits: Refits

    def quantile(self, fraction: float, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        found = self.base.quantile(fraction, confidence=confidence, sides=sides)
        return Propagation(self.refits, confidence, sides).positive(found, self.refits.quantile(fraction))

    def mean(self, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        found = self.base.mean(confidence=confidence, sides=sides)
        return Propagation(self.refits, confidence, sides).positive(found, self.refits.mean())

    def reliability(self, time: float, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        """Return the fraction that survives to `time`, with bounds that agree with those on the quantiles.

        Each is the base's bound at the age which the widening moves to `time`.
        """
        found, propagation = (
            self.base.reliability(time, confidence=confidence, sides=sides),
            Propagation(self.refits, confidence, sides),
        )
        lower = self._bound(time, found.lower, -1, propagation)
        return Estimate(found.value, lower, self._bound(time, found.upper, 1, propagation))

    def _bound(self, time: float, bound: float | None, side: int, propagation: Propagation) -> float | None:
        """Follow the base's `bound` at `time` to the age that moves to `time`, by the secant method in log time."""
        age, before, step, slope = time, 0.0, 0.0, 1.0
        for _ in range(_STEPS):
            if bound is None:
                return None
            if not 0 < (moved := propagation.moved_age(age, bound, side)) < math.inf:
                return 0.0 if side < 0 else 1.0
            if abs(miss := math.log(time / moved)) < _NEAR:
                break
            if step:
                slope = min(max((before - miss) / step, 0.2), 5.0)
            before, step = miss, miss / slope
            age *= math.exp(step)
            found = self.base.reliability(age, confidence=propagation.confidence, sides=propagation.sides)
            bound = found.lower if side < 0 else found.upper
        return bound


@dataclass(frozen=True, slots=True)
class CautiousLife:
    """A `LifeAtUse` that has the values and upper bounds of `base`, and the lower bounds of `cautious`.

    It serves where one cause of failure has a bound but no estimate, as when the drift projects too few failures
    for a fit. The lower bound is the lesser of the two.
    """

    base: LifeAtUse
    cautious: LifeAtUse
    seen_alone: bool = False
    """Whether `base` rests only on units that were seen to survive. Its lower bound then stands if it is higher."""

    def quantile(self, fraction: float, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        return self._joined(lambda life: life.quantile(fraction, confidence=confidence, sides=sides))

    def mean(self, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        return self._joined(lambda life: life.mean(confidence=confidence, sides=sides))

    def reliability(self, time: float, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        return self._joined(lambda life: life.reliability(time, confidence=confidence, sides=sides))

    def _joined(self, estimate_of: Callable[[LifeAtUse], Estimate]) -> Estimate:
        base, lower = estimate_of(self.base), estimate_of(self.cautious).lower
        if self.seen_alone:
            return Estimate(None, max(base.lower or 0, lower or 0) or None, base.upper)
        return Estimate(base.value, lower and base.lower and min(lower, base.lower), base.upper)


def allow_for_paths(test: Significance, continuations: Sequence[Sequence[Significance | None]]) -> Significance:
    """Weaken a test between legs for the uncertainty of the paths, given its result under each continuation.

    Each has its own result first, then those at its extremes. A statistic grows as the square of a leg's shift, so
    its mean rise over an opposite pair of extremes is the variance that the pair adds. The largest p stands.
    """
    p = test.p
    for results in continuations:
        squares = chdtri(1, np.clip([each.p if each else np.nan for each in results], 1e-300, 1))
        added = np.nansum(np.maximum(squares[1:].reshape(-1, 2).mean(axis=1) - squares[0], 0)) / DEVIATIONS**2
        p = np.fmax(p, chdtrc(1, squares[0] / (1 + added)))
    return Significance(test.statistic, float(p))


def _reach(shifts: Floats, own: float, score: float) -> float:
    """Return how far out a bound lies under one continuation, given its shift and its extremes' shifts outwards."""
    with np.errstate(invalid="ignore"):
        outwards = np.fmax(np.fmax.reduce((shifts[1:] - shifts[0]).reshape(-1, 2), axis=1), 0)
        return float(shifts[0] + np.hypot(own, score / DEVIATIONS * np.sqrt((outwards**2).sum())))


def _numbers(estimate: Estimate) -> Floats:
    """Return the value and the two bounds as an array, with NaN for None."""
    return np.array([estimate.value, estimate.lower, estimate.upper], dtype=float)
