import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from relpipe.calc import failure_distribution, screen_duration, screen_pair
from relpipe.errors import InputError
from tests.stats.screening.lots import THERMAL

VIBRATION = failure_distribution("power", shape=5, scale=4.0915)


def test_published_screens():
    assert round(screen_duration(THERMAL, fraction=0.99), 1) == 1181.8
    assert round(screen_duration(VIBRATION, fraction=0.99), 4) == 4.0833


@pytest.mark.parametrize(
    ("ours", "peer"),
    [
        (failure_distribution("weibull", shape=0.7, scale=30), stats.weibull_min(0.7, scale=30)),
        (failure_distribution("exponential", scale=30), stats.expon(scale=30)),
        (failure_distribution("lognormal", mu=3, sigma=0.8), stats.lognorm(0.8, scale=math.exp(3))),
        (failure_distribution("loglogistic", mu=3, sigma=0.5), stats.fisk(2, scale=math.exp(3))),
        (failure_distribution("normal", mu=30, sigma=5), stats.norm(30, 5)),
        (failure_distribution("power", shape=2, scale=50), stats.powerlaw(2, scale=50)),
    ],
)
def test_distributions_match_scipy(ours, peer):
    times = np.array([5.0, 25.0, 45.0])
    assert screen_duration(ours, fraction=0.95) == pytest.approx(peer.ppf(0.95))
    assert ours.cdf(times) == pytest.approx(peer.cdf(times))
    assert ours.density(times) == pytest.approx(peer.pdf(times))


def test_the_even_split():
    even = screen_pair(THERMAL, VIBRATION, costs=(1, 100)).own.even
    assert round(even.removed[0], 5) == round(even.removed[1], 5) == 0.99499
    assert round(even.durations[0]) == 1450


@given(st.floats(0.01, 100), st.floats(0.5, 3), st.floats(0.8, 0.999))
def test_no_pair_on_a_grid_is_cheaper(cost, shape, fraction):
    second = failure_distribution("weibull", shape=shape, scale=100)
    pair = screen_pair(THERMAL, second, costs=(1, cost), fraction=fraction)
    one, two = np.meshgrid(*[np.append(0, np.geomspace(1, 30_000, 300))] * 2)
    for trade, removed in ((pair.own, lambda a, b: a * b), (pair.either, lambda a, b: 1 - (1 - a) * (1 - b))):
        best = trade.cheapest
        assert removed(THERMAL.cdf(best.durations[0]), second.cdf(best.durations[1])) == pytest.approx(fraction)
        enough = removed(THERMAL.cdf(one), second.cdf(two)) >= fraction
        assert best.cost <= (one + cost * two)[enough].min() * (1 + 1e-9)
    assert pair.either.cheapest.cost < pair.own.cheapest.cost


def test_a_setup_cost_can_rule_a_screen_out():
    assert screen_pair(THERMAL, VIBRATION, costs=(1, 100)).either.cheapest.durations[1] > 4
    alone = screen_pair(THERMAL, VIBRATION, costs=(1, 100), setups=(0, 5000)).either.cheapest
    assert alone.durations == pytest.approx((1181.83, 0), abs=0.01)


@pytest.mark.parametrize(
    ("call", "says"),
    [
        (lambda: screen_duration(THERMAL, fraction=1), "fraction"),
        (lambda: screen_duration(THERMAL, fraction=math.nan), "fraction"),
        (lambda: failure_distribution("weibull", mu=1, sigma=1), "takes shape and scale"),
        (lambda: failure_distribution("lognormal", mu=1, sigma=0), "sigma"),
        (lambda: failure_distribution("lognormal", mu=5000, sigma=1), "ln of the median"),
        (lambda: failure_distribution("gamma"), "Choose from"),
        (lambda: screen_pair(THERMAL, VIBRATION, costs=(0, 1)), "first cost"),
    ],
)
def test_bad_input(call, says):
    with pytest.raises(InputError, match=says):
        call()
