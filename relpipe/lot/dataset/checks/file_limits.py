"""Check the readings against the limits that their own files state, whether or not the plan asks for it.

A reading equal to a limit passes.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.dataset.file_readings import FileReadings
from relpipe.lot.exposure.clock import LegClock
from relpipe.lot.tables.names import find_name, name_key
from relpipe.lot.tables.records import Channel, Readings
from relpipe.lot.tables.selection import ignore_line
from relpipe.lot.tables.sources import TableOrigin
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.plan.yaml_text import scalar
from relpipe.readers.table import FileLimit


@dataclass(frozen=True, slots=True)
class Breach:
    """The first reading of one unit, in one column of a table, that is beyond the file's limit."""

    place: str
    line: int
    channel: Channel
    limit: FileLimit
    value: float
    unit: str
    leg: str | None
    """None if the plan uses none of the unit's readings in that table."""
    age: float
    """It is minus infinity if it is not known, so that no later failure or withdrawal explains the reading."""
    parameter: str | None


def find_breaches(
    plan: Plan,
    tables: Sequence[tuple[TableOrigin, Readings]],
    readings: Sequence[FileReadings],
    clocks: Mapping[str, LegClock],
) -> Iterator[Breach]:
    """Yield each unit's first reading beyond each limit of each table."""
    for origin, table in tables:
        channels = {channel.name: channel for channel in table.channels}
        for limit in origin.table.limits:
            if (channel := channels.get(limit.column)) and (beyond := _beyond(channel, limit)).any():
                parts = [part for part in readings if part.origin is origin]
                own = [part for part in parts if part.column == channel.name]
                parameter = own[0].parameter if own else find_name(channel.label, plan.parameters)
                # With units across, a column that is not read belongs to none of the units that are.
                shared = table.units is not None or len({part.unit for part in parts}) == 1
                for row, unit, leg, age in _first_rows(table, beyond, own or parts * shared, clocks):
                    line, value = int(table.lines[row]), float(channel.values[row])
                    yield Breach(
                        origin.place, line, channel, limit, value, unit or channel.label, leg, age, parameter
                    )


def _beyond(channel: Channel, limit: FileLimit) -> np.ndarray:
    low, high = -math.inf if limit.low is None else limit.low, math.inf if limit.high is None else limit.high
    # A limit that was converted to the column's unit may be off in its last bits.
    return (channel.values < low - 1e-12 * abs(low)) | (channel.values > high + 1e-12 * abs(high))


def _first_rows(
    table: Readings, beyond: np.ndarray, parts: Sequence[FileReadings], clocks: Mapping[str, LegClock]
) -> Iterator[tuple[int, str, str | None, float]]:
    """Yield each unit's earliest row among those `beyond`, with its name, its leg and its age."""
    unclaimed = beyond.copy()
    for part in parts:
        if len(places := np.flatnonzero(unclaimed[part.rows])):
            at = places[part.time[places].argmin()]
            age = float(clocks[part.leg].ages(part.time[at : at + 1])[0][0] if part.stamped else part.time[at])
            yield (
                int(np.arange(len(beyond))[part.rows][at]),
                part.unit,
                part.leg,
                -math.inf if math.isnan(age) else age,
            )
            unclaimed[part.rows] = False
    rows = np.flatnonzero(unclaimed)[::-1].tolist()
    for unit, row in {"" if table.units is None else table.units[row]: row for row in rows}.items():
        yield row, unit, None, -math.inf


def check_file_limits(plan: Plan, breaches: Sequence[Breach], units: Sequence[UnitResult]) -> Iterator[Finding]:
    """Report, once for each column, the breaches on units that the plan neither fails by then nor excludes."""
    failed_by = {(unit.leg, unit.unit): unit.latest_age if unit.status == "failed" else math.inf for unit in units}
    by_column: dict[str, list[Breach]] = {}
    for breach in sorted(breaches, key=lambda breach: breach.age):
        counted = breach.leg is None or failed_by.get((breach.leg, breach.unit), -math.inf) > breach.age
        if counted and not _is_excluded(plan, breach):
            by_column.setdefault(breach.parameter or breach.channel.name, []).append(breach)
    for found in by_column.values():
        yield _finding(plan, found[0], list(dict.fromkeys(breach.unit for breach in found)))


def _is_excluded(plan: Plan, breach: Breach) -> bool:
    return any(
        name_key(exclusion.unit) == name_key(breach.unit)
        and (exclusion.after is None or exclusion.after < breach.age)
        for exclusion in plan.exclude
        if breach.leg is None or exclusion.leg in (None, breach.leg)
    )


def _finding(plan: Plan, breach: Breach, units: list[str]) -> Finding:
    channel, low, high = breach.channel, breach.limit.low, breach.limit.high
    said = Message(
        "{place}, line {line}: {unit} reads {value:g} under {column}, beyond the file's own limit of {limit:g}. "
        "The units beyond that column's limits are {units}.",
        place=breach.place,
        line=breach.line,
        unit=breach.unit,
        value=breach.value,
        column=channel.name,
        limit=low if low is not None and breach.value < low else high,
        units=units,
    )
    if breach.parameter and plan.parameters[breach.parameter].fails:
        text = Message("{said} The plan's criterion is used, and has not failed them by then.", said=said)
        return Finding("file-limit-broken", "warning", text)
    sides = ", ".join(
        f"{side}: {value:.12g}" for side, value in (("below", low), ("above", high)) if value is not None
    )
    measure = f"unit: {scalar(channel.unit)}, " if channel.unit else ""
    text = Message(
        "{said} To apply the limit, put {apply} under parameters in the plan. If it does not apply, add {ignore}.",
        said=said,
        apply=f"{scalar(breach.parameter or channel.label or channel.name)}: {{{measure}fails: {{{sides}}}}}",
        ignore=ignore_line(plan, [channel.name]),
    )
    return Finding("file-limit-broken", "blocker", text)
