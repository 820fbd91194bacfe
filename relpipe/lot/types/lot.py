"""Everything that a report says about a lot. Arrays are ready to draw; NaN in one is a gap in the line."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING, Any, Literal

from relpipe.lot.types.results_json import document

if TYPE_CHECKING:  # the fits load SciPy, which a pass over unchanged lots has no use for
    from relpipe.findings import Finding
    from relpipe.lot.types.degradation import ParameterResult
    from relpipe.lot.types.exposure import LegExposure
    from relpipe.lot.types.life import LifeResult
    from relpipe.lot.types.screening import ScreenResult
    from relpipe.lot.types.unit import UnitResult
    from relpipe.lot.types.verdict import Sensitivity, Verdict
    from relpipe.messages import Message
    from relpipe.plan.plan import Plan
    from relpipe.stats.estimate import Estimate


@dataclass(frozen=True, slots=True)
class InputFile:
    file: str
    """The path under inbox/, or the name as given to `analyze`."""
    sha256: str
    role: Literal["lot", "chamber"]
    format: str | None
    """None when the file could not be read."""
    rows: int
    skipped: int
    last_time: datetime | None


@dataclass(frozen=True, slots=True)
class LegResult:
    stress: Mapping[str, float]
    units: int
    failures: int
    """Seen, not projected."""
    exposure: LegExposure
    acceleration_factor: Estimate


@dataclass(frozen=True, slots=True)
class LotResult:
    plan: Plan
    inputs: tuple[InputFile, ...]
    judgement: Verdict
    findings: tuple[Finding, ...]
    """Blockers first."""
    assumptions: tuple[Message, ...]
    """Every assumption and exclusion, to print beside the verdict."""
    legs: Mapping[str, LegResult]
    units: tuple[UnitResult, ...]
    life: LifeResult
    degradation: Mapping[str, ParameterResult] = field(default_factory=dict)
    sensitivity: tuple[Sensitivity, ...] = ()
    screening: ScreenResult | None = None

    @property
    def verdict(self) -> str:
        """`pass`, `fail`, `inconclusive`, or `none` without a requirement."""
        return self.judgement.outcome

    @property
    def complete(self) -> bool:
        """Whether every file was read and every stage ran."""
        return not any(finding.code in ("file-unread", "analysis-failed") for finding in self.findings)

    def to_dict(self) -> dict[str, Any]:
        """The content of results.json."""
        return document(self)
