"""An exclusion removes no more than it names: one leg's unit, and only what came after its time."""

import pytest

from tests.lot.sheets import analyzed, outcomes, sheet

AFTER = "exclude: [{unit: A, after: 200, reason: dropped}]\n"


@pytest.mark.parametrize(
    ("readings", "outcome"),
    [
        ((100, 104, 111, 115), ("failed", 100, 200)),
        ((100, 104, "FAIL", "FAIL"), ("failed", 100, 200)),
        ((100, 104, 108, 115), ("censored", 200, None)),
        ((100, 104, 108, "FAIL"), ("censored", 200, None)),
    ],
)
def test_the_readout_at_the_time_of_the_exclusion_is_the_last_that_counts(readings, outcome):
    plan = AFTER + "parameters: {r: {fails: {above: 110}}}\ndegradation: {method: none}"
    rows = [
        (unit, time, value)
        for unit, values in (("A", readings), ("B", (100, 101, 102, 103)))
        for time, value in zip((0, 100, 200, 300), values, strict=True)
    ]
    assert outcomes(analyzed(plan, sheet("unit,time,r", rows)))["A"] == outcome


@pytest.mark.parametrize(("time", "status"), [(200, "failed"), (201, "censored")])
def test_a_recorded_failure_at_the_time_of_the_exclusion_counts(time, status):
    result = analyzed(AFTER, f"unit,time,status\nA,{time},failed\nB,500,censored\n")
    assert outcomes(result)["A"] == (status, 200, None)


def test_an_exclusion_in_one_leg_leaves_the_unit_of_that_name_in_another():
    plan = "legs: {left: {}, right: {}}\nexclude: [{unit: A, leg: left, reason: dropped}]"
    table = "leg,unit,time,status\nleft,A,10,failed\nleft,B,90,censored\nright,A,20,failed\n"
    assert [(unit.leg, unit.unit) for unit in analyzed(plan, table).units] == [("left", "B"), ("right", "A")]
