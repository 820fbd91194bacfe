"""Apply the plan's `sheets`, `ignore` and `where` to a stored table, before it is interpreted."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
import pyarrow as pa

from relpipe.lot.tables.columns import TableColumns, stored_roles
from relpipe.lot.tables.names import find_name, name_key
from relpipe.plan.fields import Range
from relpipe.plan.plan import Plan
from relpipe.plan.yaml_text import scalar
from relpipe.readers.parse.headers import meaning
from relpipe.readers.parse.numbers import parse_number, split_number
from relpipe.readers.table import Column, Table
from relpipe.stats.estimate import Flags

_SHEET = re.compile(r"(?i)\.(?:xls[xmb]?|ods)/([^/]+)")
_ROUNDING = 1e-9


def matches_name(name: str, patterns: Iterable[str]) -> bool:
    """Tell whether a name fits a pattern. Only `*` is special, since headers hold brackets."""
    return any(
        re.fullmatch(".*".join(map(re.escape, name_key(one).split("*"))), name_key(name)) for one in patterns
    )


def ignore_line(plan: Plan, names: Iterable[str]) -> str:
    """Return the plan's `ignore` line with these headers added."""
    return f"ignore: [{', '.join(map(scalar, dict.fromkeys([*plan.ignore, *names])))}]"


def sheet_name(file: str, table: Table) -> str | None:
    """Return the name of the workbook's sheet that a table came from, or None if it came from no workbook."""
    found = _SHEET.search(f"{file}/{table.part}")
    return found[1] if found else None


def is_sheet_left_out(plan: Plan, file: str, table: Table) -> bool:
    """Tell whether the plan's `sheets` leaves out a table."""
    sheet = sheet_name(file, table)
    return bool(plan.sheets and sheet and not matches_name(sheet, plan.sheets))


def without_ignored(plan: Plan, table: Table) -> tuple[Table, tuple[str, ...]]:
    """Return the table without the columns that the plan ignores, and their headers.

    A pattern with `*` spares the unit, the time, and any column that the plan names for a purpose.
    """
    if not plan.ignore:
        return table, ()
    roles, exact = stored_roles(table), [pattern for pattern in plan.ignore if "*" not in pattern]
    wanted = [*plan.columns.values(), *plan.parameters, *filter_headers(plan)]

    def is_ignored(at: int, column: Column) -> bool:
        names = (column.name, column.label)
        spared = at in roles or any(find_name(name, wanted) for name in names)
        return any(matches_name(name, exact if spared else plan.ignore) for name in names)

    headers = [column.name for at, column in enumerate(table.columns) if is_ignored(at, column)]
    kept = [at for at, column in enumerate(table.columns) if (column.typed_for or column.name) not in headers]
    emptied = {"elapsed" if role == "time" else role for at, role in roles.items() if at not in kept}
    if times := [one.name for one in table.dropped if one.reason == "time" and matches_name(one.name, exact)]:
        dated = table.data["timestamp"].null_count < len(table.data)
        emptied |= {"timestamp" if dated and meaning(name) != "time" else "elapsed" for name in times}
    data = table.data
    leading = {
        name: pa.nulls(len(data), data[name].type) if name in emptied else data[name]
        for name in data.column_names[:4]
    }
    data = pa.table(leading | {f"c{place}": data[f"c{at}"] for place, at in enumerate(kept)})
    # What could not be read in a column goes with it.
    gone = {name for one in table.columns if one.name in headers for name in (one.name, one.label) if name}
    skipped = tuple(one for one in table.skipped if not (one.loss and one.loss.column in gone))
    notes = tuple(note for note in table.notes if note.column not in gone)
    columns = tuple(table.columns[at] for at in kept)
    return replace(table, columns=columns, data=data, skipped=skipped, notes=notes), (*headers, *times)


def filter_headers(plan: Plan) -> list[str]:
    """Return the headers by which the plan chooses rows, for the lot or for any parameter."""
    return list(dict.fromkeys([*plan.where, *(header for one in plan.parameters.values() for header in one.where)]))


def shared_filter(plan: Plan, table: Table) -> dict[str, str | Range]:
    """Return the part of the plan's `where` that holds for all of a table, since no parameter overrides it."""
    own = [header for one in plan.parameters.values() for header in one.where]
    return {name: cell for name, cell in plan.where.items() if table.kind == "life" or not find_name(name, own)}


def parameter_filter(plan: Plan, parameter: str) -> dict[str, str | Range]:
    """Return the plan's `where`, overridden by the parameter's own."""
    own = plan.parameters[parameter].where
    return {name: cell for name, cell in plan.where.items() if not find_name(name, own)} | own


def filter_columns(table: Table, headers: Iterable[str]) -> dict[str, int]:
    """Return the place of each of these headers that the table has."""
    return TableColumns(table, "", {header: header for header in headers}).given


def wanted_rows(table: Table, where: Mapping[str, str | Range]) -> Flags:
    """Flag the rows whose cells hold what `where` asks for. A header that the table lacks asks for nothing."""
    keep = np.ones(len(table.data), bool)
    for header, at in filter_columns(table, where).items():
        cells, wanted = table.data[f"c{at}"].combine_chunks(), where[header]
        if cells.type != pa.string():
            keep &= _in_range(cells.to_numpy(zero_copy_only=False), wanted, table.columns[at].unit)
            continue
        coded = cells.fill_null("").dictionary_encode()
        fits = np.array([_text_fits(text, wanted) for text in coded.dictionary.to_pylist()], bool)
        keep &= fits[coded.indices.to_numpy()]
    return keep


def _in_range(values: np.ndarray, wanted: str | Range, unit: str | None) -> Flags:
    if isinstance(wanted, str):
        number = parse_number(wanted, ".", unit)
        wanted = Range(np.nan, np.nan) if number is None else Range(number, number)
    return (values >= wanted.low - _ROUNDING * abs(wanted.low)) & (
        values <= wanted.high + _ROUNDING * abs(wanted.high)
    )


def _text_fits(text: str, wanted: str | Range) -> bool:
    if isinstance(wanted, str) and matches_name(text, [wanted]):
        return True
    number = split_number(text)
    return bool(number and _in_range(np.array([number.value(".")], float), wanted, number.unit)[0])
