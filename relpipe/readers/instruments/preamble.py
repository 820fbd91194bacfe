"""The lines above a table's data."""

import math
from collections.abc import Callable
from itertools import pairwise

from relpipe.readers.detect.layout import Layout
from relpipe.readers.parse.cells import STAMP, Row, kinds
from relpipe.readers.parse.headers import key


class Preamble:
    def __init__(self, rows: list[Row], layout: Layout) -> None:
        self.rows = rows
        """All of the file's first rows, data included."""
        self.above = rows[: layout.first]
        self.text = "\n".join(" ".join(row) for row in rows[: layout.header or 0]).casefold()
        """What stands above the header, in lower case."""
        self.keys = [key(name) for name in layout.names]

    def find(self, *labels: str) -> int | None:
        """The last row that starts with one of the labels, given as keys."""
        return next((at for at in reversed(range(len(self.above))) if self.starts(at) in labels), None)

    def starts(self, at: int) -> str:
        return key(self.rows[at][0]) if self.rows[at] else ""

    def value(self, *labels: str) -> str | None:
        """The cell after the first of the labels that is there."""
        pairs = [(key(cell), after) for row in self.above[:100] for cell, after in pairwise(row[:12]) if after]
        return next((after for label in labels for found, after in pairs if found == label), None)

    def stamp(self, *labels: str) -> str | None:
        """The date and time in the row that a label starts."""
        row = [] if (at := self.find(*labels)) is None else self.rows[at]
        return " ".join(cell for cell, kind in zip(row, kinds(row), strict=True) if kind == STAMP) or None

    def instrument(
        self, models: tuple[str, ...], serials: tuple[str, ...] = ("serialnumber", "serialno")
    ) -> str | None:
        return " ".join(filter(None, (self.value(*models), self.value(*serials)))) or None


def marked(layout: Layout, word: str, test: Callable[[str], object]) -> dict[int, str]:
    """The meaning `word` for each column whose name passes the test."""
    return {at: word for at, name in enumerate(layout.names) if test(name)}


def overloads(*sizes: float) -> dict[float, float]:
    """Codes for an overload in either direction."""
    return {sign * size: sign * math.inf for size in sizes for sign in (1, -1)}
