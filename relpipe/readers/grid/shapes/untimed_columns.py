"""Judges, from their numbers, the columns that stand beside the readouts of a sheet with times across.

A column that can be worked out from the readouts is derived. One that hardly varies is stated, like a rating.
One that is neither, and is like the readings, may be a readout whose time is missing.
"""

import re
from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa

from relpipe.readers.parse.numbers import Floats, parse_numbers, proven_decimal_mark, split_number
from relpipe.readers.parse.typed_cells import annotated_number

_READOUT = re.compile(r"(?i)(?<![a-z])(final|post|after|end|last|eo[lt]|re-?(test|check|read))|최종|종료|후$|最終")
"""A last readout at which every unit has failed is like no other, so only its header can tell what it is."""
_CHANGE_SIGNS = frozenset("Δ∆%")
_ALIKE = 1.5
"""A column within this factor of the units' readings may be more of them."""
_SLACK = 0.15
"""The most, as a share of a change, that is put down to its being worked out before the readings were rounded."""


def numbers_of(cells: pa.Array) -> Floats:
    """Return a column's numbers, with NaN for any other cell."""
    numbers = [number for cell in cells.drop_null()[:50].to_pylist() if (number := split_number(cell))]
    decimal = proven_decimal_mark(numbers) or "."
    unit = next((number.unit for number in numbers if number.unit), None)
    values, bad = parse_numbers(cells, decimal, unit)
    values = np.array(values)
    values[bad] = np.array([annotated_number(cell, decimal, unit) for cell in cells.take(bad).to_pylist()], float)
    return values


def is_derived(own: Floats, parameters: Sequence[Floats], most_slack: float = np.inf) -> bool:
    """Tell whether a column is a change between readouts of one parameter, to the digits that the sheet shows.

    Each of `parameters` has a row for each unit and a column for each readout. `most_slack` caps the allowance
    for a change that was worked out before the readings were rounded.
    """
    rows, step = np.isfinite(own), _last_digit(own)
    size = np.abs(own[rows, None])
    most = np.minimum(_SLACK * size, most_slack)
    if step == 1 and len(np.unique(size)) == 1:
        # Any small change rounds to a column of zeros.
        return False
    with np.errstate(all="ignore"):
        for readings in parameters:
            for change, slack in _changes(readings[rows], _last_digit(readings)):
                compared = np.isfinite(change)
                close = np.abs(np.abs(change) - size) <= step / 2 + np.minimum(slack, most) + 1e-9 * size
                if ((close | ~compared).all(axis=0) & (2 * compared.sum(axis=0) > rows.sum())).any():
                    return True
    return False


def _changes(readings: Floats, step: float) -> Iterator[tuple[Floats, Floats | float]]:
    """Yield the usual measures of change, a column for each readout, and how far rounded readings can move them."""
    first, later = readings[:, :1], readings[:, 1:]
    furthest = [extreme.reduce(readings, axis=1, keepdims=True) for extreme in (np.fmin, np.fmax)]
    for before, after in ((first, np.hstack([later, *furthest])), (readings[:, :-1], later), tuple(furthest)):
        yield after - before, step
        for scale in (1, 100, 1e6):
            slack = scale * step / np.abs(before) * (1 + np.abs(after / before)) / 2
            yield scale * after / before, slack
            yield scale * (after / before - 1), slack


def _last_digit(values: Floats) -> float:
    """Return the place of the last digit that the values show, such as 0.01."""
    shown = values[np.isfinite(values)]
    return next((10.0**-n for n in range(12) if np.allclose(shown, shown.round(n), rtol=1e-12, atol=0)), 0.0)


def may_be_readout(name: str, own: Floats, parameters: Sequence[Floats]) -> np.ndarray:
    """Return the rows in which a column with no time may hold a reading that no timed column has."""
    known = np.hstack(parameters)
    rows = np.flatnonzero(~np.isnan(own) & np.isfinite(known).any(axis=1))
    own, known, parameters = own[rows], known[rows], [readings[rows] for readings in parameters]
    new = rows[~(own[:, None] == known).any(axis=1)]
    headed = _READOUT.fullmatch(name) or (_READOUT.search(name) and len(np.unique(own)) > 1)
    if not len(new) or any(_is_within(own, readings) for readings in parameters):
        return rows[:0]
    if _CHANGE_SIGNS.isdisjoint(name) and any(_is_like(own, one) for one in parameters):
        # Readings near 3 V are also near a drift of 3%, so the match must be closer than the units' spread.
        return rows[:0] if is_derived(own, parameters, float(np.ptp(own)) / 2) else new
    return new if headed and not is_derived(own, parameters) else rows[:0]


def _is_like(own: Floats, readings: Floats) -> bool:
    """Tell whether a column's numbers are as large as a parameter's readings, and as varied."""
    size = np.abs(own)[:, None]
    near = (size <= _ALIKE * np.abs(readings)) & (np.abs(readings) <= _ALIKE * size)
    varied = len(np.unique(own)) > max(len(np.unique(readings[np.isfinite(own), 0])) / 2, 1)
    return bool(near.any(axis=1).mean() > 0.8 and varied and (own[np.isfinite(own)] % 1).any())


def _is_within(own: Floats, readings: Floats) -> bool:
    """Tell whether each number lies among its unit's readings, as a mean does, so that it can break no limit."""
    return bool(((np.fmin.reduce(readings, axis=1) <= own) & (own <= np.fmax.reduce(readings, axis=1))).all())
