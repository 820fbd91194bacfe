"""Yokogawa recorders (GX, GP, GM, DX, MV, MX), as text files or converted by the viewer."""

from dataclasses import replace

from relpipe.readers.cells import STAMP, kinds
from relpipe.readers.families.preamble import Preamble
from relpipe.readers.headers import key
from relpipe.readers.layout import Layout, layout_at


def yokogawa(preamble: Preamble, layout: Layout) -> Layout | None:
    """Rows labelled `Ch`, `Tag` and `Unit` describe the columns. The label stands over the last time column."""
    rows = preamble.rows
    labelled = {
        key(cell): (at, place)
        for at, row in enumerate(rows[: layout.first + 20])
        for place, cell in enumerate(row[:3])
        if key(cell) in ("ch", "tag", "unit") and not any(row[:place])
    }
    if "ch" not in labelled or "unit" not in labelled:
        return None
    (header, place), units = labelled["ch"], labelled["unit"][0]
    after = range(max(header, units) + 1, len(rows))
    first = next((at for at in after if kinds(rows[at][:1]) == STAMP), None)
    if first is None:
        return None
    found = layout_at(rows, header, first, units)
    times = (
        [*rows[first - 1][: place + 1], "", "", ""]
        if key(rows[first - 1][0] if rows[first - 1] else "") == "date"
        else ["Time", "", ""]
    )
    names = [*times[: place + 1], *found.names[place + 1 :]]
    for at in range(place + 2, len(names)):
        # Display data has a minimum and a maximum under each channel.
        names[at] = names[at] or (names[at - 1] if found.names[at - 1] else "")
    tags = rows[labelled["tag"][0]] if "tag" in labelled else []
    return replace(
        found,
        format="yokogawa",
        names=tuple(names),
        units=(*[None] * (place + 1), *found.units[place + 1 :]),
        labels={at: f"{names[at]} <{tag}>" for at, tag in enumerate(tags[: len(names)]) if tag and at > place},
        meanings={at: "measured" for at in range(place + 1, len(names)) if names[at]},
        instrument=preamble.instrument(("model", "devicetype")),
        date_order="ymd",
        overload=99_999_999,
    )
