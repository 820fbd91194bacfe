"""Weigh the failures that a sheet tells of in words against the unit's own readings.

The dataset only records the words. For each unit, the first note that dates a failure has one of three outcomes:

- The readings have already failed the unit. The note adds nothing, and the failure stays one of drift.
- They have not. The unit's series get `failed_from`, and it counts as a hard failure by that readout.
- Even that fails no series, as when `persist` asks for more readouts than are left. A blocker says so.

A note that gives no date, such as a remark, is a blocker too, unless the readings fail the unit at some age.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from relpipe.findings import Finding
from relpipe.lot.dataset.cell_notes import CellNote, NotesByUnit, cell_findings
from relpipe.lot.degradation.study import failure_rule, judge_series
from relpipe.lot.types.inputs import Series
from relpipe.messages import Message
from relpipe.plan.plan import Plan


def weigh_typed_failures(
    plan: Plan, series: Sequence[Series], notes: NotesByUnit
) -> tuple[list[Series], list[Finding]]:
    """Return the series, with `failed_from` set where a typed failure counts, and the findings on the notes.

    The findings go unit by unit: first those on its other typed cells, and then the one on its failure.
    """
    weighed, findings = list(series), list[Finding]()
    indices: dict[tuple[str, str], list[int]] = {}
    for index, one in enumerate(series):
        indices.setdefault((one.leg, one.unit), []).append(index)
    for (leg, unit), unit_notes in notes.items():
        findings += cell_findings(unit, unit_notes)
        if failures := [note for note in unit_notes if note.tells_of_failure]:
            unit_series, finding = _weigh_unit(plan, [series[index] for index in indices[leg, unit]], failures)
            for index, one in zip(indices[leg, unit], unit_series, strict=True):
                weighed[index] = one
            findings += [finding] if finding else []
    return weighed, findings


def _weigh_unit(plan: Plan, series: list[Series], notes: Sequence[CellNote]) -> tuple[list[Series], Finding | None]:
    """Weigh one unit's notes of failure, which are in order of age, against all its series."""
    unit, seen = series[0].unit, _failed_by(plan, series)
    note = next((note for note in notes if note.dates_failure), None)
    if note is None:
        return series, _unplaced(unit, notes[0]) if seen == math.inf else None
    if seen < note.time or (seen == note.time and note.kind == "result"):
        return series, None
    # A word in place of a reading fails that parameter, if it has a criterion. Otherwise it fails them all.
    alone = note.kind == "failed" and plan.parameters[note.parameter].fails is not None
    failed = [
        replace(one, failed_from=note.time) if one.parameter == note.parameter or not alone else one
        for one in series
    ]
    return failed, _counted(unit, note) if _failed_by(plan, failed) < math.inf else _unplaced(unit, note)


def _failed_by(plan: Plan, series: Iterable[Series]) -> float:
    """Return the age at which one unit's series first meet a failure criterion, or infinity if they never do.

    A destructive measurement has no reference reading of the unit's own, so only its absolute limits apply here.
    """
    ages = []
    for one in series:
        if criterion := plan.parameters[one.parameter].fails:
            reference = math.nan if plan.degradation_of(one.parameter).definition.destructive else None
            ages.append(judge_series(one, failure_rule(criterion), reference).failed_by)
    return min((age for age in ages if age is not None), default=math.inf)


def _counted(unit: str, note: CellNote) -> Finding:
    text = Message(
        '{place}, line {line}: {unit} is marked "{text}", and counts as a hard failure by that readout.',
        **note.citation,
        unit=unit,
    )
    return Finding("failure-marked", "warning", text)


def _unplaced(unit: str, note: CellNote) -> Finding:
    text = Message(
        '{place}, line {line}: {unit} is marked "{text}", but its readings show no failure. Type FAIL in place of '
        "its readings from the readout at which it was found. If it did not fail, reword the cell or exclude "
        "the unit in the plan.",
        **note.citation,
        unit=unit,
    )
    return Finding("failure-unplaced", "blocker", text)
