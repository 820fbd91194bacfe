"""Life on a path in log time, when legs are past the limit at their first readout."""

import numpy as np
import pytest

from relpipe.lot.degradation.analysis import analyse_degradation
from relpipe.lot.types.inputs import LegStress
from tests.lot.degradation.lots import TEMPERATURES, USE, factor, plan_of, series

HOURS = np.array([200.0, 500, 1000, 2000])
LEGS = {f"{level:g}": LegStress({"temperature": level}) for level in TEMPERATURES}
LAW = {"use": {"temperature": USE}, "acceleration": {"temperature": "arrhenius"}}
MODELS = [("destructive", "normal"), ("pooled", "normal"), ("mixed", "normal"), ("mixed", "lognormal")]


def lines(rng, count, method):
    """Each unit's level after 1,000 h at use, and its fall for each factor of e in time."""
    return rng.normal(80, 2, count), 8 * rng.lognormal(0, 0.1 if method == "mixed" else 0, count)


def life_at_use(method, rate, path, seed=0, **limits):
    rng, lot = np.random.default_rng(seed), []
    scale = (lambda y: np.exp(y / 50)) if path == "power" else float
    for name, leg in LEGS.items():
        for unit, (level, fall) in enumerate(zip(*lines(rng, 80, method), strict=True)):
            time = HOURS[[unit % 4]] if method == "destructive" else HOURS
            y = level - fall * np.log(time * factor(leg.stress["temperature"]) / 1000)
            lot.append(series(f"{name}-{unit}", time, [*map(scale, y + rng.normal(0, 0.1, len(time)))], name))
    fails = {side: float(scale(limit)) for side, limit in limits.items()}
    return analyse_degradation(plan_of(method, path, fails, rate, **LAW), LEGS, lot, ()).life


def true_b10(method, limit):
    level, fall = lines(np.random.default_rng(9), 400_000, method)
    return np.quantile(1000 * np.exp((level - limit) / fall), 0.1)


@pytest.mark.parametrize(("method", "rate"), MODELS)
@pytest.mark.parametrize("path", ["logarithmic", "power"])
@pytest.mark.parametrize("limit", [72, 84], ids=["hot legs past it", "every leg past it"])
def test_b10_is_that_of_the_simulated_population(method, rate, path, limit):
    assert life_at_use(method, rate, path, below=limit).b10.value == pytest.approx(true_b10(method, limit), rel=0.2)


@pytest.mark.parametrize(("method", "rate"), MODELS)
def test_a_limit_that_the_readings_move_away_from_fails_no_unit(method, rate):
    one_sided = life_at_use(method, rate, "logarithmic", below=72).b10.value
    assert life_at_use(method, rate, "logarithmic", below=72, above=95).b10.value == pytest.approx(one_sided, 1e-3)


def test_units_that_are_seen_past_such_a_limit_in_the_coolest_leg_fail_from_the_start():
    assert life_at_use("destructive", "normal", "logarithmic", below=40, above=78).b10.value == 0
