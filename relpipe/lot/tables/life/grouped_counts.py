"""Reads tables that count the failures in a sample: `Sample size, Hours, Failures`, often at several read points.

The rows of one sample are the same units, read again. They become groups of interval-censored
failures and of survivors, in which each unit is counted once.
"""

import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from relpipe.errors import InputError
from relpipe.lot.tables.columns import Counts, TableColumns, columns_line
from relpipe.lot.tables.life.samples import (
    KEPT_ON_TEST,
    Rows,
    Samples,
    condition_rows,
    label_columns,
    naming_advice,
    sample_rows,
    separating_labels,
    split,
    tell_apart,
)
from relpipe.readers.parse.failure_words import says_passed
from relpipe.readers.parse.headers import key
from relpipe.stats.estimate import Floats

_FAILED = re.compile(r"fail|고장$|불량$")
_SAMPLE = re.compile(r"samplesize|^ss$|tested|ontest|atrisk|투입")
_LARGE = 10
"""So many units do not all fail at one read point while as many others all survive."""


class UnitGroup(NamedTuple):
    """Units that failed between `start` and `end`. If `end` is NaN, they were last seen working at `start`."""

    row: int
    start: float
    end: float
    units: int


def failures_column(table: TableColumns, time: Floats, count: Counts) -> int | None:
    """Find the column that counts failures, or None. Under `Failed`, 0 and 1 may instead be each row's status."""
    if table.status_given:
        return None
    if counted := table.named("failures"):
        table.taken |= dict.fromkeys(counted, "failures")
        return min(counted, key=lambda at: _is_cumulative(table, at))
    for at in table.named("status"):
        words = set(table.texts(at))
        numeric = bool(words) and all(word.isdecimal() for word in words)
        named = _FAILED.match(key(table.columns[at].name))
        if numeric and named and (not words <= {"0", "1"} or _counts_are_sample_sizes(table, at, time, count)):
            table.taken[at] = "failures"
            return at
    return None


def _is_cumulative(table: TableColumns, at: int) -> bool:
    return bool(re.search("cum|누적", key(table.columns[at].name)))


def _counts_are_sample_sizes(table: TableColumns, at: int, time: Floats, count: Counts) -> bool:
    """Tell whether 0 and 1 in column `at` count the failures in a sample. Raise InputError if that is unclear."""
    size = table.take("count")
    if size is None and any(_counts_survivors(table, other, at, time) for other in range(len(table.columns))):
        raise ambiguous_counts_error(table, at)
    if size is None or count.max() == 1:
        return False
    if _SAMPLE.search(key(table.columns[size].name)):
        return True
    failures = table.numbers(at)[0].astype(np.int64)
    groups, labels = sample_rows(table), label_columns(table)
    lots = separating_labels(groups, labels, lambda rows: _mixing(rows, time, count) is None)
    groups = [sorted(rows, key=time.__getitem__) for rows in split(groups, [labels[name] for name in lots])]
    steps = [pair for rows in groups for pair in pairwise(rows)]
    close = [
        time[a] < time[b] and count[b] > 1 and KEPT_ON_TEST * count[a] - 1 <= count[b] <= count[a] for a, b in steps
    ]
    if not failures.any():
        return any(close) and all(count[a] >= count[b] for a, b in steps)
    exact = all(time[a] < time[b] and count[a] - count[b] in (0, failures[a]) for a, b in steps)
    if exact and count.min() >= _LARGE:
        return True
    if count.min() == count.max() or (count.min() > 2 and all(close)):
        raise ambiguous_counts_error(table, at)
    return False


def _counts_survivors(table: TableColumns, at: int, failures: int, time: Floats) -> bool:
    """Tell whether a column counts working units: its header says so, or it falls by the failures of each row."""
    cells = table.texts(at)
    if not all(cell.isdecimal() for cell in cells) or (left := cells.astype(float)).max() <= 1:
        return False
    order = np.argsort(time)
    found = table.numbers(failures)[0][order][1:]
    falls = found.any() and not found.all() and np.array_equal(-np.diff(left[order]), found)
    return bool(falls) or any(map(says_passed, table.columns[at].name.split()))


def ambiguous_counts_error(table: TableColumns, at: int) -> InputError:
    """Return the error for a column that may be either a count of failures or a status."""
    header = table.columns[at].name
    return table.error(
        f"{header!r} seems to count failures. If it does, head it Failures, beside a column "
        "Sample size. If 1 means that all of a row's units failed, "
        f"give the plan {columns_line('failed', header)}."
    )


def counted_failures(table: TableColumns, at: int, time: Floats, count: Counts) -> Counts:
    """Return the failures that column `at` counts. Counts that cannot be right raise InputError."""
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
    return failures.astype(np.int64)


def counted_samples(table: TableColumns, time: Floats, count: Counts, failures: Counts) -> Samples:
    """Group the rows into samples: at each read point once, and never growing."""
    if not count.any():
        raise table.error("it lists no units. Fill in the sample sizes.")
    return tell_apart(table, time, count, failures, lambda rows: _mixing(rows, time, count) is None)


def evident_samples(table: TableColumns, time: Floats, count: Counts) -> tuple[list[Rows], tuple[str, ...]]:
    """Part the rows only as far as they must be to follow one another, and name the columns that did so."""
    groups, labels = condition_rows(table), label_columns(table, "unit")
    mixed = [rows for rows in groups if len(set(time[rows])) > 1 and _mixing(rows, time, count)]
    names = separating_labels(mixed, labels, lambda rows: _mixing(rows, time, count) is None)
    return split(groups, [labels[name] for name in names]), names


def _mixing(rows: Rows, time: Floats, count: Counts) -> tuple[str, int] | None:
    """Return why, and at which row, these rows cannot be the read points of a single sample. None if they can."""
    for before, row in pairwise(sorted(rows, key=time.__getitem__)):
        if time[before] == time[row]:
            return f"the read point {time[row]:g} comes twice, so the rows mix samples", row
        if count[row] > count[before]:
            return f"the sample grows from {count[before]} to {count[row]} units", row
    return None


def unit_groups(
    table: TableColumns, at: int, samples: list[Rows], time: Floats, count: Counts, failures: Counts
) -> list[UnitGroup]:
    """Divide each sample's units into groups that share a fate, by the `failures` counted in column `at`.

    A failure lies between the read point before and the one that found it. Rows that are all at one time are
    samples of their own.
    """
    found = []
    for rows in samples:
        apart = len(set(time[rows])) == 1
        for points in [[row] for row in rows] if apart else [sorted(rows, key=time.__getitem__)]:
            if mixing := _mixing(points, time, count):
                raise table.error(f"{mixing[0]}. {naming_advice(table, points)}", mixing[1])
            found += _follow_sample(table, at, points, time, count, failures[points])
    return sorted(group for group in found if group.units)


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
