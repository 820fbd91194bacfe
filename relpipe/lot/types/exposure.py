"""What a leg's chamber record gives the report. Moments are wall time in the workspace's zone."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from relpipe.stats.estimate import Floats

ExcursionKind = Literal["excursion", "warm-up", "cool-down", "readout"]


@dataclass(frozen=True, slots=True)
class Excursion:
    start: datetime
    hours: float
    quantity: str
    extreme: float
    """For a thermal cycle that stalled, the temperature that it sat at."""
    kind: ExcursionKind = "excursion"
    """Any other kind is an ordinary part of running a test."""


@dataclass(frozen=True, slots=True)
class Span:
    """A stretch that earned nothing and is no excursion."""

    kind: Literal["gap", "pause"]
    start: datetime
    hours: float


@dataclass(frozen=True, slots=True)
class Trace:
    """Every sample of one quantity over the leg; the report thins them."""

    time: NDArray[np.datetime64]
    value: Floats
    bands: tuple[tuple[float, float], ...]
    """The tolerance bands, low to high: two for a thermal cycle."""


@dataclass(frozen=True, slots=True)
class CycleRecord:
    """Swing in °C and times in minutes, as medians over the cycles."""

    counted: int
    short: int
    swing: float | None
    dwell_low: float | None
    dwell_high: float | None
    transfer: float | None


@dataclass(frozen=True, slots=True)
class LegExposure:
    earned: float | None = None
    """In the plan's time unit; None when nothing tells."""
    planned: float | None = None
    clock: str = "wall"
    chamber: str | None = None
    traces: Mapping[str, Trace] = field(default_factory=dict)
    excursions: tuple[Excursion, ...] = ()
    spans: tuple[Span, ...] = ()
    cycles: CycleRecord | None = None
    progress: float | None = None
    """`earned` over `planned`."""
    expected_finish: datetime | None = None
    """For a running leg, counted from its last data and never from today's date."""
