"""Finds the cells of a readout sheet that plainly say that the row's unit had failed."""

from relpipe.lot.tables.columns import TableColumns, column_meaning
from relpipe.lot.tables.records import Remark
from relpipe.readers.parse.failure_words import flag, header_sense, means_failed, mentions_failure, says_failed
from relpipe.readers.table import Column


def failure_remarks(table: TableColumns) -> tuple[Remark, ...]:
    """Return each such cell, from the text columns that are not names or typed readings.

    `lot.fates` weighs every other remark.
    """
    found = []
    naming = {at for name, at in table.given.items() if name not in ("status", "failed", "mode")}
    for at, column in enumerate(table.columns):
        if column.role != "text" or at in naming or column.typed_for:
            continue
        if column_meaning(column) in ("unit", "leg", "channel", "measure_unit"):
            continue
        cells = table.table.data[f"c{at}"].unique().drop_null().to_pylist()
        if said := {text for text in cells if _says_failed(column, text)}:
            found += [Remark(row, column.name, text) for row, text in enumerate(table.texts(at)) if text in said]
    return tuple(found)


def _says_failed(column: Column, text: str) -> bool:
    """Tell whether a cell says that the unit failed, and nothing else. Under some headers `open` is a door."""
    purpose = column_meaning(column)
    if flag(text) is not None:
        asks = purpose == "status" or says_failed(column.name) is not None
        return asks and flag(text) is header_sense(column.name)
    if purpose == "status" and says_failed(text):
        return True
    return means_failed(text) and mentions_failure(text, circuit=purpose in ("status", "note", "mode"))
