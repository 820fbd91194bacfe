"""How often each degradation method's one-sided 95% bounds on B10 hold, beside surpyval's on the same lots."""

import json
import subprocess
from pathlib import Path

import numpy as np

from relpipe.lot.degradation.life.choices import AnalysisSetup
from relpipe.lot.degradation.life.lot_life import estimate_life, fit_parameter_model
from relpipe.lot.degradation.study import prepare_study
from tests.benchmarks.figures import PEERS_PYTHON, Figure
from tests.lot.degradation.lots import LIMIT, USE, Scenario, true_life

LOTS, PEER_LOTS = 1000, 50
FIRST_SEED = 50_000
"""Apart from the seeds that the tests use, and that the methods were tuned on."""
SCENARIOS = {
    "pseudo, 10 units": Scenario("pseudo", "weibull", 10),
    "pseudo, 20 noisy units": Scenario("pseudo", "weibull", 20, noise=0.8),
    "pseudo, 3 × 10 noisy units, path: auto": Scenario("pseudo", "weibull", 10, True, noise=0.4, path="auto"),
    "pooled, 10 units": Scenario("pooled", "levels", 10),
    "pooled, 3 × 10 units": Scenario("pooled", "levels", 10, True),
    "mixed, 10 units": Scenario("mixed", "normal", 10),
    "mixed, 3 × 10 units": Scenario("mixed", "normal", 10, True),
    "mixed, lognormal rate, 3 × 10 units": Scenario("mixed", "lognormal", 10, True),
    "wiener, 10 units": Scenario("wiener", "wiener", 10),
    "wiener, 3 × 10 units": Scenario("wiener", "wiener", 10, True),
    "gamma, 10 units": Scenario("gamma", "gamma", 10),
    "gamma, 3 × 10 units": Scenario("gamma", "gamma", 10, True),
    "destructive, 21 units": Scenario("destructive", "levels", 21),
    "destructive, 3 × 21 units": Scenario("destructive", "levels", 21, True),
    "tm21, 2 × 20 units": Scenario("tm21", "lumens", 20, True),
}


def trial(scenario, seed):
    """B10 and its bounds over the true B10. A bound that is not given claims nothing, so it holds."""
    plan = scenario.plan
    setup = AnalysisSetup(
        plan, prepare_study(plan, scenario.legs, scenario.draw(seed), []), {"r": plan.degradation}, quick=True
    )
    life = (
        estimate_life(setup).life.model
        if scenario.method == "pseudo"
        else fit_parameter_model(setup, "r", reaches_use=True).life
    )
    if life is None:
        return [np.nan, 0.0, np.inf]
    b10, truth = life.quantile(0.1, sides=1), true_life(scenario.model, 0.1)
    return [(b10.value or np.nan) / truth, (b10.lower or 0.0) / truth, (b10.upper or np.inf) / truth]


def peer_coverage(scenario):
    """None where surpyval has no such model with bounds."""
    if scenario.method not in ("pseudo", "wiener", "gamma"):
        return None
    lots = []
    for seed in range(FIRST_SEED, FIRST_SEED + PEER_LOTS):
        units = scenario.draw(seed)
        kelvin = [scenario.legs[one.leg].stress.get("temperature", USE) + 273.15 for one in units]
        lots.append([[one.time.tolist() for one in units], [one.value.tolist() for one in units], kelvin])
    job = {"method": scenario.method, "accelerated": scenario.accelerated, "limit": LIMIT, "use": USE + 273.15}
    job |= {"b10": true_life(scenario.model, 0.1), "lots": lots}
    command = [PEERS_PYTHON, str(Path(__file__).with_name("peer_degradation.py"))]
    return json.loads(
        subprocess.run(command, input=json.dumps(job), capture_output=True, text=True, check=True).stdout
    )


def measure():
    for name, scenario in SCENARIOS.items():
        value, lower, upper = np.array([trial(scenario, seed) for seed in range(FIRST_SEED, FIRST_SEED + LOTS)]).T
        held = float(np.mean(lower <= 1))
        measured = (
            f"lower bound holds {held:.1%}, upper {np.mean(upper >= 1):.1%}; median estimate "
            f"{np.nanmedian(value):.2f} and lower bound {np.median(lower):.2f} of the truth ({LOTS:,} lots)"
        )
        yield Figure(name, measured, "lower ≥ 93%", held >= 0.93)
        if PEERS_PYTHON is None:
            yield Figure(f"{name}: surpyval", "skipped: RELPIPE_PEERS_PYTHON is not set")
        elif peer := peer_coverage(scenario):
            yield Figure(
                f"{name}: surpyval", f"lower bound holds in {peer['held']} of {peer['fitted']} lots fitted"
            )
