"""Each column is kept or listed as dropped, and text outside the kept cells becomes a note."""

import io

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from relpipe.readers import limits
from relpipe.readers.files import read_file
from relpipe.readers.parse import text
from relpipe.readers.table import ReadOptions
from tests.lot.sheets import analyzed, sheet

SHEET = "unit,time,r,remark\nA1,0,1.5,\nA1,100,1.6,\nA2,0,2.5,\nA2,100,2.6,\n"


def roles(table):
    return {column.name: column.role for column in table.columns}


def dropped(table):
    return {column.name: column.reason for column in table.dropped}


def notes(table):
    return [(note.line, note.text) for note in table.notes]


def cells(table, name):
    return table.data[f"c{list(roles(table)).index(name)}"].to_pylist()


def log(header, row, count=3):
    rows = (f"{at + 1},2026-03-02 09:{at:02}:00,{row}" for at in range(count))
    return "\n".join([f"No,Time,{header}", *rows, ""])


def test_a_log_of_no_known_instrument_keeps_its_alarms_and_dates(table):
    found = table(log("A1,Alarm,Calibrated,Mark", "1.5,0,2026-01-05,*"))
    assert roles(found) == {"A1": "measured", "Alarm": "number", "Calibrated": "text", "Mark": "text"}
    assert dropped(found) == {"No": "counter", "Time": "time"}


def test_a_known_instrument_lists_its_alarms(table):
    found = table(log("101 (C),Alarm 101", "1.5,0").replace("No,", "Scan,"))
    assert dropped(found) == {"Scan": "counter", "Time": "time", "Alarm 101": "instrument"}


def test_a_described_format_lists_what_it_ignores(saved):
    options = ReadOptions(formats=({"name": "rig", "ignore": ["fan"]},))
    (found,) = read_file(saved(log("v,fan,Alarm", "1.5,3,0")), options)
    assert (dropped(found)["fan"], roles(found)["Alarm"]) == ("described", "number")


@pytest.mark.parametrize(
    ("row", "note"),
    [
        ("Two lids came off,,,", "Two lids came off"),
        ("A2,,,lid came off", "A2, lid came off"),
        (",200,,lid came off", "200, lid came off"),
        ("A2,200,2.7,fine, then the lid came off", "A2, then the lid came off"),
    ],
)
def test_text_outside_the_kept_cells_is_a_note(table, row, note):
    assert notes(table(f"{SHEET}{row}\n")) == [(6, note)]


def test_a_footer_under_times_across_is_one_note(table):
    assert notes(table("unit,0 h,100 h\nA1,1.5,1.6\nA2,1.5,1.7\nSigned,Kim,Lee\n")) == [(4, "Signed, Kim, Lee")]


def test_a_remark_beyond_times_across_names_its_unit(table):
    assert notes(table("unit,0 h,100 h\n1,1.5,1.6\n2,1.5,1.7,lid off\n3,1.4,1.6\n")) == [(3, "2, lid off")]


def test_a_row_with_only_a_remark_is_kept_and_a_blank_one_is_no_note(table):
    found = table(f"{SHEET}A2,200,,lid came off\nA1,200,not measured,\n")
    assert (cells(found, "remark")[-1], found.data["line"].to_pylist()[-1], found.notes) == ("lid came off", 6, ())


def test_a_pivot_keeps_the_cells_of_every_reading(table):
    found = table("unit,time,parameter,value,flag\nU1,0,vf,1.5,\nU1,0,ir,2.5,X7\nU1,5,vf,1.6,\nU1,5,ir,2.6,\n")
    assert list(zip(cells(found, "ir"), cells(found, "flag"), strict=True)) == [
        (None, None),
        (2.5, "X7"),
        (2.6, None),
    ]
    assert dropped(found) == {"parameter": "layout", "value": "layout"}


def test_a_pivoted_log_keeps_each_change_of_a_channel_and_stays_compact(table):
    rows = [
        f"2026-03-02 09:{at:02}:00,{channel},1.{at},{'odd' if (at, channel) == (20, 2) else f'slot {channel}'}"
        for at in range(40)
        for channel in (1, 2, 3)
    ]
    found = table("\n".join(["time,channel,value,where", *rows, ""]))
    assert set(cells(found, "where")) == {"slot 1", "slot 2", "slot 3", "odd"}
    assert len(found.data) < 50


def test_a_long_log_keeps_a_rare_remark_among_many_dropped_rows(table, monkeypatch):
    monkeypatch.setattr(text, "FIRST_BLOCK", 1 << 16)
    rows = [f"{at},1.5," if at % 4 else f"paused at {at},," for at in range(20_000)]
    rows[-9], rows[-5] = "a lid came off,,", "19995,1.5,smoke"
    found = table("\n".join(["Time (s),A1,", *rows, ""]))
    assert {"a lid came off", "smoke"} <= {note.text for note in found.notes}
    assert len(found.notes) <= limits.NOTES


def test_nested_and_binary_columns_are_text(table):
    stream = io.BytesIO()
    columns = {"tags": [["a", "b"], None], "by": [{"n": 1, "who": "Kim"}] * 2, "raw": [b"\xff", None]}
    pq.write_table(pa.table({"Hours": [0, 5], "v": [1.5, 1.6], **columns}), stream)
    found = table(stream.getvalue())
    assert [cells(found, name) for name in columns] == [["[a; b]", None], ["[1; Kim]"] * 2, ["(bytes)", None]]


@pytest.mark.parametrize(("time", "column"), [("Hours", "Temp"), ("Soak", "Ir")])
def test_an_ignored_column_takes_its_unread_cells_with_it(time, column):
    plan = (
        f"columns: {{time: {time}}}\nparameters: {{Vf: {{fails: {{above: 4}}}}}}\ndegradation: {{method: none}}\n"
    )
    rows = [(f"A{n}", t, f"3.{n}", "2b?" if (n, t) == (2, 9) else n * 1.5) for t in (0, 9) for n in range(1, 7)]

    def said(plan):
        found = analyzed(plan, sheet(f"Serial,{time},Vf,{column}", rows)).findings
        return [str(one.message) for one in found if "2b?" in str(one.message)]

    assert any(text.endswith(f"give the plan ignore: [{column}].") for text in said(plan))
    assert said(plan + f"ignore: [{column}]") == []
