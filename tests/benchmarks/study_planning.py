"""Whether a lot's recommended screen and its bounds hold, in simulated lots whose truth is known."""

import math
import statistics

from relpipe.calc import BurnInCosts, Population, burn_in, failure_distribution
from relpipe.stats.screening.early_failures import fit_weak_units
from relpipe.stats.screening.profile_bounds import Quantity
from tests.benchmarks.figures import Figure
from tests.stats.screening.lots import THERMAL, WITH_WEAR_OUT, lives, observed

LOTS = 400
FIRST_SEED = 50_000
"""No rule was tuned on these seeds. After tuning one, move on to others."""
BACKGROUND = failure_distribution("exponential", scale=1e5)
PLAIN = Population(0.06, THERMAL)
KINDS = {
    "30, test stopped with 10% still hidden": (PLAIN, 500, 500, None),
    "10 defects in 200 units": (Population(0.05, THERMAL), 200, 3000, None),
    "30 defects in 500": (PLAIN, 500, 3000, None),
    "30, Weibull shape 0.8": (
        Population(0.06, failure_distribution("weibull", shape=0.8, scale=150)),
        500,
        3000,
        None,
    ),
    "30, at eight readouts": (PLAIN, 500, 3000, [25, 50, 100, 200, 500, 1000, 2000, 3000]),
    "30, then wear-out": (WITH_WEAR_OUT, 500, 8000, None),
    "30, among random failures": (Population(0.06, THERMAL, BACKGROUND), 500, 3000, None),
}
SOUND = {
    "constant hazard": failure_distribution("exponential", scale=3e4),
    "wear-out": failure_distribution("weibull", shape=3, scale=5000),
}


def fits(population, units, end, readouts):
    for seed in range(FIRST_SEED, FIRST_SEED + LOTS):
        yield fit_weak_units(observed(lives(population, units, seed), end, readouts))


def covers(estimate, truth):
    return (estimate.lower or 0) <= truth <= (estimate.upper or math.inf)


def share(what, outcomes, nominal):
    """Met unless it falls short by more than two standard errors of the simulation."""
    rate, error = statistics.fmean(outcomes), math.sqrt(nominal * (1 - nominal) / len(outcomes))
    return Figure(what, f"{rate:.0%} of {len(outcomes)}", f"{nominal:.0%}", rate >= nominal - 2 * error)


def screens(name, population, *test):
    truth = float(population.weak.quantile(0.99))
    every = list(fits(population, *test))
    fitted = [early for early in every if early.fit]
    found = [early.screen() for early in fitted]
    ratios = [screen.recommended / truth for screen in found if screen.recommended]
    weak = [early.fit.region.estimate(Quantity(lambda each: each.weak_fraction), 0.95) for early in fitted]
    yield Figure(
        f"{name}: screens given; median over the true need",
        f"{len(ratios)} of {len(every)}; {statistics.median(ratios):.1f}",
    )
    yield share(f"{name}: screen long enough", [ratio >= 1 for ratio in ratios], 0.9)
    yield share(f"{name}: duration within bounds", [covers(screen.duration, truth) for screen in found], 0.95)
    yield share(
        f"{name}: weak fraction within bounds", [covers(each, population.weak_fraction) for each in weak], 0.95
    )


def burn_ins(name, population, *test):
    asked = {"target_fit": 10_000, "costs": BurnInCosts(time=0.01, field_failure=500, mission=2000)}
    truth = burn_in(population, **asked)
    found = [burn_in(early, **asked) for early in fits(population, *test) if early.fit]
    for goal in ("to_target", "least_cost"):
        times = [getattr(each, goal).time for each in found if getattr(each, goal)]
        what = f"{name}: burn-in {goal.replace('_', ' ')}"
        yield Figure(
            f"{what}, with an upper bound", f"{sum(time.upper is not None for time in times)} of {len(times)}"
        )
        yield share(
            f"{what}, within bounds", [covers(time, getattr(truth, goal).time.value) for time in times], 0.95
        )


def measure():
    for name, kind in KINDS.items():
        yield from screens(name, *kind)
    for name, main in SOUND.items():
        refused = [early.fit is None for early in fits(Population(1e-12, THERMAL, main), 300, 3000, None)]
        yield share(f"no defects, {name}: no weak subpopulation found", refused, 0.95)
    for name in ("10 defects in 200 units", "30, then wear-out"):
        yield from burn_ins(name, *KINDS[name])
