"""Test whether the legs agree: a common shape, lives that follow the law, and the same failure modes."""

from dataclasses import replace

import numpy as np
from scipy import special

from relpipe.errors import FitError
from relpipe.stats.conditions import Conditions
from relpipe.stats.estimate import Floats, Significance
from relpipe.stats.life.families import Family
from relpipe.stats.life.sample import Sample
from relpipe.stats.life.solution import Solution, solve

_MOST_LEGS = 40


def leg_tests(solution: Solution) -> dict[str, Significance]:
    """Return the likelihood-ratio tests `common_shape` and `law_fit`, or those of them that the data allow.

    With few failures the plain χ² p-value is far too small. Each statistic is therefore scaled, before its p-value
    is taken, by its exact mean in uncensored normal samples of as many failures (Bartlett's correction).
    """
    sample, frame = solution.likelihood.sample, solution.likelihood.frame
    if not 1 < len(np.unique(sample.leg)) <= _MOST_LEGS or solution.shape_undetermined:
        return {}
    if not solution.regular and sample.conditions.stepped:
        return {}
    # A step-stress leg is one distribution only on the scale of equivalent age.
    ages = sample.at_use(frame.slopes(solution.peak.at) if sample.conditions.stepped else None)
    with np.errstate(all="ignore"):
        tests = {
            "common_shape": None if solution.shape else _common_shape(ages, frame.family),
            "law_fit": _law_fit(solution, ages),
        }
    return {name: test for name, test in tests.items() if test is not None}


def same_modes(counts: Floats) -> Significance | None:
    """Apply Pearson's χ² test to counts of failures by leg (rows) and mode (columns).

    Returns None unless two or more legs and two or more modes have failures.
    """
    counts = counts[counts.any(axis=1)][:, counts.any(axis=0)]
    if min(counts.shape) < 2:
        return None
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
    statistic = float(((counts - expected) ** 2 / expected).sum())
    return Significance(statistic, float(special.chdtrc((len(counts) - 1) * (counts.shape[1] - 1), statistic)))


def _common_shape(ages: Sample, family: Family) -> Significance | None:
    """Test one shape for all legs against a shape for each, among the legs that can be fitted alone."""
    log_likelihoods, failures = {}, []
    for leg in np.unique(ages.leg):
        own = ages.select(ages.leg == leg)
        if own.failures >= 2 and (fit := _solve_or_none(own, family, None)) and fit.regular:
            log_likelihoods[leg] = fit.peak.value
            failures.append(own.failures)
    if len(log_likelihoods) < 2:
        return None
    shared = _solve_or_none(_free_scales(ages.select(np.isin(ages.leg, list(log_likelihoods)))), family, None)
    if shared is None:
        return None
    sizes, total = np.array(failures), sum(failures)
    mean = sizes @ (np.log(sizes / 2) - special.digamma((sizes - 1) / 2))
    mean -= total * (np.log(total / 2) - special.digamma((total - len(sizes)) / 2))
    return _significance(sum(log_likelihoods.values()) - shared.peak.value, len(sizes) - 1, mean)


def _law_fit(solution: Solution, ages: Sample) -> Significance | None:
    """Test the acceleration law against a free scale for each leg. None unless the law has legs to spare."""
    frame, legs = solution.likelihood.frame, len(np.unique(ages.leg))
    freedom = legs - 1 - frame.basis.shape[1]
    if freedom < 1:
        return None
    conditions = solution.likelihood.sample.conditions
    if not conditions.stepped:
        ages = replace(ages, conditions=replace(conditions, known=np.zeros_like(conditions.known)))
    law, free = (_solve_or_none(sample, frame.family, solution.shape) for sample in (ages, _free_scales(ages)))
    spare = ages.failures - len(np.unique(ages.leg[ages.failed]))
    if law is None or free is None or not (spare > 0 or solution.shape):
        return None
    mean = float(freedom)
    if not solution.shape:
        mean = ages.failures * (special.digamma((spare + freedom) / 2) - special.digamma(spare / 2))
    return _significance(free.peak.value - law.peak.value, freedom, max(mean, freedom))


def _free_scales(ages: Sample) -> Sample:
    """Return the same rows with a free scale for each leg in place of the law."""
    present, leg = np.unique(ages.leg, return_inverse=True)
    zeros = np.zeros((len(present), 1))
    return Sample(
        ages.lower, ages.upper, ages.count, leg, Conditions(zeros, np.eye(len(present))[:, None, 1:], zeros)
    )


def _solve_or_none(sample: Sample, family: Family, shape: float | None) -> Solution | None:
    try:
        return solve(sample, family, shape)
    except FitError:
        return None


def _significance(gain: float, freedom: int, mean: float) -> Significance:
    """Return the χ² test of a gain in log-likelihood, given the `mean` that the statistic has under the model."""
    statistic = max(2 * gain, 0.0)
    return Significance(statistic, float(special.chdtrc(freedom, statistic * freedom / mean)))
