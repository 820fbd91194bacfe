"""Analyse the degradation in plain arrays or a DataFrame, with no files and no plan."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from pydantic import ValidationError

from relpipe.errors import InputError
from relpipe.lot.dataset.file_readings import FileReadings
from relpipe.lot.dataset.series import merge_series
from relpipe.lot.degradation.analysis import DegradationOutcome, analyse_degradation
from relpipe.lot.degradation.study import judge_series
from relpipe.lot.fates.frames import frame_findings, other_columns
from relpipe.lot.fates.known_units import KnownUnits
from relpipe.lot.life.stresses import needed_stresses
from relpipe.lot.tables.sources import TableOrigin
from relpipe.lot.types.failure_rule import failure_rule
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
    repeats: Literal["worst", "last", "median"] | None = None,
) -> DegradationOutcome:
    """Estimate life from the drift of one parameter towards a failure limit.

    Times may be in any one unit, and the lives come out in it. The `tm21` method takes them as hours. Temperatures
    are in °C and humidity in %RH. The keyword arguments mean what they do in a plan.

    Args:
        data: A DataFrame, or a dict of equally long arrays, with a row for each reading. Its columns are `unit`,
            `time` (the age on test), the one that `value` names, and one for each stress that has a law. NaN is a
            missing reading. Readings at the same stresses form a leg. Any other column gives a finding if it speaks
            of a failure, or singles out some units, as a remark or a flag does.
        fails: The failure criterion, such as `{"below": "70%"}`, `{"above": 5.2}` or `{"drift": "10%"}`. A number
            is in the readings' unit, and a percentage is of the unit's reference reading.
        value: The name of the column of readings.
        method: `pseudo` projects each unit's path to the limit and fits a life distribution to those times.
            `none` uses only the crossings that were seen. `mixed`, `pooled`, `wiener`, `gamma`, `destructive` and
            `tm21` model the readings themselves.
        path: `linear`, `exponential`, `power`, `logarithmic` or `sqrt`, or `auto`, which under `pseudo` learns
            the shape from the readings and otherwise takes the named path that fits best.
        horizon: The latest time to project a unit's failure to. By default it is 3 × the leg's median time, and at
            most 100 × its last readout.
        rate: How rates vary between units under the `mixed` method: `normal` or `lognormal`.
        acceleration: The law for each stress. `{"temperature": "arrhenius"}` estimates the coefficient, and
            `{"temperature": {"law": "arrhenius", "ea": 0.7}}` assumes it.
        use: The level of each stress in service, such as `{"temperature": 40}`.
        life: The settings of the life fit: `distribution`, `bounds`, `shape`, and the `confidence` of the
            two-sided bounds, which is 0.95 by default.
        repeats: Which of several readings of a unit at one age is judged: the `worst`, the `last` in the order of
            the rows, or their `median`. Left out, the worst is, and a finding quotes them. That finding is a
            blocker if another choice would change which units are seen to fail.

    Returns:
        The outcome. Its `life` has `b10`, `median`, `mean`, `estimates` and `findings`, and a `model` that gives
        any quantile. Its `units` are the units' outcomes, `parameters[value]` is the fit of the readings, and its
        own `findings` are those about the readings. A model that cannot be fitted raises no error: the lives are
        None, and a finding says why.

    Raises:
        InputError: An argument is not valid, or a column is missing, of another length or holds unusable values.

    References:
        docs/methods/degradation.md describes each method. `pooled` follows Nelson, Accelerated Testing, chapter 11;
        `mixed` follows Lu and Meeker, Technometrics 35 (1993); `destructive` follows Escobar, Meeker, Kugler and
        Kramer, Accelerated Destructive Degradation Tests; and `tm21` follows IES TM-21.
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
                "repeats": repeats,
            }
        )
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(str(part) for part in first["loc"]).removeprefix(f"parameters.{value}.")
        raise InputError(
            f"{place.removeprefix('degradation.')}: {first['msg'].removeprefix('Value error, ')}."
        ) from None
    names = list(dict.fromkeys([*needed_stresses(plan), *(name for name in plan.use if name in data)]))
    legs, readings = _legs_and_readings(data, value, names)
    merged = merge_series(plan, readings, {})
    outcome = analyse_degradation(plan, legs, merged.series, recorded=())
    findings = [*merged.findings]
    if merged.repeats and repeats is None and _failures_depend_on_choice(plan, readings, merged.series):
        findings = [merged.repeats.question()]
    units = KnownUnits(plan, [(one.leg, one.unit) for one in readings], outcome.units)
    findings += frame_findings(readings, units, merged.counters)
    return replace(
        outcome, findings=(*findings, *outcome.findings), assumptions=(*merged.assumptions, *outcome.assumptions)
    )


def _failures_depend_on_choice(plan: Plan, readings: Sequence[FileReadings], worst: Sequence[Series]) -> bool:
    """Tell whether the last of the repeated readings, or their median, shows other failures than the worst does."""

    def failed(series: Series) -> bool:
        criterion = plan.parameters[series.parameter].fails
        return criterion is not None and judge_series(series, failure_rule(criterion)).failed_by is not None

    seen = list(map(failed, worst))
    plans = (plan.model_copy(update={"repeats": repeats}) for repeats in ("last", "median"))
    return any(seen) and any(list(map(failed, merge_series(one, readings, {}).series)) != seen for one in plans)


def _legs_and_readings(
    data: Any, parameter: str, stresses: list[str]
) -> tuple[dict[str, LegStress], list[FileReadings]]:
    """Check the columns, and split the rows into a leg for each set of stresses and the readings of each unit."""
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
    origin = TableOrigin(
        "the data", "", None, (), other_columns(data, {"unit", "time", parameter, *stresses}, len(codes))
    )
    legs, readings = {}, []
    for rows in np.split(order, np.flatnonzero(changes) + 1):
        stress = {name: float(level[rows[0]]) for name, level in zip(stresses, levels, strict=True)}
        leg = ", ".join(f"{name} {level:.12g}" for name, level in stress.items()) or "all"
        legs[leg] = LegStress(stress)
        unit = str(units[codes[rows[0]]])
        readings.append(
            FileReadings(leg, unit, parameter, origin, False, time[rows], value[rows], (), parameter, rows)
        )
    return legs, readings


def _column(data: Any, name: str) -> np.ndarray:
    try:
        return np.asarray(data[name]).ravel()
    except (KeyError, IndexError, TypeError, ValueError):
        raise InputError(
            f"The data have no column {name!r}. Give a DataFrame or a dict of arrays with it."
        ) from None


def _numbers(data: Any, name: str, rows: int) -> Floats:
    """Return a column as floats. Raises InputError unless it holds `rows` plain numbers."""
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
    """Raise InputError for the first row of a column that is not `valid`."""
    if not valid.all():
        raise InputError(f"Column {name!r} needs {what} in row {np.argmin(valid):,} (counting from 0). Correct it.")
