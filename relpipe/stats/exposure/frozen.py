"""Detect a frozen logger: one that has lost its instrument and goes on writing the last value that it had."""

import numpy as np

from relpipe.stats.estimate import Floats
from relpipe.stats.exposure.timeline import runs

_FEWEST_VALUES = 50


def frozen_stretch(values: Floats) -> tuple[int, int] | None:
    """Return the first and last index of the longest run of equal values, or None if it does not look frozen.

    The run and the rest must each have 50 values and a tenth of them all, and the rest must change at more than
    half of its steps. A coarse sensor at rest is therefore not taken to be frozen.
    """
    least = max(_FEWEST_VALUES, values.size / 10)
    if values.size <= 2 * least:
        return None
    same = np.diff(values) == 0
    starts, stops = runs(same)
    if not starts.size:
        return None
    longest = int(np.argmax(stops - starts))
    held = int(stops[longest] - starts[longest])
    rest = same.size - held
    frozen = min(held, rest) >= least and np.count_nonzero(~same) > rest / 2
    return (int(starts[longest]), int(stops[longest])) if frozen else None
