"""What the life fit and the verdict give the report."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from relpipe.messages import Message

if TYPE_CHECKING:
    pass


@dataclass(frozen=True, slots=True)
class UnitResult:
    """A unit, or `count` alike. With `time_upper`, it failed after `time` and by `time_upper`.

    A unit that failed at time zero, with no `time_upper`, was dead on arrival and stays outside the fit.
    """

    leg: str
    unit: str
    status: Literal["failed", "projected", "censored"]
    time: float
    time_upper: float | None = None
    mode: str | None = None
    count: int = 1
    observed: float | None = None
    """The age at which it was last seen good, when `time` is projected or censored beyond that."""
    note: Message | None = None
    """Why it got this outcome, when that is not plain."""
    files: tuple[str, ...] = ()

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
