"""What a workbook hides or leaves uncalculated costs a pass only where it may matter. All the data is simulated."""

import pytest

from relpipe.lot.fates.inspection import summarise
from relpipe.readers.files import stream_file
from tests.findings.survival_lots import lot, measured
from tests.readers.samples import Percent, sheets

UNITS = ("A1", "A2", "A3")
WIDE = [["Unit", "0 h", "500 h", "1000 h"], *([unit, 100 + at / 7, 101.5, 102.5] for at, unit in enumerate(UNITS))]
LIVES = [["Unit", "Hours", "Status"], *([unit, 1000, "censored"] for unit in UNITS)]


def outcome(example, folder):
    result = example.analyse(folder)
    return result.verdict, {finding.code for finding in result.findings if finding.severity == "blocker"}


@pytest.mark.parametrize(
    "rows",
    [
        WIDE,
        [row[:3] for row in WIDE],
        [["Results"], ["PASS"], ["FAIL"]],
        [["Code", "Meaning"], [1, "Short"], [2, "Cracked"]],
        [["Hours", "Temp", "Result"], [0, 85, "PASS"], [168, 105, "FAIL"], [500, 125]],
    ],
    ids=["a copy", "an earlier copy", "words", "codes", "conditions"],
)
def test_a_hidden_copy_or_list_changes_nothing(tmp_path, rows):
    plain = measured({"r.xlsx": sheets(Data=WIDE)}).analyse(tmp_path / "plain")
    result = measured({"r.xlsx": sheets(Data=WIDE, Old=rows, hide=["Old"])}).analyse(tmp_path / "with")
    assert (result.verdict, result.units) == ("pass", plain.units)


def test_a_hidden_earlier_life_table_changes_nothing(tmp_path):
    earlier = [LIVES[0], *([unit, 500, "censored"] for unit in UNITS)]
    assert outcome(lot({"r.xlsx": sheets(Data=LIVES, Old=earlier, hide=["Old"])}), tmp_path) == ("pass", set())


@pytest.mark.parametrize(
    "rows",
    [[*WIDE[:-1], ["A3", 100.3, 101.5, 130.0]], [LIVES[0], ["B1", 300, "failed"]]],
    ids=["a reading past the limit", "a failed unit"],
)
def test_a_failure_on_a_hidden_sheet_is_not_missed(tmp_path, rows):
    book = {"r.xlsx": sheets(Data=WIDE, More=rows, hide=["More"])}
    assert outcome(measured(book), tmp_path / "hidden") == ("inconclusive", {"sheet-hidden"})
    assert outcome(measured(book, "sheets: [More]"), tmp_path / "named")[0] == "fail"


def test_a_hidden_note_of_a_failure_is_not_missed(tmp_path):
    book = sheets(Data=WIDE, Diary=[["A2 cracked at the last readout"]], hide=["Diary"])
    assert outcome(measured({"r.xlsx": book}), tmp_path) == ("inconclusive", {"sheet-hidden"})


def test_a_fail_must_hold_without_the_hidden_rows_too(tmp_path):
    book = sheets(Data=[*LIVES, ["A4", 300, "failed"]], hide=[5])
    assert outcome(lot({"r.xlsx": book}), tmp_path) == ("inconclusive", {"rows-hidden"})


@pytest.mark.parametrize(
    ("header", "expected"), [("Drift", ("pass", set())), ("Result", ("inconclusive", {"formula-uncalculated"}))]
)
def test_a_column_never_calculated_matters_only_if_it_has_a_purpose(tmp_path, header, expected):
    rows = [[unit, time, 100 + time / 1000, "=C2/100"] for unit in UNITS for time in (0, 500, 1000)]
    assert outcome(measured({"r.xlsx": sheets(Data=[["Unit", "Hours", "r", header], *rows])}), tmp_path) == expected


def test_a_column_never_calculated_is_not_called_empty(tmp_path):
    rows = [[*WIDE[0], "Judge"], *([*row, '=IF(D2>101,"NG","OK")'] for row in WIDE[1:])]
    result = measured({"r.xlsx": sheets(Data=rows)}).analyse(tmp_path)
    assert "It has formulas that were never calculated." in repr(result)


@pytest.mark.parametrize(
    ("entry", "verdict"),
    [
        ("fails: {above: 5}", "pass"),
        ("fails: {above: 1.5}", "fail"),
        ("unit: '%', fails: {above: 0.05}", "fail"),
        ("fails: {above: 0.05}", "inconclusive"),
        ("unit: '%', scale: 100, fails: {above: 5}", "inconclusive"),
        ("fails: {below: 0.012}", "inconclusive"),
    ],
)
def test_a_plan_written_for_fractions_gives_no_wrong_verdict(tmp_path, entry, verdict):
    rows = [WIDE[0], *([unit, *map(Percent, (0.02, 0.015, 0.01))] for unit in UNITS)]
    if "above" in entry:
        rows[1:] = ([row[0], *row[:0:-1]] for row in rows[1:])
    example = lot({"r.xlsx": sheets(Data=rows)}, f"parameters: {{d: {{{entry}}}}}", "degradation: {method: none}")
    assert outcome(example, tmp_path) == (verdict, {"percent-limit"} if verdict == "inconclusive" else set())


def test_inspect_lists_a_hidden_sheet_but_finds_no_fault_in_it(saved):
    book = sheets(Data=WIDE[:2], Old=WIDE, Codes=[["Code", "Meaning"], [1, "Short"]], hide=["Old", "Codes"])
    summary = summarise(stream_file(saved(book)), "r.xlsx")
    assert (summary["part"], [table["problem"] for table in summary["tables"]]) == ("Data", [None] * 3)
