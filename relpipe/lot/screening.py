"""The screen that a lot's own early failures call for."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from relpipe.lot.curves import Curve
from relpipe.lot.findings import Finding
from relpipe.messages import Message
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
