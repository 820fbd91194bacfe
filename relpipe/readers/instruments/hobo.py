"""Recognises the logs of Onset HOBO loggers, exported by HOBOware or HOBOconnect."""

import math
import re
from dataclasses import replace

from relpipe.readers.detect.layout import Layout
from relpipe.readers.instruments.preamble import Preamble
from relpipe.units import tidy_unit

_SERIES = re.compile(r"(?P<label>[^,(]+), ?(?P<unit>[^(]+?) ?(?:\(.*\))?")
_SERIAL = re.compile(r"LGR S/N: ?(\d+)")
_OWN_LABEL = re.compile(r"LBL: ?([^,)]+)")
_EVENT = re.compile(r"coupler|host conn|end of file|stopped|started|button|bad batt|good batt|^eof", re.IGNORECASE)


def hobo(preamble: Preamble, layout: Layout) -> Layout | None:
    """Recognise `#, "Date Time, GMT-04:00", "Temp, °C (LGR S/N: ...)"`, then columns of events.

    A value of -888.88 is a sensor error.
    """
    serial = _SERIAL.search(" ".join(layout.names))
    dated = len(layout.names) > 1 and re.match(r"Date[ -]Time(, GMT| \()", layout.names[1])
    if not (serial or "plot title" in preamble.text or (dated and layout.names[0] == "#")):
        return None
    meanings, labels, units = {}, {}, list(layout.units)
    for at, name in enumerate(layout.names):
        if _EVENT.search(name):
            meanings[at] = "ignored"
        elif (series := _SERIES.fullmatch(name)) and "GMT" not in name:
            own = _OWN_LABEL.search(name)
            meanings[at], units[at] = "measured", tidy_unit(series["unit"].replace("*", "°"))
            labels[at] = f"{series['label']} <{own[1]}>" if own else series["label"]
    return replace(
        layout,
        format="hobo",
        instrument=f"HOBO {serial[1]}" if serial else None,
        meanings=meanings,
        labels=labels,
        units=tuple(units),
        codes=dict.fromkeys((-888.88, -888.9, -888.8), math.nan),
    )
