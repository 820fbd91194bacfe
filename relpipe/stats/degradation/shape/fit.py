"""Fit a master curve to all units and legs at once, with each unit on its own clock.

The fit alternates Gauss-Newton steps with MacKay's updates of the variances, which maximise the marginal
likelihood. A part that the readings do not call for thus shrinks to nothing. Each unit's start and pace are
eliminated first, so the cost grows only in proportion to the number of units.
"""

from dataclasses import dataclass, replace

import numpy as np

from relpipe.stats.degradation.panel import ratio
from relpipe.stats.degradation.shape.curve import Form
from relpipe.stats.degradation.shape.grid import Grid
from relpipe.stats.degradation.shape.model import (
    BEND,
    DELTA,
    MEAN_PACE,
    SPLINE,
    TREND,
    WANDER,
    WHITE,
    CurveFit,
    Layout,
    place_coefficients,
)
from relpipe.stats.estimate import Floats

_BEND_DEVIATION = {"power": 0.5, "spline": 0.5, "exponential": 2.0, "logarithmic": 2.0}
"""Where the readings say nothing of it, the exponent lies between 0.5 and 1.9 four times in five."""
LEAST_NOISE = 1e-4
"""The least deviation of a reading, as a share of the usual drift, so that exact readings can be fitted."""
_UNIT_STEPS = (np.array([-np.inf, -1]), np.array([np.inf, 1]))
"""The least and the most by which one step may change a start and a pace."""
_ITERATIONS = 30
_SETTLED = 0.05


@dataclass(frozen=True, slots=True)
class Posterior:
    """The normal approximation to what the readings leave uncertain of a fit."""

    covariance: Floats
    """The covariance of the shared coefficients."""
    unit_covariance: Floats
    """For each unit, the covariance of its start and pace if the shared coefficients were known."""
    response: Floats
    """For each unit, how its start and pace move with the shared coefficients."""
    step: Floats
    unit_step: Floats
    """The Gauss-Newton step of the shared coefficients, and of the units."""
    log_determinant: float


def first_guess(grid: Grid) -> CurveFit:
    """Return a power curve to start from, with the exponent under which the units' own lines fit best."""
    tried = [
        (grid.lines(grid.time**power, grid.change, grid.weight), power) for power in 2 ** np.arange(-2, 2.0, 0.5)
    ]
    (slope, squares, residuals), power = min(tried, key=lambda each: (grid.weight * each[0][2] ** 2).sum())
    freedom = max(np.maximum(grid.read.sum(axis=1) - 2, 0).sum(), 1)
    noise = max((grid.weight * residuals**2).sum() / freedom, LEAST_NOISE**2)
    floor = np.sqrt(noise) / 2
    usual = np.maximum(ratio(grid.group_sums(squares * slope), grid.group_sums(squares)), floor)
    pace = np.log(np.maximum(np.where(squares > 0, slope, usual[grid.group]), usual[grid.group] / 4))
    layout = place_coefficients(grid, "power", 1.0, np.log(usual), None, power)
    coefficients = np.r_[np.log(power), layout.centre[1:]]
    variances = np.array([_BEND_DEVIATION["power"] ** 2, 1.0, 4.0, noise / 4, noise / 4, 1.0, noise / 4])
    return CurveFit(grid, layout, coefficients, np.c_[np.zeros(len(pace)), pace], variances, noise, 0.25)


def with_form(fit: CurveFit, form: Form, step: float | None = None) -> CurveFit:
    """Return a start for another form, from a power curve. `step` is the age at which all readings may step."""
    grid, old = fit.grid, fit.layout
    reach, units = float(fit.drift[grid.read].max()), fit.units
    bend, paces = 0.0 if form == "exponential" else fit.curve.bend, fit.coefficients[old.kind == MEAN_PACE]
    centres = old.centre[old.kind == MEAN_PACE]
    if form == "logarithmic":  # Match the power curve's level at the end, and its slope shortly before.
        slope = 0.8 * fit.curve.exponent * np.exp(paces.max())
        paces, own = (np.log(np.expm1(np.minimum(np.exp(each) / slope, 50))) for each in (paces, units[:, 1]))
        bend, centres, units = float(np.log(slope)), paces, np.c_[units[:, 0], own]
    layout = place_coefficients(grid, form, reach, centres, step, old.profile)
    layout.centre[0] = bend if form == "logarithmic" else 0.0
    coefficients = layout.centre.copy()
    coefficients[0], coefficients[layout.kind == MEAN_PACE] = bend, paces
    variances = fit.variances.copy()
    # A form is first given the chance to explain what the power curve left to the shared errors.
    variances[[WHITE, WANDER, TREND]] = fit.noise / 10
    variances[BEND] = _BEND_DEVIATION[form] ** 2
    return replace(fit, layout=layout, coefficients=coefficients, units=units, variances=variances, deviance=np.inf)


def refine(fit: CurveFit) -> CurveFit:
    """Iterate from `fit` until the deviance settles."""
    for _ in range(_ITERATIONS):
        found, before, penalty = posterior(fit), fit.deviance, fit.penalty()
        size = min(1.0, 0.5 / max(abs(found.step[0]), 1e-9))
        for share in size * 0.5 ** np.arange(6):
            units = fit.units + np.clip(share * found.unit_step, *_UNIT_STEPS)
            moved = replace(fit, coefficients=fit.coefficients + share * found.step, units=units)
            if (lowered := moved.penalty()) <= penalty:
                fit, penalty = moved, lowered
                break
        logs = _free_readings(fit.grid) * np.log(fit.noise) + np.log(fit.variances[fit.layout.kind]).sum()
        deviance = penalty + logs + found.log_determinant
        fit = replace(_with_new_variances(fit, found), deviance=float(deviance))
        if abs(before - deviance) < _SETTLED:
            break
    return fit


def with_readings(fit: CurveFit, grid: Grid) -> CurveFit:
    """Keep the curve and the shared errors, and fit each unit's start and pace to a grid with other weights."""
    fit = replace(fit, grid=grid)
    for _ in range(3):
        found = posterior(fit)
        fit = replace(fit, units=fit.units + np.clip(found.unit_step - found.response @ found.step, *_UNIT_STEPS))
    return fit


def uncertainty(fit: CurveFit, *, shape_known: bool = False) -> Posterior:
    """Return the posterior, widened for residuals that are alike and for a shared variance from few readouts.

    With `shape_known`, the curve is taken as exact, and only the shared errors and the noise remain.
    """
    kind, variances = fit.layout.kind, fit.variances.copy()
    freedom = max((fit.grid.readouts - 2)[fit.grid.shares].sum(), 3)
    variances[[WHITE, WANDER, TREND]] *= freedom / (freedom - 2)  # the variance of Student's t
    found = posterior(replace(fit, variances=variances, noise=fit.noise * fit.inflation))
    if not shape_known:
        return found
    free = np.ix_(kind > SPLINE, kind > SPLINE)
    covariance = np.zeros_like(found.covariance)
    covariance[free] = _inverse(_inverse(found.covariance)[0][free])[0]
    return replace(found, covariance=covariance)


def posterior(fit: CurveFit) -> Posterior:
    """Linearise the model about `fit`, eliminate the units, and solve for the shared coefficients."""
    grid, layout = fit.grid, fit.layout
    own, shared, mixed = _design(fit)
    weight = np.c_[grid.weight / fit.noise, np.full(len(own), 1 / fit.spread)]
    left = np.c_[fit.residuals, fit.mean_pace - fit.units[:, 1]]
    columns = np.concatenate([shared, left[..., None]], axis=2)
    weighted = (own * weight[..., None]).transpose(0, 2, 1)
    information = weighted @ own
    information[:, 0, 0] += 1e-6  # a unit with no reading has no start
    unit_covariance, cross = np.linalg.inv(information), weighted @ columns
    products = (columns * weight[..., None]).transpose(0, 2, 1) @ columns
    # Half the gradient of Laplace's term, in the unit's pace and then in the shape.
    tilt = ((unit_covariance @ weighted)[:, 1:, :-1] @ mixed)[:, 0]
    cross[:, 1, -1] -= tilt[:, 0]
    products[:, : tilt.shape[1] - 1, -1] -= tilt[:, 1:]
    solved = unit_covariance @ cross
    reduced = grid.group_sums(products - cross.transpose(0, 2, 1) @ solved)
    to_local = _local_map(layout)
    precision = 1 / fit.variances[layout.kind]
    normal = (to_local.transpose(0, 2, 1) @ reduced[:, :-1, :-1] @ to_local).sum(axis=0) + np.diag(precision)
    pull = np.einsum("glk,gl->k", to_local, reduced[:, :-1, -1]) - precision * (fit.coefficients - layout.centre)
    covariance, log_determinant = _inverse(normal)
    response = np.empty((len(own), 2, len(precision)))
    for group, own_map in enumerate(to_local):
        response[grid.group == group] = -solved[grid.group == group, :, :-1] @ own_map
    step = covariance @ pull
    return Posterior(
        covariance, unit_covariance, response, step, solved[..., -1] + response @ step, log_determinant
    )


def _free_readings(grid: Grid) -> int:
    """Return the number of cells with a reading, less one for each unit's start."""
    return int(grid.read.sum() - grid.read.any(axis=1).sum())


def _inverse(matrix: Floats) -> tuple[Floats, float]:
    """Return the inverse and the log determinant of a positive matrix whose scales may differ widely."""
    scale = np.sqrt(np.abs(np.diag(matrix)))
    scaled = matrix / np.outer(scale, scale) + 1e-13 * np.eye(len(scale))
    return np.linalg.inv(scaled) / np.outer(scale, scale), np.linalg.slogdet(scaled)[1] + 2 * np.log(scale).sum()


def _design(fit: CurveFit) -> tuple[Floats, Floats, Floats]:
    """Return each cell's derivatives in the unit's start and pace, and in the coefficients of its own group.

    Those are the bend, the spline, the mean pace and the error at each readout. One more row for each unit holds
    the prior on its pace. The third result is how the derivatives in the pace and the shape change with the pace.
    """
    grid, curve, pace = fit.grid, fit.curve, fit.units[:, 1:]
    paces = pace + DELTA * np.arange(3)[:, None, None]
    base = curve.base(paces, grid.time)
    basis = curve.basis(base)
    drift = base + basis @ curve.spline
    by_bend = (replace(curve, bend=curve.bend + DELTA).drift(paces[:2], grid.time) - drift[:2]) / DELTA
    slopes = np.concatenate([np.diff(drift, axis=0)[..., None] / DELTA, by_bend[..., None], basis[:2]], axis=-1)
    (units, readouts), terms = grid.time.shape, 1 + len(curve.spline)
    own, shared = np.zeros((units, readouts + 1, 2)), np.zeros((units, readouts + 1, terms + 1 + readouts))
    own[:, :-1, 0], own[:, :-1, 1] = 1, slopes[0, ..., 0]
    shared[:, :-1, :terms] = slopes[0, ..., 1:]
    shared[:, :-1, terms + 1 :] = grid.sense[:, None, None] * np.eye(readouts)
    own[:, -1, 1], shared[:, -1, terms] = 1, -1
    return own, shared, (slopes[1] - slopes[0]) / DELTA


def _local_map(layout: Layout) -> Floats:
    """Return for each group the matrix that turns all the shared coefficients into its own."""
    picks = np.eye(len(layout.kind))
    shape, means = picks[layout.kind <= SPLINE], picks[layout.kind == MEAN_PACE]
    return np.concatenate(
        [np.broadcast_to(shape, (len(means), *shape.shape)), means[:, None], layout.errors], axis=1
    )


def _with_new_variances(fit: CurveFit, found: Posterior) -> CurveFit:
    """Set each variance to its sum of squares over the degrees of freedom that the readings give it."""
    grid, kind, variances = fit.grid, fit.layout.kind, fit.variances.copy()
    used = np.clip(1 - np.diag(found.covariance) / variances[kind], 1e-9, 1)
    for each in (SPLINE, WHITE, WANDER):
        if (own := kind == each).any():
            variances[each] = max(
                min((fit.coefficients[own] ** 2).sum() / used[own].sum(), fit.layout.most[each]), fit.noise * 1e-6
            )
    variances[TREND] = max(float(fit.layout.trends @ variances), fit.noise * 1e-6)
    paces = np.clip(1 - found.unit_covariance[:, 1, 1] / fit.spread, 0, 1).sum()
    spare = max(paces - len(grid.length), 0)
    spread = (((fit.units[:, 1] - fit.mean_pace) ** 2).sum() + 0.1) / (spare + 1)
    freedom = _free_readings(grid) - spare - used.sum()
    noise = max((grid.weight * fit.residuals**2).sum() / max(freedom, 1), LEAST_NOISE**2)
    return replace(fit, variances=variances, noise=float(noise), spread=float(spread))
