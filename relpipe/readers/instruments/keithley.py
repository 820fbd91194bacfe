"""Recognises Keithley files: the reading buffers of touch-screen meters and source meters, and KickStart."""

import re
from dataclasses import replace

from relpipe.readers.detect.layout import Layout
from relpipe.readers.instruments.preamble import Preamble, columns_matching

_BUFFER = {
    "reading": "value",
    "value": "measured",
    "extra": "measured",
    "extravalue": "measured",
    "unit": "measure_unit",
    "units": "measure_unit",
    "date": "timestamp",
    "time": "time",
    "timestamp": "timestamp",
    "seconds": "time",
    "relativetime": "time",
    "fractionalseconds": "fraction",
    "channel": "channel",
}


def buffer(preamble: Preamble, layout: Layout) -> Layout | None:
    """Recognise `Index, Reading, Unit, ...` and many flags.

    The time is a date and time, epoch seconds, or relative.
    """
    has_settings = preamble.find("style", "appendmode", "basetimeseconds") is not None
    if "reading" not in preamble.keys or not (has_settings or "rangedigits" in preamble.keys):
        return None
    return replace(
        layout,
        format="keithley-buffer",
        meanings={at: _BUFFER.get(word, "ignored") for at, word in enumerate(preamble.keys)},
        date_order="mdy",
        start=preamble.stamp("basetime"),
        elapsed_unit="s",
    )


def kickstart(preamble: Preamble, layout: Layout) -> Layout | None:
    """Recognise settings over `Index, DMM-1 Time (s), DMM-1 Current (A), ...`, timed from the start of the run."""
    times = [at for at, word in enumerate(preamble.keys) if word.endswith(("times", "timesec"))]
    if not times or not ("kickstart" in preamble.text or re.match(r"[A-Za-z]+-\d+ Time", layout.names[times[0]])):
        return None
    return replace(
        layout,
        format="kickstart",
        instrument=preamble.instrument("model", "instrumentmodel", "instrument"),
        meanings={at: "ignored" if at != times[0] else "time" for at in times}
        | columns_matching(layout, "index", lambda name: name == "Item"),
        start=preamble.stamp("starttime", "runstarttime"),
        elapsed_unit="s",
    )
