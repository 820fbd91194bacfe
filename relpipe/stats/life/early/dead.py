"""The life of a lot in which some units count as failed from the start."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from relpipe.stats.estimate import Estimate, LifeAtUse, Sides, one_sided


@dataclass(frozen=True, slots=True)
class WithDead:
    """A `LifeAtUse` in which `dead` of `units` have no life at all, and the others have that of `living`.

    The share that is dead has Clopper and Pearson's bounds. At least one unit must be dead.
    """

    living: LifeAtUse
    dead: float
    units: float

    def reliability(self, time: float, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        """Return the fraction of all the units that survive to `time`.

        The two cumulative hazards add, and their bounds are combined by Zou and Donner's (2008) MOVER rule.
        """
        own = self.living.reliability(time, confidence=confidence, sides=sides)
        share, most = self._alive(one_sided(confidence, sides)), own.upper or 1.0
        centre = most if own.value is None else own.value
        if not centre or not share[0]:
            return Estimate(0.0, 0.0, share[2] * most)
        logs = np.log([share[0], centre])
        lower = own.lower and math.exp(logs.sum() - math.dist(np.log([share[1], own.lower]), logs))
        upper = math.exp(logs.sum() + math.dist(np.log([share[2], most]), logs))
        return Estimate(own.value and share[0] * own.value, lower, upper)

    def quantile(self, fraction: float, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        """Return the age by which `fraction` of all the units have failed. It is zero if so many are dead."""
        value, lower, upper = (
            self.living.quantile(1 - (1 - fraction) / alive, confidence=confidence, sides=sides)
            if alive > 1 - fraction
            else Estimate(0.0, 0.0, 0.0)
            for alive in self._alive(one_sided(confidence, sides))
        )
        return Estimate(value.value, lower.lower, upper.upper)

    def mean(self, *, confidence: float = 0.95, sides: Sides = 2) -> Estimate:
        """Return the mean life of all the units."""
        own = self.living.mean(confidence=confidence, sides=sides)
        pairs = zip((own.value, own.lower, own.upper), self._alive(one_sided(confidence, sides)), strict=True)
        return Estimate(*(life and life * alive for life, alive in pairs))

    def _alive(self, level: float) -> tuple[float, float, float]:
        """Return the share of the units that start good, and its one-sided lower and upper bounds."""
        good = self.units - self.dead
        lower = special.betaincinv(good, self.dead + 1, 1 - level) if good else 0.0
        return good / self.units, float(lower), float(special.betaincinv(good + 1, self.dead, level))
