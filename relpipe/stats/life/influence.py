"""Measure how much a life fit depends on its earliest and latest failures, by leaving them out in turn."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from relpipe.errors import FitError
from relpipe.stats.life.fit import LifeFit
from relpipe.stats.life.sample import Sample

_MOST_FAILURES = 500
"""A sample with more failures is not examined."""
_LEAST_CHANGE = 1.6
"""The least factor by which a failure that rules the fit changes it, however many failures there are."""


def refits_without_extremes(
    fit: LifeFit, sample: Sample, earliest: int, latest: int
) -> Iterator[tuple[int, LifeFit]]:
    """Yield the row of each of the earliest and latest failures, by age at use, with the fit without that unit.

    `sample` holds the data of `fit`, in any order. A refit that does not converge is skipped.
    """
    if sample.failures > _MOST_FAILURES:
        return
    failed = np.flatnonzero(sample.failed)
    ordered = failed[np.argsort(sample.at_use(fit.slopes).midpoint[failed], kind="stable")].tolist()
    for row in dict.fromkeys([*ordered[:earliest], *ordered[-latest:]]):
        count = sample.count.copy()
        count[row] -= 1
        try:
            yield row, fit.refitted(replace(sample, count=count).select(count > 0).merged())
        except FitError:
            continue


def ruling_failures(fit: LifeFit, sample: Sample) -> Iterator[tuple[int, str, float, float]]:
    """Yield each failure that rules the fit: its row, the parameter that it moves, and the values with and without.

    The earliest or the latest failure rules if it changes the spread by more than one of so many failures usually
    can: by a factor of 1 + 12 / (r − 2) among r failures, and by 1.6 at least. With an assumed shape, the factor
    applies to the hazard.
    """
    if fit.condition != "fitted" or sample.failures < 4:
        return
    plain, least = fit.with_wald_bounds(), max(1 + 12 / (sample.failures - 2), _LEAST_CHANGE)
    name = "scale" if fit.assumed_shape else "shape" if fit.family.extreme_value else "sigma"
    value = plain.estimates()[name].value
    for row, refit in refits_without_extremes(plain, sample, 1, 1):
        without = refit.estimates()[name].value if refit.condition == "fitted" else None
        if value and without and (fit.assumed_shape or 1) * abs(math.log(value / without)) > math.log(least):
            yield row, name, value, without
