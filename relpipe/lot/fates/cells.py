"""Judge the cells of one column that has no known purpose: by their words, and then by their pattern."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from relpipe.messages import Message
from relpipe.readers.parse.cells import STAMP, cell_types
from relpipe.readers.parse.failure_words import flag, header_sense, mentions_failure, says_all_is_well
from relpipe.readers.parse.headers import climate_quantity
from relpipe.readers.table import Column
from relpipe.stats.columns.patterns import Rule, numbered, odd_cells
from relpipe.stats.estimate import Flags, Indices
from relpipe.stats.laws import ZERO_CELSIUS

CellArray = NDArray[Any]
"""Floats, with NaN for an empty cell, or strings, with "" for one."""

_RULES: dict[Rule, Message] = {
    "empty": Message("It is empty, or says only that all is well."),
    "constant": Message("It is the same in every row."),
    "readout": Message("It labels the readouts."),
    "unit": Message("It labels the units."),
    "spread": Message("It is spread over the lot, and singles out no unit."),
    "steady": Message("It has no limit, and no unit stands out in it."),
}
BOUND = re.compile(r"[<>] ?[\d.,]+")
"""A reading that is given only as a bound, such as `<0.01`."""
_SMALLEST_LEG = 3
_CLIMATE_OFFSETS = {"temperature": ZERO_CELSIUS, "humidity": 100.0}
"""A share of °C or of %RH says little, so they are shifted to make only a large change count."""
_DITTOS = ('"', "''", "”", "„", "〃")
_RESULT_LETTERS = (("P", "F"), ("O", "X"))


@dataclass(frozen=True, slots=True)
class JudgedCells:
    """The rule that a column follows, and the cells that it does not explain."""

    rule: Rule
    failing: Flags
    """The cells that speak of a failure."""
    odd: Flags
    """The other cells that single out some of the units."""

    @property
    def reason(self) -> Message:
        """Why the column is harmless, if no cell says otherwise."""
        return _RULES[self.rule]


def cell_array(cells: pa.ChunkedArray) -> CellArray:
    """Return a stored column's cells as floats or as strings."""
    return np.asarray((cells.fill_null("") if cells.type == pa.string() else cells).to_numpy(zero_copy_only=False))


def as_text(cells: CellArray) -> CellArray:
    """Return cells of either type as strings."""
    if cells.dtype.kind != "f":
        return cells
    return np.array(
        ["" if math.isnan(cell) else "overload" if math.isinf(cell) else f"{cell:.10g}" for cell in cells.tolist()],
        object,
    )


def judge_cells(
    column: Column, cells: CellArray, unit: Indices, readout: Indices, leg: Indices | None = None
) -> JudgedCells:
    """Judge a column from each row's cell, unit, readout and leg, which are numbered as `odd_cells` asks.

    A failure word counts however often it stands. Any other cell is odd only if it is so both in the whole lot and
    within its leg, since legs may differ in their ovens, their operators and their drift.
    """
    failing = _failing(column.label, cells, readout)
    cells = np.where(np.isinf(cells), np.nan, cells) if cells.dtype.kind == "f" else _without_dittos(cells)
    if cells.dtype.kind != "f" and is_yes_or_no(cells):
        cells = _by_text(cells, lambda text: flag(text) if text else np.nan, float)
    elif cells.dtype.kind != "f":
        cells = _by_text(cells, _essence, object)
    elif climate := climate_quantity(column.label, column.unit):
        cells = cells + _CLIMATE_OFFSETS[climate]
    pattern = odd_cells(cells, unit, readout)
    odd = pattern.odd & ~failing
    for one in np.unique(leg[odd]) if leg is not None and np.ptp(leg) else ():
        if np.unique(unit[rows := leg == one]).size >= _SMALLEST_LEG:
            odd[rows] &= odd_cells(cells[rows], unit[rows], readout[rows]).odd
    return JudgedCells(pattern.rule, failing, odd)


def _without_dittos(cells: CellArray) -> CellArray:
    """Put the cell above in the place of each ditto mark."""
    ditto = _by_text(cells, _DITTOS.__contains__, bool)
    return cells[np.maximum.accumulate(np.where(ditto, 0, np.arange(len(cells))))] if ditto.any() else cells


def is_yes_or_no(cells: CellArray) -> bool:
    """Tell whether every filled cell is a yes or a no, such as 1, `N` or `true`."""
    return all(flag(text) is not None for text in as_text(np.array(list(set(cells.tolist())), cells.dtype)) if text)


def _by_text(cells: CellArray, function: Callable[[str], object], kind: type) -> NDArray[Any]:
    """Apply a function to each different text once."""
    codes, words = numbered(cells.tolist())
    return np.array([function(text) for text in (*words, "")], kind)[codes]


def _essence(text: str) -> str:
    """Return nothing for words that all is well, one text for any date or time, and else the text in lower case."""
    if cell_types([text]) == STAMP:
        return "date"
    return "" if says_all_is_well(text) else re.sub(r"\s+", " ", text.casefold())


def failing_answers(header: str, cells: CellArray) -> Flags:
    """Flag each yes under a header such as `Failed`, and each no under one such as `Pass`."""
    if (sense := header_sense(header)) is not None:
        texts = as_text(cells)
        if all(flag(text) is not None or says_all_is_well(text) for text in set(texts.tolist())):
            return _by_text(texts, lambda text: flag(text) is sense, bool)
    return np.zeros(len(cells), bool)


def _failing(header: str, cells: CellArray, readout: Indices) -> Flags:
    """Flag the failure words, the failing answers, and F among P or X among O.

    `open`, `short` and overloads also describe fixtures, so they count only if most units began without them.
    """
    failing = failing_answers(header, cells)
    if cells.dtype.kind == "f":
        words, plain = np.isinf(cells), np.zeros(len(cells), bool)
    else:
        letters = {text.upper() for text in set(cells.tolist())} - {""}
        for good, bad in _RESULT_LETTERS:
            failing |= (letters == {good, bad}) & ((cells == bad) | (cells == bad.lower()))
        words = _by_text(cells, mentions_failure, bool)
        plain = _by_text(cells, partial(mentions_failure, circuit=False), bool) if words.any() else words
    from_start = (words & ~plain)[readout == readout.min(initial=0)].mean() > 1 / 2 if len(cells) else False
    return failing | (plain if from_start else words)
