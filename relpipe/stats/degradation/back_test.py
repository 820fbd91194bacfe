"""How well the first half of a test foretells its last readouts."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from relpipe.stats.degradation.panel import Indices, Panel, ratio
from relpipe.stats.degradation.paths import Path, fit_lines
from relpipe.stats.estimate import Floats

Forecast = Literal["unit", "leg", "increment"]
"""By each unit's own line, by its leg's line, or from its latest reading at its leg's rate."""


@dataclass(frozen=True, slots=True)
class Misses:
    """For each unit that could be foretold."""

    fitted_until: float
    time: Floats
    error: Floats
    """Predicted less measured."""
    change: Floats
    """Measured, since the first reading."""


def _first_half(panel: Panel, leg: Indices) -> Panel:
    ends = np.zeros(leg.max() + 1)
    np.fmax.at(ends, leg, panel.last(panel.time))
    return panel.where(panel.time <= panel.spread(ends[leg] / 2 * (1 + 1e-9)))


def back_test(panel: Panel, leg: Indices, path: Path, forecast: Forecast) -> Misses | None:
    """Fit the first half of each leg and predict each unit's last reading. None if no unit can be."""
    early = _first_half(panel, leg)
    time, measured, start = panel.last(panel.time), panel.last(panel.value), panel.first(panel.value)
    later, legs = panel.counts > early.counts, int(leg.max()) + 1
    time = np.where(later, time, 1.0)
    if forecast == "unit":
        lines = fit_lines(early, path)
        known, predicted = lines.fitted, lines.predict(time)
    elif forecast == "leg":
        lines = fit_lines(early.merged(leg, legs), path)
        known, predicted = lines.fitted[leg], lines.predict(time, leg)
        whole = panel.merged(leg, legs)
        start = np.where(panel.counts > 1, start, whole.first(whole.value)[leg])
    else:
        early = path.usable(early)
        x, y = path.x(early.time), path.y(early.value)
        spans, rises = (np.bincount(leg, np.nan_to_num(early.last(part) - early.first(part))) for part in (x, y))
        known = (spans[leg] > 0) & (early.counts > 0)
        predicted = path.value(early.last(y) + ratio(rises, spans)[leg] * (path.x(time) - early.last(x)))
    tested = later & known
    if not tested.any():
        return None
    return Misses(float(early.time.max()), time[tested], (predicted - measured)[tested], (measured - start)[tested])
