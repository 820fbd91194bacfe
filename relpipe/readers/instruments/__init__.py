"""What the sniffer cannot know about an instrument's files: one small module for each maker.

Each function takes a file's first rows and the layout that the sniffer found in them, and returns that layout
amended, or None for a file that is not its own.
"""

import re
from dataclasses import replace

from relpipe.readers.detect.layout import Layout
from relpipe.readers.instruments import (
    campbell,
    chambers,
    fluke,
    graphtec,
    hioki,
    hobo,
    keithley,
    keysight,
    yokogawa,
)
from relpipe.readers.instruments.preamble import Preamble
from relpipe.readers.parse.cells import Row
from relpipe.units import time_unit

_FAMILIES = (
    campbell.toa5,
    keysight.benchvue,
    keysight.benchlink,
    keysight.usb_stick,
    keysight.truevolt,
    keithley.buffer,
    keithley.kickstart,
    graphtec.graphtec,
    hioki.hioki,
    yokogawa.yokogawa,
    fluke.fluke,
    hobo.hobo,
    chambers.simpati,
    chambers.named,
)
_TIMES_IN = re.compile(r"(?:times? to failure|failure times?|all times)(?: are)? (?:in |\(|\[)(\w+)")


def recognise(rows: list[Row], layout: Layout | None) -> Layout | None:
    if layout is None:
        return None
    preamble = Preamble(rows, layout)
    known = next((known for family in _FAMILIES if (known := family(preamble, layout))), None)
    if known:
        return known
    start = preamble.stamp("starttime", "start", "startdate", "date", "시작시간")
    titled = next((word for word in _TIMES_IN.findall(preamble.text) if time_unit(word)), None)
    return replace(layout, start=start, elapsed_unit=layout.elapsed_unit or titled)
