"""Stress screens for latent defects whose distribution is given: one screen, or the cheapest pair."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from scipy.special import expit

from relpipe.stats.arguments import finite, require_fraction, require_not_negative, require_positive
from relpipe.stats.estimate import Floats
from relpipe.stats.screening.populations import FailureTimes

Combination = Literal["own", "either"]
"""How two screens combine: each finds its `own` defects, or `either` finds any defect."""
Pair = tuple[float, float]

_SPLITS = np.concatenate(([0.0], expit(np.linspace(-25, 25, 1001)), [1.0]))


@dataclass(frozen=True, slots=True)
class Pairing:
    """One choice of durations for two screens.

    Attributes:
        durations: The length of each screen, in the unit of its own distribution. Zero means that it is not run.
        removed: F₁ and F₂, the fraction of the defects that each screen finds by itself.
        cost: The cost of both, setups included.
    """

    durations: Pair
    removed: Pair
    cost: float


@dataclass(frozen=True, slots=True)
class TradeOff:
    """The pairs of durations that just remove the fraction, under one way of combining the screens.

    Attributes:
        cheapest: The pair that costs least.
        even: The pair in which both screens have the same F.
        first, second, cost: The two durations and the cost along the whole trade-off, as arrays to plot.
    """

    cheapest: Pairing
    even: Pairing
    first: Floats = field(repr=False, compare=False)
    second: Floats = field(repr=False, compare=False)
    cost: Floats = field(repr=False, compare=False)


@dataclass(frozen=True, slots=True)
class ScreenPair:
    """The result of `screen_pair`, where P is the fraction to remove.

    Attributes:
        own: The trade-off if each screen finds its own defects: F₁·F₂ ≥ P.
        either: The trade-off if either screen finds any defect: 1 − (1 − F₁)(1 − F₂) ≥ P.
    """

    own: TradeOff
    either: TradeOff


def screen_duration(defects: FailureTimes, *, fraction: float = 0.99) -> float:
    """Return the length of the stress screen that removes a fraction of the latent defects.

    That is the quantile of the time at which a defect shows. The distribution is taken as known, so there are no
    bounds; `fit_early_failures` gives them from data.

    Args:
        defects: The distribution of that time under the screen's stress, from `failure_distribution`.
        fraction: The fraction of the defects to remove, between 0 and 1.

    Returns:
        The duration, in the distribution's unit of time.

    Raises:
        InputError: The fraction is out of range, or the duration is not a finite number above zero.

    Example:
        >>> from relpipe.calc import failure_distribution
        >>> round(screen_duration(failure_distribution("lognormal", mu=5.1614, sigma=0.8225), fraction=0.99), 1)
        1181.8

    References:
        Jang, Kim and Song, on stress screening, whose distribution for thermal cycles the example uses.
    """
    require_fraction(fraction=fraction)
    return finite(float(defects.quantile(fraction)), "duration")


def screen_pair(
    first: FailureTimes, second: FailureTimes, *, costs: Pair, setups: Pair = (0.0, 0.0), fraction: float = 0.99
) -> ScreenPair:
    """Find the cheapest durations of two stress screens that together remove a fraction of the latent defects.

    The answer is given both for screens that each find their own defects, and for screens of which either finds
    any. It is found by a search along the pairs of durations that just remove the fraction.

    Args:
        first, second: The distribution of the time at which a defect shows under each screen, from
            `failure_distribution`. Each may have its own unit, such as cycles or minutes.
        costs: The cost of each screen for one unit of its duration.
        setups: The cost of running each screen at all.
        fraction: The fraction of the defects to remove, between 0 and 1.

    Returns:
        A `ScreenPair`.

    Raises:
        InputError: A cost or the fraction is impossible.

    Example:
        >>> from relpipe.calc import failure_distribution
        >>> cycling = failure_distribution("lognormal", mu=5.1614, sigma=0.8225)
        >>> vibration = failure_distribution("power", shape=5, scale=4.0915)
        >>> pair = screen_pair(cycling, vibration, costs=(1, 100))
        >>> [round(duration, 1) for duration in pair.own.cheapest.durations]
        [1181.8, 4.1]

    References:
        Jang, Kim and Song, on stress screening. No match with their combined optimum is claimed.
    """
    require_positive(first_cost=costs[0], second_cost=costs[1])
    require_not_negative(first_setup=setups[0], second_setup=setups[1])
    require_fraction(fraction=fraction)

    def trade_off(combination: Combination) -> TradeOff:
        def along(split: Floats) -> tuple[Floats, Floats, Floats]:
            parts = np.stack((split, 1 - split))
            removed = fraction**parts if combination == "own" else -np.expm1(parts * np.log1p(-fraction))
            durations = np.stack((first.quantile(removed[0]), second.quantile(removed[1])))
            with np.errstate(over="ignore"):
                return durations, removed, np.dot(costs, durations) + np.dot(setups, durations > 0)

        def pairing(split: float) -> Pairing:
            durations, removed, cost = (part.ravel().tolist() for part in along(np.array([split])))
            return Pairing((durations[0], durations[1]), (removed[0], removed[1]), finite(cost[0], "cost"))

        durations, _, cost = along(_SPLITS)
        cheapest = grid_minimum(_SPLITS, lambda split: along(split)[2])
        return TradeOff(pairing(cheapest), pairing(0.5), durations[0], durations[1], cost)

    return ScreenPair(trade_off("own"), trade_off("either"))


def grid_minimum(grid: Floats, function: Callable[[Floats], Floats]) -> float:
    """Return where a function is least, by refining a grid around its best point. It may have several minima."""
    for _ in range(4):
        best = int(np.argmin(function(grid)))
        place = float(grid[best])
        if best in (0, len(grid) - 1):
            break
        grid = np.linspace(grid[best - 1], grid[best + 1], 65)
    return place
