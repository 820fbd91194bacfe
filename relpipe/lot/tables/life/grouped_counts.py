"""Reads tables that count the failures in a sample: `Sample size, Hours, Failures`, often at several read points.

The rows of one lot at one condition are the same units, read again. They become groups of interval-censored
failures and of survivors, in which each unit is counted once.
"""

import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from relpipe.errors import InputError
from relpipe.lot.tables.columns import STRUCTURE, Counts, TableColumns, column_meaning
from relpipe.readers.parse.headers import key, stress_name
from relpipe.stats.estimate import Flags, Floats

_LOT = re.compile(r"(wafer|assembly|fab)?(lot|batch|wafer|로트|배치)(id|no|number|code|번호)?|datecode")
_FAILED = re.compile(r"fail|고장$|불량$")
_SAMPLE = re.compile(r"samplesize|^ss$|tested|ontest|atrisk|투입")
_DERIVED = re.compile(r"pass|good|surviv|device|unit|total|cum|rate|percent|^fit|fail|point|step|양품|누적")
_SURVIVING = re.compile(r"(no|number|qty|units)?(pass(ed|ing)?|good|surviv\w+|remaining|ok|양품)(units|qty|수)?")
_LARGE = 10
"""So many units do not all fail at one read point while as many others all survive."""


class UnitGroup(NamedTuple):
    """Units that failed between `start` and `end`. If `end` is NaN, they were last seen working at `start`."""

    row: int
    start: float
    end: float
    units: int


def sample_rows(table: TableColumns) -> list[list[int]]:
    """Group the rows by sample: one lot in one leg at one stress. An empty cell repeats the one above it."""
    given = [at for name, at in table.given.items() if name == "leg" or name not in STRUCTURE]
    stresses = [at for at, column in enumerate(table.columns) if stress_name(column.label, column.unit)]
    lots = [at for at, column in enumerate(table.columns) if _LOT.fullmatch(key(column.label))]
    columns = [_filled_down(table.texts(at)) for at in (*given, *stresses, *table.named("leg"), *lots)]
    groups: dict[tuple[str, ...], list[int]] = {}
    for row in range(len(table.lines)):
        groups.setdefault(tuple(column[row] for column in columns), []).append(row)
    return list(groups.values())


def unknown_columns(table: TableColumns) -> list[int]:
    """Return the columns to which neither their header nor the plan gives a meaning."""
    columns = enumerate(table.columns)
    return [at for at, column in columns if column_meaning(column) is None and at not in table.given.values()]


def _filled_down(cells: NDArray[np.object_]) -> NDArray[np.object_]:
    return cells[np.maximum.accumulate(np.where(cells != "", np.arange(len(cells)), 0))]


def failures_column(table: TableColumns, time: Floats, count: Counts) -> int | None:
    """Find the column that counts failures, or None. Under `Failed`, 0 and 1 may instead be each row's status."""
    if table.status_given:
        return None
    if counted := table.named("failures"):
        table.take("failures")
        return min(counted, key=lambda at: _is_cumulative(table, at))
    for at in table.named("status"):
        words = set(table.texts(at))
        numeric = bool(words) and all(word.isdecimal() for word in words)
        named = _FAILED.match(key(table.columns[at].name))
        if numeric and named and (not words <= {"0", "1"} or _counts_are_sample_sizes(table, at, time, count)):
            return at
    return None


def _is_cumulative(table: TableColumns, at: int) -> bool:
    return bool(re.search("cum|누적", key(table.columns[at].name)))


def _counts_are_sample_sizes(table: TableColumns, at: int, time: Floats, count: Counts) -> bool:
    """Tell whether 0 and 1 in column `at` count the failures in a sample. Raise InputError if that is unclear."""
    size = table.take("count")
    if size is None and any(_counts_survivors(table, other) for other in range(len(table.columns))):
        raise ambiguous_counts_error(table, at)
    if size is None or count.max() == 1:
        return False
    if _SAMPLE.search(key(table.columns[size].name)):
        return True
    failures = table.numbers(at)[0].astype(np.int64)
    groups = [sorted(rows, key=lambda row: time[row]) for rows in sample_rows(table)]
    steps = [pair for rows in groups for pair in pairwise(rows)]
    close = [time[a] < time[b] and count[b] > 1 and 0.8 * count[a] - 1 <= count[b] <= count[a] for a, b in steps]
    if not failures.any():
        return any(close) and all(count[a] >= count[b] for a, b in steps)
    exact = all(time[a] < time[b] and count[a] - count[b] in (0, failures[a]) for a, b in steps)
    if exact and count.min() >= _LARGE:
        return True
    if count.min() == count.max() or (count.min() > 2 and all(close)):
        raise ambiguous_counts_error(table, at)
    return False


def _counts_survivors(table: TableColumns, at: int) -> bool:
    named = _SURVIVING.fullmatch(key(table.columns[at].name))
    return bool(named) and any(word.isdecimal() and int(word) > 1 for word in table.texts(at))


def ambiguous_counts_error(table: TableColumns, at: int) -> InputError:
    """Return the error for a column that may be either a count of failures or a status."""
    header = table.columns[at].name
    return table.error(
        f"{header!r} seems to count failures. If it does, head it Failures, beside a column "
        f"Sample size. If 1 means that all of a row's units failed, give the plan columns: {{failed: {header}}}."
    )


def unit_groups(table: TableColumns, at: int, time: Floats, count: Counts) -> list[UnitGroup]:
    """Divide the units into groups that share a fate, by the failures counted in column `at`.

    A failure lies between the read point before and the one that found it. Counts that cannot be right raise
    InputError.
    """
    header, failures = table.columns[at].name, table.numbers(at)[0]
    if (size := table.take("count")) is None:
        raise table.error(
            f"{header!r} counts failures, but no column says how many units were on test. "
            "Add a column Sample size, or name it in the plan, as columns: {count: HEADER}."
        )
    filled = ~np.isnan(time + failures + table.numbers(size)[0])
    table.require(filled, "the time, the sample size or the failures are missing. Fill in, or remove the row.")
    possible = (failures >= 0) & (failures <= count) & (failures == np.rint(failures))
    table.require(possible, "{:g} of {} units cannot fail. Correct it.", failures, count)
    found = []
    for rows in sample_rows(table):
        apart = len(set(time[rows])) == 1
        for points in [[row] for row in rows] if apart else [sorted(rows, key=lambda row: time[row])]:
            _require_one_sample(table, points, time, count)
            found += _follow_sample(table, at, points, time, count, failures[points].astype(np.int64))
    if not count.any():
        raise table.error("it lists no units. Fill in the sample sizes.")
    return sorted(group for group in found if group.units)


def _require_one_sample(table: TableColumns, rows: list[int], time: Floats, count: Counts) -> None:
    """Refuse rows, given in order of time, that cannot be the read points of a single sample."""
    fix = "Add a Lot column that names each sample."
    for before, row in pairwise(rows):
        if time[before] == time[row]:
            raise table.error(f"the read point {time[row]:g} comes twice, so the rows mix samples. {fix}", row)
        if count[row] > count[before]:
            raise table.error(f"the sample grows from {count[before]} to {count[row]} units. {fix}", row)
    for at in unknown_columns(table) if len(rows) > 1 else ():
        column = table.columns[at]
        varies = column.role == "number" and len(set(table.texts(at)[rows]) - {""}) > 1
        if varies and not _DERIVED.search(key(column.name)):
            raise table.error(
                f"the rows look like read points of one sample, but {column.name!r} differs between them. {fix}"
            )


def _follow_sample(
    table: TableColumns, at: int, rows: list[int], time: Floats, count: Counts, seen: Counts
) -> list[UnitGroup]:
    """Return the units that fail by, and that leave the test at, each read point of one sample.

    `seen` holds the failures as the table gives them, new or cumulative. A sample size that never changes is taken
    as the size at the start.
    """
    cumulative, sizes = _is_cumulative(table, at), count[rows]
    new = np.diff(seen, prepend=0) if cumulative else seen
    table.require(new >= 0, "the cumulative failures go down. Correct it.", rows=rows)
    if sizes.min() == sizes.max():
        if not cumulative and seen[:-1].any() and (np.diff(seen) >= 0).all():
            raise table.error(
                f"{table.columns[at].name!r} could count the new failures at each read point "
                "or all so far. Head it Cumulative failures, or lower each sample size to the units still on test."
            )
        sizes = sizes - (np.cumsum(new) - new)
    leaving = sizes - new - np.append(sizes[1:], 0)
    problem = "more units go on from here than survived. Give the units on test before each read point."
    table.require(leaving >= 0, problem, rows=rows)
    starts = [0.0, *time[rows[:-1]]]
    return [
        group
        for row, start, failed, left in zip(rows, starts, new.tolist(), leaving.tolist(), strict=True)
        for group in (UnitGroup(row, start, time[row], failed), UnitGroup(row, time[row], np.nan, left))
    ]


def require_distinct_survivors(
    table: TableColumns, passed: Flags, failed: Flags, time: Floats, count: Counts
) -> None:
    """Refuse `77, 168, Pass` over `77, 500, Pass`, which may be the same units counted twice."""
    for rows in map(np.array, sample_rows(table) if (count[passed] > 1).any() else []):
        for before, row in pairwise(sorted(rows[passed[rows]], key=lambda row: time[row])):
            lost = count[rows[failed[rows] & (time[rows] > time[before]) & (time[rows] <= time[row])]].sum()
            close = count[row] > 1 and 0.8 * count[before] - lost <= count[row] <= count[before]
            if close and time[before] < time[row]:
                raise table.error(
                    f"the {count[row]} units that pass at {time[row]:g} may be those that passed at "
                    f"{time[before]:g}. If so, keep only the last row that they pass. If not, give them the "
                    "status censored, or add a Lot column that names each sample.",
                    row,
                )
