"""Times to failure with every kind of censoring, and the stresses that they were seen at."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from relpipe.stats.conditions import Conditions
from relpipe.stats.estimate import Flags, Floats, Indices

_NARROW = 1e-7
"""An interval narrower than this share of its end is an exact time: its probability would have no digits."""


@dataclass(frozen=True)
class Sample:
    """Life data in which each row is `count` units of one leg that failed after `lower` and by `upper`.

    Both are times on test. They are equal for an exact time, `upper` is infinite for survivors, and `lower` is zero
    for units found failed at their first readout.
    """

    lower: Floats
    upper: Floats
    count: Floats
    leg: Indices
    conditions: Conditions

    @classmethod
    def of(cls, lower: Floats, upper: Floats, count: Floats, leg: Indices, conditions: Conditions) -> "Sample":
        """Build a sample from checked rows, leaving out those that `informative` rejects."""
        narrow = (lower >= upper * (1 - _NARROW)) & (lower != upper)
        sample = cls(np.where(narrow, upper, lower) if narrow.any() else lower, upper, count, leg, conditions)
        return sample if lower.all() and count.all() else sample.select(informative(lower, upper, count))

    @cached_property
    def failed(self) -> Flags:
        """Which rows are failures."""
        return self.upper < np.inf

    @property
    def exact(self) -> Flags:
        """Which rows are failures at an exactly known time."""
        return self.lower == self.upper

    @cached_property
    def failures(self) -> float:
        """The number of units that failed."""
        return float(self.count @ self.failed)

    @property
    def units(self) -> float:
        """The number of units, failed or not."""
        return float(self.count.sum())

    @property
    def last_seen(self) -> Floats:
        """For each row, when it was found failed or left the test."""
        return np.where(self.failed, self.upper, self.lower)

    @property
    def midpoint(self) -> Floats:
        """One time for each row: the middle of an interval, else the row's own."""
        return (self.lower + self.last_seen) / 2

    def select(self, rows: Flags | Indices) -> "Sample":
        """Return the rows that a mask or a list of indices picks."""
        return Sample(self.lower[rows], self.upper[rows], self.count[rows], self.leg[rows], self.conditions)

    def counting(self, rows: Flags) -> "Sample":
        """Keep only the failures in `rows`, and censor the other failures at their `midpoint`."""
        lower, upper = np.where(rows, self.lower, self.midpoint), np.where(rows, self.upper, np.inf)
        return replace(self, lower=lower, upper=upper)

    def at_use(self, slopes: Floats | None = None) -> "Sample":
        """Convert the times to ages at use. Without `slopes`, only the assumed acceleration applies."""
        lower, upper = (self.conditions.ages(time, self.leg, slopes) for time in (self.lower, self.upper))
        return Sample(lower, upper, self.count, self.leg, Conditions.unaccelerated(len(self.conditions.known)))

    def as_tested(self) -> "Sample":
        """Return the same rows with no acceleration."""
        return replace(self, conditions=Conditions.unaccelerated(len(self.conditions.known)))

    def merged(self) -> "Sample":
        """Sort the rows and count equal ones together, so that no result depends on their order."""
        ordered = self.select(np.lexsort((self.upper, self.lower, self.leg)))
        first = np.ones(len(self.leg), dtype=bool)
        keys = (ordered.leg, ordered.lower, ordered.upper)
        first[1:] = np.any([key[1:] != key[:-1] for key in keys], axis=0)
        return replace(ordered.select(first), count=np.bincount(np.cumsum(first) - 1, ordered.count).astype(float))

    def unrounded(self) -> "Sample":
        """Turn exact times that several units share into intervals, since such times were rounded or read out.

        An interval reaches back by the distance to the nearest other failure time in its leg.
        """
        rows = np.flatnonzero(self.exact)
        rows = rows[np.lexsort((self.upper[rows], self.leg[rows]))]
        time, leg = self.upper[rows], self.leg[rows]
        if (time[1:] != time[:-1]).all() and (self.count[rows] <= 1).all():
            return self
        new = np.append(True, (np.diff(time) != 0) | (np.diff(leg) != 0))
        group, times = np.cumsum(new) - 1, time[new]
        gaps = np.where(np.diff(leg[new]) == 0, np.diff(times), np.inf)
        width = np.min([times, np.append(np.inf, gaps), np.append(gaps, np.inf)], axis=0)
        lower = self.lower.copy()
        lower[rows] -= (width * (np.bincount(group, self.count[rows]) > 1))[group]
        return replace(self, lower=lower)

    def reached(self) -> Flags:
        """Return, for each leg and step, whether any unit spent time in it."""
        starts = self.conditions.starts
        if not self.conditions.stepped:
            return np.bincount(self.leg, minlength=len(starts))[:, None] > 0
        longest = np.zeros(len(starts))
        np.maximum.at(longest, self.leg, self.last_seen)
        return starts < longest[:, None]


def informative(lower: Floats, upper: Floats, count: Floats) -> Flags:
    """Return which rows say something of life: not empty, dead on arrival, or survivors with no time on test."""
    return (count > 0) & (upper > 0) & ((lower > 0) | (upper < np.inf))
