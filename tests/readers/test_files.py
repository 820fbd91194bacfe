import datetime as dt
import gzip
import io
import zipfile

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter

from relpipe.errors import InputError
from relpipe.readers import limits
from relpipe.readers.files import is_ignored, read_file
from relpipe.readers.formats.plugins import plugin_readers
from tests.readers.views import measured, times

LOG = "Time,v (V)\n2026-03-14 09:00:00,1.234\n2026-03-14 10:00:00,2.5\n"
READINGS = {("v", "V"): [1.234, 2.5]}


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def workbook(fill):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True, "default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        fill(book)
    return stream.getvalue()


def test_archives(saved, table):
    assert measured(table(gzip.compress(LOG.encode()))) == READINGS
    packed = zipped({"a/1.csv": LOG, "__MACOSX/._1.csv": "x", "2.csv.gz": gzip.compress(LOG.encode())})
    assert {table.part: measured(table) for table in read_file(saved(packed))} == {
        "a/1.csv": READINGS,
        "2.csv.gz": READINGS,
    }
    with pytest.raises(InputError, match=r"data\.csv: b\.csv: is empty"):
        table(zipped({"a.csv": LOG, "b.csv": ""}))
    with pytest.raises(InputError, match="not yet whole"):
        table(gzip.compress(LOG.encode())[:-9])


def test_a_workbook_with_several_sheets(saved):
    def fill(book):
        book.add_worksheet("Notes").write(0, 0, "Bench 2")
        log, sheet, hidden = (book.add_worksheet(name) for name in ("Log", "Readouts", "Old"))
        log.write_row(2, 1, ["Time", "v (V)"])
        log.write_row(3, 1, [dt.datetime(2026, 3, 14, 9), 1.234])
        log.write_row(4, 1, [dt.datetime(2026, 3, 15), "2,5"])
        for each in (sheet, hidden):
            each.write_row(0, 0, ["time", "unit", "r"])
            each.merge_range(1, 0, 2, 0, "")
            each.write_row(1, 0, [100, "001", 1.5])
            each.write_row(2, 1, [2, 2.5])
        hidden.hide()

    log, sheet = read_file(saved(workbook(fill)))
    assert (log.part, times(log), measured(log)) == (
        "Log",
        ["2026-03-14 09:00:00", "2026-03-15 00:00:00"],
        READINGS,
    )
    assert log.data["line"].to_pylist() == [4, 5]
    assert (sheet.data["unit"].to_pylist(), sheet.data["elapsed"].to_pylist()) == (["001", "2"], [100, 100])
    assert "'Notes', 'Old'" in sheet.reasons[-1]


def test_a_workbook_cell_formatted_as_a_duration_counts_past_a_day(record):
    def fill(book):
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Elapsed", "v (V)"])
        sheet.write_column(1, 0, [0.25, 100.5 / 24], book.add_format({"num_format": "[h]:mm:ss"}))
        sheet.write_column(1, 1, [1.5, 2.5])

    log = record(workbook(fill))
    hours = log.elapsed / {"s": 3600, "h": 1}[log.elapsed_unit]
    assert hours == pytest.approx([6, 100.5])


def test_a_fault_in_a_workbook_names_its_sheet(table):
    def fill(book):
        sheet = book.add_worksheet("Oven 2")
        for row, cells in enumerate([["Time", "v (V)"], ["03/04/2026 09:00", 1.5], ["03/04/2026 10:00", 2.5]]):
            sheet.write_row(row, 0, cells)

    with pytest.raises(InputError, match=r"sheet 'Oven 2'.*date_order"):
        table(workbook(fill))


def test_ods(record):
    def row(*cells):
        typed = (
            f'<table:table-cell office:value-type="string"><text:p>{cell}</text:p></table:table-cell>'
            if isinstance(cell, str)
            else f'<table:table-cell office:value-type="float" office:value="{cell}"/>'
            for cell in cells
        )
        return f"<table:table-row>{''.join(typed)}</table:table-row>"

    content = (
        '<office:document-content><office:body><office:spreadsheet><table:table table:name="Life">'
        f"{row('time', 'status')}{row(1.234, 'F')}</table:table></office:spreadsheet></office:body>"
        "</office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    life = record(zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content}))
    assert life.time.tolist() == [1.234]


def test_parquet(table, monkeypatch):
    monkeypatch.setattr(limits, "RUN_CELLS", 32)
    stamps = pa.array([dt.datetime(2026, 3, 14, hour, tzinfo=dt.UTC) for hour in range(5)])
    stream = io.BytesIO()
    pq.write_table(pa.table({"when": stamps, "v (V)": [1.234, 2.5, None, 9.9e37, 4.0], "list": [[1]] * 5}), stream)
    log = table(stream.getvalue())
    assert (times(log)[-1], log.utc_offset_minutes) == ("2026-03-14 04:00:00", 0)
    assert measured(log) == {("v", "V"): [1.234, 2.5, float("inf"), 4.0]}


@pytest.mark.parametrize(
    "name",
    ["~$data.xlsx", ".~lock.data.ods#", "L1/.git/x.csv", "a.csv.part", "Thumbs.db", "a.tdms_index", "rig.JPG"],
)
def test_names_that_are_no_logs(name):
    assert is_ignored(name)
    assert not is_ignored("L1/dat00001.csv")


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (lambda: b"x" * (3 << 20), "line longer than"),
        (lambda: (LOG * 20000).encode() + b"7" * (10 << 20), "line longer than"),
        (lambda: ("time" + ",v" * 6000 + "\n0" + ",1" * 6000 + "\n").encode(), "columns"),
        (lambda: ("time" + ",v" * 999 + "\n0" + ",1" * 999 + "\n" * 500_000).encode(), "nearly empty"),
        (lambda: zipped({"a.csv": bytes(40 << 20)}), "unpacks to more"),
        (lambda: gzip.compress(gzip.compress(gzip.compress(gzip.compress(LOG.encode())))), "within archives"),
        (lambda: workbook(lambda book: book.add_worksheet().write_column("XFD1048575", [1, 2])), "stray cell"),
        (lambda: bytes(range(256)) * 8, "is not text"),
        (lambda: b"<html><table>", "web page"),
        (lambda: b"Nothing was measured today.\n", "no table"),
    ],
)
def test_refusals_say_why(table, content, said):
    with pytest.raises(InputError, match=f"^data.csv: .*{said}"):
        table(content())


def test_a_gzip_stream_is_measured_as_it_unpacks(table, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more"):
        table(gzip.compress((LOG * 100).encode()))


def test_a_described_format(table):
    rig = {
        "name": "rig-7",
        "files": "*.csv",
        "contains": "RIG7",
        "separator": "#",
        "first_data_line": 2,
        "names": ["tick", "v (V)", "fan", "goal"],
        "elapsed": "tick",
        "elapsed_unit": "min",
        "start": "2026-03-14 09:00",
        "setpoints": ["goal"],
        "ignore": ["fan"],
        "missing": [-1],
    }
    log = table("RIG7\n0#1.234#1#5\n30#-1#1#5\n60#2.5#0#5\n", formats=(rig,))
    assert (log.format, times(log)[-1]) == ("rig-7", "2026-03-14 10:00:00")
    assert measured(log) == {("v", "V"): [1.234, None, 2.5]}
    assert table(LOG, formats=(rig,)).format == "table"
    with pytest.raises(InputError, match="seperator: unknown key; the nearest is separator"):
        table(LOG, formats=({"name": "x", "seperator": ";"},))


def test_a_package_adds_a_reader(table, tmp_path, monkeypatch):
    (tmp_path / "acme-1.dist-info").mkdir()
    (tmp_path / "acme-1.dist-info/METADATA").write_text("Name: acme\nVersion: 1\n")
    (tmp_path / "acme-1.dist-info/entry_points.txt").write_text(f"[relpipe.readers]\nacme = {__name__}:Acme\n")
    monkeypatch.syspath_prepend(tmp_path)
    plugin_readers.cache_clear()
    try:
        added = table(b"ACME\x00\x01")
        assert (added.format, added.columns[0].unit, added.data["c0"].to_pylist()) == ("acme", "V", [0, 1])
        with pytest.raises(InputError, match="added reader 'acme' failed"):
            table(b"ACME\x00")
        assert table(LOG).format == "table"
    finally:
        plugin_readers.cache_clear()


class Acme:
    @staticmethod
    def recognises(name, head):
        return head.startswith(b"ACME")

    @staticmethod
    def read(stream):
        return {"Time (s)": [0, 10], "CH1 (V)": list(stream.read()[4:])}
