"""Reads cells such as `3/77`, which give the failures and the sample size together."""

import re

import numpy as np

from relpipe.lot.tables.columns import Counts, TableColumns
from relpipe.lot.tables.life.samples import unknown_columns
from relpipe.readers.parse.failure_words import says_failed, says_passed
from relpipe.readers.parse.headers import STATUS_MEANINGS, meaning
from relpipe.readers.parse.life_times import are_ratios, split_ratio
from relpipe.readers.parse.timestamps import shape_of
from relpipe.stats.estimate import Floats


def ratio_column(table: TableColumns) -> int | None:
    """Find the column of such cells. One under an unknown header counts only if no other gives the outcome."""
    outcomes = [at for name, at in table.given.items() if name in ("status", "failed")]
    outcomes = outcomes or table.named("failures", *STATUS_MEANINGS)
    for at in outcomes or [*unknown_columns(table), *table.named("value")]:
        if table.columns[at].role == "text" and are_ratios(table.texts(at), headed=bool(outcomes)):
            return at
    return None


def read_ratios(table: TableColumns, at: int, time: Floats) -> tuple[Counts, Counts]:
    """Return each row's failures and sample size, or raise InputError if it is unclear which number is which.

    The header says so, as `Fail/SS` and `Pass/Fail` do. Otherwise the failures come first, which must leave most
    units working at the first read point.
    """
    header, cells, pairs = table.columns[at].name, table.texts(at), []
    for row, cell in enumerate(cells):
        if (pair := split_ratio(cell)) is None:
            dated = shape_of(cell) or re.fullmatch(r"\d\d?-[^\W\d]{3}|[^\W\d]{3}-\d\d", cell)
            fix = "Excel made a date of it. Type it again as text" if dated else "Correct it"
            raise table.error(
                f"{cell!r} under {header!r} is not failures over sample size, as 3/77 is. {fix}.", row
            )
        pairs.append(pair)
    first, second = np.array(pairs, np.int64).T
    over, _, under = (_counts(side) for side in header.partition("/"))
    failures, size = {
        ("failed", "passed"): (first, first + second),
        ("passed", "failed"): (second, first + second),
        ("passed", None): (second - first, second),
        (None, "failed"): (second, first),
        (None, "passed"): (first - second, first),
    }.get((over, under), (first, second))
    earliest = time == np.fmin.reduce(time)
    stated = table.given.get("failed") == at or ((over or under) and not (over and under))
    unclear = (failures < 0) | (failures > size) | (earliest & (2 * failures > size) & (not stated))
    if unclear.any():
        row = int(unclear.argmax())
        raise table.error(
            f"{cells[row]!r} under {header!r} may not be failures over sample size, as 0/77 is. Write it so, "
            "or head the column Failed/Tested, Tested/Failed, Passed/Tested or Passed/Failed.",
            row,
        )
    return failures, size


def _counts(words: str) -> str | None:
    """Return `failed` or `passed` if one side of a header says that it counts those units."""
    for word in (words, *re.findall(r"[^\W\d_]+", words)):
        if says_failed(word) or meaning(word) == "failures" or word.casefold().startswith("rej"):
            return "failed"
        if says_passed(word):
            return "passed"
    return None
