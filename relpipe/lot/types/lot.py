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
from relpipe.version import VERSION

if TYPE_CHECKING:  # the fits load SciPy, which a pass over unchanged lots has no use for
    from relpipe.findings import Finding
    from relpipe.lot.types.degradation import ParameterResult
    from relpipe.lot.types.exposure import LegExposure
    from relpipe.lot.types.fates import TableRead
    from relpipe.lot.types.life import LifeResult
    from relpipe.lot.types.screening import ScreenResult
    from relpipe.lot.types.unit import UnitResult
    from relpipe.lot.types.verdict import Margin, Sensitivity, Verdict
    from relpipe.plan.plan import Plan


FORMAT = 1
"""The format number of results.json."""


@dataclass(frozen=True, slots=True)
class InputFile:
    """One file that the analysis was given, with the numbers of rows that were read and skipped."""

    file: str
    """The path under inbox/, or the name as given to `analyze`."""
    sha256: str
    role: Literal["lot", "chamber"]
    format: str | None
    """The format that the file was read as, or None if it could not be read."""
    rows: int
    skipped: int
    last_time: datetime | None
    tables: tuple[TableRead, ...] = ()
    """What was read from each of its sheets or members."""

    @property
    def columns(self) -> list[dict[str, str]]:
        """The `name` and the `use` of each column. One that several sheets have, for one use, stands once."""
        pairs = dict.fromkeys((column.name, column.fate.use) for table in self.tables for column in table.columns)
        return [{"name": name, "use": use} for name, use in pairs]


@dataclass(frozen=True, slots=True)
class LegResult:
    """One leg's conditions, its counts of units and failures, and its exposure."""

    stress: Mapping[str, float]
    units: int
    failures: int
    """The failures that were observed. Projected ones are not counted."""
    exposure: LegExposure
    acceleration_factor: Estimate
    """The life at use divided by the life in this leg."""


@dataclass(frozen=True, slots=True)
class LotResult:
    """Everything that the analysis found about one lot, as `relpipe.analyze` returns it and the report shows it.

    Ages and lives are in the plan's unit of time. `verdict` is the answer, `findings` say what limits it, and
    `to_dict` gives the whole as plain data.
    """

    plan: Plan
    inputs: tuple[InputFile, ...]
    judgement: Verdict
    """The verdict, with the estimate that it rests on and the steps that would settle it."""
    findings: tuple[Finding, ...]
    """Blockers come first, then warnings, then information."""
    assumptions: tuple[Message, ...]
    """Every assumption and exclusion, to print beside the verdict."""
    legs: Mapping[str, LegResult]
    units: tuple[UnitResult, ...]
    """The outcome of each unit: failed, projected or censored."""
    life: LifeResult
    """The life at use conditions."""
    degradation: Mapping[str, ParameterResult] = field(default_factory=dict)
    """The analysis of each parameter. It is empty for a lot that has no readings."""
    sensitivity: tuple[Sensitivity, ...] = ()
    """The B10 life and the verdict under other choices of degradation analysis."""
    screening: ScreenResult | None = None
    """The recommended screen, if the plan asks for one."""
    margins: tuple[Margin, ...] = ()
    """How far each untested assumption may be wrong. It is empty unless the lot passes by its bounds."""

    @property
    def verdict(self) -> str:
        """The outcome: `pass`, `fail` or `inconclusive`, or `none` if the plan has no requirement."""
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
        """Return the content of results.json as plain dicts and lists. NaN and infinities become None."""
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
    return _json_value(
        {
            "format": FORMAT,
            "release": VERSION,
            **_pick(plan, "lot title product time_unit"),
            "inputs": _rows(result.inputs, "file sha256 role format rows skipped last_time columns"),
            "verdict": result.verdict,
            "findings": _rows(result.findings, "code severity message"),
            "assumptions": result.assumptions,
            "legs": {name: _leg_json(leg) for name, leg in result.legs.items()},
            "units": _rows(result.units, "leg unit status time time_upper mode count note files"),
            "degradation": {name: _parameter_json(parameter) for name, parameter in result.degradation.items()},
            "life": {
                **_pick(life, "distribution bounds log_likelihood tests"),
                "ranking": _rows(life.ranking, "distribution log_likelihood aicc b10 chosen"),
                "modes": {
                    name: _pick(mode, "failures distribution estimates b10") for name, mode in life.modes.items()
                },
                "confidence": plan.life.confidence,
                "estimates": _estimates(result),
                "assumed": sorted(life.assumed),
            },
            "use": _pick(life, "b10 median mean"),
            "requirement": requirement,
            "margins": _rows(result.margins, "assumption assumed break_even"),
            "sensitivity": _rows(result.sensitivity, "choice setting parameter b10 verdict fits_as_well chosen"),
            "screening": result.screening and _pick(result.screening, "advice duration estimates"),
        }
    )


def _estimates(result: LotResult) -> dict[str, Estimate]:
    """Return the fit's estimates. Each of the plan's coefficients has its key even when nothing was fitted."""
    return {term.name: Estimate(term.assumed) for term in result.plan.terms} | dict(result.life.estimates)


def _leg_json(leg: LegResult) -> dict[str, Any]:
    exposure = leg.exposure
    return {
        **_pick(leg, "stress units failures acceleration_factor"),
        "exposure": exposure.earned,
        "planned_exposure": exposure.planned,
        **_pick(exposure, "expected_finish clock chamber"),
        "excursions": _rows(exposure.excursions, "kind start hours quantity extreme"),
        "interruptions": _rows(exposure.spans, "kind start hours"),
        "cycles": exposure.cycles and _pick(exposure.cycles, "counted short swing dwell_low dwell_high transfer"),
    }


def _parameter_json(parameter: ParameterResult) -> dict[str, Any]:
    test = parameter.back_test
    return {
        **_pick(parameter, "method path unit estimates tests comparison"),
        "legs": {leg: _pick(fit, "estimates tests") for leg, fit in parameter.legs.items()},
        "back_test": test and _pick(test, "fitted_until predicted_at units bias rms_error relative_error"),
    }


def _rows(sources: Iterable[object], names: str) -> list[dict[str, Any]]:
    return [_pick(source, names) for source in sources]


def _pick(source: object, names: str) -> dict[str, Any]:
    """Return some attributes of `source` as a dict. Their `names` are separated by spaces."""
    return {name: getattr(source, name) for name in names.split()}


def _json_value(value: Any) -> Any:
    """Convert a value, and all that it holds, to the types that JSON has."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Message):
        return value.text()
    if isinstance(value, datetime):
        return value.isoformat(timespec="seconds")
    if isinstance(value, Estimate | Significance):
        return _json_value(asdict(value))
    if isinstance(value, Mapping):
        return {str(key): _json_value(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_json_value(item) for item in value]
    return value
