from dataclasses import replace

import numpy as np
import pytest

from relpipe.lot.screening.recommend import recommend_screen
from relpipe.lot.screening.sample import screen_data
from relpipe.lot.types.inputs import LegStress
from relpipe.lot.types.unit import UnitResult
from relpipe.plan.plan import Plan
from tests.stats.screening.lots import WITH_WEAR_OUT, lives

HOT, WARM = LegStress({"temperature": 125}), LegStress({"temperature": 105})
HALVING = {"acceleration": {"temperature": {"law": "halving", "degrees": 10}}, "use": {"temperature": 85}}


def plan(screening, **more):
    return Plan.model_validate({"lot": "L1", "screening": screening, **more})


def simulated(leg="hot", units=1500):
    times = lives(WITH_WEAR_OUT, units, 0)
    failed = [UnitResult(leg, f"U{n}", "failed", time) for n, time in enumerate(times[times < 8000])]
    return [*failed, UnitResult(leg, "rest", "censored", 8000, count=int(np.sum(times >= 8000)))]


def data(screening, units, **more):
    asked = plan(screening, **more)
    return screen_data(asked, asked.screening, {"hot": HOT, "warm": WARM}, units)


def test_the_screen_comes_from_the_early_failures_and_not_from_wear_out():
    costs = {"time": 0.01, "field_failure": 500, "mission": 20_000}
    result = recommend_screen(plan({"target_fit": 1000, "costs": costs}, **HALVING), {"hot": HOT}, simulated())
    duration, recommended = result.duration, result.estimates["recommended"].value
    assert duration.lower < 1181.8 < duration.upper < 2500
    assert duration.value < recommended < duration.upper
    assert f"Screen for {recommended:,.0f} h at 125 °C to remove 99%" in str(result.advice)
    assert result.estimates["good_life_used"].value == pytest.approx(recommended / 7976, rel=0.05)
    reached = result.estimates["burn_in_to_target"].value
    assert np.interp(reached, result.bathtub.x, result.bathtub.y) * 1e9 / 16 == pytest.approx(1000, rel=0.01)
    assert len(result.figures) == 7
    assert "weak-subpopulation" in [finding.code for finding in result.findings]
    band = result.removed
    assert np.all((band.lower <= band.y) & (band.y <= band.upper))
    assert np.interp(duration.lower, band.x, band.upper) == pytest.approx(0.99, abs=0.001)
    assert all(message.text("ko") != message.text() for message in (result.advice, *dict(result.figures)))


def test_a_burn_in_is_the_same_in_days_as_in_hours():
    found = {}
    for unit, hours in (("h", 1), ("d", 24)):
        costs = {"time": 0.01 * hours, "field_failure": 500, "mission": 20_000 / hours}
        asked = plan({"target_fit": 1000, "costs": costs, "distribution": "lognormal"}, time_unit=unit, **HALVING)
        units = [replace(each, time=each.time / hours) for each in simulated(units=300)]
        estimates = recommend_screen(asked, {"hot": HOT}, units).estimates
        found[unit] = [estimates[name].value * hours for name in ("burn_in_to_target", "burn_in_least_cost")]
    assert found["d"] == pytest.approx(found["h"], rel=1e-3)


def test_too_little_data_is_a_finding():
    for units in ([], simulated(units=20)):
        result = recommend_screen(plan({}), {"hot": HOT}, units)
        assert (result.duration.value, result.estimates["recommended"].value) == (None, None)
        assert [(finding.code, finding.severity) for finding in result.findings] == [
            ("screen-unsupported", "warning")
        ]


def test_a_burn_in_needs_the_acceleration_to_use():
    estimated = {"acceleration": {"temperature": "arrhenius"}, "use": {"temperature": 55}}
    result = recommend_screen(plan({"target_fit": 1000}, **estimated), {"hot": HOT}, simulated(units=500))
    assert "burn_in_to_target" not in result.estimates
    assert "acceleration over use is unknown" in str(result.findings[-1].message)


def test_one_leg_speaks_for_the_screen():
    units = [UnitResult("hot", "A", "failed", 10), UnitResult("warm", "B", "failed", 80, count=2)]
    assert data({}, units).sample.lower.tolist() == [80]
    assert "rests on warm alone" in str(data({}, units).notes[0])
    assert data({"leg": "hot"}, units).sample.lower.tolist() == [10]
    assert "one of hot, warm" in str(data({"leg": "cold"}, units))


def test_legs_move_to_the_screens_own_stress():
    units = [UnitResult("hot", "A", "failed", 10), UnitResult("warm", "B", "failed", 80)]
    moved = data({"stress": {"temperature": 135}}, units, **HALVING)
    assert moved.sample.lower == pytest.approx([5, 10])
    assert moved.acceleration_factor == pytest.approx(32)
    lawless = recommend_screen(plan({"stress": {"temperature": 135}}), {"hot": HOT}, units[:1])
    assert "has no law" in str(lawless.advice)


def test_only_what_was_seen_counts():
    leak = UnitResult("hot", "A", "failed", 10, time_upper=20, mode="Leak")
    units = [
        leak,
        replace(leak, time=30, time_upper=40, mode="crack"),
        replace(leak, time=0, time_upper=None),
        UnitResult("hot", "D", "projected", 5000, mode="leak", observed=100),
    ]
    found = data({"modes": "leak"}, units)
    assert (found.sample.lower.tolist(), found.sample.upper.tolist()) == ([10, 30, 100], [20, np.inf, np.inf])
    assert "Dead on arrival: 1" in str(found.notes[0])
