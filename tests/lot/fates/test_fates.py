"""What is harmless and what is not, at the edges of the rule, and how it is recorded. All the data is simulated."""

import json

import pytest

from relpipe.lot.fates.inspection import summarise
from relpipe.plan.settings import Settings
from relpipe.readers.files import stream_file
from relpipe.report.publish import publish
from tests.findings.examples_fates import BIN, with_column
from tests.findings.survival_lots import csv, lot, measured, readouts


def blockers(result):
    return [finding.code for finding in result.findings if finding.severity == "blocker"]


def fails_a3(unit, age):
    return 120 if (unit, age) == ("A3", 1000) else 100 + age / 1000


@pytest.mark.parametrize(("when", "found"), [(1000, []), (500, ["column-unexplained"])])
def test_a_remark_on_a_failed_unit_matters_only_if_it_comes_before_the_failure(tmp_path, when, found):
    files = with_column("Seen", lambda *row: "went dim" * (row == ("A3", when)), value=fails_a3)
    assert blockers(measured(files, requirement="survive: 1000, failures: 1").analyse(tmp_path)) == found


@pytest.mark.parametrize(("after", "found"), [("", []), ("after: 500,", []), ("after: 750,", ["failure-unplaced"])])
def test_an_exclusion_explains_a_remark_from_its_age_on(tmp_path, after, found):
    files = with_column("Seen", lambda *row: "lead broke off" * (row == ("A3", 500)))
    result = measured(files, f"exclude: [{{unit: A3, {after} reason: dropped}}]").analyse(tmp_path)
    assert blockers(result) == found


@pytest.mark.parametrize(("since", "found"), [(0, []), (1000, ["failure-unplaced"])])
def test_open_is_a_fixture_if_the_units_began_with_it(tmp_path, since, found):
    files = with_column("Lid", lambda unit, age: "open" * (age >= since))
    assert blockers(measured(files).analyse(tmp_path)) == found


def test_a_failure_typed_in_a_reading_that_the_plan_leaves_out_counts(tmp_path):
    result = measured(with_column("L", lambda *row: "FAIL" if row == ("A3", 500) else 47.5)).analyse(tmp_path)
    assert blockers(result) == ["failure-unplaced"]
    assert result.inputs[0].columns[-1] == {"name": "L", "use": "unexplained"}


def test_a_no_under_a_header_that_asks_for_a_pass_counts_on_every_unit(tmp_path):
    assert blockers(measured(with_column("PASSFG", lambda _, age: age < 1000)).analyse(tmp_path)) == [
        "failure-unplaced"
    ]


def test_a_column_that_only_one_units_file_has_singles_that_unit_out(tmp_path):
    files = {"r.csv": readouts(), "A4.csv": csv("Unit,Hours,r,Why", "A4,0,100,smoke", "A4,1000,101,smoke")}
    assert blockers(measured(files).analyse(tmp_path)) == ["column-unexplained"]


def test_a_leg_may_drift_and_be_labelled_in_its_own_way(tmp_path):
    rows = [
        f"{leg},{leg}{n},{hours},100.{n},{(47 + n / 10) * (1 + pace * hours):.2f},{oven}"
        for leg, units, pace, oven in (("cool", 13, 1e-5, ""), ("hot", 3, 1e-3, "borrowed oven"))
        for n in range(units)
        for hours in (0, 500, 1000)
    ]
    assert measured({"r.csv": csv("Leg,Unit,Hours,r,L,Place", *rows)}).analyse(tmp_path).verdict == "pass"


@pytest.mark.parametrize(
    ("remark", "found"),
    [("no cracks", []), ("second one stopped", ["failure-unplaced"]), ("A2 went dim", ["note-unexplained"])],
)
def test_a_remark_on_a_row_that_the_units_share(tmp_path, remark, found):
    files = {"r.csv": csv("Hours,A1,A2,Remarks", "0,100,100.5,new", f"500,101,101.5,{remark}", "1000,102,103,")}
    assert blockers(measured(files).analyse(tmp_path)) == found


@pytest.mark.parametrize(
    ("note", "verdict"), [("Page 2 of 3", "pass"), ("Oven #2", "pass"), ("#2 went dim", "inconclusive")]
)
def test_a_bare_number_names_a_unit_only_after_a_word_for_one(tmp_path, note, verdict):
    assert measured({"r.csv": readouts(note, units=("1", "2", "3"))}).analyse(tmp_path).verdict == verdict


def test_the_rooms_temperature_in_each_readouts_file_makes_no_legs(tmp_path):
    files = {
        f"{hours}h.csv": csv("Unit,r,Temp", *(f"A{n},100.{n},{room}" for n in range(3)))
        for hours, room in ((0, 23.1), (500, 22.4), (1000, 23.6))
    }
    result = measured(files).analyse(tmp_path)
    assert (result.verdict, len(result.units)) == ("pass", 3)


def test_a_unit_with_an_odd_name_among_units_across_is_still_a_unit(tmp_path):
    files = {"r.csv": csv("Hours,A1,A2,spare,Fan", "0,100,100.5,99,1200", "1000,102,103,131,1190")}
    result = measured(files).analyse(tmp_path)
    assert (result.verdict, [unit.unit for unit in result.units]) == ("fail", ["A1", "A2", "spare"])


def test_the_same_lives_in_another_unit_are_no_label(tmp_path):
    rows = (f"{hours},{hours / 2:.0f},failed" for hours in (1500 + 250 * (7 * n % 18) for n in range(18)))
    result = lot({"life.csv": csv("Hours,Swings,Status", *rows)}, requirement="b10: 500").analyse(tmp_path)
    assert (result.verdict, blockers(result)) == ("pass", [])


def test_a_second_column_that_repeats_the_status_is_harmless(tmp_path):
    lives = [(2100, "F"), (4000, "S"), (3300, "F"), (1700, "F"), (2900, "F"), (4000, "S"), (3700, "F"), (2500, "F")]
    rows = (f"{hours},{status},{'YN'[status == 'S']}" for hours, status in lives)
    result = lot({"life.csv": csv("Hours,Status,Sent to lab", *rows)}, requirement="b10: 300").analyse(tmp_path)
    assert (result.verdict, result.inputs[0].columns[-1]["use"]) == ("pass", "harmless")


def test_the_report_shows_each_column_and_the_first_and_last_reading_as_text(tmp_path):
    files = with_column("<b>Bin</b>", lambda *row: "<script>" * (row == ("A3", 500)))
    result = measured(files).analyse(tmp_path)
    publish(result, tmp_path / "out", Settings(), workspace=None, keep_revisions=False)
    page = (tmp_path / "out/index.html").read_text(encoding="utf-8")
    section = page[page.index('<section id="read">') :].partition("</section>")[0]
    for text in ("A1: r 100 at 0 h", "A4: r 101 at 1,000 h", "line 13", "Unexplained"):
        assert text in section.replace("\u00a0", " ")
    assert "&lt;b&gt;Bin&lt;/b&gt;" in section
    assert "<script>" not in section
    assert json.loads((tmp_path / "out/results.json").read_text())["inputs"][0]["columns"][-1] == {
        "name": "<b>Bin</b>",
        "use": "unexplained",
    }


def test_inspect_gives_each_column_a_fate_without_a_plan(tmp_path):
    (tmp_path / "r.csv").write_text(BIN["r.csv"])
    columns = summarise(stream_file(tmp_path / "r.csv"), "r.csv")["columns"]
    assert [column["use"] for column in columns] == ["unit", "time", "reading", "unexplained"]
    assert '"7" on line 9' in columns[-1]["reason"]


@pytest.mark.parametrize(
    "files",
    [
        {"r.csv": readouts("Rejects: 2/10")},
        {"r.csv": readouts("A2에서 연기 발생")},
        {"r.csv": readouts("Unit 2 swollen")},
        {"r.csv": readouts('"A1, A3 swollen"')},
        {"r.csv": readouts("A4 (failed),100.1,100.2,100.3")},
        {"r.csv": readouts("A4,100.1,100.2 (erratic),100.3")},
        {"r.csv": readouts(), "rejects/r.csv": readouts(units=("A4", "A5"))},
        {f"A{n}.csv": csv("Hours,r", "0,100.1", f"1000,101.{n}", "smoked" * (n == 2)) for n in range(4)},
        {"r.csv": csv("Hours,A1,A2,A3,A4,A2 trip", "0,100,101,102,103,0", "1000,101,102,103,104,1")},
        with_column("Judge", lambda unit, _: "PF"[unit in ("A2", "A3")]),
        with_column("Leak", lambda unit, age: 900.5 if age and unit > "A2" else 1.1 + age / 1e4 + int(unit[1]) / 9),
        {
            "life.csv": csv(
                "Unit,Hours,Status,Failure mode", "A1,1000,PASS,", "A2,1000,PASS,swollen", "A3,1000,PASS,"
            )
        },
        {"life.csv": csv("Hours,Sample size,Failures,Remarks", "168,77,0,", "500,77,0,2 dim", "1000,77,0,")},
    ],
)
def test_a_failure_in_a_count_a_name_or_an_unusual_place_holds_back_the_pass(tmp_path, files):
    result = (lot if "life.csv" in files else measured)(files).analyse(tmp_path)
    assert result.verdict == "inconclusive"
    assert {"failure-unplaced", "note-unexplained", "column-unexplained"} >= set(blockers(result)) > set()


@pytest.mark.parametrize(
    "cell",
    [
        lambda n, age: "Lee" if age == 500 and 8 <= n <= 10 else "Kim",
        lambda n, _: "B2" if n > 10 else "B1",
        lambda n, age: "Kim" if (n, age) == (1, 0) else "",
        lambda n, _: "Kim" if n == 1 else "〃",
        lambda n, age: "<0.01" if (n, age) == (5, 500) else 0.011 + n / 1000,
    ],
    ids=["a stand-in", "a last board", "written once", "ditto marks", "under the range"],
)
def test_the_habits_of_a_hand_kept_sheet_cost_nothing(tmp_path, cell):
    rows = (f"A{n},{age},100.{n},{cell(n, age)}" for age in (0, 500, 1000) for n in range(1, 13))
    result = measured({"r.csv": csv("Unit,Hours,r,Other", *rows)}).analyse(tmp_path)
    assert (result.verdict, blockers(result)) == ("pass", [])


@pytest.mark.parametrize(
    ("row", "found"),
    [("Lot,A,A,B,B", []), ("Nominal,100,100,100,100", []), ("Final,101.2,119.5,102.3,103.4", ["row-unread"])],
)
def test_a_row_with_no_time_under_units_across(tmp_path, row, found):
    rows = (f"{age},{','.join(str(100.1 + n + age / 1000) for n in range(4))}" for age in (0, 500, 1000))
    assert blockers(measured({"r.csv": csv("Hours,A1,A2,A3,A4", *rows, row)}).analyse(tmp_path)) == found


@pytest.mark.parametrize("units", ["units: A1, channels: {r: 101}", "units: A1..A2, channels: {r: 101..102}"])
def test_a_log_that_has_only_its_header_is_listed(tmp_path, units):
    files = {"r.csv": csv("Timestamp,101 (OHM),102 (OHM),A1 flag")}
    result = measured(files, f"legs: {{hot: {{{units}}}}}").analyse(tmp_path)
    assert (result.verdict, result.inputs[0].tables[0].rows) == ("inconclusive", 0)
