"""Stress screens for latent defects whose distribution is given: one screen, or the cheapest pair."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from scipy.special import expit

from relpipe.stats.arguments import finite, require_fraction, require_not_negative, require_positive
from relpipe.stats.estimate import Floats
from relpipe.stats.screening.populations import FailureTimes

Reading = Literal["own", "either"]
Pair = tuple[float, float]

_SPLITS = np.concatenate(([0.0], expit(np.linspace(-25, 25, 1001)), [1.0]))


@dataclass(frozen=True, slots=True)
class Pairing:
    durations: Pair
    removed: Pair
    """F₁ and F₂."""
    cost: float


@dataclass(frozen=True, slots=True)
class TradeOff:
    """The pairs of durations that just remove the fraction, under one reading."""

    cheapest: Pairing
    even: Pairing
    """Both screens have the same F."""
    first: Floats = field(repr=False, compare=False)
    second: Floats = field(repr=False, compare=False)
    cost: Floats = field(repr=False, compare=False)


@dataclass(frozen=True, slots=True)
class ScreenPair:
    own: TradeOff
    """Each screen finds its own defects: F₁·F₂ ≥ P."""
    either: TradeOff
    """Either screen finds any defect: 1 − (1 − F₁)(1 − F₂) ≥ P."""


def screen_duration(defects: FailureTimes, *, fraction: float = 0.99) -> float:
    """The time by which `fraction` of the latent defects have shown."""
    require_fraction(fraction=fraction)
    return finite(float(defects.quantile(fraction)), "duration")


def screen_pair(
    first: FailureTimes, second: FailureTimes, *, costs: Pair, setups: Pair = (0.0, 0.0), fraction: float = 0.99
) -> ScreenPair:
    """The cheapest durations of two screens that together remove `fraction` of the defects, under both readings.

    A screen costs its `costs` for each unit of its duration, plus its `setups` if it is run at all.
    """
    require_positive(first_cost=costs[0], second_cost=costs[1])
    require_not_negative(first_setup=setups[0], second_setup=setups[1])
    require_fraction(fraction=fraction)

    def trade_off(reading: Reading) -> TradeOff:
        def along(split: Floats) -> tuple[Floats, Floats, Floats]:
            parts = np.stack((split, 1 - split))
            removed = fraction**parts if reading == "own" else -np.expm1(parts * np.log1p(-fraction))
            durations = np.stack((first.quantile(removed[0]), second.quantile(removed[1])))
            with np.errstate(over="ignore"):
                return durations, removed, np.dot(costs, durations) + np.dot(setups, durations > 0)

        def pairing(split: float) -> Pairing:
            durations, removed, cost = (part.ravel().tolist() for part in along(np.array([split])))
            return Pairing((durations[0], durations[1]), (removed[0], removed[1]), finite(cost[0], "cost"))

        durations, _, cost = along(_SPLITS)
        cheapest = least_on(_SPLITS, lambda split: along(split)[2])
        return TradeOff(pairing(cheapest), pairing(0.5), durations[0], durations[1], cost)

    return ScreenPair(trade_off("own"), trade_off("either"))


def least_on(grid: Floats, function: Callable[[Floats], Floats]) -> float:
    """Where a function is least, by closing in on the best point of a grid. It may have several dips."""
    for _ in range(4):
        best = int(np.argmin(function(grid)))
        place = float(grid[best])
        if best in (0, len(grid) - 1):
            break
        grid = np.linspace(grid[best - 1], grid[best + 1], 65)
    return place
