"""Each unit's outcome, and the findings that name it."""

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from relpipe.lot.degradation.analysis import analyse_degradation
from relpipe.lot.types.inputs import LegStress
from relpipe.lot.types.unit import UnitResult
from tests.lot.degradation.lots import factor, plan_of, series

TIMES = np.array([0.0, 250, 500, 750, 1000])
LEGS = {"all": LegStress({})}
WALD = {"distribution": "weibull", "bounds": "wald"}
NAN, INF = np.nan, np.inf


def line(unit, life, **keys):
    return series(unit, TIMES, 100 + 10 * TIMES / life, **keys)


def run(*odd, recorded=(), plan=None, **keys):
    lot = [line("A", 2000), line("B", 2500), line("C", 3000), *odd]
    outcome = analyse_degradation(plan or plan_of(life=WALD, **keys), LEGS, lot, recorded)
    said = {one.code: str(one.message) for one in (*outcome.findings, *outcome.life.findings)}
    return {unit.unit: unit for unit in outcome.units}, said


@pytest.mark.parametrize(
    ("values", "status", "time", "upper", "code"),
    [
        ([100, 104, 108, 112, 116], "failed", 500, 750, None),
        ([100, 102.5, 105, 107.5, 110], "failed", 750, 1000, None),
        ([111, 112, 113, 114, 115], "failed", 0, None, "dead-on-arrival"),
        ([100, 99, 98, 97, 96], "censored", 3000, None, "not-degrading"),
        ([100, 100, 100, 100, 100], "censored", 3000, None, "not-degrading"),
        ([100, 100.01, 100.02, 100.03, 100.04], "censored", 3000, None, None),
        ([100, 101, INF, 103, 104], "projected", 2500, None, "overload"),
        ([100, 101, -9.9e37, 103, 104], "projected", 2500, None, "overload"),
        ([100, 101, 102, INF, INF], "failed", 500, 750, "hard-failure"),
        ([100, 101, 102, 1e6, 1e6], "failed", 500, 750, "hard-failure"),
        ([100, NAN, 102, 103, NAN], "projected", 2500, None, "missing-readings"),
        ([NAN, NAN, 102, 103, 104], "projected", 2500, None, "late-start"),
        ([NAN, 101, NAN, NAN, NAN], "censored", 250, None, "no-path"),
        ([NAN] * 5, "censored", 0, None, "no-readings"),
        ([100, 109, 109.5, 109.8, 109.9], "projected", 1000, None, None),
    ],
)
def test_every_kind_of_unit_has_a_stated_outcome(values, status, time, upper, code):
    units, said = run(series("ODD", TIMES, values))
    assert (units["ODD"].status, units["ODD"].time, units["ODD"].time_upper) == (status, pytest.approx(time), upper)
    assert code is None or "ODD" in said[code]
    assert status != "censored" or units["ODD"].note


def test_a_stated_horizon_censors_at_the_latest_time_within_it():
    units, _ = run(degradation={"path": "linear", "horizon": 2700})
    assert (units["C"].status, units["C"].time, units["C"].observed) == ("censored", pytest.approx(2500), 1000)


def test_persistence_and_excursions_keep_a_spike_from_failing_a_unit():
    spike = [100, 115, 100, 115, 115]
    units, said = run(series("S", TIMES, spike), method="none", fails={"above": 110, "persist": 2})
    assert (units["S"].time, units["S"].time_upper) == (500, 750)
    assert "S" in said["limit-touched"]
    units, _ = run(series("S", TIMES, [100, 115, 102, 103, 104], in_excursion=[0, 1, 0, 0, 0]))
    assert (units["S"].status, units["S"].time) == ("projected", pytest.approx(2500))


def test_a_log_path_names_the_unit_with_a_non_positive_reading():
    _, said = run(series("Z", TIMES, [100, 0, 102, 103, 104]), path="exponential")
    assert "Z" in said["non-positive"]


def test_a_percentage_of_a_negative_reading_is_of_its_magnitude_and_of_zero_is_refused():
    odd = series("N", TIMES, -5 + TIMES / 1000), series("Z", TIMES, TIMES / 1000)
    units, said = run(*odd, fails={"below": "70%"})
    assert units["N"].time == pytest.approx(1500)
    assert "Z" in said["reference-zero"]


def test_run_in_before_the_maximum_neither_fails_a_unit_nor_enters_its_fit():
    units, _ = run(series("R", TIMES, [50, 100, 95, 90, 85]), fails={"below": "70%", "reference": "max"})
    assert (units["R"].status, units["R"].time) == ("projected", pytest.approx(1750))


def test_a_life_table_adds_hard_failures_and_units():
    recorded = [
        UnitResult("all", "A", "failed", 600, mode="crack"),
        UnitResult("all", "B", "failed", 4000, mode="crack"),
        UnitResult("all", "X", "censored", 900, count=3),
    ]
    units, _ = run(recorded=recorded)
    assert (units["A"].status, units["A"].time, units["A"].mode) == ("failed", 600, "crack")
    assert (units["B"].status, units["B"].time, units["B"].time_upper) == ("failed", 1000, 4000)
    assert units["X"] == recorded[2]


def test_the_first_parameter_to_cross_is_the_mode_and_one_without_a_limit_fails_nothing():
    plan = plan_of(life=WALD, parameters={"r": {"fails": {"above": 110}}, "v": {"fails": {"drift": 5}}, "t": {}})
    others = series("C", TIMES, 3 - TIMES / 300, parameter="v"), series("C", TIMES, [INF] * 5, parameter="t")
    units, _ = run(*others, plan=plan)
    assert (units["C"].mode, units["C"].time, units["A"].mode) == ("v", pytest.approx(1500), "r")


@pytest.mark.parametrize("law", [{"law": "arrhenius", "ea": 0.5}, "arrhenius"])
def test_step_stress_is_projected_only_with_a_known_acceleration(law):
    low, high, speed = {"temperature": 85.0}, {"temperature": 105.0}, factor(105) / factor(85)
    worn = np.minimum(TIMES, 500) + speed * np.maximum(TIMES - 500, 0)
    plan = plan_of(life=WALD, use={"temperature": 50}, acceleration={"temperature": law})
    legs = {"all": LegStress(low, ((0.0, low), (500.0, high)))}
    outcome = analyse_degradation(plan, legs, [series("A", TIMES, 100 + worn / 400)], ())
    expected = ("censored", 1000) if law == "arrhenius" else ("projected", pytest.approx(500 + 3500 / speed))
    assert (outcome.units[0].status, outcome.units[0].time) == expected
    assert ("step-stress" in {one.code for one in outcome.findings}) == (law == "arrhenius")


READINGS = st.sampled_from([NAN, INF, 0.0, -3.0, 100.0, 100.0, 1e9]) | st.floats(90, 112)


@settings(max_examples=24, phases=[Phase.generate])
@given(
    st.lists(st.lists(READINGS, min_size=5, max_size=5), min_size=1, max_size=6),
    st.sampled_from(["pseudo", "pooled", "mixed", "wiener", "gamma", "destructive", "tm21", "none"]),
    st.sampled_from(["auto", "linear", "exponential", "power", "logarithmic", "sqrt"]),
    st.sampled_from([{"above": 110}, {"drift": "8%"}, {"below": "92%", "reference": "max", "persist": 2}]),
)
@pytest.mark.filterwarnings("error")
def test_no_unit_is_dropped_and_no_life_is_negative(table, method, path, fails):
    lot = [series(f"U{index}", TIMES, values) for index, values in enumerate(table)]
    outcome = analyse_degradation(plan_of(method, path, fails), LEGS, lot, ())
    assert [unit.unit for unit in outcome.units] == [one.unit for one in lot]
    assert all(0 <= unit.time < INF and (unit.time_upper or INF) > unit.time for unit in outcome.units)
    for life in (outcome.life.b10, outcome.life.median, outcome.life.mean):
        known = [number for number in (life.lower, life.value, life.upper) if number is not None]
        assert known == sorted(known) and all(number >= 0 for number in known)
