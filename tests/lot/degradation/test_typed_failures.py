"""A failure that a sheet tells of in words is counted, or holds back a pass. It is never lost in silence."""

from datetime import datetime, timedelta

import pytest

import relpipe

LIMIT = "parameters: {r: {fails: {above: 110}}}\n"
PERSIST = "parameters: {r: {fails: {above: 110, persist: 2}}}\n"
AFTER_400 = "exclude: [{unit: U1, after: 400, reason: dropped}]\n"
LEG = "legs: {A: {start: 2026-01-13 08:00}}\n"
OVEN = "legs: {A: {start: 2026-01-13 08:00, stress: {temperature: 85}, chamber: oven}}\n"


def when(hours):
    return f"{datetime(2026, 1, 13, 8) + timedelta(hours=hours):%Y-%m-%d %H:%M}"


def sheet(*rows, dated=False):
    """U1's rows are (hours, reading) or (hours, reading, result). U2 is good at the same times."""
    lines = [f"unit,{'date' if dated else 'hours'},r,Result"]
    for hours, reading, *result in rows:
        time = when(hours) if dated else hours
        lines += [f"U1,{time},{reading},{''.join(result)}", f"U2,{time},{100 + hours / 1000},"]
    return "\n".join([*lines, ""])


def oven(until, hot=()):
    rows = (f"{when(step / 4)},{110 if step // 4 in hot else 85}\n" for step in range(4 * until + 1))
    return "Timestamp,Temperature (°C)\n" + "".join(rows)


@pytest.fixture
def analyse(tmp_path):
    def run(plan, *sheets, log=None):
        files = {f"data/sheet{n}.csv": text for n, text in enumerate(sheets)}
        files["plan.yaml"] = "lot: L\nlife: {distribution: weibull, bounds: wald}\n" + plan
        files["plan.yaml"] += "" if "degradation" in plan else "degradation: {method: none}\n"
        for name, text in (files | ({"oven/log.csv": log} if log else {})).items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text, encoding="utf-8")
        result = relpipe.analyze(tmp_path / "plan.yaml", [tmp_path / "data", *([tmp_path / "oven"] if log else [])])
        unit = next(unit for unit in result.units if unit.unit == "U1")
        return (unit.status, unit.time, unit.time_upper), {finding.code for finding in result.findings}

    return run


@pytest.mark.parametrize("dated", [False, True])
def test_readings_after_a_typed_failure_do_not_undo_it(analyse, dated):
    outcome, codes = analyse(LEG + LIMIT, sheet((0, 100), (168, 101), (336, "FAIL"), (500, 102), dated=dated))
    assert outcome == ("failed", 168, 336)
    assert "failure-marked" in codes


def test_a_word_after_the_readings_have_crossed_adds_nothing(analyse):
    outcome, codes = analyse(LIMIT, sheet((0, 100), (168, 111), (336, "FAIL")))
    assert outcome == ("failed", 0, 168)
    assert not codes & {"failure-marked", "failure-unplaced"}


@pytest.mark.parametrize("dated", [False, True])
def test_a_failure_after_the_exclusion_is_not_said_to_count(analyse, dated):
    outcome, codes = analyse(LEG + LIMIT + AFTER_400, sheet((0, 100), (336, 101), (500, "FAIL"), dated=dated))
    assert outcome == ("censored", 336, None)
    assert not codes & {"failure-marked", "failure-unplaced"}


@pytest.mark.parametrize("rows", [[(336, "FAIL"), (500, "FAIL")], [(336, 111, "FAIL"), (500, 112, "FAIL")]])
def test_a_failure_that_an_exclusion_leaves_too_short_for_persist_is_a_blocker(analyse, rows):
    _, codes = analyse(PERSIST + AFTER_400, sheet((0, 100), (168, 101), *rows))
    assert "failure-unplaced" in codes
    assert "failure-marked" not in codes


def test_an_exclusion_that_is_not_applied_hides_no_failure(analyse):
    text = "unit,leg,hours,r\nU1,A,0,100\nU1,A,168,FAIL\nU1,B,0,100\nU1,B,168,101\n"
    outcome, codes = analyse(LIMIT + "exclude: [{unit: U1, reason: dropped}]\n", text)
    assert outcome == ("failed", 0, 168)
    assert "exclusion-unclear" in codes


def test_a_failure_counts_where_a_good_reading_has_the_same_age(analyse):
    plan = "legs: {A: {start: 2026-01-13 08:00, end: 2026-01-27 08:00}}\n" + LIMIT
    outcome, _ = analyse(plan, sheet((0, 100), (168, 101), (337, 102), (338, "FAIL"), dated=True))
    assert outcome == ("failed", 168, 336)


def test_a_failure_typed_in_hours_counts_beside_later_dated_readings(analyse):
    outcome, _ = analyse(LEG + LIMIT, sheet((0, 100), (168, "FAIL")), sheet((100, 101), (336, 102), dated=True))
    assert outcome == ("failed", 100, 168)


def test_files_that_disagree_after_a_typed_failure_are_still_reported(analyse):
    outcome, codes = analyse(LIMIT, sheet((0, 100), (168, "FAIL"), (336, 101)), sheet((336, 105), (500, 106)))
    assert outcome == ("failed", 0, 168)
    assert "readings-repeated" in codes


def test_a_crossing_that_the_median_hides_does_not_bear_out_a_result(analyse):
    outcome, _ = analyse(LIMIT, sheet((0, 100), (168, 111, "FAIL"), (168, 101), (168, 102)))
    assert outcome == ("failed", 0, 168)


def test_a_destructive_reading_is_not_held_against_the_units_own_first(analyse):
    plan = "parameters: {r: {fails: {drift: 10%}}}\ndegradation: {method: destructive}\n"
    outcome, _ = analyse(plan, sheet((0, 90), (168, 100, "FAIL")))
    assert outcome == ("failed", 0, 168)


def test_a_crossing_during_an_excursion_does_not_bear_out_a_result(analyse):
    rows = [(hour, 111, "FAIL") if hour == 20 else (hour, 100 + hour / 100) for hour in range(31)]
    outcome, codes = analyse(OVEN + LIMIT, sheet(*rows, dated=True), log=oven(30, hot=(19, 20)))
    assert outcome[0] == "failed"
    assert "failure-marked" in codes


def test_a_failure_typed_only_during_an_excursion_is_a_blocker(analyse):
    rows = [(hour, "FAIL" if hour == 20 else 100 + hour / 100) for hour in range(21)]
    _, codes = analyse(OVEN + LIMIT, sheet(*rows, dated=True), log=oven(30, hot=(19, 20)))
    assert "failure-unplaced" in codes


def test_a_failure_on_a_row_with_no_age_is_a_blocker(analyse):
    _, codes = analyse(OVEN + LIMIT, sheet((0, 100), (24, 101), (500, "FAIL"), dated=True), log=oven(30))
    assert "failure-unplaced" in codes


@pytest.mark.parametrize("header", ["r (as typed)", "Result (as typed)"])
def test_a_users_own_column_of_typed_words_is_read(analyse, header):
    outcome, _ = analyse(LIMIT, sheet((0, 100), (168, 101, "SHORT"), (500, 102)).replace("Result", header))
    assert outcome == ("failed", 0, 168)


def test_a_destructive_reading_past_its_relative_limit_is_drift_whatever_its_result_says(analyse):
    plan = "parameters: {r: {fails: {below: 70%}}}\ndegradation: {method: destructive}\n"
    outcome, codes = analyse(plan, sheet((0, 100), (168, 85), (336, 65, "FAIL")))
    assert outcome == ("failed", 168, 336)
    assert "failure-marked" not in codes


def test_a_failure_typed_in_hours_does_not_take_its_interval_from_a_dated_log(analyse):
    """The sheet shows only that U1 failed between 168 and 500 h, however often r was read meanwhile."""
    plan = LEG + "parameters: {r: {fails: {above: 110}}, c: {}}\n"
    log = sheet(*((hours, 100 + hours / 500) for hours in range(0, 600, 10)), dated=True)
    outcome, codes = analyse(plan, log, sheet((0, 1), (168, 1), (500, 1, "FAIL")).replace(",r,", ",c,"))
    assert outcome[0] == "censored" and "failure-unplaced" in codes
