"""Give a leg's planned start, end and pauses as instants, which are true seconds since the epoch."""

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
    """What the plan says of one leg, with the lab's clock and the times of the leg's readings."""

    plan: Plan
    name: str
    leg: Leg
    lab: LabTime
    readings: Floats
    """The instants of the leg's timestamped readings, in order."""
    latest_typed: float | None
    """The greatest age that the leg's tables state, in the plan's time unit; None if they state none."""

    @property
    def start(self) -> float | None:
        """The start in the plan, or else the first reading; None with neither."""
        if self.leg.start is not None:
            return self.lab.instant(self.leg.start)
        return float(self.readings[0]) if self.readings.size else None

    @property
    def end(self) -> float | None:
        """The end in the plan; None while the leg is running."""
        return None if self.leg.end is None else self.lab.instant(self.leg.end)

    @property
    def window(self) -> tuple[float, float]:
        """The start and the end, each infinite if it is not known."""
        return -math.inf if self.start is None else self.start, math.inf if self.end is None else self.end

    @property
    def pauses(self) -> list[tuple[float, float]]:
        """The start and end of each pause, in order, with those that overlap joined."""
        joined: list[tuple[float, float]] = []
        for start, end in sorted((self.lab.instant(p.start), self.lab.instant(p.end)) for p in self.leg.pauses):
            if joined and start <= joined[-1][1]:
                joined[-1] = joined[-1][0], max(end, joined[-1][1])
            elif end > start:
                joined.append((start, end))
        return joined

    @property
    def unit_seconds(self) -> float | None:
        """The seconds in the plan's time unit; None for cycles, or any other label."""
        return SECONDS.get(self.plan.time_unit)

    @property
    def controlled(self) -> tuple[str, ...]:
        """The quantities that the chamber's log is checked on: those that every step states, or a cycle's."""
        if self.leg.cycle is not None:
            return ("temperature",)
        return tuple(quantity for quantity in UNITS if all(quantity in level for level in self.leg.levels))

    @property
    def sensors(self) -> dict[str, str]:
        """The column that the plan names for each quantity, where it names one."""
        return {str(quantity): column for quantity, column in self.leg.sensors.items()}

    @property
    def tolerances(self) -> dict[str, float]:
        """How far each quantity may lie either side of its set point."""
        return self.leg.tolerance.model_dump()

    @property
    def stated_duration(self) -> float | None:
        """The leg's duration in the plan's time unit, or else the sum of its steps' if all state one."""
        durations = [step.duration or 0.0 for step in self.leg.steps]
        return self.leg.duration or (sum(durations) if durations and all(durations) else None)

    @property
    def planned_seconds(self) -> float | None:
        """The seconds from start to end, less the pauses; None unless both are known and in order."""
        start, end = self.window
        if not 0 < end - start < math.inf:
            return None
        return end - start - sum(max(min(stop, end) - max(first, start), 0) for first, stop in self.pauses)
