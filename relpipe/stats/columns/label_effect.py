"""Test whether lives differ by a label, such as a supplier or a board, among units that share their stress.

It is the stratified log-rank test in its permutation form, which holds its level with a few units to a label.
Reference: Peto and Peto, Asymptotically efficient rank invariant test procedures, JRSS A 135 (1972).
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from relpipe.stats.estimate import Flags, Floats, Indices

_SHUFFLES = 3999
_MOST_SHUFFLED = 500
"""With more units than this, the chi-square distribution is used."""
_WORTH_SHUFFLING = 0.05
_SPIKE = 0.2


@dataclass(frozen=True, slots=True)
class LabelEffect:
    """The chance of so large a difference if the label had no effect, and the label whose units fail soonest."""

    p: float
    poorest: int


def lives_differ(
    time: Floats, failed: Flags, label: Indices, stratum: Indices, count: Floats | None = None, *, seed: int = 0
) -> LabelEffect:
    """Compare the lives of units by their `label`, within each `stratum`. Both are numbered from 0.

    `time` is each row's age at failure or at censoring, and `count` the number of units that it stands for.
    """
    count = np.ones(len(time)) if count is None else np.asarray(count, float)
    labels, scores = int(label.max()) + 1, np.zeros(len(time))
    covariance, strata = np.zeros((labels, labels)), [stratum == one for one in np.unique(stratum)]
    for rows in strata:
        scores[rows] = _log_rank_scores(time[rows], failed[rows], count[rows])
        sizes, total = np.bincount(label[rows], count[rows], labels), count[rows].sum()
        variance = count[rows] @ scores[rows] ** 2 / max(total - 1, 1)
        covariance += variance * (np.diag(sizes) - np.outer(sizes, sizes) / max(total, 1))
    excess = np.bincount(label, count * scores, labels)
    poorest = int(np.argmax(excess / np.maximum(np.bincount(label, count, labels), 1)))
    if not (freedom := np.linalg.matrix_rank(covariance, tol=1e-9, hermitian=True)):
        return LabelEffect(1.0, poorest)
    inverse = np.linalg.pinv(covariance, rcond=1e-10, hermitian=True)
    statistic = float(excess @ inverse @ excess)
    p = float(chdtrc(freedom, statistic))
    if p > _WORTH_SHUFFLING or count.sum() > _MOST_SHUFFLED:
        return LabelEffect(p, poorest)
    random, shuffled = np.random.default_rng(seed), np.zeros((_SHUFFLES, labels))
    for rows in strata:
        own, held = (np.repeat(one[rows], count[rows].astype(int)) for one in (scores, label))
        shuffled += random.permuted(np.tile(own, (_SHUFFLES, 1)), axis=1) @ np.eye(labels)[held]
    as_large = np.count_nonzero(((shuffled @ inverse) * shuffled).sum(axis=1) >= statistic * (1 - 1e-9))
    return LabelEffect((as_large + 1) / (_SHUFFLES + 1), poorest)


def _log_rank_scores(time: Floats, failed: Flags, count: Floats) -> Floats:
    """Return 1 for a failure or 0 for a survivor, less the Nelson-Aalen cumulative hazard at its time."""
    _, place = np.unique(time, return_inverse=True)
    at_risk = np.cumsum(np.bincount(place, count)[::-1])[::-1]
    return np.asarray(failed - np.cumsum(np.bincount(place, count * failed) / np.maximum(at_risk, 1))[place])


def spikes(values: Floats) -> Flags:
    """Flag the readings that lie outside both their neighbours by over a fifth of the larger of those."""
    before, after, found = values[:-2], values[2:], np.zeros(len(values), bool)
    with np.errstate(invalid="ignore"):
        outside = np.abs(values[1:-1] - np.clip(values[1:-1], np.minimum(before, after), np.maximum(before, after)))
    found[1:-1] = outside > _SPIKE * np.maximum(np.abs(before), np.abs(after))
    return found
