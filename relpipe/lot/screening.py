"""The screen that a lot's own early failures call for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from relpipe.lot.curves import Curve
from relpipe.lot.findings import Finding
from relpipe.lot.inputs import LegStress
from relpipe.lot.life.result import UnitResult
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.stats.estimate import Estimate


@dataclass(frozen=True, slots=True)
class ScreenResult:
    advice: Message
    """The recommendation in one sentence."""
    duration: Estimate = Estimate()
    estimates: Mapping[str, Estimate] = field(default_factory=dict)
    figures: tuple[tuple[Message, Estimate], ...] = ()
    """Labelled rows for the report's table."""
    removed: Curve | None = None
    """The share of latent defects removed against the screen's duration."""
    bathtub: Curve | None = None
    """The whole lot's hazard against time."""
    findings: tuple[Finding, ...] = ()


def recommend_screen(plan: Plan, legs: Mapping[str, LegStress], units: Sequence[UnitResult]) -> ScreenResult:
    return ScreenResult(Message("The data do not support a screen."))
