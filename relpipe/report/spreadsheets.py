"""Write tables as CSV and xlsx files in which text stays text."""

import csv
import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

Value = str | float | int | None

_ROWS_IN_A_SHEET = 1_048_575
_STARTS_A_FORMULA = ("=", "+", "-", "@", "\t", "\r", "\n")


@dataclass(frozen=True, slots=True)
class Sheet:
    headers: Sequence[str]
    rows: Sequence[Sequence[Value]]


def kept_as_text(value: Value) -> Value:
    """Put an apostrophe before text that Excel would otherwise run as a formula."""
    return "'" + value if isinstance(value, str) and value.startswith(_STARTS_A_FORMULA) else value


def as_csv(sheet: Sheet) -> bytes:
    """Write a sheet as CSV in UTF-8, with the byte order mark that Excel needs."""
    text = io.StringIO()
    csv.writer(text).writerows(map(kept_as_text, row) for row in (sheet.headers, *sheet.rows))
    return text.getvalue().encode("utf-8-sig", errors="replace")


def as_xlsx(sheets: Mapping[str, Sheet]) -> bytes:
    """Write the sheets as one workbook. The same sheets always give the same bytes.

    A table that is too long for one sheet continues in the next.
    """
    from xlsxwriter import Workbook

    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})
        bold = book.add_format({"bold": True, "bottom": 1})
        for name, sheet in sheets.items():
            for part, start in enumerate(range(0, len(sheet.rows) or 1, _ROWS_IN_A_SHEET), 1):
                page = book.add_worksheet(name if part == 1 else f"{name} {part}")
                page.freeze_panes(1, 0)
                page.set_row(0, None, bold)
                page.set_column(0, len(sheet.headers) - 1, 18)
                for line, row in enumerate((sheet.headers, *sheet.rows[start : start + _ROWS_IN_A_SHEET])):
                    for column, value in enumerate(row):
                        if isinstance(value, str):
                            page.write_string(line, column, value.encode(errors="replace").decode())
                        elif value is not None:
                            page.write_number(line, column, value)
    return content.getvalue()
