"""Check the cells whose number is not what a workbook shows: percentages, and formulas never calculated."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from relpipe.findings import Finding
from relpipe.lot.dataset.file_readings import FileReadings
from relpipe.lot.tables.columns import column_meaning
from relpipe.lot.tables.names import find_name
from relpipe.lot.tables.selection import filter_headers
from relpipe.lot.tables.sources import LotTable, LotTables
from relpipe.lot.types.inputs import LotFiles, OtherReading
from relpipe.messages import Message
from relpipe.plan.models import Parameter
from relpipe.plan.plan import Plan
from relpipe.readers.parse.headers import stress_name
from relpipe.readers.table import Column, Source, Table, uncalculated_reason


def uncalculated_formulas(plan: Plan, tables: LotTables, readings: Sequence[FileReadings]) -> Iterator[Finding]:
    """Yield a blocker for each column that the analysis would use, and in which a formula has no result."""
    for one in tables.tables:
        table = one.origin.table
        emptied = {skipped.reason: skipped for skipped in table.skipped}
        for column in table.columns if emptied and one.passed_over != "by plan" else ():
            skipped = emptied.get(uncalculated_reason(column.name))
            if skipped and _is_needed(plan, one, column, readings):
                text = Message(
                    '{place}, line {line}: the formula under "{column}" was never calculated, so it has no value '
                    "({count:,} lines in all). Open the workbook, recalculate it with Ctrl+Shift+F9 if it shows 0 "
                    "there, and save it.",
                    place=one.origin.place,
                    line=skipped.first_line,
                    column=column.name,
                    count=skipped.count,
                )
                yield Finding("formula-uncalculated", "blocker", text)


def _is_needed(plan: Plan, one: LotTable, column: Column, readings: Sequence[FileReadings]) -> bool:
    """Tell whether a column has a purpose. One that is only worked out from the others adds nothing to them."""
    named = [*plan.columns.values(), *plan.parameters, *filter_headers(plan)]
    if one.record is None and one.stored.kind == "unknown":
        return find_name(column.name, plan.columns.values()) is not None
    used = {reading.column for reading in readings if reading.origin.table is one.origin.table}
    if column.name in used or (one.record and column.name in one.record.roles):
        return True
    if any(find_name(name, named) for name in (column.name, column.label)):
        return True
    has_meaning = column_meaning(column) not in (None, "index", "summary", "time")
    if one.stored.kind == "life":
        return has_meaning or bool(stress_name(column.label))
    return has_meaning or not used


def percent_limits(plan: Plan, files: LotFiles, readings: Sequence[FileReadings]) -> Iterator[OtherReading]:
    """Yield the lot with 0.08 in place of 8%, for each parameter whose plan may be written for such fractions."""
    for name, parameter in plan.parameters.items():
        shown = [one for one in readings if one.parameter == name and one.column in one.origin.table.percentages]
        if shown and _may_mean_fractions(parameter, shown):
            text = Message(
                '{place}: "{column}" is formatted as a percentage, so 8% is read as 8, but the plan may be written '
                'for 0.08. Give {parameter} unit: "%" and no scale, and write a limit of 5% as 5.',
                place=shown[0].origin.place,
                column=shown[0].column,
                parameter=name,
            )
            fractions = _as_fractions(files, {(one.origin.file, one.origin.part, one.column) for one in shown})
            yield OtherReading(plan, fractions, Finding("percent-limit", "blocker", text), warns=True)


def _may_mean_fractions(parameter: Parameter, readings: Sequence[FileReadings]) -> bool:
    """Tell whether a parameter has a scale, or has no unit and limits that suit fractions of these percentages."""
    fails = parameter.fails
    stated = (fails.below, fails.above, fails.drift) if fails else ()
    limit = max((abs(one.value) for one in stated if one and not one.relative), default=0.0)
    if not limit or parameter.scale is not None or parameter.unit is not None:
        return bool(limit) and parameter.scale is not None
    largest = max(np.abs(one.value[np.isfinite(one.value)]).max(initial=0.0) for one in readings)
    # Beyond this ratio, the readings are nearer to the limit as fractions than as percentages.
    return bool(limit <= 1 or largest / limit > 10)


def _as_fractions(files: LotFiles, columns: set[tuple[str, str, str]]) -> LotFiles:
    """Return the files with a hundredth of the numbers in these columns, each given by file, part and header."""

    def divided(source: Source, table: Table) -> Table:
        data, described = table.data, list(table.columns)
        for at, column in enumerate(table.columns):
            if (source.file, table.part, column.name) in columns:
                name, described[at] = f"c{at}", replace(column, unit=None)
                data = data.set_column(data.column_names.index(name), name, pc.divide(data[name], 100.0))
        return replace(table, data=data, columns=tuple(described), percentages=())

    return files.with_tables(divided)
