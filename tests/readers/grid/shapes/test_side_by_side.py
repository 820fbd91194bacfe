import pytest
from openpyxl import Workbook

import relpipe
from relpipe.errors import InputError
from relpipe.readers.files import read_file
from tests.readers.views import measured


def readings(tables):
    return sorted(
        (unit or label, time, value)
        for table in tables
        for (label, _), values in measured(table).items()
        for unit, time, value in zip(
            *table.data.select(["unit", "elapsed"]).to_pydict().values(), values, strict=True
        )
    )


@pytest.mark.parametrize(
    ("content", "one", "two"),
    [
        ("Hours,Flux,Hours,Flux\n0,1.5,0,2.5\n9,1.25,7,2.25\n20,1,,\n", "block 1", "block 2"),
        ("Flux,Hours,,Flux,Hours\n1.5,0,,2.5,0\n1.25,9,,2.25,7\n1,20\n", "block 1", "block 2"),
        ("A,,,B,\nHours,Flux,,Hours,Flux\n0,1.5,,0,2.5\n9,1.25,,7,2.25\n20,1,,,\n", "A", "B"),
        ("Lamp:,A,Lamp:,B\nHours,Value,Hours,Value\n0,1.5,0,2.5\n9,1.25,7,2.25\n20,1,,\n", "A", "B"),
        ("Hours,A1,Hours,A2\n0,1.5,0,2.5\n9,1.25,7,2.25\n20,1,,\n", "A1", "A2"),
        ("No.,Hours,A1,Hours,A2\n1,0,1.5,0,2.5\n2,9,1.25,7,2.25\n3,20,1,,\n", "A1", "A2"),
        ("Unit,Hours,R,Unit,Hours,R\nA,0,1.5,B,0,2.5\nA,9,1.25,B,7,2.25\nA,20,1,,,\n", "A", "B"),
        ("Unit,0 h,9 h,20 h,,DUT,0 h,7 h\nA,1.5,1.25,1,,B,2.5,2.25\n", "A", "B"),
    ],
)
def test_every_block_is_read_with_its_own_times(saved, content, one, two):
    tables = read_file(saved(content))
    found = [row for row in readings(tables) if row[0] != "No."]
    assert found == [(one, 0, 1.5), (one, 9, 1.25), (one, 20, 1), (two, 0, 2.5), (two, 7, 2.25)]


def test_a_block_that_carries_on_is_the_same_unit(table):
    sheet = table("Hours,Flux,Hours,Flux\n0,1.5,200,1.25\n100,1.75,300,1\n")
    assert sheet.data["unit"].to_pylist() == ["block 1"] * 4


def test_blocks_in_two_bands_and_blocks_that_share_their_times(saved):
    band = "{},,,{},\nHours,Flux,,Hours,Flux\n0,1.5,,0,2.5\n9,1.25,,9,2.25\n\n"
    assert [one.part for one in read_file(saved(band.format("A", "B") + band.format("C", "D")))] == [*"ABCD"]
    _, second = read_file(saved(",A,,B,\nHours,Vf,Ir,Vf,Ir\n0,1.5,2.5,3.5,4.5\n9,1,2,3,4\n"))
    assert (second.part, measured(second)) == ("B", {("Vf", None): [3.5, 3], ("Ir", None): [4.5, 4]})


def test_a_scanner_that_repeats_its_time_stays_one_log(table):
    log = table(
        "Time,a,Time,b\n" + "".join(f"2026-03-02 09:0{n}:00,1.5,2026-03-02 09:0{n}:01,2.5\n" for n in range(3))
    )
    assert list(measured(log)) == [("a", None), ("b", None)]


def test_long_blocks_are_read_to_their_ends(saved, small_blocks):
    tables = read_file(saved("Hours,A1,Hours,A2\n" + "".join(f"{n},{n}.5,{2 * n},{n}.25\n" for n in range(3000))))
    assert readings(tables)[2999:3001] == [("A1", 2999, 2999.5), ("A2", 0, 0.25)]
    assert readings(tables)[-1] == ("A2", 5998, 2999.25)


def test_life_tables_that_nothing_names_are_refused(table):
    with pytest.raises(InputError, match="Type a title over each"):
        table("time,status,,time,status\n500,F,,200,F\n")


def analysed(tmp_path, titles, plan):
    book = Workbook()
    book.active.append([titles[0], None, None, None, titles[1]])
    book.active.append(["Serial", "0 h", "1000 h", None] * 2)
    for unit in (1, 2, 3):
        book.active.append([unit, 100.5, 101.5, None, unit, 100.5, 120.5 if unit == 2 else 101.5])
    book.save(tmp_path / "r.xlsx")
    (tmp_path / "plan.yaml").write_text(f"lot: L\nsheets: [Sheet]\ndegradation: {{method: none}}\n{plan}")
    result = relpipe.analyze(tmp_path / "plan.yaml", tmp_path / "r.xlsx")
    return len(result.units), [(one.leg, one.unit) for one in result.units if one.status == "failed"]


def test_a_title_names_the_leg_or_the_parameter(tmp_path):
    legs = "legs: {warm: {}, hot: {}}\nparameters: {r: {fails: {drift: 5%}}}"
    assert analysed(tmp_path, ("warm", "hot"), legs) == (6, [("hot", "2")])
    parameters = "parameters: {Vf: {fails: {drift: 5%}}, Ir: {fails: {drift: 30%}}}"
    assert analysed(tmp_path, ("Ir", "Vf"), parameters) == (3, [("all", "2")])
    assert analysed(tmp_path, ("Vf", "Ir"), parameters) == (3, [])
