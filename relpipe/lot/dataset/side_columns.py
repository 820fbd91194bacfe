"""Tell the columns of numbers that only stand beside the units' readings, such as the room's temperature.

They are neither units nor stresses, so `lot.fates` judges them with the other leftover columns.
"""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from relpipe.lot.dataset.legs import USUAL_STRESSES
from relpipe.lot.tables.names import find_name
from relpipe.lot.tables.records import Channel, Readings
from relpipe.readers.parse.headers import climate_quantity
from relpipe.units import base_unit

_ALIKE = 1.5
"""A first reading within this factor of the units' first readings may be one more unit's."""


def other_quantities(channels: Sequence[Channel]) -> set[str]:
    """Return the headers of the columns that are no units, in a table that has a column for each unit.

    Such a column is named unlike the units, and also measures another quantity, starts far from them all, or is
    nearly empty. One that holds an overload or a word is never set aside.
    """
    forms = [name_form(one.label) for one in channels]
    counts = Counter(form for form in forms if "9" in form)
    usual = min(counts, key=lambda form: (-counts[form], len(form)), default=None)
    units = [one for one, form in zip(channels, forms, strict=True) if form == usual]
    starts = [start for one in units if np.isfinite(start := _first(one))]
    if len(starts) < 2:
        return set()
    low, high = range_of_starts(starts)
    kinds, rows = {_kind(one) for one in units}, max(np.count_nonzero(~np.isnan(one.values)) for one in units[:3])
    return {
        one.name
        for one, form in zip(channels, forms, strict=True)
        if form != usual and not one.words and not np.isinf(one.values).any()
        if (_kind(one) not in kinds and _kind(one) is not None)
        or not (low <= _first(one) <= high or one.unit not in (None, units[0].unit))
        or (np.isnan(one.values[0]) and np.count_nonzero(~np.isnan(one.values)) < rows / 2)
    }


def name_form(name: str) -> str:
    """Return what names such as `A01` and `B12` have in common: 9 for each number, and a for a letter before it."""
    return re.sub(r"\d+", "9", re.sub(r"^[^\W\d](?=\W?\d)", "a", name.casefold()))


def range_of_starts(starts: Sequence[float]) -> tuple[float, float]:
    """Return the range in which one more unit's first reading may lie, given those of the others."""
    size = (_ALIKE - 1) * max(map(abs, starts))
    return min(starts) - size / _ALIKE, max(starts) + size


def _first(channel: Channel) -> float:
    return float(channel.values[np.argmax(~np.isnan(channel.values))]) if len(channel.values) else np.nan


def _kind(channel: Channel) -> str | None:
    """Return what a column measures, as far as its header tells."""
    return climate_quantity(channel.label, channel.unit) or (base_unit(channel.unit) or (channel.unit,))[0]


def condition_columns(tables: Sequence[Readings]) -> set[str]:
    """Return the labels of the columns that differ between a unit's rows of one time, as conditions do."""
    labels = set()
    for table in tables:
        time = table.elapsed if table.elapsed is not None else table.timestamp
        if table.units is not None and time is not None and len(time):
            rows = (table.units == table.units[0]) & (time == time[0])
            labels |= {one.label for one in table.channels if np.unique(one.values[rows]).size > 1}
    return labels


def wandering_columns(tables: Sequence[Readings]) -> set[str]:
    """Return the labels of the columns that change from one readout of a unit to the next, over several files.

    A stress does not. Where legs share their units' names, it differs between rows of one age instead.
    """
    readouts = [table for table in tables if table.units is not None]
    labels = {one.label for table in readouts for one in table.channels}
    return {label for label in labels if find_name(label, USUAL_STRESSES) and _wanders(label, readouts)}


def _wanders(label: str, tables: Sequence[Readings]) -> bool:
    """Tell whether some unit has one level at each of its times, and not the same at all of them."""
    seen: dict[str, set[tuple[object, float]]] = {}
    for table in tables:
        time = table.elapsed if table.elapsed is not None else table.timestamp
        assert table.units is not None and time is not None
        for channel in (one for one in table.channels if one.label == label):
            rows = np.flatnonzero(np.isfinite(channel.values))
            rows = rows[np.unique(table.units[rows], return_index=True)[1]]
            for unit, when, level in zip(table.units[rows], time[rows], channel.values[rows], strict=True):
                seen.setdefault(unit, set()).add((when, level))
    return any(len(dict(pairs)) == len(pairs) and len({level for _, level in pairs}) > 1 for pairs in seen.values())
