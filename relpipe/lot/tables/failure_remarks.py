"""Finds the rows of a readout sheet whose result or remark says that the unit failed."""

import re

from relpipe.lot.tables.columns import TableColumns, column_meaning
from relpipe.lot.tables.records import Remark
from relpipe.readers.parse.failure_words import flag, means_failed, mentions_failure, says_failed
from relpipe.readers.parse.headers import key
from relpipe.readers.parse.typed_cells import means_unmeasured
from relpipe.readers.table import Column

_ABOUT_THE_UNIT = re.compile(
    "visual|inspect|observ|judg|verdict|result|status|remark|comment|note|외관|판정|결과|비고"
)
_ASKS_IF_FAILED = ("failed", "fail", "failure", "isfailed", "고장", "고장여부", "고장유무")
_ASKS_IF_PASSED = ("pass", "passed", "ok", "합격")


def failure_remarks(table: TableColumns) -> tuple[Remark, ...]:
    """Return every cell that may report a failure, from the text columns that are not names or typed readings."""
    found = []
    naming = {at for name, at in table.given.items() if name not in ("status", "failed", "mode")}
    for at, column in enumerate(table.columns):
        if column.role != "text" or at in naming or column.typed_for:
            continue
        if column_meaning(column) in ("unit", "leg", "channel", "measure_unit"):
            continue
        cells = table.table.data[f"c{at}"].unique().drop_null().to_pylist()
        said = {text: plain for text in cells if (plain := _reports_failure(column, text)) is not None}
        if said:
            texts = enumerate(table.texts(at))
            found += [Remark(row, text, said[text]) for row, text in texts if text in said]
    return tuple(found)


def _reports_failure(column: Column, text: str) -> bool | None:
    """Return True if the cell plainly says that the unit failed, False if it may, and None if it does not."""
    header, purpose = key(column.name), column_meaning(column)
    if header in (*_ASKS_IF_FAILED, *_ASKS_IF_PASSED) and flag(text) is not None:
        return flag(text) == (header in _ASKS_IF_FAILED) or None
    if purpose == "status" and says_failed(text):
        return True
    if mentions_failure(text, about_unit=purpose in ("status", "note") or bool(_ABOUT_THE_UNIT.search(header))):
        return means_failed(text)
    if purpose == "mode" and header.startswith(("fail", "고장")):
        return None if means_unmeasured(text) or says_failed(text) is False or flag(text) is False else False
    return None
