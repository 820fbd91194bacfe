"""Estimates with their bounds along one logarithmic line, against a requirement."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from relpipe.report.charts.ticks import log_ticks


@dataclass(frozen=True, slots=True)
class Range:
    """Percentages from the left. A bound that does not exist is None, and the bar runs off that end."""

    value: float | None
    lower: float | None
    upper: float | None
    target: float | None


@dataclass(frozen=True, slots=True)
class Scale:
    low: float
    high: float

    @classmethod
    def holding(cls, values: Iterable[float | None], margin: float) -> "Scale":
        """A scale with `margin` of its length free at each end. Some value must be above zero."""
        known = [min(max(value, 1e-100), 1e100) for value in values if value is not None and value > 0]
        room = max(max(known) / min(known), 1.2) ** (margin / (1 - 2 * margin))
        return cls(min(known) / room, max(known) * room)

    def place(self, value: float | None) -> float | None:
        if value is None or value <= 0:
            return None
        return round(100 * math.log(min(max(value, self.low), self.high) / self.low, self.high / self.low), 2)

    def range(self, value: float | None, lower: float | None, upper: float | None, target: float | None) -> Range:
        return Range(*map(self.place, (value, lower, upper, target)))

    @property
    def ticks(self) -> list[tuple[float | None, str]]:
        return [(self.place(tick.value), tick.label) for tick in log_ticks(self.low, self.high) if tick.label]
