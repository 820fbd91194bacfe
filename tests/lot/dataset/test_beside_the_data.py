"""Summaries, second counts, the room's air and other sheets beside a lot's data. All the data is simulated."""

import io

import openpyxl
import pytest

from tests.findings.examples import Lot
from tests.lot.sheets import analyzed, sheet

SURVIVE = "requirement: {survive: 1000}\n"
PLAN = "parameters: {vf: {fails: {drift: 10%}}}\ndegradation: {method: none}\n" + SURVIVE
AGES = (0, 168, 500, 1000)
ROWS = [(f"A{n:02}", age, round(3 + n / 100 + age * (n + 3) / 2e5, 4)) for n in range(8) for age in AGES]
READINGS = sheet("Serial,Hours,Vf", ROWS)


def blockers(result):
    return {finding.code for finding in result.findings if finding.severity == "blocker"}


def size(result):
    return sum(unit.count for unit in result.units)


def summary(units, failures):
    return sheet("Hours,Sample size,Failures", [(1000, units, failures)])


def counts(header, cells, sizes=(77, 77, 77), failures=(0, 0, 0)):
    return sheet(f"Hours,Sample size,Failures,{header}", zip(AGES[1:], sizes, failures, cells, strict=True))


def with_sheet(folder, rows):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for page, own in ((book.active, [("Serial", "Hours", "Vf"), *ROWS]), (book.create_sheet("Other"), rows)):
        for row in own:
            page.append(row)
    book.save(saved)
    return Lot("lot: L\n" + PLAN, {"lot.xlsx": saved.getvalue()}).analyse(folder)


@pytest.mark.parametrize("table", [summary(8, 0), "Leg,Hours,Sample size,Failures\nHTOL,1000,8,0\n"])
def test_a_summary_of_the_units_with_readings_adds_none(table):
    result = analyzed(PLAN, READINGS, table)
    assert (result.verdict, size(result), list(result.legs)) == ("pass", 8, ["all"])


def test_a_summary_may_not_tell_of_more_failures_than_the_readings():
    assert blockers(analyzed(PLAN, READINGS, summary(8, 1))) == {"records-conflict"}
    failed = analyzed(PLAN, sheet("Serial,Hours,Vf", [*ROWS[:-1], ("A07", 1000, 3.6)]), summary(8, 1))
    assert (failed.verdict, size(failed)) == ("fail", 8)
    assert "records-conflict" not in blockers(failed)


def test_a_pass_may_not_rest_on_counted_units_being_other_than_the_named_ones():
    needing = PLAN.replace("survive: 1000", "reliability: 0.85, at: 1000")
    assert blockers(analyzed(needing, READINGS, summary(10, 0))) == {"samples-unclear"}
    assert analyzed(needing, READINGS, summary(15, 0)).verdict == "pass"


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Rejects", (0, 1, 2)),
        ("Rejects", (1, 1, 1)),
        ("Leakers", (0, 0, 2)),
        ("Cumulative failures", (0, 0, 2)),
        ("Passed", (77, 77, 75)),
        ("Passed", (76, 76, 76)),
        ("Intact", (77, 76, 76)),
    ],
)
def test_a_second_count_of_more_failures_holds_back_a_pass(header, cells):
    assert blockers(analyzed(SURVIVE, counts(header, cells))) == {"records-conflict"}
    assert analyzed(f"{SURVIVE}ignore: [{header}]", counts(header, cells)).verdict == "pass"


@pytest.mark.parametrize(
    "table",
    [
        counts("Passed", (76, 76, 76), (77, 76, 76), (1, 0, 0)),
        counts("Cumulative failures", (1, 1, 2), (77, 76, 76), (1, 0, 1)),
        counts("Pulled", (0, 2, 0), (77, 77, 75)),
        counts("Not failed", (77, 77, 77)),
        counts("Oven", (3, 3, 3)),
    ],
)
def test_other_numbers_beside_grouped_counts_are_no_conflict(table):
    assert "records-conflict" not in blockers(analyzed(SURVIVE, table))


def test_the_rooms_air_makes_no_legs():
    assert size(analyzed(SURVIVE, counts("RH", (41, 45, 52)))) == 77
    rows = [(*row, 22 + at // 4 % 3) for at, row in enumerate(ROWS)]
    result = analyzed(PLAN, sheet("Serial,Hours,Vf,Temp", rows))
    assert (result.verdict, list(result.legs)) == ("pass", ["all"])


def test_set_levels_and_planned_stresses_still_make_legs():
    assert len(analyzed(SURVIVE, counts("RH", (30, 50, 70))).legs) == 3
    assert len(analyzed(SURVIVE + "use: {humidity: 40}", counts("RH", (41, 45, 52))).legs) == 3


def changes(formula):
    own = [ROWS[at : at + 4] for at in range(0, len(ROWS), 4)]
    rows = [(unit[0][0], *(formula(row[2], unit[0][2]) for row in unit)) for unit in own]
    return [("Serial", *(f"{age} h" for age in AGES)), *rows]


@pytest.mark.parametrize(
    "rows",
    [
        [("Hours", "Mean", "Max"), *((age, 3.1 + age / 1e5, 3.2 + age / 1e5) for age in AGES)],
        [("Hours", "Operator", "Room temp"), *((age, "Kim", 23 + age / 1e3) for age in AGES)],
        changes(lambda value, start: round(100 * (value / start - 1), 2)),
        changes(lambda value, start: value - start),
        changes(lambda value, start: round(value / start, 4)),
    ],
)
def test_a_sheet_that_holds_no_readings_is_left_unused(tmp_path, rows):
    result = with_sheet(tmp_path, rows)
    assert (result.verdict, size(result)) == ("pass", 8)


@pytest.mark.parametrize(
    "rows",
    [
        [("Hours", "Spare"), *((age, 3 + age / 1e3) for age in AGES)],
        [("Serial", "Date"), ("A03", "2026-03-02"), ("A05", "2026-03-09")],
        changes(lambda value, start: 50 if value > 3.115 else round(100 * (value / start - 1), 2)),
    ],
)
def test_a_sheet_that_may_tell_of_a_failure_is_not_passed_over(tmp_path, rows):
    assert with_sheet(tmp_path, rows).verdict != "pass"


@pytest.mark.parametrize(("hours_a_day", "found"), [(24, set()), (20, set()), (48, {"age-not-earned"})])
def test_ages_must_fit_between_their_timestamps(hours_a_day, found):
    days = {age: age // hours_a_day for age in AGES}
    rows = [(*row, f"2026-{3 + days[row[1]] // 31:02}-{1 + days[row[1]] % 31:02}") for row in ROWS]
    table = sheet("Serial,Hours,Vf,Date", rows)
    assert blockers(analyzed(PLAN, table)) == found
    assert analyzed(PLAN + "columns: {time: Hours}", table).verdict == "pass"


@pytest.mark.parametrize(("header", "verdict"), [("Pout_dBm", "inconclusive"), ("Pout_mW", "pass")])
def test_a_header_that_ends_in_decibels_is_logarithmic(header, verdict):
    plan = PLAN.replace("drift: 10%", "below: 80%") + f"columns: {{vf: {header}}}"
    rows = [(unit, age, round(27 + value - age / 500, 3)) for unit, age, value in ROWS]
    assert analyzed(plan, sheet(f"Serial,Hours,{header}", rows)).verdict == verdict
