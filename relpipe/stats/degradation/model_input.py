"""What every model of a lot's drift is given and what it returns, and the formulas that the models share.

Stress runs the clock faster: a unit that is accelerated k times is, at time t, where it would be at use at k·t.
Models work at the centre of the legs' stresses and in scaled time, where their parameters are least correlated. A
leg's speed is its log acceleration factor relative to that centre. Slopes are those of log life in the laws'
covariates; a path's own slope is its rate.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from relpipe.errors import FitError
from relpipe.stats.degradation.criteria import Frame
from relpipe.stats.degradation.monte_carlo import Cdf, MonteCarloLife
from relpipe.stats.degradation.panel import Panel, ratio
from relpipe.stats.degradation.paths import Lines, Path, fit_lines
from relpipe.stats.estimate import Flags, Floats, Indices, Significance

_LARGEST_LOG = 100.0


class NotEstimable(FitError):
    """The legs that drift do not determine the acceleration."""


class TooFewReadings(FitError):
    """There are too few units, or too few readings of each, for the model."""


@dataclass(frozen=True, slots=True)
class LegAcceleration:
    """The acceleration laws over the legs: log life in each minus log life at use is `matrix @ slopes + known`."""

    matrix: Floats
    known: Floats

    @classmethod
    def free(cls, legs: int) -> "LegAcceleration":
        """Return the scaling that gives each leg a free speed relative to the first, with no law."""
        return cls(np.eye(legs)[:, 1:], np.zeros(legs))

    @property
    def size(self) -> int:
        """The number of slopes to estimate."""
        return self.matrix.shape[1]

    @property
    def gradient(self) -> Floats:
        """The derivatives of `speeds` in the slopes, with a row for each leg."""
        return self.matrix.mean(axis=0) - self.matrix

    def factors(self, slopes: Floats) -> Floats:
        """Return each leg's log acceleration factor, along the last axis."""
        return np.clip(-(slopes @ self.matrix.T + self.known), -_LARGEST_LOG, _LARGEST_LOG)

    def require_estimable(self) -> None:
        """Raise NotEstimable unless the legs' stresses tell every estimated coefficient apart."""
        size = np.maximum(np.abs(self.matrix).max(axis=0), 1e-300)
        if self.size and np.linalg.matrix_rank(self.gradient / size, tol=1e-9) < self.size:
            raise NotEstimable("The legs' stresses do not determine the acceleration.")

    def speeds(self, slopes: Floats) -> Floats:
        """Return each leg's log acceleration factor relative to the centre of the legs."""
        factors = self.factors(slopes)
        return factors - factors.mean(axis=-1, keepdims=True)

    def through(self, speeds: Floats, used: Flags) -> tuple[Floats, Floats]:
        """Regress the `used` legs' speeds on the law, and return the speed at the centre and the slopes.

        Raises NotEstimable if those legs do not determine the slopes.
        """
        columns = np.column_stack([np.ones(len(self.known)), self.gradient])[used]
        scale = np.abs(columns).max(axis=0, initial=1e-300)
        if len(columns) <= self.size or np.linalg.matrix_rank(columns / scale, tol=1e-9) <= self.size:
            raise NotEstimable("Too few legs drift to estimate the acceleration.")
        solved = (speeds + self.known - self.known.mean())[..., used] @ np.linalg.pinv(columns / scale).T / scale
        return solved[..., 0], solved[..., 1:]

    def through_rates(self, rates: Floats, power: float) -> tuple[Floats, Floats, Flags]:
        """Regress draws of the legs' log rates on the law: the rate at the centre, the slopes, and the legs used.

        A leg that drifts against the others has no log rate. It is left out if there are slopes to estimate.
        """
        sign = np.sign(rates[0].sum()) or 1.0
        used = sign * rates[0] > 0
        if not self.size and (len(used) == 1 or not used.all()):
            speed = np.exp(power * self.speeds(np.empty(0)))
            return rates @ speed / (speed @ speed), np.empty((len(rates), 0)), np.ones_like(used)
        floor = np.where(used, 1e-3 * np.abs(rates[0]), 1.0)
        centre, slopes = self.through(np.log(np.maximum(sign * rates, floor)) / power, used)
        return sign * np.exp(np.minimum(power * centre, _LARGEST_LOG)), slopes, used


@dataclass(frozen=True)
class ModelInput:
    """One parameter's readings and limits, ready for a model to be fitted.

    Every unit in `panel` has a reading that `path` can hold, and every leg has a unit.
    """

    panel: Panel
    """The readings, with time in units of `span`."""
    span: float
    path: Path
    leg: Indices
    """The index of each unit's leg."""
    limits: tuple[float, float]
    """The lower and upper limit on the measured scale, for a unit whose reference reading is `reference`."""
    reference: float
    frame: Frame

    @classmethod
    def of(
        cls, panel: Panel, path: Path, leg: Indices, limits: tuple[float, float], reference: float, frame: Frame
    ) -> "ModelInput":
        """Scale time by the last readout or, for a path in log time, by the first."""
        span = float(panel.time.max() if path.power else panel.time.min())
        return cls(Panel(panel.time / span, panel.value, panel.counts), span, path, leg, limits, reference, frame)

    @cached_property
    def lines(self) -> Lines:
        """Each unit's own least-squares line."""
        return fit_lines(self.panel, self.path)

    @property
    def legs(self) -> int:
        """The number of legs."""
        return int(self.leg.max()) + 1

    @property
    def bounds(self) -> Floats:
        """The limits on the path's scale."""
        return self.path.y(self.limits)

    def per_leg(self, units: Floats) -> Floats:
        """Sum a value that each unit has over the units of each leg."""
        return np.bincount(self.leg, units, self.legs).astype(float)

    def start(self, speeds: Floats) -> Floats:
        """Return the x at the centre that stands for a new unit, for each draw of the legs' `speeds`.

        It is zero, except on a path in log time, which has no value at time zero. There it is the x of the least
        aged reading in any leg.
        """
        if self.path.power:
            return np.zeros(len(speeds))
        firsts = np.full(self.legs, np.inf)
        np.minimum.at(firsts, self.leg, self.panel.first(self.panel.time))
        return (self.path.x(firsts) + speeds).min(axis=1)

    def stretch(self, speeds: Floats) -> tuple[Floats, Floats]:
        """Return, for each unit, the c and d that take its own x to the centre's: c·x + d."""
        own = speeds[..., self.leg]
        return np.exp(self.path.power * own), own * (self.path.power == 0)


@dataclass(frozen=True, slots=True)
class Checks:
    """The tests of a model's assumptions, by name, and its residuals."""

    tests: Mapping[str, Significance] = field(default_factory=dict)
    residuals: Floats | None = None
    """The standardised residuals, or None if the model gives none."""


@dataclass(frozen=True, slots=True)
class ModelFit:
    """Monte Carlo draws of a fitted model's parameters: at the centre, in scaled time and on the path's scales."""

    cdf: Cdf
    slopes: Floats
    intercept: Floats
    rate: Floats
    others: Mapping[str, Floats] = field(default_factory=dict)
    """Draws of other parameters that do not depend on the unit of time."""
    timed: Mapping[str, tuple[Floats, float]] = field(default_factory=dict)
    """Draws of other parameters that do, each with the power of x that it is divided by."""
    log_likelihood: float | None = None
    checks: Checks = Checks()
    leg_checks: tuple[Checks, ...] = ()
    leg_rates: Floats | None = None
    """Each leg's own rate, where the model has one apart from the law's."""
    left_out: tuple[int, ...] = ()
    """Legs that could not be used for the law."""

    def time_scale(self, data: ModelInput, scaling: LegAcceleration) -> Floats:
        """Return draws of the time at use that one unit of scaled time at the centre stands for."""
        return data.span * np.exp(scaling.factors(self.slopes).mean(axis=-1))

    def life(self, data: ModelInput, scaling: LegAcceleration, ceiling: float = np.inf) -> MonteCarloLife:
        """Return the distribution of life at use. No life past `ceiling` is stated."""
        scale = self.time_scale(data, scaling)
        return MonteCarloLife(lambda time: self.cdf(time / scale), float(scale[0]), ceiling)

    def rates_in_legs(self, data: ModelInput, scaling: LegAcceleration) -> Floats:
        """Return draws of each leg's rate, its own or else the law's, in the readings' own unit of time."""
        rates = self.leg_rates
        if rates is None:
            rates = self.rate[:, None] * np.exp(data.path.power * scaling.speeds(self.slopes))
        return rates / data.span**data.path.power

    def at_use(self, data: ModelInput, scaling: LegAcceleration) -> dict[str, Floats]:
        """Return every parameter's draws, at use conditions and in the readings' own unit of time."""
        scale, power = self.time_scale(data, scaling), data.path.power
        return {
            "intercept": self.intercept - (0 if power else self.rate * np.log(scale)),
            "rate": self.rate / scale**power,
            **{name: draws / scale ** (power * order) for name, (draws, order) in self.timed.items()},
            **self.others,
        }


def normal_cdf(
    data: ModelInput, speeds: Floats, intercept: Floats, rate: Floats, spread: Floats, bounds: Floats
) -> Cdf:
    """Return the CDF of life as the share past a limit, with intercept and rate jointly normal.

    `speeds` holds draws of the legs' speeds, `spread` of the 2 × 2 covariance of intercept and rate, and `bounds`
    the two limits on the path's scale.

    Traced back towards time zero, a line in log time runs off to infinity, and so past any limit that it is moving
    away from. Before the least aged reading, the share past each limit is therefore followed back only as far as it
    falls.
    """
    level, joint, slope = spread[:, 0, 0], spread[:, 0, 1], spread[:, 1, 1]
    start = data.start(speeds)

    def share_past(sign: int, limit: Floats) -> Cdf:
        excess, drift = sign * (intercept - limit), sign * rate
        # The score has at most one turning point in x.
        top, bottom = drift * level - excess * joint, excess * slope - drift * joint
        turn = np.minimum(ratio(top * np.sign(bottom), np.abs(bottom), np.inf), start)

        def score(x: Floats) -> Floats:
            return (excess + drift * x) / np.sqrt(np.maximum(level + x * (2 * joint + x * slope), 1e-200))

        def share(time: Floats) -> Floats:
            x = data.path.x(time)
            if data.path.power:
                return ndtr(score(x))
            return ndtr(np.min([score(x), score(np.maximum(x, turn)), score(np.maximum(x, start))], axis=0))

        return share

    sides = [share_past(*side) for side in zip((-1, 1), bounds, strict=True) if np.isfinite(side[1]).any()]
    return lambda time: sum((share(time) for share in sides), np.zeros(len(time)))


def level_spread(variance: Floats) -> Floats:
    """Return the covariances of intercept and rate for units that differ in level alone."""
    return variance[:, None, None] * np.array([[1.0, 0.0], [0.0, 0.0]])


def inverse(information: Floats) -> Floats:
    """Invert an information matrix to a covariance. Raises NotEstimable or TooFewReadings if it is singular."""
    scale = np.sqrt(np.diag(information))
    if not (scale > 0).all() or np.linalg.cond(information / np.outer(scale, scale)) > 1e12:
        error = NotEstimable if len(scale) > 2 else TooFewReadings
        raise error("The readings do not determine every parameter of the model.")
    return np.linalg.inv(information / np.outer(scale, scale)) / np.outer(scale, scale)


def shifted_rate(rate: float, errors: Floats, *, keep_sign: bool) -> Floats:
    """Return draws of a rate from its errors: normal ones or, with `keep_sign`, lognormal ones.

    Beside estimated slopes they must be lognormal, so that the rate of a well-measured leg stays where it is.
    """
    return rate * np.exp(np.clip(errors / rate, -_LARGEST_LOG, _LARGEST_LOG)) if keep_sign else rate + errors


def normal_nodes(step: float) -> tuple[Floats, Floats]:
    """Return evenly spaced standard normal scores and their weights, which can integrate a steep function."""
    half = np.arange(step, 4.9, step)
    scores = np.concatenate([-half[::-1], [0.0], half])
    weights = np.exp(-(scores**2) / 2)
    return scores, weights / weights.sum()
