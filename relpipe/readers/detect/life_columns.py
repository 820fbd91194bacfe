"""Lives that are not plain numbers: `>1000` and `1000+`, or a start date and an end date."""

from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

from relpipe.readers.detect.column_types import ColumnProfile
from relpipe.readers.parse.cells import STAMP
from relpipe.readers.parse.headers import meaning
from relpipe.readers.parse.life_times import date_columns, shows_censoring, strip_censoring_sign


def censored_time_column(profiles: Sequence[ColumnProfile], meanings: Sequence[str | None]) -> int | None:
    """The table's one column of times, if it marks its survivors itself."""
    timed = [at for at, word in enumerate(meanings) if word in ("time", "failure_time", "time_lower", "time_upper")]
    if len(timed) != 1 or meanings[at := timed[0]] not in ("time", "failure_time"):
        return None
    if profiles[at].plain is not None or profiles[at].content == STAMP:
        return None
    cells = profiles[at].cells
    cells = cells.filter(pc.match_substring_regex(cells, r"[^\d.,: ]")).unique().to_pylist()
    return at if any(map(shows_censoring, cells)) else None


def without_censoring_signs(profile: ColumnProfile) -> ColumnProfile:
    return ColumnProfile(
        pa.array([cell and strip_censoring_sign(cell) for cell in profile.cells.to_pylist()], pa.string())
    )


def dated_lives(names: Sequence[str], profiles: Sequence[ColumnProfile]) -> tuple[int, int] | None:
    """Those columns, in a table that has a status and no elapsed time."""
    if not (dates := date_columns(names, [profile.content == STAMP for profile in profiles])):
        return None
    others = {meaning(name) for at, name in enumerate(names) if at not in dates}
    return dates if others & {"status", "censored", "censor"} and not others & {"time", "failure_time"} else None
