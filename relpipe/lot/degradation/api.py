"""Degradation analysis of plain arrays or a DataFrame, with no files and no plan."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from pydantic import ValidationError

from relpipe.errors import InputError
from relpipe.lot.dataset.series import one_per_age
from relpipe.lot.degradation.analysis import DegradationOutcome, analyse_degradation
from relpipe.lot.life.stresses import needed_stresses
from relpipe.lot.types.inputs import LegStress, Series
from relpipe.plan.models import MethodName, PathName
from relpipe.plan.plan import Plan
from relpipe.stats.estimate import Floats


def fit_degradation(
    data: Any,
    *,
    fails: Mapping[str, Any],
    value: str = "value",
    method: MethodName = "pseudo",
    path: PathName = "auto",
    horizon: float | None = None,
    rate: str = "normal",
    acceleration: Mapping[str, Any] | None = None,
    use: Mapping[str, float] | None = None,
    life: Mapping[str, Any] | None = None,
) -> DegradationOutcome:
    """Life from the drift of one parameter.

    `data` is a DataFrame, or a dict of equally long arrays, with a row for each reading. Its columns are `unit`,
    `time`, the one that `value` names, and one for each stress that has a law. The other arguments are as in a
    plan: `fails={"below": "70%"}`, `acceleration={"temperature": "arrhenius"}`, `use={"temperature": 40}`.

    The result's `life` has `b10`, `median`, `mean`, `estimates` and `findings`, and a `model` that gives any
    quantile. Its `units` are the units' outcomes, and `parameters[value]` is the fit of the readings.
    """
    try:
        plan = Plan.model_validate(
            {
                "lot": "data",
                "parameters": {value: {"fails": fails}},
                "degradation": {"method": method, "path": path, "horizon": horizon, "rate": rate},
                "acceleration": acceleration or {},
                "use": use or {},
                "life": life or {},
            }
        )
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(str(part) for part in first["loc"]).removeprefix(f"parameters.{value}.")
        raise InputError(
            f"{place.removeprefix('degradation.')}: {first['msg'].removeprefix('Value error, ')}."
        ) from None
    names = list(dict.fromkeys([*needed_stresses(plan), *(name for name in plan.use if name in data)]))
    return analyse_degradation(plan, *_series(data, value, names), recorded=())


def _series(data: Any, parameter: str, stresses: list[str]) -> tuple[dict[str, LegStress], list[Series]]:
    import pandas as pd

    codes, units = pd.factorize(_column(data, "unit"))
    time, value, *levels = (_numbers(data, name, len(codes)) for name in ("time", parameter, *stresses))
    if not len(codes):
        raise InputError("The data have no rows. Give one row for each reading.")
    _require("unit", codes >= 0, "a name")
    _require("time", np.isfinite(time) & (time >= 0), "an age of zero or more")
    for name, level in zip(stresses, levels, strict=True):
        _require(name, np.isfinite(level), "a number")
    order = np.lexsort((codes, *levels)) if levels else np.argsort(codes, kind="stable")
    changes = np.any([np.diff(key[order]) != 0 for key in (codes, *levels)], axis=0)
    legs, series = {}, []
    for rows in np.split(order, np.flatnonzero(changes) + 1):
        stress = {name: float(level[rows[0]]) for name, level in zip(stresses, levels, strict=True)}
        leg = ", ".join(f"{name} {level:.12g}" for name, level in stress.items()) or "all"
        legs[leg] = LegStress(stress)
        readings = one_per_age(time[rows], value[rows], np.zeros(len(rows), dtype=bool))
        series.append(Series(leg, str(units[codes[rows[0]]]), parameter, *readings))
    return legs, series


def _column(data: Any, name: str) -> np.ndarray:
    try:
        return np.asarray(data[name]).ravel()
    except (KeyError, IndexError, TypeError, ValueError):
        raise InputError(
            f"The data have no column {name!r}. Give a DataFrame or a dict of arrays with it."
        ) from None


def _numbers(data: Any, name: str, rows: int) -> Floats:
    column = _column(data, name)
    if len(column) != rows:
        raise InputError(f"Column {name!r} has {len(column):,} rows but 'unit' has {rows:,}. Give each as many.")
    if column.dtype.kind in "mM":
        raise InputError(f"Column {name!r} holds dates or durations. Give plain numbers, such as hours on test.")
    try:
        return column.astype(float)
    except (TypeError, ValueError) as error:
        raise InputError(f"Column {name!r} must hold numbers, with NaN for a missing reading: {error}.") from None


def _require(name: str, valid: np.ndarray, what: str) -> None:
    if not valid.all():
        raise InputError(f"Column {name!r} needs {what} in row {np.argmin(valid):,} (counting from 0). Correct it.")
