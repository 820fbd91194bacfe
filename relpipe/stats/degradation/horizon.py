"""Turn the paths' crossings into projected failure times, and censor the units with none inside the horizon."""

from dataclasses import dataclass

import numpy as np

from relpipe.stats.estimate import Flags, Floats, Indices

HORIZON_MEDIANS = 3.0
"""The default horizon, as a multiple of the leg's median time."""
READOUTS = 100.0
"""The default horizon is at most this multiple of the leg's last readout."""


@dataclass(frozen=True, slots=True)
class ProjectedTimes:
    """Each unit's projected time, the parameter that gives it, and the horizon that applied."""

    time: Floats
    """The projected time of failure or, for a unit with no crossing within the horizon, the time of censoring."""
    parameter: Indices
    """The row of the first crossing; -1 when there is none within the horizon."""
    horizon: Floats


def project_failure_times(
    crossings: Floats, seen: Floats, last: Floats, leg: Indices, stated: Floats, medians: float
) -> ProjectedTimes:
    """Return each unit's first crossing within the horizon.

    `crossings` has a row for each parameter and a column for each unit, and is infinite where a path never crosses.
    `seen` is the time by which a unit was seen to fail, or infinite. `last` is its last readout. `stated` is each
    parameter's own horizon, or NaN for `medians` × the leg's median time, at most 100 × the leg's last readout. A
    unit with no crossing is censored at the leg's latest time within the horizon: censored far out, good units
    would make wear-out look like infant mortality.
    """
    time, parameter, horizon = np.empty(len(leg)), np.empty(len(leg), dtype=np.intp), np.empty(len(leg))
    for index in np.unique(leg):
        members: Flags = leg == index
        own, failed = crossings[:, members], seen[members]
        first = np.minimum(own.min(axis=0), failed)
        timed = first[np.isfinite(first) & (first > 0)]
        usual = min(medians * np.median(timed) if len(timed) else np.inf, READOUTS * last[members].max())
        limits = np.where(np.isnan(stated), usual, stated)
        within_horizon = np.where(own <= limits[:, None], own, np.inf)
        earliest = within_horizon.min(axis=0)
        ends = np.minimum(earliest, failed)
        latest = ends[ends <= limits.max()].max(initial=0.0)
        time[members] = np.where(np.isfinite(earliest), earliest, latest)
        parameter[members] = np.where(np.isfinite(earliest), within_horizon.argmin(axis=0), -1)
        horizon[members] = limits.max()
    return ProjectedTimes(time, parameter, horizon)
