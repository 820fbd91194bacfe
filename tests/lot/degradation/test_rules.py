"""The rules that turn readings into a unit's time and a lot's verdict, on paths simple enough to follow by hand."""

import numpy as np
import pytest
from scipy import stats

import relpipe
from tests.lot.degradation.lots import EA, USE, Scenario, factor, series
from tests.lot.sheets import analyzed, outcomes, sheet

TIMES = np.array([0.0, 250, 500, 750, 1000])
TWO_PARAMETERS = "parameters: {r: {fails: {above: 110}}, v: {fails: {above: 5}}}\ndegradation: {method: none}\n"


def fit(paths, times=TIMES, **keys):
    """`paths` has a row of readings for each unit."""
    data = {"unit": np.repeat(np.arange(len(paths)), len(times)), "time": np.tile(times, len(paths))}
    return relpipe.fit_degradation(data | {"value": np.ravel(paths)}, **{"path": "linear"} | keys)


def lines(*lives):
    return [100 + 10 * TIMES / life for life in lives]


def rows_of(lot):
    return [(one.unit, time, value) for one in lot for time, value in zip(one.time, one.value, strict=True)]


@pytest.mark.parametrize("fails", [{"below": 40}, {"below": "80%"}, {"drift": 10}, {"drift": "20%"}], ids=str)
def test_a_falling_unit_fails_on_reaching_a_limit_that_is_set_from_its_first_reading(fails):
    unit = fit([[50, 45, 42, 40, 38]], fails=fails, method="none").units[0]
    assert (unit.status, unit.time, unit.time_upper) == ("failed", 500, 750)


def test_a_unit_is_known_to_be_good_only_while_every_parameter_is_read():
    rows = [("A", 0, 100, 1), ("A", 100, 101, 2), ("A", 200, "", 3)]
    result = analyzed(TWO_PARAMETERS + "requirement: {survive: 200}", sheet("unit,time,r,v", rows))
    assert (outcomes(result)["A"], result.verdict) == (("censored", 100, None), "inconclusive")


def test_a_unit_fails_when_the_first_of_its_parameters_does():
    rows = [("A", 0, 100, 1), ("A", 100, 104, 3), ("A", 200, 108, 6), ("A", 300, 112, 9)]
    result = analyzed(TWO_PARAMETERS, sheet("unit,time,r,v", rows))
    assert (outcomes(result)["A"], result.units[0].mode) == (("failed", 100, 200), "v")


@pytest.mark.parametrize(
    ("lives", "status"),
    [
        ((2000, 2000, 2000, 5900), "projected"),
        ((2000, 2000, 2000, 6100), "censored"),
        ((80_000, 90_000, 99_000), "projected"),
        ((80_000, 90_000, 101_000), "censored"),
    ],
)
def test_the_horizon_is_three_medians_and_at_most_a_hundred_times_the_test(lives, status):
    assert fit(lines(*lives), fails={"above": 110}).units[-1].status == status


def test_a_path_earns_each_step_at_the_speed_of_that_step():
    plan = (
        "parameters: {r: {fails: {above: 110}}}\ndegradation: {path: linear}\n"
        f"use: {{temperature: {USE}}}\nacceleration: {{temperature: {{law: arrhenius, ea: {EA}}}}}\n"
        "legs: {a: {steps: [{duration: 500, stress: {temperature: 85}}, {stress: {temperature: 105}}]}}"
    )
    speed = factor(105) / factor(85)
    worn = np.minimum(TIMES, 500) + speed * np.maximum(TIMES - 500, 0)
    result = analyzed(plan, sheet("unit,time,r", zip("AAAAA", TIMES, 100 + worn / 400, strict=True)))
    assert outcomes(result)["A"] == ("projected", pytest.approx(500 + 3500 / speed), None)


@pytest.mark.parametrize("method", ["mixed", "pooled"])
def test_a_model_takes_a_limit_on_drift_from_the_start_of_each_unit(method):
    """Moving each unit's whole path by its own amount changes no drift, and so no life."""
    paths = np.array([one.value for one in Scenario("mixed", "normal", 12, readouts=5, hours=1000).draw(1)])
    plain, moved = (
        fit(values, fails={"drift": 10}, method=method).life.b10 for values in (paths, paths + np.c_[:24:2])
    )
    assert (moved.value, moved.lower) == pytest.approx((plain.value, plain.lower), rel=1e-3)


def test_hard_failures_in_one_leg_borrow_the_acceleration_of_the_drift():
    """The cracks come long before any drift matters, so B10 is that of their own fit, moved to use."""
    scenario, cracks = (
        Scenario("mixed", "normal", 15, accelerated=True),
        {f"125C-{n}": 25.0 * n for n in range(1, 7)},
    )
    plan = (
        "parameters: {r: {fails: {above: 110}}}\ndegradation: {method: mixed, path: linear}\n"
        f"use: {{temperature: {USE}}}\nacceleration: {{temperature: arrhenius}}\nlife: {{distribution: weibull}}"
    )
    lot = scenario.draw(1)
    readings = [(*row, row[0].split("C")[0]) for row in rows_of(lot)]
    table = sheet("unit,time,status,temperature", [(unit, time, "failed", 125) for unit, time in cracks.items()])
    result = analyzed(plan, sheet("unit,time,r,temperature", readings), table)
    speeds = {name: leg.acceleration_factor.value for name, leg in result.legs.items()}
    ages = stats.CensoredData(
        uncensored=[time * speeds["125C"] for time in cracks.values()],
        right=[200 * speeds[one.leg] for one in lot if one.unit not in cracks],
    )
    shape, _, scale = stats.weibull_min.fit(ages, floc=0)
    assert "acceleration-borrowed" in {finding.code for finding in result.findings}
    assert result.life.b10.value == pytest.approx(stats.weibull_min.ppf(0.1, shape, scale=scale), rel=0.03)


def test_tm21_claims_no_reliability_past_its_reporting_limit():
    """Twenty units tested for 10,000 h may be projected to 60,000 h."""
    times, rates = np.arange(0.0, 10_001, 1000), np.linspace(0.9e-6, 1.1e-6, 20)
    model = fit(100 * np.exp(-np.outer(rates, times)), times, fails={"below": "70%"}, method="tm21").life.model
    assert model.reliability(59_000).lower > 0.99
    assert model.reliability(61_000).lower is None


def test_the_noise_in_the_paths_widens_the_bounds_at_the_level_that_is_asked_for():
    """Noise adds its scatter in quadrature, so any two levels must give the same scatter per normal score.

    Noise also shifts the upper bound of B10, so only the lower bound shows the scatter alone.
    """
    paths = [one.value for one in Scenario("pseudo", "lognormal", 30, noise=0.5, readouts=5).draw(1)]
    life = fit(paths, 3 * TIMES, fails={"above": 110}, life={"distribution": "lognormal"}).life

    def scatter(confidence):
        wide, plain = (model.quantile(0.1, confidence=confidence, sides=1) for model in (life.model, life.fit))
        added = np.log(wide.lower / wide.value) ** 2 - np.log(plain.lower / plain.value) ** 2
        return np.sqrt(added) / stats.norm.ppf(confidence)

    assert scatter(0.99) == pytest.approx(scatter(0.8), rel=1e-3)
    assert scatter(0.99) > 0.01


def test_an_automatic_path_is_bounded_under_the_paths_that_fit_as_well():
    """A straight and an exponential path look alike over a drift of 3%, but part long before 50%."""
    paths = [one.value for one in Scenario("pseudo", "normal", 60, noise=0.3, readouts=5).draw(1)]
    auto, straight, exponential = (
        fit(paths, 3 * TIMES, fails={"above": 150}, path=path, life={"distribution": "lognormal"}).life.b10
        for path in ("auto", "linear", "exponential")
    )
    assert auto.lower < exponential.value < straight.value < auto.upper


def test_no_other_choice_is_shown_to_pass_while_a_file_is_unread():
    plan = "parameters: {r: {fails: {above: 110}}}\ndegradation: {path: linear}\nrequirement: {b10: 1000}"
    readings = sheet("unit,time,r", rows_of(Scenario("pseudo", "weibull", 15).draw(1)))
    whole, damaged = analyzed(plan, readings), analyzed(plan, readings, "unit,time (cycles),r\nZ,0,100\nZ,5,101\n")
    assert any(row.verdict == "pass" and not row.chosen for row in whole.sensitivity)
    assert not damaged.complete
    assert "pass" not in {row.verdict for row in damaged.sensitivity}


def test_a_pass_cannot_rest_on_a_path_that_was_picked_from_equals():
    """The wobble has neither slope nor bend, so the straight path is best, and the exponential is next to it."""
    rates, wobble = 0.003 * stats.norm.ppf(np.arange(0.5, 20) / 20, 1, 0.1), 0.05 * np.array([1, -4, 6, -4, 1])
    lot = [series(f"U{n}", TIMES, 100 + rate * TIMES + (-1) ** n * wobble) for n, rate in enumerate(rates)]
    readings = sheet("unit,time,r", rows_of(lot))

    def result(path, target=1):
        plan = f"parameters: {{r: {{fails: {{above: 150}}}}}}\ndegradation: {{method: mixed, path: {path}}}\n"
        return analyzed(plan + f"requirement: {{b10: {target}}}", readings)

    target = 0.99 * result("linear").judgement.estimate.lower
    stated, automatic = result("linear", target), result("auto", target)
    assert automatic.judgement.estimate == stated.judgement.estimate
    assert (stated.verdict, automatic.verdict) == ("pass", "inconclusive")
