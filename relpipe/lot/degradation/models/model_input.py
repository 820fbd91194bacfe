"""Prepare one parameter's readings for a model of the whole lot: on one scale, against one pair of limits."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from relpipe.lot.degradation.study import ParameterReadings, Study
from relpipe.stats.degradation.criteria import Frame
from relpipe.stats.degradation.model_input import ModelInput, TooFewReadings
from relpipe.stats.degradation.panel import Panel
from relpipe.stats.degradation.paths import PATHS, fit_lines


class ParameterInput(NamedTuple):
    """One parameter's readings as a model takes them."""

    parameter: str
    data: ModelInput
    stresses: Mapping[str, Mapping[str, float]]
    """Each leg's stresses by its name, in the order that `data` numbers the legs."""


def prepare_input(study: Study, readings: ParameterReadings, path: str) -> ParameterInput:
    """Select and rescale the readings that a model on this path can use.

    Under a relative limit, every unit is moved to the median reference reading, so that all share the same limits.
    A destructive method gets only each unit's last reading. Raises TooFewReadings if no leg has usable readings
    under stress.
    """
    panel, references = readings.panel, readings.column("reference")
    if not len(panel.time):
        raise TooFewReadings("There are no readings.")
    reference = float(np.quantile(references[panel.counts > 0], 0.5, method="lower"))
    frame = _limit_frame(readings, reference)
    if frame == "ratio":
        panel = panel.where(panel.spread(references != 0))
        panel = Panel(panel.time, panel.value / panel.spread(references) * reference, panel.counts)
    elif frame == "difference":
        panel = Panel(panel.time, panel.value - panel.spread(references - reference), panel.counts)
    if readings.destructive:
        panel = panel.where(panel.time == panel.spread(panel.last(panel.time)))
    panel, leg = PATHS[path].usable(panel), readings.leg
    aged = panel.last(panel.time) > 0
    legs = np.unique(leg[aged & (readings.destructive | (panel.counts > 1))])
    if not len(legs):
        raise TooFewReadings("No unit has been read under stress.")
    if readings.destructive:  # A unit read before any stress serves every leg.
        leg = np.where(aged, leg, legs[0])
    kept = (panel.counts > 0) & np.isin(leg, legs)
    limits = readings.rule.limits(reference)
    data = ModelInput.of(panel.units(kept), PATHS[path], np.searchsorted(legs, leg[kept]), limits, reference, frame)
    stresses = {name: own.stress for index, (name, own) in enumerate(study.legs.items()) if index in legs}
    return ParameterInput(readings.name, data, stresses)


def _limit_frame(readings: ParameterReadings, reference: float) -> Frame:
    """Return whether the limit that a typical unit meets first is absolute, a ratio or a difference."""
    bounds = readings.rule.bounds
    if len({bound.frame for bound in bounds}) == 1:
        return bounds[0].frame
    lines = fit_lines(readings.by_leg(readings.panel), PATHS["linear"])
    direction = 1 if lines.slope.sum() > 0 else -1
    ahead = [
        (direction * level, bound.frame)
        for bound in bounds
        for side, level in [bound.at(reference)]
        if side == direction
    ]
    return min(ahead, default=(0.0, bounds[0].frame))[1]
