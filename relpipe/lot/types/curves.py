"""The points and lines that a report plots."""

from dataclasses import dataclass

from relpipe.stats.estimate import Floats


@dataclass(frozen=True, slots=True)
class Curve:
    """A line or a set of points, with an optional confidence band about `y`. NaN is a gap in the line."""

    x: Floats
    y: Floats
    lower: Floats | None = None
    upper: Floats | None = None
