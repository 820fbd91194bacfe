"""A sheet is read as it is shown."""

import datetime as dt
import io
import re
import zipfile

import openpyxl
import pytest
from openpyxl.comments import Comment

from relpipe.errors import InputError
from relpipe.readers.files import read_file
from relpipe.readers.table import Note, uncalculated_reason
from tests.readers.samples import Percent, sheets, workbook, zipped
from tests.readers.views import measured, times

HEADER = ["Unit", "Hours", "r"]


def readouts(*cells):
    return [HEADER, *(["A1", 100 * at, cell] for at, cell in enumerate(cells))]


def hours(count):
    return dt.timedelta(hours=count)


def by_openpyxl(rows, change=lambda sheet: None):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(stream)
    return stream.getvalue()


def edited(book, pattern, replacement):
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        return zipped({name: re.sub(pattern, replacement, archive.read(name)) for name in archive.namelist()})


@pytest.mark.parametrize(
    ("code", "shown"),
    [
        *((code, True) for code in (9, 10, "0.000%", "+0.0%;[Red]-0.0%", '0.0 %"RH"')),
        *((code, False) for code in ('0.00"%"', r"0.00\%", "0.00_%", "0.00")),
    ],
)
def test_only_a_bare_percent_sign_scales(table, code, shown):
    def fill(book):
        sheet = book.add_worksheet()
        for line, row in enumerate(readouts(0.07, -0.01234)):
            sheet.write_row(line, 0, row[:2])
            sheet.write(line, 2, row[2], book.add_format({"num_format": code}))

    read = table(workbook(fill))
    assert measured(read) == ({("r", "%"): [7, -1.234]} if shown else {("r", None): [0.07, -0.01234]})
    assert read.percentages == (("r",) if shown else ())


def test_a_percentage_leaves_the_other_parameters_of_its_column_alone(table):
    rows = [["A1", time, *pair] for time in (0, 100) for pair in (("vf", 0.7), ("drift", Percent(0.07)))]
    read = table(sheets(S=[["Unit", "Hours", "Parameter", "Value"], *rows]))
    assert measured(read) == {("vf", None): [0.7, 0.7], ("drift", "%"): [7, 7]}
    assert read.percentages == ("drift",)


def test_a_fraction_among_percentages_is_refused(table):
    with pytest.raises(InputError, match=r"line 4: 0.08 .* 0.08% or 8%"):
        table(sheets(S=readouts(Percent(0.01), Percent(0.02), 0.08)))
    assert measured(table(sheets(S=readouts(0, Percent(0.02), 3)))) == {("r", "%"): [0, 2, 3]}


@pytest.mark.parametrize("header", ["Time", "Time (hh:mm)", "Standzeit"])
@pytest.mark.parametrize(
    ("cells", "expected"),
    [([hours(2), hours(20.5)], [2, 20.5]), ([dt.time(6, 30), hours(1000.5)], [6.5, 1000.5])],
)
def test_durations_are_hours(table, header, cells, expected):
    read = table(sheets(S=[[header, "v"], *([cell, 1.5] for cell in cells)]))
    assert (read.data["elapsed"].to_pylist(), read.elapsed_unit) == (expected, "h")


def test_durations_within_a_day_beside_dates_are_times_of_day(table):
    rows = [[dt.date(2026, 3, 14), hours(count), 1.5] for count in (9, 10.5)]
    assert times(table(sheets(S=[["Date", "Time", "v"], *rows]))) == ["2026-03-14 09:00:00", "2026-03-14 10:30:00"]


@pytest.mark.parametrize("error", ["#DIV/0!", "#REF!", "#N/A"])
def test_an_error_cell_is_read_as_its_text_is(table, error):
    rows = readouts(1.5, 2.5, error)
    as_text = table("".join(",".join(map(str, row)) + "\n" for row in rows))
    for book in (by_openpyxl(rows), sheets(S=readouts(1.5, 2.5, ("=1/0", error)))):
        assert (table(book).columns, table(book).data) == (as_text.columns, as_text.data)


@pytest.mark.parametrize(
    "save",
    [
        by_openpyxl,
        lambda rows: sheets(S=rows),
        lambda rows: edited(sheets(S=rows), rb' fullCalcOnLoad="1"', b""),
    ],
    ids=["no result", "a stored 0", "a stored 0 saved again"],
)
def test_a_formula_never_calculated_is_no_reading(table, save):
    read = table(save([*readouts(1.5, "=C2+1", "=C3+1"), ["Spread", None, "=MAX(C2:C4)-MIN(C2:C4)"]]))
    assert read.data["c2"].to_pylist() == [1.5, None, None]
    assert (uncalculated_reason("r"), 2, 3) in [(one.reason, one.count, one.first_line) for one in read.skipped]
    with pytest.raises(InputError, match=r"line 3: a formula was never calculated.* save it"):
        table(save([HEADER, ["A1", 0, 1.5], ["A1", "=B2+100", 2.5]]))


def test_a_zero_among_calculated_results_is_a_reading(table):
    read = table(sheets(S=readouts(("=B2/200", 0), ("=B3/200", 0.5))))
    assert (measured(read), read.skipped) == ({("r", None): [0, 0.5]}, ())


def test_comments_and_text_boxes_are_notes(table):
    def comment(sheet):
        sheet["C3"].comment = Comment("lid\ncracked", "lab")

    def fill(book):
        sheet = book.add_worksheet()
        for line, row in enumerate(readouts(1.5, 2.5)):
            sheet.write_row(line, 0, row)
        sheet.write_comment("C3", "lid cracked")
        sheet.insert_textbox("E7", "A1 leaked")

    assert table(by_openpyxl(readouts(1.5, 2.5), comment)).notes == (Note(3, "A1, lid cracked"),)
    assert table(workbook(fill)).notes == (Note(3, "A1, lid cracked"), Note(7, "A1 leaked"))


@pytest.mark.parametrize(
    "rows",
    [
        [["Hours", "A1", "A2"], [0, 1.5, 2.5], [100, 1.6, 2.6]],
        [["Unit", "0 h", "100 h"], ["A1", 1.5, 1.6], ["A2", 2.5, 2.6]],
        [["Unit", "r", "v"], ["A1", 1.5, 1.6], ["A2", 2.5, 2.6]],
    ],
)
def test_a_comment_begins_with_the_unit_of_its_cell(table, rows):
    def comment(sheet):
        sheet["C3"].comment = Comment("swapped", "lab")

    assert table(by_openpyxl(rows, comment)).notes == (Note(3, "A2, swapped"),)


def test_hidden_rows_stay_in_the_data(table):
    read = table(sheets(S=readouts(1.5, 2.5, 3.5, 4.5), hide=[2, 4, 5, 9]))
    assert (read.hidden, len(read.data)) == (((2, 2), (4, 5)), 4)


def test_cells_need_not_state_their_place(table):
    book = edited(sheets(S=readouts(Percent(0.01), Percent(0.02)), hide=[3]), rb'(<c|<row) r="\w+"', rb"\1")
    assert (measured(table(book)), table(book).hidden) == ({("r", "%"): [1, 2]}, ((3, 3),))


def test_a_sheet_that_cannot_be_read_leaves_the_others(saved):
    doubtful = [["Time", "v (V)"], ["03/04/2026 09:00", 1.5], ["03/04/2026 10:00", 2.5]]
    data, bad = read_file(saved(sheets(Oven=doubtful, Empty=[], Data=readouts(1.5, 2.5))))
    assert (data.part, bad.part, bad.has_grid) == ("Data", "Oven", False)
    assert "date_order" in bad.problem


def test_an_ods_sheet_is_read_as_it_is_shown(table):
    def cell(kind, inside="", **stated):
        values = "".join(f' office:{name.replace("_", "-")}="{value}"' for name, value in stated.items())
        return f'<table:table-cell office:value-type="{kind}"{values}>{inside}</table:table-cell>'

    def row(*cells, how=""):
        texts = (one if one[0] == "<" else cell("string", f"<text:p>{one}</text:p>") for one in cells)
        return f"<table:table-row{how}>{''.join(texts)}</table:table-row>"

    comment = "<office:annotation><text:p>lid cracked</text:p></office:annotation>"
    error = cell("string", "<text:p>#REF!</text:p>", string_value="").replace(
        ">", ' calcext:value-type="error">', 1
    )
    rows = [
        row(*HEADER),
        row("A1", cell("time", time_value="PT06H00M00S"), cell("percentage", comment, value=0.01)),
        row("A1", cell("time", time_value="PT30H30M00S"), cell("percentage", value=0.02)),
        row("A1", cell("time", time_value="PT100H00M00S"), error, how=' table:visibility="filter"'),
    ]
    names = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text", "calcext"))
    content = (
        f'<office:document-content {names}><office:body><office:spreadsheet><table:table table:name="S">'
        f"{''.join(rows)}</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    read = table(zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content}))
    assert (read.data["elapsed"].to_pylist(), read.data["c2"].to_pylist()) == ([6, 30.5, 100], [1, 2, None])
    assert (read.data["c3"][2].as_py(), read.hidden, read.notes) == (
        "#REF!",
        ((4, 4),),
        (Note(2, "A1, lid cracked"),),
    )
