"""What the plan says of how a leg was run, in true time."""

import math
from dataclasses import dataclass

from relpipe.lot.exposure.lab_time import LabTime
from relpipe.plan.legs import Leg
from relpipe.plan.plan import Plan
from relpipe.stats.estimate import Floats
from relpipe.units import SECONDS

UNITS = {"temperature": "°C", "humidity": "%RH"}
"""What a chamber controls, and the unit of each."""


@dataclass(frozen=True, slots=True)
class LegSchedule:
    plan: Plan
    name: str
    leg: Leg
    lab: LabTime
    readings: Floats
    """The instants of the leg's timestamped readings, in order."""
    latest_typed: float | None

    @property
    def start(self) -> float | None:
        """The plan's, or else the first reading's."""
        if self.leg.start is not None:
            return self.lab.instant(self.leg.start)
        return float(self.readings[0]) if self.readings.size else None

    @property
    def end(self) -> float | None:
        """None while the leg is running."""
        return None if self.leg.end is None else self.lab.instant(self.leg.end)

    @property
    def window(self) -> tuple[float, float]:
        return -math.inf if self.start is None else self.start, math.inf if self.end is None else self.end

    @property
    def pauses(self) -> list[tuple[float, float]]:
        """In order, with those that overlap joined."""
        joined: list[tuple[float, float]] = []
        for start, end in sorted((self.lab.instant(p.start), self.lab.instant(p.end)) for p in self.leg.pauses):
            if joined and start <= joined[-1][1]:
                joined[-1] = joined[-1][0], max(end, joined[-1][1])
            elif end > start:
                joined.append((start, end))
        return joined

    @property
    def unit_seconds(self) -> float | None:
        """The length of the plan's time unit; None for cycles, or any other label."""
        return SECONDS.get(self.plan.time_unit)

    @property
    def controlled(self) -> tuple[str, ...]:
        """The quantities that the chamber's log is judged by."""
        if self.leg.cycle is not None:
            return ("temperature",)
        return tuple(quantity for quantity in UNITS if all(quantity in level for level in self.leg.levels))

    @property
    def sensors(self) -> dict[str, str]:
        return {str(quantity): column for quantity, column in self.leg.sensors.items()}

    @property
    def tolerances(self) -> dict[str, float]:
        return self.leg.tolerance.model_dump()

    @property
    def stated_duration(self) -> float | None:
        """The leg's own, or the sum of its steps'."""
        durations = [step.duration or 0.0 for step in self.leg.steps]
        return self.leg.duration or (sum(durations) if durations and all(durations) else None)

    @property
    def planned_seconds(self) -> float | None:
        """From start to end, less the pauses."""
        start, end = self.window
        if not 0 < end - start < math.inf:
            return None
        return end - start - sum(max(min(stop, end) - max(first, start), 0) for first, stop in self.pauses)
