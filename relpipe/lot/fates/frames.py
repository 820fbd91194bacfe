"""Judge the columns of a DataFrame of readings that a Python function has no use for."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from relpipe.findings import Finding
from relpipe.lot.dataset.file_readings import FileReadings
from relpipe.lot.fates.cells import as_text, cell_array, judge_cells
from relpipe.lot.fates.columns import readout_numbers
from relpipe.lot.fates.known_units import KnownUnits
from relpipe.messages import Message
from relpipe.readers.table import Column, Table


def other_columns(data: Any, used: Collection[str], rows: int) -> Table:
    """Return a table of the columns that are not `used` and have a cell in each row. Its lines count from 0."""
    import pandas as pd

    arrays = {"line": pa.array(np.arange(rows)), **dict.fromkeys(("timestamp", "elapsed", "unit"), pa.nulls(rows))}
    columns: list[Column] = []
    for name, cells in data.items() if hasattr(data, "items") else ():
        is_column = isinstance(cells, list | tuple | range) or getattr(cells, "ndim", 0) == 1
        if name in used or not is_column or len(cells) != rows:
            continue
        own = pd.Series(cells if isinstance(cells, pd.Series) else list(cells)).infer_objects()
        if number := own.dtype.kind in "iuf":
            arrays[f"c{len(columns)}"] = pa.array(own.to_numpy(float, na_value=np.nan), from_pandas=True)
        else:
            texts = [str(cell).strip() or None for cell in own.astype(object).where(own.notna(), "")]
            arrays[f"c{len(columns)}"] = pa.array(texts, pa.string())
        columns.append(Column(str(name), str(name), None, "number" if number else "text"))
    return Table("frame", "readouts", tuple(columns), pa.table(arrays))


def frame_findings(readings: Sequence[FileReadings], units: KnownUnits, used: Collection[str]) -> Iterator[Finding]:
    """Report each of the `other_columns` that speaks of a failure or singles out units that are not known to fail.

    The `readings` share the table of those columns, and cover its rows. Those headed as in `used` are passed over.
    """
    table = readings[0].origin.table
    if not table.columns:
        return
    unit, age = np.zeros(len(table.data), np.intp), np.zeros(len(table.data))
    for one in readings:
        unit[one.rows], age[one.rows] = units.number[one.leg, one.unit], one.time
    readout, unsettled = readout_numbers(unit, age), ~units.is_settled(unit, age)
    for at, column in enumerate(table.columns):
        cells = cell_array(table.data[f"c{at}"])
        judged = judge_cells(column, cells, unit, readout, units.leg[unit])
        rows = np.flatnonzero((judged.failing | judged.odd) & unsettled)
        if not rows.size or column.name in used:
            continue
        rows = np.sort(rows[np.unique(unit[rows], return_index=True)[1]])
        quotes = [
            Message('"{text}" for {unit} (row {row})', text=text, unit=units.keys[unit[row]][1], row=row)
            for row, text in zip(rows.tolist(), as_text(cells[rows]), strict=True)
        ]
        text = Message(
            "Column {column} is not used, but it speaks of a failure or singles out some units: {cells}. Rows "
            "count from 0. If a unit failed, give it a reading of infinity from then on. If the column does not "
            "bear on the result, drop it from the data.",
            column=column.name,
            cells=quotes,
        )
        yield Finding("column-unexplained", "blocker", text)
