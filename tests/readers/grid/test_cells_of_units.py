"""What a sheet says of one unit stays with that unit."""

import pytest

from relpipe.readers.table import FileLimit
from tests.lot.sheets import analyzed

ACROSS = "Hours,A1,A2,A3\n0,1.51,1.52,1.53\n100,1.61,1.62,1.63\n"
WIDE = "Unit,0 h,100 h\nA1,1.51,1.61\nA2,1.52,1.62\nA3,1.53,1.63\n"


def texts(table):
    return [note.text for note in table.notes]


def losses(table):
    return [(one.loss.line, one.loss.text) for one in table.skipped if one.loss]


def test_a_time_typed_once_holds_for_its_readout(table):
    read = table("Unit,Hours,r\nA1,0,1.5\nA2,,2.5\nA3,,3.5\nA1,100,1.6\nA2,,FAIL\nA3,,3.6\nOperator,,Kim\n")
    assert read.data["elapsed"].to_pylist() == [0, 0, 0, 100, 100, 100]
    assert (texts(read), losses(read)) == (["Operator, Kim"], [])


def test_a_date_typed_once_holds_for_its_readout(table):
    read = table("Unit,r,Date\nA1,1.5,2026-03-25\nA2,2.5,\nA3,3.5,\n")
    assert [stamp.day for stamp in read.data["timestamp"].to_pylist()] == [25, 25, 25]


@pytest.mark.parametrize(("rest", "lost"), [("A2,,2.5\nA2,,2.6\n", "A2, 2.5"), ("spare,,2.5\n", "spare, 2.5")])
def test_a_reading_that_gets_no_time_is_a_loss(table, rest, lost):
    assert losses(table("Unit,Hours,r\nA1,0,1.5\nA1,100,1.6\n" + rest)) == [(4, lost)]


@pytest.mark.parametrize("cell", ["1.63 FAIL", "1.63 불량", "1.63 bulged"])
@pytest.mark.parametrize("sheet", [ACROSS, WIDE])
def test_a_word_after_one_number_is_no_unit_of_measure(table, sheet, cell):
    read = table(sheet.replace("1.63", cell))
    assert {column.unit for column in read.columns if column.role == "measured"} == {None}
    assert cell in read.data.columns[-1].to_pylist()


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("Result,PASS,PASS,FAIL", ["A3, Result, FAIL"]),
        ("Result,NG,OK,NG", ["A1, Result, NG", "A3, Result, NG"]),
        ("Bin,1,1,7", ["A3, Bin, 7"]),
        ("Visual,,bulged,", ["A2, Visual, bulged"]),
        ("Visual,bulged,,", ["A1, Visual, bulged"]),
        ("Leak,0.1,0.1,9.5", ["A3, Leak, 9.5"]),
        ("Bin,1,1,1", []),
        ("Drift,0.3,0.3,0.2", []),
        ("Operator,Kim,,", []),
    ],
)
def test_a_labelled_row_under_units_across_gives_notes_on_units(table, row, expected):
    assert [text for text in texts(table(f"{ACROSS}{row}\n")) if text[0] == "A"] == expected


@pytest.mark.parametrize(
    ("row", "note"),
    [("Result,PASS,FAIL", "Result, FAIL"), ("Judgement,OK,NG", "Judgement, NG"), ("Failures,0,0", "Failures, 0")],
)
def test_a_row_that_judges_the_readouts_is_no_unit(table, row, note):
    read = table(f"{WIDE}{row}\n")
    assert set(read.data["unit"].to_pylist()) == {"A1", "A2", "A3"}
    assert note in texts(read)


def test_a_row_that_fails_most_units_holds_back_a_pass():
    plan = "degradation: {method: none}\nrequirement: {survive: 100}\nparameters: {r: {fails: {above: 5}}}\n"
    verdicts = [analyzed(plan, f"{ACROSS}Result,PASS,{cells}\n").verdict for cells in ("PASS,PASS", "FAIL,FAIL")]
    assert verdicts == ["pass", "inconclusive"]


def test_a_model_number_is_no_reading(table):
    read = table("Hours,A1,Meter\n0,1.5,34401A\n100,1.6,34461A #2\n200,1.7,34401A\n")
    assert read.columns[-1].role == "text"


@pytest.mark.parametrize(("last", "limits"), [(10.1, (FileLimit("Iq", None, 10),)), (9.9, ())])
def test_a_maximum_is_a_limit_unless_it_is_the_largest_reading(table, last, limits):
    assert table(f"Unit,Hours,Iq,Iq max\nA1,0,9.5,10\nA1,100,10,10\nA1,200,{last},10\n").limits == limits
