"""Keithley: reading buffers saved by the touch-screen meters and source meters, and KickStart exports."""

from dataclasses import replace

from relpipe.readers.families.preamble import Preamble
from relpipe.readers.layout import Layout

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
    """`Index, Reading, Unit, ...` and many flags. The time is a date and time, epoch seconds, or relative."""
    described = preamble.find("style", "appendmode", "basetimeseconds") is not None
    if "reading" not in preamble.keys or not (described or "rangedigits" in preamble.keys):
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
    """Settings, then seconds from the start of the run and a column for each channel or quantity."""
    if "kickstart" not in preamble.text and "keithley" not in preamble.text:
        return None
    if not any(word.startswith("time") or word.endswith("times") for word in preamble.keys):
        return None
    times = [at for at, word in enumerate(preamble.keys) if word.endswith(("times", "timesec"))]
    return replace(
        layout,
        format="kickstart",
        instrument=preamble.instrument(("model", "instrumentmodel", "instrument")),
        meanings={at: "ignored" if at != times[0] else "time" for at in times},
        start=preamble.stamp("starttime", "runstarttime"),
        elapsed_unit="s",
    )
