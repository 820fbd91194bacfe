"""Converts lives that are stored as text: `>1000` and `100:30`, or a start date and an end date."""

import re

import numpy as np
import pyarrow as pa

from relpipe.lot.tables.columns import TableColumns, column_meaning
from relpipe.lot.tables.life.ratio_cells import ratio_column
from relpipe.readers.detect.layout import GENERIC
from relpipe.readers.parse.headers import STATUS_MEANINGS, stated_time_unit, stress_name
from relpipe.readers.parse.life_times import date_columns, plain_life, strip_censoring_sign
from relpipe.readers.parse.numbers import parse_numbers, proven_decimal_mark, split_number
from relpipe.readers.parse.timestamps import DAY, NO_TIME, parse_stamps
from relpipe.stats.estimate import Flags, Floats
from relpipe.units import time_unit


def text_times(table: TableColumns, at: int) -> tuple[Floats, str | None]:
    """Return the times in a text column, without their censoring signs, and their unit.

    `100:30` is hours and minutes, or minutes and seconds under a header that says so.
    """
    column, written = table.columns[at], table.texts(at)
    cells = [plain_life(cell) or None for cell in written]
    numbers = [number for cell in set(cells) if cell and (number := split_number(cell))]
    unit = column.unit or stated_time_unit(column.name) or min((n.unit for n in numbers if n.unit), default=None)
    if colons := max(cell.count(":") for cell in written):
        minutes = time_unit(unit) == ("min", 1.0) or re.search(r"(?i)(?<![:\w])m+(in)?:s", column.name)
        unit = "min" if minutes and colons == 1 else "h"
    values, bad = parse_numbers(pa.array(cells, pa.string()), proven_decimal_mark(numbers) or ".", unit)
    if len(bad):
        fix = "Write how long the unit ran, as in >1000."
        raise table.error(f"{cells[bad[0]]!r} under {column.name!r} gives no time. {fix}", bad[0])
    unit, scale = time_unit(unit) or (unit, 1.0)
    return values * scale, unit


def is_untimed_inspection(table: TableColumns, *, measured: bool) -> bool:
    """Tell whether a table gives outcomes but no times, so that only its name can say when it was made.

    Where the plan has `measured` parameters, a table with other numbers may hold their readings, and is none.
    """
    stored, times = table.table.data["elapsed"], ("time", "failure_time", "time_lower", "time_upper")
    if stored.null_count < len(stored) or table.table.format != GENERIC or stored_dates(table):
        return False
    if table.given.keys() & set(times) or table.named(*times):
        return False
    if not (table.status_given or table.named("failures", *STATUS_MEANINGS) or ratio_column(table) is not None):
        return False
    numeric = [column for column in table.columns if column.role != "text"]
    others = any(column_meaning(one) in (None, "value") and not stress_name(one.label, one.unit) for one in numeric)
    return not (others and (measured or table.table.kind == "log"))


def censoring_signs(table: TableColumns) -> tuple[Flags, Flags]:
    """Return masks of the rows whose time is written as `>1000`, and of those written as `<100`."""
    at = table.take("time", "failure_time")
    cells = [""] * len(table.lines) if at is None else table.texts(at)
    before = np.array([cell.startswith(("<", "≤")) for cell in cells], bool)
    return np.array([strip_censoring_sign(cell) != cell for cell in cells], bool) & ~before, before


def stored_dates(table: TableColumns) -> tuple[int, int] | None:
    """Return the columns of the start and end dates, or None if the table's lives are not given as dates."""
    return date_columns([c.name for c in table.columns], [c.date_order is not None for c in table.columns])


def days_between(table: TableColumns, dates: tuple[int, int]) -> Floats:
    """Return the calendar days from each row's start to its end. A missing or reversed date raises InputError."""
    instants = []
    for at in dates:
        table.taken[at] = "time"
        column = table.columns[at]
        stamps = parse_stamps(pa.array(list(table.texts(at)), pa.string()), column.date_order)
        problem = f"{column.name!r} holds no date. Fill it in; a survivor ends on the day it was last seen working."
        table.require(stamps.date != NO_TIME, problem)
        instants.append(stamps.date + np.maximum(stamps.clock, 0))
    table.require(instants[1] >= instants[0], "it ends before it starts. Correct the dates.")
    return np.asarray((instants[1] - instants[0]) / DAY)
