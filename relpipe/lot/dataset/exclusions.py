"""Apply the plan's exclusions to the series, the life tables' rows and the notes, and state each in words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from relpipe.findings import Finding
from relpipe.lot.dataset.cell_notes import CellNote, NotesByUnit
from relpipe.lot.tables.names import name_key
from relpipe.lot.types.inputs import Series
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.plan.models import Exclusion
from relpipe.plan.plan import Plan


@dataclass(frozen=True, slots=True)
class AfterExclusions:
    """What is left of a lot's data, with a statement of each exclusion applied and a finding on any other."""

    series: list[Series]
    recorded: list[UnitResult]
    notes: NotesByUnit
    statements: list[Message]
    findings: list[Finding]


def apply_exclusions(
    plan: Plan, series: Sequence[Series], recorded: Sequence[UnitResult], notes: NotesByUnit
) -> AfterExclusions:
    """Drop each excluded unit, or only what was seen of it after the exclusion's `after` age.

    An exclusion that could mean units in several legs is not applied, and gives a blocker.
    """
    kept_series, kept_rows, kept_notes = list(series), list(recorded), dict(notes)
    statements, findings = [], []
    everything: list[Series | UnitResult] = [*series, *recorded]
    for exclusion in plan.exclude:
        legs = list(dict.fromkeys(item.leg for item in everything if _applies(exclusion, item.leg, item.unit)))
        if len(legs) > 1:
            text = Message(
                "The plan excludes {unit}, but legs {legs} each have one so named. Add leg to the exclusion.",
                unit=exclusion.unit,
                legs=legs,
            )
            findings.append(Finding("exclusion-unclear", "blocker", text))
            continue
        if everything and not legs:
            text = Message("The plan excludes {unit}, but no file has such a unit.", unit=exclusion.unit)
            findings.append(Finding("exclusion-unused", "warning", text))
            continue
        statements.append(_statement(exclusion, plan.time_unit))
        after, keys = exclusion.after, [key for key in kept_notes if _applies(exclusion, *key)]
        if after is None:
            kept_series = [one for one in kept_series if not _applies(exclusion, one.leg, one.unit)]
            kept_rows = [row for row in kept_rows if not _applies(exclusion, row.leg, row.unit)]
            kept_notes = {key: own for key, own in kept_notes.items() if key not in keys}
        else:
            kept_series = [
                one.where(one.time <= after) if _applies(exclusion, one.leg, one.unit) else one
                for one in kept_series
            ]
            kept_rows = [
                _censored(row, after) if _applies(exclusion, row.leg, row.unit) else row for row in kept_rows
            ]
            kept_notes |= {key: _notes_until(kept_notes[key], after) for key in keys}
    return AfterExclusions(kept_series, kept_rows, kept_notes, statements, findings)


def is_withdrawn(plan: Plan, unit: UnitResult, before: float = math.inf) -> bool:
    """Tell whether an exclusion with `after` takes the unit off the test, unfailed, `before` some age."""
    return unit.status != "failed" and any(
        exclusion.after is not None and exclusion.after < before and _applies(exclusion, unit.leg, unit.unit)
        for exclusion in plan.exclude
    )


def excluded_from(plan: Plan, leg: str, unit: str) -> float:
    """Return the age from which the plan excludes a unit: minus infinity if wholly, and NaN if never."""
    ages = [-math.inf if one.after is None else one.after for one in plan.exclude if _applies(one, leg, unit)]
    return min(ages, default=math.nan)


def _applies(exclusion: Exclusion, leg: str, unit: str) -> bool:
    return name_key(unit) == name_key(exclusion.unit) and exclusion.leg in (None, leg)


def _notes_until(notes: Sequence[CellNote], after: float) -> list[CellNote]:
    """Keep the notes up to an age, and those of unknown age. The exclusion is taken to explain any remark.

    An annotated or unreadable cell on a row with a timestamp is kept at any age.
    """
    return [
        note
        for note in notes
        if note.kind != "remark"
        if not after < note.time < math.inf or (note.stamped and not note.tells_of_failure)
    ]


def _censored(row: UnitResult, after: float) -> UnitResult:
    """Censor a row that reaches past the age `after`: at that age, or at its last good age if that is earlier."""
    if row.latest_age <= after:
        return row
    return replace(row, status="censored", time=min(row.time, after), time_upper=None, mode=None)


def _statement(exclusion: Exclusion, time_unit: str) -> Message:
    if exclusion.after is None:
        return Message("Unit {unit} is excluded: {reason}.", unit=exclusion.unit, reason=exclusion.reason)
    return Message(
        "Unit {unit} is excluded after {after:,g} {time_unit}: {reason}.",
        unit=exclusion.unit,
        after=exclusion.after,
        time_unit=time_unit,
        reason=exclusion.reason,
    )
