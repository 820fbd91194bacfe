"""A lot's life at use conditions, with the checks and plots that support it. Times are in the plan's unit."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from relpipe.findings import Finding
from relpipe.lot.types.curves import Curve
from relpipe.messages import Message
from relpipe.stats.estimate import Estimate, Floats, LifeAtUse, Significance

if TYPE_CHECKING:  # a result is read without SciPy
    from relpipe.stats.life.early.mixture import MixtureLife
    from relpipe.stats.life.fit import LifeFit


@dataclass(frozen=True, slots=True)
class ProbabilitySeries:
    """The points and the fitted line of one leg, or of the use conditions, on probability paper."""

    leg: str | None
    """The leg's name, or None for the use conditions."""
    mode: str | None
    """The failure mode, or None for all failures together."""
    points: Curve | None
    """The Kaplan-Meier or Turnbull estimate: x is the time, and y is the fraction failed."""
    fit: Curve | None
    """The fitted line, with the axes exchanged: x is the fraction failed, and y is the time, with its band."""


@dataclass(frozen=True, slots=True)
class StressPlot:
    """A plot of life against one stress, from the legs out to use, with the other stresses at their use levels."""

    stress: str
    law: str
    use: float
    b10: Curve
    median: Curve
    points: Mapping[str, tuple[float, Floats]]
    """For each leg, its level and its failed or projected times, moved to the other stresses' use levels."""


@dataclass(frozen=True, slots=True)
class Candidate:
    """One distribution in the ranking by AICc. Its B10 life is at use conditions."""

    distribution: str
    log_likelihood: float | None
    aicc: float | None
    b10: float | None
    chosen: bool
    problem: Message | None = None
    """Why the distribution could not be fitted or chosen, if there is such a reason."""


@dataclass(frozen=True, slots=True)
class ModeResult:
    """The fit of one failure mode, with the other modes censored. Its B10 life is at use conditions.

    A mode that is too sparse for a fit of its own has only its count of failures.
    """

    failures: int
    distribution: str | None
    estimates: Mapping[str, Estimate]
    b10: Estimate


@dataclass(frozen=True, slots=True)
class LifeResult:
    """A lot's life at use conditions, from a life distribution or from a model of degradation.

    Times are in the plan's unit. Each `Estimate` has two-sided bounds at the plan's `life: confidence`, and None
    for any part that the data do not determine. With no argument, it describes a lot of whose life nothing is
    known. docs/methods/life.md gives the methods.
    """

    distribution: str | None = None
    """The life distribution, or the name of the degradation method if life comes from a model of the readings."""
    bounds: str | None = None
    """How the confidence bounds were found, such as `calibrated` or `bootstrap`."""
    log_likelihood: float | None = None
    estimates: Mapping[str, Estimate] = field(default_factory=dict)
    """The distribution's parameters and the laws' coefficients, such as `shape` and `activation_energy` (eV)."""
    assumed: frozenset[str] = frozenset()
    """The keys of `estimates` that were assumed."""
    tests: Mapping[str, Significance] = field(default_factory=dict)
    """The tests between legs, such as `common_shape`. A test of one failure mode has the key `test:mode`."""
    b10: Estimate = Estimate()
    """The age at use by which 10% of the units fail."""
    median: Estimate = Estimate()
    mean: Estimate = Estimate()
    acceleration_factors: Mapping[str, Estimate] = field(default_factory=dict)
    """For each leg, the life at use divided by the life in that leg."""
    ranking: tuple[Candidate, ...] = ()
    """The distributions that were tried."""
    modes: Mapping[str, ModeResult] = field(default_factory=dict)
    """The fit of each failure mode, when the modes were fitted apart."""
    rank_regression: Mapping[str, float] = field(default_factory=dict)
    """Median-rank regression's estimates and B10, for comparison only."""
    probability: tuple[ProbabilitySeries, ...] = ()
    stress_plots: tuple[StressPlot, ...] = ()
    reliability: Curve | None = None
    density: Curve | None = None
    hazard: Curve | None = None
    """The reliability, the density and the hazard are at use conditions, against age."""
    residuals: Curve | None = None
    """A plot of the standardised residuals: x is what the model expects, and y is what was seen."""
    findings: tuple[Finding, ...] = ()
    assumptions: tuple[Message, ...] = ()
    model: LifeAtUse | None = field(default=None, compare=False)
    """Gives any quantile, the mean and the reliability at use. It is None if life at use cannot be stated."""
    fit: "LifeFit | None" = field(default=None, compare=False)
    """The fit of one distribution to all the units' times, if the life at use rests on those times."""
    mixture: "MixtureLife | None" = field(default=None, compare=False)
    """The life with bounds that also hold under a mixture, if some failures are too early for one population.

    `model` has those bounds too, unless the plan asks for `wald` or `likelihood` bounds.
    """
