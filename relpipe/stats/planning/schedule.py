"""Plan when to read a test out, and how many units destructive readouts use up."""

import math
from dataclasses import dataclass

from relpipe.errors import InputError
from relpipe.stats.arguments import require_count, require_positive

USUAL_HOURS = (96, 240, 500, 1000)
USUAL_CYCLES = (25, 50, 100, 200, 500, 1000)
LATER_STEP = 1000
"""The hours or cycles between readouts once the usual ones are past."""
FEWEST_UNITS = 5
"""The fewest units that are advised in a leg, or in a destructive readout."""
USUAL_UNITS = 20
FEWEST_LEVELS = 3
"""The fewest stress levels with which an acceleration law can be checked."""
_MOST_READOUTS = 1000


@dataclass(frozen=True, slots=True)
class Samples:
    """The result of `destructive_samples`.

    Attributes:
        total: All the units needed, the unaged ones included.
        per_level: The units to age at each stress level.
        warnings: Sentences on too few levels, or too few units in a readout.
    """

    total: int
    per_level: int
    warnings: tuple[str, ...]


def readout_times(
    until: float, *, cycles: bool = False, count: int | None = None, first: float | None = None
) -> tuple[float, ...]:
    """Return the times at which to read a test out, after the initial readout.

    By default they are the customary ones: 96, 240, 500 and 1,000 hours, or 25, 50, 100, 200, 500 and 1,000 cycles,
    and then every 1,000. With `count` they are spaced evenly on a log scale, and those between the first and the
    last are rounded to three digits.

    Args:
        until: The end of the test, in hours or cycles.
        cycles: Whether the test is counted in cycles, so that the times are whole numbers.
        count: The number of log-spaced readouts, from 2 to 1,000.
        first: The first of those. By default it is the first customary one, or a tenth of `until` if that is
            earlier.

    Returns:
        The times in rising order. The last is `until`.

    Raises:
        InputError: A value is impossible, `first` is given without `count`, or the readouts would coincide or
            number over 1,000.

    Example:
        >>> readout_times(3000)
        (96.0, 240.0, 500.0, 1000.0, 2000.0, 3000.0)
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
    """Return `count` times spaced evenly on a log scale. Raises InputError if rounding makes two coincide."""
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
    """Return how many units a test needs when each readout destroys the units that it measures.

    The total is units × levels × readouts + initial.

    Args:
        readouts: The number of readouts after the initial one.
        units: The units measured at each readout and stress level.
        levels: The number of stress levels.
        initial: The unaged units measured at the start, for all levels together.

    Returns:
        A `Samples`.

    Raises:
        InputError: A count is not a whole number, or is too small or too large.

    Example:
        >>> destructive_samples(readouts=8, units=5, levels=3).total
        120
    """
    require_count(1, readouts=readouts, units=units, levels=levels)
    require_count(0, initial_units=initial)
    warnings = []
    if levels < FEWEST_LEVELS:
        warnings.append("With under three stress levels the acceleration law cannot be checked.")
    if units < FEWEST_UNITS:
        warnings.append("Under five units a readout give a poor measure of the spread between units.")
    return Samples(units * levels * readouts + initial, units * readouts, tuple(warnings))
