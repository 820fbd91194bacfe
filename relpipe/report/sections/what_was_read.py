"""Show how each file was understood, so that a misreading is seen at a glance."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby

from relpipe.lot.types.fates import HARMLESS, IGNORED, UNEXPLAINED, ColumnRead, Fate, RowRead, TableRead
from relpipe.lot.types.lot import LotResult
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.report.blocks import Cell, Column, Row, Table, Text, table
from relpipe.report.digits import recorded
from relpipe.report.labels import STATUSES
from relpipe.report.phrases import amount
from relpipe.report.sections.cells import moment

_TABLES_LISTED = 200
_LAYOUTS_LISTED = 20
_RUN = 4
"""More columns than this in a row, all with one fate, share a line."""
_LONGEST_CELL = 60
_KINDS = {
    "log": Message("Log"),
    "readouts": Message("Readout sheet"),
    "life": Message("Life table"),
}
_USES = {HARMLESS: Message("Harmless"), IGNORED: Message("Ignored"), UNEXPLAINED: Message("Unexplained")}

Named = tuple[str, TableRead]
"""A table, with its file and sheet."""


def what_was_read(result: LotResult) -> list[Table | None]:
    """Build the section: a line for each table, and the columns of each set of tables that are headed alike."""
    named = [(", ".join(filter(None, (file.file, one.part))), one) for file in result.inputs for one in file.tables]
    layouts: dict[object, list[Named]] = {}
    for name, one in named:
        if one.columns and (one.fate is None or one.fate.use == UNEXPLAINED):
            layouts.setdefault(tuple((column.name, column.fate) for column in one.columns), []).append((name, one))
    doubted_first = sorted(layouts.values(), key=lambda alike: not _is_doubted(alike[0][1]))
    return [_tables(named, result.plan), *map(_columns, doubted_first[:_LAYOUTS_LISTED])]


def _is_doubted(read: TableRead) -> bool:
    return any(fate and fate.use == UNEXPLAINED for fate in (read.fate, *(one.fate for one in read.columns)))


def _tables(named: Sequence[Named], plan: Plan) -> Table | None:
    columns = [
        Column(Message("File"), "file"),
        Column(Message("Read as"), "prose"),
        Column(Message("Rows used"), "number"),
        Column(Message("Left out"), "prose"),
        Column(Message("First, as understood"), "prose"),
        Column(Message("Last, as understood"), "prose"),
    ]
    note = None
    if len(named) > _TABLES_LISTED:
        note = Message("These are {listed:,} of {count:,} tables.", listed=_TABLES_LISTED, count=len(named))
        named = sorted(named, key=lambda item: not _is_doubted(item[1]))[:_TABLES_LISTED]
    return table(None, columns, (_table_row(name, one, plan) for name, one in named), note=note)


def _table_row(name: str, read: TableRead, plan: Plan) -> Row:
    left_out = [Message("{count:,} ({reason})", count=count, reason=reason) for count, reason in read.left_out]
    return [
        name,
        _KINDS.get(read.kind) if read.fate is None else _fate(read.fate),
        f"{read.rows:,}",
        Message("{items}", items=left_out) if left_out else None,
        _row(read.first, plan) if read.first else None,
        _row(read.last, plan) if read.last else None,
    ]


def _row(row: RowRead, plan: Plan) -> Cell:
    """Put a row in words, such as `A01: r 100.2 Ω at 168 h`."""
    age = Message("no age") if math.isnan(row.age) else amount(recorded(row.age, 5), plan)
    what: Text = STATUSES["failed" if row.failed else "censored"]
    if row.value is not None:
        what = Message("{parameter} {value}", parameter=row.parameter, value=_cell(row.value, row.value_unit))
    line = Message("line {line}", line=row.line)
    aside = Message("{items}", items=[line, moment(row.moment)]) if row.moment else line
    return Cell(Message("{unit}: {what} at {age}", unit=row.unit, what=what, age=age), aside=aside)


def _fate(fate: Fate) -> Cell:
    return Cell(_USES.get(fate.use, fate.use), aside=fate.reason, style="doubt" if fate.use == UNEXPLAINED else "")


def _cell(value: str | float | None, unit: str | None) -> Text | None:
    if value is None or isinstance(value, str):
        return value and value[:_LONGEST_CELL]
    return " ".join(filter(None, (recorded(value), unit))) if math.isfinite(value) else Message("overload")


def _columns(alike: Sequence[Named]) -> Table | None:
    columns = [
        Column(Message("Column"), "prose"),
        Column(Message("Use"), "prose"),
        Column(Message("First cell"), "prose"),
        Column(Message("Last cell"), "prose"),
    ]
    title = Message("The columns of {files}", files=[name for name, _ in alike])
    note = Message("The cells are those of {file}.", file=alike[0][0]) if len(alike) > 1 else None
    return table(title, columns, _column_rows(alike[0][1].columns), note=note)


def _column_rows(columns: Sequence[ColumnRead]) -> Iterator[Row]:
    for fate, group in groupby(columns, key=lambda column: column.fate):
        run = list(group)
        for part in [run] if len(run) > _RUN else [[column] for column in run]:
            names = Message("{items}", items=[column.name for column in part])
            yield [names, _fate(fate), _cell(part[0].first, part[0].unit), _cell(part[-1].last, part[-1].unit)]
