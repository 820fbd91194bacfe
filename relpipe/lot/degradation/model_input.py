"""One parameter's readings as a model of the whole lot needs them: on one scale, against one pair of limits."""

import numpy as np

from relpipe.lot.degradation.study import ParameterReadings, Study
from relpipe.stats.degradation.criteria import Frame
from relpipe.stats.degradation.model_input import ModelInput, TooFewReadings
from relpipe.stats.degradation.panel import Panel
from relpipe.stats.degradation.paths import PATHS, fit_lines


def model_input(study: Study, measured: ParameterReadings, path: str) -> tuple[ModelInput, list[str]]:
    """The problem, and the names of its legs. For a relative limit, every unit is moved to the median reference."""
    panel, own = measured.panel, measured.column("reference")
    if not len(panel.time):
        raise TooFewReadings("There are no readings.")
    reference = float(np.quantile(own[panel.counts > 0], 0.5, method="lower"))
    frame = _frame(measured, reference)
    if frame == "ratio":
        panel = panel.where(panel.spread(own != 0))
        panel = Panel(panel.time, panel.value / panel.spread(own) * reference, panel.counts)
    elif frame == "difference":
        panel = Panel(panel.time, panel.value - panel.spread(own - reference), panel.counts)
    if measured.destructive:
        panel = panel.where(panel.time == panel.spread(panel.last(panel.time)))
    panel, leg = PATHS[path].usable(panel), measured.leg
    aged = panel.last(panel.time) > 0
    legs = np.unique(leg[aged & (measured.destructive | (panel.counts > 1))])
    if not len(legs):
        raise TooFewReadings("No unit has been read under stress.")
    if measured.destructive:  # A unit read before any stress serves every leg.
        leg = np.where(aged, leg, legs[0])
    kept = (panel.counts > 0) & np.isin(leg, legs)
    problem = ModelInput.of(
        panel.units(kept),
        PATHS[path],
        np.searchsorted(legs, leg[kept]),
        measured.rule.limits(reference),
        reference,
        frame,
    )
    return problem, [study.leg_names[index] for index in legs]


def _frame(measured: ParameterReadings, reference: float) -> Frame:
    """That of the limit which the typical unit meets first."""
    bounds = measured.rule.bounds
    if len({bound.frame for bound in bounds}) == 1:
        return bounds[0].frame
    lines = fit_lines(measured.by_leg(measured.panel), PATHS["linear"])
    heading = 1 if lines.slope.sum() > 0 else -1
    ahead = [
        (heading * level, bound.frame)
        for bound in bounds
        for side, level in [bound.at(reference)]
        if side == heading
    ]
    return min(ahead, default=(0.0, bounds[0].frame))[1]
