"""Simulated lots with a weak subpopulation."""

import numpy as np

from relpipe.stats.conditions import Conditions
from relpipe.stats.life.sample import Sample
from relpipe.stats.screening.populations import Population, failure_distribution

THERMAL = failure_distribution("lognormal", mu=5.1614, sigma=0.8225)
WEAR_OUT = failure_distribution("weibull", shape=4, scale=14_000)
WITH_WEAR_OUT = Population(0.06, THERMAL, WEAR_OUT)


def lives(population, units, seed):
    draws = np.random.default_rng(seed).random((3, units))
    weak = np.where(draws[0] < population.weak_fraction, population.weak.quantile(draws[1]), np.inf)
    return weak if population.main is None else np.minimum(weak, population.main.quantile(draws[2]))


def observed(times, end, readouts=None):
    """The sample that a test to `end` gives: watched, or seen only at `readouts`."""
    lower, upper = np.minimum(times, end), np.where(times <= end, times, np.inf)
    if readouts is not None:
        cuts = np.array([0, *readouts, np.inf], dtype=float)
        after = np.searchsorted(cuts, np.where(times <= end, times, np.inf))
        lower, upper = cuts[after - 1], cuts[after]
    return Sample.of(
        lower, upper, np.ones(len(times)), np.zeros(len(times), np.intp), Conditions.unaccelerated()
    ).merged()
