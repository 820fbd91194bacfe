"""Earned hours and counted cycles against the truth, on simulated chamber traces."""

import numpy as np

from relpipe.stats.exposure.cycles import count_cycles
from relpipe.stats.exposure.steady import equivalent_rate, out_of_tolerance
from relpipe.stats.exposure.timeline import HOUR, accumulate_age
from relpipe.stats.laws import Term
from tests.benchmarks.figures import Figure
from tests.stats.exposure import traces

OVENS, CYCLERS = 300, 2000


def errors(rng):
    time, temperature, true = traces.tripping_oven(rng)
    timeline, level = traces.timeline_of(time, temperature), {"temperature": traces.HIGH}
    inside = ~out_of_tolerance(timeline, level, {"temperature": 2.0})["temperature"]
    equivalent = equivalent_rate(timeline, level, [Term("temperature", "arrhenius", 0.7)])
    return (
        np.array([accumulate_age(timeline, rate, HOUR).total for rate in (inside, equivalent)])
        / traces.true_hours(true)
        - 1
    )


def is_exact(rng):
    time, temperature, full = traces.random_cycling(rng)
    timeline = traces.timeline_of(time, temperature)
    cycles = count_cycles(timeline, low=traces.LOW, high=traces.HIGH, dwell=traces.DWELL, tolerance=2)
    return cycles.completed.size == full


def measure():
    rng = np.random.default_rng(2026)
    worst = np.abs([errors(rng) for _ in range(OVENS)]).max(axis=0)
    for clock, error in zip(("in-tolerance", "equivalent"), worst, strict=True):
        yield Figure(f"Largest error of {clock} hours, {OVENS} ovens", f"{error:.3%}", "0.5%", bool(error <= 0.005))
    exact = sum(is_exact(rng) for _ in range(CYCLERS))
    yield Figure("Traces of 40 cycles counted exactly", f"{exact:,} of {CYCLERS:,}", "all", exact == CYCLERS)
