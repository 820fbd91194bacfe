import pytest

from relpipe.errors import InputError
from tests.lot.sheets import analyzed
from tests.readers.views import measured, plain

ACROSS = "S/N,168 h,500 h,1000 h\nU1,{0},{0},{0}\nU2,{0},{1},\nU3,{1},{1},{1}\nU4,{0},-,{1}\nU5,{0},{0},\n"
DOWN = "Hours,U1,U2,U3,U4,U5\n168,{0},{0},{1},{0},{0}\n500,{0},{1},{1},-,{0}\n1000,{0},,{1},{1},\n"
LIVES = [
    ("U1", 1000, None, False),
    ("U2", 168, 500, True),
    ("U3", 0, 168, True),
    ("U4", 168, 1000, True),
    ("U5", 500, None, False),
]


def lives(life):
    return sorted(zip(life.units, life.time, plain(life.time_upper), life.failed, strict=True))


@pytest.mark.parametrize(
    ("grid", "words"),
    [
        *((ACROSS, words) for words in ("P F", "O X", "good open")),
        *((DOWN, words) for words in ("P F", "OK NG", "양품 불량")),
        ("Visual check\n\n" + ACROSS + "Inspector,Kim,Kim,Lee\nTotal,1,1,1\n", "PASS FAIL"),
    ],
)
def test_a_unit_failed_since_the_inspection_before(record, grid, words):
    life = record(grid.format(*words.split()))
    assert (lives(life), life.time_unit) == (LIVES, "h")


def test_other_columns_and_rows_are_kept(table, record):
    across = "No.,Temp,500,168,Remarks\n1,85,P,P,\n2,105,F,P,cracked\nInspector,,Kim,Lee,\n"
    assert lives(record(across)) == [("1", 500, None, False), ("2", 168, 500, True)]
    assert record(across).channels[0].values.tolist() == [85, 105]
    assert "cracked" in table(across).data["c5"].to_pylist()
    assert [note.text for note in table(across).notes] == ["Inspector, Kim, Lee"]
    down = table("Cycles,1,2,Remarks\n100,OK,OK,\n200,OK,NG,door ajar\n")
    assert (down.elapsed_unit, [note.text for note in down.notes]) == ("cycles", ["200, door ajar"])


def test_a_unit_fails_by_any_of_its_checks(record):
    life = record("S/N,168 h,,500 h,\n,Visual,Leak,Visual,Leak\nU1,OK,OK,OK,OK\nU2,OK,OK,OK,NG\n")
    assert lives(life) == [("U1", 500, None, False), ("U2", 168, 500, True)]


@pytest.mark.parametrize(
    "grid", ["Lot,168 h,500 h\nA,0/77,3/77\nB,1/77,0/76\n", "Hours,A,B\n168,0/77,1/77\n500,3/77,0/76\n"]
)
def test_counts_are_given_a_row_each(table, grid):
    rows = zip(*table(grid).data.select(["c0", "elapsed", "c2"]).to_pydict().values(), strict=True)
    assert sorted(rows) == [("A", 168, "0/77"), ("A", 500, "3/77"), ("B", 168, "1/77"), ("B", 500, "0/76")]


@pytest.mark.parametrize(
    ("grid", "said"),
    [
        (ACROSS.replace("U5,{0},{0}", "U5,{0},weak"), "line 6: 'weak' under '500 h'"),
        (ACROSS.replace("U5,{0},{0}", "U5,weak,weak"), "line 6: 'weak' under '168 h'"),
        (ACROSS + "spare,melted,,\n", "line 7: 'melted' under '168 h'"),
        (DOWN.replace("-", "weak"), "line 3: 'weak' under 'U4'"),
        (DOWN.replace("1000", "Final"), "line 4: 'Final' is not a time"),
        ("Lot,168 h,500 h\nA,0/77,0/77\nB,0/77,PASS\n", "line 3: 'PASS' under '500 h'"),
        ("S/N,168 h,500 h\nU1,,\nU2,FAIL,FAIL\n", "has failures but no readings"),
    ],
)
def test_what_is_not_known_is_refused(table, grid, said):
    with pytest.raises(InputError, match=said):
        table(grid.format("PASS", "FAIL"))


@pytest.mark.parametrize("grid", ["Lot,168 h,500 h\nA,0/77,\nB,,3/77\n", "Hours,A,B\n168,0/77,\n500,,3/77\n"])
def test_a_row_may_have_only_one_result(table, grid):
    rows = zip(*table(grid).data.select(["c0", "elapsed", "c2"]).to_pydict().values(), strict=True)
    assert list(rows) == [("A", 168, "0/77"), ("B", 500, "3/77")]


@pytest.mark.parametrize(
    "grid", ["S/N,168 h,500 h\nU1,P,P\nU2,-,\nU3,P,P\nRev 2\n", "Hours,U1,U2,U3\n168,P,,P\n500,P,,P\n"]
)
def test_a_unit_with_no_result_is_reported(grid):
    result = analyzed("requirement: {survive: 500}\n", grid)
    (warning,) = (one for one in result.findings if one.code == "no-readings")
    assert "a result for U2, so" in str(warning.message)
    assert [one.unit for one in result.units] == ["U1", "U3"]


def test_readings_and_logs_with_results_are_no_grids(table):
    assert measured(table("S/N,168 h,500 h\nU1,FAIL,FAIL\nU2,1.5,2.5\n")) == {("", None): [None, None, 1.5, 2.5]}
    log = table("Hours,V,A1,A2\n" + "".join(f"{hour},{hour}.5,OK,OK\n" for hour in range(4)))
    assert [column.name for column in log.columns] == ["Hours", "V", "A1", "A2"]
