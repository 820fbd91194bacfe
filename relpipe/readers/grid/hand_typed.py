"""Reads the cells of a hand-typed sheet that are not bare numbers. Their text is kept beside the readings."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from relpipe.readers.detect.schema import MOST_TYPED_ROWS, Field, Schema
from relpipe.readers.grid.assemble import Mask, as_mask, readings
from relpipe.readers.parse.cells import Cells
from relpipe.readers.parse.failure_words import has_failure_word, means_failed
from relpipe.readers.parse.numbers import parse_numbers, split_number
from relpipe.readers.parse.typed_cells import annotated_number, means_unmeasured


def is_by_hand(schema: Schema, sample: Cells) -> bool:
    """Tell whether a table holds readings that a person typed, so that the words among them matter."""
    logged = schema.timing.unit[0] == "s" or (schema.timing.elapsed is None and len(sample.lines) > MOST_TYPED_ROWS)
    return schema.typed and schema.kind in ("log", "readouts") and not logged


def with_worded_readings(schema: Schema, sample: Cells) -> Schema:
    """Take a text column as readings if it has numbers and failure words, as when most of its cells say `SHORT`."""

    def is_reading(field: Field) -> bool:
        if field.column.role != "text" or field.meaning not in (None, "value"):
            return False
        cells = sample.columns[field.at].unique().drop_null().to_pylist()
        words = [cell for cell in cells if not split_number(cell) and not means_unmeasured(cell)]
        return any(map(split_number, cells)) and any(map(means_failed, words))

    decimal = next((field.decimal for field in schema.fields if field.column.role == "measured"), ".")
    fields = (
        replace(field, column=replace(field.column, role="measured"), decimal=decimal)
        if is_reading(field)
        else field
        for field in schema.fields
    )
    return replace(schema, fields=tuple(fields))


def read_words(field: Field, cells: pa.Array, values: pa.Array) -> tuple[pa.Array, pa.Array]:
    """Return the values with the annotated numbers filled in, and the text of each cell that needs judging."""
    if cells.type != pa.string():
        return values, pa.nulls(len(cells), pa.string())
    numbers = np.array(values.to_numpy(zero_copy_only=False))
    bad = set(parse_numbers(cells, field.decimal, field.column.unit)[1].tolist())
    words = np.full(len(cells), None, dtype=object)
    for row in bad | set(np.flatnonzero(np.isinf(numbers)).tolist()):
        text = cells[row].as_py()
        if means_failed(text):
            words[row] = text
        elif row in bad and not means_unmeasured(text):
            number = annotated_number(text, field.decimal, field.column.unit)
            words[row], numbers[row] = text, np.nan if number is None else number
    return readings(numbers), pa.array(words, pa.string())


def failure_word_rows(texts: pa.Array) -> Mask:
    """Find the cells that hold a failure word or a bare `F`."""
    distinct = texts.unique()
    worded = distinct.filter(pc.match_substring_regex(distinct, r"\pL\W?\pL|^F$")).to_pylist()
    found = [text for text in worded if has_failure_word(text) or text == "F"]
    return as_mask(pc.is_in(texts, pa.array(found, pa.string())))
