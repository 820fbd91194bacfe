"""Reads the cells of a hand-typed sheet that are not bare numbers. Their text is kept beside the readings."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from relpipe.readers.detect.layout import GENERIC
from relpipe.readers.detect.schema import MOST_TYPED_ROWS, Field, Schema
from relpipe.readers.grid.assemble import Mask, as_mask, readings
from relpipe.readers.grid.row_times import RowTimes
from relpipe.readers.parse.cells import Cells
from relpipe.readers.parse.failure_words import has_failure_word, means_failed
from relpipe.readers.parse.numbers import parse_numbers, split_number
from relpipe.readers.parse.timestamps import DAY, NO_TIME, Micros
from relpipe.readers.parse.typed_cells import annotated_number, means_unmeasured
from relpipe.readers.table import Role

_FEW_ROWS = 100


def is_by_hand(schema: Schema, sample: Cells) -> bool:
    """Tell whether a table holds readings that a person typed, so that every word among them matters."""
    timing, short = schema.timing, len(sample.lines) <= MOST_TYPED_ROWS
    if schema.kind not in ("log", "readouts") or timing.unit[0] == "s":
        return False
    if schema.typed:
        return short or timing.elapsed is not None
    if schema.layout.format != GENERIC or not short or timing.date is None:
        return False
    timestamps = RowTimes(timing).timestamps(sample.first(_FEW_ROWS + 1), None)
    return timestamps is not None and is_hand_paced(timestamps[timestamps != NO_TIME])


def is_hand_paced(timestamps: Micros) -> bool:
    """Tell whether rows come as a person takes them: a few that are hours apart, or at most two a day."""
    steps = np.diff(np.unique(timestamps))
    return bool(len(steps) and np.median(steps) >= (DAY / 24 if len(timestamps) <= _FEW_ROWS else DAY / 2))


def holds_readings(schema: Schema, field: Field) -> bool:
    """Tell whether a column may hold readings. In a table of unknown kind, only the plan can say which do."""
    if schema.kind == "unknown":
        return field.column.role == "number" and field.meaning in (None, "value") and bool(schema.field("unit"))
    return field.column.role == "measured"


def with_worded_readings(schema: Schema, sample: Cells) -> Schema:
    """Take a text column as readings if it has numbers and failure words, as when most of its cells say `SHORT`."""
    if schema.kind == "life" or (schema.kind == "unknown" and not schema.field("unit")):
        return schema
    role: Role = "number" if schema.kind == "unknown" else "measured"

    def is_reading(field: Field) -> bool:
        if field.column.role != "text" or field.meaning not in (None, "value"):
            return False
        cells = sample.columns[field.at].unique().drop_null()
        return bool(_failure_words(cells)) and any(map(split_number, cells.to_pylist()))

    decimal = next((field.decimal for field in schema.fields if field.column.role == role), ".")
    fields = (
        replace(field, column=replace(field.column, role=role), decimal=decimal) if is_reading(field) else field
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


def read_failures(cells: pa.Array, bad: np.ndarray) -> tuple[pa.Array | None, np.ndarray]:
    """Return the cells that say failed among the `bad` ones, or None if none does, and the other bad rows."""
    if not len(bad) or not (found := _failure_words(cells.take(bad).unique())):
        return None, bad
    failed = pc.is_in(cells, pa.array(found))
    return pc.if_else(failed, cells, None), bad[~as_mask(failed)[bad]]


def _failure_words(distinct: pa.Array) -> list[str]:
    worded = distinct.filter(pc.match_substring_regex(distinct, r"^\pL"))
    return list(filter(means_failed, worded.to_pylist()))


def failure_word_rows(texts: pa.Array) -> Mask:
    """Find the cells that hold a failure word or a bare `F`."""
    distinct = texts.unique()
    # A log's messages often differ only in their numbers. A zero stays, as in `0 failures`.
    forms = pc.replace_substring_regex(distinct, r"[1-9]\d*", "1")
    worded = forms.filter(pc.match_substring_regex(forms, r"\pL\W?\pL|^F$")).unique().to_pylist()
    found = pa.array([text for text in worded if has_failure_word(text) or text == "F"], pa.string())
    return as_mask(pc.is_in(texts, distinct.filter(pc.is_in(forms, found))))
