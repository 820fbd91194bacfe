"""What a leg's chamber log showed. Dates and times are local time in the workspace's time zone."""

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
    """A period in which one of the chamber's quantities, such as temperature, was out of tolerance."""

    start: datetime
    hours: float
    quantity: str
    extreme: float
    """The value furthest out of tolerance. For a thermal cycle that stalled, it is the temperature of the stall."""
    kind: ExcursionKind = "excursion"
    """Any kind but `excursion` is an ordinary part of running a test."""


@dataclass(frozen=True, slots=True)
class Span:
    """A gap in the chamber's log or a pause of the test: a period that earned no exposure and is no excursion."""

    kind: Literal["gap", "pause"]
    start: datetime
    hours: float


@dataclass(frozen=True, slots=True)
class Trace:
    """Every sample of one of the chamber's quantities during a leg. The report thins them for plotting."""

    time: NDArray[np.datetime64]
    value: Floats
    bands: tuple[tuple[float, float], ...]
    """The tolerance bands, from low to high. A thermal cycle has two."""


@dataclass(frozen=True, slots=True)
class CycleRecord:
    """The thermal cycles of a leg. The swing is in °C and the times in minutes, as medians over the cycles."""

    counted: int
    short: int
    """`counted` cycles were completed. `short` ones did not hold both extremes for the planned dwell."""
    swing: float | None
    dwell_low: float | None
    dwell_high: float | None
    transfer: float | None


@dataclass(frozen=True, slots=True)
class LegExposure:
    """How much stress a leg has had, and what its chamber did in that time."""

    earned: float | None = None
    """The exposure so far, in the plan's unit of time. It is None if the files do not show it."""
    planned: float | None = None
    """The leg's planned duration in the same unit, if the plan gives one."""
    clock: str = "wall"
    """How time was counted, by the name that the plan's `clock` gives it."""
    chamber: str | None = None
    traces: Mapping[str, Trace] = field(default_factory=dict)
    excursions: tuple[Excursion, ...] = ()
    spans: tuple[Span, ...] = ()
    cycles: CycleRecord | None = None
    progress: float | None = None
    """The fraction of the planned exposure that has been earned."""
    expected_finish: datetime | None = None
    """When a running leg should end. It is counted from the leg's last data, and never from today's date."""
