import pytest

from relpipe.errors import InputError
from relpipe.lot.fates.inspection import summarise
from relpipe.lot.tables.records import Readings
from relpipe.readers.files import read_file
from tests.readers.views import channels, measured, skipped

CLEAN = "unit,time,r\n001,0,1.5\n001,100,1.75\n002,0,2.5\n002,100,2.25\n"


def rows(sheet):
    (channel,) = (one for one in sheet.channels if one.measured)
    return sorted(zip(sheet.units, sheet.elapsed, channel.values, strict=True))


@pytest.mark.parametrize(
    ("content", "encoding"),
    [
        (CLEAN.rstrip(), "utf-8"),
        (CLEAN.replace("\n", "\r"), "utf-8-sig"),
        (CLEAN.replace("\n", "\r\r\n"), "ascii"),
        (CLEAN.replace(",", "\t"), "utf-16"),
        (CLEAN.replace(",", "|"), "utf-16-be"),
        (CLEAN.replace(",", "   "), "ascii"),
        (CLEAN.replace(",", " , "), "ascii"),
        ("sep=;\n" + CLEAN.replace(",", ";").replace(".", ","), "ascii"),
        (CLEAN.replace("unit,time,r", "시료 번호,경과 시간,저항 (Ω)"), "cp949"),
        (CLEAN.replace("unit,time,r", "試料,経過時間,抵抗"), "cp932"),
        (CLEAN.replace("unit,time,r", "Serial No.,Hours,Länge (µm)"), "cp1252"),
        (CLEAN.replace("r\n", "r\n,h,mOhm\n"), "ascii"),
        (CLEAN.replace("001", '="001"'), "ascii"),
        (CLEAN.replace(",0,", ",initial,"), "ascii"),
        ("Lot 7,,\nOven,3,\n\n" + CLEAN + "\nAverage,50,2\nChecked,,\n", "ascii"),
        (CLEAN.replace("002,0", "unit,time,r\n002,0"), "ascii"),
        ("unit,time,r\n001,0,1.5\n,100,1.75\n002,0,2.5\n,100,2.25\n", "ascii"),
        ('unit,time,r,note\n001,0,1.5,"two\nlines"\n001,100,1.75,"stray\n002,0,2.5\n002,100,2.25,\n', "ascii"),
        ("unit,0 h,100 h,Drift\n001,1.5,1.75,9\n002,2.5,2.25,9\nMean,2,2,9", "ascii"),
        ("100 h,0 h,unit\n1.75,1.5,001\n2.25,2.5,002\n", "ascii"),
        ("DUT,T0,T100\n001,1.5,1.75\n002,2.5,2.25\n", "ascii"),
        ("unit,Hours,,\n,0,100,200\n001,1.5,1.75,\n002,2.5,2.25,\n", "ascii"),
    ],
)
def test_a_sheet_saved_another_way_reads_the_same(record, content, encoding):
    expected = [("001", 0, 1.5), ("001", 100, 1.75), ("002", 0, 2.5), ("002", 100, 2.25)]
    assert rows(record(content, saved_as=encoding)) == expected


@pytest.mark.parametrize("encoding", ["cp949", "cp932", "utf-8"])
def test_symbols_alone_tell_the_code_page(table, encoding):
    log = table("Time,T1 (℃),R (Ω)\n2026/03/02 09:00,85,100\n", saved_as=encoding)
    assert measured(log) == {("T1", "°C"): [85], ("R", "Ω"): [100]}


def test_skipped_lines_are_counted_and_placed(table):
    sheet = table("Title\n" + CLEAN + "\nunit,time,r\n003,0,\n003,soon,1\n003,5,1,5\nEnd\n")
    assert sheet.data["line"].to_pylist() == [3, 4, 5, 6]
    assert skipped(sheet) == {
        "the header again": (1, 8),
        "no reading": (1, 9),
        "no time that can be read": (2, 10),
        "more cells than the header": (1, 11),
    }


def test_a_header_that_changes_starts_another_table(saved):
    first, second = read_file(saved("unit,time,r,vf\nA,0,1,3\nA,9,2,3\nunit,time,vf,r\nB,0,3,1\nB,9,3,2\n"))
    assert measured(first) == measured(second) == {("r", None): [1, 2], ("vf", None): [3, 3]}
    assert second.data["line"].to_pylist() == [5, 6]


def test_times_across_leave_the_parameter_unnamed(record):
    sheet = record("unit,leg,Temp (°C),0 h,100 h\nA,hot,85,1.5,2.5\nB,,85,3.5,4.5\n")
    assert channels(sheet) == {"temperature": [85] * 4, "": [1.5, 2.5, 3.5, 4.5]}
    assert sheet.legs.tolist() == ["hot"] * 4


@pytest.mark.parametrize(
    "content",
    [
        "DUT,Vf 0h,Ir 0h,Vf 100h,Ir 100h\nA,1,2,3,4\nUSL,9,9,9,9\n",
        "unit,0 h,,100 h,\n,Vf,Ir,Vf,Ir\nA,1,2,3,4\n",
        "unit,Vf,,Ir,\n,0,100,0,100\nA,1,3,2,4\n",
    ],
)
def test_times_across_for_two_parameters(record, content):
    sheet = record(content)
    found = {
        (label, time): value
        for label, values in channels(sheet).items()
        for time, value in zip(sheet.elapsed, values, strict=True)
        if value is not None
    }
    assert found == {("Vf", 0): 1, ("Ir", 0): 2, ("Vf", 100): 3, ("Ir", 100): 4}


def test_blocks_that_only_a_title_tells_apart_are_refused(table):
    with pytest.raises(InputError, match="line 7: unit 'A' is read again"):
        table("Vf\nunit,0 h,100 h\nA,1,2\n\nIr\nunit,0 h,100 h\nA,5,6\n")


def test_units_across_are_a_log_without_its_average(record):
    log = record("Hours,1,2,Average\n0,1.1,1.3,1.2\n100,1.2,1.4,1.3")
    assert (log.units, channels(log)) == (None, {"1": [1.1, 1.2], "2": [1.3, 1.4]})


def test_a_row_for_each_reading_becomes_channels(table):
    log = table(
        "time,channel,value,unit\n2026-03-02 09:00,101,1.5,V\n2026-03-02 09:00,102,100,Ohm\n"
        "2026-03-02 10:00,101,1.6,V\n2026-03-02 10:01,102,101,Ohm\n"
    )
    assert measured(log) == {("101", "V"): [1.5, 1.6, None], ("102", "Ohm"): [100, None, 101]}


def test_a_stress_is_not_a_reading(table):
    sheet = table("unit,time,r,leg,온도\nA,0,1.5,hot,85\nA,9,1.6,hot,85\nB,0,1.7,cool,60\nB,9,1.8,cool,60\n")
    assert list(measured(sheet)) == [("r", None)]


@pytest.mark.parametrize(
    "content",
    [
        "unit,time,r,status\nA,0,1,OK\nA,100,1,OK\nB,0,1,OK\nB,100,2,NG\n",
        "unit,time,current\nA,10,1\nA,100,1\nB,10,1\nB,100,2\n",
        "Hours,Temperature\n1,85\n2,85\n5,85\n7,85\n",
        "Time,CH1,Event\n0,1.5,0\n1,1.5,0\n2,1.5,1\n",
    ],
)
def test_readings_are_not_taken_for_failure_times(record, content):
    assert isinstance(record(content), Readings)


def test_unknown_headers_wait_for_the_plan(table, record):
    content = CLEAN.replace("unit,time,r", "Widget,Aged,Res")
    assert table(content).kind == "unknown"
    with pytest.raises(InputError, match=r"Widget, Aged, Res.*columns:"):
        record(content)
    sheet = record(content, {"unit": "widget", "time": "Aged", "r": "RES", "vf": "in another file"})
    assert rows(sheet) == rows(record(CLEAN))
    assert list(channels(sheet)) == ["r"]


def test_channels_with_several_quantities_are_units(record):
    log = record("Time,Channel,V,I\n2026-03-02 09:00,1,1.5,2\n2026-03-02 09:00,2,1.6,3\n2026-03-02 10:00,1,1.7,4\n")
    assert log.units.tolist() == ["1", "2", "1"]


def test_inspect_points_to_a_typed_cell_that_is_no_reading(saved):
    summary = summarise(read_file(saved(CLEAN.replace("2.25", "<1").replace("1.75", "SHORT"))), "r.csv")
    assert summary["problem"] == "r.csv, line 5: '<1' is not a reading. Correct it."


@pytest.mark.parametrize(
    "content",
    [
        "Sample,Hours,R,Unit\nA,0,950.5,Ω\nA,5,1.2,kΩ\n",
        "Sample,Hours,UoM,R\nA,0,Ω,950.5\nA,5,kΩ,1.2\n",
        "Sample,0 h,5 h,Unit\nA,950.5,,Ω\nB,,1.2,kΩ\nRoom temp,23.1,22.9,\nMean value,950.5,1200,\n",
    ],
)
def test_a_unit_of_measure_in_each_row_is_applied(record, content):
    (channel,) = record(content).channels
    assert (channel.values.tolist(), channel.unit) == ([950.5, 1200], "Ω")


def test_rows_that_hold_a_word_for_time_are_not_all_headers(record):
    sheet = record("Sample,Time,Unit,r\nA,0,days,1.5\nA,15,days,1.6\nB,0,days,1.4\nB,15,days,1.7\n")
    assert (sheet.elapsed.tolist(), sheet.elapsed_unit) == ([0, 15, 0, 15], "d")
    assert record("Unit,Test,Hours,Status\nA,Life,100,F\nB,Life,200,S\n").time.tolist() == [100, 200]


def test_a_leg_may_be_named_like_a_summary(record):
    sheet = record("Leg,Unit,0 h,5 h\nAmbient,A,1.5,1.6\nMax,B,1.5,1.8\nHot,C,1.5,1.9\nAverage,,1.5,1.7\n")
    assert sheet.legs[::2].tolist() == ["Ambient", "Max", "Hot"]


@pytest.mark.parametrize(
    ("later_header", "later_cells"),
    [("Time,b (V)", "2.5"), ("Time,a (V),b (V)", "1.5,2.5")],
    ids=["another channel", "one more channel"],
)
def test_a_short_log_is_kept_when_a_longer_one_follows_it(saved, later_header, later_cells):
    first = [f"2026-03-14 09:{minute:02}:00,1.5" for minute in range(3)]
    later = [f"2026-03-14 10:{minute:02}:00,{later_cells}" for minute in range(8)]
    tables = read_file(saved("\n".join(["Time,a (V)", *first, later_header, *later, ""])))
    assert [table.data.num_rows for table in tables] == [3, 8]


@pytest.mark.parametrize(("power", "is_life_table"), [(1, False), (2, True)])
def test_evenly_spaced_times_are_not_taken_for_failures(table, power, is_life_table):
    content = "Hours\n" + "".join(f"{50 * step**power}\n" for step in range(1, 15))
    assert (table(content).kind == "life") == is_life_table


@pytest.mark.parametrize(("last", "kind"), [("OK", "log"), ("failed", "life")])
def test_a_few_readings_that_are_all_marked_ok_are_no_lives(table, last, kind):
    assert table(f"Hours,V,A1\n168,5.01,OK\n500,5.02,OK\n1000,5.04,{last}\n").kind == kind
