"""Convert wall time to true time and back, across daylight-saving changes.

A wall time is given as the seconds since the epoch that its digits would mean in UTC.
"""

from dataclasses import dataclass
from datetime import datetime, tzinfo
from functools import cache

import numpy as np

from relpipe.stats.estimate import Floats
from relpipe.stats.exposure.timeline import DAY, HOUR, runs, typical_step

_SPARSEST_LOGGER = 4 * HOUR
"""Rows further apart than this may have been written by a person, who follows daylight saving."""
_LOOKUP_RANGE = (2 * DAY, 7.3e9)
"""Zones are looked up from 1970 to 2200. A mistyped year takes the offset at the nearer end."""
_BLOCK = 128 * DAY


@dataclass(frozen=True, slots=True)
class _OffsetChange:
    """A change of a zone's offset from UTC, from `before` to `after` seconds, at `instant`."""

    instant: float
    before: float
    after: float

    @property
    def hour(self) -> tuple[float, float]:
        """The wall times that are skipped, or that happen twice."""
        return self.instant + min(self.before, self.after), self.instant + max(self.before, self.after)


def wall_seconds(true: Floats, zone: tzinfo | None) -> Floats:
    """Convert true times to wall times in `zone`. With no zone they are unchanged."""
    if zone is None or not true.size:
        return true
    changes = _changes(zone, true.min(), true.max())
    offsets = np.array([_offset(zone, true.min() - DAY), *(change.after for change in changes)])
    return true + offsets[np.searchsorted([change.instant for change in changes], true, side="right")]


def true_seconds(wall: Floats, zone: tzinfo) -> Floats:
    """Convert wall times, given in the order in which they were written, to true times. NaN stays NaN.

    The rows may run backwards, or start over, as a sheet does for each unit. An hour that happens twice is told
    apart by that order. A logger that runs straight through a change keeps the offset that it had.
    """
    rows = np.flatnonzero(~np.isnan(wall))
    if not rows.size:
        return wall
    steps = np.diff(wall[rows])
    if np.count_nonzero(steps < 0) > np.count_nonzero(steps > 0):
        rows = rows[::-1]
    true = wall.copy()
    true[rows] -= _offsets(wall[rows], zone)
    return true


def _offsets(wall: Floats, zone: tzinfo) -> Floats:
    """Return the UTC offset of each row, in seconds.

    Where the rows do not show whether the clock ignored a change, it is taken to do as it did at the one before.
    """
    offsets = np.full(wall.size, _offset(zone, wall.min() - DAY))
    ignored = False
    for change in _changes(zone, wall.min(), wall.max()):
        evidence = _runs_straight_through(wall, change)
        ignored = ignored if evidence is None else evidence
        if not ignored:
            offsets[wall >= change.hour[1]] = change.after
            if change.after < change.before:
                offsets[_second_time_round(wall, *change.hour)] = change.after
    return offsets


def _runs_straight_through(wall: Floats, change: _OffsetChange) -> bool | None:
    """Return whether the clock ignored the change, or None when the rows around it are too few to tell."""
    low, high = change.hour
    near = wall[(wall > low - DAY) & (wall < high + DAY)]
    times, shift, forward = np.unique(near), high - low, change.after > change.before
    if forward and np.count_nonzero((times >= low) & (times < high)) > 1:
        return True
    if times.size < 4 or times[0] >= high or times[-1] < high:
        return None
    usual = typical_step(times)
    across = np.diff(times[max(np.searchsorted(times, low) - 1, 0) : np.searchsorted(times, high) + 1])
    if usual > _SPARSEST_LOGGER or across.max() > usual + 1.5 * shift:
        return None
    if forward:
        return bool(across.max() < usual + shift / 2)
    within = (near >= low) & (near < high)
    steps_back = (within[1:] & within[:-1] & (np.diff(near) < 0)).any()
    # An hourly log repeats a time without stepping back.
    hour_before = np.count_nonzero((near >= low - shift) & (near < low))
    doubled = usual > 0.9 * shift and 0 < 2 * hour_before == np.count_nonzero(within)
    regular = (np.abs(across[across > usual / 10] - usual) < shift / 2).all()
    return bool(regular and times[0] < low and not steps_back and not doubled)


def _second_time_round(wall: Floats, low: float, high: float) -> list[int]:
    """Return the rows of the repeated hour, from `low` to `high`, that were written after the clock went back.

    It is taken to have gone back where the times step back or, failing that, at the shortest step into, within or
    out of the hour. Rows that all share one time, and are twice as many as usual, are split in half.
    """
    rows: list[int] = []
    for first, stop in zip(*runs((wall >= low) & (wall < high)), strict=True):
        before = wall[first - 1] if first else np.inf
        after = wall[stop] if stop < wall.size else -np.inf
        steps = np.diff(np.r_[before, wall[first:stop], after])
        inner = steps[1:-1]
        if (inner < 0).any():
            turn = 1 + int(np.argmin(inner))
        elif inner.size and not inner.any() and inner.size + 1 == 2 * _repeats(wall, first - 1):
            turn = (inner.size + 1) // 2
        else:
            turn = inner.size + 1 - int(np.argmin(np.where(steps == 0, np.inf, steps)[::-1]))
        rows.extend(range(first + turn, stop))
    return rows


def _repeats(wall: Floats, row: int) -> int:
    """Count the consecutive rows up to this one that share its time, as when each unit has a row in every scan."""
    others = np.flatnonzero(wall[: row + 1] != wall[row])
    return row - int(others[-1]) if others.size else row + 1


def _offset(zone: tzinfo, instant: float) -> float:
    """Return the zone's offset from UTC at an instant, in seconds."""
    offset = datetime.fromtimestamp(min(max(instant, _LOOKUP_RANGE[0]), _LOOKUP_RANGE[1]), zone).utcoffset()
    return offset.total_seconds() if offset else 0.0


def _changes(zone: tzinfo, first: float, last: float) -> list[_OffsetChange]:
    """Return the zone's changes within a day of the span, so that its ends may be wall or true times."""
    low, high = (int(edge // _BLOCK) for edge in np.clip([first - DAY, last + DAY], *_LOOKUP_RANGE))
    found = (change for block in range(low, high + 1) for change in _changes_in(zone, block))
    return [change for change in found if first - DAY < change.instant <= last + DAY]


@cache
def _changes_in(zone: tzinfo, block: int) -> tuple[_OffsetChange, ...]:
    """Find the zone's changes in one block of days, each to the second, by bisection."""
    changes = []
    for day in np.arange(block * _BLOCK, (block + 1) * _BLOCK, DAY).tolist():
        early, late = day, day + DAY
        before, after = _offset(zone, early), _offset(zone, late)
        if before != after:
            while late - early > 1:
                middle = (early + late) // 2
                early, late = (middle, late) if _offset(zone, middle) == before else (early, middle)
            changes.append(_OffsetChange(late, before, after))
    return tuple(changes)
