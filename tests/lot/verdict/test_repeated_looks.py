import numpy as np
import pytest
from scipy.special import ndtri

from relpipe.report.sections.headline import headline
from relpipe.stats.sequential import early_confidence
from tests.findings.examples import Lot
from tests.findings.examples_checks import HALF_FAILED, running
from tests.findings.examples_life import failed, life_lot, survived, weibull


def early(result):
    return [finding.severity for finding in result.findings if finding.code == "early-verdict"]


def test_a_hundred_looks_at_a_random_walk_add_little_to_the_risk():
    shares = np.arange(1, 101) / 100
    scores = np.random.default_rng(1).normal(0, 0.1, (20000, 100)).cumsum(axis=1) / np.sqrt(shares)
    needed = ndtri([early_confidence(0.9, share) for share in shares])
    assert (scores > ndtri(0.9)).any(axis=1).mean() > 0.4
    assert 0.1 < (scores > needed).any(axis=1).mean() < 0.125


@pytest.mark.parametrize(("b10", "at_end"), [(330, "pass"), (630, "fail")])
def test_a_narrow_verdict_waits_for_the_end_and_keeps_its_bounds(tmp_path, b10, at_end):
    half, whole, open_ended = (
        running(duration, b10).analyse(tmp_path / str(duration)) for duration in (1800, 920, None)
    )
    assert (half.verdict, whole.verdict, open_ended.verdict) == ("inconclusive", at_end, at_end)
    assert (early(half), early(whole), early(open_ended)) == (["blocker"], [], [])
    assert half.judgement.estimate == whole.judgement.estimate
    assert "Run leg A to the planned end" in str(half.judgement.settle[0])


@pytest.mark.parametrize(("b10", "verdict"), [(100, "pass"), (3000, "fail")])
def test_a_clear_verdict_is_given_at_once_and_called_early(tmp_path, b10, verdict):
    result = running(1800, b10).analyse(tmp_path)
    assert (result.verdict, early(result)) == (verdict, ["info"])
    assert f"An early {verdict}" in str(headline(result).meaning)


@pytest.mark.parametrize(
    ("rows", "keys"),
    [
        (weibull(), {}),
        (weibull() + survived(1, 50), {"exclude": [{"unit": "U20", "after": 50, "reason": "dropped"}]}),
        (HALF_FAILED, {"requirement": {"survive": 100}}),
    ],
    ids=["all failed", "the rest excluded", "survive"],
)
def test_a_leg_with_nothing_left_to_show_is_not_early(tmp_path, rows, keys):
    result = life_lot(rows, legs={"A": {"duration": 9000}}, **keys).analyse(tmp_path)
    assert (result.verdict, early(result)) == ("pass", [])


@pytest.mark.parametrize(("duration", "verdict"), [(1100, "pass"), (2000, "inconclusive")])
def test_no_failure_at_a_known_shape_waits_only_if_the_plan_gives_a_second_chance(tmp_path, duration, verdict):
    keys = {"legs": {"A": {"duration": duration}}, "life": {"shape": 2}, "requirement": {"b10": 1000}}
    assert life_lot(survived(23, 1000), **keys).analyse(tmp_path).verdict == verdict


def test_units_that_have_all_outlived_the_requirement_need_not_wait(tmp_path):
    lot = life_lot(survived(23, 1000), legs={"A": {"duration": 5000}}, requirement={"b10": 1000})
    assert lot.analyse(tmp_path).verdict == "pass"


def test_failures_that_no_later_look_can_undo_fail_the_lot_at_once(tmp_path):
    rows = failed(range(30, 481, 30)) + survived(84, 500)
    lot = life_lot(rows, legs={"A": {"duration": 5000}}, requirement={"b10": 500})
    assert lot.analyse(tmp_path).verdict == "fail"


@pytest.mark.parametrize(("end", "expected"), [("2026-03-21 20:00", []), ("2026-04-21 20:00", ["info"])])
def test_a_leg_planned_by_its_dates_ends_with_its_log_whatever_time_it_lost(tmp_path, end, expected):
    hours = np.datetime64("2026-03-01T00:00") + np.arange(501) * np.timedelta64(1, "h")
    log = "".join(f"{time},{25 if 100 <= hour < 200 else 85}\n" for hour, time in enumerate(hours))
    leg = {"stress": {"temperature": 85}, "chamber": "oven"}
    lot = life_lot(
        survived(30, 400), legs={"A": leg | {"start": "2026-03-01 00:00", "end": end}}, clock="in-tolerance"
    )
    result = Lot(lot.plan, lot.files | {"oven/log.csv": "Time,Temperature (C)\n" + log}).analyse(tmp_path)
    assert (result.verdict, early(result)) == ("pass", expected)
