"""A table with its columns' meanings settled: readings over time, or a life table."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, slots=True)
class Channel:
    """A numeric column. NaN is a missing reading; an infinity is an overload mark."""

    name: str
    label: str
    """The name without its unit, or what the plan's `columns:` maps it to. Empty when the sheet gives none."""
    unit: str | None
    values: NDArray[np.float64]
    setpoint: bool = False


@dataclass(frozen=True, slots=True)
class Readings:
    """An instrument log or a readout sheet. At least one of `timestamp` and `elapsed` is there."""

    lines: NDArray[np.int64]
    timestamp: NDArray[np.datetime64] | None
    elapsed: NDArray[np.float64] | None
    elapsed_unit: str | None
    utc_offset_minutes: int | None
    channels: tuple[Channel, ...]
    """Every numeric column that may be a parameter or a stress."""
    units: NDArray[np.object_] | None = None
    """The unit that each row reads; None in a log, where the channels tell the units apart."""
    legs: NDArray[np.object_] | None = None


@dataclass(frozen=True, slots=True)
class LifeTable:
    """Checked rows of failures and survivors. `time_upper` is NaN unless the row failed within an interval."""

    lines: NDArray[np.int64]
    time: NDArray[np.float64]
    time_upper: NDArray[np.float64]
    failed: NDArray[np.bool_]
    count: NDArray[np.int64]
    time_unit: str | None
    channels: tuple[Channel, ...]
    """The other numeric columns, among which the plan finds its stresses."""
    units: NDArray[np.object_] | None = None
    legs: NDArray[np.object_] | None = None
    modes: NDArray[np.object_] | None = None
    failures_assumed: bool = False
    """The table has no status, so every row is taken as a failure."""
