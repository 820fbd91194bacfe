import itertools
import math

import numpy as np
import pytest

from relpipe.calc import PlannedLeg, expected_precision
from relpipe.errors import InputError
from relpipe.stats.life.families import LOGNORMAL, WEIBULL
from relpipe.stats.planning.allocation import Information, unit_information


def precision(levels=(85, 105, 125), units=20, time=2000, **more):
    legs = [PlannedLeg({"temperature": level}, units, time) for level in levels]
    asked = {
        "use": {"temperature": 55},
        "laws": {"temperature": {"law": "arrhenius", "ea": 0.7}},
        "life": 10_000,
        "shape": 2,
        "runs": 20,
    }
    return expected_precision(legs, **asked | more)


def test_information_of_complete_samples():
    normal, weibull = (
        unit_information(each, np.array([50.0]), np.empty(0), monitored=True) for each in (LOGNORMAL, WEIBULL)
    )
    shift = 1 - np.euler_gamma
    assert normal == pytest.approx(np.diag([1, 2]), abs=2e-3)
    assert weibull == pytest.approx(np.array([[1, shift], [shift, math.pi**2 / 6 + shift**2]]), abs=2e-3)


def test_one_readout_at_the_median_keeps_two_over_pi():
    assert unit_information(LOGNORMAL, np.zeros(1), np.empty(0), monitored=False)[0, 0] == pytest.approx(
        2 / math.pi
    )


def test_the_allocation_is_the_best_of_all_that_are_allowed():
    legs = [
        unit_information(WEIBULL, np.array([z]), np.array([x]), monitored=True)
        for z, x in ((-1.5, 1), (0, 1.6), (2, 2.2))
    ]
    information = Information(np.array(legs), np.array([1, 0, -2.25]))
    every = [(a, b, 60 - a - b) for a, b in itertools.product(range(10, 41), repeat=2) if a + b <= 50]
    assert information.best_allocation(60) == min(every, key=lambda units: information.variance(np.array(units)))


@pytest.mark.parametrize("readouts", [(), (96, 240, 500, 1000)])
def test_simulation_agrees_with_theory_in_a_large_test(readouts):
    result = precision(units=150, runs=120, requirement=10_000, readouts=readouts)
    for prospect in (result.proposed, result.better):
        spread = math.log(prospect.estimate.upper / prospect.estimate.lower) / (2 * 1.645)
        assert spread == pytest.approx(prospect.standard_error, rel=0.25)
        assert prospect.estimate.value == pytest.approx(10_000, rel=0.06)
        assert 0.03 < prospect.chance_to_pass < 0.19  # a product that only just complies passes one time in ten
    assert result.better.units[0] > 150
    assert sum(result.better.units) == 450
    assert result.better.standard_error < result.proposed.standard_error


def test_expected_failures_and_the_seed():
    result = precision()
    scale = 10_000 / math.sqrt(-math.log(0.9)) / result.acceleration_factors[0]
    assert result.proposed.expected_failures[0] == pytest.approx(-20 * math.expm1(-((2000 / scale) ** 2)))
    assert result == precision() != precision(seed=1)


def test_a_thin_test_is_flagged():
    result = precision(levels=(70, 125), units=8, time=500)
    assert result.proposed.determined < 0.5
    for words in ("Leg 1 expects only", "under three stress levels", "give no estimate"):
        assert any(words in warning for warning in result.warnings)


def test_one_level_needs_an_assumed_coefficient():
    assert precision(levels=(125,), assume=["temperature"]).better is None
    with pytest.raises(InputError, match="assume a coefficient"):
        precision(levels=(125,))


@pytest.mark.parametrize(
    ("more", "says"),
    [
        ({"shape": None}, "shape"),
        ({"distribution": "lognormal"}, "sigma"),
        ({"assume": ["voltage"]}, "voltage has no law"),
        ({"levels": ()}, "no legs"),
        ({"units": 0}, "units"),
        ({"readouts": [-1]}, "readout"),
    ],
)
def test_bad_input(more, says):
    with pytest.raises(InputError, match=says):
        precision(**more)
