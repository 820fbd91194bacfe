"""Finds the tables that stand side by side in a sheet, and the title over each."""

from dataclasses import dataclass
from itertools import groupby, pairwise

from relpipe.readers.detect.layout import GENERIC, Layout
from relpipe.readers.detect.readout_headers import readouts_of
from relpipe.readers.parse.cells import STAMP, Row, cell_types
from relpipe.readers.parse.headers import meaning, stated_time_unit
from relpipe.units import time_unit

_ANCHORS = ("unit", "time", "failure_time", "timestamp")
"""What a table's own first columns are for."""
_TITLE_ROWS = 4
"""A title stands within so many rows above its header."""
_SAMPLE_ROWS = 50


@dataclass(frozen=True, slots=True)
class Block:
    """One of the tables that stand side by side."""

    columns: tuple[int, ...]
    """Any columns that all the blocks share, and then its own."""
    title: str


@dataclass(frozen=True, slots=True)
class Blocks:
    """The tables that stand side by side. Rows count from 0 in the grid's head."""

    blocks: tuple[Block, ...]
    top: int
    """The first row of their headers. Titles stand above it."""
    alike: bool
    """Some blocks name their values alike, so only a title or a place tells them apart."""


def find_blocks(layout: Layout, head: list[Row]) -> Blocks | None:
    """Return the tables that stand side by side under the header, or None if there is only one."""
    if layout.format != GENERIC or layout.header is None:
        return None
    # Under two rows of read points and parameters, names repeat in one table. Only a second column of units counts.
    joined = any(" @ " in name for name in layout.names)
    for header in sorted({layout.header, *layout.header_rows}):
        names = (head[header] + [""] * len(layout.names))[: len(layout.names)]
        if joined and sum(meaning(name) in ("unit", "index") for name in names if names.count(name) > 1) < 2:
            continue
        own = _repeats(names) or _parted_by_gaps(names, head[header : header + _SAMPLE_ROWS])
        if spans := own or _runs(names):
            row, titles = _titles(head, header, spans)
            alike = _are_alike(names, spans)
            if (own or titles) and (alike or not _is_one_scan(layout, head, spans, titled=bool(titles))):
                top = row + 1 if titles else min((layout.header, *layout.header_rows))
                return Blocks(_blocks(head[header:], spans, titles), top, alike)
    return None


def _blocks(rows: list[Row], spans: list[range], titles: list[str]) -> tuple[Block, ...]:
    """Return the block of each span, with the columns before the first span and without the empty ones."""
    used = sorted({at for row in rows for at, cell in enumerate(row) if cell})
    return tuple(
        Block(tuple(at for at in used if at < spans[0].start or at in span), title)
        for span, title in zip(spans, titles or [""] * len(spans), strict=True)
    )


def _are_alike(names: Row, spans: list[range]) -> bool:
    """Tell whether two blocks have a column of values under the same name."""
    headers = ({names[at] for at in span if names[at]} for span in spans)
    values = [name for header in headers for name in header if meaning(name) not in (*_ANCHORS, "index")]
    return len(set(values)) < len(values) or not values


def _spans(starts: list[int], width: int) -> list[range]:
    return [range(start, stop) for start, stop in pairwise([*starts, width])]


def _repeats(names: Row) -> list[range]:
    """Split the header at each repeat of its first name, or else of the name of its time."""
    named = [at for at, name in enumerate(names) if name]
    times = [at for at in named if meaning(names[at]) in _ANCHORS[1:]][:1]
    for first in (*named[:1], *times):
        places = [at for at in named if names[at] == names[first]]
        if first != named[0] and places[-1] == named[-1]:
            places = [named[0], *(at + 1 for at in places[:-1])]
        spans = _spans(places, len(names))
        headers = [[names[at] for at in span if names[at]] for span in spans]
        anchors = [{meaning(name) for name in header} & set(_ANCHORS) for header in headers]
        wide = all(len(header) > 1 for header in headers)
        copies = headers.count(headers[0]) == len(spans) and not readouts_of(names)
        if len(spans) > 1 and wide and (copies or set.intersection(*anchors)):
            return spans
    return []


def _parted_by_gaps(names: Row, rows: list[Row]) -> list[range]:
    """Split the header at its empty columns, if each part has a unit of its own, or each a time."""
    if all(names):
        return []
    used = {at for row in rows for at, cell in enumerate(row) if cell}
    parts = [list(part) for is_used, part in groupby(range(len(names)), used.__contains__) if is_used]
    anchors = [{meaning(names[at]) for at in part} & set(_ANCHORS) for part in parts]
    whole = len(parts) > 1 and all(len(part) > 1 for part in parts) and set.intersection(*anchors)
    return _spans([part[0] for part in parts], len(names)) if whole else []


def _runs(names: Row) -> list[range]:
    """Split `Hours, Vf, Ir, Vf, Ir` at each repeat of the names that follow the shared time or unit."""
    start = next((at for at, name in enumerate(names) if name and names.count(name) > 1), 0)
    spans = _spans([at for at, name in enumerate(names) if name == names[start]], len(names))
    headers = [[names[at] for at in span if names[at]] for span in spans]
    anchored = any(meaning(name) in (*_ANCHORS, "index") for name in names[:start])
    return spans if anchored and len(headers[0]) > 1 and headers.count(headers[0]) == len(spans) else []


def _titles(head: list[Row], header: int, spans: list[range]) -> tuple[int, list[str]]:
    """Return the nearest row above the header that gives each block another title, and the titles, or none.

    A title may follow a label, as in `Unit:, A01`.
    """
    for at in range(header - 1, max(header - _TITLE_ROWS - 1, -1), -1):
        cells = [[cell for cell in head[at][span.start : span.stop] if cell] for span in spans]
        if all(0 < len(own) < 3 for own in cells) and len({tuple(own[:-1]) for own in cells}) == 1:
            titles = [own[-1] for own in cells]
            if len(set(titles)) == len(titles):
                return at, titles
    return header, []


def _is_one_scan(layout: Layout, head: list[Row], spans: list[range], *, titled: bool) -> bool:
    """Tell whether the blocks are one table whose time is repeated, as a scanner repeats it for each channel."""
    if any(meaning(name) == "unit" for name in layout.names):
        return False
    places = [next((at for at in span if meaning(layout.names[at]) in _ANCHORS), span.start) for span in spans]
    unit = time_unit(layout.units[places[0]] or stated_time_unit(layout.names[places[0]]))
    in_seconds = unit is not None and unit[0] == "s"
    sample = (row + [""] * len(layout.names) for row in head[layout.first :][:_SAMPLE_ROWS] if any(row))
    rows = [[row[at] for at in places] for row in sample]
    if rows and (in_seconds or STAMP in cell_types(rows[0])):
        same = [all(row) and (in_seconds or len({cell.partition(":")[0] for cell in row}) == 1) for row in rows]
        return sum(same) > 0.8 * len(rows)
    return not titled and all(len(set(row)) == 1 for row in rows)
