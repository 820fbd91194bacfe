"""Test whether a few failures could have come at one constant rate, given their ages and their legs.

Both are score tests, one-sided at 5%. Each looks for the departure under which that rate would overstate life.
"""

import numpy as np
from scipy.special import ndtri

from relpipe.stats.estimate import Floats
from relpipe.stats.life.sample import Sample

_CRITICAL = ndtri(0.95)


def fall_late(ages: Sample) -> bool:
    """Tell whether the failures come later than a constant hazard would bring them, by Laplace's trend test."""
    spans, weight = ages.midpoint, ages.count * ages.midpoint
    mean, square = weight @ spans / 2 / weight.sum(), weight @ spans**2 / 3 / weight.sum()
    return _exceeds(ages, spans - mean, square - mean**2)


def fall_in_milder_legs(sample: Sample, factors: Floats) -> bool:
    """Tell whether more failures lie in the milder legs than each leg's acceleration factor would put there."""
    logs, weight = np.log(factors)[sample.leg], sample.count * sample.midpoint * factors[sample.leg]
    centred = np.average(logs, weights=weight) - logs
    return _exceeds(sample, centred, float(np.average(centred**2, weights=weight)))


def _exceeds(sample: Sample, scores: Floats, variance: float) -> bool:
    """Tell whether the failures' scores, each of mean zero and this variance, sum to more than chance allows."""
    total = (sample.count * sample.failed) @ scores
    return bool(variance > 1e-12 and total > _CRITICAL * np.sqrt(sample.failures * variance))
