"""Find each unit's outcome: seen to fail, projected to fail, or censored."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from relpipe.lot.degradation.study import ParameterReadings, Study
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.stats.degradation.checks import within_noise
from relpipe.stats.degradation.horizon import project_failure_times
from relpipe.stats.degradation.shape.projection import Projection
from relpipe.stats.estimate import Floats


def observe_units(study: Study, drifting: Collection[str], *, breaks: bool = True) -> list[UnitResult]:
    """Find each unit's first observed failure, or else censor it where it was last seen good.

    A drift past the limit counts only for the `drifting` parameters, since another parameter's is left to its own
    model. Without `breaks`, a sudden failure only ends the unit's record. The result is in the order of the study's
    units.
    """
    failures: dict[int, list[UnitResult]] = {}
    good = np.full(len(study.units), np.inf)
    for name, readings in study.parameters.items():
        for place, seen in zip(readings.unit.tolist(), readings.judged, strict=True):
            if seen.failed_by is not None and (breaks or not seen.failed_by if seen.hard else name in drifting):
                note = _failure_note(name, seen.hard, seen.failed_by, seen.last_good)
                row = UnitResult("", "", "failed", seen.last_good, seen.failed_by or None, name, note=note)
                failures.setdefault(place, []).append(replace(row, sudden=seen.hard is not None))
            elif name in drifting and len(seen.time):
                good[place] = min(good[place], seen.last_good)
    good = np.where(np.isfinite(good), good, 0.0 if drifting else study.last_read)
    rows = []
    for place, (leg, unit) in enumerate(study.units):
        own_failures, time = failures.get(place, []), float(good[place])
        if record := study.records.get(place):
            if record.status == "failed" and (breaks or not record.sudden or not record.failed_by):
                own_failures = [record, *own_failures]
            elif record.status != "failed":
                time = max(time, record.time)
        row = _first_failure(own_failures) if own_failures else UnitResult(leg, unit, "censored", time)
        rows.append(replace(row, leg=leg, unit=unit, files=study.files[place]))
    return rows


def without_breaks(units: Sequence[UnitResult]) -> list[UnitResult]:
    """Censor each unit that failed suddenly on test where it was last seen good."""
    return [unit.censored_at(unit.time) if unit.sudden and unit.failed_by else unit for unit in units]


def _first_failure(failures: list[UnitResult]) -> UnitResult:
    """Return the failure that was certain soonest, with its interval opened back to the earliest start of any."""
    first = min(failures, key=lambda row: row.failed_by)
    start = min(row.time for row in failures)
    return first if start == first.time else replace(first, time=start, time_upper=first.failed_by)


def _failure_note(name: str, hard: str | None, failed_by: float, last_good: float) -> Message | None:
    """Explain a hard failure, or one with no good reading under stress before it. Any other needs no note."""
    if hard == "overload":
        return Message("{parameter} stayed in overload, or was marked as failed: a hard failure.", parameter=name)
    if hard == "jump":
        return Message("{parameter} jumped past its limit: a hard failure.", parameter=name)
    if not failed_by or not last_good:
        return Message(
            "{parameter} was past its limit at time zero or at its first readout under stress.", parameter=name
        )
    return None


def project_units(
    study: Study,
    observed: Sequence[UnitResult],
    projections: Mapping[str, Projection],
    horizons: Mapping[str, float | None],
    *,
    medians: float,
    notes: bool,
    instead: Mapping[str, Floats],
) -> list[UnitResult]:
    """Project the units that were not seen to fail, to the first limit that they reach.

    A projection is never earlier than the unit's last good reading. A unit that reaches no limit within the horizon
    is censored. `horizons` has each parameter's stated horizon, or None for `medians` × the leg's median time. With
    `notes`, each outcome that is not plain is explained. `instead` replaces some parameters' crossings.
    """
    names, rows = list(projections), list(observed)
    if not names:
        return rows
    crossings, good = np.full((2, len(names), len(study.units)), np.inf)
    has_path = np.zeros(len(study.units), dtype=bool)
    for row, name in enumerate(names):
        readings, last = study.parameters[name], study.parameters[name].last_good
        times = np.maximum(study.ages(instead.get(name, projections[name].crossings), readings.leg), last)
        good[row, readings.unit] = last
        crossings[row, readings.unit] = np.where(last > 0, times, np.inf)
        if projections[name].trend or name in instead:
            has_path[readings.unit] |= projections[name].paths.fitted
    starts = np.array([row.time if row.status == "failed" else np.inf for row in rows])
    ends = np.array([row.failed_by if row.status == "failed" else np.inf for row in rows])
    crossings[crossings >= starts] = np.inf
    stated = np.array([horizons[name] for name in names], dtype=float)
    projection = project_failure_times(crossings, ends, study.last_read, study.unit_leg, stated, medians)
    for place, (unit, time, which) in enumerate(
        zip(rows, projection.time.tolist(), projection.parameter.tolist(), strict=True)
    ):
        if unit.status == "failed":
            if which >= 0:  # Its path crosses before the failure that was seen, in a stretch with no readings.
                rows[place] = replace(unit, time=float(good[which, place]), time_upper=unit.failed_by)
        elif which >= 0:
            seen_good = min(unit.time, time)
            rows[place] = UnitResult(
                unit.leg, unit.unit, "projected", time, None, names[which], 1, seen_good, None, unit.files
            )
        elif has_path[place] and time > unit.time:
            rows[place] = replace(unit, time=time, observed=unit.time)
    if notes:
        for name, own in zip(names, crossings, strict=True):
            _add_notes(rows, study.parameters[name], projections[name], own, projection.horizon)
    return rows


def _add_notes(
    rows: list[UnitResult], readings: ParameterReadings, projection: Projection, crossings: Floats, horizon: Floats
) -> None:
    """Note on each of `rows`, in place, why this parameter's projection is rough or gave no failure time."""
    lines = readings.own_lines(projection)
    name, noisy, fitted = readings.name, within_noise(lines), lines.fitted
    own_crossings = lines.crossing(*readings.limits)
    for index, place in enumerate(readings.unit.tolist()):
        row = rows[place]
        if row.status == "failed" or (row.status == "projected" and row.mode != name):
            continue
        if row.status == "projected" and noisy[index]:
            note = Message("The trend of {parameter} is within its noise, so this time is rough.")
        elif row.status == "projected":
            if row.time > readings.last_good[index]:
                continue
            note = Message("The path of {parameter} crosses before its last good reading, which stands instead.")
        elif not fitted[index]:
            note = _no_path_note(readings, index)
        elif math.isfinite(crossings[place]):
            note = Message("{parameter} reaches its limit only past the horizon of {horizon}.")
        elif noisy[index] or not lines.slope[index] or not projection.trend:
            note = Message("{parameter} is flat, within its noise.")
        elif math.isfinite(own_crossings[index]):
            note = Message("{parameter} levels off before it reaches its limit.")
        else:
            note = Message("{parameter} is moving away from its limit.")
        note = note.filled(parameter=name, horizon=float(horizon[place]))
        both = Message("{first} {second}", first=row.note, second=note) if row.note else note
        rows[place] = replace(row, note=both)


def _no_path_note(readings: ParameterReadings, index: int) -> Message:
    """Explain why no path could be fitted to one of the parameter's series. `{parameter}` is left open."""
    seen, series = readings.judged[index], readings.series[index]
    if readings.rule.from_maximum and len(seen.time) == 1 and seen.time[0] > series.time[0]:
        return Message("{parameter} is still rising to its maximum.")
    return Message("{parameter} has too few usable readings for a path.")
