"""Bounds that carry the uncertainty of the paths as well as that of the life fit.

The lines are shaken by their own standard errors and the life is fitted again. The scatter of the refits adds to
the fit's own. Their mean shift estimates the bias that noise has already caused, as in Cook and Stefanski's SIMEX,
and moves the bound on that side.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from relpipe.stats.degradation.panel import ratio
from relpipe.stats.degradation.paths import Lines
from relpipe.stats.estimate import Estimate, Floats, Sides, one_sided


def perturbed_lines(lines: Lines, pairs: int, rng: np.random.Generator) -> list[Lines]:
    """The lines as other readings of the same units might have given them, in opposite pairs."""
    noise, found = lines.noise, []
    level, slope = np.sqrt(ratio(noise, lines.count)), np.sqrt(ratio(noise, lines.x_squares))
    for first, second in rng.standard_normal((pairs, 2, len(noise))):
        found += [
            replace(lines, y_mean=lines.y_mean + sign * level * first, slope=lines.slope + sign * slope * second)
            for sign in (1, -1)
        ]
    return found


@dataclass(frozen=True, slots=True)
class Propagation:
    """Refits come in order: the lines as fitted, `rivals` other paths that fit about as well, then shaken lines."""

    rivals: int
    confidence: float
    sides: Sides = 2

    def plain(self, estimate: Estimate, refits: Floats) -> Estimate:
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
        if not estimate.value or estimate.value < 0:
            return estimate
        with np.errstate(all="ignore"):
            found = _numbers(self.plain(Estimate(*np.log(_numbers(estimate))), np.log(refits)))
            lower, upper = np.exp(found[1:])
        return Estimate(estimate.value, estimate.lower if np.isnan(lower) else lower, upper)

    def reliability(self, estimate: Estimate, refits: Floats) -> Estimate:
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


def _numbers(estimate: Estimate) -> Floats:
    return np.array([estimate.value, estimate.lower, estimate.upper], dtype=float)
