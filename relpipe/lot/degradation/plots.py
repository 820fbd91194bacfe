"""Each unit's readings, limits and fitted path, ready to draw."""

import math
from collections.abc import Sequence

import numpy as np

from relpipe.lot.degradation.study import ParameterReadings, Study
from relpipe.lot.types.curves import Curve
from relpipe.lot.types.degradation import UnitPath
from relpipe.lot.types.unit import UnitResult
from relpipe.stats.degradation.paths import Lines

_STEPS = np.linspace(0, 1, 24) ** 2
"""Close together at the start, where a path bends most."""


def unit_paths(
    study: Study, measured: ParameterReadings, lines: Lines | None, units: Sequence[UnitResult]
) -> tuple[UnitPath, ...]:
    drawn = []
    fitted = lines.fitted if lines else None
    for own, (series, track) in enumerate(zip(measured.series, measured.tracks, strict=True)):
        curves: list[Curve] = []
        if lines and fitted is not None and fitted[own]:
            unit, clock = units[measured.unit[own]], study.clocks.get(series.leg)
            first, last = track.time[0 if lines.path.power or track.time[0] else 1], track.time[-1]
            spans = [(first, last), (last, unit.time)] if unit.time > last else [(first, last)]
            for start, end in spans:
                time = start + (end - start) * _STEPS
                curves.append(Curve(time, lines.predict(clock.ages(time) if clock else time, own)))
        reference = track.reference if measured.rule.relative else math.nan
        levels = [level if math.isfinite(level) else None for level in (track.lower, track.upper, reference)]
        drawn.append(UnitPath(series, levels[0], levels[1], levels[2], *curves))
    return tuple(drawn)
