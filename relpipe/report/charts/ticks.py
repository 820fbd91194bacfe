"""Choose round numbers for the ticks of an axis."""

import math
from dataclasses import dataclass

from relpipe.report.digits import power_of_ten, recorded


@dataclass(frozen=True, slots=True)
class Tick:
    value: float
    label: str
    """Empty for a faint line between the labelled ones."""


def linear_ticks(low: float, high: float) -> tuple[Tick, ...]:
    decade = 10.0 ** math.floor(math.log10((high - low) / 6))
    step = next(decade * factor for factor in (1, 2, 5, 10) if (high - low) / (decade * factor) <= 6.5)
    values = [count * step for count in range(math.ceil(low / step), math.floor(high / step + 1e-9) + 1)]
    return tuple(Tick(value, _label(value, abbreviate=step >= 5000)) for value in values)


def log_ticks(low: float, high: float) -> tuple[Tick, ...]:
    decades = math.log10(high / low)
    if decades < 0.8:
        return linear_ticks(low, high)
    stride = math.ceil(decades / 7)
    labelled = (1, 2, 5) if decades < 2 else (1, 3) if decades < 3.5 else (1,)
    as_powers = len(labelled) == 1 and (low < 1e-4 or high >= 1e9)
    ticks = []
    for exponent in range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 1):
        for factor in range(1, 10 if decades < 6 else 2):
            value = float(f"{factor}e{exponent}")
            label = power_of_ten(exponent) if as_powers else _label(value, abbreviate=high >= 20_000)
            if factor in labelled and exponent % stride == 0:
                ticks.append(Tick(value, label))
            elif decades < 20:
                ticks.append(Tick(value, ""))
    return tuple(tick for tick in ticks if low <= tick.value <= high)


def _label(value: float, *, abbreviate: bool) -> str:
    for size, suffix in ((1e6, "M"), (1e3, "k")):
        if abbreviate and size <= abs(value) < 1e9:
            return recorded(value / size) + suffix
    return recorded(value, 13)
