"""The result of analysing a lot's early failures for a screen."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from relpipe.findings import Finding
from relpipe.lot.types.curves import Curve
from relpipe.messages import Message
from relpipe.stats.estimate import Estimate


@dataclass(frozen=True, slots=True)
class ScreenResult:
    """The screen that removes a lot's latent defects. Times are in the plan's unit, at the screen's conditions."""

    advice: Message
    """The recommendation, or why there is none."""
    duration: Estimate = field(default_factory=Estimate)
    """The time by which the plan's fraction of the latent defects have shown."""
    estimates: Mapping[str, Estimate] = field(default_factory=dict)
    """`recommended` is the screen to run: the one-sided upper bound on `duration`, rounded up."""
    figures: tuple[tuple[Message, Estimate], ...] = ()
    """Labelled rows for the report's table."""
    removed: Curve | None = None
    """The share of latent defects removed against the screen's duration."""
    bathtub: Curve | None = None
    """The whole lot's hazard against time."""
    findings: tuple[Finding, ...] = ()
