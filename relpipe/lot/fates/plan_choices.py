"""State what the plan's `ignore`, `sheets` and `where` left out, and question a choice that finds nothing."""

from collections.abc import Iterator, Sequence

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.tables.selection import (
    filter_columns,
    filter_headers,
    is_sheet_left_out,
    matches_name,
    shared_filter,
    wanted_rows,
)
from relpipe.lot.tables.sources import LotTable
from relpipe.messages import Message
from relpipe.plan.plan import Plan


def stated_choices(plan: Plan, tables: Sequence[LotTable]) -> Iterator[Message]:
    """Say what each of the plan's choices leaves out, for printing beside the verdict."""
    if sheets := list(
        dict.fromkeys(one.origin.place for one in tables if is_sheet_left_out(plan, one.origin.file, one.stored))
    ):
        yield Message("The plan leaves out the sheets {sheets}.", sheets=sheets)
    tables = [one for one in tables if not is_sheet_left_out(plan, one.origin.file, one.stored)]
    if columns := list(dict.fromkeys(name for one in tables for name in one.ignored)):
        yield Message("The plan ignores the columns {columns}.", columns=columns)
    if notes := [note.text for one in tables for note in one.stored.notes if matches_name(note.text, plan.ignore)]:
        yield Message("The plan ignores the notes {notes}.", notes=[f'"{note}"' for note in dict.fromkeys(notes)])
    if plan.where:
        yield Message(
            "The plan uses only the rows with {cells}, which leaves out {count:,} rows.",
            cells=[f"{header} {cell}" for header, cell in plan.where.items()],
            count=sum(len(one.stored.data) - len(one.origin.table.data) for one in tables),
        )
    for name, parameter in plan.parameters.items():
        if parameter.where:
            cells = [f"{header} {cell}" for header, cell in parameter.where.items()]
            yield Message("For {parameter}, the plan uses only the rows with {cells}.", parameter=name, cells=cells)


def choice_findings(plan: Plan, tables: Sequence[LotTable]) -> Iterator[Finding]:
    """Report a choice that cannot be applied, since it may be misspelt, or that leaves nothing of a file."""
    for header in filter_headers(plan) if tables else ():
        if not any(filter_columns(one.stored, [header]) for one in tables):
            text = Message(
                'No file has a column "{header}", so where chooses no rows by it. Correct the header in the plan.',
                header=header,
            )
            yield Finding("choice-unclear", "blocker", text)
    files: dict[str, list[LotTable]] = {}
    for one in tables:
        files.setdefault(one.origin.file, []).append(one)
        if plan.where and one.stored.kind != "log" and not is_sheet_left_out(plan, one.origin.file, one.stored):
            yield from _undecided_rows(plan, one)
    for file, own in files.items():
        if any(one.passed_over == "by plan" for one in own) and not any(one.record for one in own):
            text = Message(
                "The plan's sheets and where leave nothing of {file}. Correct them if it belongs to the lot.",
                file=file,
            )
            yield Finding("choice-unclear", "warning", text)


def _undecided_rows(plan: Plan, table: LotTable) -> Iterator[Finding]:
    """Block a pass if a typed row is left out only because its cell under a header of `where` is empty."""
    stored, where = table.stored, shared_filter(plan, table.stored)
    for header, at in filter_columns(stored, where).items():
        others = wanted_rows(stored, {name: cell for name, cell in where.items() if name != header})
        empty = stored.data[f"c{at}"].is_null().to_numpy() & others & ~wanted_rows(stored, where)
        if empty.any():
            text = Message(
                '{place}, line {line}: the cell under "{header}" is empty, so where cannot tell whether the row '
                "counts. Fill in the {count:,} such cells.",
                place=table.origin.place,
                line=stored.data["line"][int(np.argmax(empty))].as_py(),
                header=stored.columns[at].name,
                count=int(empty.sum()),
            )
            yield Finding("choice-unclear", "blocker", text)
