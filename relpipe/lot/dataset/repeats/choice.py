"""Choose the reading that is judged at each age, as the plan's `repeats` says. With no such key it is the worst."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from relpipe.lot.dataset.repeats.gather import Repeats
from relpipe.lot.types.inputs import Series
from relpipe.plan.plan import Plan
from relpipe.stats.degradation.repeated_readings.logs import median_per_age
from relpipe.stats.degradation.repeated_readings.retests import age_starts, worst_path
from relpipe.stats.estimate import Flags, Indices


@dataclass(frozen=True, slots=True)
class Choice:
    """A series with one reading at each age, and what choosing them did."""

    series: Series
    overruled: frozenset[tuple[str, int]] = frozenset()
    """The places and lines of the typed failures that other readings replace."""
    failed_by: float = math.inf
    """The age by which the worst readings, or a typed failure, fail the unit; infinite under another choice."""
    worst: int = 0
    """Which of the series' readings fails it, or else ends its worst path."""


def choose_readings(plan: Plan, found: Repeats, track: Indices) -> Choice:
    """Reduce one series' readings to one at each age. `track` is equal for those that belong together."""
    if plan.repeats in (None, "worst"):
        return _worst(plan, found, track)
    own = found.take(found.uncopied())
    starts = age_starts(own.age)
    if plan.repeats == "last":
        last = own.take(np.r_[starts[1:], len(own.age)] - 1)
        return Choice(own.series(last.age, last.value, last.in_excursion), _overruled(found, ~last.marked))
    outvoted = np.add.reduceat(np.where(own.marked, -1, 1), starts) > 0
    return Choice(own.series(*median_per_age(own.age, own.value, own.in_excursion)), _overruled(found, outvoted))


def _overruled(found: Repeats, good: Flags) -> frozenset[tuple[str, int]]:
    """Return the places of the typed failures at the ages that are flagged as `good`."""
    rows = found.marked & np.isin(found.age, np.unique(found.age)[good])
    return frozenset(map(found.place, np.flatnonzero(rows).tolist()))


def _worst(plan: Plan, found: Repeats, track: Indices) -> Choice:
    """Follow the worst path. An age with a typed failure stays in the series, whichever track it is on."""
    counted = plan.requirement is not None and plan.requirement.survive is not None
    by_pace = plan.degradation_of(found.key[2]).definition.projects and not counted
    tracks = list(_track_rows(found, track))
    rows, failed_by = worst_path(found.age, found.value, found.in_excursion, tracks, found.rule, by_pace=by_pace)
    typed = np.flatnonzero(found.marked & ~np.isin(found.age, found.age[rows]))
    path = found.take(np.sort(np.r_[rows, typed[age_starts(found.age[typed])]]))
    series = found.series(path.age, path.value, path.in_excursion)
    failed_by = float(found.age[found.marked].min(initial=failed_by))
    failing = np.r_[np.flatnonzero(found.marked), rows]
    return Choice(series, failed_by=failed_by, worst=int([*failing[found.age[failing] == failed_by], rows[-1]][0]))


def _track_rows(found: Repeats, track: Indices) -> Iterator[Indices]:
    """Yield the rows of each track, without copies. One that lacks the first age takes all the readings at it."""
    first = np.flatnonzero(found.age == found.age[0])
    for code in np.unique(track):
        rows = np.flatnonzero(track == code)
        rows = rows if found.age[rows[0]] == found.age[0] else np.r_[first, rows]
        yield rows[found.take(rows).uncopied()]
