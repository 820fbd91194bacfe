"""Wall times, as instruments and plans write them, to true seconds since the epoch."""

import numpy as np
from numpy.typing import NDArray

from relpipe.plan.plan import Plan
from relpipe.stats.estimate import Floats


def instants(
    timestamp: NDArray[np.datetime64], *, file: str, utc_offset_minutes: int | None, plan: Plan, zone: str | None
) -> Floats:
    """One file's wall times, in row order, as true seconds since the epoch."""
    wall = (timestamp - np.datetime64(0, "s")) / np.timedelta64(1, "s")
    return wall - 60 * (utc_offset_minutes or 0)
