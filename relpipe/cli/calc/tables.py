"""Read the calculators' tables: a parts list, from a file or from options, and a life table of early failures."""

import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from relpipe.cli.calc.options import prefixed, to_number
from relpipe.errors import InputError
from relpipe.messages import counted
from relpipe.stats.planning.rates import FIT_HOURS, Part

if TYPE_CHECKING:
    from relpipe.readers.table import Column, Table
    from relpipe.stats.screening.early_failures import EarlyFailures

_HEADERS = {
    "part": "part|part number|name|component|item|description|부품|부품명",
    "quantity": r"(quantity|qty)\b.*|count|pcs|n|수량",
    "fit": "fits?|fit each|fit rate",
    "mtbf": "mtbf|mttf",
}
_STRESSES = re.compile(r"temp|humid|rh$|volt|current|swing|stress", re.IGNORECASE)


def parse_part(item: str) -> Part:
    """Read the value of one `--part` option."""
    name, values = prefixed(item, "--part", "relay:fit=30,quantity=4")
    return _part(name, values, f"--part {name}")


def _part(name: str, values: Mapping[str, float], place: str) -> Part:
    """Make a part from its `fit` or its `mtbf` in hours, and perhaps its `quantity`."""
    if set(values) - {"quantity"} not in ({"fit"}, {"mtbf"}):
        raise InputError(f"{place}: give the part either a fit or an mtbf, and perhaps a quantity.")
    quantity, mtbf = values.get("quantity", 1), values.get("mtbf")
    if not (quantity >= 0 and float(quantity).is_integer()):
        raise InputError(f"{place}: the quantity is {quantity:g}. Give a whole number, zero or more.")
    if mtbf is not None and not 0 < mtbf < math.inf:
        raise InputError(f"{place}: the MTBF is {mtbf:g}. Give hours above zero.")
    fit = values["fit"] if mtbf is None else FIT_HOURS / mtbf
    if not 0 <= fit < math.inf:
        raise InputError(f"{place}: the FIT is {fit:g}. Give a rate of zero or more.")
    return Part(name, fit, int(quantity))


def read_parts(path: Path, decimal: str | None) -> tuple[list[Part], list[str]]:
    """Return the parts and warnings. Every row left out is reported, since a missing part flatters the system."""
    from relpipe.readers.table import REPEATED_HEADER, SUMMARY_ROW

    table = _only_table(path, decimal)
    for skipped in table.skipped:
        if skipped.reason not in (SUMMARY_ROW, REPEATED_HEADER):
            raise InputError(f"{path}, line {skipped.first_line}: {skipped.reason}. Correct or remove the line.")
    columns: dict[str, str] = {}
    for place, column in enumerate(table.columns):
        role = _role(column, path)
        if role in columns and role != "part":
            raise InputError(f"{path} has two columns that give the {role}. Rename or remove {column.name}.")
        if role:
            columns[role] = f"c{place}"
    if not {"fit", "mtbf"} & set(columns):
        raise InputError(f"{path} has no column fit or mtbf. Head the columns part, quantity, and fit or mtbf.")
    parts = [_row_part(row, columns, f"{path}, line {row['line']}") for row in table.data.to_pylist()]
    warnings = [
        f"{path}: {counted(each.count, 'line')} left out as {each.reason}, the first on line {each.first_line}."
        for each in table.skipped
    ]
    if "quantity" not in columns:
        warnings.append(f"{path} has no column headed quantity, so each line counts as one part.")
    if _ends_in_total(parts):
        warnings.append(f"{path}: the last line is the sum of the others. If it is a total, remove it.")
    return parts, warnings


def _row_part(row: Mapping[str, Any], columns: Mapping[str, str], place: str) -> Part:
    cells = {role: row[key] for role, key in columns.items()}
    name = cells.pop("part", None) or row["unit"] or f"line {row['line']}"
    if cells.get("quantity", 1) is None:
        raise InputError(f"{place}: the quantity is missing or is not a number. Give a whole number.")
    values = {role: to_number(str(cell), f"{place}, {role}") for role, cell in cells.items() if cell is not None}
    return _part(f"{name:.15g}" if isinstance(name, float) else name, values, place)


def _ends_in_total(parts: list[Part]) -> bool:
    sums = sum(part.fit for part in parts[:-1]), sum(part.fit * part.quantity for part in parts[:-1])
    return len(parts) > 2 and any(math.isclose(parts[-1].fit, total) for total in sums)


def _role(column: "Column", path: Path) -> str | None:
    label, unit = re.sub(r"[\s_]+", " ", column.label.lower()).strip(" ."), (column.unit or "").lower()
    role = next((role for role, pattern in _HEADERS.items() if re.fullmatch(pattern, label)), None)
    if role == "mtbf" and unit not in ("", "h", "hr", "hrs", "hours"):
        raise InputError(f"{path}: the column {column.name} is not in hours. Convert it to hours.")
    return "fit" if unit == "fit" and not re.search("total|sum", label) else role


def read_early_failures(
    path: Path, distribution: str, decimal: str | None, *, in_hours: bool = False
) -> "EarlyFailures":
    import numpy as np

    from relpipe.lot.tables.interpret import interpret
    from relpipe.lot.tables.records import LifeTable
    from relpipe.stats.screening.early_failures import fit_early_failures
    from relpipe.units import factor

    life = interpret(_only_table(path, decimal), file=str(path), columns={})
    if not isinstance(life, LifeTable):
        raise InputError(f"{path} is not a life table. Give it the columns time and status, and perhaps count.")
    stresses = [channel.values for channel in life.channels if _STRESSES.search(channel.label)]
    several_legs = life.legs is not None and len(set(life.legs)) > 1
    if several_legs or any(len(np.unique(values)) > 1 for values in stresses):
        raise InputError(
            f"{path} holds several legs. Keep one, or analyse the lot with a screening block in its plan."
        )
    scale = factor(life.time_unit or "h", "h") if in_hours else 1.0
    if scale is None:
        raise InputError(f"{path} counts {life.time_unit}, and a burn-in needs hours. Use calc screen instead.")
    return fit_early_failures(
        life.time * scale,
        life.failed,
        time_upper=life.time_upper * scale,
        count=life.count,
        distribution=distribution,
    )


def _only_table(path: Path, decimal: str | None) -> "Table":
    from relpipe.readers.files import read_file
    from relpipe.readers.table import ReadOptions

    if decimal not in (None, ".", ","):
        raise InputError(f"--decimal is {decimal!r}. Give . or ,")
    tables = read_file(path, ReadOptions(decimal=None if decimal is None else "." if decimal == "." else ","))
    tables = tuple(table for table in tables if not table.on_hidden_sheet)
    if unread := next((table for table in tables if table.problem), None):
        raise InputError(f"{path}, {unread.part}: {unread.problem}")
    tables = tuple(table for table in tables if table.has_grid)
    if len(tables) != 1:
        raise InputError(f"{path} holds {len(tables)} tables. Save the one to use as a file of its own.")
    if zeros := next((one for one in tables[0].skipped if one.loss and one.loss.kind == "zeros"), None):
        raise InputError(f"{path}, line {zeros.first_line}: {zeros.reason} may hide rows. Copy the file again.")
    return tables[0]
