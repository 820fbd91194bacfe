"""Interprets one stored table, with the plan's `columns:`, as readings or as a life table."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np
from numpy.typing import NDArray

from relpipe.lot.tables.columns import MISSING_TIME, NEGATIVE_TIME, STRUCTURE, TableColumns
from relpipe.lot.tables.failure_remarks import failure_remarks
from relpipe.lot.tables.life.life_table import life_table
from relpipe.lot.tables.records import LifeTable, Readings
from relpipe.readers.detect.table_kind import is_life_under_plan
from relpipe.readers.detect.time_columns import INITIAL
from relpipe.readers.parse.headers import key
from relpipe.readers.table import Table
from relpipe.stats.estimate import Floats
from relpipe.units import time_unit


def interpret(table: Table, *, file: str, columns: Mapping[str, str]) -> Readings | LifeTable:
    """Return a table as readings or as a life table.

    `columns` maps relpipe's names to the file's headers; those that this table lacks are passed over. A row that
    cannot be right raises InputError with the file, the line and the value.
    """
    found = TableColumns(table, file, columns)
    planned = found.given.keys() & STRUCTURE
    if is_life_under_plan(table.kind, planned, found.unplanned().values(), len(found.columns)):
        return replace(life_table(found), roles=found.roles())
    return replace(_readings(found, PurePosixPath(table.part or file).name), roles=found.roles())


def _readings(table: TableColumns, title: str) -> Readings:
    """Interpret a log or a readout sheet. `title`, the sheet's or file's name, may give the time of a readout."""
    data = table.table.data
    timestamp: NDArray[np.datetime64] | None = None
    if "time" not in table.given and (data["timestamp"].null_count == 0):
        timestamp = data["timestamp"].to_numpy()
    elapsed, unit = _elapsed(table)
    if timestamp is None and elapsed is None and table.names("unit") is not None and (named := _named_time(title)):
        elapsed, unit = np.full(len(data), named[0]), named[1]
    if timestamp is None and elapsed is None:
        headers = ", ".join(column.name for column in table.columns[:12])
        raise table.error(
            f"no column is known to hold the time. Its headers are {headers}. "
            "Name them in the plan, as columns: {time: HEADER, unit: HEADER}. "
            "If it is one readout, name the sheet or file by its time alone, such as 168h."
        )
    units = table.names("unit") if table.table.kind != "log" or "unit" in table.given else None
    legs = table.names("leg")
    if units is not None:
        _check_readouts(table, units, elapsed)
    elif table.table.kind == "unknown" and elapsed is not None and len(np.unique(elapsed)) <= len(elapsed) / 2:
        raise table.error(
            "its times repeat, and no column is known to hold the unit or the status. "
            "Name it in the plan, as columns: {unit: HEADER} or columns: {status: HEADER}."
        )
    channels = table.channels(stresses=units is not None)
    if not channels and len(data):
        raise table.error(
            "it has times but no readings. If it is a life table, give it a status column, "
            "or name that column in the plan, as columns: {status: HEADER}."
        )
    remarks = failure_remarks(table) if units is not None or (elapsed is not None and unit != "s") else ()
    offset = table.table.utc_offset_minutes
    return Readings(table.lines, timestamp, elapsed, unit, offset, channels, units, legs, remarks)


def _named_time(title: str) -> tuple[float, str | None] | None:
    """Return the age and its unit that a sheet or file is named for, as `168h.csv` and `Initial` are, or None.

    `1.000h` gives None, since it could be one hour or a thousand.
    """
    stem = re.sub(r"\.[A-Za-z]{3,7}$", "", title).strip()
    if key(stem) in INITIAL:
        return 0.0, None
    match = re.fullmatch(r"(\d+(?:\.\d\d?)?)[ _]?([^\W\d_]+)", stem)
    unit = time_unit(match[2]) if match else None
    return (float(match[1]) * unit[1], unit[0]) if match and unit else None


def _elapsed(table: TableColumns) -> tuple[Floats | None, str | None]:
    """Return the elapsed times and their unit, from the column that the plan names or that the reader found."""
    stored = table.table.data["elapsed"]
    if "time" in table.given or table.table.kind == "unknown":
        at = table.take("time")
        if at is None:
            return None, None
        values, unit = table.times(at)
        table.require(np.isfinite(values), MISSING_TIME)
        return values, unit
    return (stored.to_numpy(), table.table.elapsed_unit) if stored.null_count < len(stored) else (None, None)


def _check_readouts(table: TableColumns, units: NDArray[np.object_], elapsed: Floats | None) -> None:
    table.require(units != "", "the unit is missing. Fill it in, or remove the row.")
    if elapsed is not None:
        _require_ages(table, elapsed)
        table.require(~(elapsed < 0), NEGATIVE_TIME, elapsed)


def _require_ages(table: TableColumns, elapsed: Floats) -> None:
    """Refuse `Readout` over 1, 2, 3, which numbers the readouts, unless the plan says that it holds the time."""
    headers = [table.columns[at].name for at in table.named("time")]
    times = np.unique(elapsed)
    counting = len(times) > 2 and times[0] in (0, 1) and (np.diff(times) == 1).all()
    if counting and len(headers) == 1 and key(headers[0]) in ("readout", "readpoint", "timepoint"):
        raise table.error(f"{headers[0]!r} seems to number the readouts. Add a column Hours.")
