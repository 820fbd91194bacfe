"""Recognises Keysight, Agilent and HP files: BenchLink, BenchVue, USB stick logs and Truevolt meters."""

import re
from dataclasses import replace

from relpipe.readers.detect.layout import Layout
from relpipe.readers.instruments.preamble import Preamble, columns_matching
from relpipe.readers.parse.cells import STAMP, cell_types
from relpipe.readers.parse.headers import key, meaning
from relpipe.readers.parse.numbers import parse_number
from relpipe.units import tidy_unit

_CHANNEL = re.compile(r"(?P<number>\d{3,4}) ?(?P<name><.*>)? ?(?:\((?P<unit>[^()]*)\))?(?: ?- ?(?P<after>.+))?")
_SERIAL = re.compile(r"::([A-Z]{2}\d{6,})::")


def benchlink(preamble: Preamble, layout: Layout) -> Layout | None:
    """Recognise `Scan, Time, 101 <name> (C), Alarm 101, ...` under the channels' settings.

    Every word is translated, and the alarm, elapsed time and channel time columns are optional. So the file is
    known by its settings, and a reading by its header's form: a channel number, a name in angle brackets, a unit.
    """
    model = re.search(r"\b(349[78]\da|daq97\da)\b", preamble.text)
    settings = any(len(row) > 8 and re.fullmatch(r"\d{3,4}", row[0]) for row in preamble.above)
    alarms = any(re.fullmatch(r"Alarm \d{3,4}", name) for name in layout.names)
    scanned = preamble.keys[0] == "scan" and (model or alarms)
    if not (settings or scanned or (model and "\n&" in preamble.text)) or not (known := _channels(layout)).labels:
        return None
    serial = _SERIAL.search(preamble.text.upper())
    instrument = " ".join(found[1].upper() for found in (model, serial) if found)
    start = next((row[1] for row in preamble.above if cell_types(row[1:2]) == STAMP), None)
    return replace(known, format="benchlink", instrument=instrument or None, start=start)


def benchvue(preamble: Preamble, layout: Layout) -> Layout | None:
    """Recognise `Scan Sweep Time (Sec), Scan Number, 101 (Vdc)- name, ...`.

    The first column holds dates, despite its header.
    """
    if not {"scansweeptimesec", "scannumber"} & set(preamble.keys[:2]) or not (known := _channels(layout)).labels:
        return None
    meanings = {**known.meanings, **columns_matching(layout, "index", lambda name: key(name) == "scannumber")}
    meanings |= columns_matching(layout, "timestamp", lambda name: key(name).startswith("scansweeptime"))
    instrument, start = preamble.instrument("model"), preamble.stamp("starttime")
    return replace(known, format="benchvue", instrument=instrument, meanings=meanings, start=start)


def _channels(layout: Layout) -> Layout:
    """Label each channel's reading, which is the last of its columns. Those before it are its times."""
    matches = {at: match for at, name in enumerate(layout.names) if (match := _CHANNEL.fullmatch(name))}
    readings = {match["number"]: at for at, match in matches.items() if meaning(match["unit"] or "") != "alarm"}
    meanings = {at: "alarm" for at, name in enumerate(layout.names) if re.search(r"\d{3}", name)}
    labels, units = {}, list(layout.units)
    for number, at in readings.items():
        title = matches[at]["name"] or (f"<{matches[at]['after']}>" if matches[at]["after"] else "")
        meanings[at], labels[at] = "measured", f"{number} {title}".strip()
        units[at] = tidy_unit(matches[at]["unit"] or "")
    for at in range(min(labels, default=0)):
        meanings[at] = "time" if at or meaning(layout.names[at]) in ("time", "timestamp") else "index"
    return replace(layout, meanings=meanings, labels=labels, units=tuple(units), elapsed_unit="s")


def usb_stick(preamble: Preamble, layout: Layout) -> Layout | None:
    """Recognise `Sweep #, Time, Chan 101 (C), ...`, which the 34972A and the DAQ970A write with the month first."""
    if preamble.keys[:1] != ["sweepno"]:
        return None
    channels = columns_matching(
        layout, "measured", lambda name: re.fullmatch(r"Chan \d+.*", name) and "Time" not in name
    )
    return replace(layout, format="keysight-usb", date_order="mdy", meanings=channels)


def truevolt(preamble: Preamble, layout: Layout) -> Layout | None:
    """Recognise `Reading #, Reading` under a start date, a start time and a sample interval."""
    date, interval = preamble.value("startdate"), preamble.value("sampleinterval")
    if preamble.keys[:1] != ["readingno"] or not (date or interval):
        return None
    return replace(
        layout,
        format="truevolt",
        counter=0,
        date_order="mdy",
        start=f"{date} {preamble.value('starttime') or ''}".strip() if date else None,
        interval=parse_number(interval.replace(",", ".")) if interval else None,
    )
