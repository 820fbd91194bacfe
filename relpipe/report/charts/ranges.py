"""Place estimates, their bounds and a requirement along one logarithmic line.

The gauge on a lot's page and the comparison of lots on the index both use it. It imports no numerical library, so
that the index is quick to write.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from relpipe.report.charts.ticks import log_ticks


@dataclass(frozen=True, slots=True)
class Range:
    """The places of an estimate, its bounds and the target, as percentages from the left.

    A part that does not exist is None. Without a bound, the bar runs off that end.
    """

    value: float | None
    lower: float | None
    upper: float | None
    target: float | None


@dataclass(frozen=True, slots=True)
class Scale:
    """A logarithmic scale from `low` to `high`."""

    low: float
    high: float

    @classmethod
    def spanning(cls, values: Iterable[float | None], margin: float) -> "Scale":
        """Return a scale that spans the positive values, with `margin` of its length free at each end.

        At least one value must be above zero.
        """
        known = [min(max(value, 1e-100), 1e100) for value in values if value is not None and value > 0]
        room = max(max(known) / min(known), 1.2) ** (margin / (1 - 2 * margin))
        return cls(min(known) / room, max(known) * room)

    def place(self, value: float | None) -> float | None:
        """Return a value's place as a percentage from the left, kept on the scale; None unless it is positive."""
        if value is None or value <= 0:
            return None
        return round(100 * math.log(min(max(value, self.low), self.high) / self.low, self.high / self.low), 2)

    def range(self, value: float | None, lower: float | None, upper: float | None, target: float | None) -> Range:
        """Place an estimate, its bounds and the target on this scale."""
        return Range(*map(self.place, (value, lower, upper, target)))

    @property
    def ticks(self) -> list[tuple[float | None, str]]:
        """The place and label of each labelled tick."""
        return [(self.place(tick.value), tick.label) for tick in log_ticks(self.low, self.high) if tick.label]
