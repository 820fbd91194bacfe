"""Converts readings whose unit of measure changes from row to row, as a meter's does when it changes range."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from relpipe.errors import InputError
from relpipe.readers.grid.assemble import readings
from relpipe.readers.table import Table
from relpipe.units import factor, is_unit, tidy_unit


def in_one_unit(table: Table, unit_columns: Mapping[str, str]) -> Table:
    """Convert each column of readings to the unit of its header or, failing that, of its first row.

    `unit_columns` names, for a column of readings, the column of its units. A unit of another kind raises
    InputError.
    """
    data, places = table.data, {column.name: at for at, column in enumerate(table.columns)}
    for header, beside in unit_columns.items():
        column, name, cells = table.columns[places[header]], f"c{places[header]}", data[f"c{places[beside]}"]
        scales = np.ones(len(data))
        for cell in cells.unique().drop_null().to_pylist():
            unit = tidy_unit(cell)
            if unit and unit != column.unit and is_unit(unit):
                rows = cells.to_numpy() == cell
                if (scale := factor(unit, column.unit)) is None:
                    raise InputError(
                        f"line {data['line'].to_numpy()[rows][0]}: {column.name!r} changes from "
                        f"{column.unit} to {unit}. Give each quantity its own column or file."
                    )
                scales[rows] = scale
        if (scales != 1).any():
            data = data.set_column(data.column_names.index(name), name, readings(data[name].to_numpy() * scales))
    return table if data is table.data else replace(table, data=data)
