"""The result of a lot's analysis, and the same result as the plain data of results.json.

Arrays in a result are ready to draw, and NaN in one is a gap in the line. Every key of results.json is named here,
so that a new field does not become public by accident.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from relpipe.messages import Message
from relpipe.stats.estimate import Estimate, Significance

if TYPE_CHECKING:  # the fits load SciPy, which a pass over unchanged lots has no use for
    from relpipe.findings import Finding
    from relpipe.lot.types.degradation import ParameterResult
    from relpipe.lot.types.exposure import LegExposure
    from relpipe.lot.types.life import LifeResult
    from relpipe.lot.types.screening import ScreenResult
    from relpipe.lot.types.unit import UnitResult
    from relpipe.lot.types.verdict import Sensitivity, Verdict
    from relpipe.plan.plan import Plan


FORMAT = 1
"""The format number of results.json."""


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
    def unread(self) -> tuple[Finding, ...]:
        """The findings that tell of a file that could not be used."""
        return tuple(finding for finding in self.findings if finding.code == "file-unread")

    @property
    def complete(self) -> bool:
        """Whether every file was read."""
        return not self.unread

    def to_dict(self) -> dict[str, Any]:
        """The content of results.json."""
        return _results_json(self)


def _results_json(result: LotResult) -> dict[str, Any]:
    plan, life, verdict = result.plan, result.life, result.judgement
    requirement = plan.requirement and {
        "kind": plan.requirement.key,
        **_pick(plan.requirement, "target at confidence"),
        "failures": plan.requirement.failures if plan.requirement.survive else None,
        **_pick(verdict.estimate, "value lower upper"),
        "settle": verdict.settle,
    }
    return _plain(
        {
            "format": FORMAT,
            **_pick(plan, "lot title product time_unit"),
            "inputs": _each(result.inputs, "file sha256 role format rows skipped last_time"),
            "verdict": result.verdict,
            "findings": _each(result.findings, "code severity message"),
            "assumptions": result.assumptions,
            "legs": {name: _leg(leg) for name, leg in result.legs.items()},
            "units": _each(result.units, "leg unit status time time_upper mode count note files"),
            "degradation": {name: _parameter(parameter) for name, parameter in result.degradation.items()},
            "life": {
                **_pick(life, "distribution bounds log_likelihood tests"),
                "ranking": _each(life.ranking, "distribution log_likelihood aicc b10 chosen"),
                "modes": {
                    name: _pick(mode, "failures distribution estimates b10") for name, mode in life.modes.items()
                },
                "confidence": plan.life.confidence,
                "estimates": _estimates(result),
                "assumed": sorted(life.assumed),
            },
            "use": _pick(life, "b10 median mean"),
            "requirement": requirement,
            "sensitivity": _each(result.sensitivity, "choice setting parameter b10 verdict fits_as_well chosen"),
            "screening": result.screening and _pick(result.screening, "advice duration estimates"),
        }
    )


def _estimates(result: LotResult) -> dict[str, Estimate]:
    """The fit's estimates. A coefficient that the plan asks for keeps its key even when nothing was fitted."""
    return {term.name: Estimate(term.assumed) for term in result.plan.terms} | dict(result.life.estimates)


def _leg(leg: LegResult) -> dict[str, Any]:
    exposure = leg.exposure
    return {
        **_pick(leg, "stress units failures acceleration_factor"),
        "exposure": exposure.earned,
        "planned_exposure": exposure.planned,
        **_pick(exposure, "expected_finish clock chamber"),
        "excursions": _each(exposure.excursions, "kind start hours quantity extreme"),
        "interruptions": _each(exposure.spans, "kind start hours"),
        "cycles": exposure.cycles and _pick(exposure.cycles, "counted short swing dwell_low dwell_high transfer"),
    }


def _parameter(parameter: ParameterResult) -> dict[str, Any]:
    test = parameter.back_test
    return {
        **_pick(parameter, "method path unit estimates tests comparison"),
        "legs": {leg: _pick(fit, "estimates tests") for leg, fit in parameter.legs.items()},
        "back_test": test and _pick(test, "fitted_until predicted_at units bias rms_error relative_error"),
    }


def _each(sources: Iterable[object], names: str) -> list[dict[str, Any]]:
    return [_pick(source, names) for source in sources]


def _pick(source: object, names: str) -> dict[str, Any]:
    return {name: getattr(source, name) for name in names.split()}


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Message):
        return value.text()
    if isinstance(value, datetime):
        return value.isoformat(timespec="seconds")
    if isinstance(value, Estimate | Significance):
        return _plain(asdict(value))
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value
