import pytest

from relpipe.readers.files import read_file
from tests.readers.views import measured

FIRST = "Serial,Hours,Vf\nA,0,1.5\nA,9,1.25\nB,0,1.5\nB,9,1.75\n"


@pytest.mark.parametrize("between", ["", "\n", "\nLeakage\n"])
@pytest.mark.parametrize("header", ["DUT,Time,Ir", "Serial,Hours,Ir"])
@pytest.mark.parametrize("above", [False, True])
def test_a_second_table_is_read(saved, between, header, above):
    second = f"{header}\nA,0,5.5\nA,9,9.5\n"
    tables = read_file(saved(between.join((second, FIRST) if above else (FIRST, second))))
    assert measured(tables[above]) == {("Vf", None): [1.5, 1.25, 1.5, 1.75]}
    assert measured(tables[not above]) == {("Ir", None): [5.5, 9.5]}
    assert [note.text for table in tables for note in table.notes] == between.split()


def test_a_second_table_under_unknown_headers_is_not_joined_to_the_first(saved):
    first, second = read_file(saved(FIRST + "\nBoard,Aged,Ir\nA,0,5.5\nA,9,9.5\n"))
    assert (first.data.num_rows, second.kind, second.data.num_rows) == (4, "unknown", 2)


def test_a_second_table_of_words_is_kept_as_notes(table):
    notes = table(FIRST + "\nSample,Finding\nA,bulged\nB,fine\n").notes
    assert [(note.line, note.text) for note in notes] == [(7, "Sample, Finding"), (8, "A, bulged"), (9, "B, fine")]


@pytest.mark.parametrize(
    "settings", ["Serial,see below\nQuantity,77\nOven,85\n", "Equipment,Model,Range\nMeter,34401,10\nOven,62,180\n"]
)
@pytest.mark.parametrize("above", [False, True])
def test_settings_beside_a_table_are_notes(table, settings, above):
    found = table("\n".join((settings, FIRST) if above else (FIRST, settings)))
    assert [note.text for note in found.notes] == settings.replace(",", ", ").splitlines()
    assert found.data.num_rows == 4


@pytest.mark.parametrize("first", [FIRST, "Serial,0 h,9 h\nA,1.5,1.25\nB,1.5,1.75\n"])
def test_a_grid_of_results_may_follow_the_readings(saved, first):
    _, grid = read_file(saved(first + "\nSerial,0 h,9 h\nA,OK,OK\nB,OK,NG\n"))
    assert grid.data["c3"].to_pylist() == ["censored", "failed"]


def test_a_changed_row_of_units_starts_another_table(saved):
    part = "Serial,Hours,Vf\nUnit,h,{}\nA,{},1.5\nB,{},2.5\nB,50,2.25\n"
    tables = read_file(saved(part.format("V", 0, 0) + part.format("mV", 9, 9)))
    assert [list(measured(one)) for one in tables] == [[("Vf", "V")], [("Vf", "mV")]]


@pytest.mark.parametrize("rows", ["\nC,lost,lost\nD,1.5,1.25\n", "\nStatistic,0 h,9 h\nMean,1.5,1.5\n"])
def test_words_and_summaries_after_a_gap_start_no_table(saved, rows):
    assert len(read_file(saved("Serial,0 h,9 h\nA,1.5,1.25\nB,1.5,1.75\n" + rows))) == 1
