"""When to read a test out, and how many units destructive readouts take."""

import math
from dataclasses import dataclass

from relpipe.errors import InputError
from relpipe.stats.arguments import require_count, require_positive

USUAL_HOURS = (96, 240, 500, 1000)
USUAL_CYCLES = (25, 50, 100, 200, 500, 1000)
LATER_STEP = 1000
FEWEST_UNITS = 5
"""In a leg, or in a destructive readout."""
USUAL_UNITS = 20
FEWEST_LEVELS = 3
_MOST_READOUTS = 1000


@dataclass(frozen=True, slots=True)
class Samples:
    total: int
    per_level: int
    warnings: tuple[str, ...]


def readout_times(
    until: float, *, cycles: bool = False, count: int | None = None, first: float | None = None
) -> tuple[float, ...]:
    """The times of the readouts after the initial one. The last is `until`.

    By default they are the customary ones, in hours or `cycles`. With `count`, that many are spaced evenly
    on a log scale from `first` and rounded to three digits.
    """
    require_positive(end_of_the_test=until, first_readout=first)
    require_count(2, readouts=count)
    if cycles and until != int(until):
        raise InputError(f"A test cannot end at {until:g} cycles. Give a whole number.")
    if (until / LATER_STEP if count is None else count) > _MOST_READOUTS:
        raise InputError(f"That makes over {_MOST_READOUTS:,} readouts. Give a smaller count of readouts.")
    usual = USUAL_CYCLES if cycles else USUAL_HOURS
    if count is not None:
        return _log_spaced(first or min(usual[0], until / 10), until, count, cycles)
    if first is not None:
        raise InputError("A first readout goes with a count of readouts. Give the count too.")
    times = (*usual, *range(2 * LATER_STEP, math.ceil(until), LATER_STEP))
    return (*(float(time) for time in times if time < until), float(until))


def _log_spaced(first: float, until: float, count: int, whole: bool) -> tuple[float, ...]:
    if first >= until:
        raise InputError(f"The first readout, {first:g}, is not before the end, {until:g}. Make it earlier.")
    span = math.log(until) - math.log(first)
    between = (
        float(f"{math.exp(math.log(first) + span * step / (count - 1)):.3g}") for step in range(1, count - 1)
    )
    times = [float(max(1, round(time)) if whole else time) for time in (first, *between, until)]
    if times != sorted(set(times)):
        raise InputError(f"{count} readouts from {first:g} to {until:g} fall on top of each other. Ask for fewer.")
    return tuple(times)


def destructive_samples(
    *, readouts: int, units: int = FEWEST_UNITS, levels: int = FEWEST_LEVELS, initial: int = 0
) -> Samples:
    """The units used up when each readout destroys `units` at each stress level, plus `initial` unaged ones."""
    require_count(1, readouts=readouts, units=units, levels=levels)
    require_count(0, initial_units=initial)
    warnings = []
    if levels < FEWEST_LEVELS:
        warnings.append("With under three stress levels the acceleration law cannot be checked.")
    if units < FEWEST_UNITS:
        warnings.append("Under five units a readout give a poor measure of the spread between units.")
    return Samples(units * levels * readouts + initial, units * readouts, tuple(warnings))
