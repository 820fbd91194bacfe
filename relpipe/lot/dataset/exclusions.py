"""The plan's exclusions, applied and put into words."""

from collections.abc import Sequence
from dataclasses import replace

from relpipe.findings import Finding
from relpipe.lot.tables.names import name_key
from relpipe.lot.types.inputs import Series
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.plan.models import Exclusion
from relpipe.plan.plan import Plan


def apply_exclusions(
    plan: Plan, series: Sequence[Series], recorded: Sequence[UnitResult], findings: list[Finding]
) -> tuple[list[Series], list[UnitResult], list[Message]]:
    kept_series, kept_rows, statements = list(series), list(recorded), []
    everything: list[Series | UnitResult] = [*series, *recorded]
    for exclusion in plan.exclude:
        legs = list(dict.fromkeys(item.leg for item in everything if _names(exclusion, item)))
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
        after = exclusion.after
        if after is None:
            kept_series = [item for item in kept_series if not _names(exclusion, item)]
            kept_rows = [row for row in kept_rows if not _names(exclusion, row)]
        else:
            kept_series = [_cut(item, after) if _names(exclusion, item) else item for item in kept_series]
            kept_rows = [_censored(row, after) if _names(exclusion, row) else row for row in kept_rows]
    return kept_series, kept_rows, statements


def _names(exclusion: Exclusion, item: Series | UnitResult) -> bool:
    return name_key(item.unit) == name_key(exclusion.unit) and exclusion.leg in (None, item.leg)


def _cut(series: Series, after: float) -> Series:
    kept = series.time <= after
    return replace(series, time=series.time[kept], value=series.value[kept], in_excursion=series.in_excursion[kept])


def _censored(row: UnitResult, after: float) -> UnitResult:
    if (row.latest_age) <= after:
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
