"""Decides which rows of a file's earlier editions a later one replaces. warehouse/README.md gives the rules."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from relpipe.store.entries import Axis, Cut, Edition, Span, StoredTable
from relpipe.store.tables.parquet_parts import PartFolder
from relpipe.units import SECONDS

_COMPARED_ROWS = 2000


def apply_replacement(earlier: Sequence[Edition], new: Edition, parts: PartFolder) -> list[Edition]:
    """Return the earlier editions, less what `new` replaces.

    What an earlier state of `new` had replaced is decided anew. Rows that other editions replaced are gone for
    good, so their Parquet parts are let go. A table that only `new` replaces keeps its parts, since `new` may yet
    grow into something that leaves it standing. A sheet or member that `new` cannot read keeps its rows.
    """
    filled = [table for table in new.tables if table.rows]
    with_rows = [edition for edition in earlier if any(table.rows for table in edition.tables)]
    editions = []
    for edition in earlier:
        tables = []
        for table in edition.tables:
            table = _with_cuts(table, tuple(cut for cut in table.cuts if cut.by != new.number), parts)
            if table.fully_replaced:
                table = replace(table, pieces=())
            elif filled and not (table.rows and _is_unread(table.part, new)):
                before = next((e.number for e in reversed(with_rows) if not _is_unread(table.part, e)), 0)
                successors = _successors(table, edition, filled)
                cuts = _cuts(table, successors, new.number, parts, follows=edition.number == before)
                table = _with_cuts(table, table.cuts + cuts, parts)
            tables.append(table)
        editions.append(replace(edition, tables=tuple(tables)))
    return editions


def kept_rows(cuts: Sequence[Cut], data: pa.Table) -> NDArray[np.bool_]:
    """Return a mask of the rows of `data` that no cut covers."""
    keep = np.ones(data.num_rows, dtype=bool)
    for cut in cuts:
        if cut.axis is None:
            return ~np.ones_like(keep)
        times = _times(data, cut.axis)
        keep &= ~((times >= cut.low) & (times <= cut.high))
    return keep


def _times(data: pa.Table, axis: Axis) -> NDArray[np.float64]:
    column = data[axis].cast(pa.int64()) if axis == "timestamp" else data[axis]
    return np.asarray(column.to_numpy(), dtype=float)


def _with_cuts(table: StoredTable, cuts: tuple[Cut, ...], parts: PartFolder) -> StoredTable:
    """Return the table with these cuts, and with the count of the rows that they cover."""
    if cuts == table.cuts:
        return table
    if not cuts or any(cut.axis is None for cut in cuts):
        return replace(table, cuts=cuts, replaced=table.rows if cuts else 0)
    keep = kept_rows(cuts, parts.read(table.pieces, table.columns, ["timestamp", "elapsed"]))
    return replace(table, cuts=cuts, replaced=int((~keep).sum()))


def _is_unread(part: str, edition: Edition) -> bool:
    """Tell whether an edition could not read this sheet or member, or the member that holds it."""
    return any(table.problem and f"{part}/".startswith(f"{table.part}/") for table in edition.tables)


def _successors(old: StoredTable, edition: Edition, tables: Sequence[StoredTable]) -> list[StoredTable]:
    """Return the tables of the same sheet, or else of sheets that are new, as when one was renamed."""
    known = {table.part for table in edition.tables if table.columns}
    return [table for table in tables if table.part == old.part] or [t for t in tables if t.part not in known]


def _cuts(
    old: StoredTable, successors: list[StoredTable], by: int, parts: PartFolder, *, follows: bool
) -> tuple[Cut, ...]:
    """Return what the successors, of edition `by`, replace of an old table: all of it, spans of time, or nothing.

    `follows` says that no edition lies between the two, so that the new one may be a correction of the old.
    """
    whole = (Cut(by),)
    is_log = old.kind == "log"
    if old.kind == "life" or not old.rows or not (old.timestamp or old.elapsed) or not (successors or is_log):
        return whole
    cuts = []
    for new in successors:
        if old.instrument and new.instrument and old.instrument != new.instrument:
            continue
        shared = _shared_axis(old, new)
        if shared is None:
            if not is_log or (follows and _retimed(old, new, parts)):
                return whole
            continue
        axis, (first, last), scale = shared
        low, high = (time * scale for time in getattr(new, axis))
        moved_on = low > first and high > last
        if follows and not (low <= first and high >= last) and _retimed(old, new, parts):
            return whole
        if not is_log and not moved_on and _edited(old, new, parts):
            return whole
        if low <= last and high >= first:
            # One stray date, as after a clock reset, stretches a span over rows that the new file has nothing on.
            times = _times(parts.read(new.pieces, new.columns, [axis]), axis) * scale
            if np.any((times >= first) & (times <= last)) or (follows and _retimed(old, new, parts)):
                cuts.append(Cut(by, axis, low, high))
    return tuple(cuts)


def _shared_axis(old: StoredTable, new: StoredTable) -> tuple[Axis, Span, float] | None:
    """Return the time that both tables have, the old one's span in it, and the factor from the new one's unit."""
    if new.kind == "life":
        return None
    if old.timestamp and new.timestamp:
        return "timestamp", old.timestamp, 1.0
    if not (old.elapsed and new.elapsed):
        return None
    if old.elapsed_unit in SECONDS and new.elapsed_unit in SECONDS:
        return "elapsed", old.elapsed, SECONDS[new.elapsed_unit] / SECONDS[old.elapsed_unit]
    return "elapsed", old.elapsed, 1.0


def _values(old: StoredTable, new: StoredTable, parts: PartFolder, rows: int | None) -> list[list[bytes]]:
    """Return each table's rows of measured values, in the columns that both have: by name, or else by position."""
    places = [{c.name: n for n, c in enumerate(table.columns) if c.role == "measured"} for table in (old, new)]
    pairs = [(place, places[1][name]) for name, place in places[0].items() if name in places[1]]
    pairs = pairs or list(zip(places[0].values(), places[1].values(), strict=False))
    if not pairs:
        return [[], []]
    both = []
    for side, table in enumerate((old, new)):
        data = parts.read(table.pieces, table.columns).slice(0, rows)
        values = np.column_stack([data[f"c{pair[side]}"].to_numpy() for pair in pairs])
        both.append([row.tobytes() for row in values])
    return both


def _retimed(old: StoredTable, new: StoredTable, parts: PartFolder) -> bool:
    """Tell whether the new table holds the old one's values in the same order, whatever their times.

    Only rows that differ from the one before count, as a steady chamber reads the same on any day. A sheet's values
    must also be mostly distinct, as coarse ones may well repeat from one readout to the next.
    """
    if new.rows < old.rows:
        return False
    before, after = _values(old, new, parts, _COMPARED_ROWS)
    changing = [row for row in range(1, len(before)) if before[row] != before[row - 1]]
    if len(changing) < 3 or (old.kind != "log" and len(set(before)) <= len(before) / 2):
        return False
    return sum(before[row] == after[row] for row in changing) >= 0.9 * len(changing)


def _edited(old: StoredTable, new: StoredTable, parts: PartFolder) -> bool:
    """Tell whether the new sheet is an edit of the old: it still holds more than half of the old one's values."""
    before, after = _values(old, new, parts, None)
    return (Counter(before) & Counter(after)).total() > len(before) / 2 > 0
