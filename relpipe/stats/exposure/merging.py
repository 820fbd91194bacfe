"""Join the files that a chamber's log is split over into one series of samples."""

from collections.abc import Sequence

import numpy as np

from relpipe.stats.estimate import Flags, Floats
from relpipe.stats.exposure.timeline import Samples, runs

_CONTEXT = 20
"""Samples kept beyond each end of the leg, so that a leg lying in a gap still knows the usual interval."""


def clean_samples(time: Floats, value: Floats, start: float, end: float) -> Samples | None:
    """Return a file's finite samples from about `start` to `end`, in order, keeping the first at each time.

    The result is None if the file lies wholly before or after that time.
    """
    kept = np.isfinite(time) & np.isfinite(value)
    if not kept.all():
        time, value = time[kept], value[kept]
    if not (np.diff(time) > 0).all():
        time, first = np.unique(time, return_index=True)
        value = value[first]
    if not time.size or time[-1] < start or time[0] > end:
        return None
    low, high = np.searchsorted(time, [start, end])
    rows = slice(max(low - _CONTEXT, 0), high + _CONTEXT)
    return Samples(time[rows], value[rows])


def merge_logs(logs: Sequence[Samples], tolerance: float) -> tuple[Samples, list[tuple[int, int]]]:
    """Merge the logs into one, and list the pairs that disagree, as indices (the one used, the other).

    The log with the most samples comes first, and each other fills only what those before it leave uncovered. Two
    loggers' samples are therefore never interleaved.
    """
    if len(logs) == 1:
        return logs[0], []
    spans = np.array([(log.time[0], log.time[-1]) for log in logs])
    taken = np.zeros(len(logs), dtype=bool)
    times, values, conflicts = [], [], []
    for index in sorted(range(len(logs)), key=lambda index: -logs[index].time.size):
        log = logs[index]
        fresh = np.ones(log.time.size, dtype=bool)
        overlapping = taken & (spans[:, 0] <= spans[index, 1]) & (spans[:, 1] >= spans[index, 0])
        for other in np.flatnonzero(overlapping).tolist():
            low, high = np.searchsorted(log.time, spans[other])
            rows = np.arange(low, min(high + 1, log.time.size))
            shared = rows[fresh[rows] & _covers(logs[other], log.time[rows])]
            if _disagree(logs[other], log.time[shared], log.value[shared], tolerance):
                conflicts.append((other, index))
            fresh[shared] = False
            if not fresh.any():
                break
        taken[index] = fresh.any()
        times.append(log.time[fresh])
        values.append(log.value[fresh])
    time = np.concatenate(times)
    order = np.argsort(time, kind="stable")
    return Samples(time[order], np.concatenate(values)[order]), conflicts


def _covers(log: Samples, times: Floats) -> Flags:
    """Flag the times that lie within the log and in none of its gaps."""
    sample = np.searchsorted(log.time, times, side="right") - 1
    return np.r_[~log.gaps, False, False][sample] | (log.time[sample] == times)


def _disagree(log: Samples, times: Floats, values: Floats, tolerance: float) -> bool:
    """Return whether three values in a row lie over two tolerances outside the log's samples on either side."""
    after = np.minimum(np.searchsorted(log.time, times), log.time.size - 1)
    before = np.searchsorted(log.time, times, side="right") - 1
    low, high = np.minimum(log.value[before], log.value[after]), np.maximum(log.value[before], log.value[after])
    starts, stops = runs(np.abs(values - np.clip(values, low, high)) > 2 * tolerance)
    return bool((stops - starts >= 3).any())
