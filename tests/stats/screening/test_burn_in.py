import math

import numpy as np
import pytest

from relpipe.calc import BurnInCosts, Population, burn_in, failure_distribution
from relpipe.errors import InputError
from relpipe.stats.screening.early_failures import fit_weak_units
from tests.stats.screening.lots import THERMAL, WITH_WEAR_OUT, lives, observed

QUICK = Population(
    0.02, failure_distribution("exponential", scale=10), failure_distribution("exponential", scale=1e6)
)
COSTS = BurnInCosts(time=0.01, field_failure=500, mission=2000, screen_failure=20, setup=1)


def test_the_target_has_a_closed_form_for_constant_hazards():
    result = burn_in(QUICK, target_fit=100, acceleration_factor=50)
    weak_share = 10 * (100e-9 * 50 - 1e-6)
    expected = 10 * math.log(0.02 * (1 - weak_share) / (0.98 * weak_share))
    assert result.to_target.time.value == pytest.approx(expected, rel=1e-6)
    assert result.to_target.hazard_fit == pytest.approx(100, rel=1e-5)
    assert result.to_target.good_life_used == pytest.approx(expected / (1e6 * -math.log(0.9)), rel=1e-6)
    assert result.lowest_fit == pytest.approx(20)


def test_the_hazard_is_the_slope_of_log_survival():
    times = np.array([30.0, 300, 3000, 12_000])
    slope = np.log(WITH_WEAR_OUT.survival(times - 0.01) / WITH_WEAR_OUT.survival(times + 0.01)) / 0.02
    assert WITH_WEAR_OUT.hazard(times) == pytest.approx(slope, rel=1e-5)


def test_a_hazard_that_starts_low_must_still_pass_its_hump():
    time = burn_in(WITH_WEAR_OUT, target_fit=10_000).to_target.time.value
    assert time > THERMAL.quantile(0.9)
    assert WITH_WEAR_OUT.hazard(time) == pytest.approx(1e-5, rel=1e-5)


def test_targets_out_of_reach_or_already_met():
    below = burn_in(QUICK, target_fit=10, acceleration_factor=50)
    assert below.to_target is None
    assert "never falls below 20 FIT" in str(below.warnings[0])
    assert burn_in(QUICK, target_fit=1e8).to_target.time.value == 0


def test_the_least_cost_agrees_with_a_simulated_factory():
    result, life = burn_in(WITH_WEAR_OUT, costs=COSTS, acceleration_factor=2), lives(WITH_WEAR_OUT, 400_000, 1)

    def cost(time):
        shipped = life > time
        return (
            1 + 0.01 * time + 20 * np.mean(~shipped) + 500 * np.mean(shipped & (life < time + 1000))
        ) / shipped.mean()

    best = result.least_cost.time.value
    assert result.least_cost.cost == pytest.approx(cost(best), rel=0.02)
    assert cost(best) < min(cost(0.8 * best), cost(1.25 * best))
    assert result.cost_without == pytest.approx(cost(0) - 1, rel=0.02)


def test_burn_in_that_does_not_pay_lasts_no_time():
    dear = BurnInCosts(time=0.01, field_failure=500, mission=2000, setup=100)
    result = burn_in(WITH_WEAR_OUT, costs=dear)
    assert (result.least_cost.time.value, result.least_cost.cost) == (0, result.cost_without)


def test_fitted_times_bracket_the_true_ones():
    asked = {"target_fit": 10_000, "costs": COSTS}
    truth = burn_in(WITH_WEAR_OUT, **asked)
    fitted = burn_in(fit_weak_units(observed(lives(WITH_WEAR_OUT, 2000, 0), 8000)), **asked)
    for goal in ("to_target", "least_cost"):
        time = getattr(fitted, goal).time
        assert time.lower < getattr(truth, goal).time.value < time.upper < 2 * time.lower


def test_a_target_that_the_test_is_too_small_to_show_is_flagged():
    early = fit_weak_units(observed(lives(Population(0.06, THERMAL), 500, 1), 3000))
    assert "too small to show" in str(burn_in(early, target_fit=100).warnings[0])
    assert burn_in(early, target_fit=20_000).warnings == ()


def test_bad_input():
    with pytest.raises(InputError, match="weak fraction"):
        Population(2, THERMAL)
    with pytest.raises(InputError, match="mission"):
        BurnInCosts(time=1, field_failure=1, mission=0)
    with pytest.raises(InputError, match="At least 5"):
        burn_in(fit_weak_units(observed(np.array([5.0, 900, 900]), 100)), target_fit=10)
