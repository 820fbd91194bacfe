"""A leg's clock: what age its units had at any moment."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC

import numpy as np
from numpy.typing import NDArray

from relpipe.lot.exposure.result import LegExposure
from relpipe.lot.findings import Finding
from relpipe.messages import Message
from relpipe.plan.fields import SECONDS
from relpipe.plan.legs import Leg
from relpipe.plan.plan import Plan
from relpipe.readers.table import Source
from relpipe.stats.estimate import Floats


@dataclass(frozen=True, slots=True)
class LegClock:
    exposure: LegExposure
    findings: tuple[Finding, ...]
    assumptions: tuple[Message, ...]
    start: float
    unit: float

    def ages(self, instants: Floats) -> tuple[Floats, NDArray[np.bool_]]:
        return np.maximum(instants - self.start, 0) / self.unit, np.zeros(len(instants), dtype=bool)


def leg_clock(
    plan: Plan, name: str, chamber: Sequence[Source], zone: str | None, *, readings: Floats, latest_typed: float | None
) -> LegClock:
    leg = plan.legs.get(name, Leg())
    unit = SECONDS.get(plan.time_unit, 3600.0)
    start = leg.start.replace(tzinfo=UTC).timestamp() if leg.start else readings.min() if len(readings) else 0.0
    earned = float(readings.max() - start) / unit if len(readings) else latest_typed
    return LegClock(LegExposure(earned, leg.duration), (), (), start, unit)
