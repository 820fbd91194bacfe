"""Gathers the limits that a table states, by the column that each applies to."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa

from relpipe.readers.detect.schema import Field, Schema
from relpipe.readers.grid.assemble import cell_codes
from relpipe.readers.grid.hand_typed import holds_readings
from relpipe.readers.grid.pivot import channel_name, spread_field
from relpipe.readers.parse.cells import EMPTY, NUMBER, Cells, Row, cell_types
from relpipe.readers.parse.headers import Side, is_limit, limit_side
from relpipe.readers.parse.numbers import parse_numbers
from relpipe.readers.table import FileLimit


class StatedLimits:
    """The limits of one table so far. Of several on one side of a column the widest is kept, as all agree on it."""

    def __init__(self) -> None:
        self._found: dict[str, dict[Side, float]] = {}

    def add(self, column: str, side: Side, values: np.ndarray) -> None:
        """Record limits on one side of a column. Values that are not finite are passed over."""
        if len(values := values[np.isfinite(values)]):
            sides, widest = self._found.setdefault(column, {}), max if side == "high" else min
            sides[side] = float(widest([*values.tolist(), sides.get(side, values[0])]))

    @property
    def all(self) -> tuple[FileLimit, ...]:
        """Each column's limits, unless they contradict each other."""
        return tuple(
            FileLimit(column, sides.get("low"), sides.get("high"))
            for column, sides in self._found.items()
            if sides.get("low", -math.inf) < sides.get("high", math.inf)
        )


def limit_rows(rows: Sequence[Row], width: int) -> dict[int, Side]:
    """Find the rows above a header that give a limit over each column, as `USL, , 3.5, 10` does.

    A single number right after its label is a setting, unless the table has only those two columns.
    """
    found = {}
    for at, row in enumerate(rows):
        start = next((place for place, cell in enumerate(row) if cell), None)
        if start is None or not is_limit(row[start]) or not (side := limit_side(row[start])):
            continue
        types = cell_types(row[start + 1 :]).rstrip()
        if set(types) - {EMPTY} == {NUMBER} and (len(types) > 1 or width == 2):
            found[at] = side
    return found


def add_limit_row(schema: Schema, cells: Cells, side: Side, limits: StatedLimits) -> None:
    """Add the limits in one row of a sheet. Under times across, `cells` is that row in long form."""
    rows, columns = np.arange(len(cells.lines)), dict(enumerate(cells.columns))
    for field in reading_fields(schema) if schema.kind != "life" else ():
        values = parse_numbers(columns[field.at], field.decimal, field.column.unit)[0]
        for column, own in final_columns(schema, field, columns, rows):
            limits.add(column, side, values[own])


def reading_fields(schema: Schema) -> list[Field]:
    """Return the columns that may hold readings."""
    return [field for field in schema.fields if holds_readings(schema, field)]


def final_columns(
    schema: Schema, field: Field, columns: dict[int, pa.Array], rows: np.ndarray
) -> Iterator[tuple[str, np.ndarray]]:
    """Yield the name of each column that a field's readings end up in, and which of `rows` go there."""
    channel, measure = schema.field("channel"), schema.field("measure_unit")
    if channel is None or field != spread_field(schema):
        yield field.column.name, rows
        return
    codes = cell_codes(columns[channel.at].take(rows))
    for code in range(codes.max(initial=-1) + 1):
        own = rows[codes == code]
        name = columns[channel.at][own[0]].as_py() or field.column.name
        units = columns[measure.at].take(own).drop_null()[:1].to_pylist() if measure else []
        yield channel_name(name, "".join(units)), own
