"""The outcomes that a test like this one could have had, each weighted by its probability under the fit.

The test's own schedule is read back from the data: when units leave unfailed, and when they are inspected.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from relpipe.stats.estimate import Floats
from relpipe.stats.life.likelihood.coordinates import CoordinateFrame
from relpipe.stats.life.sample import Sample

_MOST_ENDS = 8
_MOST_READOUTS = 40
"""A leg that is read more often than this is treated as monitored continuously."""

_Rows = tuple[Floats, Floats, Floats]


def _quadrature(points: int) -> tuple[Floats, Floats]:
    """Return Gauss-Legendre nodes and weights on (0, 1), crowded towards both ends, where z is infinite."""
    nodes, weights = np.polynomial.legendre.leggauss(points)
    s = (nodes + 1) / 2
    return s**3 * (10 - 15 * s + 6 * s**2), 15 * weights * (s * (1 - s)) ** 2


_NODES, _WEIGHTS = _quadrature(24)


@dataclass(frozen=True, slots=True)
class Outcomes:
    """Builds samples of expected outcomes, with fractional counts, under the parameters `theta`."""

    sample: Sample
    frame: CoordinateFrame
    theta: Floats

    def of_repeating(self) -> Sample:
        """Return the expected outcomes of a repeat of the whole test."""
        return self._to_sample([(leg, rows) for leg in np.unique(self.sample.leg) for rows in self._repeat(leg)])

    def of_continuing(self, extra: float) -> Sample:
        """Return the failures so far, and what is expected if every survivor is monitored for `extra` longer."""
        sample, parts = self.sample, []
        for leg in np.unique(sample.leg):
            own = sample.select(sample.leg == leg)
            parts.append((leg, (own.lower[own.failed], own.upper[own.failed], own.count[own.failed])))
            for age, count in zip(*_thinned(own.lower[~own.failed], own.count[~own.failed]), strict=True):
                lower, upper, chance = self._unit_outcomes(leg, np.array([age]), age + extra, monitored=True)
                parts.append((leg, (lower, upper, count * chance / chance.sum())))
        return self._to_sample(parts)

    def _repeat(self, leg: int) -> Iterator[_Rows]:
        """Yield one leg's expected rows for each time at which its units would leave the test."""
        own = self.sample.select(self.sample.leg == leg)
        guide = own if own.failed.any() else self.sample
        inspected = guide.failed & ~guide.exact
        readouts = np.unique(np.concatenate(([0.0], guide.lower[inspected], guide.upper[inspected])))
        monitored = bool(guide.exact.any())
        if not guide.lower[guide.failed].any():  # each unit was inspected only once
            readouts, (ends, counts) = readouts[:1], _thinned(own.last_seen, own.count)
        else:
            ends, counts = _planned_ends(own)
        if len(readouts) > _MOST_READOUTS:
            readouts, monitored = readouts[:1], True
        for end, count in zip(ends, counts, strict=True):
            lower, upper, chance = self._unit_outcomes(leg, readouts[readouts < end], end, monitored)
            yield lower, upper, count * chance

    def _unit_outcomes(self, leg: int, readouts: Floats, end: float, monitored: bool) -> _Rows:
        """Return the ends and the probability of each outcome of one unit.

        After the last readout the unit is `monitored`, so that a failure has an exact time, or else next seen at
        `end`.
        """
        family = self.frame.family
        cuts = np.concatenate((readouts, [end, np.inf]))
        z = self.frame.z(self.theta, self.sample, cuts, np.full(len(cuts), leg))
        cdf = np.where(cuts > 0, family.cdf(z), 0.0)
        lower, upper, chance = cuts[:-1], cuts[1:], np.diff(cdf)
        if not monitored:
            return lower, upper, chance
        times = self.frame.time(self.theta, self.sample, family.quantile(cdf[-3] + chance[-2] * _NODES), leg)
        weights = chance[-2] * _WEIGHTS
        chance[-2] = 0
        return np.append(lower, times), np.append(upper, times), np.append(chance, weights)

    def _to_sample(self, parts: list[tuple[int, _Rows]]) -> Sample:
        """Join the legs' rows into one sample, without those that are negligible or say nothing of life."""
        lower, upper, count = (np.concatenate([rows[column] for _, rows in parts]) for column in range(3))
        legs = np.concatenate([np.full(len(rows[0]), leg) for leg, rows in parts])
        keep = (count > 1e-12) & np.isfinite(lower) & (upper != 0) & ((lower != 0) | (upper < np.inf))
        return Sample(lower, upper, count, legs, self.sample.conditions).select(keep)


def _planned_ends(leg: Sample) -> tuple[Floats, Floats]:
    """Estimate when the units would have left the test had none failed, by Kaplan-Meier with the roles reversed."""
    times, at = np.unique(leg.last_seen, return_inverse=True)
    leaving = np.bincount(at, leg.count * ~leg.failed)
    later = leg.units - np.cumsum(np.bincount(at, leg.count))
    staying = np.cumprod(np.where(leaving > 0, later / (later + leaving), 1.0))
    share = -np.diff(np.concatenate(([1.0], staying, [0.0])))
    return _thinned(np.append(times, np.inf)[share > 1e-9], leg.units * share[share > 1e-9])


def _thinned(times: Floats, counts: Floats) -> tuple[Floats, Floats]:
    """Return the distinct times and their counts or, if there are many, a few quantiles that stand for them."""
    times, at = np.unique(times, return_inverse=True)
    counts = np.bincount(at, counts).astype(float)
    if len(times) <= _MOST_ENDS:
        return times, counts
    shares = (np.arange(_MOST_ENDS) + 0.5 + 1e-6) / _MOST_ENDS
    return times[np.searchsorted(np.cumsum(counts), shares * counts.sum())], np.full(
        _MOST_ENDS, counts.sum() / _MOST_ENDS
    )
