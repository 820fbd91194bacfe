import datetime as dt
import math

import pytest
from openpyxl import Workbook

from relpipe.lot.dataset.build import build_dataset
from relpipe.lot.degradation.study import prepare_study
from relpipe.lot.degradation.typed_failures import weigh_typed_failures
from relpipe.lot.degradation.unit_outcomes import observe_units
from relpipe.lot.local_files import read_local_files
from relpipe.plan.load import parse_plan

PLAN = "lot: L\nparameters: {r: {fails: {drift: 5%}}}\n"
HOURS = (0, 500, 1000)
GOOD = ("100.2", "100.6", "101.2")


class Lot:
    def __init__(self, folder, plan):
        plan = parse_plan(plan, "plan")
        data = build_dataset(plan, read_local_files(plan, [folder]), None)
        series, findings = weigh_typed_failures(plan, data.series, data.notes)
        self.findings = [*data.file_findings, *findings, *data.lot_findings]
        self.series = {s.unit: dict(zip(s.time.tolist(), s.value.tolist(), strict=True)) for s in data.series}
        rows = observe_units(prepare_study(plan, data.legs, series, ()), ["r"]) if data.series else ()
        self.failures = {row.unit: (row.time, row.time_upper) for row in rows if row.status == "failed"}

    def said(self, severity):
        return {f.code: str(f.message) for f in self.findings if f.severity == severity}


@pytest.fixture
def lot(tmp_path):
    def build(text, plan=PLAN):
        (tmp_path / "r.csv").write_text(text, encoding="utf-8")
        return Lot(tmp_path, plan)

    return build


def across(cells=GOOD, header="", extra=("", "", "")):
    rows = zip(
        ("U1", "U2", "U3"), (("100.1", "100.5", "101.1"), cells, ("100.3", "100.7", "101.3")), extra, strict=True
    )
    return f"S/N,0 h,500 h,1000 h,{header}\n" + "".join(f"{u},{','.join(v)},{e}\n" for u, v, e in rows)


def long(cells=GOOD, results=("", "", ""), header="S/N,Hours,r,Result", lead=""):
    rows = [f"U1,{h},{lead}{100.1 + h / 1000:.1f}," for h in HOURS]
    rows += [f"U2,{h},{lead}{cell},{result}" for h, cell, result in zip(HOURS, cells, results, strict=True)]
    return "\n".join([header, *rows, ""])


def by_value(cells=GOOD, results=("", "", "")):
    return long(cells, results, "S/N,Hours,Parameter,Value,Result", "r,")


def units_across(cells):
    return "Hours,U1,U2\n" + "".join(f"{h},{100.1 + h / 1000:.1f},{c}\n" for h, c in zip(HOURS, cells, strict=True))


FORMS = pytest.mark.parametrize("form", [across, long, by_value, units_across])


@FORMS
@pytest.mark.parametrize("word", ["SHORT", "open", "FAIL", "N.G.", "단락", "불량", "failed short", "NG (cracked)"])
@pytest.mark.parametrize("later", ["", "-", "101.2", "SHORT"])
def test_a_word_for_failure_is_a_hard_failure(lot, form, word, later):
    found = lot(form(("100.2", word, later)))
    assert found.failures == {"U2": (0, 500)}
    assert word in found.said("warning")["failure-marked"]
    assert not found.said("blocker")


@FORMS
@pytest.mark.parametrize("cell", ["108.2*", "108.2 (recheck)", "108.2 [1]", "108.2†"])
def test_an_annotated_number_is_read(lot, form, cell):
    found = lot(form(("100.2", cell, "101.2")))
    assert found.series["U2"][500] == 108.2
    assert not found.said("blocker")


@FORMS
@pytest.mark.parametrize("cell", ["", "-", "n/a", "not measured", "미측정"])
def test_a_reading_that_was_not_taken_is_missing(lot, form, cell):
    found = lot(form(("100.2", cell, "101.2")))
    assert math.isnan(found.series["U2"].get(500, math.nan))
    assert not found.failures
    assert not found.said("blocker")


@FORMS
@pytest.mark.parametrize("cell", ["<1", "1O8.2", "see note", "100.2 (108.2)", "#REF!"])
def test_any_other_cell_is_a_blocker(lot, form, cell):
    message = lot(form(("100.2", cell, "101.2"))).said("blocker")["cell-unread"]
    assert message.startswith("r.csv, line ")
    assert f'"{cell}" for U2' in message


def test_excluding_the_unit_clears_its_blocker(lot):
    assert not lot(across(("100.2", "<1", "")), PLAN + "exclude: [{unit: U2, reason: dropped}]").said("blocker")


def test_a_cell_under_headers_that_the_plan_names_is_a_blocker(lot):
    text = long(("100.2", "<1", "101.2"), header="Widget,Aged,r,")
    assert '"<1"' in lot(text, PLAN + "columns: {unit: Widget, time: Aged}").said("blocker")["cell-unread"]


def test_a_mark_that_persist_would_hide_is_a_blocker(lot):
    found = lot(across(("100.2", "100.6", "FAIL")), PLAN.replace("5%", "5%, persist: 2"))
    assert "failure-unplaced" in found.said("blocker")


def test_footers_stay_quiet(lot):
    found = lot(across() + "S/N,0 h,500 h,1000 h,\nOperator,Kim,Kim,Lee\nMeasured at 120 Hz\n")
    assert list(found.series) == ["U1", "U2", "U3"]
    assert {finding.severity for finding in found.findings} == {"info"}


def test_a_garbled_cell_in_a_log_is_a_warning(lot):
    rows = "".join(f"2026-03-02 09:0{m}:00,{'1#0' if m == 2 else 100.1},100.2\n" for m in range(5))
    found = lot("Time,U1,U2\n" + rows)
    assert '"1#0" on line 4' in found.said("warning")["lines-skipped"]
    assert not found.said("blocker")


@pytest.mark.parametrize("form", [long, by_value])
@pytest.mark.parametrize("cell", ["101.2", ""])
def test_a_result_at_one_readout_is_a_failure_by_then(lot, form, cell):
    assert lot(form(("100.2", "100.6", cell), ("PASS", "PASS", "FAIL"))).failures == {"U2": (500, 1000)}


@pytest.mark.parametrize(
    "text",
    [
        across(header="Result", extra=("PASS", "FAIL", "PASS")),
        across(header="Visual", extra=("", "cracked", "")),
        across(header="Failed", extra=("0", "1", "0")),
        long(results=("FAIL", "FAIL", "FAIL")),
        long(results=("FAIL", "", "")),
    ],
)
def test_a_failure_of_unknown_time_is_a_blocker(lot, text):
    assert "U2 is marked" in lot(text).said("blocker")["failure-unplaced"]


@pytest.mark.parametrize("remark", ["no failure", "did not fail", "고장 없음"])
def test_a_remark_that_tells_of_no_failure_is_passed_over(lot, remark):
    assert not lot(across(header="Remarks", extra=("", remark, ""))).findings


def test_a_result_that_the_readings_bear_out_leaves_them_alone(lot):
    cells = ("100.2", "103.1", "106.4")
    for text in (across(cells, "Result", ("PASS", "FAIL", "PASS")), long(cells, ("PASS", "PASS", "FAIL"))):
        found = lot(text)
        assert found.series["U2"][1000] == 106.4
        assert not found.findings


@pytest.mark.parametrize(
    "header",
    [
        "Pre-test,500 h,1000 h,Δ% 1000 h",
        "As received,500 h,1000 h,Average",
        "Initial (Ω),500 h,1000 h,Drift (%)",
        "r initial,r 500 h,r 1000 h,Nominal",
        "Initial,r 500 h,r 1000 h,Δr 1000 h",
        "0 h,500 h,1000 h,As received",
    ],
)
def test_columns_beside_the_readouts(lot, header):
    last = 99.5 if "Nominal" in header else 99.6
    found = lot(f"S/N,{header}\nU1,100.1,100.5,101.1,99.5\nU2,100.2,100.6,101.2,{last}\n")
    assert found.series["U2"] == {0: 100.2, 500: 100.6, 1000: 101.2}
    assert not found.findings


@pytest.mark.parametrize("header", ["Final", "Post-test", "최종", "Nachher"])
def test_a_readout_with_no_time_is_a_blocker(lot, header):
    found = lot(across(header=header, extra=("", "107.2", "107.3")))
    assert f'"{header}"' in found.said("blocker")["column-untimed"]
    assert found.series["U2"][1000] == 101.2


@pytest.mark.parametrize(
    ("header", "cells"),
    [("Final", ("101.1", "101.2", "101.3")), ("Final", ("", "", "")), ("Socket", ("1", "2", "3"))],
)
def test_a_column_with_no_new_reading_is_passed_over(lot, header, cells):
    assert not lot(across(header=header, extra=cells)).findings


def test_a_units_row_with_no_time_is_a_blocker(lot):
    assert "line 8" in lot(long() + "U2,Final,107.2,\n").said("blocker")["row-unread"]


def test_a_reference_sample_is_pointed_out_until_it_is_excluded(lot):
    text = across() + "Ref. sample,100.0,100.0,100.1\n"
    assert "Ref. sample" in lot(text).said("warning")["reference-counted"]
    assert not lot(text, PLAN + "exclude: [{unit: Ref. sample, reason: not stressed}]").said("warning")


def test_notes_are_no_blocker_and_a_blocker_names_its_sheet(tmp_path):
    book = Workbook()
    book.active.title = "Notes"
    for row in (["Endurance"], ["Operator", "Kim"], ["Meter", "E4980A"], ["Cal due", dt.date(2027, 1, 1)]):
        book.active.append(row)
    sheet = book.create_sheet("Data")
    for line in across(("100.2", "<1", "")).splitlines():
        sheet.append(line.split(","))
    book.save(tmp_path / "r.xlsx")
    blockers = Lot(tmp_path, PLAN).said("blocker")
    assert list(blockers) == ["cell-unread"]
    assert blockers["cell-unread"].startswith("r.xlsx, Data, line 3")
