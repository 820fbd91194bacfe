"""Reads the sheets of an xlsx, xls, xlsb or ods workbook as grids, with python-calamine."""

import datetime as dt
import io
import re
import unicodedata
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from relpipe.errors import InputError
from relpipe.readers import limits
from relpipe.readers.formats.parts import tables_first, text_part, unopened_part, unread_part
from relpipe.readers.formats.stream import InputStream
from relpipe.readers.grid.read import NoTableError, read_grid
from relpipe.readers.parse.cells import NUMBER, Cells, Row, WantedColumns, cell_types, cells_of
from relpipe.readers.table import Table

_DIMENSION = re.compile(rb'<(?:\w+:)?dimension ref="(?:[A-Z]+\d+:)?([A-Z]{1,3})(\d+)"')
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d+)"[^>/]*>')


class SheetGrid:
    """The `Grid` of a sheet, which is held whole."""

    separator = ""
    reasons: tuple[str, ...] = ()

    def __init__(self, rows: list[Row], first_line: int = 1) -> None:
        self._rows, self.first_line = rows, first_line
        self.head = rows[: limits.PREAMBLE_LINES]

    def sample(self, first: int, width: int) -> Cells:
        """Return all the rows from row `first` on."""
        return cells_of(self._rows[first:], self.first_line + first, width, padded=True)

    def rest(self, wanted: WantedColumns, start: tuple[int, int] | None = None) -> Iterator[Cells]:
        """Yield nothing, since the sample is the whole sheet."""
        return iter(())

    def from_line(self, line: int) -> "SheetGrid":
        """Return the grid that starts at this row of the sheet."""
        return SheetGrid(self._rows[line - self.first_line :], line)


def is_workbook(archive: zipfile.ZipFile) -> bool:
    """Tell whether a zip file is an xlsx, xlsb or ods workbook."""
    return bool({"xl/workbook.xml", "xl/workbook.bin", "content.xml"} & set(archive.namelist()))


def read_workbook(origin: InputStream) -> Iterator[Table]:
    """Yield the tables of every sheet that is not empty. `Table.part` is the sheet's name."""
    tables = (replace(table, part=name) for name, rows in _sheets(origin) for table in _read_sheet(origin, rows))
    return tables_first(tables, "sheet {!r}")


def _read_sheet(origin: InputStream, rows: list[Row] | None) -> list[Table]:
    if rows is None:
        return [unopened_part("", "It is hidden.")]
    try:
        layout = origin.user_format.layout(rows) if origin.user_format else None
        return list(read_grid(SheetGrid(rows), origin.options, layout))
    except NoTableError:
        return [text_part(rows)] if any(map(any, rows)) else []
    except InputError as error:
        return [unread_part("", error)]


def _sheets(origin: InputStream) -> Iterator[tuple[str, list[Row] | None]]:
    """Yield each sheet's name and rows. A hidden sheet has None for its rows."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with origin.open() as stream:
        data = stream.read(limits.WORKBOOK_BYTES + 1)
    _require_room(data)
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for metadata in workbook.sheets_metadata:
            if metadata.visible != SheetVisibleEnum.Visible:
                yield metadata.name, None
            elif metadata.typ == SheetTypeEnum.WorkSheet:
                sheet = workbook.get_sheet_by_name(metadata.name)
                if sheet.end and (sheet.end[0] + 1) * (sheet.end[1] + 1) > limits.SHEET_CELLS:
                    raise _too_many_cells()
                yield metadata.name, _rows(sheet)
    except (InputError, KeyboardInterrupt, GeneratorExit):
        raise
    except BaseException as error:  # A panic in the Rust parser is not an Exception.
        raise InputError(f"cannot be opened as a workbook ({error}). Save it again, without a password.") from None


def _rows(sheet: Any) -> list[Row]:
    rows = [[cell_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        # A cell merged down the side of the data belongs to each of its rows; one in the header does not.
        if top < len(rows) and left < len(rows[top]) and NUMBER in cell_types(rows[top]):
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left]
    return rows


def cell_text(cell: Any) -> str:
    """Write a cell's value as text that can be read in only one way: 1.234 becomes `1.2340`."""
    if isinstance(cell, float):
        if cell.is_integer() and abs(cell) < 1e15:
            return str(int(cell))
        text = repr(cell)
        return text + "0" if text[-4:-3] == "." and "e" not in text else text
    if isinstance(cell, dt.timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return "" if cell is None else unicodedata.normalize("NFC", str(cell)).replace("\n", " ").strip()


def _require_room(data: bytes) -> None:
    """Refuse, before it is parsed, a workbook that would not fit in memory."""
    _require_size(len(data))
    if not data.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        _require_size(sum(member.file_size for member in archive.infolist()))
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml") and _is_too_wide(archive, name):
                raise _too_many_cells()


def _is_too_wide(archive: zipfile.ZipFile, name: str) -> bool:
    """Tell whether a sheet spans too many cells.

    The size that it states takes in cells that are only formatted, so a large one is checked against the filled
    cells.
    """
    with archive.open(name) as sheet:
        stated = _DIMENSION.search(sheet.read(4096))
    if stated and 1 < _area([stated]) <= limits.SHEET_CELLS:
        return False
    return _area(_FILLED_CELL.finditer(archive.read(name))) > limits.SHEET_CELLS


def _require_size(size: int) -> None:
    if size > limits.WORKBOOK_BYTES:
        raise InputError(
            f"is past the limit of {limits.WORKBOOK_BYTES >> 20} MB, unpacked, for a workbook. Save it as CSV."
        )


def _area(cells: Iterable[re.Match[bytes]]) -> int:
    """Count the cells from A1 to the furthest column and row among these cell references."""
    letters, rows = b"", 0
    for cell in cells:
        letters, rows = max(letters, cell[1].rjust(3, b"@")), max(rows, int(cell[2]))
    return rows * sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _too_many_cells() -> InputError:
    return InputError(
        f"a sheet spans more than the limit of {limits.SHEET_CELLS:,} cells. "
        "Clear any stray cell far from the table, or save the sheet as CSV."
    )
