"""A clock that falls back, restarts or jumps never gives a wrong verdict, and harmless disorder costs nothing."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from tests.findings.survival_lots import csv, measured

START = datetime(2026, 3, 2, 9)
PLANNED_START = "legs: {hot: {start: 2026-03-02 09:00}}"


def rows(hours, *, drift=0.004, seed=0):
    """Simulated readings of three units every 5 h: the true age, and the cells after the time."""
    rng = np.random.default_rng(seed)
    return [
        (age, ",".join(f"{100 + n + drift * age + rng.normal(0, 0.01):.3f}" for n in range(3)))
        for age in range(0, hours + 1, 5)
    ]


def dated(part, zero=START):
    return [f"{zero + timedelta(hours=age)},{cells}" for age, cells in part]


def elapsed(part):
    return [f"{3600 * (age - part[0][0])},{cells}" for age, cells in part]


def logs(header, *parts):
    return {f"log_{n}.csv": csv(f"{header},A,B,C", *part) for n, part in enumerate(parts, 1)}


def clock_findings(result):
    return {finding.severity for finding in result.findings if finding.code == "clock-broken"}


def reached(result):
    return max(unit.seen_good for unit in result.units)


@pytest.mark.parametrize("plan", ["", PLANNED_START])
@pytest.mark.parametrize("drift", [0, 0.004])
@pytest.mark.parametrize("split", [False, True])
@pytest.mark.parametrize("days", [-20500, -9570, -365, -90, -45, 365, 7300])
def test_a_short_test_does_not_pass_on_a_wrong_clock(tmp_path, days, split, drift, plan):
    log = rows(600, drift=drift)
    first, rest = dated(log[:80]), dated(log[80:], START + timedelta(days=days))
    files = logs("Timestamp", first, rest) if split else logs("Timestamp", first + rest)
    result = measured(files, plan).analyse(tmp_path)
    assert result.verdict == "inconclusive"
    assert "blocker" in clock_findings(result) or reached(result) == pytest.approx(600, abs=5)


@pytest.mark.parametrize("split", [False, True])
@pytest.mark.parametrize("header", ["Timestamp", "Elapsed (s)"])
def test_a_log_whose_readings_carry_on_is_joined(tmp_path, header, split):
    log = rows(1200)
    parts = [log[:80], log[80:160], log[160:]]
    zeros = (START, datetime(2000, 1, 1), datetime(1970, 1, 1))
    lines = list(map(dated, parts, zeros) if header == "Timestamp" else map(elapsed, parts))
    files = logs(header, *lines) if split else logs(header, [line for part in lines for line in part])
    result = measured(files).analyse(tmp_path)
    assert (result.verdict, clock_findings(result)) == ("pass", {"warning"})
    assert 1190 <= reached(result) <= 1200


@pytest.mark.parametrize("at", [4, 80])
def test_a_fall_of_weeks_is_seen_early_in_a_log_and_between_files_in_no_order(tmp_path, at):
    log = rows(600)
    first, rest = dated(log[:at]), dated(log[at:], START - timedelta(days=45))
    apart = {"rig.csv": csv("Time,A,B,C", *first), "more.csv": csv("Time,A,B,C", *rest)}
    result = measured(logs("Time", first + rest) if at < 10 else apart).analyse(tmp_path)
    assert (result.verdict, clock_findings(result)) == ("inconclusive", {"blocker" if at < 10 else "warning"})


@pytest.mark.parametrize("drift", [0, 0.004])
def test_a_logger_that_was_off_for_weeks_costs_nothing(tmp_path, drift):
    lines = dated(rows(1000, drift=drift))
    files = {"rig.csv": csv("Time,A,B,C", *lines[:60]), "more.csv": csv("Time,A,B,C", *lines[150:])}
    result = measured(files).analyse(tmp_path)
    assert (result.verdict, clock_findings(result)) == ("pass", set())


def test_steady_readings_at_repeated_times_are_questioned_unless_they_are_a_rounded_copy(tmp_path):
    log = rows(2000, drift=0)
    copy = [(age, ",".join(f"{float(cell):.2f}" for cell in cells.split(","))) for age, cells in log[:100]]
    restarted = measured(logs("Elapsed (s)", elapsed(log[:210]), elapsed(log[210:]))).analyse(tmp_path / "a")
    copied = measured(logs("Elapsed (s)", elapsed(log), elapsed(copy))).analyse(tmp_path / "b")
    assert (clock_findings(restarted), clock_findings(copied)) == ({"blocker"}, set())


def test_a_clock_that_is_set_right_again_keeps_its_later_dates(tmp_path):
    log = rows(1000)
    lines = dated(log[:80]) + dated(log[80:120], datetime(2000, 1, 1)) + dated(log[120:])
    result = measured(logs("Timestamp", lines)).analyse(tmp_path)
    assert (result.verdict, reached(result)) == ("pass", 1000)


def test_a_second_set_of_units_is_not_joined_to_the_first(tmp_path):
    lines = elapsed(rows(600)) + elapsed(rows(600, drift=0.008, seed=1))
    result = measured(logs("Elapsed (s)", lines)).analyse(tmp_path)
    assert (result.verdict, clock_findings(result)) == ("inconclusive", {"blocker"})


@pytest.mark.parametrize(("fails_at", "verdict"), [(300, "fail"), (1100, "inconclusive")])
def test_a_failure_after_a_break_of_unknown_length_is_no_fail(tmp_path, fails_at, verdict):
    log = [(age, cells if age < fails_at else "120" + cells[cells.index(",") :]) for age, cells in rows(1200)]
    result = measured(logs("Elapsed (s)", elapsed(log[:120]), elapsed(log[180:]))).analyse(tmp_path)
    assert result.verdict == verdict


def harmless(log):
    lines, later = dated(log), dated(log[100:], START - timedelta(hours=1))
    return {
        "newest first": [lines[::-1]],
        "daylight saving": [lines[:100] + later + dated([(1005, log[-1][1])])],
        "overlapping files": [lines[:120], lines[60:]],
        "overlapping exports in one file": [lines[:120] + lines],
        "exports in the wrong order": [lines[100:] + lines[:100]],
        "files numbered from the newest": [lines[100:], lines[:100]],
        "a long weekend": [lines[:60] + lines[82:]],
        "shuffled": [list(np.random.default_rng(1).permutation(lines))],
    }


@pytest.mark.parametrize("drift", [0, 0.004])
@pytest.mark.parametrize("case", harmless(rows(1000)))
def test_harmless_disorder_costs_nothing(tmp_path, case, drift):
    result = measured(logs("Timestamp", *harmless(rows(1000, drift=drift))[case])).analyse(tmp_path)
    assert (result.verdict, clock_findings(result)) == ("pass", set())


@pytest.mark.parametrize("time", ["Hours", "Date"])
def test_a_sheet_sorted_by_unit_costs_nothing(tmp_path, time):
    cells = {age: age if time == "Hours" else START + timedelta(hours=age) for age in range(0, 1001, 50)}
    lines = (f"{unit},{cell},{100 + age / 500}" for unit in "ABC" for age, cell in cells.items())
    result = measured({"r.csv": csv(f"Unit,{time},r", *lines)}).analyse(tmp_path)
    assert (result.verdict, clock_findings(result)) == ("pass", set())


@pytest.mark.parametrize(
    ("dates", "plan", "verdict"),
    [
        (["2026-03-02", "2026-03-09", "2027-03-23"], "", "inconclusive"),
        (["2026-03-02", "2026-03-09", "2027-03-23"], "legs: {a: {start: 2026-03-02, end: 2027-03-24}}", "pass"),
        (["2026-03-02", "2027-03-02", "2028-03-02"], "", "pass"),
        (["2025-01-10", "2026-03-09", "2026-04-23"], "legs: {a: {start: 2026-03-02}}", "pass"),
        (["2046-03-02", "2046-03-09", "2046-03-23"], "legs: {a: {start: 2026-03-02}}", "inconclusive"),
    ],
)
def test_a_gap_of_a_year_must_fit_the_test(tmp_path, dates, plan, verdict):
    lines = (f"{unit},{date},{100 + n}" for n, date in enumerate(dates) for unit in "AB")
    assert measured({"r.csv": csv("Unit,Date,r", *lines)}, plan).analyse(tmp_path).verdict == verdict
