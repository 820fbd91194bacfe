"""Lay one parameter's readings out as a table of units by readouts, on a scale that all units share.

On that scale a unit starts at zero, and drift towards its limit is positive. Readings that scatter in proportion to
their size, as a growing leakage does, are taken as logarithms. A long log is averaged into at most about twenty
readouts, since neighbouring readings say little more about the shape than their mean does.
"""

from dataclasses import dataclass, replace

import numpy as np

from relpipe.stats.degradation.panel import Panel, ratio
from relpipe.stats.degradation.paths import PATHS, fit_lines
from relpipe.stats.estimate import Flags, Floats, Indices

_READOUTS = (8, 20)
_CELLS = 160
"""A leg's readings are averaged into between 8 and 20 readouts, so that all legs together have about this many."""
_SHARING_UNITS = 3
"""With fewer units in a leg, an error that they share cannot be told from their own."""
_AGAINST = 4.0
"""A unit drifts against the lot if its slope points the other way by this many standard errors."""
_STEADIER = 0.8
"""Logarithms are taken if that leaves under 80% of the variance, for readings of the typical size."""
_FAR_PAST = 2.0
"""A reading that has gone this many times the way to its limit says nothing of the way there."""


@dataclass(frozen=True, slots=True)
class Drift:
    """One parameter's readings and limits. Every array but the panel's has an entry for each unit."""

    panel: Panel
    leg: Indices
    lower: Floats
    upper: Floats
    """The limits, which are infinite where there is none."""
    scale: Floats
    """What a unit's drift is in proportion to: its reference reading under a percentage limit, and otherwise 1."""
    failed_by: Floats
    """The time of the reading that failed the unit, or infinity."""
    relative: bool
    """Whether the limits are measured from the unit's first reading."""


@dataclass(frozen=True, slots=True)
class Grid:
    """The table. `time`, `change` and `weight` have a row for each unit and a column for each readout.

    Units are grouped by leg, except that the legs with too few units to share an error form one group.
    """

    time: Floats
    """The age as a share of the group's `length`."""
    change: Floats
    """The reading, less `origin`, over `step`."""
    weight: Floats
    """The number of readings in each cell. It is zero for a cell that is empty, or that no curve is fitted to."""
    group: Indices
    origin: Floats
    step: Floats
    """The change in a unit's readings that counts as 1. Its sign is the direction of the unit's limit."""
    limit: Floats
    """Each unit's limit on the scale of `change`. It is infinite for a unit that heads for no limit."""
    has_path: Flags
    """Which units have a limit and two readings or more, whichever way they drift."""
    length: Floats
    ages: Floats
    """For each group and readout, the mean of `time`, or NaN if the group has no such readout."""
    shares: Flags
    """Which groups have enough units to show an error that they share."""
    relative: bool
    logarithmic: bool
    """Whether `origin` and `step` are of the logarithm of the readings."""

    def values(self, change: Floats, units: slice = slice(None)) -> Floats:
        """Convert changes, with a row for each of `units`, back to readings."""
        level = self.origin[units, None] + self.step[units, None] * change
        return np.exp(level) if self.logarithmic else level

    def steepness(self) -> Floats:
        """Return how much the reading in each cell moves for a change of 1."""
        return self.step[:, None] * (self.values(self.change) if self.logarithmic else np.ones_like(self.change))

    @property
    def read(self) -> Flags:
        """Which cells hold a reading."""
        return self.weight > 0

    @property
    def sense(self) -> Floats:
        """For each unit, how a rise in all readings of its group shows in its `change`: as 1, −1 or not at all."""
        return np.sign(self.step) * self.shares[self.group]

    @property
    def readouts(self) -> Indices:
        """The number of readouts in each group."""
        return np.isfinite(self.ages).sum(axis=1)

    def group_sums(self, units: Floats) -> Floats:
        """Sum an array that has a row for each unit over the units of each group."""
        members = self.group == np.arange(len(self.length))[:, None]
        return (members @ units.reshape(len(units), -1)).reshape(len(members), *units.shape[1:])

    def group_means(self, cells: Floats) -> Floats:
        """Return the weighted mean of `cells` over each group's units, at each readout."""
        return ratio(self.group_sums(self.weight * cells), self.group_sums(self.weight))

    def latest(self, cells: Floats) -> Floats:
        """Return the entry of `cells` at each unit's last reading."""
        return cells[np.arange(len(cells)), np.where(self.read, self.time, -1).argmax(axis=1)]

    def lines(self, x: Floats, y: Floats, weight: Floats) -> tuple[Floats, Floats, Floats]:
        """Fit each row of `y` against `x`. Return the slopes, the sums of squares of x, and the residuals."""
        total = weight.sum(axis=1, keepdims=True)
        x, y = (np.where(weight > 0, each, 0.0) for each in (x, y))
        x, y = (each - ratio((weight * each).sum(axis=1, keepdims=True), total) for each in (x, y))
        squares = (weight * x * x).sum(axis=1)
        squares[(weight > 0).sum(axis=1) < 2] = 0
        slope = ratio((weight * x * y).sum(axis=1), squares)
        return slope, squares, np.where(weight > 0, y - slope[:, None] * x, 0.0)


def lay_out(drift: Drift) -> Grid:
    """Build the table from each unit's readings up to its failure. A unit that heads for no limit has none."""
    panel = drift.panel.where(drift.panel.time <= drift.panel.spread(drift.failed_by))
    if logarithmic := _noise_grows(panel):
        with np.errstate(divide="ignore"):
            lower, upper = (np.log(np.maximum(each, 0)) for each in (drift.lower, drift.upper))
        panel = replace(panel, value=np.log(panel.value))
        drift = replace(drift, lower=lower, upper=upper, scale=np.ones(len(lower)))
    origin, sign = np.nan_to_num(panel.first(panel.value)), _directions(panel, drift)
    step = sign * np.where(drift.scale > 0, drift.scale, 1.0)
    limit = (np.where(sign > 0, drift.upper, drift.lower) - origin) / step
    change = (panel.value - panel.spread(origin)) / panel.spread(step)
    usable = change < panel.spread(np.where(np.isfinite(limit) & (limit > 0), _FAR_PAST * limit, -np.inf))
    panel = Panel(panel.time, change, panel.counts).where(usable)
    size = float(np.quantile(np.abs(panel.value), 0.9)) if len(panel.value) else 0.0
    size = size or float(np.abs(panel.value).max(initial=0.0)) or 1.0

    crowded = np.bincount(drift.leg, panel.counts > 0)[drift.leg] >= _SHARING_UNITS
    keys, group = np.unique(np.where(crowded, drift.leg, -1), return_inverse=True)
    owner, most = panel.spread(group), int(np.clip(_CELLS // len(keys), *_READOUTS))
    length, column = np.ones(len(keys)), np.zeros(len(owner), dtype=np.intp)
    for index in range(len(keys)):
        if len(times := panel.time[owner == index]):
            length[index] = times.max() or 1.0
            column[owner == index] = _readout_numbers(times / length[index], most)
    shape = (len(group), int(column.max(initial=0)) + 1)
    cell = panel.spread(np.arange(len(group))) * shape[1] + column
    weight, time, value = (
        np.bincount(cell, each, shape[0] * shape[1]).reshape(shape).astype(float)
        for each in (None, panel.time / length[owner], panel.value / size)
    )
    members = group == np.arange(len(keys))[:, None]
    return Grid(
        time=ratio(time, weight),
        change=ratio(value, weight),
        weight=weight,
        group=group,
        origin=origin,
        step=step * size,
        limit=limit / size,
        has_path=(drift.panel.counts > 1) & (np.isfinite(drift.lower) | np.isfinite(drift.upper)),
        length=length,
        ages=ratio(members @ time, members @ weight, np.nan),
        shares=keys >= 0,
        relative=drift.relative,
        logarithmic=logarithmic,
    )


def _noise_grows(panel: Panel) -> bool:
    """Tell whether the readings are all positive, range twofold, and scatter in proportion to their size.

    The two scales are compared by the normal likelihood of the second differences, which leave out most drift.
    """
    inner = panel.spread(np.arange(len(panel.counts)))
    inner = inner[2:] == inner[:-2]
    if not inner.any() or panel.value.min() <= 0 or np.divide(*np.quantile(panel.value, [0.98, 0.02])) < 2:
        return False
    logs = np.log(panel.value)
    plain, relative = (np.mean(np.diff(each, 2)[inner] ** 2) for each in (panel.value, logs))
    return bool(relative * np.exp(2 * logs[1:-1][inner].mean()) < _STEADIER * plain)


def _directions(panel: Panel, drift: Drift) -> Floats:
    """Return 1 for each unit that drifts up and −1 for each that drifts down.

    All go the way of their only limit, or else the way of the lot, unless their own readings plainly say otherwise.
    Two readings cannot, as they do not show their noise.
    """
    lines = fit_lines(panel, PATHS["linear"])
    usual = np.where(np.isfinite(drift.upper), 1.0, -1.0)
    both = np.isfinite(drift.upper) & np.isfinite(drift.lower)
    usual[both] = 1.0 if np.sign(lines.slope).sum() >= 0 else -1.0
    against = -usual * lines.slope * np.sqrt(lines.x_squares) > _AGAINST * np.sqrt(lines.noise)
    return np.where(against & lines.freedom.any(), -usual, usual)


def _readout_numbers(time: Floats, most: int) -> Indices:
    """Number the readouts of times from 0 to 1. The earliest stand alone, and early ones are joined least."""
    place = (time + np.sqrt(time)) / 2
    distinct, starts = np.unique(place), []
    index = int(np.searchsorted(distinct, distinct[0] + 0.1 / most, side="right"))
    while index < len(distinct):
        starts.append(distinct[index])
        index = int(np.searchsorted(distinct, distinct[index] + (1 if len(distinct) > most else 0.1) / most))
    return np.searchsorted(starts, place, side="right")
