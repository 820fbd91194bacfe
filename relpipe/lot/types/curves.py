"""Lines that a report draws."""

from dataclasses import dataclass

from relpipe.stats.estimate import Floats


@dataclass(frozen=True, slots=True)
class Curve:
    """A line with an optional band about `y`."""

    x: Floats
    y: Floats
    lower: Floats | None = None
    upper: Floats | None = None
