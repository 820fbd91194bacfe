"""The distribution-free bounds, against the binomial ones and against simulated lots."""

import numpy as np
import pytest
from scipy import stats

from relpipe.stats.conditions import Conditions
from relpipe.stats.life.bounds.beta_product import BetaProduct
from relpipe.stats.life.sample import Sample

ONE_SIDED = {"confidence": 0.9, "sides": 1}


def sample(lower, upper, count=None):
    count = np.ones(len(lower)) if count is None else np.array(count, float)
    legs = np.zeros(len(lower), int)
    return Sample(np.array(lower, float), np.array(upper, float), count, legs, Conditions.unaccelerated())


TIMES = np.arange(1.0, 41)
COMPLETE = sample(TIMES, TIMES)


@pytest.mark.parametrize("failed", [1, 7, 39])
def test_without_censoring_the_bounds_are_clopper_and_pearsons(failed):
    found = BetaProduct(COMPLETE).reliability(failed + 0.5, confidence=0.9)
    exact = stats.binomtest(40 - failed, 40).proportion_ci(0.9)
    assert (found.value, found.lower, found.upper) == pytest.approx((1 - failed / 40, exact.low, exact.high))


def test_a_quantile_is_bounded_by_the_binomial_order_statistics():
    found = BetaProduct(COMPLETE).quantile(0.25, **ONE_SIDED)
    assert (found.value, round(found.lower), found.upper) == (
        10,
        stats.binom.ppf(0.1, 40, 0.25),
        stats.binom.ppf(0.9, 40, 0.25) + 1,
    )


@pytest.mark.parametrize(("units", "bound"), [(21, None), (22, 1000)])
def test_it_takes_22_survivors_to_bound_b10_with_90_percent_confidence(units, bound):
    assert BetaProduct(sample([1000], [np.inf], [units])).quantile(0.1, **ONE_SIDED).lower == bound


def test_a_failure_between_readouts_counts_against_each_bound_in_turn():
    found = BetaProduct(sample([100, 500], [500, np.inf], [5, 15])).reliability(300, **ONE_SIDED)
    assert (found.lower, found.upper) == (pytest.approx(stats.beta.ppf(0.1, 15, 6)), None)


def test_units_that_left_within_an_interval_do_not_dilute_its_failures():
    found = BetaProduct(sample([0, 50, 500], [300, np.inf, np.inf], [5, 900, 15])).reliability(400, **ONE_SIDED)
    assert found.lower == pytest.approx(stats.beta.ppf(0.1, 15, 6))


def test_the_bounds_hold_under_staggered_censoring():
    rng, held = np.random.default_rng(3), []
    for _ in range(400):
        life, end = rng.exponential(size=30), rng.uniform(0, 1.5, 30)
        bounds = BetaProduct(sample(np.minimum(life, end), np.where(life < end, life, np.inf)))
        found = bounds.reliability(0.5, **ONE_SIDED)
        held.append([found.lower <= np.exp(-0.5), np.exp(-0.5) <= found.upper, bounds.mean(**ONE_SIDED).lower <= 1])
    assert (np.mean(held, axis=0) >= 0.9).all()


def test_an_error_that_the_ages_share_moves_the_bounds_of_a_large_lot_by_its_normal_quantile():
    times = stats.expon.ppf((np.arange(2000) + 0.5) / 2000)
    bounds = BetaProduct(sample(times, times, [1000] * 2000), log_error=0.3)
    factor, median = np.exp(0.3 * stats.norm.ppf(0.9)), bounds.quantile(0.5, **ONE_SIDED)
    assert (median.lower, median.upper) == pytest.approx((np.log(2) / factor, np.log(2) * factor), rel=0.01)
    assert bounds.reliability(1.0, **ONE_SIDED).lower == pytest.approx(np.exp(-factor), rel=0.01)


def test_a_constant_hazard_carries_the_bound_to_ages_before_the_first_failure():
    found = BetaProduct(COMPLETE, early_shape=1.0).reliability(0.1, **ONE_SIDED)
    assert np.log(found.lower) == pytest.approx(0.1 * np.log(0.1) / 40, rel=0.04)
