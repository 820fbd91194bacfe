"""Recognises the text files of Hioki Memory HiLoggers (LR8400, LR8410, LR8431, LR8450)."""

import re
from dataclasses import replace

from relpipe.readers.detect.layout import Layout, layout_at
from relpipe.readers.instruments.preamble import Preamble, columns_matching


def hioki(preamble: Preamble, layout: Layout) -> Layout | None:
    """Recognise `File name`, `Title comment` and `Trigger Time` over the channels' settings.

    Time is in seconds since the trigger.
    """
    start = preamble.stamp("triggertime", "starttriggertime", "トリガ時刻")
    if not start or preamble.find("filename", "ファイル名", "titlecomment") is None:
        return None
    if (header := preamble.find("time", "時間")) is not None:
        layout = layout_at(preamble.rows, header, header + 1)
    flags = columns_matching(layout, "ignored", lambda name: re.match(r"ALM|Event|イベント", name, re.IGNORECASE))
    return replace(layout, format="hioki", meanings=flags, start=start, date_order="ymd", elapsed_unit="s")
