"""Plotting positions, the tests between legs, and failure modes."""

import numpy as np
import pytest
from scipy import integrate, stats

from relpipe.lot.life.api import fit_life, fit_modes
from relpipe.stats.life.checks import same_modes
from relpipe.stats.life.nonparametric import kaplan_meier, turnbull

LAWS = {"acceleration": {"volts": "power"}, "use": {"volts": 5}}


def test_kaplan_meier_and_turnbull_agree_with_scipy():
    time, failed = np.array([3, 5, 5, 6, 8, 8, 11, 12.0]), np.array([1, 1, 0, 0, 1, 1, 1, 0]) == 1
    expected = stats.ecdf(stats.CensoredData.right_censored(time, ~failed)).cdf
    for estimator in (kaplan_meier, turnbull):
        times, cdf = estimator(fit_life(time, failed).sample)
        assert times.tolist() == [3, 5, 8, 11]
        assert cdf == pytest.approx(expected.evaluate(times), abs=1e-6)


def test_turnbull_shares_out_overlapping_intervals():
    # With mass p in (1, 2] and 1 − p in (3, 4], the likelihood is p²(1 − p).
    times, cdf = turnbull(fit_life([0, 1, 3], time_upper=[2, 5, 4], count=[2, 4, 1]).sample)
    assert (times.tolist(), cdf.tolist()) == ([2, 4], pytest.approx([2 / 3, 1], abs=1e-6))


def test_rank_regression_uses_johnsons_adjusted_ranks():
    ranks = np.array([1, 2.25, 4.125])
    line = stats.linregress(np.log(-np.log1p(-(ranks - 0.3) / 5.4)), np.log([51, 150, 400]))
    found = fit_life([51, 95, 150, 220, 400], [1, 0, 1, 0, 1]).rank_regression()
    assert (found["shape"], found["scale"]) == pytest.approx((1 / line.slope, np.exp(line.intercept)))


def test_leg_tests_agree_with_bartlett_and_the_f_test():
    volts = np.repeat([10.0, 20, 40], 6)
    logs = (
        -2 * np.log(volts) + 0.5 * (volts == 20) + np.random.default_rng(3).normal(0, 0.1 + volts / 100)
    ).reshape(3, 6)
    tests = fit_life(np.exp(logs.ravel()), stress={"volts": volts}, **LAWS, distribution="lognormal").tests()
    assert tests["common_shape"].p == pytest.approx(stats.bartlett(*logs).pvalue, rel=0.05)
    within, about_line = 6 * logs.var(axis=1).sum(), np.polyfit(np.log(volts), logs.ravel(), 1, full=True)[1][0]
    assert tests["law_fit"].p == pytest.approx(stats.f.sf(15 * (about_line / within - 1), 1, 15), rel=0.05)


def test_the_mix_of_modes_is_pearsons_test():
    counts = np.array([[9, 1], [4, 6], [2, 12.0]])
    assert same_modes(counts).p == pytest.approx(stats.chi2_contingency(counts).pvalue)


def test_the_part_fails_at_the_first_mode():
    rng = np.random.default_rng(2)
    wear, flaw = 1000 * rng.weibull(5, 60), 3000 * rng.weibull(0.8, 60)
    time = np.minimum(wear, flaw)
    model = fit_modes(time, mode=np.where(wear < flaw, "wear", "flaw"))
    alone = [fit_life(time, own).with_wald_bounds().estimates() for own in (wear < flaw, flaw < wear)]

    def survival(age):
        return np.exp(-sum((age / each["scale"].value) ** each["shape"].value for each in alone))

    b10, mean = model.quantile(0.1), model.mean()
    assert survival(b10.value) == pytest.approx(0.9)
    assert model.reliability(b10.lower).lower == pytest.approx(0.9, rel=1e-4)
    assert mean.lower < mean.value == pytest.approx(integrate.quad(survival, 0, 3000)[0], rel=1e-4)


def test_a_sparse_mode_still_shortens_the_life():
    time, mode = [20, 800, 850, 900, 950, 1000, 1100], ["flaw"] + ["wear"] * 6
    model = fit_modes(time, mode=mode)
    assert model.sparse == ("flaw",)
    assert model.quantile(0.1).value == fit_life(time).quantile(0.1).value < model.modes["wear"].quantile(0.1).value


def test_a_few_early_flaws_are_not_hidden_among_the_wear_out():
    """Three flaws in 20 units by 300 h: the binomial alone leaves B10 below that entirely credible."""
    time = np.r_[60, 170, 300, np.linspace(800, 1100, 17)]
    model = fit_modes(time, mode=["flaw"] * 3 + ["wear"] * 17)
    b10 = model.quantile(0.1, sides=1)
    assert b10.lower < 60 < fit_life(time).quantile(0.1, sides=1).lower
    assert model.reliability(b10.lower, sides=1).lower == pytest.approx(0.9, rel=1e-3)


def test_sparse_modes_take_the_acceleration_of_the_whole_lot():
    temperature = np.repeat([85, 125], 10)
    time = np.r_[np.linspace(8000, 11_000, 10), 30, 90, np.linspace(800, 1100, 8)]
    law = {"stress": {"temperature": temperature}, "use": {"temperature": 50}}
    mode = np.where(time < 100, "flaw", "wear")
    model = fit_modes(time, mode=mode, acceleration={"temperature": "arrhenius"}, **law)
    ea = model.overall.estimates()["activation_energy"].value
    flaws = fit_life(time, mode == "flaw", acceleration={"temperature": {"law": "arrhenius", "ea": ea}}, **law)
    for stress in (None, {"temperature": 125}):
        expected = flaws.quantile(0.1, stress=stress).lower
        assert model.rest.quantile(0.1, stress=stress).lower == pytest.approx(expected, rel=1e-3)
        assert model.quantile(0.1, stress=stress).lower <= expected * 1.001
