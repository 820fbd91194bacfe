"""Recognises the files of Yokogawa recorders (GX, GP, GM, DX, MV, MX), as text or converted by the viewer."""

from dataclasses import replace

from relpipe.readers.detect.layout import Layout, layout_at
from relpipe.readers.instruments.preamble import Preamble, overloads
from relpipe.readers.parse.cells import STAMP, cell_types
from relpipe.readers.parse.headers import key


def yokogawa(preamble: Preamble, layout: Layout) -> Layout | None:
    """Recognise columns described by rows labelled `Ch`, `Tag`, `Unit` and `Kind`.

    The labels stand over the last time column.
    """
    rows = preamble.rows
    labelled = {
        key(cell): (at, place)
        for at, row in enumerate(rows[: layout.first + 8])
        for place, cell in enumerate(row[:3])
        if cell[:1].isalpha() and key(cell) in ("ch", "tag", "unit", "kind") and not any(row[:place])
    }
    if "ch" not in labelled or "unit" not in labelled:
        return None
    (header, place), units = labelled["ch"], labelled["unit"][0]
    first = next((at for at in range(max(header, units) + 1, len(rows)) if cell_types(rows[at][:1]) == STAMP), None)
    if first is None:
        return None
    found = layout_at(rows, header, first, units)
    width = len(found.names)
    tags, extremes = (
        (rows[labelled[word][0]] if word in labelled else []) + [""] * width for word in ("tag", "kind")
    )
    names = ["Date", "Time", "sec"][: place + 1] if place else ["Time"]
    labels = {}
    for at in range(place + 1, width):
        # Display data has a minimum and a maximum under each channel.
        channel = found.names[at] or (found.names[at - 1] if at > place + 1 else "")
        names.append(f"{channel} {extremes[at]}" if extremes[at] in ("Min", "Max") else channel)
        labels[at] = f"{names[at]} <{tags[at]}>" if tags[at] else names[at]
    return replace(
        found,
        format="yokogawa",
        names=tuple(names),
        units=(*[None] * (place + 1), *(unit and unit.replace("^", "°") for unit in found.units[place + 1 :])),
        labels=labels,
        meanings={at: "ignored" if names[at] in ("", "Message") else "measured" for at in labels},
        instrument=preamble.instrument("model", "devicetype"),
        date_order="ymd",
        codes=overloads(99_999, 99_999_999, 999_999_999),
    )
