"""What the life fit and the verdict give the report."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from relpipe.findings import Finding
from relpipe.lot.types.curves import Curve
from relpipe.messages import Message
from relpipe.stats.estimate import Estimate, Floats, LifeAtUse, Significance

if TYPE_CHECKING:  # a result is read without SciPy
    from relpipe.stats.life.fit import LifeFit


@dataclass(frozen=True, slots=True)
class ProbabilitySeries:
    """One leg, or the use conditions, on probability paper."""

    leg: str | None
    """None for the use conditions."""
    mode: str | None
    points: Curve | None
    """Kaplan-Meier or Turnbull: x is time, y the fraction failed."""
    fit: Curve | None
    """x is the fraction failed, y the time, with its band."""


@dataclass(frozen=True, slots=True)
class StressPlot:
    """Life against one stress, from the legs out to use, the other stresses held at use."""

    stress: str
    law: str
    use: float
    b10: Curve
    median: Curve
    points: Mapping[str, tuple[float, Floats]]
    """For each leg, its level and its failed or projected times, moved to the other stresses' use levels."""


@dataclass(frozen=True, slots=True)
class Candidate:
    """A row of the ranking of distributions."""

    distribution: str
    log_likelihood: float | None
    aicc: float | None
    b10: float | None
    chosen: bool
    problem: Message | None = None


@dataclass(frozen=True, slots=True)
class ModeResult:
    failures: int
    distribution: str | None
    estimates: Mapping[str, Estimate]
    b10: Estimate


@dataclass(frozen=True, slots=True)
class LifeResult:
    """The default is a lot about whose life nothing can be said."""

    distribution: str | None = None
    bounds: str | None = None
    log_likelihood: float | None = None
    estimates: Mapping[str, Estimate] = field(default_factory=dict)
    assumed: frozenset[str] = frozenset()
    """The keys of `estimates` that were assumed."""
    tests: Mapping[str, Significance] = field(default_factory=dict)
    b10: Estimate = Estimate()
    median: Estimate = Estimate()
    mean: Estimate = Estimate()
    acceleration_factors: Mapping[str, Estimate] = field(default_factory=dict)
    ranking: tuple[Candidate, ...] = ()
    modes: Mapping[str, ModeResult] = field(default_factory=dict)
    rank_regression: Mapping[str, float] = field(default_factory=dict)
    """Median-rank regression's estimates and B10, for comparison only."""
    probability: tuple[ProbabilitySeries, ...] = ()
    stress_plots: tuple[StressPlot, ...] = ()
    reliability: Curve | None = None
    density: Curve | None = None
    hazard: Curve | None = None
    residuals: Curve | None = None
    """Standardised residuals: x as the model expects them, y as seen."""
    findings: tuple[Finding, ...] = ()
    assumptions: tuple[Message, ...] = ()
    model: LifeAtUse | None = field(default=None, compare=False)
    fit: "LifeFit | None" = field(default=None, compare=False)
    """One distribution through the units' times, when the life at use rests on them."""
