"""Back-test a degradation path: fit the first half of a test, and predict the last readouts from it."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from relpipe.stats.degradation.panel import Panel, ratio
from relpipe.stats.degradation.paths import Path, fit_lines
from relpipe.stats.estimate import Indices

Forecast = Literal["unit", "leg", "increment"]
"""How a reading is predicted: by its unit's line, by its leg's line, or from the last one at its leg's rate."""

_LARGE_BIAS = 0.25
"""A bias is large above this share of the change since the first reading."""
_CLEAR_BIAS = 3.0
"""A bias is clear above this many standard errors."""


@dataclass(frozen=True, slots=True)
class BackTest:
    """How well a fit to the readings up to `fitted_until` predicted the last ones, taken up to `predicted_at`."""

    fitted_until: float
    predicted_at: float
    units: int
    bias: float
    """The mean of predicted minus measured, in the parameter's unit."""
    rms_error: float
    relative_error: float | None
    """`rms_error` over the root mean square change since the first reading; None if nothing changed."""
    clear_bias: float | None = None
    """The bias as a share of that change, if it is both large and clear of its standard error."""


def back_test(panel: Panel, leg: Indices, path: Path, forecast: Forecast) -> BackTest | None:
    """Fit the first half of each leg and predict each unit's last reading. None if no unit's can be predicted."""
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
    errors = np.clip((predicted - measured)[tested], -1e150, 1e150)
    count, bias, rms = len(errors), float(errors.mean()), float(np.sqrt(np.mean(errors**2)))
    change = float(np.sqrt(np.mean((measured - start)[tested] ** 2)))
    noise = errors.std(ddof=1) / np.sqrt(count) if count > 2 and change else np.inf
    return BackTest(
        fitted_until=float(early.time.max()),
        predicted_at=float(time[tested].max()),
        units=count,
        bias=bias,
        rms_error=rms,
        relative_error=rms / change if change else None,
        clear_bias=None if abs(bias) <= max(_LARGE_BIAS * change, _CLEAR_BIAS * noise) else abs(bias) / change,
    )


def _first_half(panel: Panel, leg: Indices) -> Panel:
    """Return the readings in the first half of each leg's time on test."""
    ends = np.zeros(leg.max() + 1)
    np.fmax.at(ends, leg, panel.last(panel.time))
    return panel.where(panel.time <= panel.spread(ends[leg] / 2 * (1 + 1e-9)))
