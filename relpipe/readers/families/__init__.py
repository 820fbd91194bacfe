"""What the sniffer cannot know about an instrument's files: one small module for each maker.

Each function takes a file's first rows and the layout that the sniffer found in them, and returns that layout
amended, or None for a file that is not its own.
"""

from dataclasses import replace

from relpipe.readers.cells import Row
from relpipe.readers.families import campbell, chambers, fluke, graphtec, hioki, hobo, keithley, keysight, yokogawa
from relpipe.readers.families.preamble import Preamble
from relpipe.readers.layout import Layout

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


def recognise(rows: list[Row], layout: Layout | None) -> Layout | None:
    if layout is None:
        return None
    preamble = Preamble(rows, layout)
    known = next((known for family in _FAMILIES if (known := family(preamble, layout))), None)
    return known or replace(layout, start=preamble.stamp("starttime", "start", "startdate", "date", "시작시간"))
