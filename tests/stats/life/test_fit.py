import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, special, stats

from relpipe.errors import FitError, InputError
from relpipe.lot.life.api import fit_life
from relpipe.stats.estimate import Estimate
from relpipe.stats.life.likelihood import newton

AGES = np.array([31, 58, 90, 104, 141, 177, 203, 250, 250, 250.0])
FAILED = AGES < 250
PEERS = {
    "weibull": lambda p: stats.weibull_min(p["shape"], scale=p["scale"]),
    "exponential": lambda p: stats.expon(scale=p["scale"]),
    "lognormal": lambda p: stats.lognorm(p["sigma"], scale=np.exp(p["mu"])),
    "loglogistic": lambda p: stats.fisk(1 / p["sigma"], scale=np.exp(p["mu"])),
    "normal": lambda p: stats.norm(p["mu"], p["sigma"]),
}


def values(fit):
    return {name: estimate.value for name, estimate in fit.with_wald_bounds().estimates().items()}


def numbers(estimate):
    return np.array([estimate.value, estimate.lower, estimate.upper], dtype=float)


@pytest.mark.parametrize("distribution", PEERS)
def test_every_kind_of_censoring_reaches_the_peak_of_scipys_likelihood(distribution):
    fit = fit_life(
        [40, 75, 130, 0, 60, 100, 200],
        ["F"] * 6 + ["S"],
        time_upper=[None, None, None, 50, 100, 180, None],
        count=[1, 2, 1, 2, 3, 1, 5],
        distribution=distribution,
    )

    def height(parameters):
        life = PEERS[distribution](parameters)
        chances = [life.cdf(50), life.cdf(100) - life.cdf(60), life.cdf(180) - life.cdf(100), life.sf(200)]
        return life.logpdf([40, 75, 75, 130]).sum() + np.log(chances) @ [2, 3, 1, 5]

    best = values(fit)
    assert fit.log_likelihood == pytest.approx(height(best), rel=1e-10)
    assert all(
        height(best | {name: best[name] * nudge}) < height(best) for name in best for nudge in (0.9999, 1.0001)
    )
    life = PEERS[distribution](best)
    assert fit.mean().value == pytest.approx(life.mean())
    assert fit.quantile(0.3).value == pytest.approx(life.ppf(0.3))
    assert fit.reliability(90).value == pytest.approx(life.sf(90))


def test_device_a_agrees_with_survreg(shared):
    table = pd.read_csv(shared / "cases/life/arrhenius/data.csv")
    laws = {"acceleration": {"temperature": "arrhenius"}, "use": {"temperature": 10}}
    fit = fit_life(table, **laws, distribution="lognormal", bounds="wald")
    assert fit.log_likelihood == pytest.approx(-321.702778, rel=1e-8)
    assert numbers(fit.quantile(0.1)) == pytest.approx([60535.7083, 25583.0117, 143242.399], rel=1e-6)
    assert 0.627879029 + 1.959964 * fit.covariance[1, 1] ** 0.5 == pytest.approx(0.790246832, rel=1e-6)


def test_covariance_of_a_complete_lognormal_sample_has_its_closed_form():
    variance = np.log(AGES).var()
    expected = np.diag([variance / 10, 1 / 20])
    assert fit_life(AGES, distribution="lognormal").covariance == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize(
    ("ask", "scale_of"),
    [
        (lambda fit: fit.quantile(0.1), lambda life, shape: life / (-np.log(0.9)) ** (1 / shape)),
        (lambda fit: fit.mean(), lambda life, shape: life / special.gamma(1 + 1 / shape)),
        (lambda fit: fit.reliability(60), lambda share, shape: 60 / (-np.log(share)) ** (1 / shape)),
    ],
)
def test_likelihood_bounds_lie_where_a_brute_force_profile_has_fallen(ask, scale_of):
    fit = fit_life(AGES, FAILED, bounds="likelihood")
    for bound in numbers(ask(fit))[1:]:

        def depth(shape, bound=bound):
            life = stats.weibull_min(shape, scale=scale_of(bound, shape))
            return fit.log_likelihood - life.logpdf(AGES[FAILED]).sum() - life.logsf(AGES[~FAILED]).sum()

        fall = optimize.minimize_scalar(depth, bounds=(0.3, 6), method="bounded").fun
        assert 2 * fall == pytest.approx(stats.chi2.ppf(0.95, 1), abs=1e-4)


def test_calibrated_bounds_are_near_the_exact_ones_for_a_lognormal_sample():
    fit, logs = fit_life(AGES, distribution="lognormal"), np.log(AGES)
    factors = stats.nct.ppf([0.975, 0.025], 9, stats.norm.ppf(0.9) * 10**0.5) / 10**0.5
    assert numbers(fit.quantile(0.1))[1:] == pytest.approx(
        np.exp(logs.mean() - factors * logs.std(ddof=1)), rel=0.015
    )
    sigma = np.sqrt(10 * logs.var() / stats.chi2.ppf([0.975, 0.025], 9))
    assert numbers(fit.estimates()["sigma"])[1:] == pytest.approx(sigma, rel=0.015)


def test_calibrated_bounds_on_an_activation_energy_are_near_students():
    temperature = np.repeat([85, 105, 125], 4)
    x = 1 / (8.617333262e-5 * (temperature + 273.15))
    logs = 0.7 * x + np.random.default_rng(0).normal(0, 0.4, 12) - 14
    laws = {"acceleration": {"temperature": "arrhenius"}, "use": {"temperature": 40}}
    fit = fit_life(np.exp(logs), stress={"temperature": temperature}, **laws, distribution="lognormal")
    line = stats.linregress(x, logs)
    expected = line.slope + np.array([0, -1, 1]) * stats.t.ppf(0.975, 10) * line.stderr
    assert numbers(fit.estimates()["activation_energy"]) == pytest.approx(expected, rel=0.005)
    factor = fit.acceleration_factor({"temperature": 85})
    assert np.log(numbers(factor)) == pytest.approx(expected * (1 / (8.617333262e-5 * 313.15) - x[0]), rel=0.005)


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.sampled_from([1e-6, 1e9]), st.sampled_from(list(PEERS)), st.booleans())
def test_scale_order_and_counts_change_nothing(seed, factor, distribution, read):
    rng = np.random.default_rng(seed)
    life, count = np.append(rng.weibull(2, 7), [0.3, 0.7]), rng.integers(1, 4, 9)
    time = np.minimum(np.floor(life * 5) / 5 if read else life, 1.0)
    table = pd.DataFrame({"time": time, "status": life < 1, "count": count})
    table["time_upper"] = np.where(read & (life < 1), (np.floor(life * 5) + 1) / 5, np.nan)
    other = table.loc[rng.permutation(table.index.repeat(count))].drop(columns="count")
    other[["time", "time_upper"]] *= factor
    first, second = (fit_life(each, distribution=distribution) for each in (table, other))
    assert numbers(second.quantile(0.1)) / factor == pytest.approx(numbers(first.quantile(0.1)), rel=1e-4, abs=1e-5)


def test_a_large_sample_finds_the_truth():
    life = 1000 * np.random.default_rng(0).weibull(2, 40_000)
    fit = fit_life(np.minimum(life, 900), life < 900)
    assert values(fit) == pytest.approx({"shape": 2, "scale": 1000}, rel=0.02)
    assert fit.bounds == "wald"


def test_an_interaction_and_a_halving_law_match_least_squares():
    rng = np.random.default_rng(1)
    heat, swing = rng.choice([60.0, 80, 100], 40), rng.choice([80.0, 120], 40)
    x = np.column_stack((np.ones(40), -np.log(2) * heat, -np.log(swing), np.log(2) * heat * np.log(swing)))
    logs = x @ [20, 0.1, 2, 0.001] + rng.normal(0, 0.05, 40)
    fit = fit_life(
        {"time": np.exp(logs), "Heat": heat, "swing": swing},
        acceleration={"heat": "halving", "swing": "power", "heat*swing": "interaction"},
        use={"heat": 40, "swing": 50},
        distribution="lognormal",
    )
    slopes, found = np.linalg.lstsq(x, logs)[0], values(fit)
    assert [1 / found["heat_degrees"], found["swing_exponent"], found["heat*swing_coefficient"]] == pytest.approx(
        slopes[1:]
    )


def test_step_stress_maximises_the_cumulative_exposure_likelihood():
    starts, volts = np.array([0, 100, 200.0]), np.array([10, 14, 20.0])
    time = np.array([60, 95, 120, 150, 170, 190, 205, 212, 220, 236, 250, 250.0])
    steps = [(start, {"volts": level}) for start, level in zip(starts, volts, strict=True)]
    fit = fit_life(time, time < 250, steps=steps, acceleration={"volts": "power"}, use={"volts": 5}, bounds="wald")

    def height(mu, exponent, log_sigma):
        rates = (volts / 5) ** exponent
        ages = np.clip(time[:, None] - starts, 0, [100, 100, np.inf]) @ rates
        life, rate = (
            stats.weibull_min(np.exp(-log_sigma), scale=np.exp(mu)),
            rates[np.searchsorted(starts, time) - 1],
        )
        return np.where(time < 250, life.logpdf(ages) + np.log(rate), life.logsf(ages)).sum()

    found = values(fit)
    peak = np.array([np.log(found["scale"]), found["volts_exponent"], -np.log(found["shape"])])
    assert fit.log_likelihood == pytest.approx(height(*peak))
    nudges = 1e-4 * np.eye(3)
    assert all(height(*peak + side * nudge) < height(*peak) for nudge in nudges for side in (-1, 1))
    bend = [
        [sum(i * j * height(*peak + i * a + j * b) for i in (-1, 1) for j in (-1, 1)) for a in nudges]
        for b in nudges
    ]
    assert np.linalg.inv(fit.covariance) == pytest.approx(-np.array(bend) / 4e-8, rel=1e-3)


def test_auto_keeps_the_exponential_for_plenty_of_failures():
    def ideal(count):
        return -np.log1p(-(np.arange(count) + 0.5) / count)

    few, many = (fit_life(ideal(count), distribution="auto") for count in (12, 80))
    assert (next(iter(few.ranking)), few.distribution, many.distribution) == (
        "exponential",
        "weibull",
        "exponential",
    )


def test_a_failure_at_time_zero_stays_outside_the_fit():
    fit = fit_life([0, *AGES], [True, *FAILED])
    assert fit.dead_on_arrival == 1
    assert fit.log_likelihood == pytest.approx(fit_life(AGES, FAILED).log_likelihood)
    assert "7 of 10 failed" in repr(fit)


def test_a_loglogistic_with_a_heavy_tail_has_no_mean():
    assert fit_life([1, 30, 900, 27_000], distribution="loglogistic").mean() == Estimate()


def test_a_fit_that_does_not_converge_is_no_result(monkeypatch):
    monkeypatch.setattr(newton, "_ITERATIONS", 1)
    with pytest.raises(FitError, match="did not converge"):
        fit_life(AGES, FAILED)


HOT = {"acceleration": {"temperature": "arrhenius"}, "use": {"temperature": 40}}


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ({"data": [5, -40, 7]}, "Row 1: time is -40"),
        ({"data": [5, "soon", 7]}, "Row 1: time is 'soon'"),
        ({"data": [5, 6, np.nan]}, "Row 2: time is nan"),
        ({"time_upper": [6, 2, 9]}, "Row 1: time_upper.*ends before"),
        ({"status": ["F", "S", "maybe"]}, "Row 2: status is 'maybe'"),
        ({"status": [1, 2, 0]}, "Row 1: status is 2"),
        ({"status": [1, 0]}, "2 values for 3 times"),
        ({"count": [1, 0.5, 1]}, "Row 1: count"),
        ({"stress": {"temperature": [85, -300, 85]}, **HOT}, "Row 1: temperature.*absolute zero"),
        ({"stress": {"temperature": [85, 95, 85]}}, "temperature has no law"),
        ({"stress": {"temperature": 85}, "acceleration": HOT["acceleration"]}, "level in use"),
        ({"steps": [(5, {"temperature": 85})], **HOT}, "Steps must start at 0"),
        ({"data": {"time": [5, 6], "state": ["x", "y"]}}, "no status"),
        ({"acceleration": {"volts": {"law": "power", "ea": 2}}}, "takes exponent, not ea"),
        ({"data": []}, "no times"),
        ({"distribution": "gamma"}, "no distribution"),
        ({"distribution": "lognormal", "shape": 2}, "Weibull shape"),
    ],
)
def test_bad_input_is_named(arguments, said):
    with pytest.raises(InputError, match=said):
        fit_life(**{"data": [5, 6, 7]} | arguments)
