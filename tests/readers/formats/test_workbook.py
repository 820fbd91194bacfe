import datetime as dt

import pytest

from relpipe.errors import InputError
from relpipe.readers.files import read_file
from relpipe.readers.table import Note
from tests.readers.samples import READINGS, workbook, zipped
from tests.readers.views import measured, times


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

    log, sheet, hidden, notes = read_file(saved(workbook(fill)))
    assert (log.part, times(log), measured(log)) == (
        "Log",
        ["2026-03-14 09:00:00", "2026-03-15 00:00:00"],
        READINGS,
    )
    assert log.data["line"].to_pylist() == [4, 5]
    assert (sheet.data["unit"].to_pylist(), sheet.data["elapsed"].to_pylist()) == (["001", "2"], [100, 100])
    assert (notes.part, notes.columns, notes.notes) == ("Notes", (), (Note(1, "Bench 2"),))
    assert (hidden.data, hidden.on_hidden_sheet, sheet.on_hidden_sheet) == (sheet.data, True, False)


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
