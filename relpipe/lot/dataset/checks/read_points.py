"""Check the tables that are named for their read points against their dates, and that none is taken for a unit."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from relpipe.findings import Finding
from relpipe.lot.dataset.file_readings import FileReadings
from relpipe.lot.tables.columns import column_meaning, columns_line
from relpipe.lot.tables.read_points import ReadPoint, lone_read_point
from relpipe.lot.tables.records import Readings
from relpipe.lot.tables.sources import TableOrigin
from relpipe.lot.types.inputs import LotFiles, OtherReading
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.plan.yaml_text import scalar
from relpipe.readers.table import Source, Table
from relpipe.stats.exposure.timeline import DAY
from relpipe.units import SECONDS

_SLACK = 1.02
"""How far a read point may exceed the time between two dates, beside the day that a date leaves open."""
_FAR_MORE = 1.25
"""Ages that span this many times their own rows' timestamps, and a day, cannot have been rounded up."""


def check_read_points(
    plan: Plan, files: LotFiles, tables: Sequence[tuple[TableOrigin, Readings]], readings: Sequence[FileReadings]
) -> Iterator[Finding | OtherReading]:
    """Hold back the verdict where a read point was not reached by its date, or its table is read as one unit."""
    named = {id(origin) for origin, table in tables if table.at_named_age}
    yield from _check_dates(plan, [part for part in readings if id(part.origin) in named])
    both = {id(origin): table for origin, table in tables if table.timestamp is not None}
    yield from _check_timestamps(plan, [p for p in readings if id(p.origin) in both and not p.stamped], both)
    yield from _check_lone_names(plan, files, readings)
    unnamed = {id(origin) for origin, table in tables if table.units is None}
    whole = [part for part in readings if id(part.origin) in unnamed and _is_named_for_table(part)]
    suspects = [part for part in whole if id(part.origin) in named] or _short_visits(whole)
    if suspects:
        origin = suspects[0].origin
        header = next((c.name for c in origin.table.columns if column_meaning(c) in ("unit", "index")), "HEADER")
        text = Message(
            "{places} seem to be readouts of the same units, but no column is known to name them, so each table "
            "is read as one unit. Add columns: {{unit: {header}}} to the plan.",
            places=list(dict.fromkeys(part.origin.place for part in suspects)),
            header=scalar(header),
        )
        question = Finding("readout-as-unit", "blocker", text)
        yield question
        # No verdict holds on no files, so the question holds back a fail too.
        yield OtherReading(plan, LotFiles(()), question, verdicts=("fail",))


def _check_lone_names(plan: Plan, files: LotFiles, readings: Sequence[FileReadings]) -> Iterator[OtherReading]:
    """Ask about a dated readout that alone has a time in its name, which may be its read point."""
    dated = {id(part.origin): part for part in readings if part.stamped}
    points = {key: lone_read_point((part.origin.file, part.origin.part)) for key, part in dated.items()}
    tables_named = Counter(points.values())
    for key, point in points.items():
        origin = dated[key].origin
        if point and point.age and tables_named[point] == 1 and dated[key].time.size == 1:
            text = Message(
                "The units in {place} are aged by their dates, but the name says {age:g} {unit}. If that is their "
                "read point, name the file or sheet by it alone. If not, take the time out of the name.",
                place=origin.place,
                age=point.age,
                unit=point.unit,
            )
            question = Finding("read-point-unclear", "blocker", text)
            yield OtherReading(plan, _at_read_point(files, origin, point), question)


def _at_read_point(files: LotFiles, origin: TableOrigin, point: ReadPoint) -> LotFiles:
    """Return the files with one table's rows at a read point, in place of their dates."""

    def aged(source: Source, table: Table) -> Table:
        if (source.file, table.part) != (origin.file, origin.part):
            return table
        data = table.data
        undated = pa.nulls(len(data), data["timestamp"].type)
        for name, cells in (("timestamp", undated), ("elapsed", pa.array(np.full(len(data), point.age)))):
            data = data.set_column(data.column_names.index(name), name, cells)
        return replace(table, data=data, elapsed_unit=point.unit)

    return files.with_tables(aged)


def _is_named_for_table(part: FileReadings) -> bool:
    return part.unit in (part.origin.part, PurePosixPath(part.origin.file).stem)


def _short_visits(parts: Sequence[FileReadings]) -> list[FileReadings]:
    """Return the dated tables if they each last under a day, and a tenth of the time between any two of them."""
    dated = list({id(part.origin): part for part in parts if part.stamped and part.time.size > 1}.values())
    if len(dated) < 2:
        return []
    longest = max(np.ptp(part.time) for part in dated)
    return dated if longest < DAY and 10 * longest < np.diff(np.sort([p.time.min() for p in dated])).min() else []


def _check_timestamps(
    plan: Plan, parts: Sequence[FileReadings], tables: Mapping[int, Readings]
) -> Iterator[Finding]:
    """Block a pass if a leg's elapsed times span far more than the timestamps beside them.

    `tables` has each part's table, by the `id` of its origin. One timestamp throughout is that of the export.
    """
    legs: dict[str, list[FileReadings]] = {}
    for part in parts if plan.time_unit in SECONDS else ():
        if np.isfinite(part.time).any():
            legs.setdefault(part.leg, []).append(part)
    for own in legs.values():
        stamps = [times[one.rows] for one in own if (times := tables[id(one.origin)].timestamp) is not None]
        room = float(np.ptp(np.concatenate(stamps).astype("M8[s]").astype(np.int64)))
        last = max(own, key=lambda one: np.nanmax(one.time))
        span = float(np.nanmax(last.time) - min(np.nanmin(one.time) for one in own))
        if room and span * SECONDS[plan.time_unit] > _FAR_MORE * room + DAY:
            roles = tables[id(last.origin)].roles
            text = Message(
                "{place}, line {line}: the ages span {span:,.6g} {unit} by here, but the timestamps beside them "
                "only {room:,.4g} {unit}. Correct the dates, or put the ages' unit in their header, as in "
                "Time (s). If the dates are not those of the readings, give the plan {step}.",
                place=last.origin.place,
                line=last.line(int(np.nanargmax(last.time))),
                span=span,
                unit=plan.time_unit,
                room=room / SECONDS[plan.time_unit],
                step=columns_line("time", next((name for name in roles if roles[name] == "time"), "HEADER")),
            )
            yield Finding("age-not-earned", "blocker", text)


def _check_dates(plan: Plan, parts: Sequence[FileReadings]) -> Iterator[Finding]:
    """Block a pass if a unit's read points lie further apart than the dates on which they were measured."""
    origins = {id(part.origin): part.origin for part in parts}
    dates = {key: pc.min_max(origin.table.data["timestamp"]).as_py() for key, origin in origins.items()}
    dated = [part for part in parts if dates[id(part.origin)]["min"] and part.time.size]
    firsts: dict[tuple[str, str], FileReadings] = {}
    pairs = {}
    for part in sorted(dated, key=lambda part: part.time[0]) if plan.time_unit in SECONDS else ():
        first = firsts.setdefault((part.leg, part.unit), part)
        pairs[id(first.origin), id(part.origin)] = first, part
    for (first_key, key), (first, part) in pairs.items():
        start, end = dates[first_key]["min"], dates[key]["max"]
        named = (part.time[0] - first.time[0]) * SECONDS[plan.time_unit]
        # One date in every table is that of the export or the report.
        if start.date() != end.date() and named > _SLACK * (end - start).total_seconds() + DAY:
            text = Message(
                "{place} is named for {age:,.6g} {unit}, but was measured on {end}, and {first} on {start}. "
                "The units cannot have aged that much between the two. Correct the name or the date.",
                place=part.origin.place,
                age=part.time[0],
                unit=plan.time_unit,
                end=end.date().isoformat(),
                first=first.origin.place,
                start=start.date().isoformat(),
            )
            yield Finding("age-not-earned", "blocker", text)
