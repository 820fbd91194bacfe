"""The bounds of each degradation method hold at their stated level, on simulated lots whose true life is known.

Counting the lots whose bounds miss the truth catches a bias, but 80 lots tell 95% from 85% only about half the
time. So the bounds' distance from the estimate is also compared with the large-sample standard error of the true
model. At 85% that distance is 0.73 of the right one for a two-sided bound, and 0.63 for a one-sided bound.
"""

from dataclasses import astuple
from functools import cache

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy import special, stats

import relpipe
from tests.lot.degradation.lots import MODELS, RATE, TEMPERATURES, USE, Scenario, true_life

LOTS, UNITS = 80, 60
MOST_MISSES = stats.binom.ppf(0.999, LOTS, 0.05)
"""Bounds that hold 95% of the time miss more often than this in under one set of lots in a thousand."""
NARROWEST, WIDEST = 0.9, 1.25
"""Multiples of the large-sample distance. The room above is for skew: a lower bound on B10 lies further out."""
ONE_SIDED, TWO_SIDED = stats.norm.ppf([0.95, 0.975])

SCENARIOS = {
    "none": Scenario("none", "lognormal", UNITS, noise=0.05, readouts=31, hours=30_000),
    "pseudo": Scenario("pseudo", "lognormal", UNITS, noise=0.05),
    "pooled": Scenario("pooled", "levels", UNITS, noise=0.05),
    "mixed-normal": Scenario("mixed", "normal", UNITS, noise=0.05),
    "mixed-lognormal": Scenario("mixed", "lognormal", UNITS, noise=0.05),
    "wiener": Scenario("wiener", "wiener", UNITS),
    "gamma": Scenario("gamma", "gamma", UNITS),
    "destructive": Scenario("destructive", "levels", 7 * 30, hours=6000),
    "tm21": Scenario("tm21", "lumens", UNITS, noise=0.05, path="exponential"),
}
each_method = pytest.mark.parametrize("scenario", SCENARIOS.values(), ids=SCENARIOS)


def readings(scenario, seed):
    rows = [
        {"unit": one.unit, "time": time, "value": value, **scenario.legs[one.leg].stress}
        for one in scenario.draw(seed)
        for time, value in zip(one.time, one.value, strict=True)
    ]
    return pd.DataFrame(rows)


def choices(scenario):
    """The failure criterion, and the settings of the model that the lot was drawn from."""
    rate = "lognormal" if scenario.model == "lognormal" else "normal"
    fails = {"below": "70%"} if scenario.method == "tm21" else {"above": 110}
    return fails, {"method": scenario.method, "path": scenario.path, "rate": rate}


def fit(scenario, seed, **keys):
    fails, settings = choices(scenario)
    life = {"distribution": "lognormal"}
    return relpipe.fit_degradation(readings(scenario, seed), fails=fails, life=life, **settings, **keys)


@cache
def simulated(scenario):
    """For each quantity, the rows are the estimate, its lower bound and its upper bound, with a column per lot."""
    found = []
    for seed in range(LOTS):
        life = fit(scenario, seed).life
        one_sided = life.model.quantile(0.1, confidence=0.95, sides=1)
        found.append([(one.value, one.lower, one.upper) for one in (life.b10, life.median, life.mean, one_sided)])
    return dict(zip(("b10", "median", "mean", "one-sided b10"), np.transpose(found, (1, 2, 0)), strict=True))


def standard_error(scenario, fraction):
    """The large-sample standard error of the log of the time by which `fraction` fail, by the delta method."""
    time, failed = true_life(scenario.model, fraction), MODELS[scenario.model][1]
    slope = (failed(time * 1.0001) - failed(time / 1.0001)) / (2 * np.log(1.0001))
    if scenario.method in ("wiener", "gamma"):
        return process_error(scenario, time) / slope
    # The other models put a normal score on the limit, from a mean and a deviation that are both estimated.
    score, leverage = stats.norm.ppf(fraction), 0.0
    if scenario.method == "destructive":
        times = np.linspace(0, scenario.hours, scenario.readouts)
        leverage = (time - times.mean()) ** 2 / times.var()
    return stats.norm.pdf(score) * np.sqrt((1 + leverage + score**2 / 2) / scenario.units) / slope


def process_error(scenario, time):
    """The standard error of the fraction failed by `time`, from the Fisher information of the increments."""
    step = scenario.hours / (scenario.readouts - 1)
    if scenario.method == "wiener":
        truth = np.array([RATE, 0.02])
        information = np.diag([step, 2]) / 0.02**2

        def failed(drift, diffusion):
            return stats.invgauss.cdf(time, diffusion**2 / (10 * drift), scale=(10 / diffusion) ** 2)
    else:
        truth = shape, scale = np.array([RATE * step / 0.25, 0.25])
        information = np.array([[special.polygamma(1, shape), 1 / scale], [1 / scale, shape / scale**2]])

        def failed(shape, scale):
            return stats.gamma.sf(10, shape * time / step, scale=scale)

    gradient = [
        (failed(*truth + nudge) - failed(*truth - nudge)) / (2 * nudge.sum()) for nudge in np.diag(truth / 1e4)
    ]
    return np.sqrt(gradient @ np.linalg.solve(information, gradient) / (scenario.units * (scenario.readouts - 1)))


def distances(estimates):
    """The mean distance of the lower and of the upper bounds from their estimates, in logarithms."""
    value, lower, upper = np.log(estimates)
    return np.array([np.mean(value - lower), np.mean(upper - value)])


@each_method
def test_the_reported_intervals_hold_the_true_life(scenario):
    for name, fraction in (("b10", 0.1), ("median", 0.5)):
        (_, lower, upper), truth = simulated(scenario)[name], true_life(scenario.model, fraction)
        assert np.sum((truth < lower) | (upper < truth)) <= MOST_MISSES, name


@each_method
def test_each_one_sided_bound_holds_the_true_life(scenario):
    (_, lower, upper), truth = simulated(scenario)["one-sided b10"], true_life(scenario.model, 0.1)
    assert np.sum(truth < lower) <= MOST_MISSES
    assert np.sum(upper < truth) <= MOST_MISSES


@each_method
@pytest.mark.parametrize(
    ("name", "fraction", "score"),
    [
        ("b10", 0.1, TWO_SIDED),
        ("median", 0.5, TWO_SIDED),
        ("mean", 0.5, TWO_SIDED),
        ("one-sided b10", 0.1, ONE_SIDED),
    ],
    ids=["b10", "median", "mean", "one-sided"],
)
def test_the_bounds_are_as_wide_as_the_standard_error_demands(scenario, name, fraction, score):
    """These lives are so little spread that the median's standard error also serves for the mean."""
    lower, upper = distances(simulated(scenario)[name]) / (score * standard_error(scenario, fraction))
    assert NARROWEST < lower < WIDEST
    assert NARROWEST < (lower + upper) / 2 < WIDEST


@each_method
def test_the_verdict_uses_the_one_sided_bounds_whose_coverage_is_tested(scenario, tmp_path):
    fails, settings = choices(scenario)
    plan = {"lot": "L", "parameters": {"value": {"fails": fails}}, "degradation": settings}
    plan |= {"life": {"distribution": "lognormal"}, "requirement": {"b10": 1000, "confidence": 0.95}}
    (tmp_path / "plan.yaml").write_text(yaml.safe_dump(plan))
    readings(scenario, 0).to_csv(tmp_path / "readings.csv", index=False)
    used = relpipe.analyze(tmp_path / "plan.yaml", tmp_path / "readings.csv").judgement.estimate
    tested = fit(scenario, 0).life.model.quantile(0.1, confidence=0.95, sides=1)
    assert astuple(used) == pytest.approx(astuple(tested), rel=1e-3)


@each_method
def test_all_the_bounds_of_one_lot_share_their_level(scenario):
    life = fit(scenario, 0).life
    b10 = life.model.quantile(0.1, confidence=0.95, sides=1)
    assert life.model.reliability(b10.lower, confidence=0.95, sides=1).lower == pytest.approx(0.9, abs=0.002)
    assert life.model.reliability(b10.upper, confidence=0.95, sides=1).upper == pytest.approx(0.9, abs=0.002)
    assert life.model.quantile(0.1, confidence=0.975, sides=1).lower == pytest.approx(life.b10.lower)
    assert life.model.mean(confidence=0.975, sides=1).lower == pytest.approx(life.mean.lower)


@pytest.mark.parametrize("method", ["pseudo", "mixed"])
def test_the_bounds_on_the_activation_energy_are_those_of_a_regression_of_the_log_rates(method):
    scenario = Scenario(method, "lognormal", UNITS, accelerated=True, noise=0.01)
    life = fit(scenario, 0, acceleration={"temperature": "arrhenius"}, use={"temperature": USE}).life
    lot = scenario.draw(0)
    paths = np.array([np.polyfit(one.time, one.value, 1) for one in lot])
    log_lives = np.log((110 - paths[:, 1] if method == "pseudo" else 1) / paths[:, 0])
    line = stats.linregress(1 / (8.617333262e-5 * (np.repeat(TEMPERATURES, UNITS) + 273.15)), log_lives)
    energy, reach = life.estimates["activation_energy"], stats.t.ppf(0.975, len(lot) - 2) * line.stderr
    assert (line.slope - energy.lower, energy.upper - line.slope) == pytest.approx((reach, reach), rel=0.1)
