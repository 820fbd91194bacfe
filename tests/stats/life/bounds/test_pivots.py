"""Complete and type II samples, and bounds when the distribution was chosen from the data."""

import numpy as np
import pytest
from scipy import stats

from relpipe import fit_life


@pytest.mark.parametrize("units", [3, 10, 30])
def test_a_complete_lognormal_sample_gets_the_noncentral_t_bounds(units):
    logs = np.random.default_rng(units).normal(5, 0.5, units)
    b10 = fit_life(np.exp(logs), distribution="lognormal").quantile(0.1, sides=1)
    factors = (logs.mean() - np.log([b10.lower, b10.upper])) / logs.std(ddof=1) * np.sqrt(units)
    levels = stats.nct.cdf(factors, units - 1, stats.norm.ppf(0.9) * np.sqrt(units))
    assert levels == pytest.approx([0.95, 0.05], abs=0.005)  # three standard errors of the table


def test_a_weibull_test_stopped_at_its_third_failure_has_bounds_that_hold():
    rng, truth, lots = np.random.default_rng(1), (-np.log(0.9)) ** 0.5, 1000
    held = np.zeros(2)
    for _ in range(lots):
        lives = np.sort(rng.weibull(2, 12))
        b10 = fit_life(np.minimum(lives, lives[2]), lives <= lives[2]).quantile(0.1, confidence=0.8, sides=1)
        held += b10.lower <= truth, truth <= b10.upper
    assert held / lots == pytest.approx([0.8, 0.8], abs=0.04)


def test_the_bounds_on_b10_and_on_reliability_agree():
    fit = fit_life([110, 158, 182, 200, 200], [1, 1, 1, 1, 0], count=[1, 1, 1, 1, 6])
    b10 = fit.quantile(0.1, sides=1)
    assert fit.reliability(b10.lower, sides=1).lower == pytest.approx(0.9)
    assert fit.reliability(b10.upper, sides=1).upper == pytest.approx(0.9)


@pytest.mark.parametrize(("units", "both"), [(10, True), (400, False)])
def test_auto_spans_a_distribution_until_the_data_rule_it_out(units, both):
    lives = stats.lognorm.ppf(np.arange(1, units + 1) / (units + 1), 0.5)
    auto, lognormal, weibull = (
        fit_life(lives, distribution=name).quantile(0.01) for name in ("auto", "lognormal", "weibull")
    )
    assert weibull.lower < lognormal.lower
    assert (auto.value, auto.lower) == (lognormal.value, weibull.lower if both else lognormal.lower)
