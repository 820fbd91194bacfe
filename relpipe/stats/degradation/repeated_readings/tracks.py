"""Find which readings belong together, where a unit's name is read several times at each age.

A track is such a set: the hot readings of a unit, or those of the unit of that name in one batch. A label tells
tracks apart if its values stand side by side at one age after another. A retest does not do that, and neither does
an operator's name. These are rules of thumb, and none looks at what a label says.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from relpipe.stats.degradation.repeated_readings.retests import age_starts
from relpipe.stats.estimate import Flags, Floats, Indices

Name = TypeVar("Name")

_MOSTLY = 0.75
_NEARLY_ALWAYS = 0.9
_OTHER_SETTING = 0.1
"""Numbers with a gap of this share of their range between them are different settings."""


@dataclass(frozen=True, slots=True)
class LotRows:
    """The readings of the series that have repeats, in order of series and age. All but `units` follow the rows."""

    unit: Indices
    series: Indices
    cell: Indices
    """Numbers each age of each series from 0, in order."""
    value: Indices
    """Numbers the different readings."""
    units: int
    """The number of units in the lot, with those that have no repeats."""

    def on_most_units(self, flags: Flags) -> bool:
        """Tell whether over half of the lot's units have a flagged row."""
        return 2 * np.unique(self.unit[flags]).size > self.units


def paired(one: Indices, other: Indices) -> Indices:
    """Number the different pairs of two arrays of numbers from 0."""
    return np.unique(one * (int(other.max(initial=0)) + 1) + other, return_inverse=True)[1]


def settings(numbers: Floats) -> Indices:
    """Number the settings about which the numbers gather, as measured temperatures do. NaN is one more."""
    distinct, codes = np.unique(numbers, return_inverse=True)
    finite = distinct[np.isfinite(distinct)]
    with np.errstate(invalid="ignore"):
        near = np.diff(distinct) <= _OTHER_SETTING * (np.ptp(finite) if finite.size else 0.0)
    return np.r_[0, np.cumsum(~near)][codes]


def find_tracks(rows: LotRows, labels: Mapping[Name, Indices]) -> dict[Name, Indices]:
    """Return the labels that tell tracks apart, best first. Each is 0 in a series that does not follow it."""
    found: dict[Name, Indices] = {}
    track = np.zeros(len(rows.cell), np.intp)
    while left := _surplus(rows, track):
        followed = {name: _followed(rows, track, codes) for name, codes in labels.items() if name not in found}
        scores = {
            name: (_surplus(rows, paired(track, codes)), np.unique(codes).size)
            for name, codes in followed.items()
            if codes.any()
        }
        best = min(scores, key=scores.__getitem__, default=None)
        if best is None or scores[best][0] == left:
            break
        found[best], track = followed[best], paired(track, followed[best])
    return found


def parts_most_units(rows: LotRows, label: Indices) -> bool:
    """Tell whether a label differs between the repeated readings of most units, at one age or more."""
    return rows.on_most_units((_kinds(rows.cell, rows.value) > 1) & (_kinds(rows.cell, label) > 1))


def _kinds(group: Indices, codes: Indices) -> Indices:
    """Return, for each row, how many different codes its group has."""
    firsts = np.unique(paired(group, codes), return_index=True)[1]
    return np.bincount(group[firsts])[group]


def _surplus(rows: LotRows, track: Indices) -> int:
    """Count the different readings beyond one for each age of each track."""
    cell = paired(rows.cell, track)
    return int(paired(cell, rows.value).max() - cell.max())


def _followed(rows: LotRows, track: Indices, label: Indices) -> Indices:
    """Return the label, counted from 1, in the series whose tracks it divides further, and 0 in the others.

    A value must stand beside another at two ages or more. Unless that is so on most units, those must be most of
    the series' ages, and include its first.
    """
    cell = paired(rows.cell, track)
    repeated = _kinds(cell, rows.value) > 1
    parted = repeated & (_kinds(cell, label) > 1)
    if not parted.any():
        return np.zeros_like(label)
    own = paired(rows.series, paired(track, label))
    first = rows.cell == rows.cell[np.searchsorted(rows.series, rows.series)]
    beside, ages = np.zeros_like(label), _kinds(rows.series, rows.cell)
    beside[parted] = _kinds(own[parted], rows.cell[parted])
    if rows.on_most_units(parted):
        fits = beside >= np.minimum(ages, 2)
    else:
        fits = (beside >= 2) & (2 * beside > ages) & np.isin(own, own[first])
    follows = np.isin(rows.series, rows.series[fits])
    steady = fits.any() and fits[parted & follows].mean() >= _MOSTLY
    return (label + 1) * (follows & (steady and parted[repeated & follows].mean() >= _NEARLY_ALWAYS))


def tracks_by_order(age: Floats) -> Indices:
    """Number the readings at each age in their order, if most ages have several, and otherwise return zeros.

    There are as many tracks as readings at the first age. Any further reading is a retest in the last track.
    """
    starts = age_starts(age)
    sizes = np.diff(np.r_[starts, len(age)])
    if 2 * np.count_nonzero(sizes > 1) <= len(sizes):
        return np.zeros(len(age), np.intp)
    return np.minimum(np.arange(len(age)) - np.repeat(starts, sizes), sizes[0] - 1)
