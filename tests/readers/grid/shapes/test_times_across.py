import numpy as np
import pytest

import relpipe
from tests.lot.sheets import analyzed
from tests.readers.views import measured

READINGS = np.array([[3.012, 3.05, 3.101], [2.987, 3.021, 3.083], [3.034, 3.09, 3.119], [2.951, 3.002, 3.047]])
FIRST, LAST = READINGS[:, 0], READINGS[:, -1]


def sheet(header, cells, names="0 h,500 h,1000 h"):
    rows = (
        f"U{n},{','.join(map(str, row))},{cell}\n"
        for n, (row, cell) in enumerate(zip(READINGS, cells, strict=True))
    )
    return f"Serial,{names},{header}\n" + "".join(rows)


def test_every_other_column_is_kept_and_is_no_reading(table):
    found = table(
        "No.,Lot,Rated,0 h,9 h,Drift (%),R (final),Bin,Mean,Visual,Result\n"
        "1,L,100,100.0,101.0,1.0,101.0,1,100.5,dull,PASS\n2,L,100,100.2,102.2,2.0,102.2,1,101.2,dull,PASS\n"
    )
    roles = {role: [one.label for one in found.columns if one.role == role] for role in ("text", "number")}
    assert roles["text"] == ["unit", "Lot", "Visual", "Result"]
    assert roles["number"] == ["Rated", "Drift (%)", "R (final)", "Bin", "Mean", "time"]
    assert measured(found) == {("", None): [100, 101, 100.2, 102.2]}
    assert found.data["unit"].to_pylist() == ["1", "1", "2", "2"]


@pytest.mark.parametrize(
    ("header", "cells", "is_readout"),
    [
        ("Wandel", (100 * (LAST / FIRST - 1)).round(2), False),
        ("Change after test", (LAST - FIRST).round(3), False),
        ("Mitte", READINGS.mean(axis=1).round(3), False),
        ("Soll", [3.3, 3.3, 2.5, 2.5], False),
        ("Final limit", [3.3] * 4, False),
        ("Gewicht", [51.2, 50.7, 52.2, 49.9], False),
        ("Nachher", (LAST + 0.05).round(3), True),
        ("Drift", (LAST + 0.05).round(3), True),
        ("Final", [0] * 4, True),
    ],
)
def test_the_numbers_tell_whether_a_column_may_be_a_readout(table, header, cells, is_readout):
    assert [one.loss.text for one in table(sheet(header, cells)).skipped] == [header] * is_readout


def test_a_change_or_a_word_under_a_time_is_no_parameter(table):
    for header, cells in (("Wandel 1000 h", (LAST - FIRST).round(3)), ("Visual 1000 h", ["dull"] * 4)):
        found = table(sheet(header, cells, "Initial,Vf 500 h,Vf 1000 h"))
        assert measured(found) == {("Vf", None): READINGS.ravel().tolist()}
        assert header in [column.name for column in found.columns]


@pytest.mark.parametrize(
    ("header", "one", "two"),
    [
        ("Lot,Board", "L1,1", "L1,2"),
        ("No.,Lot,Maker", "1,L1,M", "2,L1,M"),
        ("Serial,Date", "1,2026-03-02", "2,2026-03-03"),
    ],
)
def test_labels_and_dates_are_neither_units_nor_times(table, header, one, two):
    found = table(f"{header},0 h,9 h\n{one},1.5,2.5\n{two},3.5,4.5\n")
    assert found.data["unit"].to_pylist() == ["1", "1", "2", "2"]
    assert (found.data["elapsed"].to_pylist(), found.data["timestamp"].null_count) == ([0, 9, 0, 9], 4)
    assert len(found.columns) == header.count(",") + 3


def test_each_readout_keeps_its_unit_of_measure(table):
    assert measured(table("Unit,0 h (Ω),9 h (kΩ)\nA,950.5,1.25\n")) == {("", "Ω"): [950.5, 1250]}
    found = table("Unit,Vf 0h,Ir 0h,Vf 9h,Ir 9h\n,V,uA,V,uA\nA,1.5,2.5,3.5,4.5\n")
    assert measured(found) == {("Vf", "V"): [1.5, 3.5], ("Ir", "uA"): [2.5, 4.5]}


@pytest.mark.parametrize(("header", "names"), [("Vf", "0 h,500 h,1000 h"), ("Bin", "U 0h,U 500h,U 1000h")])
def test_a_kept_column_is_not_taken_for_the_parameter(saved, header, names):
    plan = saved("lot: L\nparameters: {Vf: {fails: {above: 3.11}}}\ndegradation: {method: none}\n", "plan.yaml")
    result = relpipe.analyze(plan, saved(sheet(header, [3] * 4, names)))
    assert [one.unit for one in result.units if one.status == "failed"] == ["U2"]


PLAN = "parameters: {Vf: {fails: {above: 4}}}\ndegradation: {method: none}\nrequirement: {survive: 500}\n"
LINES = ["Serial,0 h,168 h,500 h", *(f"A{n},3.0{n},3.1{n},3.1{n + 2}" for n in range(1, 7))]


def blockers(result):
    return [str(one.message) for one in result.findings if one.severity == "blocker"]


@pytest.mark.parametrize(
    ("row", "place", "is_unit"),
    [
        ("spare,melted", 7, True),
        ("spare,melted", 1, True),
        ("Spare,Melted", 3, True),
        ("Spare unit,,Melted,Melted", 7, True),
        ("\nspare,melted", 7, False),
        ("Approved,Lee", 7, False),
        ("Rig,,Keithley 2400", 7, False),
        ("Read out by,kim", 7, False),
        ("Operator,,kim,lee", 7, False),
        ("Meter,left,left,right", 7, False),
    ],
)
def test_a_row_of_unknown_words_may_be_a_unit(row, place, is_unit):
    said = blockers(analyzed(PLAN, "\n".join([*LINES[:place], row, *LINES[place:], ""])))
    assert ["is not a reading" in text for text in said] == [True] * is_unit


def test_a_column_with_no_time_is_settled_by_the_line_that_is_offered():
    # These readings are also near the drift in percent at 168 h.
    text = "".join(f"{line},{f'3.2{n}' if n else 'Final (V)'}\n" for n, line in enumerate(LINES))
    (said,) = blockers(analyzed(PLAN, text))
    assert said.endswith('give the plan ignore: ["Final (V)"].')
    assert not blockers(analyzed(PLAN + 'ignore: ["Final (V)"]', text))


def test_a_no_break_space_makes_no_second_parameter(table):
    found = table("Unit,0 h,,9 h,\n,Vf (V),Ir,Vf\xa0(V),Ir\nA,1.5,2.5,3.5,4.5\n")
    assert measured(found) == {("Vf", "V"): [1.5, 3.5], ("Ir", None): [2.5, 4.5]}
