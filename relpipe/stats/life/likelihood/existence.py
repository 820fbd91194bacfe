"""Decide whether a maximum exists, from the pattern of failures and not from the size of an estimate.

A concave likelihood has no finite peak exactly when some direction never lowers it (Silvapulle and Burridge, 1986).
Such directions form a cone that depends only on each leg's latest survival and earliest failure.
"""

from dataclasses import dataclass

import numpy as np

from relpipe.stats.estimate import Floats
from relpipe.stats.life.likelihood.log_likelihood import Likelihood, StepLikelihood
from relpipe.stats.life.likelihood.matrices import eigen

_TIE = 1e-9
_SLIGHT = 1e-6


@dataclass(frozen=True, slots=True)
class Cone:
    """The changes d of γ that never lower the likelihood: `limits @ d ≤ 0`."""

    limits: Floats
    span: Floats
    """Columns that span the changes which the legs with both a survival and a failure leave open."""

    def raises(self, row: Floats) -> bool:
        """Return whether `row @ γ` can grow without end inside the cone."""
        gain, limits = row @ self.span / np.abs(row).max(), self.limits @ self.span
        if np.abs(gain).max() < _SLIGHT:
            return False
        if len(gain) == 1:
            return bool((limits * np.sign(gain) < _SLIGHT).all())
        from scipy.optimize import linprog

        return bool(linprog(-gain, limits, np.zeros(len(limits)), bounds=(-1, 1)).fun < -_SLIGHT)


def open_directions(likelihood: Likelihood) -> Cone | None:
    """Return the directions in which the location and slopes are unbounded at a fixed shape, or None."""
    sample = likelihood.sample
    if not likelihood.frame.basis.size:
        return None if sample.lower.any() else Cone(np.ones((1, 1)), np.ones((1, 1)))
    conditions = sample.conditions
    survived, failed = (np.zeros(conditions.starts.shape, dtype=bool) for _ in range(2))
    seen = sample.failed
    if conditions.stepped:
        survived = sample.reached()
        failed[sample.leg[seen], conditions.step(sample.upper[seen], sample.leg[seen])] = True
    else:
        survived[sample.leg[sample.lower > 0]] = True
        failed[sample.leg[seen]] = True
    x = np.concatenate((np.ones((*failed.shape, 1)), likelihood.frame.x(conditions.covariates)), axis=2)
    pinned = x[survived & failed]
    sizes, directions = eigen(pinned.T @ pinned)
    if sizes[0] > _TIE:
        return None
    cone = Cone(np.vstack((-x[survived], x[failed])), directions[:, sizes <= _TIE])
    slack = -cone.limits.sum(axis=0)  # any direction in the cone loosens some limit, and so raises this
    return cone if np.abs(slack).max() > _TIE and cone.raises(slack) else None


def too_few_readouts(likelihood: Likelihood, parameters: int) -> bool:
    """Return whether a step-stress test fixes the fraction failed at fewer points than there are parameters."""
    if not isinstance(likelihood, StepLikelihood) or likelihood.exact:
        return False
    return len(np.unique(likelihood.leg + 1j * likelihood.time)) < parameters


def spread_can_vanish(likelihood: Likelihood) -> bool:
    """Return whether one life for each leg, following the law, agrees with every row. Then σ runs to zero."""
    sample, frame = likelihood.sample, likelihood.frame
    legs = len(sample.conditions.known)
    if legs == 1:
        return bool(sample.lower.max() <= sample.upper.min() * (1 + _TIE))
    latest, earliest = np.zeros(legs), np.full(legs, np.inf)
    np.maximum.at(latest, sample.leg, sample.lower)
    np.minimum.at(earliest, sample.leg, sample.upper)
    if (latest > earliest * (1 + _TIE)).any():
        return False
    if isinstance(likelihood, StepLikelihood):
        return True
    low, high = (np.log(sample.conditions.ages(time, np.arange(legs))) for time in (latest, earliest))
    if not frame.basis.size:
        return bool(low.max() <= high.min() + _TIE)
    from scipy.optimize import linprog

    x = np.column_stack((np.ones(legs), frame.x(sample.conditions.covariates[:, 0])))
    limits, sizes = np.vstack((-x, x)), np.concatenate((-low, high))
    real = np.isfinite(sizes)
    return bool(linprog(np.zeros(x.shape[1]), limits[real], sizes[real] + _TIE, bounds=(None, None)).success)
