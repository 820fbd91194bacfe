"""Judges whether a column with no time, in a sheet with times across, may hold a readout that would be lost."""

import re

import numpy as np
import pyarrow as pa

from relpipe.readers.parse.numbers import Floats, parse_numbers, proven_decimal_mark, split_number
from relpipe.readers.parse.typed_cells import annotated_number

_DERIVED = re.compile(
    r"(?i)[δ∆]|^%|% ?$|(?<![a-z])(delta|drift|change|chg|shift|diff(erence)?|dev(iation)?|ratio|loss|retention"
    r"|avg|average|mean|min|max|range|slope)(?![a-z])|변화|편차|평균|変化"
)
_STATED = re.compile(r"(?i)nominal|rated|rating|target|spec|limit|toler|정격|규격|공칭")
_READOUT = re.compile(r"(?i)(?<![a-z])(final|post|after|end|last|eo[lt]|re-?(test|check|read))|최종|종료|후$|最終")
_ALIKE = 1.5
"""A column within this factor of the units' readings may be more of them."""


def is_derived(name: str) -> bool:
    """Tell whether a header names something worked out from the readings, such as a drift or a mean."""
    return bool(_DERIVED.search(name))


def may_be_readout(name: str, cells: pa.Array, readouts: list[pa.Array]) -> np.ndarray:
    """Return the rows in which a column with no time may hold a reading that no timed column has.

    It may if its header is a word such as `Final`, or if its numbers are like the same units' readings.
    """
    if _STATED.search(name) or is_derived(name):
        return np.empty(0, np.intp)
    own, known = _numbers(cells), np.column_stack([_numbers(column) for column in readouts])
    rows = np.flatnonzero(~np.isnan(own) & np.isfinite(known).any(axis=1))
    own, known = own[rows, None], known[rows]
    near = (np.abs(own) <= _ALIKE * np.abs(known)) & (np.abs(known) <= _ALIKE * np.abs(own))
    alike = near.any(axis=1).sum() > 0.8 * len(rows) and len(np.unique(own)) > 1 and bool((own % 1).any())
    return rows[~(own == known).any(axis=1)] if alike or _READOUT.search(name) else rows[:0]


def _numbers(cells: pa.Array) -> Floats:
    numbers = [number for cell in cells.drop_null()[:50].to_pylist() if (number := split_number(cell))]
    decimal = proven_decimal_mark(numbers) or "."
    unit = next((number.unit for number in numbers if number.unit), None)
    values, bad = parse_numbers(cells, decimal, unit)
    values = np.array(values)
    values[bad] = np.array([annotated_number(cell, decimal, unit) for cell in cells.take(bad).to_pylist()], float)
    return values
