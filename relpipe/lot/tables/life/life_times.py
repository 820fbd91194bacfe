"""Converts lives that are stored as text: `>1000` and `1000+`, or a start date and an end date."""

import numpy as np
import pyarrow as pa

from relpipe.lot.tables.columns import TableColumns
from relpipe.readers.parse.headers import stated_time_unit
from relpipe.readers.parse.life_times import date_columns, strip_censoring_sign
from relpipe.readers.parse.numbers import parse_numbers, proven_decimal_mark, split_number
from relpipe.readers.parse.timestamps import DAY, NO_TIME, parse_stamps
from relpipe.stats.estimate import Flags, Floats
from relpipe.units import time_unit


def times_without_signs(table: TableColumns, at: int) -> tuple[Floats, str | None]:
    """Return the times in a text column, without their censoring signs, and their unit."""
    column, cells = table.columns[at], [strip_censoring_sign(cell) for cell in table.texts(at)]
    numbers = [number for cell in set(cells) if (number := split_number(cell))]
    unit = column.unit or stated_time_unit(column.name) or min((n.unit for n in numbers if n.unit), default=None)
    values, bad = parse_numbers(pa.array(cells, pa.string()), proven_decimal_mark(numbers) or ".", unit)
    if len(bad):
        fix = "Write how long the unit ran, as in >1000."
        raise table.error(f"{cells[bad[0]]!r} under {column.name!r} gives no time. {fix}", bad[0])
    unit, scale = time_unit(unit) or (unit, 1.0)
    return values * scale, unit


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
        column = table.columns[at]
        stamps = parse_stamps(pa.array(list(table.texts(at)), pa.string()), column.date_order)
        problem = f"{column.name!r} holds no date. Fill it in; a survivor ends on the day it was last seen working."
        table.require(stamps.date != NO_TIME, problem)
        instants.append(stamps.date + np.maximum(stamps.clock, 0))
    table.require(instants[1] >= instants[0], "it ends before it starts. Correct the dates.")
    return np.asarray((instants[1] - instants[0]) / DAY)
