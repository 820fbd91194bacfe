"""Units that are listed at one inspection after another, in one table or in many. All the data is simulated."""

import random

import pytest

from tests.findings.examples import Lot
from tests.lot.sheets import sheet

TIMES = (250, 500, 750, 1000)
LIVES = (100, 200, 300, 400, 450, 600, 700, 800, 900, 950, *[2000] * 8)
TRUTH = {(0, 250): 2, (250, 500): 3, (500, 750): 2, (750, 1000): 3, (1000, None): 8}


@pytest.fixture
def analysed(tmp_path_factory):
    def analyse(files, plan=""):
        text = "lot: L\nlife: {distribution: weibull, shape: 2, bounds: wald}\n" + plan
        return Lot(text, files).analyse(tmp_path_factory.mktemp("lot"))

    return analyse


def fates(result):
    """The number of units in each interval. A survivor's has no end, and an exact failure's no length."""
    found = {}
    for unit in result.units:
        key = (unit.time, unit.latest_age if unit.status == "failed" else None)
        found[key] = found.get(key, 0) + unit.count
    return found


def blockers(result):
    return {finding.code: str(finding.message) for finding in result.findings if finding.severity == "blocker"}


def inspection(time, failed):
    """Each unit's row at one inspection. Earlier failures are `left out`, listed `again`, or listed `as found`."""
    rows = []
    for number, life in enumerate(LIVES):
        found = next((at for at in TIMES if at >= life), None)
        if life > time or found == time or failed != "left out":
            age = found if life <= time and failed == "as found" else time
            rows.append((f"U{number}", age, "failed" if life <= time else "running"))
    return rows


def counts(rows):
    return [(rows[0][1], word, sum(row[2] == word for row in rows)) for word in ("failed", "running")]


FORMS = {
    "named": ("unit,hours,status", lambda rows: rows),
    "named, with clutter": (
        "unit,hours,status,Operator,Date,Room (°C)",
        lambda rows: [(*row, f"Op{row[1]}", f"2026-0{row[1] // 250}-13", 22 + row[1] / 800) for row in rows],
    ),
    "nameless": ("hours,status", lambda rows: [row[1:] for row in rows]),
    "counted": ("hours,status,count", counts),
}


@pytest.mark.parametrize("failed", ["left out", "again"])
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("spread", ["one table", "a file each", "two files"])
def test_a_unit_failed_since_the_inspection_before(analysed, spread, form, failed):
    header, shape = FORMS[form]
    parts = [shape(inspection(time, failed)) for time in TIMES]
    if spread == "two files" and failed == "again" and not form.startswith("named"):
        parts[2:] = [shape(inspection(time, "left out")) for time in TIMES[2:]]
    size = {"one table": 4, "a file each": 1, "two files": 2}[spread]
    tables = [[row for part in parts[at : at + size] for row in part] for at in range(0, 4, size)]
    random.Random(1).shuffle(tables)
    result = analysed({f"{name}.csv": sheet(header, rows) for name, rows in zip("abcd", tables, strict=False)})
    assert (fates(result), blockers(result)) == (TRUTH, {})


@pytest.mark.parametrize(
    ("name", "header", "shape"),
    [
        ("{}h.csv", "unit,status", lambda rows: [(unit, word) for unit, _, word in rows]),
        (
            "{}h/results.csv",
            "S/N,Result",
            lambda rows: [(unit[1:], "NG" if word == "failed" else "OK") for unit, _, word in rows],
        ),
        ("check_{} hours.csv", "status,count", lambda rows: [row[1:] for row in counts(rows)]),
        ("{}h/results.csv", "Sample size,Failures", lambda rows: [(len(rows), counts(rows)[0][2])]),
        ("{}h.csv", "Lot,Result", lambda rows: [("A", f"{counts(rows)[0][2]}/{len(rows)}")]),
    ],
)
def test_the_time_may_be_only_in_the_name(analysed, name, header, shape):
    result = analysed({name.format(time): sheet(header, shape(inspection(time, "left out"))) for time in TIMES})
    assert (fates(result), blockers(result)) == (TRUTH, {})


def test_later_files_may_repeat_when_a_failure_was_found(analysed):
    result = analysed({f"{time}.csv": sheet("unit,hours,status", inspection(time, "as found")) for time in TIMES})
    assert (fates(result), blockers(result)) == (TRUTH, {})


def test_inspections_that_list_only_failures_vouch_for_the_rest(analysed):
    rows = {
        time: [row for row in inspection(time, "left out") if row[2] == "failed" or time == 1000] for time in TIMES
    }
    assert fates(analysed({f"{time}h.csv": sheet("unit,hours,status", own) for time, own in rows.items()})) == TRUTH


def test_a_unit_that_an_inspection_missed_failed_since_it_was_last_seen(analysed):
    files = {"250h.csv": "A,ok\nB,ok\n", "500h.csv": "B,ok\n", "750h.csv": "A,failed\nB,ok\n"}
    result = analysed({name: "unit,status\n" + rows for name, rows in files.items()})
    assert fates(result) == {(250, 750): 1, (750, None): 1}


def test_each_unit_may_have_its_own_clock(analysed):
    files = {"1.csv": "A,249,F\nB,251,S\nC,252,S\n", "2.csv": "B,499,F\nC,503,S\n"}
    result = analysed({name: "unit,hours,status\n" + rows for name, rows in files.items()})
    assert fates(result) == {(0, 249): 1, (251, 499): 1, (503, None): 1}


@pytest.mark.parametrize("ends", [(1000,), (250, 500, 750, 1000)])
def test_exact_times_stay_exact(analysed, ends):
    def state(end):
        return [(f"U{n}", min(life, end), "F" if life <= end else "S") for n, life in enumerate(LIVES)]

    result = analysed({f"week{end}.csv": sheet("unit,hours,status", state(end)) for end in ends})
    assert (fates(result), blockers(result)) == ({(life, life): 1 for life in LIVES[:10]} | {(1000, None): 8}, {})


def test_the_failure_that_ends_a_test_is_exact(analysed):
    result = analysed({"a.csv": "unit,hours,status\nA,412,F\nB,412,S\nC,412,S\n"})
    assert fates(result) == {(412, 412): 1, (412, None): 2}


def test_equal_removals_at_each_failure_are_no_inspections(analysed):
    rows = [(time, word, count) for time in (110, 230, 370) for word, count in (("F", 1), ("S", 5))]
    assert sum(fates(analysed({"a.csv": sheet("hours,status,count", rows)})).values()) == 18


def test_a_unit_that_passes_after_it_failed_is_a_blocker(analysed):
    result = analysed({"250h.csv": "unit,status\nA,failed\nB,ok\n", "500h.csv": "unit,status\nA,ok\nB,ok\n"})
    assert "unit A" in blockers(result)["records-conflict"]


SURVIVE = "requirement: {survive: 1000}\n"


def batch(name, hours):
    return [(name, unit, hours, "censored") for unit in range(1, 9)]


@pytest.mark.parametrize("header", ["Lot", "Charge"])
@pytest.mark.parametrize("one_table", [True, False])
def test_batches_that_share_serial_numbers_are_not_merged(analysed, header, one_table):
    def lot(first_hours, plan=""):
        parts = [batch("X", first_hours), batch("Y", 1000)]
        parts = [parts[0] + parts[1]] if one_table else parts
        return analysed(
            {f"{n}.csv": sheet(f"{header},unit,hours,status", rows) for n, rows in enumerate(parts)}, SURVIVE + plan
        )

    assert (lot(1000).verdict, len({unit.unit for unit in lot(1000).units})) == ("pass", 16)
    assert f"columns: {{leg: {header}}}" in blockers(lot(500))["samples-unclear"]
    assert lot(500, f"ignore: [{header}]").verdict == "pass"
    assert fates(lot(500, f"columns: {{leg: {header}}}")) == {(500, None): 8, (1000, None): 8}


@pytest.mark.parametrize(
    ("names", "verdict"),
    [(("lot1", "lot2"), "inconclusive"), (("A_500h", "B_1000h"), "inconclusive"), (("week3", "week6"), "pass")],
)
def test_files_that_are_named_apart_may_be_batches(analysed, names, verdict):
    rows = [[row[1:] for row in batch("", hours)] for hours in (500, 1000)]
    files = {f"{name}.csv": sheet("unit,hours,status", own) for name, own in zip(names, rows, strict=True)}
    assert analysed(files, SURVIVE).verdict == verdict


@pytest.mark.parametrize(
    ("header", "cells"), [("Test", "Result"), ("Prüfung", "Qty,Result"), ("Description", "Sample size,Failures")]
)
@pytest.mark.parametrize(
    ("order", "short"), [((0, 1, 2), 168), ((2, 0, 1), 168), ((0, 2, 1), 750), ((1, 0, 2), 500)]
)
def test_a_test_that_is_still_short_holds_up_a_pass(analysed, header, cells, order, short):
    end = {"Sample size,Failures": "77,0", "Result": "0/77", "Qty,Result": "77,Pass"}[cells]
    rows = [("HTOL", "LA", 500, end), ("HTOL", "LA", 1000, end), ("THB", "LA", short, end)]
    result = analysed({"a.csv": sheet(f"{header},Lot,Hours,{cells}", [rows[at] for at in order])}, SURVIVE)
    assert result.verdict == "inconclusive"


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Operator", ("Kim", "Lee", "Park")),
        ("Remarks", ("ok", "no change", "all passed")),
        ("Comment", ("168h readout", "500h readout", "1000h readout")),
        ("When", ("2026-01-13", "2026-01-27", "2026-02-17")),
        ("When", ("1/13", "1/27", "2/17")),
        ("Room", (23.1, 23.4, 22.8)),
        ("Step", (1, 2, 3)),
        ("Exposure", (12936, 38500, 77000)),
    ],
)
def test_clutter_at_each_read_point_costs_nothing(analysed, header, cells):
    rows = [(lot, hours, 77, 0, cell) for lot in "ABC" for hours, cell in zip((168, 500, 1000), cells, strict=True)]
    result = analysed({"a.csv": sheet(f"Build,Hours,Sample size,Failures,{header}", rows)}, SURVIVE)
    assert (result.verdict, fates(result)) == ("pass", {(1000, None): 231})


@pytest.mark.parametrize(
    ("header", "lots"),
    [
        ("Lot", (1, 2, 3)),
        ("Lot", ("26-01-05", "26-02-07", "26-03-02")),
        ("Prüfung", ("A", "B", "A")),
        ("Description", ("THB", "TC", "HTOL")),
        ("Remarks", ("THB 168h", "THB 500h", "HTOL 1000h")),
    ],
)
def test_lots_whose_names_look_like_clutter_are_not_merged(analysed, header, lots):
    rows = [(lot, hours, 77, 0) for lot, hours in zip(lots, (168, 500, 1000), strict=True)]
    assert (
        analysed({"a.csv": sheet(f"{header},Hours,Sample size,Failures", rows)}, SURVIVE).verdict == "inconclusive"
    )


def test_figures_that_change_while_a_sample_shrinks_by_its_failures_are_clutter(analysed):
    table = "Hours,Qty,Failures,Good,Share,FIT\n168,77,0,77,0,700\n500,77,1,76,1.3,520\n1000,76,0,76,1.3,260\n"
    assert analysed({"a.csv": table}, "requirement: {survive: 1000, failures: 1}").verdict == "pass"


def test_each_series_of_files_is_a_sample(analysed):
    files = dict.fromkeys(("HTOL_500h.csv", "HTOL_1000h.csv", "THB_168h.csv"), "Sample size,Failures\n77,0\n")
    result = analysed(files)
    assert (fates(result), blockers(result)) == ({(1000, None): 77, (168, None): 77}, {})
