"""The log-likelihood of a sample and its analytic derivatives, in the parameters θ of a `CoordinateFrame`."""

import math

import numpy as np

from relpipe.stats.estimate import Floats
from relpipe.stats.life.families import log_interval
from relpipe.stats.life.likelihood.coordinates import CoordinateFrame
from relpipe.stats.life.likelihood.matrices import solve_positive
from relpipe.stats.life.likelihood.newton import OUTSIDE, Evaluation
from relpipe.stats.life.sample import Sample

_BLOCK = 8192
"""Rows worked at a time, so that a large sample's temporaries stay in the processor's cache."""


class Likelihood:
    """The log-likelihood for legs at constant stress, and for steps whose acceleration is assumed.

    Rows are held in the order exact, right-censored, left-censored, interval. Each gives one point at which z is
    needed; the intervals' upper ends follow as further points.
    """

    def __init__(self, sample: Sample, frame: CoordinateFrame) -> None:
        self.sample, self.frame = sample, frame
        exact, failed = sample.exact, sample.failed
        within = failed ^ exact
        left = within & (sample.lower == 0)
        kinds = [kind.nonzero()[0] for kind in (exact, ~failed, left, within ^ left)]
        self.exact, right, lefts, self.intervals = map(len, kinds)
        self.rows = self.exact + right + lefts + self.intervals
        self.first_interval = self.rows - self.intervals
        family = frame.family
        blocks = (
            (family.log_density, slice(0, self.exact)),
            (family.log_survival, slice(self.exact, self.exact + right)),
            (family.log_cdf, slice(self.exact + right, self.first_interval)),
        )
        self.blocks = [
            (formula, slice(start, min(start + _BLOCK, part.stop)))
            for formula, part in blocks
            for start in range(part.start, part.stop, _BLOCK)
        ]
        order = np.concatenate((*kinds, kinds[3]))
        self.time = sample.lower[order]
        self.time[blocks[2][1]] = sample.upper[kinds[2]]
        self.time[self.rows :] = sample.upper[kinds[3]]
        self.leg, self.weight = sample.leg[order], sample.count[order]
        self.exact_weight = float(self.weight[: self.exact].sum())
        self.design, self.constant = self._design()

    def _design(self) -> tuple[Floats, float]:
        """Return dz/dθ at each point, and the constant that puts the log-likelihood on the time scale."""
        conditions, frame, exact = self.sample.conditions, self.frame, slice(0, self.exact)
        design = np.empty((frame.basis.shape[1] + 2, len(self.time)))
        design[0] = -1
        if len(design) > 2:
            design[1:-1] = -frame.x(conditions.covariates[:, 0]).T[:, self.leg]
        design[-1] = frame.y(conditions.ages(self.time, self.leg))
        weight, constant = self.weight[exact], 0.0
        if conditions.known.any():
            step = conditions.step(self.time[exact], self.leg[exact]) if conditions.stepped else 0
            constant -= weight @ conditions.known[self.leg[exact], step]
        if frame.family.logarithmic:
            return design, constant - weight @ design[-1, exact] - self.exact_weight * frame.origin
        return design, constant - self.exact_weight * math.log(frame.unit)

    def start(self, shape: float | None) -> Floats:
        """Return a starting θ, by least squares through all the points as if each were a failure."""
        x, y = self.design[:-1], self.design[-1]
        location = solve_positive(x @ x.T, -(x @ y)) if len(x) > 1 else None
        if location is None:
            location, residual = np.zeros(len(x)), y
        else:
            residual = y + location @ x
        tau = shape or 1 / max(math.sqrt(residual @ residual / len(y)), 1e-3)
        theta = np.concatenate((location * tau, (tau,)))
        if self.frame.family.extreme_value:  # the best location for this shape, which also rules out overflow
            z = tau * residual[: self.rows]
            top = z.max()
            theta[0] += top + math.log(self.weight[: self.rows] @ np.exp(z - top) / self.sample.failures)
        return theta

    def evaluate(self, theta: Floats) -> Evaluation:
        """Return the log-likelihood at θ, its gradient and its information."""
        tau = theta[-1]
        if not tau > 0:
            return OUTSIDE
        value, gradient, information = self._sums(theta @ self.design, self.design, tau)
        return value + self.constant, gradient, information

    def by_row(self, theta: Floats) -> tuple[Floats, Floats]:
        """Return each row's log-likelihood, less a constant, and its gradient as a column."""
        return self._rows(theta @ self.design, self.design, theta[-1])

    def _sums(self, z: Floats, design: Floats, tau: float) -> Evaluation:
        """Sum the log-likelihood, gradient and information over the rows, taking z as linear in θ."""
        total = self.exact_weight * math.log(tau)
        gradient, information = np.zeros(len(design)), np.zeros((len(design), len(design)))
        gradient[-1], information[-1, -1] = self.exact_weight / tau, self.exact_weight / tau**2
        for formula, part in self.blocks:
            value, slope, curvature = formula(z[part])
            own, weight = design[:, part], self.weight[part]
            weighted = own * weight
            total += weight @ value
            gradient += weighted @ slope
            information -= (weighted * curvature) @ own.T
        if self.intervals:
            ends = design[:, self.first_interval :]
            weighted, (value, slope, curvature, cross) = (
                ends * self.weight[self.first_interval :],
                self._interval_terms(z),
            )
            across = (weighted[:, : self.intervals] * cross) @ ends[:, self.intervals :].T
            total += self.weight[self.rows :] @ value
            gradient += weighted @ slope
            information -= (weighted * curvature) @ ends.T + across + across.T
        return float(total), gradient, information

    def _interval_terms(self, z: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """Return `log_interval` for the interval-censored rows."""
        return log_interval(self.frame.family, z[self.first_interval :].reshape(2, -1))

    def _slopes(self, z: Floats) -> tuple[Floats, Floats]:
        """Return each row's log probability, and its slope in z at each point."""
        parts = [formula(z[part])[:2] for formula, part in self.blocks]
        if self.intervals:
            parts.append(self._interval_terms(z)[:2])
        return np.concatenate([value for value, _ in parts]), np.concatenate([slope for _, slope in parts])

    def _rows(self, z: Floats, design: Floats, tau: float) -> tuple[Floats, Floats]:
        """Return each row's log-likelihood and gradient, given z and dz/dθ at each point."""
        value, slope = self._slopes(z)
        by_point = design * slope
        gradient = by_point[:, : self.rows]
        gradient[:, self.first_interval :] += by_point[:, self.rows :]
        gradient[-1, : self.exact] += 1 / tau
        value[: self.exact] += math.log(tau)
        return value, gradient


class StepLikelihood(Likelihood):
    """The log-likelihood for step stress with estimated slopes b.

    Here z = τ·ln(age(b)) − γ₀ is not linear in θ.
    """

    def __init__(self, sample: Sample, frame: CoordinateFrame) -> None:
        super().__init__(sample, frame)
        conditions, exact = sample.conditions, np.arange(self.exact)
        self.log_spent = np.log(conditions.spent(self.time, self.leg)) - conditions.known[self.leg] - frame.origin
        self.x = frame.x(conditions.covariates)[self.leg]
        step = conditions.step(self.time[exact], self.leg[exact])
        self.x_failed = self.x[exact, step]
        self.known_failed = conditions.known[self.leg[exact], step] + frame.origin

    def start(self, shape: float | None) -> Floats:
        """Return a starting θ with zero slopes and the location at the greatest age."""
        theta = np.zeros(len(self.design))
        theta[-1] = shape or 1.0
        theta[0] = theta[-1] * self.design[-1].max()
        return theta

    def _exposure(self, theta: Floats) -> tuple[Floats, Floats, Floats, Floats, Floats, Floats]:
        """Return z, dz/dθ, db/dθ, the curvature of log age in b, and ln(d log age/dt) with its slope in b."""
        tau, exact = theta[-1], slice(0, self.exact)
        slopes = theta[1:-1] / tau
        parts = self.log_spent - self.x @ slopes
        log_age = np.logaddexp.reduce(parts, axis=1)
        share = np.exp(parts - log_age[:, None])
        mean = np.einsum("ns,nsp->np", share, self.x)
        apart = self.x - mean[:, None]
        spread = np.einsum("ns,nsp,nsq->npq", share, apart, apart)
        design = np.vstack((self.design[0], -mean.T, log_age + mean @ slopes))
        chain = np.column_stack((np.zeros(len(slopes)), np.eye(len(slopes)), -slopes)) / tau
        pace = -log_age[exact] - self.x_failed @ slopes - self.known_failed
        return tau * log_age - theta[0], design, chain, spread, pace, mean[exact] - self.x_failed

    def evaluate(self, theta: Floats) -> Evaluation:
        tau = theta[-1]
        if not tau > 0:
            return OUTSIDE
        z, design, chain, spread, pace, pace_slope = self._exposure(theta)
        value, gradient, information = self._sums(z, design, tau)
        weight = self.weight[: self.exact]
        bend = tau * self._slopes(z)[1] * self.weight
        bend[: self.exact] -= weight
        pull = weight @ pace_slope @ chain
        information -= chain.T @ np.einsum("n,npq->pq", bend, spread) @ chain
        information[-1] += pull / tau
        information[:, -1] += pull / tau
        return value + float(weight @ pace), gradient + pull, information

    def by_row(self, theta: Floats) -> tuple[Floats, Floats]:
        z, design, chain, _, pace, pace_slope = self._exposure(theta)
        value, gradient = self._rows(z, design, theta[-1])
        value[: self.exact] += pace
        gradient[:, : self.exact] += (pace_slope @ chain).T
        return value, gradient


def likelihood_of(sample: Sample, frame: CoordinateFrame) -> Likelihood:
    """Return the sample's likelihood: a `StepLikelihood` if it has steps and slopes to estimate."""
    return (StepLikelihood if sample.conditions.stepped and frame.basis.size else Likelihood)(sample, frame)
