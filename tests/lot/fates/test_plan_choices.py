"""The plan's ignore, sheets and where. All the data is simulated."""

import gzip
import io
import zipfile

import pytest

from relpipe.errors import InputError
from tests.findings.survival_lots import csv, lot, measured, workbook

ROWS = [
    f"{unit},{hours},{100 + hours / 1000 if supply == 9 else 500},{1.5 if supply == 5 else 0.1},{supply},{site}"
    for unit, site in (("A1", "Oven north"), ("A2", "Oven south"))
    for hours in (0, 500, 1000)
    for supply in (5, 9)
]
SUPPLIES = {"r.csv": csv("Unit,Hours,r,v,Supply (V),Site", *ROWS)}
ACROSS = [["Unit", "0 h", "1000 h"], ["A1", 100.1, 101.1], ["A2", 100.2, 101.2]]


def uses(result, file=0):
    return {column["name"]: column["use"] for column in result.to_dict()["inputs"][file]["columns"]}


def said(result):
    return " ".join(map(str, result.assumptions))


@pytest.mark.parametrize("wanted", ["9", "9.0", "9 V", "9000 mV", "[8, 10]", "[9, 9]"])
def test_where_keeps_the_rows_that_hold_a_number_or_lie_in_a_range(tmp_path, wanted):
    result = measured(SUPPLIES, f"where: {{supply: {wanted}}}").analyse(tmp_path)
    assert (result.verdict, result.inputs[0].tables[0].rows) == ("pass", 6)
    assert uses(result)["Supply (V)"] == "where"
    assert "leaves out 6 rows" in said(result)


@pytest.mark.parametrize(("wanted", "units"), [("oven NORTH", ["A1"]), ('"Oven *"', ["A1", "A2"])])
def test_where_matches_text_in_any_case_and_by_pattern(tmp_path, wanted, units):
    result = measured(SUPPLIES, f"where: {{Supply: 9, Site: {wanted}}}").analyse(tmp_path)
    assert [unit.unit for unit in result.units] == units


def test_a_parameters_own_where_overrides_the_lots(tmp_path):
    parameters = "parameters:\n  r: {fails: {above: 110}}\n  v: {fails: {below: 1}, where: {Supply: 5}}"
    result = lot(SUPPLIES, parameters, "degradation: {method: none}", "where: {Supply: 9}").analyse(tmp_path)
    assert result.verdict == "pass"
    assert "For v, the plan uses only the rows with Supply 5." in said(result)


def test_a_column_that_chooses_a_logs_rows_is_no_unit(tmp_path):
    rows = (f"{hours},{100 * on},{100.5 * on},{101 * on}" for hours in range(0, 1001, 100) for on in [hours != 300])
    result = measured({"r.csv": csv("Hours,A1,A2,V1", *rows)}, "where: {V1: [100, 102]}").analyse(tmp_path)
    assert (result.verdict, [unit.unit for unit in result.units]) == ("pass", ["A1", "A2"])


@pytest.mark.parametrize("wanted", ["[9, 5]", "[1, 2, 3]", "[low, high]", "{a: 1}", ""])
def test_a_bad_range_is_refused_with_its_line(tmp_path, wanted):
    with pytest.raises(InputError, match=r"line 6: .*two numbers as \[low, high\]"):
        measured(SUPPLIES, f"where: {{Supply: {wanted}}}").analyse(tmp_path)


def test_a_pattern_under_ignore_spares_the_unit_the_time_and_the_parameters(tmp_path):
    rows = (f"{unit},{hours},100.{hours},FAIL,{unit == 'A2'}" for unit in ("A1", "A2") for hours in (0, 1000))
    result = measured({"r.csv": csv("Unit,Hours,r,Result,Flag [2]", *rows)}, 'ignore: "*"').analyse(tmp_path)
    assert result.verdict == "pass"
    assert uses(result) == {"Unit": "unit", "Hours": "time", "r": "r", "Result": "ignored", "Flag [2]": "ignored"}
    assert "The plan ignores the columns Result, Flag [2]." in said(result)


def test_an_ignored_column_of_a_log_is_no_unit(tmp_path):
    files = {"r.csv": csv("Hours,A1,A2,A3", "0,100,100.5,100.2", "500,101,101.5,FAIL", "1000,102,103,")}
    result = measured(files, "ignore: [A3]").analyse(tmp_path)
    assert (result.verdict, [unit.unit for unit in result.units]) == ("pass", ["A1", "A2"])


def test_sheets_leaves_out_other_sheets_even_one_that_cannot_be_read(tmp_path):
    broken = [["Hours", "Status"], ["soon", "failed"], [200, "failed"], [300, "censored"]]
    files = {"r.xlsx": workbook(**{"Data 1": ACROSS, "Old": broken})}
    assert measured(files).analyse(tmp_path / "all").verdict != "pass"
    result = measured(files, "sheets: data*").analyse(tmp_path / "some")
    assert (result.verdict, result.complete) == ("pass", True)
    assert [table.fate and table.fate.use for table in result.inputs[0].tables] == [None, "ignored"]
    assert "The plan leaves out the sheets r.xlsx, Old." in said(result)


def zipped(**members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, text in members.items():
            archive.writestr(f"{name}.csv", text)
    return file.getvalue()


def test_a_legs_logs_pattern_finds_its_files_within_archives(tmp_path):
    hot, cold = (csv("Hours,A1,A2", "0,100,100.5", f"1000,102,{last}") for last in (120, 103))
    files = {"week2.zip": zipped(hot_2=hot), "cold_2.csv.gz": gzip.compress(cold.encode())}
    result = measured(files, "legs: {hot: {logs: hot*.csv}, cold: {logs: cold*.csv}}").analyse(tmp_path)
    assert {name: (leg.units, leg.failures) for name, leg in result.legs.items()} == {"hot": (2, 1), "cold": (2, 0)}
