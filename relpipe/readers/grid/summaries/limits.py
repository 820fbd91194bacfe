"""Gathers the limits that a table states, by the column that each applies to."""

import math
from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from relpipe.readers.detect.schema import Field, Schema
from relpipe.readers.grid.assemble import cell_codes
from relpipe.readers.grid.hand_typed import holds_readings
from relpipe.readers.grid.pivot import channel_name, spread_field
from relpipe.readers.parse.headers import Side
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
