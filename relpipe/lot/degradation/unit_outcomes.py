"""Each unit's outcome: seen to fail, projected to, or censored."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np

from relpipe.lot.degradation.study import ParameterReadings, Study
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.stats.degradation.checks import within_noise
from relpipe.stats.degradation.horizon import MEDIANS, project
from relpipe.stats.degradation.paths import Lines


@dataclass(frozen=True, slots=True)
class ObservedUnits:
    """What was seen of each unit, before any projection."""

    study: Study
    rows: tuple[UnitResult, ...]


def observe_units(study: Study, drifting: Collection[str]) -> ObservedUnits:
    """Hard failures, and crossings of the `drifting` parameters. Another's crossing is left to its own model."""
    failures: dict[int, list[UnitResult]] = {}
    good = np.full(len(study.units), np.inf)
    for name, measured in study.parameters.items():
        for place, track in zip(measured.unit.tolist(), measured.tracks, strict=True):
            if track.failed_by is not None and (track.hard or name in drifting):
                note = _failure_note(name, track.hard, track.failed_by, track.last_good)
                row = UnitResult("", "", "failed", track.last_good, track.failed_by or None, name, note=note)
                failures.setdefault(place, []).append(row)
            elif name in drifting and len(track.time):
                good[place] = min(good[place], track.last_good)
    good = np.where(np.isfinite(good), good, 0.0 if drifting else study.last_read)
    rows = []
    for place, (leg, unit) in enumerate(study.units):
        found, time = failures.get(place, []), float(good[place])
        if record := study.records.get(place):
            found = [record, *found] if record.status == "failed" else found
            time = max(time, record.time)
        row = _first(found) if found else UnitResult(leg, unit, "censored", time)
        rows.append(replace(row, leg=leg, unit=unit, files=study.files[place]))
    return ObservedUnits(study, tuple(rows))


def _first(failures: list[UnitResult]) -> UnitResult:
    first = min(failures, key=lambda row: row.failed_by)
    start = min(row.time for row in failures)
    return first if start == first.time else replace(first, time=start, time_upper=first.failed_by)


def _failure_note(name: str, hard: str | None, failed_by: float, last_good: float) -> Message | None:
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
    seen: ObservedUnits,
    lines: Mapping[str, Lines],
    horizons: Mapping[str, float | None],
    *,
    medians: float = MEDIANS,
    notes: bool = False,
) -> tuple[UnitResult, ...]:
    """Carry the units that were not seen to fail along their `lines`. The life tables' other rows come last."""
    study, names = seen.study, list(lines)
    if not names:
        return (*seen.rows, *study.other_records)
    crossings, good = np.full((2, len(names), len(study.units)), np.inf)
    has_path = np.zeros(len(study.units), dtype=bool)
    for row, name in enumerate(names):
        measured = study.parameters[name]
        times = study.ages(lines[name].crossing(*measured.limits), measured.leg)
        good[row, measured.unit] = measured.last_good
        crossings[row, measured.unit] = np.where(
            measured.last_good > 0, np.maximum(times, measured.last_good), np.inf
        )
        has_path[measured.unit] |= lines[name].fitted & np.isfinite(measured.limits).any(axis=0)
    starts = np.array([row.time if row.status == "failed" else np.inf for row in seen.rows])
    ends = np.array([row.failed_by if row.status == "failed" else np.inf for row in seen.rows])
    crossings[crossings >= starts] = np.inf
    stated = np.array([horizons[name] for name in names], dtype=float)
    found = project(crossings, ends, study.last_read, study.unit_leg, stated, medians)
    rows = list(seen.rows)
    for place, (unit, time, which) in enumerate(
        zip(rows, found.time.tolist(), found.parameter.tolist(), strict=True)
    ):
        if unit.status == "failed":
            if which >= 0:  # Its path crosses before the failure that was seen, in a stretch with no readings.
                rows[place] = replace(unit, time=float(good[which, place]), time_upper=unit.failed_by)
        elif which >= 0:
            observed = min(unit.time, time)
            rows[place] = UnitResult(
                unit.leg, unit.unit, "projected", time, None, names[which], 1, observed, None, unit.files
            )
        elif has_path[place] and time > unit.time:
            rows[place] = replace(unit, time=time, observed=unit.time)
    if notes:
        for name in names:
            _add_notes(rows, study.parameters[name], lines[name], crossings[names.index(name)], found.horizon)
    return (*rows, *study.other_records)


def _add_notes(
    rows: list[UnitResult], measured: ParameterReadings, lines: Lines, crossings: np.ndarray, horizon: np.ndarray
) -> None:
    name, noisy, fitted = measured.name, within_noise(lines), lines.fitted
    for own, place in enumerate(measured.unit.tolist()):
        row, note = rows[place], None
        if row.status == "failed" or (row.status == "projected" and row.mode != name):
            continue
        if row.status == "projected":
            if noisy[own]:
                note = Message(
                    "The trend of {parameter} is within its noise, so this time is rough.", parameter=name
                )
            elif row.time <= measured.last_good[own]:
                note = Message(
                    "The path of {parameter} crosses before its last good reading, which stands instead.",
                    parameter=name,
                )
        elif not fitted[own]:
            note = _no_path_note(measured, own)
        elif math.isfinite(crossings[place]):
            note = Message(
                "{parameter} reaches its limit only past the horizon of {horizon}.",
                parameter=name,
                horizon=float(horizon[place]),
            )
        elif noisy[own] or not lines.slope[own]:
            note = Message("{parameter} is flat, within its noise.", parameter=name)
        else:
            note = Message("{parameter} is moving away from its limit.", parameter=name)
        if note:
            both = Message("{first} {second}", first=row.note, second=note) if row.note else note
            rows[place] = replace(row, note=both)


def _no_path_note(measured: ParameterReadings, own: int) -> Message:
    track, series = measured.tracks[own], measured.series[own]
    if measured.rule.from_maximum and len(track.time) == 1 and track.time[0] > series.time[0]:
        return Message("{parameter} is still rising to its maximum.", parameter=measured.name)
    return Message("{parameter} has too few usable readings for a path.", parameter=measured.name)
