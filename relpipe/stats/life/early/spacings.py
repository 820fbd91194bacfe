"""Test whether the earliest lives are too early for one population, by the spacings between the failures.

Divide each gap between successive log ages by its expected length under the lot's own censoring. Under the right
distribution these spacings are nearly independent and exponential, with one mean, whatever the shape and scale. The
ratio of two groups' means therefore has an F distribution. Only early spacings that are too wide count, so a heavy
late tail is never taken for a misfit.
Reference: Mann, Scheuer and Fertig, A new goodness-of-fit test for the two-parameter Weibull or extreme-value
distribution with unknown parameters (1973).
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from relpipe.stats.estimate import Flags, Floats, Indices
from relpipe.stats.life.families import LOGNORMAL, WEIBULL, Family
from relpipe.stats.life.fit import LifeFit
from relpipe.stats.life.sample import Sample

_MOST_FAILURES = 4000
"""Only so many of the earliest failures are examined."""
_LATER_SPACINGS = (2, 9)
"""The fewest spacings that the early ones are compared with, and how many are taken where the lot has them."""
_GAP_SHARE, _TAIL_SHARE, _SURVIVORS_SHARE = 0.65, 0.25, 0.1
"""How the risk of a false alarm is shared among the three comparisons."""
_GAP_DECAY = 1.5
"""The gap after the k-th failure gets a part of its share that falls as this power of k."""
_REJECTED, _DOUBTED = 0.025, 0.12
"""The adjusted p-values under which a distribution is rejected, and under which the widest gaps are weighed."""
_GAPS_WEIGHED = 4
_USUAL_FAILURES = 20
"""More failures offer more gaps, so beyond this many the odds that are needed grow in proportion."""


@dataclass(frozen=True, slots=True)
class EarlyGroup:
    """The failures that came too early for one population."""

    rows: Flags
    """Which rows of the sample they are."""
    shape: float
    """The Weibull shape that their spacings suggest."""


def find_early_group(fit: LifeFit, sample: Sample, *, odds: float) -> EarlyGroup | None:
    """Return the failures of `sample` that are too early for the distribution of `fit` and for each of its rivals.

    Three things reject a distribution: one wide gap after the earliest failures, wide spacings among them, and a
    long wait after the last failure while most units survive. A Weibull's long lower tail excuses much, so the
    earliest also stand apart if two lognormal populations are `odds` times as likely as any one population.
    Returns None if one population will do, and without a regular fit or three failures.
    """
    if fit.condition != "fitted" or sample.failures < 3:
        return None
    ages = sample.unrounded().at_use(fit.slopes)
    failures, rows = _ordered_failures(fit, ages)
    survivors = ages.select(np.flatnonzero(~ages.failed)[np.argsort(ages.lower[~ages.failed])])
    gone = np.append(0.0, np.cumsum(survivors.count))[np.searchsorted(survivors.lower, failures)]
    at_risk = ages.units - gone - np.arange(len(failures))
    # The lognormal has the shortest lower tail in log time, so what it explains the others do too.
    if fit.family.logarithmic and _least_likely(LOGNORMAL, failures, at_risk, survivors)[0] >= _DOUBTED:
        return None
    p, count = max(_least_likely(each.family, failures, at_risk, survivors) for each in (fit, *fit.rivals))
    if p >= _REJECTED:
        if not fit.family.logarithmic:
            return None
        log_odds, count = _likeliest_split(failures, at_risk)
        if log_odds < np.log(odds * max(len(failures) / _USUAL_FAILURES, 1)):
            return None
    early = np.bincount(rows[:count], minlength=len(ages.count)) * 2 >= ages.count
    early[rows[0]] = True
    spread = (np.diff(np.log(failures[: count + 1])) * np.arange(1, len(failures))[:count]).mean()
    return EarlyGroup(early, 1 / max(spread, 1e-9))


def _ordered_failures(fit: LifeFit, ages: Sample) -> tuple[Floats, Indices]:
    """Return the earliest failures' ages in order, one for each unit, and the row of each.

    The units that failed in one interval are spread over it as the fit expects.
    """
    assert fit.solution is not None
    rows = np.flatnonzero(ages.failed)
    rows = rows[np.lexsort((ages.lower[rows], ages.upper[rows]))]
    rows = rows[: np.searchsorted(np.cumsum(ages.count[rows]), _MOST_FAILURES) + 1]
    lower, upper, count = ages.lower[rows], ages.upper[rows], ages.count[rows]
    if (lower == upper).all() and (count == 1).all():
        return upper, rows
    group = np.cumsum(np.append(True, (np.diff(lower) != 0) | (np.diff(upper) != 0))) - 1
    sizes = np.bincount(group, count)
    each = np.repeat(np.arange(len(rows)), np.minimum(np.ceil(count), _MOST_FAILURES).astype(int))
    lower, upper, group = lower[each], upper[each], group[each]
    share = (np.arange(len(each)) - np.searchsorted(group, group) + 0.5) / sizes[group]
    frame, theta, family = fit.solution.likelihood.frame, fit.solution.peak.at, fit.family
    with np.errstate(all="ignore"):
        start, end = (np.where(age > 0, family.cdf(frame.standardise(theta, age)), 0.0) for age in (lower, upper))
        spread = frame.age((family.quantile(start + share * (end - start)) + theta[0]) / theta[-1])
        spread /= frame.to_centre(theta)
    spread = np.where((lower < spread) & (spread < upper), spread, lower + share * (upper - lower))
    order = np.argsort(spread, kind="stable")[:_MOST_FAILURES]
    return spread[order], rows[each[order]]


def _least_likely(family: Family, failures: Floats, at_risk: Floats, survivors: Sample) -> tuple[float, int]:
    """Return the least adjusted p-value among the comparisons, and how many early failures that one sets apart."""
    total = np.append(0.0, np.cumsum(spacings := _spacings(family, failures, at_risk)))
    found = [(np.inf, 1)]
    # The later spacings stop at the middle of the lot if they can, where a heavy late tail has not yet begun.
    half, early = _half(at_risk), np.arange(1, _examined(at_risk) + 1)
    if len(early):
        end = np.minimum(np.maximum(half, early + np.maximum(early, _LATER_SPACINGS[1])), len(spacings))
        later = (total[end] - total[early]) / (end - early)
        weights = 1 / early**_GAP_DECAY
        gap = _too_wide(spacings[early - 1], 1, later, end - early) * weights.sum() / (_GAP_SHARE * weights)
        found.append((gap.min(), int(early[gap.argmin()])))
        if len(cuts := 2 ** np.arange(1, int(np.log2(len(early))) + 1)):
            tail = _too_wide(total[cuts] / cuts, cuts, later[cuts - 1], end[cuts - 1] - cuts)
            # A gap that is significant by itself tells best where the early group ends.
            count = early[gap.argmin()] if gap.min() < _REJECTED else cuts[tail.argmin()]
            found.append((tail.min() * len(cuts) / _TAIL_SHARE, int(count)))
    outlasting = survivors.select(survivors.lower > failures[-1])
    if half == len(failures) < _MOST_FAILURES and outlasting.units:
        middle = int(np.searchsorted(np.cumsum(outlasting.count), outlasting.units / 2))
        ages = np.append(failures, outlasting.lower[middle])
        wait = _spacings(family, ages, np.append(at_risk, outlasting.count[middle:].sum()))[-1]
        found.append((float(_too_wide(wait, 1, spacings.mean(), len(spacings))) / _SURVIVORS_SHARE, len(failures)))
    return min(found)


def _likeliest_split(failures: Floats, at_risk: Floats) -> tuple[float, int]:
    """Return the best log odds of two lognormal populations against one population, and the size of the early one.

    The two share one σ. The gap between them is free, and a later gap is less likely beforehand.
    """
    gaps = np.diff(np.log(failures))
    single = max(_log_likelihood(gaps, _expected_gaps(family, at_risk)) for family in (WEIBULL, LOGNORMAL))
    widths = _spacings(LOGNORMAL, failures, at_risk)[: _examined(at_risk)]
    found = [(-np.inf, 1)]
    for count in np.argsort(-widths)[:_GAPS_WEIGHED] + 1:
        own = [_expected_gaps(LOGNORMAL, each) for each in (np.arange(count, 0.0, -1), at_risk[count:])]
        within, expected = np.delete(gaps, count - 1), np.concatenate(own)
        if sigma := (within / expected).mean():
            found.append((_log_likelihood(within, expected) - np.log(sigma * np.sqrt(count)) - single, int(count)))
    return max(found)


def _log_likelihood(gaps: Floats, expected: Floats) -> float:
    """Return the greatest log-likelihood of exponential gaps whose means are in proportion to `expected`."""
    with np.errstate(all="ignore"):
        return float(-np.log(expected).sum() - len(gaps) * (np.log((gaps / expected).mean()) + 1))


def _half(at_risk: Floats) -> int:
    """Return how many of the failures come before the median life."""
    return int(np.searchsorted(np.cumsum(1 / at_risk), np.log(2)))


def _examined(at_risk: Floats) -> int:
    """Return the most failures that may count as early: those before the median that leave enough to compare."""
    return max(min(_half(at_risk), len(at_risk) - 1 - _LATER_SPACINGS[0]), 0)


def _spacings(family: Family, ages: Floats, at_risk: Floats) -> Floats:
    """Return the gaps between ordered failures, each over its expected length in the standard distribution."""
    return np.diff(np.log(ages) if family.logarithmic else ages) / _expected_gaps(family, at_risk)


def _expected_gaps(family: Family, at_risk: Floats) -> Floats:
    """Return the expected gaps between failures in the standard distribution, given the units at risk at each."""
    mean, variance = np.cumsum(1 / at_risk), np.cumsum(1 / at_risk**2)
    # The cumulative hazard at each failure is nearly a gamma variable, whose expected logarithm is known.
    log_hazard = special.digamma(mean**2 / variance) + np.log(variance / mean)
    return np.diff(family.quantile(-np.expm1(-np.exp(log_hazard))))


def _too_wide(mean: Floats, count: Indices | int, other: Floats, other_count: Indices | int) -> Floats:
    """Return the chance that `count` exponential spacings exceed `other_count` others by so much on average."""
    with np.errstate(all="ignore"):
        return np.where(other > 0, special.fdtrc(2 * count, 2 * other_count, mean / other), 1.0)
