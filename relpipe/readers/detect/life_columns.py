"""Finds the columns of lives that are not plain numbers: `>1000` and `1000+`, or a start date and an end date."""

from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from relpipe.readers.detect.column_types import ColumnProfile, Meanings, Profiles
from relpipe.readers.detect.date_order import detect_date_order
from relpipe.readers.detect.layout import Layout
from relpipe.readers.parse.cells import STAMP
from relpipe.readers.parse.headers import STATUS_MEANINGS, meaning
from relpipe.readers.parse.life_times import date_columns, shows_censoring, strip_censoring_sign
from relpipe.readers.table import DateOrder


class TextTimes(NamedTuple):
    """A life table's start and end dates, with their order, or its one column of times with censoring signs."""

    columns: tuple[int, ...]
    date_order: DateOrder | None = None


def censored_time_column(profiles: Profiles, meanings: Meanings) -> TextTimes | None:
    """Find the table's one column of times, if its own cells tell which units survived."""
    timed = [at for at, word in enumerate(meanings) if word in ("time", "failure_time", "time_lower", "time_upper")]
    if len(timed) != 1 or meanings[at := timed[0]] not in ("time", "failure_time"):
        return None
    if profiles[at].plain is not None or profiles[at].content == STAMP:
        return None
    cells = profiles[at].cells
    cells = cells.filter(pc.match_substring_regex(cells, r"[^\d.,: ]")).unique().to_pylist()
    return TextTimes((at,)) if any(map(shows_censoring, cells)) else None


def without_censoring_signs(profile: ColumnProfile) -> ColumnProfile:
    """Return the profile that the column has with `1000` in place of `>1000`."""
    return ColumnProfile(
        pa.array([cell and strip_censoring_sign(cell) for cell in profile.cells.to_pylist()], pa.string())
    )


def dated_lives(layout: Layout, profiles: Profiles, setting: DateOrder | None) -> TextTimes | None:
    """Find the start and end dates of a table that has a status and no elapsed time."""
    if not (dates := date_columns(layout.names, [profile.content == STAMP for profile in profiles])):
        return None
    others = {meaning(name) for at, name in enumerate(layout.names) if at not in dates}
    if not others & set(STATUS_MEANINGS) or others & {"time", "failure_time"}:
        return None
    cells = pa.concat_arrays([profiles[at].cells for at in dates])
    # That one order would put the rows in sequence is no evidence here, so they are given both ways round.
    order, _, _ = detect_date_order(pa.concat_arrays([cells, cells[::-1]]), (), setting, layout.date_order)
    return TextTimes(dates, order or "ymd")
