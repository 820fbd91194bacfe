"""Find the master curves that the readings allow, the likeliest first.

The power form is always fitted. The other forms, and a step in all units, count only if they
lower the deviance by more than chance would. No single reading, and no one or two odd units, may rule a curve out.
"""

from dataclasses import replace

import numpy as np

from relpipe.stats.degradation.panel import ratio
from relpipe.stats.degradation.shape.fit import (
    LEAST_NOISE,
    first_guess,
    refine,
    uncertainty,
    with_form,
    with_readings,
)
from relpipe.stats.degradation.shape.grid import Grid
from relpipe.stats.degradation.shape.model import CurveFit
from relpipe.stats.degradation.shape.shared_errors import shares_errors, stand_out
from relpipe.stats.estimate import Floats

ALLOWED = 6.0
"""A curve is ruled out once its deviance is this far behind the best: odds of 20 to 1."""
_CHARGE = {"power": 0.0, "exponential": 2.0, "logarithmic": 2.0, "spline": 4.0}
_STEP_CHARGE = 6.0
"""What each form, and a step, must gain in deviance for being the less simple."""
_CLEAR_BEND = 2.5
_STRAY = 5.0
"""A reading is a stray if it lies this many deviations from where the rest of its unit's readings put it."""
_RUN_IN, _UNSETTLED = 0.2, 2.0
"""The first fifth of a test is run-in if the noise variance is twice as large with it as without."""
_HIDDEN = 1.5
"""So it is if the lot moves 1.5 times as fast in the second half as the curve through all readings does."""
_ODD, _FEW = 12.0, 0.1
"""A unit is odd if it misfits a power curve by 12 times the usual sum of squares, and is among the worst tenth."""
_SPOILT = 1.5
"""Odd units go their own way if they raise the noise variance by half, or make shared errors appear."""


def allowed_curves(grid: Grid) -> list[CurveFit]:
    """Return the best fit of each form that the readings do not rule out, with the best of all first.

    If each unit has a run-in of its own, the curves are fitted to the later readings alone. If a few units go their
    own way, the other units' curves come first. Those of all units follow, since the few may show what the others
    will do.
    """
    power = refine(first_guess(grid))
    if (cleaned := _without_strays(power)) is not None:
        grid, power = cleaned, refine(first_guess(cleaned))
    curves = _ranked_forms(power)
    if (settled := _after_run_in(curves[0])) is not None:
        grid, power, curves = settled.grid, settled, _ranked_forms(settled)
    if (usual := _without_odd_units(power)) is None:
        return curves
    others = _ranked_forms(refine(first_guess(usual)))
    invented = shares_errors(curves[0]) and not shares_errors(others[0])
    if curves[0].noise < _SPOILT * others[0].noise and not invented:
        return curves
    return [*(with_readings(fit, grid) for fit in others), *curves]


def _ranked_forms(power: CurveFit) -> list[CurveFit]:
    """Fit the other forms from the `power` curve, also with a step if one helps, and keep those near the best."""
    starts: dict[float | None, CurveFit] = {None: power}
    starts |= {
        age: stepped
        for age in _likeliest_step(power)
        if (stepped := refine(with_form(power, "power", age))).deviance + _STEP_CHARGE < power.deviance
    }
    scored = [
        (fit.deviance + (0 if age is None else _STEP_CHARGE), fit)
        for age, start in starts.items()
        for fit in _forms(start, age)
    ]
    inflation = min(scored, key=lambda each: each[0])[1].inflation
    scored = sorted(
        ((score / inflation + _CHARGE[fit.layout.form], fit) for score, fit in scored), key=lambda each: each[0]
    )
    best: dict[str, CurveFit] = {}
    for score, fit in scored:
        if score <= scored[0][0] + ALLOWED:
            best.setdefault(fit.layout.form, fit)
    return list(best.values())


def _forms(power: CurveFit, step: float | None) -> list[CurveFit]:
    """Return the `power` curve, and the fit of each other form that says something which the simpler ones do not.

    An exponential that the readings cannot tell from a line would run away or level off for no reason.
    """
    fits = [power]
    exponential = refine(with_form(power, "exponential", step))
    if abs(exponential.curve.bend) > _CLEAR_BEND * np.sqrt(uncertainty(exponential).covariance[0, 0]):
        fits.append(exponential)
    if power.curve.bend < -_CLEAR_BEND * np.sqrt(uncertainty(power).covariance[0, 0]):
        fits.append(refine(with_form(power, "logarithmic", step)))
    spline = refine(with_form(power, "spline", step))
    gain = min(fit.deviance for fit in fits) - spline.deviance
    return [*fits, spline] if gain > _CHARGE["spline"] * spline.inflation else fits


def _after_run_in(fit: CurveFit) -> CurveFit | None:
    """Return a power curve through the later readings alone, if `fit` plainly misses them.

    The units then differ by how they settled at the start, which says nothing of how fast they age.
    """
    grid = fit.grid
    later = grid.read & (grid.time >= _RUN_IN)
    counts = later.sum(axis=1)
    if np.median(counts[grid.read.any(axis=1)]) < 5:
        return None
    late, squares = grid.weight * (grid.time >= 0.5), grid.weight * fit.residuals**2
    measured, expected = (
        grid.lines(grid.time, each, late)[0].sum() for each in (fit.drift + fit.as_measured, fit.drift)
    )
    hidden = measured > _HIDDEN * abs(expected)
    if not (hidden or fit.inflation > 1 or squares[grid.read].mean() > 1.1 * squares[later].mean()):
        return None  # Nothing in the residuals points to the early readings.
    settled = refine(first_guess(replace(grid, weight=grid.weight * (later | (counts < 2)[:, None]))))
    return settled if hidden or fit.noise > _UNSETTLED * settled.noise else None


def _likeliest_step(fit: CurveFit) -> list[float]:
    """Return the age at which a leg's mean residual changes most, if it stands out and five readouts show it."""
    grid = fit.grid
    ages = grid.ages * grid.length[:, None]
    # The residuals count too, since a step is larger than the shared errors are allowed to be.
    means = grid.group_means(grid.sense[:, None] * fit.as_measured)
    read = (grid.group_sums(grid.weight) > 0) & (grid.readouts > 4)[:, None]
    jumps = np.where(read[:, 1:] & read[:, :-1], np.abs(np.diff(means)), 0)
    if not jumps.any() or not stand_out(fit, means):
        return []
    group, index = np.unravel_index(jumps.argmax(), jumps.shape)
    return [float(ages[group, index : index + 2].mean())]


def _misfits(fit: CurveFit, weights: list[Floats]) -> Floats:
    """Return, for each set of weights, each unit's sum of squares about its own start and pace.

    One unit's misfit leaks into the shared error and the curve, and from there into the other units' residuals.
    Each leg's median residual at each readout is therefore taken out first.
    """
    grid, residuals = fit.grid, fit.residuals.copy()
    for group in np.flatnonzero(grid.shares):
        cells = np.ix_(grid.group == group, grid.read[grid.group == group].any(axis=0))
        residuals[cells] -= np.nanmedian(np.where(grid.read, residuals, np.nan)[cells], axis=0)
    return np.array([(each * grid.lines(fit.pace_slopes, residuals, each)[2] ** 2).sum(axis=1) for each in weights])


def _without_strays(fit: CurveFit) -> Grid | None:
    """Return the grid without each reading that alone spoils its unit's fit, or None if there is none such."""
    grid, readouts = fit.grid, np.arange(fit.grid.time.shape[1])
    spare = grid.read.sum(axis=1) - 2
    if not (spare > 1).any():
        return None
    squares = _misfits(fit, [grid.weight, *(grid.weight * (readouts != index) for index in readouts)])
    whole, rest, worst = squares[0], squares[1:].min(axis=0), squares[1:].argmin(axis=0)
    noise = np.maximum(np.median(ratio(whole, spare)[spare > 1]), ratio(rest, spare - 1))
    stray = (spare > 1) & (whole - rest > _STRAY**2 * np.maximum(noise, LEAST_NOISE**2))
    return (
        replace(grid, weight=grid.weight * ~(stray[:, None] & (readouts == worst[:, None])))
        if stray.any()
        else None
    )


def _without_odd_units(fit: CurveFit) -> Grid | None:
    """Return the grid in which the odd units count for little, or None if there are none."""
    grid, spare = fit.grid, fit.grid.read.sum(axis=1) - 2
    if not (told := spare > 2).any():
        return None
    squares = ratio(_misfits(fit, [grid.weight])[0], spare)
    usual = max(np.median(squares[told]), LEAST_NOISE**2)
    fewest = np.sort(squares[told])[-max(int(_FEW * told.sum()), 1)]
    if not (odd := told & (squares > _ODD * usual) & (squares >= fewest)).any():
        return None
    return replace(grid, weight=grid.weight * np.where(odd, usual / _ODD / np.maximum(squares, usual), 1)[:, None])
