"""Find where a logger's clock or its elapsed time started over, and gaps too long to be part of a test.

Times that step back may only be out of order, as in overlapping exports. The readings tell the two apart: after a
true break they carry on from the row before, and differ from those that were logged at the repeated time.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from relpipe.stats.estimate import Flags, Floats
from relpipe.stats.exposure.timeline import DAY, HOUR

Evidence = Literal["drift", "rhythm", "none"]
"""What shows that a log ran on across a break: the readings' drift, only their level and spacing, or nothing."""

_YEAR = 365 * DAY
_FEWEST_IN_RUN = 3
_FEWEST_IN_LOG = 8
_CORRECTION = 2 * HOUR
"""A dated log may step back by this much, or by `_SLIGHT` of its length, for daylight saving or a correction."""
_SLIGHT = 0.02
_LONGEST_PAUSE = 14 * DAY
_RECENT = 50
"""How many rows before a break show how far the readings usually move from one row to the next."""
_SAME_READING = 1e-3
_MOST = 0.8
_NO_TIME = 0.01
"""The share of the usual interval that is counted for a break, since the time that it took is not known."""


@dataclass(frozen=True, slots=True)
class ClockBreak:
    """The first row after the time started over."""

    row: int
    evidence: Evidence


def find_breaks(time: Floats, values: Floats, *, dated: bool) -> tuple[list[ClockBreak], Floats]:
    """Return the breaks in a record, and what to add to each time so that it runs on across those with evidence.

    The rows are in the order in which they were written, and `values` has a column for each channel. `dated` times
    are in seconds. The search ends at a break with no evidence.
    """
    steps, shifts, breaks = np.diff(time), np.zeros(time.size), list[ClockBreak]()
    usual = float(np.median(steps[steps > 0])) if (steps > 0).any() else 0.0
    falls = np.flatnonzero(steps < (-max(_CORRECTION, _SLIGHT * usual * time.size) if dated else 0)) + 1
    if not usual or falls.size * _FEWEST_IN_RUN > time.size:
        return breaks, shifts
    first = 0
    for row, end in zip(falls.tolist(), [*falls[1:].tolist(), time.size], strict=False):
        evidence = _judge_fall(time[first:end], values[first:end], row - first, dated=dated)
        if evidence is None:
            continue
        breaks.append(ClockBreak(row, evidence))
        if evidence == "none":
            break
        from_zero = not dated and 0 < time[row] <= 1.5 * usual
        shifts[row:] += (time[row] if from_zero else _NO_TIME * usual) - steps[row - 1]
        if dated and (set_again := np.flatnonzero(steps[row:] > shifts[row])).size:
            shifts[row + 1 + set_again[0] :] = 0
        first = row
    return breaks, shifts


def _judge_fall(time: Floats, values: Floats, row: int, *, dated: bool) -> Evidence | None:
    """Weigh a step back at `row`. Return None if the rows from there on may simply be out of order."""
    before_start = time[:row].min() - time[row:].max()
    if dated and row < _FEWEST_IN_LOG:
        return "none" if time.size - row >= _FEWEST_IN_LOG and before_start > _LONGEST_PAUSE else None
    if not dated and min(row, time.size - row) < _FEWEST_IN_RUN:
        return None
    landing = int(np.argmin(np.abs(time[:row] - time[row])))
    with np.errstate(invalid="ignore"):
        to_last, to_landing = (np.abs(values[row] - values[other]) for other in (row - 1, landing))
        moves = np.abs(np.diff(values[max(row - _RECENT, 0) : row], axis=0))
    read = np.isfinite(to_last) & np.isfinite(to_landing)
    if row < _FEWEST_IN_LOG:
        restarts = time[row] == time[0] and _mostly(3 * to_last < to_landing, read)
        return "none" if restarts else None
    step = np.quantile(np.where(np.isfinite(moves), moves, 0.0), 0.9, axis=0)
    carries_on = _mostly(to_last <= 4 * step, read)
    if carries_on and _mostly(to_landing > 8 * step, read, share=0.5):
        return "drift"
    if dated and carries_on and before_start > _LONGEST_PAUSE:
        return "rhythm" if time[row - 1] - time[row] > _YEAR else "none"
    return "none" if _contradicts(time, values, row, step) else None


def _mostly(flags: Flags, among: Flags, share: float = _MOST) -> bool:
    return bool(among.any() and flags[among].mean() >= share)


def _contradicts(time: Floats, values: Floats, row: int, step: Floats) -> bool:
    """Tell whether the rows from `row` on lie among the earlier ones in time, and differ from them.

    Each is compared with the next earlier row in time. `step` is allowed for where their times are not the same.
    """
    order = np.argsort(time[:row], kind="stable")
    nearest = order[np.minimum(np.searchsorted(time[order], time[row:]), row - 1)]
    apart = np.abs(time[nearest] - time[row:])
    among = (apart <= np.median(np.diff(time[order]))) & (time[row:] >= time[order[0]])
    among &= time[row:] <= time[order[-1]]
    if np.count_nonzero(among) < _FEWEST_IN_RUN:
        return False
    earlier, later = values[nearest[among]], values[row:][among]
    with np.errstate(invalid="ignore"):
        rounding = np.minimum(_SAME_READING * np.abs(earlier), np.maximum(_resolution(earlier), _resolution(later)))
        differs = np.abs(later - earlier) > rounding + 2 * step * (apart[among, None] > 0)
    return bool(differs.any(axis=1).mean() > 0.2)


def _resolution(values: Floats) -> Floats:
    """Return a little over the smallest difference between two readings of each channel, or infinity if none."""
    gaps = np.diff(np.sort(values, axis=0), axis=0)
    return 1.5 * np.where(gaps > 0, gaps, np.inf).min(axis=0)


def reversed_order(starts: Floats, ends: Floats) -> list[int] | None:
    """Return the order in which dated files were written if their clock fell back at their longest gap.

    It is None unless that gap is longer than a pause.
    """
    order = np.argsort(starts, kind="stable")
    gaps = starts[order[1:]] - ends[order[:-1]]
    return np.roll(order, -1 - int(gaps.argmax())).tolist() if gaps.max() > _LONGEST_PAUSE else None


def implausible_gap(instants: Floats, *, logged: bool) -> int | None:
    """Return the index of the instant that follows a gap too long for the test, or None. They are in order.

    Any gap of over 8 years is one. So is a gap of 300 days that is 4 times the rest of the test or, if the units
    were `logged` continuously, a gap of 60 days that is twice the rest.
    """
    if instants.size < 2:
        return None
    after = int(np.argmax(np.diff(instants))) + 1
    gap = instants[after] - instants[after - 1]
    rest = instants[-1] - instants[0] - gap
    least, ratio = (60 * DAY, 2) if logged else (300 * DAY, 4)
    return after if gap > 8 * _YEAR or (gap > max(least, ratio * rest) and rest > DAY) else None
