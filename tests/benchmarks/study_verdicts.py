"""How often the default plan gives a wrong verdict on simulated lots that depart from the model.

A short lot misses its required B10 life by 2%, so at 90% confidence at most a tenth of them should pass. A good lot
has three times the required life: it should pass, and it must not fail.
"""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from scipy.stats import binom

from tests.benchmarks.figures import Figure
from tests.lot.verdict.wrong_models import HOURS, WORLDS, lot_of, true_b10

SHORT_LOTS, GOOD_LOTS = 30, 12
FIRST_SEED = 70_000
"""Apart from the seeds that the tests use, and that the method was tuned on."""
WATCHED = ["straight lines", "square of time", "a meter's offset at each readout"]


def verdict(name, legs, seed, share, readouts=None):
    with tempfile.TemporaryDirectory() as folder:
        return lot_of(name, legs, seed, share * true_b10(name), readouts).analyse(Path(folder)).verdict


def ever_passes(name, seed):
    return any(verdict(name, 1, seed, 1.02, readouts) == "pass" for readouts in range(2, len(HOURS) + 1))


def plausibly_a_tenth(passes):
    return bool(binom.sf(sum(passes) - 1, len(passes), 0.1) > 0.002)


def measure():
    short_seeds, good_seeds = (range(FIRST_SEED, FIRST_SEED + count) for count in (SHORT_LOTS, GOOD_LOTS))
    rates = []
    with ProcessPoolExecutor() as pool:
        for name, legs in ((name, legs) for name in WORLDS for legs in (1, 3)):
            short = [pool.submit(verdict, name, legs, seed, 1.02) for seed in short_seeds]
            good = [pool.submit(verdict, name, legs, seed, 1 / 3) for seed in good_seeds]
            short, good = (np.array([job.result() for job in jobs]) for jobs in (short, good))
            rates.append(row := [np.mean(short == "pass"), np.mean(good == "pass"), np.mean(good == "fail")])
            measured = "short lots pass {:.0%}; good lots pass {:.0%} and fail {:.0%}".format(*row)
            met = plausibly_a_tenth(short == "pass") and row[1] >= 0.4
            yield Figure(f"{name}, {legs} leg{'s' * (legs > 1)}", measured, "about ≤ 10%; ≥ 40%", met)
        mean = np.mean(rates, axis=0)
        measured = "short lots pass {:.1%}; good lots pass {:.1%} and fail {:.1%}".format(*mean)
        yield Figure("all", measured, "≤ 8%; ≥ 85%; ≤ 2%", mean[0] <= 0.08 and mean[1] >= 0.85 and mean[2] <= 0.02)
        for name in WATCHED:
            passes = list(pool.map(ever_passes, [name] * SHORT_LOTS, short_seeds))
            measured = f"short lots ever pass {np.mean(passes):.0%}"
            yield Figure(f"{name}, judged at every readout", measured, "about ≤ 10%", plausibly_a_tenth(passes))
