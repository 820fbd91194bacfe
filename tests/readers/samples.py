"""A small simulated log, and ways to pack files."""

import datetime as dt
import io
import zipfile

import xlsxwriter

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


class Percent(float):
    """A fraction that its cell shows as a percentage."""


def sheets(hide=(), **rows_by_name):
    """A workbook as XlsxWriter saves it. `hide` lists sheets by name, and the first sheet's rows by line.

    A timedelta is formatted as a duration, and a pair is a formula with its result.
    """

    def fill(book):
        formats = {Percent: "0.0%", dt.timedelta: "[h]:mm", dt.time: "h:mm", dt.date: "yyyy-mm-dd"}
        formats = {kind: book.add_format({"num_format": code}) for kind, code in formats.items()}
        for name, rows in rows_by_name.items():
            sheet = book.add_worksheet(name)
            for line, row in enumerate(rows):
                for column, cell in enumerate(row):
                    if isinstance(cell, tuple):
                        sheet.write_formula(line, column, cell[0], None, cell[1])
                    else:
                        sheet.write(line, column, cell, formats.get(type(cell)))
        for hidden in hide:
            if isinstance(hidden, str):
                book.get_worksheet_by_name(hidden).hide()
            else:
                book.worksheets()[0].set_row(hidden - 1, options={"hidden": True})

    return workbook(fill)
