"""Define the blocks that a page is made of. Sections are put together from these, and the templates print them."""

import logging
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from relpipe.messages import Message

if TYPE_CHECKING:
    from relpipe.report.charts.chart import Chart

Text = Message | str


@dataclass(frozen=True, slots=True)
class Cell:
    text: Text
    order: float | None = None
    """The number to sort by, where the text would sort wrongly."""
    aside: Text | None = None
    """A quieter remark after the text."""
    share: float | None = None
    """A fraction to draw as a progress bar."""
    style: str = ""


@dataclass(frozen=True, slots=True)
class Column:
    heading: Text
    style: str = "name"
    """`name`, `number`, `prose`, `file` or `hash`."""


Row = Sequence[Cell | Text | None]


@dataclass(frozen=True, slots=True)
class Table:
    title: Text | None
    columns: tuple[Column, ...]
    rows: tuple[tuple[Cell | None, ...], ...]
    note: Text | None = None
    sortable: bool = False
    kind = "table"


@dataclass(frozen=True, slots=True)
class Paragraph:
    text: Text
    style: str = ""
    kind = "paragraph"


@dataclass(frozen=True, slots=True)
class Heading:
    text: Text
    kind = "heading"


@dataclass(frozen=True, slots=True)
class Formula:
    text: str
    """The formula, in which `^{…}` is a superscript and `_{…}` a subscript."""
    meaning: Text
    kind = "formula"

    @property
    def parts(self) -> list[tuple[str, str]]:
        """Each run of text with the HTML element that holds it."""
        runs = re.findall(r"([_^])\{(.*?)\}|([^_^]+)", self.text)
        return [({"^": "sup", "_": "sub", "": "span"}[sign], inner or plain) for sign, inner, plain in runs]


@dataclass(frozen=True, slots=True)
class Key:
    """An entry in a legend: a sample of a line, an area or a symbol, and what it stands for."""

    text: Text
    style: str
    symbol: str | None = None


@dataclass(frozen=True, slots=True)
class Plot:
    charts: Sequence["Chart"]
    keys: Sequence[Key] = ()
    note: Text | None = None
    layout: str = "panels"
    """`panels` side by side, `strips` one under another, one `large` chart, or one in `half` the width."""


@dataclass(frozen=True, slots=True)
class Figure:
    title: Text
    plot: Plot | None
    """None when it could not be drawn."""
    kind = "figure"


Block = Table | Paragraph | Heading | Formula | Figure


@dataclass(frozen=True, slots=True)
class Section:
    anchor: str
    title: Message
    blocks: tuple[Block, ...]


def table(
    title: Text | None,
    columns: Sequence[Column],
    rows: Iterable[Row],
    *,
    note: Text | None = None,
    sortable: bool = False,
) -> Table | None:
    """Build a table, leaving out the columns that hold nothing. Return None if there are no rows."""
    cells = [[cell if cell is None or isinstance(cell, Cell) else Cell(cell) for cell in row] for row in rows]
    if not cells:
        return None
    used = [index for index in range(len(columns)) if any(row[index] is not None for row in cells)]
    kept = tuple(tuple(row[index] for index in used) for row in cells)
    return Table(title, tuple(columns[index] for index in used), kept, note, sortable)


def figure(title: Text, draw: Callable[..., Plot | None], *arguments: object) -> Figure | None:
    """Build a figure from `draw(*arguments)`, or return None if that has nothing to show.

    If `draw` raises, the figure has no plot, and the rest of the report is still written.
    """
    try:
        plot = draw(*arguments)
    except Exception:
        logging.getLogger(__name__).info("Could not draw %s", title, exc_info=True)
        return Figure(title, None)
    return None if plot is None or not plot.charts else Figure(title, plot)
