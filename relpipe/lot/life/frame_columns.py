"""Gives each column of a caller's DataFrame its fate: it is used, harmless, or told of in a warning.

A column is used under any header that a life table may have for it, if its cells bear the header out.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relpipe.lot.fates.cells import JudgedCells, judge_cells
from relpipe.readers.parse.failure_words import flag, mentions_survival, says_failed
from relpipe.readers.parse.headers import STATUS_MEANINGS, key, meaning, split_header, stress_name
from relpipe.readers.table import Column
from relpipe.stats.columns.label_effect import lives_differ
from relpipe.stats.estimate import Flags, Floats, Indices
from relpipe.stats.life.columns import Columns

_SIGNIFICANT = 0.01
_MOST_LABELS = 20
_FEW = 5
"""Where failures are grouped, some group is no larger."""


def use_known_headers(columns: Columns, stresses: Sequence[str], *, modes: bool) -> None:
    """Use the columns that are plainly the status, the count, the end of an interval or, with `modes`, the mode."""
    readers = {"status": _as_status, "count": _as_count, "time_upper": _as_end} | (
        {"mode": _as_mode} if modes else {}
    )
    for name, read in readers.items():
        for header in columns.unused(stresses) if not columns.has(name) else ():
            with suppress(ValueError):
                if (values := read(columns, header)) is not None:
                    columns.use(header, name, values)
                    break


def _as_status(columns: Columns, header: str) -> Flags | None:
    """Return which rows failed, if the column says so in words, or in flags whose sense its header gives."""
    word, said = meaning(header), says_failed(header)
    if word not in STATUS_MEANINGS and said is None:
        return None
    one_failed = None if word == "censor" else word != "censored" and said is not False
    cells, place = np.unique(columns.words(header).astype(str), return_inverse=True)
    read = [says_failed(c) if flag(c) is None or one_failed is None else flag(c) == one_failed for c in cells]
    return None if None in read else np.array(read, bool)[place]


def _as_count(columns: Columns, header: str) -> Floats | None:
    """Return the counts, unless the column numbers the rows, is a rate or is the size of a sample with failures."""
    if meaning(header) != "count" or any(meaning(other) == "failures" for other in columns.unused()):
        return None
    values = columns.numbers(header)
    plain = key(header).startswith(("quantity", "qty", "count"))
    numbering = len(values) > 2 and (np.diff(values) == 1).all()
    return values if plain or (values.min() <= _FEW and not numbering) else None


def _as_end(columns: Columns, header: str) -> Floats | None:
    """Return the ends of the intervals, unless another column gives their start, or a blank may be a survivor."""
    if meaning(header) != "time_upper" or any(meaning(other) == "time_lower" for other in columns.unused()):
        return None
    values = columns.numbers(header)
    return values if columns.has("status") or not np.isnan(values).any() else None


def _as_mode(columns: Columns, header: str) -> NDArray[np.object_] | None:
    return columns.words(header) if meaning(header) == "mode" else None


def column_doubts(columns: Columns, stresses: Sequence[str], leg: Indices, *, modes: bool) -> Iterator[str]:
    """Yield a sentence for each column that is not used and may bear on the fit. `leg` numbers each row's leg."""
    unused = [*columns.unused(stresses), *(["mode"] if columns.has("mode") and not modes else [])]
    for header in unused:
        try:
            cells = columns.cells(header)
        except ValueError:
            # It has not one value for each row, so it is a setting and no column.
            continue
        if not columns.is_given(cells) and (doubt := _doubt(columns, header, cells, leg)):
            yield f"The column {header!r} is not used, but {doubt} If it has no bearing, leave it out of the table."


def _doubt(columns: Columns, header: str, cells: NDArray[Any], leg: Indices) -> str | None:
    """Return why a column may matter and how to use it, or None if it is harmless."""
    lower, upper, count = columns.lives()
    failed, word = np.isfinite(upper), meaning(header)
    values, label = np.unique(cells, return_inverse=True)
    if word in ("count", "failures") and not (cells == 1).all() and not columns.has("count"):
        return "it may count units. If so, pass count=, with a row each for the failures and the survivors."
    if word in ("time_lower", "time_upper") and not columns.has("time_upper"):
        return "it may bound an interval. If so, give its start as the time, and its end as time_upper=."
    judged = _judged(header, cells, leg)
    if cells.dtype.kind != "f" and (doubt := _worded_doubt(columns, cells, judged.failing, failed)):
        return doubt
    if word == "mode":
        several = len(set(cells[failed]) - {""}) > 1
        return "it names several failure modes, which fit_modes would fit apart." if several else None
    last_seen = np.where(failed, upper, lower)
    if _goes_with(label, leg) or _is_proportional(cells, lower) or _is_proportional(cells, last_seen):
        return None
    if stress_name(*split_header(header)):
        return "its levels differ and are pooled. Give it a law in acceleration."
    if not columns.has("status") and len(values) == 2 and (word in STATUS_MEANINGS or values[0] in (0, "")):
        return "it may be a status, and every row is taken as a failure. Pass status=, true for a failure."
    if word == "unit":
        again = len(np.unique(label * (leg.max() + 1) + leg)) < len(label) and not failed.all()
        return "it names some units more than once. Give each unit one row." if again else None
    if cells.dtype.kind == "f" and _may_be_entry_age(cells, lower):
        return "it may be each unit's age when it came on test, for which the fit does not allow."
    if _goes_with(label, failed.astype(np.intp)) and cells.dtype.kind != "f":
        return None
    odd = judged.odd | (judged.failing & ~failed)
    return _label_doubt(cells, label, (last_seen, failed, count), leg) or _odd_doubt(cells, odd, failed)


def _judged(header: str, cells: NDArray[Any], leg: Indices) -> JudgedCells:
    """Judge a column as one of a life table's would be, with a unit in each row."""
    column = Column(header, *split_header(header), "number" if cells.dtype.kind == "f" else "text")
    return judge_cells(column, cells, np.arange(len(cells)), np.zeros(len(cells), np.intp), leg)


def _worded_doubt(columns: Columns, cells: NDArray[Any], failing: Flags, failed: Flags) -> str | None:
    """Report a `failing` word on a survivor, or words of survival on a row that is only assumed to have failed."""
    contrary = failing & ~failed
    if not columns.has("status"):
        contrary |= failed & np.isin(cells, list(filter(mentions_survival, set(cells))))
    if not contrary.any():
        return None
    row = int(contrary.argmax())
    taken = "a failure" if failed[row] else "a survivor"
    return f"row {row} says {str(cells[row])!r} and is taken as {taken}. Check its status."


def _label_doubt(
    cells: NDArray[Any], label: Indices, lives: tuple[Floats, Flags, Floats], leg: Indices
) -> str | None:
    """Report a label by which lives differ."""
    time, failed, count = lives
    if label.max() >= min(_MOST_LABELS, count.sum() / 3) or (cells != cells).any() or (cells == "").any():
        return None
    if not (effect := lives_differ(time, failed, label, leg, count)).p < _SIGNIFICANT:
        return None
    poorest = cells[label == effect.poorest].tolist()[0]
    return f"lives differ by it (p = {effect.p:.1g}), and are shortest at {poorest!r}. Fit each apart."


def _odd_doubt(cells: NDArray[Any], odd: Flags, failed: Flags) -> str | None:
    """Report the first `odd` cell. What is written about a failure cannot hide one, and is passed over."""
    for row in np.flatnonzero(odd):
        if cells.dtype.kind == "f" or not (failed[row] or mentions_survival(cells[row])):
            return f"it singles out row {row}, with {cells[row : row + 1].tolist()[0]!r}. Check that unit."
    return None


def _goes_with(label: Indices, other: Indices) -> bool:
    """Tell whether a label is the same in all the rows that share a number in `other`."""
    return len(np.unique(label + 1j * other)) == len(np.unique(other))


def _is_proportional(cells: NDArray[Any], time: Floats) -> bool:
    """Tell whether a column is the time in another unit."""
    return cells.dtype.kind == "f" and bool(np.allclose(cells * time.sum(), time * cells.sum(), rtol=0.02))


def _may_be_entry_age(values: Floats, time: Floats) -> bool:
    """Tell whether widely spread numbers all stay below their rows' times, though some pass other rows' times."""
    below = (values >= 0).all() and (values <= time).all()
    return bool(below and np.mean(values > time.min()) > 0.1 and np.ptp(values) > values.max() / 3)
