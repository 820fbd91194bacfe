import numpy as np
import pytest

from relpipe.errors import InputError
from relpipe.stats.laws import Term, acceleration_factor, design


def test_eyring_is_arrhenius_times_the_ratio_of_temperatures():
    test, use = {"temperature": 125}, {"temperature": 55}
    eyring = acceleration_factor([Term("temperature", "eyring", 0.7)], test, use)
    assert eyring == pytest.approx(77.645 * 398.15 / 328.15, rel=1e-5)


def test_a_law_on_a_sum_of_stresses():
    term = Term("temperature+humidity", "exponential", 0.06)
    factor = acceleration_factor([term], {"temperature": 85, "humidity": 85}, {"temperature": 30, "humidity": 60})
    assert factor == pytest.approx(np.exp(0.06 * 80))


def test_the_design_parts_the_estimated_from_the_assumed():
    terms = [Term("voltage", "power"), Term("temperature", "halving", 10)]
    matrix, known = design(
        terms, {"voltage": [5, 10], "temperature": [40, 60]}, {"voltage": 5, "temperature": 40}, 2
    )
    assert matrix[:, 0] == pytest.approx([0, -np.log(2)])
    assert np.exp(known) == pytest.approx([1, 0.25])


def test_a_power_law_refuses_zero():
    with pytest.raises(InputError, match="above zero"):
        Term("voltage", "power").covariate({"voltage": 0})
