"""A LotResult as the plain data of results.json."""

import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import datetime
from typing import TYPE_CHECKING, Any

import numpy as np

from relpipe.messages import Message
from relpipe.stats.estimate import Estimate

if TYPE_CHECKING:
    from relpipe.lot.result import LegResult, LotResult

FORMAT = 1


def document(result: "LotResult") -> dict[str, Any]:
    plan, life, verdict = result.plan, result.life, result.judgement
    requirement = plan.requirement and {
        "kind": plan.requirement.kind,
        "target": plan.requirement.target,
        "confidence": plan.requirement.confidence,
        **_pick(verdict.estimate, "value lower upper"),
        "settle": verdict.settle,
    }
    return _plain(
        {
            "format": FORMAT,
            **_pick(plan, "lot title product time_unit"),
            "inputs": [_pick(file, "file sha256 role format rows skipped last_time") for file in result.inputs],
            "verdict": result.verdict,
            "findings": result.findings,
            "assumptions": result.assumptions,
            "legs": {name: _leg(leg) for name, leg in result.legs.items()},
            "units": [
                _pick(unit, "leg unit status time time_upper mode count note files") for unit in result.units
            ],
            "degradation": {
                name: _pick(parameter, "method path unit estimates tests comparison back_test")
                | {"legs": {leg: _pick(fit, "estimates tests") for leg, fit in parameter.legs.items()}}
                for name, parameter in result.degradation.items()
            },
            "life": {
                **_pick(life, "distribution bounds log_likelihood tests ranking modes rank_regression"),
                "confidence": plan.life.confidence,
                "estimates": _estimates(result),
                "assumed": sorted(life.assumed),
            },
            "use": _pick(life, "b10 median mean"),
            "requirement": requirement,
            "sensitivity": result.sensitivity,
            "screening": result.screening and _pick(result.screening, "advice duration estimates"),
        }
    )


def _estimates(result: "LotResult") -> dict[str, Estimate]:
    """The fit's estimates. A coefficient that the plan asks for keeps its key even when nothing was fitted."""
    return {term.name: Estimate(term.assumed) for term in result.plan.terms} | dict(result.life.estimates)


def _leg(leg: "LegResult") -> dict[str, Any]:
    return {
        **_pick(leg, "stress units failures acceleration_factor"),
        "exposure": leg.exposure.earned,
        **_pick(leg.exposure, "planned clock chamber excursions spans cycles progress expected_finish"),
    }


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
    if is_dataclass(value):
        return {field.name: _plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value
