"""Tells which rows with no time are readings of a unit, and gives them a time that was typed once above them."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from relpipe.readers.detect.row_labels import is_heading
from relpipe.readers.detect.schema import Schema
from relpipe.readers.grid.assemble import Mask, as_mask, cell_codes, fill_merged_cells
from relpipe.readers.grid.hand_typed import failure_word_rows
from relpipe.readers.grid.summaries.evidence import is_summary, odd_names
from relpipe.readers.grid.summaries.limits import reading_fields
from relpipe.readers.parse.cells import Cells
from relpipe.readers.parse.numbers import parse_numbers

_ALIKE = 1.5


def unit_rows(schema: Schema, cells: Cells, keep: Mask) -> Mask:
    """Find the rows to `keep` that name a unit.

    Its name follows the pattern of the others', or else is no heading and has a number or a failure beside it.
    """
    if (unit := schema.field("unit")) is None:
        return np.zeros(len(keep), bool)
    read = np.zeros(len(keep), bool)
    for field in reading_fields(schema):
        column = cells.columns[field.at]
        read |= ~np.isnan(parse_numbers(column, field.decimal, field.column.unit)[0])
        read |= column.type == pa.string() and failure_word_rows(column)
    names = fill_merged_cells(cells.columns[unit.at], keep, cells.lines).fill_null("").dictionary_encode()
    codes, spelt = np.asarray(names.indices), names.dictionary.to_pylist()
    is_read = np.bincount(codes[read & keep], minlength=len(spelt)) > 0
    named = np.array([not (is_heading(name) or is_summary(name)) for name in spelt], bool)
    return keep & (~odd_names(spelt, is_read) | (is_read & named))[codes]


def readout_rows(schema: Schema, cells: Cells, timed: Mask) -> Mask:
    """Under units across, find the rows with no time whose numbers are like the readings, and are none of them."""
    fields = reading_fields(schema)
    if schema.kind != "log" or len(fields) < 2 or not timed.any():
        return np.zeros(len(timed), bool)
    values = np.column_stack([parse_numbers(cells.columns[f.at], f.decimal, f.column.unit)[0] for f in fields])
    first, found = values[timed][0], np.zeros(len(timed), bool)
    low, high = np.fmin.reduce(values[timed]), np.fmax.reduce(values[timed])
    for row in np.flatnonzero(~timed):
        own = values[row]
        near = (np.abs(own) < _ALIKE * np.abs(first)) & (np.abs(first) < _ALIKE * np.abs(own))
        # A nominal value is the same for all, and an average lies among the unit's readings.
        found[row] = near.mean() > 1 / 2 and np.unique(own[near]).size > 1 and ((own < low) | (own > high)).any()
    return found


def with_times_filled_down(schema: Schema, cells: Cells, headers: Mask) -> Cells:
    """Give each unit's row the date or time above it, where that is typed once for a readout.

    A column is filled if the first unit has a time, at least half have none, and no unit comes twice under one.
    """
    places = {*schema.timing.columns, schema.timing.elapsed} - {None}
    gaps = [at for at, column in enumerate(cells.columns) if at in places and column.null_count]
    if not gaps or not (rows := unit_rows(schema, cells, ~headers)).any():
        return cells
    fields = [field for field in schema.fields if field.meaning in ("unit", "leg", "channel")]
    owners = [cell_codes(pc.fill_null_forward(cells.columns[field.at].filter(rows))) for field in fields]
    columns = list(cells.columns)
    for at in gaps:
        typed = as_mask(columns[at].is_valid())[rows]
        readings = np.column_stack([np.cumsum(typed), *owners])
        if typed[0] and typed.mean() <= 1 / 2 and len(np.unique(readings, axis=0)) == len(readings):
            columns[at] = pc.if_else(rows, pc.fill_null_forward(pc.if_else(rows, columns[at], None)), columns[at])
    return replace(cells, columns=columns)
