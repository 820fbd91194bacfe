"""Recognises Campbell Scientific's TOA5 tables."""

import math
from dataclasses import replace

from relpipe.readers.detect.layout import Layout, layout_at
from relpipe.readers.instruments.preamble import Preamble
from relpipe.readers.parse.cells import NUMBER, Row, cell_types


def toa5(preamble: Preamble, layout: Layout) -> Layout | None:
    """Recognise four header lines: station, names, units and processing. ±7999 and ±6999 stand for no reading."""
    rows = preamble.rows
    if len(rows) < 4 or preamble.starts(0) != "toa5":
        return None
    found = layout_at(rows, 1, 4, 2)
    return replace(
        found,
        format="toa5",
        instrument=" ".join(rows[0][2:4]) or None,
        meanings={at: "measured" for at, name in enumerate(found.names) if _is_reading(name, rows, at)},
        codes=dict.fromkeys((7999, -7999, 6999, -6999), math.nan),
    )


def _is_reading(name: str, rows: list[Row], at: int) -> bool:
    """Tell whether a field holds readings. A logger's program names its own fields, so `Status` or `Day` may."""
    first = cell_types(rows[4][at : at + 1]) if len(rows) > 4 else NUMBER
    return name not in ("TIMESTAMP", "RECORD", "") and first == NUMBER
