"""The calculators that do real work: a lot's screen, and the simulated precision of a test."""

from relpipe.calc import PlannedLeg, expected_precision
from relpipe.stats.screening.early_failures import fit_weak_units
from tests.benchmarks.figures import Figure, best_of
from tests.stats.screening.lots import WITH_WEAR_OUT, lives, observed


def measure():
    for units in (500, 5000, 100_000):
        sample = observed(lives(WITH_WEAR_OUT, units, 0), 8000)
        seconds = best_of(lambda sample=sample: fit_weak_units(sample).screen())
        yield Figure(f"Screen with bounds from {units:,} units", f"{seconds:.2f} s")
    for units in (20, 200):
        legs = [PlannedLeg({"temperature": level}, units, 2000) for level in (85, 105, 125)]
        asked = {
            "use": {"temperature": 55},
            "laws": {"temperature": {"law": "arrhenius", "ea": 0.7}},
            "life": 10_000,
            "shape": 2,
        }
        seconds = best_of(lambda legs=legs, asked=asked: expected_precision(legs, **asked), repeats=1)
        yield Figure(f"Precision and reallocation of 3 × {units} units, 200 runs", f"{seconds:.1f} s")
