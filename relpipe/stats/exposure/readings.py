"""Tell in-situ readings from readouts, and give each reading its age.

A series that is ordinarily read while the chamber is at stress is *in situ*. One of its readings that was taken
while the chamber was not at stress cannot be compared with the rest. A series that is read only now and then, or
only with the chamber off, is made of *readouts*, which can all be compared.
"""

import numpy as np

from relpipe.stats.estimate import Flags, Floats, Indices
from relpipe.stats.exposure.timeline import (
    HOUR,
    AgeCurve,
    Timeline,
    accumulate_age,
    running_total,
    runs,
    typical_step,
)

_DAILY = 25 * HOUR
_NEARBY = 72 * HOUR
_SLOWEST_LOGGER = 6 * HOUR
_CLOCKS_DIFFER = 300.0
"""The seconds by which a reading may lie outside the leg and still be in it, since no two clocks agree."""
READOUT_BREAK = 2 * HOUR
"""Readings further apart than this belong to different readouts."""
LONGEST_READOUT = 8 * HOUR


class StressRecord:
    """The record of when a leg's units were at stress.

    `off` flags the slices in which the chamber is known to have been out of tolerance or stalled.
    """

    def __init__(self, timeline: Timeline, off: Flags) -> None:
        self.timeline = timeline
        self.stressed = timeline.live & ~off
        # The chamber left its tolerance at some time after its last good sample.
        self._off_stress = off | np.r_[off[1:], False]
        self._excursion_starts = runs(self._off_stress)[0]
        self._seconds_at_stress = accumulate_age(timeline, self.stressed, 1.0)

    def in_excursion(self, times: Floats) -> Flags:
        """Flag the readings of one series, at increasing `times`, that are in situ but not known to be at stress.

        In a pause, or outside the leg, a reading is flagged only if its logger kept running without a break. Any
        other reading there is a readout.
        """
        edges, slices = self.timeline.edges, self.timeline.slice_at(times)
        beyond = (times < edges[0] - _CLOCKS_DIFFER) | (times > edges[-1] + _CLOCKS_DIFFER)
        stopped = beyond | self.timeline.paused[slices]
        stressed = self.stressed[slices] & ~beyond & ~self._off_stress_at(times, slices)
        paired = stressed[1:] & stressed[:-1] & (np.diff(times) <= _DAILY)
        if stressed.all() or not paired.any():
            return np.zeros(times.size, dtype=bool)
        return (
            ~stressed & self._monitored(times, paired) & (~stopped | _logger_kept_running(times, paired, stressed))
        )

    def _off_stress_at(self, times: Floats, slices: Indices) -> Flags:
        """Flag the times, in their `slices`, that lie in an excursion or after the last good sample before one."""
        return self._off_stress[slices] & ~(self.stressed[slices] & (times <= self.timeline.edges[slices]))

    def _monitored(self, times: Floats, paired: Flags) -> Flags:
        """Flag the readings around which the series is in situ.

        That is so if over a third of the time at stress, within 72 h of stress either way, passed between `paired`
        readings: those taken at stress and no more than about a day apart.
        """
        age = self._seconds_at_stress.at(times)
        monitored = running_total(np.diff(age) * paired)
        early, late = np.maximum(age - _NEARBY, age[0]), np.minimum(age + _NEARBY, age[-1])
        return 3 * (np.interp(late, age, monitored) - np.interp(early, age, monitored)) > late - early

    def ages(self, curve: AgeCurve, times: Floats, in_excursion: Flags) -> Floats:
        """Return the age on `curve` at each of the increasing `times`.

        All the readings of one readout take the age of its last, even on a clock that runs with the chamber off.
        """
        age = curve.at(times)
        slices = self.timeline.slice_at(times)
        rows = np.flatnonzero(self._off_stress_at(times, slices) & ~in_excursion & (age > 0))
        if rows.size:
            stay = np.searchsorted(self._excursion_starts, slices[rows], side="right")
            new = np.r_[True, (np.diff(times[rows]) > READOUT_BREAK) | (np.diff(stay) > 0)]
            readout = np.cumsum(new) - 1
            first, last = rows[new][readout], rows[np.r_[new[1:], True]][readout]
            age[rows] = np.where(times[last] - times[first] <= LONGEST_READOUT, age[last], age[rows])
        return age


def _logger_kept_running(times: Floats, paired: Flags, stressed: Flags) -> Flags:
    """Flag the readings that a logger's evenly spaced scans join to a reading taken at stress.

    A scan may hold one reading or several.
    """
    steps = np.diff(times)
    usual = typical_step(running_total(steps[paired]))
    in_rhythm = (np.abs(steps - usual) <= usual / 4) | (steps <= usual / 20)
    chain = np.r_[0, np.cumsum(~in_rhythm)]
    return (usual <= _SLOWEST_LOGGER) & (np.bincount(chain, stressed)[chain] > 0)
