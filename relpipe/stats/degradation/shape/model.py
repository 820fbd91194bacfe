"""The model of a lot's readings: one master curve, each unit on its own clock, and errors that units share.

A reading is the unit's start, plus the curve at the unit's pace, plus an error that the leg shares at that readout,
plus noise. The paces of a leg scatter normally about their mean. The shared error has a part that is new at each
readout and a part that wanders slowly, and it may have one step.

A meter's errors are rough, and drift is smooth. So the shared error is no larger than the roughness of the legs'
means suggests, and its trend no larger than its ups and downs make likely. What all units do together, smoothly, is
thus not put down to the meter.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import chdtri

from relpipe.stats.degradation.monte_carlo import root
from relpipe.stats.degradation.panel import ratio
from relpipe.stats.degradation.shape.curve import KNOTS, Form, MasterCurve
from relpipe.stats.degradation.shape.grid import Grid
from relpipe.stats.estimate import Floats, Indices

BEND, SPLINE, MEAN_PACE, WHITE, WANDER, STEP, TREND = range(7)
"""The kinds of coefficient that all units share. Each kind has one prior variance."""
DELTA = 1e-4
"""The step by which derivatives are taken."""
_ROUGHNESS = 6.0
"""A shared error may have up to this many times the variance that the roughness of the legs' means suggests."""
_STRAIN = 2.0
_MEMORY = 0.5
"""The share of the test over which the wandering error loses all but 1/e of its correlation."""


@dataclass(frozen=True, slots=True)
class Layout:
    """Where each shared coefficient stands in one vector: the bend, the spline, the mean paces, then the errors."""

    form: Form
    reach: float
    kind: Indices
    centre: Floats
    """The mean of each coefficient's prior."""
    errors: Floats
    """Turns the vector into the shared error of each group at each readout."""
    profile: float
    """The power of time that counts as a trend."""
    trends: Floats
    """The variance of the shared error's trend that a variance of 1 in each kind implies."""
    most: Floats
    """The largest variance that each kind can have."""

    def curve(self, coefficients: Floats) -> MasterCurve:
        """Return the curve that these coefficients give."""
        return MasterCurve(self.form, float(coefficients[0]), coefficients[self.kind == SPLINE], self.reach)


@dataclass(frozen=True)
class CurveFit:
    """A master curve with each unit's start and pace, and how well they are known."""

    grid: Grid
    layout: Layout
    coefficients: Floats
    units: Floats
    """A row for each unit, with its start and its pace."""
    variances: Floats
    """The prior variance of each kind of coefficient."""
    noise: float
    """The variance of one reading's own error."""
    spread: float
    """The variance of the paces within a leg."""
    deviance: float = np.inf
    """Minus twice the marginal log-likelihood, apart from a constant. Lower is better."""

    @cached_property
    def curve(self) -> MasterCurve:
        """The fitted curve."""
        return self.layout.curve(self.coefficients)

    @property
    def mean_pace(self) -> Floats:
        """For each unit, the mean pace of its group."""
        return self.coefficients[self.layout.kind == MEAN_PACE][self.grid.group]

    @cached_property
    def errors(self) -> Floats:
        """The shared error of each group at each readout, with any step."""
        return self.layout.errors @ self.coefficients

    @property
    def steps(self) -> Floats:
        """The part of `errors` that is the step."""
        return self.layout.errors @ np.where(self.layout.kind == STEP, self.coefficients, 0)

    @cached_property
    def drift(self) -> Floats:
        """The curve's drift in each cell of the grid."""
        return self.curve.drift(self.units[:, 1:], self.grid.time)

    @cached_property
    def pace_slopes(self) -> Floats:
        """How the drift in each cell changes with the unit's pace."""
        return (self.curve.drift(self.units[:, 1:] + DELTA, self.grid.time) - self.drift) / DELTA

    @property
    def corrected(self) -> Floats:
        """Each reading's change from the unit's fitted start, less the shared error."""
        grid = self.grid
        return grid.change - self.units[:, :1] - grid.sense[:, None] * self.errors[grid.group]

    @cached_property
    def residuals(self) -> Floats:
        """What is left of each reading, or zero for an empty cell."""
        return np.where(self.grid.read, self.corrected - self.drift, 0.0)

    @property
    def as_measured(self) -> Floats:
        """The residuals with the shared errors left in, apart from any step."""
        return self.residuals + self.grid.sense[:, None] * (self.errors - self.steps)[self.grid.group]

    @property
    def strained(self) -> bool:
        """Whether the shared errors are far larger than their roughness allows, and so stand in for a misfit."""
        wander = self.coefficients[self.layout.kind == WANDER]
        return bool((wander**2).sum() > _STRAIN * len(wander) * max(self.layout.most[WANDER], self.noise / 100))

    @property
    def inflation(self) -> float:
        """How many readings count as one, because a unit's successive residuals are alike."""
        scaled, read = self.residuals * np.sqrt(self.grid.weight), self.grid.read
        pairs, each = (read[:, 1:] & read[:, :-1]).sum(), read.sum() / read.any(axis=1).sum()
        if not pairs or not scaled.any():
            return 1.0
        # Fitting a start and a pace lowers the correlation by about 2 over the number of readouts.
        alike = (scaled[:, 1:] * scaled[:, :-1]).sum() / (scaled**2).sum() + 2 / each - 2 / np.sqrt(pairs)
        return float(np.clip((1 + alike) / max(1 - alike, 1e-9), 1, max(each / 2, 1)))

    def penalty(self) -> float:
        """Return what a Gauss-Newton step lowers: the squares of the residuals and the priors, and Laplace's term.

        That term stands for the range of paces that fit each unit. Without it, the fit would gain by overstating
        every unit's drift, so that the paces look alike, and taking the excess back as a shared error.
        """
        grid, pace = self.grid, self.units[:, 1:]
        prior = (self.coefficients - self.layout.centre) ** 2 / self.variances[self.layout.kind]
        paces = (pace[:, 0] - self.mean_pace) ** 2 / self.spread
        squares = grid.lines(self.pace_slopes, grid.time, grid.weight)[1]
        laplace = np.log1p(self.spread * squares / self.noise)
        return float((grid.weight * self.residuals**2).sum() / self.noise + prior.sum() + (paces + laplace).sum())


def place_coefficients(
    grid: Grid, form: Form, reach: float, paces: Floats, step: float | None, profile: float
) -> Layout:
    """Place the coefficients. Each group that shares errors has both kinds at each readout, and may step."""
    kinds = [BEND] + [SPLINE] * (len(KNOTS) + 1 if form == "spline" else 0) + [MEAN_PACE] * len(paces)
    centre, blocks = np.r_[np.zeros(len(kinds) - len(paces)), paces], []
    trends = np.zeros((grid.shares.sum(), TREND + 1))
    for group, trend in zip(np.flatnonzero(grid.shares), trends, strict=True):
        ages = grid.ages[group, : grid.readouts[group]]
        line, count = ages**profile - np.mean(ages**profile), len(ages)
        parts = {WHITE: np.eye(count), WANDER: root(_wander(ages))}
        for kind, columns in parts.items():
            slopes = ratio(line @ columns, line @ line)
            parts[kind], trend[kind] = columns - np.outer(line, slopes), slopes @ slopes
        parts[TREND] = line[:, None]
        if step is not None and 0 < (first := np.searchsorted(ages * grid.length[group], step)) < count:
            parts[STEP] = (np.arange(count) >= first)[:, None].astype(float)
        blocks.append((group, len(kinds), np.hstack(list(parts.values()))))
        kinds += [kind for kind, columns in parts.items() for _ in columns.T]
    errors = np.zeros((*grid.ages.shape, len(kinds)))
    for group, start, block in blocks:
        errors[group, : block.shape[0], start : start + block.shape[1]] = block
    centre = np.r_[centre, np.zeros(len(kinds) - len(centre))]
    return Layout(
        form,
        reach,
        np.array(kinds),
        centre,
        errors,
        profile,
        trends.sum(axis=0) / max(len(trends), 1),
        _most_variances(grid),
    )


def _wander(ages: Floats) -> Floats:
    """Return the correlation of the wandering error between each pair of readouts."""
    return np.exp(-np.abs(ages - ages[:, None]) / _MEMORY)


def _most_variances(grid: Grid) -> Floats:
    """Return the largest variance of each kind. Only the shared errors have one, and only with five readouts.

    Roughness is how far four successive means of a leg are from a parabola. Its median is taken, since a curve is
    also far from one where it bends sharply.
    """
    most, implied = np.full(TREND + 1, np.inf), []
    moves = grid.sense[:, None] * np.diff(grid.change)
    pairs = grid.read[:, 1:] & grid.read[:, :-1]
    means = np.cumsum(
        np.c_[
            np.zeros(len(grid.length)), ratio(grid.group_sums(moves * pairs), grid.group_sums(pairs.astype(float)))
        ],
        axis=1,
    )
    for group in np.flatnonzero(grid.shares & (grid.readouts > 4)):
        for first in range(grid.readouts[group] - 3):
            ages = grid.ages[group, first : first + 4]
            contrast = 1 / (ages - ages[:, None] + np.eye(4)).prod(axis=0)  # the third divided difference
            square = (contrast @ means[group, first : first + 4]) ** 2
            implied.append([square / (contrast @ contrast), square / (contrast @ _wander(ages) @ contrast)])
    if implied:
        most[[WHITE, WANDER]] = _ROUGHNESS * np.median(implied, axis=0) / chdtri(1, 0.5)
    return most
