import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from relpipe.calc import demonstration
from relpipe.errors import InputError


def passing(units, failures, reliability):
    return sum(
        math.comb(units, i) * (1 - reliability) ** i * reliability ** (units - i) for i in range(failures + 1)
    )


@pytest.mark.parametrize(
    ("reliability", "confidence", "failures", "units"),
    [
        (0.9, 0.9, 0, 22),
        (0.9, 0.9, 1, 38),
        (0.9, 0.9, 2, 52),
        (0.95, 0.95, 0, 59),
        (0.99, 0.95, 0, 299),
        (0.5, 0.75, 0, 2),
    ],
)
def test_customary_sample_sizes(reliability, confidence, failures, units):
    assert demonstration(reliability=reliability, confidence=confidence, failures=failures).units == units


@given(st.floats(0.5, 0.995), st.floats(0.5, 0.99), st.integers(0, 5))
def test_the_units_are_the_fewest_that_suffice(reliability, confidence, failures):
    units = demonstration(reliability=reliability, confidence=confidence, failures=failures).units
    assert (
        passing(units, failures, reliability)
        <= 1 - confidence + 1e-9
        < passing(units - 1, failures, reliability) + 2e-9
    )
    assert demonstration(units=units, failures=failures, confidence=confidence).reliability >= reliability - 1e-9
    assert demonstration(units=units, reliability=reliability, confidence=confidence).failures == failures


def test_time_trades_for_units():
    asked = {"reliability": 0.9, "life": 1000, "shape": 2, "acceleration_factor": 5}
    longer = demonstration(**asked, units=6)
    assert longer.test_time == pytest.approx(200 * math.sqrt(math.log(0.1) / (6 * math.log(0.9))))
    assert demonstration(**asked, test_time=400).units == 6
    assert "true shape is lower" in longer.warnings[0]
    assert "wear-out" in demonstration(**asked, test_time=100).warnings[0]


def test_both_risks_hold_in_simulated_tests():
    plan = demonstration(reliability=0.9, life=1000, shape=1.5, units=12, failures=2)
    draws = np.random.default_rng(0).weibull(1.5, (40_000, 12))

    def passes(reliability):
        scale = 1000 / (-math.log(reliability)) ** (1 / 1.5)
        return np.mean((scale * draws < plan.test_time).sum(axis=1) <= 2)

    assert passes(0.9) == pytest.approx(0.1, abs=0.005)
    assert passes(plan.reliability_to_pass) == pytest.approx(0.9, abs=0.005)


@pytest.mark.parametrize(
    ("asked", "says"),
    [
        ({"reliability": 90}, "0.9 for 90%"),
        ({"reliability": 0.9, "confidence": 0.1}, "confidence of 0.9"),
        ({}, "Give the reliability"),
        ({"units": 3, "failures": 3}, "show nothing"),
        ({"units": 2.5}, "whole number"),
        ({"reliability": 0.9, "life": 100, "test_time": 200}, "shape"),
        ({"reliability": 0.9, "test_time": 200}, "life"),
        ({"reliability": 0.9, "units": 10}, "22 units"),
        ({"reliability": 0.9, "units": 30, "failures": 0}, "Nothing is left"),
        ({"reliability": 0.9, "life": 1e6, "test_time": 1, "shape": 5}, "No practical number"),
    ],
)
def test_bad_input(asked, says):
    with pytest.raises(InputError, match=says):
        demonstration(**asked)
