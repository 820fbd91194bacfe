"""What each column of a sample holds, and which decimal mark its numbers use."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pyarrow as pa

from relpipe.errors import InputError
from relpipe.readers.parse.cells import EMPTY, NUMBER, STAMP, TEXT, kinds
from relpipe.readers.parse.headers import meaning, stated_time_unit
from relpipe.readers.parse.numbers import (
    Floats,
    Written,
    floats,
    likely_decimal_mark,
    parse_numbers,
    plain_numbers,
    proven_decimal_mark,
    special_value,
    written,
)
from relpipe.units import time_unit

_TRIED = 300
_EAST_ASIAN = re.compile("[가-힣ぁ-ヿ一-鿿]")
"""Those who write these scripts write a decimal point."""


class ColumnProfile:
    """One column of the sample. Most cells decide, so that a footer or a stray word changes nothing."""

    def __init__(self, cells: pa.Array) -> None:
        self.cells = cells
        self.plain = plain_numbers(cells)
        """The cells as floats, if they are all plain numbers."""

    @cached_property
    def examples(self) -> list[str]:
        """Filled cells from all along the column."""
        filled = self.cells.drop_null() if self.cells.null_count else self.cells
        if len(filled) > _TRIED:
            filled = filled.take(np.linspace(0, len(filled) - 1, _TRIED).astype(int))
        return filled.to_pylist()

    @cached_property
    def content(self) -> str:
        if self.cells.null_count == len(self.cells):
            return EMPTY
        if self.plain is not None:
            return NUMBER
        letters = kinds(self.examples)
        if letters.count(EMPTY) == len(letters):
            return NUMBER if any(np.isinf(special_value(cell) or 0) for cell in self.examples) else EMPTY
        return max((NUMBER, STAMP, TEXT), key=letters.count)

    @cached_property
    def numbers(self) -> list[Written]:
        return [number for cell in dict.fromkeys(self.examples) if (number := written(cell))]

    @cached_property
    def suffix(self) -> str | None:
        """The unit that the cells carry."""
        if self.plain is not None:
            return None
        units = Counter(number.unit for number in self.numbers if number.unit)
        return next((unit for unit, _ in units.most_common() if unit != "k"), None)

    @property
    def has_commas(self) -> bool:
        return self.plain is None and any("," in number.digits for number in self.numbers)

    @cached_property
    def values(self) -> Floats:
        """The finite numbers in row order, good enough to tell what the column is for."""
        if self.plain is not None:
            values = floats(self.plain)
        else:
            values = parse_numbers(self.cells, proven_decimal_mark(self.numbers) or ".", self.suffix)[0]
        return values[np.isfinite(values)]

    @cached_property
    def distinct(self) -> int:
        return len(self.cells.unique().drop_null())

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.null_count

    @property
    def ascending(self) -> bool:
        return bool((self.values[1:] >= self.values[:-1]).all())

    @property
    def whole(self) -> bool:
        return bool((self.values == np.rint(self.values)).all())

    @property
    def looks_like_names(self) -> bool:
        """`001` and `85C` name things."""
        if not self.whole:
            return False
        padded = any(cell[0] == "0" and cell[1:2].isdigit() for cell in self.examples)
        return padded or (len(self.suffix or "") == 1 and all(cell.isalnum() for cell in self.examples))


def decimal_marks(
    columns: Sequence[tuple[str, ColumnProfile]],
    *,
    setting: str | None,
    separator: str | None,
    kind: str,
    typed: bool,
) -> tuple[list[str], str]:
    """The decimal mark of each numeric column, and why.

    A column's own cells come first, then the other columns, the setting, and the sizes of the numbers.
    """
    if separator != ";" and setting != "," and not any(profile.has_commas for _, profile in columns):
        return ["."] * len(columns), ""
    own = [proven_decimal_mark(profile.numbers) for _, profile in columns]
    shared = max(".,", key=own.count) if any(own) else setting
    if shared is None and not typed:
        # An instrument does not group thousands.
        commas = any(profile.has_commas for _, profile in columns)
        shared = "," if commas or all(profile.whole for _, profile in columns) else "."
    if shared is None and any(_EAST_ASIAN.search(name) for name, _ in columns):
        shared = "."
    own = [
        mark or (None if shared else _mark_of_counts(*column)) for mark, column in zip(own, columns, strict=True)
    ]
    doubted = [profile for _, profile in columns if profile.has_commas or (separator == ";" and kind == "life")]
    shared = shared or next((mark for profile in doubted if (mark := likely_decimal_mark(profile.numbers))), None)
    marks = [
        mark or shared or _unsettled(name, profile, separator, kind)
        for mark, (name, profile) in zip(own, columns, strict=True)
    ]
    return marks, "Numbers have a decimal comma." if "," in marks and any(own) else ""


def _mark_of_counts(name: str, profile: ColumnProfile) -> str | None:
    """Cycles and units are whole, so `92,214` groups thousands."""
    whole = meaning(name) == "count" or time_unit(stated_time_unit(name)) == ("cycles", 1.0)
    return "." if whole and profile.has_commas else None


def _unsettled(name: str, profile: ColumnProfile, separator: str | None, kind: str) -> str:
    doubtful = next((number.digits for number in profile.numbers if not number.digits.isdigit()), None)
    if doubtful is None or ("." in doubtful and not (separator == ";" and kind == "life")):
        return "."
    raise InputError(
        f"{doubtful!r} under {name!r} could be {doubtful.replace(',', '.')} or {doubtful[:-4] + doubtful[-3:]}, "
        "and nothing in the file settles it. Set decimal in relpipe.yaml, or give --decimal, as ',' or '.'."
    )
