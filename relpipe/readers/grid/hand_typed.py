"""The cells of a hand-typed sheet that are not bare numbers. Their text is kept beside the readings."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from relpipe.readers.detect.schema import Field, Schema
from relpipe.readers.grid.assemble import Mask, readings
from relpipe.readers.parse.cells import Cells
from relpipe.readers.parse.failure_words import has_failure_word, means_failed
from relpipe.readers.parse.numbers import parse_numbers, written
from relpipe.readers.parse.typed_cells import annotated_number, means_unmeasured

_MOST_ROWS = 2000
"""A longer table with a timestamp in every row came from an instrument."""


def is_by_hand(scheme: Schema, sample: Cells) -> bool:
    logged = scheme.timing.unit[0] == "s" or (scheme.timing.elapsed is None and len(sample.lines) > _MOST_ROWS)
    return scheme.typed and scheme.kind in ("log", "readouts") and not logged


def with_worded_readings(scheme: Schema, sample: Cells) -> Schema:
    """A column in which most cells say `SHORT` still holds readings."""

    def is_reading(field: Field) -> bool:
        if field.column.role != "text" or field.meaning not in (None, "value"):
            return False
        cells = sample.columns[field.at].unique().drop_null().to_pylist()
        words = [cell for cell in cells if not written(cell) and not means_unmeasured(cell)]
        return any(map(written, cells)) and any(map(means_failed, words))

    mark = next((field.mark for field in scheme.fields if field.column.role == "measured"), ".")
    fields = (
        replace(field, column=replace(field.column, role="measured"), mark=mark) if is_reading(field) else field
        for field in scheme.fields
    )
    return replace(scheme, fields=tuple(fields))


def read_words(field: Field, cells: pa.Array, values: pa.Array) -> tuple[pa.Array, pa.Array]:
    """The values with the annotated numbers among them, and the text of each cell that needs judging."""
    if cells.type != pa.string():
        return values, pa.nulls(len(cells), pa.string())
    numbers = np.array(values.to_numpy(zero_copy_only=False))
    bad = set(parse_numbers(cells, field.mark, field.column.unit)[1].tolist())
    words = np.full(len(cells), None, dtype=object)
    for row in bad | set(np.flatnonzero(np.isinf(numbers)).tolist()):
        text = cells[row].as_py()
        if means_failed(text):
            words[row] = text
        elif row in bad and not means_unmeasured(text):
            number = annotated_number(text, field.mark, field.column.unit)
            words[row], numbers[row] = text, np.nan if number is None else number
    return readings(numbers), pa.array(words, pa.string())


def speaks_of_failure(texts: pa.Array) -> Mask:
    found = [text for text in texts.unique().drop_null().to_pylist() if has_failure_word(text) or text == "F"]
    mask: Mask = pc.is_in(texts, pa.array(found, pa.string())).to_numpy(zero_copy_only=False)
    return mask
