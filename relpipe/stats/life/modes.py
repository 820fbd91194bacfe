"""Competing failure modes: each is fitted with the others censored, and the part fails at the first."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from relpipe.errors import FitError
from relpipe.stats.estimate import Estimate, Sides, one_sided
from relpipe.stats.laws import Stress
from relpipe.stats.life.fit import LifeFit
from relpipe.stats.life.sample import Sample

FAILURES_FOR_A_MODE = 5
"""A mode needs this many, and a finite fit, for the part's life to rest on its own distribution."""
_WIDEST = 100.0
"""How far, in log time, to look for a bound."""


@dataclass(frozen=True, slots=True)
class CompetingModes:
    """The life of a part that fails by the first of several independent modes, as `fit_modes` returns it.

    The modes' cumulative hazards add, and their bounds are combined by Zou and Donner's (2008) MOVER rule. Lives
    are in the unit of the fitted times. `confidence`, `sides` and `stress` mean what they do for a `LifeFit`.

    A mode is sparse if it has under five failures or no finite fit. The life is then the shorter of what the other
    modes give and what one distribution through all the failures gives. That distribution would hide a few early
    flaws among the wear-out, so the lower bound on life also takes the sparse modes together as one more mode.
    """

    overall: LifeFit
    """One distribution through all the failures."""
    modes: Mapping[str, LifeFit]
    """Each mode's own fit, by name. A mode whose fit did not converge is left out."""
    sparse: tuple[str, ...]
    """The names of the modes that cannot stand alone."""
    rest: LifeFit | None = None
    """The sparse modes as one, accelerated as `overall` is. None if there is no such fit, or no other mode."""

    @property
    def names(self) -> list[str]:
        """The names of all the modes, sorted."""
        return sorted({*self.modes, *self.sparse})

    @property
    def parts(self) -> dict[str, LifeFit]:
        """The fits of the modes that stand alone."""
        return {name: fit for name, fit in self.modes.items() if name not in self.sparse}

    @property
    def counted(self) -> list[LifeFit]:
        """The fits that the life rests on."""
        return [*self.parts.values(), *([self.overall] if self.sparse else []), *filter(None, [self.rest])]

    def reliability(
        self, time: float, *, confidence: float = 0.95, sides: Sides = 2, stress: Stress | None = None
    ) -> Estimate:
        """Return the fraction of the units, from 0 to 1, that survive every mode to the age `time`."""
        overall = self._fallback.reliability(time, confidence=confidence, sides=sides, stress=stress)
        if not self.parts:
            return overall
        level = one_sided(confidence, sides)
        return self._capped_by_overall(
            overall, [math.exp(-self._hazard(time, side, level, stress)) for side in (0, 1, -1)]
        )

    def quantile(
        self, fraction: float, *, confidence: float = 0.95, sides: Sides = 2, stress: Stress | None = None
    ) -> Estimate:
        """Return the age by which `fraction` of the units have failed by any mode: 0.1 gives B10."""
        overall = self._fallback.quantile(fraction, confidence=confidence, sides=sides, stress=stress)
        if not self.parts:
            return overall
        level = one_sided(confidence, sides)
        value = self._time_to_fraction(fraction, 0, level, stress, abs(overall.value or 1.0))
        if math.isnan(value):
            return overall
        return self._capped_by_overall(
            overall, [value, *(self._time_to_fraction(fraction, side, level, stress, value) for side in (1, -1))]
        )

    def mean(self, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        """Return the mean life at use. Its bounds are wide: they are the areas under those on reliability."""
        overall = self._fallback.mean(confidence=confidence, sides=sides)
        if not self.parts:
            return overall
        return self._capped_by_overall(
            overall, [self._mean_life(side, one_sided(confidence, sides)) for side in (0, 1, -1)]
        )

    @property
    def _fallback(self) -> LifeFit:
        """`overall`, whose own bounds are worth working out only when some mode counts through it."""
        return self.overall if self.sparse else self.overall.with_wald_bounds()

    def with_wald_bounds(self) -> "CompetingModes":
        """Return the same estimates with the quickest bounds, for when only the values are wanted."""
        return self._map_fits(LifeFit.with_wald_bounds)

    def without_rivals(self) -> "CompetingModes":
        """Return the life as if each mode's distribution had been named, so that no rival widens the bounds."""
        return self._map_fits(LifeFit.without_rivals)

    def _map_fits(self, change: Callable[[LifeFit], LifeFit]) -> "CompetingModes":
        modes = {name: change(fit) for name, fit in self.modes.items()}
        return replace(self, overall=change(self.overall), modes=modes, rest=self.rest and change(self.rest))

    def _capped_by_overall(self, overall: Estimate, numbers: list[float]) -> Estimate:
        """Return the modes' combined estimate or, if a mode is sparse, the lesser of that and `overall`."""
        own = Estimate(*numbers)
        if not self.sparse:
            return own
        pairs = ((own.value, overall.value), (own.lower, overall.lower), (own.upper, overall.upper))
        value, lower, upper = (min((x for x in pair if x is not None), default=None) for pair in pairs)
        return Estimate(value, None if None in pairs[1] else lower, upper)

    def _hazard(self, time: float, side: int, level: float, stress: Stress | None) -> float:
        """Return the sum of the modes' cumulative hazards (`side` 0), or its bound below (−1) or above (+1)."""
        fits = [*self.parts.values(), *([self.rest] if self.rest and side > 0 else [])]
        values = [min(fit.cumulative_hazard(time, stress=stress), 1e100) for fit in fits]
        if not side:
            return sum(values)
        limits = [fit.cumulative_hazard(time, side, level, stress) for fit in fits]
        combined = sum(values) + side * math.dist(limits, values)
        return max(combined, *limits)

    def _time_to_fraction(
        self, fraction: float, side: int, level: float, stress: Stress | None, near: float, tolerance: float = 1e-5
    ) -> float:
        """Return when the cumulative hazard, or its bound, reaches the fraction failed; NaN if it never does."""
        from scipy.optimize import brentq

        @cache
        def excess(log_time: float) -> float:
            hazard = self._hazard(math.exp(log_time), side, level, stress)
            return math.log(min(max(hazard, 1e-300), 1e300) / -math.log1p(-fraction))

        start = math.log(near)
        if math.isnan(excess(start)):
            return math.nan
        direction, reach = (-1 if excess(start) > 0 else 1), 0.5
        while direction * excess(start + direction * reach) < 0:
            start, reach = start + direction * reach, 3 * reach
            if reach > _WIDEST:
                return math.nan
        return math.exp(brentq(excess, start, start + direction * reach, xtol=tolerance if side else 1e-10))

    def _mean_life(self, side: int, level: float) -> float:
        """Return the area under the reliability curve, or under its bound; NaN if the curve never nears zero."""
        from scipy.interpolate import PchipInterpolator

        near = abs(self.overall.with_wald_bounds().quantile(0.5).value or 1.0)
        first, last = (
            self._time_to_fraction(fraction, side, level, None, near, tolerance=0.05)
            for fraction in (0.001, 1 - 1e-6)
        )
        if math.isnan(last):
            return math.nan
        knots = np.linspace(math.log(first if first > 0 else last * 1e-9), math.log(last), 12 if side else 200)
        hazards = np.clip([self._hazard(time, side, level, None) for time in np.exp(knots)], 1e-300, 1e300)
        fine = np.linspace(knots[0], knots[-1], 4000)
        survival = np.exp(-np.exp(PchipInterpolator(knots, np.log(hazards))(fine)))
        return float(np.trapezoid(survival * np.exp(fine), fine) + math.exp(knots[0]) * (1 + survival[0]) / 2)


def fit_competing_modes(
    overall: LifeFit, sample: Sample, mode: NDArray[np.object_], fit: Callable[[Sample], LifeFit]
) -> CompetingModes:
    """Fit each mode with the others censored. A mode whose `fit` does not converge is sparse.

    `mode` names the mode of each row of `sample`, and `overall` is one distribution through all the failures.
    """
    names, modes = sorted(set(mode[sample.failed])), {}
    for name in names:
        with suppress(FitError):
            modes[name] = fit(sample.counting(mode == name).merged())
    stand_alone = {
        name
        for name, own in modes.items()
        if own.condition == "fitted" and own.sample.failures >= FAILURES_FOR_A_MODE
    }
    sparse, rest = tuple(name for name in names if name not in stand_alone), None
    if stand_alone and sparse and (slopes := overall.slopes) is not None:
        pooled = replace(sample.counting(np.isin(mode, sparse)), conditions=sample.conditions.assuming(slopes))
        with suppress(FitError):
            rest = fit(pooled.merged())
    return CompetingModes(overall, modes, sparse, rest if rest and rest.condition == "fitted" else None)
