"""Ages that are typed in a table may pass the length of their leg by 2% at most, or the lot cannot pass."""

import pytest

from tests.lot.sheets import analyzed

HUNDRED_HOURS = "legs: {a: {start: 2026-05-04 09:00, end: 2026-05-08 13:00}}\nrequirement: {survive: 90}"


@pytest.mark.parametrize(("typed", "verdict"), [(100, "pass"), (101.5, "pass"), (102.5, "inconclusive")])
def test_typed_ages_well_past_the_end_of_the_leg_hold_back_a_pass(typed, verdict):
    assert analyzed(HUNDRED_HOURS, f"unit,time,status\nA,{typed},censored\nB,{typed},censored\n").verdict == verdict
