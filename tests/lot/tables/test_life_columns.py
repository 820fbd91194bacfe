"""The columns of a life table that are written in unusual ways, or that could be read in two."""

import pytest

from relpipe.errors import InputError
from tests.lot.sheets import analyzed, sheet
from tests.lot.tables.test_typed_life import ONE_OF_77, fates

TWO_AND_TWO = [(420, 420, 1), (610, 610, 1), (1000, None, 1), (1000, None, 1)]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Result", "0/77 1/77 0/76"),
        ("Failures", "0/77 1/77 0/76"),
        ("Rej/SS", "0/77 1/77 0/77"),
        ("Ausfälle", "0/77 1/77 0/76"),
        ("Tested/Failed", "77/0 77/1 76/0"),
        ("Pass/Fail", "77/0 76/1 76/0"),
        ("Passed/Tested", "77/77 76/77 76/76"),
    ],
)
def test_failures_over_sample_size(record, header, cells):
    assert fates(record(sheet(f"Hours,{header}", zip((168, 500, 1000), cells.split(), strict=True)))) == ONE_OF_77


def test_a_count_that_looks_like_a_date(record):
    life = record("Date,Hours,Result\n1/13,168,3/12\n1/27,500,2/9\n")
    assert fates(life) == [(0, 168, 3), (168, 500, 2), (500, None, 7)]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("Hours,Result\n168,77/0\n500,77/1\n", "line 2: '77/0' .*Tested/Failed"),
        ("Hours,Result\n168,77/77\n500,76/77\n", "line 2: '77/77' .*Passed/Tested"),
        ("Hours,Pass/Fail\n168,0/77\n500,0/77\n", "line 2: '0/77' "),
        ("Hours,Result\n168,0/12\n500,12-Mar\n", "line 3: .*Excel made a date"),
        ("Cycles,Merker\n300,0\n100,0\n900,1\n900,1\n", "columns: {censored: Merker} or columns: {failed: Merker}"),
        ("TTF,Code\n300,2\n100,2\n900,1\n900,1\n", "'Code' .* may be one"),
        ("TTF,Art: 2\n300,a\n100,b\n900,a\n700,b\n", 'ignore: \\["Art: 2"\\]'),
        ("Start,Kind,End\n0,L,30\n60,I,90\n,R,1500\n", "'Kind' .* may be one"),
    ],
)
def test_what_could_be_read_in_two_ways_is_refused(record, content, said):
    with pytest.raises(InputError, match=said):
        record(content)


@pytest.mark.parametrize(
    "content",
    [
        "Unit,Hours,Status\nA,100:30,F\nB,20:15,F\nC,500:00,S\n",
        "Time,Status\n100:30:00,F\n20:15:00,F\n500:00:00,S\n",
        "Time (h:mm),Status\n100:30,F\n20:15,F\n500,S\n",
        "Unit,Time to failure\nA,100:30\nB,20:15\nC,>500:00\n",
        "Life\n100:30:00\n20:15:00\n500:00:00+\n",
        "Unit,Date,Time,Status,Socket\nA,2026-01-13,100:30,F,4\nB,2026-01-14,20:15,F,2\nC,2026-01-15,500:00,S,7\n",
    ],
)
def test_lives_in_hours_and_minutes(record, content):
    life = record(content)
    assert (fates(life), life.time_unit) == ([(100.5, 100.5, 1), (20.25, 20.25, 1), (500, None, 1)], "h")


def test_intervals_and_minutes_written_with_a_colon(record):
    assert fates(record("Start,End\n0:00,100:30\n100:30,200:00\n200:00,\n"))[1:] == [
        (100.5, 200, 1),
        (200, None, 1),
    ]
    life = record("Time (mm:ss),Status\n100:30,F\n200:00,S\n")
    assert (life.time.tolist(), life.time_unit) == ([100.5, 200], "min")


@pytest.mark.parametrize(
    ("header", "cells", "columns"),
    [
        ("Runout", "0,0,1,1", {}),
        ("Run-out", ",,x,x", {}),
        ("Broken", "yes,yes,no,no", {}),
        ("Type", "F,F,RC,RC", {}),
        ("Merker", ",,D,D", {"censored": "Merker", "time": "Cycles"}),
    ],
)
def test_a_status_under_another_header(record, header, cells, columns):
    life = record(sheet(f"Cycles,{header}", zip((420, 610, 1000, 1000), cells.split(","), strict=True)), columns)
    assert (fates(life), life.roles[header]) == (TWO_AND_TWO, "status")


def test_types_of_censoring(record):
    life = record("Qty,Start,Type,End\n1,,LC,30\n1,60,IF,90\n2,,RC,1500\n")
    assert fates(life) == [(0, 30, 1), (60, 90, 1), (1500, None, 2)]


def test_a_label_beside_intervals_is_no_status(record):
    assert record("Start,End,Oven\n0,30,a\n60,90,b\n30,60,a\n90,120,b\n").failed.all()


@pytest.mark.parametrize(("target", "believed"), [(50, "pass"), (5000, "fail")])
def test_a_status_that_reads_better_reversed(target, believed):
    table = sheet("Hours,Status", [*((100 * n, 0) for n in range(3, 9)), (990, 1), *[(1000, 1)] * 12])
    plan = "life: {distribution: weibull, shape: 2}\nrequirement: {b10: %d}\n"
    asked = analyzed(plan % 300, table)
    assert asked.verdict == "inconclusive"
    assert any("columns: {censored: Status}" in str(finding.message) for finding in asked.findings)
    assert analyzed(plan % target + "columns: {failed: Status}", table).verdict == believed


def test_a_fail_that_rests_on_a_reversed_status_is_held_back():
    table = sheet("Hours,Status", [(1000, 1)] * 12)
    assert analyzed("requirement: {survive: 1000}", table).verdict == "inconclusive"
    assert analyzed("requirement: {survive: 1000}\ncolumns: {censored: Status}", table).verdict == "pass"


@pytest.mark.parametrize("leg", ["Temp", "Load", "Group"])
def test_numbers_that_restart_in_each_leg(table, leg):
    rows = [
        (level, n, 2 * age + 1, age, "F") for level in (85, 125) for n in range(1, 6) for age in [n * 9000 // level]
    ]
    assert table(sheet(f"{leg},Sample,Torque,Cycles,Status", rows)).kind == "life"


def test_a_readout_sheet_with_results_is_no_life_table(table):
    rows = [
        (n, step, hours, 5 + n / 7 + step / 9, "pass") for step, hours in enumerate((168, 500), 1) for n in range(5)
    ]
    assert table(sheet("Unit,Step,Hours,Vf,Result", rows)).kind == "readouts"


def test_a_remark_that_readings_pass_makes_no_life_table(table):
    rows = [(hours, 100 + hours / 700, 100 + hours / 900, "PASS") for hours in (0, 168, 336, 500, 1000)]
    assert table(sheet("Hours,A1,A2,Befund", rows)).kind == "log"
