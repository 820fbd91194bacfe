"""A table that is named for its read point is at that age, whatever dates or seconds the tester wrote in it."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from relpipe.lot.tables.read_points import read_points
from tests.findings.survival_lots import csv, lot, measured

START = datetime(2026, 3, 2, 9)
HOURS = (0, 168, 500)
STAMPS = {
    "a date": ("Test Date", lambda day, n, rng: f"{day:%Y-%m-%d}"),
    "two days": ("Test Date", lambda day, n, rng: f"{day + timedelta(days=n // 4):%Y-%m-%d}"),
    "a time for each unit": ("Timestamp", lambda day, n, rng: day + timedelta(seconds=7 * n)),
    "seconds": ("Time", lambda day, n, rng: f"{rng.uniform(1, 1.2):.3f}"),
    "stated seconds": ("Test time (s)", lambda day, n, rng: f"{rng.uniform(30, 40):.1f}"),
    "milliseconds": ("Test time", lambda day, n, rng: rng.integers(1000, 1200)),
    "running seconds": ("Time", lambda day, n, rng: f"{1.1 * n:.1f}"),
    "a time of day": ("Time", lambda day, n, rng: f"10:{n:02}:30"),
    "a result": ("Time,Result", lambda day, n, rng: f"{rng.uniform(1, 1.2):.3f},PASS"),
    "a date and seconds": ("Date,Time", lambda day, n, rng: f"{day:%Y-%m-%d},{rng.uniform(1, 1.2):.3f}"),
}


def readout(hours, stamp):
    """Six units, measured after twice as many hours on the calendar as they had on test."""
    (header, cell), rng = STAMPS[stamp], np.random.default_rng(hours)
    day = START + timedelta(hours=2 * hours)
    return csv(
        f"Serial,r,{header}", *(f"{n},{100 + n / 7 + hours / 500:.3f},{cell(day, n, rng)}" for n in range(1, 7))
    )


def ages(result):
    return {unit.unit: unit.seen_good for unit in result.units}


@pytest.mark.parametrize("stamp", STAMPS)
@pytest.mark.parametrize("name", ["{}h.csv", "HTOL_{}hrs_room.csv", "{}h/data.csv"])
def test_units_are_at_the_named_read_point(tmp_path, name, stamp):
    files = {name.format(hours): readout(hours, stamp) for hours in HOURS}
    result = measured(files, requirement="survive: 500").analyse(tmp_path)
    assert (result.verdict, ages(result)) == ("pass", dict.fromkeys("123456", 500))


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["pre_0h.csv", "post_168h.csv"], [0, 168]),
        (["lot_initial.csv", "lot_500 cycles.csv"], [0, 500]),
        (["20260302_0h.csv", "20260310_168h.csv"], [0, 168]),
        (["HTOL_1000h_0h.csv", "HTOL_1000h_168h.csv"], [0, 168]),
        (["1000h/initial.csv", "1000h/week1.csv"], [0, None]),
        (["HTOL_1000h_week1.csv", "HTOL_1000h_week2.csv"], [None, None]),
        (["85C_2000h/a.csv", "125C_1000h/a.csv"], [None, None]),
        (["3월 2일.csv", "3월 9일.csv"], [None, None]),
        (["1.000h.csv", "1,000h.csv"], [None, None]),
    ],
)
def test_the_length_of_a_test_in_a_name_is_no_read_point(names, expected):
    points = read_points((name, "") for name in names)
    assert [points[name, ""].age if (name, "") in points else None for name in names] == expected


@pytest.mark.parametrize("time", ["Date", "Time"])
def test_a_sheet_that_runs_over_time_keeps_its_own_times(tmp_path, time):
    cells = {hours: START + timedelta(hours=hours) if time == "Date" else hours for hours in (0, 24, 48)}
    rows = (f"{unit},{cell},{100 + hours / 99}" for hours, cell in cells.items() for unit in "AB")
    result = measured({"1000h.csv": csv(f"Unit,{time},r", *rows)}).analyse(tmp_path)
    assert ages(result) == {"A": 48, "B": 48}


def test_a_log_with_a_row_counter_stays_a_log(tmp_path):
    rows = (f"{n + 1},{10 * n},{100 + n / 90:.3f},{101 + n / 80:.3f}" for n in range(9))
    result = measured({"1000h.csv": csv("Sample,Time,A,B", *rows)}).analyse(tmp_path)
    assert ages(result) == {"A": 80, "B": 80}


def test_seconds_per_unit_with_no_read_point_are_refused(tmp_path):
    result = measured({"first.csv": readout(0, "seconds"), "last.csv": readout(500, "seconds")}).analyse(tmp_path)
    assert not result.units
    assert any("seconds that the tester spent" in str(finding.message) for finding in result.findings)


def test_a_column_of_hours_comes_before_the_testers_seconds(tmp_path):
    rng = np.random.default_rng(1)
    rows = (f"{unit},{rng.uniform(1, 1.2):.3f},{hours},{100 + hours / 999}" for hours in HOURS for unit in "ABC")
    result = measured({"all.csv": csv("Unit,Test time (s),Hours,r", *rows)}).analyse(tmp_path)
    assert ages(result) == dict.fromkeys("ABC", 500)


@pytest.mark.parametrize("form", ["one table", "shuffled", "a file for each age"])
def test_each_row_of_a_destructive_test_is_a_specimen(tmp_path, form):
    rng = np.random.default_rng(2)
    rows = [(hours, round(40 - hours / 200 + rng.normal(), 2)) for hours in (0, 500, 1000, 1500) for _ in range(6)]
    files = {
        "one table": {"a.csv": csv("hours,strength", *(f"{h},{value}" for h, value in rows))},
        "shuffled": {"a.csv": csv("hours,strength", *(f"{h},{value}" for h, value in rng.permutation(rows)))},
        "a file for each age": {
            f"{age}h.csv": csv("strength", *(str(value) for h, value in rows if h == age)) for age in dict(rows)
        },
    }[form]
    named = {"a.csv": csv("unit,hours,strength", *(f"S{n},{h},{value}" for n, (h, value) in enumerate(rows)))}
    plan = "parameters: {strength: {fails: {below: 26}}}", "degradation: {method: destructive, path: linear}"
    result, twin = (lot(each, *plan).analyse(tmp_path / name) for name, each in (("a", files), ("b", named)))
    assert len(result.units) == 24
    assert result.life.median.value == pytest.approx(twin.life.median.value, rel=1e-6)
