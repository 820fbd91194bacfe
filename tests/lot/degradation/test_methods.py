"""Each method against a published value, R, a closed form or a known truth."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from relpipe.errors import InputError
from relpipe.lot.degradation.analysis import analyse_degradation
from relpipe.lot.degradation.api import fit_degradation
from relpipe.lot.types.inputs import LegStress
from relpipe.lot.types.unit import UnitResult
from relpipe.lot.verdict.judge import judge
from relpipe.lot.verdict.sensitivity import analyse_sensitivity
from tests.lot.degradation.lots import EA, TEMPERATURES, USE, Scenario, factor, plan_of, series, true_life

pytestmark = pytest.mark.filterwarnings("error")
MODELS = [
    ("pooled", "levels"),
    ("mixed", "normal"),
    ("mixed", "lognormal"),
    ("wiener", "wiener"),
    ("gamma", "gamma"),
    ("destructive", "levels"),
]
ARRHENIUS = {"use": {"temperature": USE}, "acceleration": {"temperature": "arrhenius"}}


def analyse(scenario, plan=None, recorded=(), lot=None):
    return analyse_degradation(plan or scenario.plan, scenario.legs, lot or scenario.draw(1), recorded)


def codes(outcome):
    return {one.code: one.severity for one in (*outcome.findings, *outcome.life.findings)}


@pytest.mark.parametrize(("method", "model"), [("pseudo", "weibull"), ("tm21", "lumens"), *MODELS])
def test_each_method_recovers_its_own_model(method, model):
    life = analyse(Scenario(method, model, 1400 if method == "destructive" else 300, True, noise=0.05)).life
    for found, truth in (
        (life.b10, true_life(model, 0.1)),
        (life.median, true_life(model, 0.5)),
        (life.estimates["activation_energy"], EA),
    ):
        assert found.value == pytest.approx(truth, rel=0.2)
        assert abs(found.value - truth) < found.upper - found.lower < 0.7 * truth
    assert life.stress_plots and life.reliability and any(one.leg is None for one in life.probability)


@pytest.mark.parametrize(("method", "path"), [("pooled", "logarithmic"), ("mixed", "power"), ("mixed", "sqrt")])
def test_acceleration_scales_time_on_a_bent_path(method, path):
    shape = {
        "logarithmic": lambda t: 100 + np.log(t),
        "power": lambda t: 100 * t**0.01,
        "sqrt": lambda t: 100 + t**0.5 / 10,
    }
    scenario, rng, time = Scenario(method, "levels", 0, True), np.random.default_rng(2), np.geomspace(5, 200, 6)
    lot = [
        series(
            f"{level}-{unit}",
            time,
            shape[path](time * factor(level)) + rng.normal(0, 0.02) + rng.normal(0, 0.01, 6),
            f"{level:g}C",
        )
        for level in TEMPERATURES
        for unit in range(12)
    ]
    life = analyse(scenario, plan_of(method, "auto" if path == "sqrt" else path, **ARRHENIUS), lot=lot).life
    assert life.estimates["activation_energy"].value == pytest.approx(EA, rel=0.02)
    assert life.median.value == pytest.approx(
        {"logarithmic": np.exp(10), "power": 1.1**100, "sqrt": 1e4}[path], rel=0.05
    )


def test_the_photointerrupters_of_kwon_huh_and_lim():
    """Readings simulated about the paper's lines, with exactly its mean and pure error at every readout."""
    rows, scores = [], stats.zscore(stats.norm.ppf(np.arange(0.5, 20) / 20), ddof=1)
    for celsius, rate in ((85, 2.61e-5), (100, 4.01e-5), (115, 6.93e-5)):
        for time in range(0, 1001, 250):
            rows += [
                (unit, time, 10 ** (0.2364 - rate * time + 0.06905 * z), celsius, 50)
                for unit, z in enumerate(scores)
            ]
    outcome = fit_degradation(
        pd.DataFrame(rows, columns=["unit", "time", "ic", "temperature", "current"]),
        value="ic",
        fails={"below": 0.4},
        method="pooled",
        path="exponential",
        use={"temperature": 40, "current": 18},
        acceleration={"temperature": "arrhenius", "current": {"law": "power", "exponent": 0.9807}},
    )
    found = {key: one.value for key, one in outcome.parameters["ic"].estimates.items()}
    printed = {
        "intercept_log10": 0.2364,
        "sigma_log10": 0.06905,
        "activation_energy": 0.389,
        "life_deviation": 45_056,
    }
    printed |= {"population_lower": 325_579, "population_upper": 502_195}
    assert {key: found[key] for key in printed} == pytest.approx(printed, rel=0.005)
    assert outcome.life.mean.value == pytest.approx(413_887, rel=0.005)
    assert [one.value for one in outcome.life.acceleration_factors.values()] == pytest.approx(
        [16.63, 27.59, 44.01], rel=0.005
    )


def test_the_pooled_checks_match_scipy_and_catch_rates_that_differ():
    scenario = Scenario("pooled", "weibull", 25)
    values = np.array([one.value for one in scenario.draw(1)])
    outcome, time = analyse(scenario), scenario.draw(1)[0].time
    tests = outcome.parameters["r"].legs["all"].tests
    assert tests["bartlett"].statistic == pytest.approx(stats.bartlett(*values.T).statistic)
    about_line = np.polyfit(np.tile(time, 25), values.ravel(), 1, full=True)[1][0]
    pure = np.sum((values - values.mean(axis=0)) ** 2)
    assert tests["lack_of_fit"].statistic == pytest.approx((about_line - pure) / 5 / (pure / (175 - 7)))
    assert codes(outcome)["variance-differs"] == "blocker"


def test_the_mixed_model_matches_nlme():
    """lme(r ~ time, random = ~ time | unit, method = "ML") on this simulated, unbalanced lot."""
    scenario = Scenario("mixed", "normal", 12)
    lot = [
        series(one.unit, one.time[: 7 - (i % 3 == 0)], one.value[: 7 - (i % 3 == 0)])
        for i, one in enumerate(scenario.draw(1))
    ]
    outcome = analyse(scenario, lot=lot)
    found = {key: one.value for key, one in outcome.parameters["r"].estimates.items()}
    expected = {
        "intercept": 100.1142,
        "rate": 0.000988969,
        "intercept_deviation": 0.331832,
        "rate_deviation": 9.90432e-05,
        "correlation": -0.38357,
        "sigma": 0.175917,
    }
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=2e-3)
    assert outcome.life.log_likelihood == pytest.approx(0.7637423, abs=1e-4)


def test_a_singular_covariance_is_a_valid_fit():
    time, wobble = np.arange(5.0) * 250, np.array([1, -2, 0, 2, -1]) * 0.1
    lot = [
        series(str(unit), time, 100 + rate * time + wobble)
        for unit, rate in enumerate([0.003, 0.004, 0.005, 0.004])
    ]
    outcome = analyse(Scenario("mixed", "normal", 4), lot=lot)
    assert outcome.parameters["r"].estimates["intercept_deviation"].value < 0.05
    assert outcome.life.median.value == pytest.approx(2500, rel=1e-3)


def test_the_processes_match_the_fits_and_passage_times_of_scipy():
    steps = np.diff([one.value for one in Scenario("gamma", "gamma", 8).draw(1)]).ravel()
    shape, _, scale = stats.gamma.fit(steps, floc=0)
    gamma, wiener = (analyse(Scenario(method, "gamma", 8)).life for method in ("gamma", "wiener"))
    assert stats.gamma.sf(10, shape * gamma.b10.value / 500, scale=scale) == pytest.approx(0.1, rel=1e-3)
    mean, size = 500 * 10 / steps.mean(), 500 * 100 / steps.var()
    assert wiener.b10.value == pytest.approx(stats.invgauss.ppf(0.1, mean / size, scale=size), rel=1e-4)
    assert wiener.mean.value == pytest.approx(mean, rel=1e-3)


def test_a_process_is_blocked_when_units_keep_their_own_rates():
    assert codes(analyse(Scenario("wiener", "weibull", 20, noise=0.02)))["units-differ"] == "blocker"


@pytest.mark.parametrize(
    ("units", "hours", "start", "limit"), [(20, 6000, 1000, 36_000), (10, 13_000, 6000, 71_500)]
)
def test_tm21_keeps_to_its_window_and_reporting_limit(units, hours, start, limit):
    time = np.arange(0.0, hours + 1, 1000)
    flux = np.where(time < start, 1.0, 0.99 * np.exp(-2e-6 * time))
    lot = [series(str(unit), time, (90 + unit) * flux) for unit in range(units)]
    outcome = analyse(Scenario("tm21", "lumens", units), lot=lot)
    found = {key: one.value for key, one in outcome.parameters["r"].legs["all"].estimates.items()}
    expected = {"initial_constant": 0.99, "decay_rate": 2e-6, "calculated_life": np.log(0.99 / 0.7) / 2e-6}
    assert found == pytest.approx(
        expected | {"window_start": start, "reporting_limit": limit, "reported_life": limit}
    )
    assert (outcome.life.median.value, outcome.life.median.lower) == (None, pytest.approx(limit))
    assert codes(analyse(Scenario("tm21", "lumens", 9), lot=lot[:9]))["too-few-readings"] == "blocker"


@pytest.mark.parametrize(("method", "model"), MODELS)
def test_one_level_of_stress_gives_no_life_at_use(method, model):
    scenario = Scenario(method, model, 14, True)
    outcome = analyse(scenario, lot=[one for one in scenario.draw(1) if one.leg == "125C"])
    assert outcome.life.b10.value is None and outcome.life.model is None
    assert codes(outcome)["acceleration-not-estimable"] == "blocker"
    assert outcome.parameters["r"].legs["125C"].estimates["rate"].value == pytest.approx(
        factor(125) / 1000, rel=0.3
    )


@pytest.mark.parametrize("accelerated", [False, True])
def test_hard_failures_shorten_a_modelled_life(accelerated):
    scenario = Scenario("mixed", "normal", 15, accelerated)
    leg, end = list(scenario.legs)[-1], scenario.draw(1)[0].time[-1]
    broken = [UnitResult(leg, f"{leg}-{unit}", "failed", end * (unit + 1) / 6, mode="crack") for unit in range(4)]
    life = analyse(scenario, recorded=broken).life
    assert life.b10.lower < life.b10.value < 0.6 * analyse(scenario).life.b10.value
    if not accelerated:
        times = stats.CensoredData(uncensored=[unit.time for unit in broken], right=[end] * 11)
        shape, _, scale = stats.weibull_min.fit(times, floc=0)
        assert life.b10.value == pytest.approx(stats.weibull_min.ppf(0.1, shape, scale=scale), rel=0.1)


def test_two_modelled_parameters_multiply_their_reliabilities():
    scenario, limit = Scenario("mixed", "normal", 15), {"fails": {"above": 110}}
    lot = scenario.draw(1)
    both = analyse(
        scenario,
        plan_of("mixed", parameters={"r": limit, "v": limit}),
        lot=lot + [replace(one, parameter="v") for one in lot],
    )
    assert analyse(scenario).life.model.reliability(both.life.b10.value).value == pytest.approx(0.9**0.5, rel=1e-4)


def test_default_pseudo_bounds_grow_with_the_noise_in_the_paths():
    def widening(noise):
        plan = plan_of(life={"distribution": "weibull"})
        life = analyse(Scenario("pseudo", "weibull", 20, noise=noise), plan).life
        plain = life.fit.quantile(0.1)
        assert life.b10.value == plain.value
        return np.log(life.b10.upper / life.b10.lower) / np.log(plain.upper / plain.lower)

    assert widening(0.0) == pytest.approx(1)
    assert widening(0.8) > 1.1


def test_default_pseudo_bounds_hold_under_each_near_equal_distribution():
    scenario = Scenario("pseudo", "weibull", 20, noise=0.0)
    spanning = analyse(scenario).life.b10
    each = [analyse(scenario, plan_of(life={"distribution": name})).life.b10 for name in ("weibull", "lognormal")]
    assert spanning.lower == pytest.approx(min(one.lower for one in each))
    assert spanning.upper == pytest.approx(max(one.upper for one in each))


def test_the_back_test_measures_a_path_that_bends():
    time = np.arange(5.0) * 250
    lot = [series(str(unit), time, 100 + (1 + unit / 50) * np.array([0, 1, 2, 4, 7])) for unit in range(5)]
    outcome = analyse(Scenario("pseudo", "weibull", 5), lot=lot)
    result = outcome.parameters["r"].back_test
    assert (result.fitted_until, result.predicted_at, result.units) == (500, 1000, 5)
    assert (result.bias, result.relative_error) == pytest.approx((-3 * 1.04, 3 / 7))
    assert "back-test" in codes(outcome)


def test_the_user_is_told_when_an_equally_good_path_changes_the_verdict():
    """A straight and an exponential path look alike over a drift of 3%, but part long before 50%."""
    scenario = Scenario("pseudo", "normal", 60, noise=0.3)
    keys = {"fails": {"above": 150}, "life": {"distribution": "lognormal"}}
    target = 0.97 * analyse(scenario, plan_of(**keys)).life.model.quantile(0.1, confidence=0.9, sides=1).lower
    plan = plan_of(**keys, requirement={"b10": target})
    outcome = analyse(scenario, plan)
    verdict = judge(plan, scenario.legs, outcome.units, outcome.life, outcome.life.findings)
    rows, findings = analyse_sensitivity(plan, scenario.legs, outcome, verdict)
    paths = {row.setting: row for row in rows if row.choice == "path"}
    assert {row.choice for row in rows if row.chosen} == {"path", "method", "horizon", "distribution"}
    assert verdict.outcome == "pass" != paths["exponential"].verdict
    assert paths["exponential"].fits_as_well and not paths["logarithmic"].fits_as_well
    assert any(one.code == "choice-matters" and "exponential" in str(one.message) for one in findings)


def test_a_lot_with_no_criterion_is_only_plotted():
    outcome = analyse_degradation(plan_of(parameters={}), {"all": LegStress({})}, [series("A", [0, 9], [1, 2])], ())
    assert (outcome.units[0].status, outcome.units[0].time, len(outcome.parameters["r"].paths)) == (
        "censored",
        9,
        1,
    )


@pytest.mark.parametrize(
    ("change", "keys", "said"),
    [
        ({"time": [0, -1]}, {}, "row 1"),
        ({"time": [0]}, {}, "has 1 rows"),
        ({"value": ["1", "x"]}, {}, "must hold numbers"),
        ({}, {"method": "guess"}, "method: "),
        ({}, {"acceleration": {"temperature": "arrhenius"}}, "no column 'temperature'"),
    ],
)
def test_bad_arrays_are_refused_with_the_place(change, keys, said):
    with pytest.raises(InputError, match=said):
        fit_degradation({"unit": ["A", "A"], "time": [0, 1], "value": [1, 2]} | change, fails={"above": 3}, **keys)
