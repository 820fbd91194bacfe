"""Lots whose likelihood has no peak."""

import numpy as np
import pytest
from scipy import stats

from relpipe.lot.life.api import fit_life
from relpipe.stats.estimate import Estimate


def filters(law, **options):
    """Baik's thermal shock test of low-pass filters."""
    return fit_life(
        [110, 158, 182, 200, 200, 200],
        [1, 1, 1, 1, 0, 0],
        count=[1, 1, 1, 1, 6, 8],
        stress={"swing": [125] * 5 + [85]},
        acceleration={"swing": law},
        use={"swing": 70},
        **options,
    )


def three_legs(failing, use=40):
    time = np.array([[300, 600, 800, 1000] if leg in failing else [1000] * 4 for leg in range(3)]).ravel()
    laws = {"acceleration": {"temperature": "arrhenius"}, "use": {"temperature": use}}
    return fit_life(time, time < 1000, stress={"temperature": np.repeat([85, 105, 125], 4)}, **laws)


def test_failures_in_one_leg_give_only_the_bounds_that_exist():
    fit = filters("power", bounds="likelihood")
    assert (fit.condition, fit.covariance) == ("unbounded", None)
    assert fit.log_likelihood == pytest.approx(-25.224648)
    found = fit.estimates(sides=1)
    assert found["shape"].value == pytest.approx(4.75023, rel=1e-5)
    assert found["swing_exponent"] == Estimate(None, found["swing_exponent"].lower, None)
    assert found["swing_exponent"].lower == pytest.approx(0.4529, rel=1e-3)
    assert fit.quantile(0.1, sides=1).lower == pytest.approx(201.77, rel=1e-4)
    assert fit.quantile(1 - np.exp(-1), stress={"swing": 125}).value == pytest.approx(231.5646, rel=1e-5)
    assert filters("power").quantile(0.1, sides=1).lower < 201


@pytest.mark.parametrize(("exponent", "shape", "b10"), [(13.6785, 4.75023, 401_181), (2, 5.0697, 470.6)])
def test_an_assumed_exponent_gives_the_published_life(exponent, shape, b10):
    fit = filters({"law": "power", "exponent": exponent})
    assert (fit.estimates()["shape"].value, fit.quantile(0.1).value) == pytest.approx((shape, b10), rel=1e-4)


def test_which_leg_failed_decides_which_bounds_exist():
    hot, cold = three_legs({2}).quantile(0.1), three_legs({0}).quantile(0.1)
    assert (hot.value, hot.upper, cold.value, cold.lower) == (None,) * 4
    assert hot.lower > 0 and cold.upper > 0
    assert three_legs({1}).condition == "fitted"
    assert three_legs({2}, use=125).quantile(0.1).value == pytest.approx(
        fit_life([300, 600, 800, 1000], [1, 1, 1, 0]).quantile(0.1).value, rel=1e-5
    )


def test_confounded_stresses_leave_the_shape_but_no_life():
    fit = fit_life(
        [300, 600, 800, 100, 150, 260],
        stress={"temperature": np.repeat([85, 125], 3), "volts": np.repeat([10, 20], 3)},
        acceleration={"temperature": "arrhenius", "volts": "power"},
        use={"temperature": 40, "volts": 5},
    )
    assert (fit.condition, len(fit.inestimable), fit.quantile(0.1)) == ("not-estimable", 2, Estimate())
    assert fit.estimates()["activation_energy"] == Estimate()
    assert fit.estimates()["shape"].value > 1


def test_no_failures_give_the_weibayes_and_binomial_bounds():
    laws = {"acceleration": {"temperature": {"law": "arrhenius", "ea": 0.7}}, "use": {"temperature": 55}}
    shaped = fit_life([1000], [0], count=231, stress={"temperature": 125}, **laws, shape=2)
    assert shaped.acceleration_factor({"temperature": 125}).value == pytest.approx(77.645, rel=1e-5)
    scale = shaped.estimates(confidence=0.9, sides=1)["scale"]
    assert (scale.value, scale.upper) == (None, None)
    assert scale.lower == pytest.approx(77_645.4 * (231 / np.log(10)) ** 0.5, rel=1e-5)
    free = fit_life([240], [0], count=22)
    assert free.reliability(240, confidence=0.9, sides=1).lower == pytest.approx(0.1 ** (1 / 22))
    assert free.reliability(241) == Estimate()
    assert free.quantile(0.1, confidence=0.9, sides=1) == Estimate(None, 240, None)
    assert fit_life([240], [0], count=21).quantile(0.1, confidence=0.9, sides=1) == Estimate()


def test_an_exponential_with_survivors_has_the_chi_square_bounds():
    mean = fit_life([200, 700, 1000], [1, 1, 0], count=[1, 1, 20], distribution="exponential").mean()
    assert (mean.lower, mean.upper) == pytest.approx(2 * 20_900 / stats.chi2.ppf([0.975, 0.025], [6, 4]))


@pytest.mark.parametrize(
    "lot",
    [
        {"data": [500, 1000], "time_upper": [1000, None]},
        {"data": [1000, 1000]},
        {"data": [0, 1000], "time_upper": [1000, None]},
        {"data": [0, 1000], "time_upper": [200, None]},
    ],
)
def test_failures_with_no_spread_leave_the_shape_open(lot):
    fit = fit_life(**lot, status=[1, 0], count=[3, 17])
    assert (fit.condition, fit.estimates()["shape"].value, fit.quantile(0.1).value) == (
        "shape-undetermined",
        None,
        None,
    )
    assert 0.5 < fit.reliability(1000).lower < 0.85


def test_two_steps_read_only_at_their_ends_cannot_give_three_parameters():
    fit = fit_life(
        [0, 100, 200],
        [1, 1, 0],
        time_upper=[100, 200, None],
        count=[3, 9, 8],
        steps=[(0, {"volts": 10}), (100, {"volts": 20})],
        acceleration={"volts": "power"},
        use={"volts": 5},
    )
    assert (fit.condition, fit.quantile(0.1)) == ("shape-undetermined", Estimate())


def test_a_lot_that_failed_before_its_first_readout_has_an_upper_bound():
    assert fit_life([0], time_upper=[96], count=10).quantile(0.1) == Estimate(None, None, 96)
    shaped = fit_life([0], time_upper=[96], count=10, shape=2).reliability(96, sides=1)
    assert (shaped.value, shaped.upper) == (None, pytest.approx(1 - 0.05**0.1, rel=1e-4))
