"""The readings of many units in flat arrays, so that sums over units need no loop."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from relpipe.stats.estimate import Flags, Floats, Indices


@dataclass(frozen=True, slots=True)
class Panel:
    """Finite readings, unit after unit, each in order of time. A unit may have none."""

    time: Floats
    value: Floats
    counts: Indices
    """The number of readings that each unit has."""

    @classmethod
    def of(cls, times: Sequence[Floats], values: Sequence[Floats]) -> "Panel":
        """Join the units' own arrays of times and values."""
        counts = np.array([len(time) for time in times], dtype=np.intp)
        return cls(np.concatenate([np.empty(0), *times]), np.concatenate([np.empty(0), *values]), counts)

    @property
    def starts(self) -> Indices:
        """The index of each unit's first reading."""
        return np.cumsum(self.counts) - self.counts

    def sums(self, readings: NDArray) -> Floats:
        """Sum a value that each reading has over the readings of each unit."""
        totals, filled = np.zeros(len(self.counts)), self.counts > 0
        if filled.any():
            totals[filled] = np.add.reduceat(readings, self.starts[filled], dtype=float)
        return totals

    def spread(self, units: NDArray) -> NDArray:
        """Repeat a value that each unit has at each of its readings."""
        return np.repeat(units, self.counts)

    def first(self, readings: Floats) -> Floats:
        """Return each unit's first entry of `readings`; NaN for a unit with none."""
        return self._pick(readings, self.starts)

    def last(self, readings: Floats) -> Floats:
        """Return each unit's last entry of `readings`; NaN for a unit with none."""
        return self._pick(readings, self.starts + self.counts - 1)

    def where(self, keep: Flags) -> "Panel":
        """Keep the flagged readings. Every unit keeps its place, even with none left."""
        if keep.all():
            return self
        return Panel(self.time[keep], self.value[keep], self.sums(keep).astype(np.intp))

    def units(self, keep: Flags) -> "Panel":
        """Keep the flagged units, with all their readings."""
        if keep.all():
            return self
        readings = self.spread(keep)
        return Panel(self.time[readings], self.value[readings], self.counts[keep])

    def merged(self, group: Indices, groups: int) -> "Panel":
        """Return the panel in which each group of units is one unit."""
        owner = self.spread(group)
        order = np.lexsort((self.time, owner))
        return Panel(self.time[order], self.value[order], np.bincount(owner, minlength=groups))

    def _pick(self, readings: Floats, places: Indices) -> Floats:
        picked, filled = np.full(len(self.counts), np.nan), self.counts > 0
        picked[filled] = readings[places[filled]]
        return picked


def ratio(top: NDArray, bottom: NDArray, otherwise: float = 0.0) -> Floats:
    """Return `top / bottom`, and `otherwise` where `bottom` is not above zero."""
    shape = np.broadcast_shapes(np.shape(top), np.shape(bottom))
    return np.divide(top, bottom, out=np.full(shape, otherwise), where=bottom > 0)
