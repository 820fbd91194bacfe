"""Finds how many units each row of a life table stands for. Passing over a column of counts would lose units."""

import re

import numpy as np

from relpipe.errors import InputError
from relpipe.lot.tables.columns import Counts, TableColumns, column_meaning, columns_line
from relpipe.lot.tables.life.samples import sample_rows
from relpipe.readers.parse.headers import key, stress_name
from relpipe.stats.estimate import Flags, Floats

_WEIGHTS = ("weight", "weights", "wt", "number", "num", "amount", "total")
"""JMP counts units under `Weight`, but a part has a weight too."""
_PLURALS = ("units", "parts", "devices", "duts", "specimens", "items")
"""These may head the units' names or their number."""
_WHOLE = re.compile(r"(\d{1,3}(?:[., ]\d{3})+|\d+)(?:[.,]00?)?(?: ?(?i:pcs|ea|units?|개))?")
_SEVERAL = re.compile(
    r"(?i)\b(remain\w*|others?|rest)\b|나머지|\b\d+ ?(units|parts|pcs|ea)\b|\d ?(\.\.|~|to ) ?[a-z]*\d"
    r"|^(?P<letters>[a-z]+)\d+ ?[-–] ?(?P=letters)\d+$"
)
_FEW = 5
"""Where failures are grouped, some group is no larger."""


def unit_counts(table: TableColumns) -> Counts:
    """Return the number of units in each row. It is 1 where the table gives no count."""
    at = table.take("count")
    if at is None and (at := _other_count_column(table)) is None:
        return np.ones(len(table.lines), np.int64)
    values = table.numbers(at)[0]
    values = np.where(np.isnan(values), 1.0, values)
    whole = (values >= 0) & (values <= 1e12) & (values == np.rint(values))
    table.require(whole, "the count {:g} is not a whole number of units. Correct it.", values)
    return values.astype(np.int64)


def _other_count_column(table: TableColumns) -> int | None:
    """Take `Units` as the sample size beside a count of failures. Refuse any other column that may count units."""
    for at, column in enumerate(table.columns):
        header = key(column.name)
        if header not in (*_WEIGHTS, *_PLURALS) or at in table.given.values():
            continue
        if (values := _whole_numbers(table, at)) is None:
            continue
        if header in _PLURALS and table.named("failures"):
            table.given["count"] = at
            return table.take("count")
        weighs = 1 < len(set(values)) < len(values) and 1 in values
        if weighs if header in _WEIGHTS else not _are_serial_numbers(table, values):
            raise _count_error(
                table, at, "give it another header" if header in _WEIGHTS else "head the column Unit"
            )
    return None


def require_single_units(table: TableColumns, failed: Flags, time: Floats) -> None:
    """Refuse a name, or a column of any header, by which a row of a table with no count may be many units."""
    if (names := table.names("unit")) is not None:
        numbered = sum(map(str.isdecimal, names)) > len(names) / 2
        for row, name in enumerate(names):
            if _SEVERAL.search(name) or (numbered and re.fullmatch(r"\d+ ?[-–] ?\d+", name) and not failed[row]):
                raise table.error(f"{name!r} may be several units. Add a column Count, with 1 for one unit.", row)
        return
    if failed.all() or not failed.any():
        return
    survivors = ([time[row] for row in rows if not failed[row]] for rows in sample_rows(table))
    if any(len(set(each)) < len(each) for each in survivors):
        return
    for at, column in enumerate(table.columns):
        unknown = column_meaning(column) in (None, "summary", "index") and not stress_name(column.label)
        if unknown and at not in table.given.values() and (values := _whole_numbers(table, at)) is not None:
            grouped = values[~failed].max() > values[failed].max() and 1 <= values[failed].min() <= _FEW
            if grouped and not _are_serial_numbers(table, values):
                raise _count_error(table, at, "add a column Unit that names each row's")


def _whole_numbers(table: TableColumns, at: int) -> Floats | None:
    """Return a column as whole numbers, with 1 for an empty cell.

    Return None if it is empty or holds anything else.
    """
    cells = table.texts(at)
    numbers = [number for cell in cells if (number := _WHOLE.fullmatch(cell or "1"))]
    if len(numbers) < len(cells) or not any(cells):
        return None
    return np.array([float(re.sub(r"\D", "", number[1])) for number in numbers])


def _count_error(table: TableColumns, at: int, otherwise: str) -> InputError:
    header = table.columns[at].name
    return table.error(
        f"{header!r} may be the number of units in each row. If so, give the plan "
        f"{columns_line('count', header)}. If not, {otherwise}."
    )


def _are_serial_numbers(table: TableColumns, values: Floats) -> bool:
    """Tell whether the values are all 1, or number each sample's rows once each with few gaps."""
    if (values == 1).all():
        return True
    own = [values[rows] for rows in sample_rows(table)]
    return all(len(set(each)) == len(each) > 2 for each in own) and float(np.ptp(values)) < 1.5 * len(values)
