"""The files that calculators read: a parts list, and a life table of early failures."""

import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from relpipe.errors import InputError
from relpipe.stats.planning.rates import FIT_HOURS, Part

if TYPE_CHECKING:
    from relpipe.readers.table import Column, Table
    from relpipe.stats.planning.early_failures import EarlyFailures

_HEADERS = {
    "part": ("part", "part number", "name", "component", "item", "description", "부품", "부품명"),
    "quantity": ("quantity", "qty", "count", "n", "수량"),
    "fit": ("fit", "fits", "fit each", "fit rate"),
    "mtbf": ("mtbf", "mttf"),
}
_NO_PARTS = ("a total or an average", "the header again")
_STRESSES = re.compile(r"temp|humid|rh$|volt|current|swing|stress", re.IGNORECASE)


def part_of(name: str, values: Mapping[str, float], place: str) -> Part:
    """From `fit` or `mtbf` (hours), and perhaps `quantity`."""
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


def read_parts(path: Path) -> list[Part]:
    """No row may be lost, since a missing part flatters the system."""
    table = _only_table(path)
    for skipped in table.skipped:
        if skipped.reason not in _NO_PARTS:
            raise InputError(f"{path}, line {skipped.first_line}: {skipped.reason}. Correct or remove the line.")
    columns = {role: f"c{place}" for place, column in enumerate(table.columns) if (role := _role(column, path))}
    if not {"fit", "mtbf"} & set(columns):
        raise InputError(f"{path} has no column fit or mtbf. Head the columns part, quantity, and fit or mtbf.")
    parts = []
    for row in table.data.to_pylist():
        cells, place = {role: row[key] for role, key in columns.items()}, f"{path}, line {row['line']}"
        name = cells.pop("part", None) or row["unit"] or f"line {row['line']}"
        name = f"{name:.15g}" if isinstance(name, float) else name
        if cells.get("quantity", 1) is None:
            raise InputError(f"{place}: the quantity is missing or is not a number. Give a whole number.")
        parts.append(part_of(name, _numbers(cells, place), place))
    return parts


def _role(column: "Column", path: Path) -> str | None:
    label, unit = re.sub(r"[\s_]+", " ", column.label.lower()).strip(" ."), (column.unit or "").lower()
    role = "fit" if unit == "fit" else next((role for role, names in _HEADERS.items() if label in names), None)
    if role == "mtbf" and unit not in ("", "h", "hr", "hrs", "hours"):
        raise InputError(f"{path}: the column {column.name} is not in hours. Convert it to hours.")
    return role


def _numbers(cells: Mapping[str, float | str | None], place: str) -> dict[str, float]:
    from relpipe.cli.calc.options import to_number

    return {role: to_number(str(cell), f"{place}, {role}") for role, cell in cells.items() if cell is not None}


def read_early_failures(path: Path, distribution: str) -> "EarlyFailures":
    import numpy as np

    from relpipe.readers.interpret import interpret
    from relpipe.readers.records import LifeTable
    from relpipe.stats.planning.early_failures import early_failures

    life = interpret(_only_table(path), file=str(path), columns={})
    if not isinstance(life, LifeTable):
        raise InputError(f"{path} is not a life table. Give it the columns time and status, and perhaps count.")
    stresses = [channel.values for channel in life.channels if _STRESSES.search(channel.label)]
    if any(len(np.unique(values)) > 1 for values in stresses) or (
        life.legs is not None and len(set(life.legs)) > 1
    ):
        raise InputError(
            f"{path} holds several legs. Keep one, or analyse the lot with a screening block in its plan."
        )
    return early_failures(
        life.time, life.failed, time_upper=life.time_upper, count=life.count, distribution=distribution
    )


def _only_table(path: Path) -> "Table":
    from relpipe.readers.files import read_file

    tables = read_file(path)
    if len(tables) != 1:
        raise InputError(f"{path} holds {len(tables)} tables. Save the one to use as a file of its own.")
    return tables[0]
