"""A small simulated log, and ways to pack files."""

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
