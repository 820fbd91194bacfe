"""The verdict on a lot, and how it changes with the assumptions and the choices of analysis."""

from dataclasses import dataclass
from typing import Literal

from relpipe.findings import Finding
from relpipe.messages import Message
from relpipe.stats.estimate import Estimate
from relpipe.stats.laws import Term

Outcome = Literal["pass", "fail", "inconclusive", "none"]
Choice = Literal["path", "method", "horizon", "distribution"]


def outcome_word(outcome: Outcome) -> Message:
    """Return the words for a pass, a fail or an inconclusive outcome, to follow "would be" in a sentence."""
    if outcome == "inconclusive":
        return Message("inconclusive")
    return Message("a pass") if outcome == "pass" else Message("a fail")


@dataclass(frozen=True, slots=True)
class Verdict:
    """The judgement of a lot against its requirement. The outcome is `none` if the plan has no requirement."""

    outcome: Outcome
    target: float | None = None
    """The value that the requirement asks for."""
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
class Margin:
    """How far an assumption that the data cannot test may be wrong before the pass is lost."""

    assumption: str
    """`shape`, `later_drift`, or a law's coefficient by its name among the estimates."""
    assumed: float
    """The value that the analysis used, which may be an estimate. For `later_drift`, a factor on speed, it is 1."""
    lowest: float | None = None
    highest: float | None = None
    """The pass holds from `lowest` to `highest`. Each is None if the pass is not lost on that side."""
    term: Term | None = None
    """The law, if the assumption is its coefficient."""
    beyond_test: bool = False
    """Whether the coefficient changes only between use and the nearest stress tested, and not among the legs."""
    needs_no_law: bool = False
    """Whether the pass holds even if the law's stress does not shorten life at all."""

    @property
    def break_even(self) -> float | None:
        """The value nearest to the assumed one at which the pass is lost, or None if it never is."""
        edges = (edge for edge in (self.lowest, self.highest) if edge is not None)
        return min(edges, key=lambda edge: abs(edge - self.assumed), default=None)


@dataclass(frozen=True, slots=True)
class Sensitivity:
    """The B10 life at use and the verdict when one choice of analysis has the given `setting`."""

    choice: Choice
    setting: str
    parameter: str | None
    """The parameter that the choice applies to, or None if it applies to the whole lot."""
    b10: float | None
    verdict: Outcome | None
    """It is None if this setting cannot be fitted."""
    fits_as_well: bool
    """Whether the data support this setting about as well as the one in force."""
    chosen: bool = False
    """Whether this is the setting in force."""
    note: Message | None = None
    """The first misfit or blocker that this setting has and the one in force does not."""
