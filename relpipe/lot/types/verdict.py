"""What the life fit and the verdict give the report."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from relpipe.findings import Finding
from relpipe.messages import Message
from relpipe.stats.estimate import Estimate

if TYPE_CHECKING:
    pass

Outcome = Literal["pass", "fail", "inconclusive", "none"]


@dataclass(frozen=True, slots=True)
class Verdict:
    outcome: Outcome
    target: float | None = None
    estimate: Estimate = Estimate()
    """The required quantity, with one-sided bounds at the requirement's confidence."""
    settle: tuple[Message, ...] = ()
    """What would settle an inconclusive verdict."""
    findings: tuple[Finding, ...] = ()
    assumptions: tuple[Message, ...] = ()
    survived: int = 0
    failed: int = 0
    """For a requirement to survive a time: how many units have reached it, and how many failed within it."""


@dataclass(frozen=True, slots=True)
class Sensitivity:
    """The answer under one other choice."""

    choice: Literal["path", "method", "horizon", "distribution"]
    setting: str
    parameter: str | None
    b10: float | None
    verdict: Outcome | None
    """None when this choice cannot be fitted."""
    fits_as_well: bool
    chosen: bool = False
    note: Message | None = None
