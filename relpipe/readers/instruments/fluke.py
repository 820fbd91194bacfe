"""Recognises Fluke 2638A Hydra and 1586A Super-DAQ scan files."""

import re
from dataclasses import replace

from relpipe.readers.detect.layout import Layout
from relpipe.readers.instruments.preamble import Preamble, columns_matching, overloads


def fluke(preamble: Preamble, layout: Layout) -> Layout | None:
    """Recognise `Record #, Time, Ch 101 (VDC), ...`, then digital states and a signature.

    Values of ±1E+9 and ±9E+9 are overloads.
    """
    if preamble.keys[:2] != ["recordno", "time"]:
        return None
    states = columns_matching(layout, "ignored", re.compile(r"Alarm Output|Signature|DIO|Digital I/?O").fullmatch)
    return replace(layout, format="fluke", meanings=states, codes=overloads(1e9, 9e9))
