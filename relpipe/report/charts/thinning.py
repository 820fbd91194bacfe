"""Pick fewer points to draw, keeping the extremes."""

import numpy as np

from relpipe.stats.estimate import Flags, Floats, Indices


def thinned(x: Floats, y: Floats, most: int) -> Indices:
    """Return the indices, in order, of about `most` points that keep a line's outline.

    `x` is cut into equal stretches. Each keeps its lowest and highest value, and one that is missing or overloaded
    if it has any, so a single spike or break survives. The first and last points always stay.
    """
    if len(x) <= most:
        return np.arange(len(x))
    edges = np.searchsorted(np.maximum.accumulate(x), np.linspace(x[0], x[-1], max(most // 2, 1), endpoint=False))
    starts = np.unique(np.append(edges[edges < len(x)], 0))
    lengths = np.diff(starts, append=len(x))
    good = np.isfinite(y)
    values = y if good.all() else np.where(good, y, np.nan)
    kept = [np.array([0, len(x) - 1]), _first_in_each(~good, starts)]
    for extreme in (np.fmin, np.fmax):
        kept.append(_first_in_each(values == np.repeat(extreme.reduceat(values, starts), lengths), starts))
    return np.unique(np.concatenate(kept))


def _first_in_each(wanted: Flags, starts: Indices) -> Indices:
    found = np.flatnonzero(wanted)
    first = np.searchsorted(found, starts)
    return found[first[first < len(found)]]


def spread_out(count: int, most: int) -> Indices:
    """Return at most `most` evenly spaced indices below `count`, the first and last among them."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).round().astype(np.intp))
