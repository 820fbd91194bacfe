"""The outcome of one unit: when it failed, when it is projected to fail, or how long it survived."""

import math
from dataclasses import dataclass
from typing import Literal

from relpipe.messages import Message


@dataclass(frozen=True, slots=True)
class UnitResult:
    """The outcome of one unit, or of `count` units that are alike. Ages are in the plan's unit, as tested.

    A `failed` unit failed at `time` or, with `time_upper`, after `time` and by `time_upper`. A `projected` unit's
    path reaches its limit at `time`. A `censored` unit is taken to survive to `time`. A unit that failed at time
    zero, with no `time_upper`, was dead on arrival and stays outside the fit.
    """

    leg: str
    unit: str
    status: Literal["failed", "projected", "censored"]
    time: float
    time_upper: float | None = None
    mode: str | None = None
    """The failure mode. For a failure found in readings, it is the parameter's name."""
    count: int = 1
    observed: float | None = None
    """The age at which it was last seen good, when `time` is projected or censored beyond that."""
    note: Message | None = None
    """Why it got this outcome, when that is not plain."""
    files: tuple[str, ...] = ()
    """The files that the outcome was taken from."""
    sudden: bool = False
    """In a lot with readings, whether the unit failed in another way than by their drift."""

    @property
    def latest_age(self) -> float:
        """The latest age that the row gives: the end of its interval, or else its only time."""
        return self.time if self.time_upper is None else self.time_upper

    @property
    def failed_by(self) -> float:
        """The age by which the unit had failed, or is projected to fail. It is infinite for a survivor."""
        return math.inf if self.status == "censored" else self.latest_age

    @property
    def seen_good(self) -> float:
        """The greatest age at which the unit was seen to work. A projection never counts."""
        if self.observed is not None:
            return self.observed
        return 0.0 if self.status == "projected" else self.time

    def as_seen(self) -> "UnitResult":
        """Return the outcome without any projection: a unit not seen to fail is censored where it was last good."""
        return self if self.status == "failed" else self.censored_at(self.seen_good)

    def censored_at(self, age: float) -> "UnitResult":
        """Return the unit as a survivor that left the test at `age`."""
        return UnitResult(self.leg, self.unit, "censored", age, count=self.count, files=self.files)
