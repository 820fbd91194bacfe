import pytest
from openpyxl import Workbook

from relpipe.readers.files import read_file
from tests.readers.views import measured

BY_PARAMETER = "1,100.5,97.5,54.5,53.5\n2,101.5,98.5,48.5,47.5\n"
BY_TIME = "1,100.5,54.5,97.5,53.5\n2,101.5,48.5,98.5,47.5\n"
READINGS = {("Cap", "nF"): [100.5, 97.5, 101.5, 98.5], ("IR", "GΩ"): [54.5, 53.5, 48.5, 47.5]}


def assert_read(sheet):
    assert measured(sheet) == READINGS
    assert sheet.data["unit"].to_pylist() == ["1", "1", "2", "2"]
    assert sheet.data["elapsed"].to_pylist() == [0, 1000, 0, 1000]


@pytest.mark.parametrize("title", ["", "Endurance,,,,\nLot,L1,Operator,Kim,\n\n"])
@pytest.mark.parametrize("corner", ["Sample", "No.", "Board", ""])
@pytest.mark.parametrize("place", ["upper", "lower", "both"])
@pytest.mark.parametrize(
    ("upper", "lower", "rest"),
    [
        (",Cap (nF),,IR (GΩ),", ",Initial,1000 h,Initial,1000 h", BY_PARAMETER),
        (",Cap,Cap,IR,IR", ",0 h,1000 h,0 h,1000 h", ",nF,nF,GΩ,GΩ\n" + BY_PARAMETER),
        (",Cap,,IR,\n,nF,,GΩ,", ",Initial,1000,Initial,1000", BY_PARAMETER),
        (",0 h,,1000 h,", ",Cap (nF),IR (GΩ),Cap (nF),IR (GΩ)", BY_TIME),
        (",Initial,,1000 h,", ",Cap,IR,Cap,IR", "Unit,nF,GΩ,nF,GΩ\nLSL,90,1,90,1\n" + BY_TIME),
    ],
)
def test_two_header_rows_in_either_order(table, title, corner, place, upper, lower, rest):
    over, under = ("" if place == other else corner for other in ("lower", "upper"))
    assert_read(table(f"{title}{over}{upper}\n{under}{lower}\n{rest}"))


def test_the_first_cells_may_label_the_rows_of_the_header(table):
    sheet = table("Parameter,Cap,,IR,\nDays,0,1000,0,1000\nUnit,nF,nF,GΩ,GΩ\n" + BY_PARAMETER)
    assert_read(sheet)
    assert (sheet.elapsed_unit, sheet.notes) == ("d", ())


def test_a_table_may_start_in_a_later_column(table):
    lines = ("Parameter,Cap,,IR,\nHours,0,1000,0,1000\nUnit,nF,nF,GΩ,GΩ\n" + BY_PARAMETER).splitlines(True)
    assert_read(table("Endurance\n" + "".join(f",,{line}" for line in lines)))


def test_merged_header_cells(tmp_path):
    book = Workbook()
    for row in (["No.", "0 h", None, "1000 h"], [None, "Cap (nF)", "IR (GΩ)", "Cap (nF)", "IR (GΩ)"]):
        book.active.append(row)
    for line in BY_TIME.splitlines():
        book.active.append([float(cell) for cell in line.split(",")])
    for cells in ("A1:A2", "B1:C1", "D1:E1"):
        book.active.merge_cells(cells)
    book.save(tmp_path / "r.xlsx")
    assert_read(*read_file(tmp_path / "r.xlsx"))


def test_both_rows_of_a_header_may_repeat(table):
    header, (one, two) = "Sample,Cap (nF),,IR (GΩ),\n,0 h,1000 h,0 h,1000 h\n", BY_PARAMETER.splitlines(True)
    assert_read(table(header + one + header + two))


def test_settings_over_read_points_name_no_parameter(table):
    sheet = table("Lot,L1,Operator,Kim\nSample,0 h,100 h,500 h,1000 h\n" + BY_PARAMETER)
    assert list(measured(sheet)) == [("", None)]
    assert [(note.line, note.text) for note in sheet.notes] == [(1, "Lot, L1, Operator, Kim")]


def test_a_title_over_two_columns_is_not_their_header(table):
    assert measured(table("Lamp,A01\nHours,Flux\n0,1.5\n100,1.25\n")) == {("Flux", None): [1.5, 1.25]}


@pytest.mark.parametrize(
    "header",
    [
        "Serial,Vout,Iq\nUnit,V,uA",
        "Serial,Vout,Iq\nUnits,[V],[uA]",
        "Serial,Vout,Iq\nTest no,1,2\nLSL,3.2,\nUSL,3.4,45\nUnit,V,uA",
        "Serial,Vout,Iq\nUnit,V,uA\nTest #,100,101\nCondition,Vin=5V,no load\nSpec,3.2~3.4,<45",
        "Test name,Vout,Iq\nTest no,100,101\nUSL,3.4,45\nUnit,V,uA\nSerial,,",
    ],
)
def test_labelled_rows_are_not_the_header(table, header):
    sheet = table(f"{header}\n1,3.31,27.5\n2,3.29,31.5\n3,3.28,62.5\n")
    assert [(one.name, one.unit) for one in sheet.columns] == [("Serial", None), ("Vout", "V"), ("Iq", "uA")]
    assert sheet.data["c2"].to_pylist() == [27.5, 31.5, 62.5]
    assert any(note.text.startswith("Test") for note in sheet.notes) == ("Test" in header)


def test_units_named_by_letters_are_not_labelled_rows(table):
    sheet = table("Serial,Hours,Flux\nUnit,h,lm\nA,0,1\nA,5,2\nB,0,3\nB,5,4\n")
    assert measured(sheet) == {("Flux", "lm"): [1, 2, 3, 4]}
