"""Finds a second column of grouped counts that tells of more failures than the one in use.

It may count failures, as `Rejects` does, or the units that passed.
"""

from itertools import pairwise

import numpy as np

from relpipe.lot.tables.columns import Counts, TableColumns, column_meaning
from relpipe.lot.tables.life.grouped_counts import evident_samples
from relpipe.lot.tables.life.samples import is_headed_as_sample
from relpipe.lot.tables.records import SecondCount
from relpipe.readers.parse.failure_words import says_failed, says_passed
from relpipe.readers.parse.headers import climate_quantity, stress_name
from relpipe.stats.estimate import Floats


def second_counts(
    table: TableColumns, used: int, time: Floats, count: Counts, failures: Counts
) -> list[SecondCount]:
    """Take each column that contradicts the `failures` in column `used`, and return the first cell that does."""
    samples, naming = evident_samples(table, time, count)
    so_far, gone, leaving = failures.copy(), np.zeros_like(count), np.zeros((2, len(count)))
    for rows in samples:
        for before, row in pairwise(sorted(rows, key=time.__getitem__)):
            if time[before] < time[row]:
                so_far[row] += so_far[before]
                gone[row] = gone[before] + count[before] - count[row]
                leaving[0, before] = leaving[1, row] = count[before] - failures[before] - count[row]
    found = []
    for at, column in enumerate(table.columns):
        if at == used or column.name in naming or (values := _counts(table, at, count)) is None:
            continue
        words = [column.name, *column.name.split()]
        denied = says_failed(column.name) is False
        failing = table.taken.get(at) == "failures" or (not denied and any(map(says_failed, words)))
        most_pass = (values == count - failures).any() and not (values < count / 2).any()
        if not failing and (most_pass or any(map(says_passed, words))):
            more = count - values > np.maximum(failures, so_far - gone)
        elif failing or _may_tally_failures(values, time, leaving):
            more = values > so_far
        else:
            continue
        if more.any():
            table.taken[at], row = "failures", int(more.argmax())
            found.append(SecondCount(column.name, int(table.lines[row]), int(values[row]), int(failures[row])))
    return found


def _counts(table: TableColumns, at: int, count: Counts) -> Floats | None:
    """Return the numbers of a spare column, NaN for any other cell, if they can be counts of each row's units."""
    column = table.columns[at]
    spare = table.taken.get(at, "failures") == "failures" and at not in table.given.values()
    measured = stress_name(column.label, column.unit) or climate_quantity(column.label, column.unit)
    if not spare or measured or is_headed_as_sample(column.name):
        return None
    if column_meaning(column) not in (None, "failures", "status", "note", "alarm"):
        return None
    cells = table.texts(at)
    values = np.array([float(cell) if cell.isdecimal() else np.nan for cell in cells])
    whole = all(cell.isdecimal() or not any(map(str.isdecimal, cell)) for cell in cells)
    return values if whole and np.isfinite(values).any() and not (values > count).any() else None


def _may_tally_failures(values: Floats, time: Floats, leaving: Floats) -> bool:
    """Tell whether a column is sometimes 0, and neither numbers the readouts from time 0 nor counts withdrawals."""
    numbering = time[0] == 0 and np.array_equal(values, np.arange(len(values)))
    withdrawals = (np.nan_to_num(values) == leaving).all(axis=1).any()
    return bool((values == 0).any()) and not (numbering or withdrawals)
