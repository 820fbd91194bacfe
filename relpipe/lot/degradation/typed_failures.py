"""Weigh the failures that a sheet tells of in words against the unit's own readings.

The dataset only records the words. For each unit, the first note that dates a failure has one of three outcomes:

- The readings have already failed the unit. The note adds nothing, and the failure stays one of drift.
- They have not. The unit's series get `failed_from`, and it counts as a hard failure by that readout.
- Even that fails no series, as when `persist` asks for more readouts than are left. A blocker says so.

A note that gives no date, such as a remark, is a blocker too, unless the readings fail the unit at some age.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from relpipe.findings import Finding
from relpipe.lot.dataset.cell_notes import CellNote, NotesByUnit, cell_findings
from relpipe.lot.degradation.study import earliest_reference, judge_series
from relpipe.lot.types.failure_rule import failure_rule
from relpipe.lot.types.inputs import Series
from relpipe.messages import Message
from relpipe.plan.plan import Plan


def weigh_typed_failures(
    plan: Plan, series: Sequence[Series], notes: NotesByUnit
) -> tuple[list[Series], list[Finding]]:
    """Return the series, with `failed_from` set where a typed failure counts, and the findings on the notes.

    The findings go unit by unit: first those on its other typed cells, and then the one on its failure.
    """
    findings: list[Finding] = []
    by_unit: dict[tuple[str, str], dict[str, Series]] = {}
    for one in series:
        by_unit.setdefault((one.leg, one.unit), {})[one.parameter] = one
    references = {
        name: earliest_reference([one for one in series if one.parameter == name])
        for name in {one.parameter for one in series}
        if notes and plan.degradation_of(name).definition.destructive
    }
    for (leg, unit), unit_notes in notes.items():
        findings += cell_findings(unit, unit_notes)
        if failures := [note for note in unit_notes if note.tells_of_failure]:
            weighed, finding = _weigh_unit(plan, list(by_unit[leg, unit].values()), failures, references)
            by_unit[leg, unit] = {one.parameter: one for one in weighed}
            findings += [finding] if finding else []
    return [by_unit[one.leg, one.unit][one.parameter] for one in series], findings


def _weigh_unit(
    plan: Plan, series: list[Series], notes: Sequence[CellNote], references: Mapping[str, float]
) -> tuple[list[Series], Finding | None]:
    """Weigh one unit's notes of failure, which are in order of age, against all its series."""
    unit, seen = series[0].unit, _failed_by(plan, series, references)
    note = next((note for note in notes if note.dates_failure), None)
    if note is None:
        return series, _unplaced(unit, notes[0]) if seen == math.inf else None
    if seen < note.time or (seen == note.time and note.kind == "result"):
        return series, None
    # A word in place of a reading fails that parameter, if it has a criterion. Otherwise it fails all on its clock.
    alone = note.kind == "failed" and plan.parameters[note.parameter].fails is not None
    names = {note.parameter} if alone else note.same_clock
    failed = [replace(one, failed_from=note.time) if one.parameter in names else one for one in series]
    counts = _failed_by(plan, failed, references) < math.inf
    return failed, _counted(unit, note) if counts else _unplaced(unit, note)


def _failed_by(plan: Plan, series: Iterable[Series], references: Mapping[str, float]) -> float:
    """Return the age at which one unit's series first meet a failure criterion, or infinity if they never do.

    `references` has the lot's reference reading for each destructive measurement. Such a reading bears out a note
    only if it is past the limit both from that and from the unit's own first reading.
    """
    ages = [math.inf]
    for one in series:
        if criterion := plan.parameters[one.parameter].fails:
            tried = (
                (references[one.parameter], earliest_reference([one])) if one.parameter in references else [None]
            )
            found = [judge_series(one, failure_rule(criterion), reference).failed_by for reference in tried]
            ages.append(max(math.inf if age is None else age for age in found))
    return min(ages)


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
