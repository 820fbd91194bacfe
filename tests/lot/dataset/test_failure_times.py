"""A table's failures reach the fit in the plan's units, and no later than the table allows."""

from tests.lot.sheets import analyzed, outcomes


def test_both_ends_of_an_interval_are_converted_to_the_time_unit_of_the_plan():
    result = analyzed("time_unit: d", "unit,start (h),end (h),status\nA,24,72,failed\nB,96,,censored\n")
    assert outcomes(result) == {"A": ("failed", 1, 3), "B": ("censored", 4, None)}


def test_a_failure_found_at_a_read_point_happened_since_the_one_before():
    table = "unit,time,status\nA,168,pass\nA,500,fail\nB,168,pass\nB,500,pass\n"
    result = analyzed("requirement: {survive: 400}", table)
    assert outcomes(result) == {"A": ("failed", 168, 500), "B": ("censored", 500, None)}
    assert result.verdict == "inconclusive"


def test_readings_are_converted_with_their_offset_before_they_meet_the_limit():
    """In °F the readings are 68, 122 and 176."""
    plan = "parameters: {rise: {unit: °F, fails: {above: 170}}}\ndegradation: {method: none}"
    result = analyzed(plan, "unit,time,rise (°C)\nA,0,20\nA,100,50\nA,200,80\n")
    assert outcomes(result) == {"A": ("failed", 100, 200)}
