"""Which readings are in situ, and which are readouts.

A series that is ordinarily read while the chamber is at stress is *in situ*. A reading of it taken while it is
not was taken under other conditions than the rest, and cannot be compared with them. A series that is read only
now and then, or only with the chamber off, is made of *readouts*, which can be.
"""

import numpy as np

from relpipe.stats.estimate import Floats
from relpipe.stats.exposure.timeline import (
    HOUR,
    AgeCurve,
    Flags,
    Indices,
    Timeline,
    earn,
    running_total,
    runs,
    typical_step,
)

_DAILY = 25 * HOUR
_NEARBY = 72 * HOUR
_SLOWEST_LOGGER = 6 * HOUR
_CLOCKS_DIFFER = 300.0
_SITTING_BREAK = 2 * HOUR
LONGEST_READOUT = 8 * HOUR


class StressRecord:
    """When a leg's units were at stress. `off` are the slices in which the chamber is known to have been astray."""

    def __init__(self, timeline: Timeline, off: Flags) -> None:
        self.timeline = timeline
        self.stressed = timeline.live & ~off
        # The chamber went astray at some time after its last good sample.
        self._astray = off | np.r_[off[1:], False]
        self._stays = runs(self._astray)[0]
        self._seconds = earn(timeline, self.stressed, 1.0)

    def in_excursion(self, times: Floats) -> Flags:
        """Which of one series' readings, at increasing `times`, are in situ but not known to be at stress.

        In a pause, or outside the leg, that takes a logger which ran on unbroken. Any other reading there is
        a readout.
        """
        edges, piece = self.timeline.edges, self.timeline.slice_at(times)
        beyond = (times < edges[0] - _CLOCKS_DIFFER) | (times > edges[-1] + _CLOCKS_DIFFER)
        stopped = beyond | self.timeline.paused[piece]
        stressed = self.stressed[piece] & ~beyond & ~self._astray_at(times, piece)
        paired = stressed[1:] & stressed[:-1] & (np.diff(times) <= _DAILY)
        if stressed.all() or not paired.any():
            return np.zeros(times.size, dtype=bool)
        return ~stressed & self._watched(times, paired) & (~stopped | _ran_on(times, paired, stressed))

    def _astray_at(self, times: Floats, piece: Indices) -> Flags:
        return self._astray[piece] & ~(self.stressed[piece] & (times <= self.timeline.edges[piece]))

    def _watched(self, times: Floats, paired: Flags) -> Flags:
        """Whether a third of the stress about each reading passed between readings taken at stress."""
        age = self._seconds.at(times)
        watched = running_total(np.diff(age) * paired)
        early, late = np.maximum(age - _NEARBY, age[0]), np.minimum(age + _NEARBY, age[-1])
        return 3 * (np.interp(late, age, watched) - np.interp(early, age, watched)) > late - early

    def ages(self, curve: AgeCurve, times: Floats, in_excursion: Flags) -> Floats:
        """The ages on `curve`, but one age for all of a readout, even on a clock that runs with the chamber off."""
        age = curve.at(times)
        piece = self.timeline.slice_at(times)
        rows = np.flatnonzero(self._astray_at(times, piece) & ~in_excursion & (age > 0))
        if rows.size:
            stay = np.searchsorted(self._stays, piece[rows], side="right")
            new = np.r_[True, (np.diff(times[rows]) > _SITTING_BREAK) | (np.diff(stay) > 0)]
            sitting = np.cumsum(new) - 1
            first, last = rows[new][sitting], rows[np.r_[new[1:], True]][sitting]
            age[rows] = np.where(times[last] - times[first] <= LONGEST_READOUT, age[last], age[rows])
        return age


def _ran_on(times: Floats, paired: Flags, stressed: Flags) -> Flags:
    """The readings that a logger's even scans, of one or several readings each, join to one taken at stress."""
    steps = np.diff(times)
    usual = typical_step(running_total(steps[paired]))
    in_rhythm = (np.abs(steps - usual) <= usual / 4) | (steps <= usual / 20)
    chain = np.r_[0, np.cumsum(~in_rhythm)]
    return (usual <= _SLOWEST_LOGGER) & (np.bincount(chain, stressed)[chain] > 0)
