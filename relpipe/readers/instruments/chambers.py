"""Recognises climate chambers' exports, and tells their set points and states from what they measured."""

import re
from dataclasses import replace

from relpipe.readers.detect.layout import Layout
from relpipe.readers.instruments.preamble import Preamble, columns_matching
from relpipe.readers.parse.cells import STAMP, cell_types
from relpipe.readers.parse.headers import meaning

_MAKERS = {
    "espec": "espec",
    "thermotron": "thermotron",
    "watlow": r"watlow|\bf4t\b",
    "memmert": "memmert|atmocontrol",
    "weiss": "weiss|v[öo]e?tsch|simpati",
}
_SIMPATI = re.compile(r"([AINS]): ?(.*)")
_NOT_MEASURED = re.compile(
    r"alarm|\bal\b|limit|\b(step|segment|prog(ram)?|event|relay|door|state|status|loops?)\b|time signal",
    re.IGNORECASE,
)


def simpati(preamble: Preamble, layout: Layout) -> Layout | None:
    """Recognise Weiss and Vötsch SIMPATI.

    `A:` is actual and `N:` nominal (`I:` and `S:` in German); limits and states are left out.
    """
    matches = {at: match for at, name in enumerate(layout.names) if (match := _SIMPATI.fullmatch(name))}
    if not {"A", "I"} & {match[1] for match in matches.values()} or 0 in matches:
        return None
    if any(meaning(name) == "unit" for name in layout.names):
        return None
    actual = {match[2] for match in matches.values() if match[1] in "AI"}
    meanings = {
        at: "ignored" for at, name in enumerate(layout.names) if name and meaning(name) not in ("time", "timestamp")
    }
    for at, match in matches.items():
        if match[2] in actual:
            meanings[at] = "measured" if match[1] in "AI" else "setpoint"
    title = preamble.rows[0][0] if layout.header and preamble.rows[0] else None
    labels = {at: match[2] for at, match in matches.items()}
    return replace(layout, format="simpati", instrument=title, meanings=meanings, labels=labels)


def named_maker(preamble: Preamble, layout: Layout) -> Layout | None:
    """Recognise a log that names a chamber's maker above the header, and leave out its alarms and states."""
    maker = next(
        (maker for maker, pattern in _MAKERS.items() if re.search(rf"\b({pattern})\b", preamble.text)), None
    )
    if maker is None or any(meaning(name) in ("unit", "censored") for name in layout.names):
        return None
    rows = preamble.rows[layout.first : layout.first + 3]
    if not any(STAMP in cell_types([cell for cell in row if ":" in cell]) for row in rows):
        return None
    return replace(layout, format=maker, meanings=columns_matching(layout, "alarm", _NOT_MEASURED.search))
