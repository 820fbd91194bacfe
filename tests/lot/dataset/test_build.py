import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from relpipe.lot.dataset.build import build_dataset
from relpipe.lot.local_files import read_local_files
from relpipe.plan.load import parse_plan
from relpipe.stats.degradation.repeated_readings.logs import median_per_age

R = "parameters: {r: {fails: {above: 110}}}\n"
SCANNER = R + "legs:\n  hot: {start: 2026-03-02 09:00, units: A1..A2, channels: {r: 101..102}}\n"


@pytest.fixture
def gathered(tmp_path):
    def build(plan_text, files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text, encoding="utf-8")
        plan = parse_plan("lot: L\n" + plan_text, "plan")
        return build_dataset(plan, read_local_files(plan, [tmp_path]), None)

    return build


def scan(hours, first=100.0, minute=0):
    rows = (f"2026-03-02 {9 + hour:02d}:{minute:02d}:00,{first + hour},{first + 2 * hour}\n" for hour in hours)
    return "Time,Chan 101 (OHM),Chan 102 (OHM)\n" + "".join(rows)


def readings(data):
    return {(s.leg, s.unit, s.parameter): (s.time.tolist(), s.value.tolist()) for s in data.series}


def blockers(data):
    return {
        finding.code: str(finding.message)
        for finding in (*data.file_findings, *data.lot_findings)
        if finding.severity == "blocker"
    }


def test_channels_become_units_and_overlapping_exports_count_once(gathered):
    data = gathered(SCANNER, {"a.csv": scan([0, 1, 2]), "b.csv": scan([1, 2, 3])})
    assert readings(data)["hot", "A2", "r"] == ([0, 1, 2, 3], [100, 102, 104, 106])
    assert data.series[0].files == ("a.csv", "b.csv")
    assert not blockers(data)


@pytest.mark.parametrize("minute", [0, 7])
def test_two_instruments_on_one_channel_are_a_blocker(gathered, minute):
    data = gathered(SCANNER, {"a/s.csv": scan(range(4)), "b/s.csv": scan(range(4), 50, minute)})
    assert "a/s.csv and b/s.csv" in blockers(data)["readings-conflict"]


def test_two_legs_cannot_claim_one_channel(gathered):
    data = gathered(SCANNER + "  cold: {units: B1..B2, channels: {r: 101..102}}", {"a.csv": scan([0, 1])})
    assert "both claim" in blockers(data)["file-unread"]
    assert not data.series


def test_a_logged_unit_of_another_dimension_is_refused(gathered):
    data = gathered(SCANNER.replace("{fails", "{unit: mA, fails"), {"a.csv": scan([0, 1])})
    assert "OHM cannot be converted to mA" in blockers(data)["file-unread"]


def test_a_shunt_is_scaled(gathered):
    data = gathered("parameters: {i: {unit: mA, scale: 100}}", {"a.csv": "unit,time,i (V)\nA,0,0.5\nA,1,0.25\n"})
    assert readings(data)["all", "A", "i"][1] == [50, 25]


@pytest.mark.parametrize(
    "files",
    [
        {"a.csv": "unit,time,R\nA,0,1\nA,2,3\nB,0,5\nB,2,7\n"},
        {"a.csv": "unit,time (min),Resistance\nA,0,1\nA,120,3\nB,0,5\nB,120,7\n"},
        {"a.csv": "time,A,B\n0,1,5\n2,3,7\n"},
        {"a.csv": "time,A r,B r\n0,1,5\n2,3,7\n"},
        {"a.csv": "unit,0 h,2 h\nA,1,3\nB,5,7\n"},
        {"A.csv": "time,r\n0,1\n2,3\n", "B.csv": "time,r\n0,5\n2,7\n"},
        {"0h.csv": "unit,time,r\nA,0,1\nB,0,5\n", "2h.csv": "unit,time,r\nA,2,3\nB,2,7\n"},
    ],
)
def test_every_layout_gives_the_same_series(gathered, files):
    assert readings(gathered(R, files)) == {
        ("all", "A", "r"): ([0, 2], [1, 3]),
        ("all", "B", "r"): ([0, 2], [5, 7]),
    }


def test_units_numbered_from_one_in_each_leg_stay_apart(gathered):
    sheet = "unit,time,temperature,r\n1,0,85,1\n1,5,85,2\n1,0,125,3\n1,5,125,4\n"
    data = gathered(R + "acceleration: {temperature: arrhenius}", {"a.csv": sheet})
    assert readings(data) == {("85C", "1", "r"): ([0, 5], [1, 2]), ("125C", "1", "r"): ([0, 5], [3, 4])}


def test_a_parameter_that_no_file_reads_is_a_blocker(gathered):
    plan = "parameters: {r: {fails: {above: 9}}, vf: {fails: {above: 9}}}"
    assert "vf" in blockers(gathered(plan, {"a.csv": "unit,time,r\nA,0,1\nA,1,2\n"}))["parameter-missing"]


def test_stress_columns_make_legs_in_celsius(gathered):
    data = gathered("", {"a.csv": "time,status,Temperature (°F)\n5,F,257\n9,S,185\n"})
    assert {name: leg.stress for name, leg in data.legs.items()} == {
        "85C": {"temperature": 85},
        "125C": {"temperature": 125},
    }


def test_a_stress_column_that_contradicts_the_plan_is_a_blocker(gathered):
    data = gathered("legs: {a: {stress: {temperature: 85}}}", {"a.csv": "time,status,temperature\n5,F,125\n"})
    assert "stress-mismatch" in blockers(data)


def test_a_row_with_no_leg_is_never_guessed(gathered):
    data = gathered("legs: {a: {}, b: {}}", {"x.csv": "time,status\n5,F\n"})
    assert "x.csv, line 2" in blockers(data)["file-unread"]


def test_a_copied_life_table_counts_once_but_equal_legs_count_each(gathered):
    table = "time,status,count\n1000,S,20\n"
    plan = "legs: {a: {logs: a*}, b: {logs: b*}}"
    data = gathered(plan, {"a.csv": table, "a - Copy.csv": table, "b.csv": table})
    assert [(row.leg, row.count) for row in data.recorded] == [("a", 20), ("b", 20)]


def test_failures_that_no_leg_takes_are_a_blocker_and_a_stray_log_is_not(gathered):
    files = {"a.csv": "time,status,count\n1000,S,20\n", "room.csv": scan([0, 1, 2])}
    assert not blockers(gathered("legs: {a: {logs: a*}}", files))
    data = gathered("legs: {a: {logs: a*}}", {"failures.csv": "time,status\n40,F\n"})
    assert "failures.csv matches no leg" in blockers(data)["file-unused"]


def test_a_later_life_table_updates_named_units(gathered):
    files = {"1.csv": "unit,time,status\nA,168,S\nB,168,S\n", "2.csv": "unit,time,status\nA,300,F\nB,336,S\n"}
    data = gathered("", files)
    assert [(row.unit, row.status, row.time) for row in data.recorded] == [
        ("A", "failed", 300),
        ("B", "censored", 336),
    ]
    assert not blockers(data)


def test_a_life_table_that_extends_another_is_a_blocker(gathered):
    files = {"1.csv": "time,status\n90,F\n168,S\n", "2.csv": "time,status\n90,F\n300,F\n"}
    assert "records-conflict" in blockers(gathered("", files))


def test_exclusions_censor_or_remove_and_are_stated(gathered):
    plan = "exclude: [{unit: A, after: 100, reason: dropped}, {unit: B, reason: wrong part}]"
    data = gathered(plan, {"a.csv": "unit,time,status\nA,300,F\nB,50,F\nC,70,F\n"})
    assert [(row.unit, row.status, row.time) for row in data.recorded] == [
        ("A", "censored", 100),
        ("C", "failed", 70),
    ]
    assert {"Unit A is excluded after 100 h: dropped.", "Unit B is excluded: wrong part."} <= set(
        map(str, data.assumptions)
    )


def test_hours_are_not_taken_for_cycles(gathered):
    data = gathered("time_unit: cycles", {"a.csv": "time (h),status\n5,F\n"})
    assert "counts in cycles" in blockers(data)["file-unread"]


@given(st.lists(st.tuples(st.integers(0, 4), st.floats(-9, 9)), min_size=1, max_size=30))
def test_readings_at_one_age_give_their_median(pairs):
    age, value = np.array(pairs, dtype=float).T
    ages, medians, _ = median_per_age(age, value, np.zeros(age.size, bool))
    assert ages.tolist() == sorted(set(age))
    assert medians == pytest.approx([np.median(value[age == each]) for each in ages])


def test_marked_missing_and_overloaded_readings_yield_to_good_ones():
    age, value = np.array([1.0, 1, 1, 1, 2, 2]), np.array([50, 60, np.nan, 7, np.inf, 8])
    _, medians, in_excursion = median_per_age(age, value, np.array([True, True, False, False, False, False]))
    assert (medians.tolist(), in_excursion.tolist()) == ([7, 8], [False, False])


def test_a_clock_correction_that_matches_no_file_is_reported(gathered):
    data = gathered(
        SCANNER + "instruments: {a*: {clock_offset: 0s}, z*: {clock_offset: 1h}}", {"a.csv": scan([0, 1])}
    )
    assert [str(f.message)[:18] for f in data.lot_findings if f.code == "instrument-unused"] == [
        "No file matches z*"
    ]
