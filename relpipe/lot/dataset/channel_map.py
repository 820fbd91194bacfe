"""Work out which unit and parameter each column or row of a table reads.

A table has one of three layouts. A readout sheet names the unit in each row. A scanner's log has channels that the
plan gives to units. Any other table has a column for each unit, or is one unit's own file.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

import numpy as np
from numpy.typing import NDArray

from relpipe.errors import InputError
from relpipe.findings import Finding
from relpipe.lot.dataset.legs import LegMap
from relpipe.lot.dataset.repeats.conditions import measuring_conditions
from relpipe.lot.dataset.side_columns import condition_columns, other_quantities, wandering_columns
from relpipe.lot.tables.names import ChannelIndex, find_name, name_key
from relpipe.lot.tables.records import Channel, Readings
from relpipe.lot.tables.selection import filter_columns, filter_headers, parameter_filter, wanted_rows
from relpipe.lot.tables.sources import TableOrigin
from relpipe.messages import Message
from relpipe.plan.legs import in_order
from relpipe.plan.plan import Plan

Rows = slice | NDArray[np.intp]

_PLAIN_LABELS = ("", "value", "reading", "measurement", "측정값")


@dataclass(frozen=True, slots=True)
class UnitChannel:
    """The rows of one channel that read one parameter of one unit."""

    leg: str
    unit: str
    parameter: str
    channel: Channel
    rows: Rows


class ChannelMap:
    """Maps the tables of one lot to units and parameters, and keeps the assumptions that it makes."""

    def __init__(self, plan: Plan, leg_map: LegMap, sources: Sequence[tuple[TableOrigin, Readings]]) -> None:
        tables = [table for _, table in sources]
        self._plan, self._leg_map = plan, leg_map
        self._findings: list[Finding] = []
        self._any_header_named = any(self._named_columns(table.channels) for table in tables)
        self._wandering = wandering_columns(tables) | condition_columns(tables)
        self.conditions = measuring_conditions(plan, sources)
        """The headers of the columns that are named as a planned stress, but give the condition of measurement."""
        self.assumptions = [
            Message(
                "Column {column} is taken as the condition of each measurement. The legs' stresses are those of "
                "the plan.",
                column=header,
            )
            for header in sorted(self.conditions)
        ]

    def take_findings(self) -> list[Finding]:
        """Return the findings since the last call, with those that the map of legs has made."""
        taken, self._findings = self._findings, []
        return taken + self._leg_map.take_findings()

    def unit_channels(self, origin: TableOrigin, table: Readings) -> list[UnitChannel]:
        """Split a table by unit and parameter. Raises InputError if a channel or a leg is ambiguous."""
        kept = tuple(one for one in table.channels if table.units is None or one.name not in self.conditions)
        table = replace(table, channels=self._without_filters(origin, kept))
        if table.units is not None:
            found = list(self._map_sheet(origin, table, table.units))
        else:
            channels = [channel for channel in table.channels if not channel.setpoint]
            found = list(self._map_scanner(origin, ChannelIndex(channels)))
            found = found or list(self._map_columns(origin, table, channels))
        return self._on_wanted_rows(origin, found) if filter_headers(self._plan) else found

    def _without_filters(self, origin: TableOrigin, channels: tuple[Channel, ...]) -> tuple[Channel, ...]:
        """Leave out the columns that only choose rows. One may also be a parameter, or give the legs' stress."""
        places = filter_columns(origin.table, filter_headers(self._plan)).values()
        headers = {origin.table.columns[at].name for at in places}
        needed = [*self._plan.parameters, *(() if self._plan.legs else self._leg_map.named_stresses)]
        return tuple(one for one in channels if one.name not in headers or find_name(one.label, needed))

    def _on_wanted_rows(self, origin: TableOrigin, found: list[UnitChannel]) -> list[UnitChannel]:
        """Keep each parameter's readings on the rows that its own `where` asks for."""
        names, kept = {one.parameter for one in found}, []
        wanted = {name: wanted_rows(origin.table, parameter_filter(self._plan, name)) for name in names}
        for one in found:
            if (keep := wanted[one.parameter][one.rows]).all():
                kept.append(one)
            elif keep.any():
                kept.append(replace(one, rows=np.arange(len(origin.table.data))[one.rows][keep]))
        return kept

    def _named_columns(self, channels: Sequence[Channel]) -> list[tuple[str, Channel]]:
        """Return each parameter that a header names, with or without its unit of measure, and its column."""
        parameters = self._plan.parameters
        names = (find_name(one.label, parameters) or find_name(one.name, parameters) for one in channels)
        return [(name, channel) for name, channel in zip(names, channels, strict=True) if name]

    def _file_parameter(self, origin: TableOrigin) -> str | None:
        """Return the parameter of a table whose headers name none: the sheet's, the file's, or the only one."""
        parameters = self._plan.parameters
        for place in (origin.part, PurePosixPath(origin.file).stem):
            words = {name_key(place), *map(name_key, re.split(r"[\W_]+", place))}
            if len(named := [name for name in parameters if name_key(name) in words]) == 1:
                return named[0]
        return next(iter(parameters)) if len(parameters) == 1 else None

    def _map_sheet(self, origin: TableOrigin, table: Readings, units: NDArray[np.object_]) -> Iterator[UnitChannel]:
        """Map a readout sheet, in which each row names its unit."""
        stresses = self._leg_map.stress_columns(origin, table.channels)
        columns = self._parameter_columns(origin, table, set(stresses))
        named = [stresses[name] for name in stresses if name in self._leg_map.named_stresses]
        groups = _unit_rows(units, table.legs, named, table.timestamp if table.elapsed is None else table.elapsed)
        # A column that the plan never mentions and that wanders, such as the room's temperature, is no stress.
        stresses = {
            name: column
            for name, column in stresses.items()
            if name in self._leg_map.named_stresses
            or (name not in self._wandering and all(np.ptp(column[rows]) == 0 for rows in groups))
        }
        for rows in groups:
            first = rows[0]
            levels = {name: _median_level(column[rows]) for name, column in stresses.items()}
            label = None if table.legs is None else next(filter(None, table.legs[rows]), None)
            leg = self._leg_map.assign_leg(origin, int(table.lines[first]), label, units[first], levels)
            for parameter, channel in columns:
                yield UnitChannel(leg, self._leg_map.unit_spelling(leg, units[first]), parameter, channel, rows)

    def _parameter_columns(
        self, origin: TableOrigin, table: Readings, stresses: set[str]
    ) -> list[tuple[str, Channel]]:
        """Return each parameter of a readout sheet with its column.

        If no header names one, a lone column of values is taken for the file's parameter. A column with a name of
        its own is taken only if no header in the lot names a parameter, and that is stated as an assumption.
        """
        # Under times across that name no parameter, the other columns hold none.
        channels = [channel for channel in table.channels if channel.measured and not channel.label]
        if named := self._named_columns(channels or table.channels):
            return named + _columns_of_same_header(named, table.channels)
        others = channels or [c for c in table.channels if find_name(c.label, stresses) is None]
        others = others or [c for c in table.channels if find_name(c.label, self._leg_map.named_stresses) is None]
        others = [channel for channel in others if channel.measured] or others
        parameter = self._file_parameter(origin)
        if len(others) != 1 or parameter is None:
            return []
        if name_key(others[0].label) not in _PLAIN_LABELS:
            if self._any_header_named:
                return []
            stresses.discard(others[0].label)
            text = Message(
                "Column {column} is taken to be {parameter}.", column=others[0].name, parameter=parameter
            )
            self.assumptions.append(text)
        return [(parameter, others[0])]

    def _map_scanner(self, origin: TableOrigin, index: ChannelIndex) -> Iterator[UnitChannel]:
        """Map a scanner's log by the `channels` of the plan's legs."""
        claimed_by: dict[str, str] = {}
        for name in origin.legs:
            leg = self._plan.legs[name]
            for parameter, wanted in leg.channels.items():
                for unit, number in zip(leg.units, wanted, strict=True):
                    found = index.find(number)
                    if len(found) > 1:
                        raise InputError(
                            f"{origin.file}: channel {number} may be {' or '.join(c.name for c in found)}. "
                            "Give the whole header under channels in the plan."
                        )
                    for channel in found:
                        self._refuse_sharing(origin, channel, claimed_by.setdefault(channel.name, name), name)
                        yield UnitChannel(name, unit, parameter, channel, slice(None))

    def _refuse_sharing(self, origin: TableOrigin, channel: Channel, first: str, second: str) -> None:
        """Raise InputError if two legs use one channel at once. They may use it in turn."""
        one, other = self._plan.legs[first], self._plan.legs[second]
        in_turn = in_order(one.end, other.start) or in_order(other.end, one.start)
        if first != second and not in_turn:
            raise InputError(
                f"{origin.file}: legs {first} and {second} both claim channel {channel.name}. "
                "Give each leg a logs pattern in the plan that picks its own files."
            )

    def _map_columns(self, origin: TableOrigin, table: Readings, channels: list[Channel]) -> Iterator[UnitChannel]:
        """Map a table that has a column for each unit, or that is one unit's own file.

        If the file's legs list their units or channels, only the columns of listed units are used.
        """
        stresses = self._leg_map.stress_columns(origin, channels)
        channels = [channel for channel in channels if find_name(channel.label, stresses) is None]
        if by_parameter := self._named_columns(channels):
            columns = [(self._unit_of_file(origin), name, channel) for name, channel in by_parameter]
        else:
            # In a log, the reader has told the units from any statistics, limits and flags beside them.
            channels = [channel for channel in channels if channel.measured or origin.table.kind != "log"]
            columns = self._unit_columns(origin, channels)
        listing = any(self._plan.legs[name].units or self._plan.legs[name].channels for name in origin.legs)
        kept = [column for column in columns if column[1] and (not listing or self._is_listed(origin, column[0]))]
        if kept and len(kept) < len(columns):
            unused = [
                channel.name for _, _, channel in columns if not any(channel is other for _, _, other in kept)
            ]
            text = Message("{file}: columns {columns} name no unit of the plan.", file=origin.file, columns=unused)
            self._findings.append(Finding("columns-unused", "warning", text))
        stresses = {name: column for name, column in stresses.items() if name in self._leg_map.named_stresses}
        for label, rows in _leg_rows(table):
            levels = {name: _median_level(column[rows]) for name, column in stresses.items()}
            for unit, parameter, channel in kept:
                if np.isnan(channel.values[rows]).all() and label is not None:
                    continue
                leg = self._leg_map.assign_leg(origin, int(table.lines[rows][0]), label, unit, levels)
                yield UnitChannel(leg, self._leg_map.unit_spelling(leg, unit), parameter, channel, rows)

    def _unit_columns(self, origin: TableOrigin, channels: list[Channel]) -> list[tuple[str, str, Channel]]:
        """Return the unit and the parameter of each column that may be a unit's."""
        columns = [(*self._split_header(origin, channel), channel) for channel in channels]
        others: set[str] = set()
        for name in {parameter for _, parameter, _ in columns}:
            others |= other_quantities([channel for _, parameter, channel in columns if parameter == name])
        return [one for one in columns if one[2].name not in others or self._is_listed(origin, one[0])]

    def _is_listed(self, origin: TableOrigin, unit: str) -> bool:
        return any(self._leg_map.lists_unit(name, unit) for name in origin.legs)

    def _unit_of_file(self, origin: TableOrigin) -> str:
        """Name the unit that has a file to itself: a listed unit in the path, or else the sheet or the file."""
        path = PurePosixPath(origin.file)
        words = (origin.part, path.stem, *re.split(r"[\s_]+", path.stem), *path.parts[:-1])
        return next((word for word in words if self._is_listed(origin, word)), origin.part or path.stem)

    def _split_header(self, origin: TableOrigin, channel: Channel) -> tuple[str, str]:
        """Split a header such as `A01`, `A01 vf` or `101 <A01>` into a unit and a parameter, empty if unknown."""
        label = next((tag for tag in re.findall("<(.+)>", channel.name) if self._is_listed(origin, tag)), None)
        label = label or channel.label
        for name in self._plan.parameters:
            word = re.escape(name)
            if match := re.fullmatch(rf"(?i){word}[\s_.:/-]+(.+)|(.+?)[\s_.:/-]+{word}", label):
                return match[1] or match[2], name
        return label, self._file_parameter(origin) or ""


def _columns_of_same_header(
    named: Sequence[tuple[str, Channel]], channels: Sequence[Channel]
) -> list[tuple[str, Channel]]:
    """Return the further columns under a parameter's header, which the reader has numbered, as `Iq #2`."""
    parameters = {channel.name: name for name, channel in named}
    return [
        (parameters[match[1]], channel)
        for channel in channels
        if channel.name not in parameters
        if (match := re.fullmatch(r"(?s)(.+) #\d+", channel.name)) and match[1] in parameters
    ]


def _median_level(values: NDArray[np.float64]) -> float:
    finite = values[np.isfinite(values)]
    return float(np.median(finite)) if finite.size else np.nan


def _groups(values: Sequence[object] | NDArray[np.generic]) -> list[NDArray[np.intp]]:
    """Return the indices at which each distinct value occurs, in order of first appearance."""
    seen: dict[object, int] = {}
    codes = np.fromiter((seen.setdefault(value, len(seen)) for value in values), np.intp, len(values))
    order = np.argsort(codes, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(codes[order])) + 1) if codes.size else []


def _unit_rows(
    units: NDArray[np.object_],
    legs: NDArray[np.object_] | None,
    stresses: list[NDArray[np.float64]],
    time: NDArray[np.generic] | None,
) -> list[NDArray[np.intp]]:
    """Return the rows of each unit. Labs number every leg's units from 1, so a name may not be enough."""
    groups = []
    for rows in _groups(units):
        if legs is not None and all(legs[rows]):
            groups += [rows[part] for part in _groups(legs[rows])]
            continue
        parts = _groups(list(zip(*(np.nan_to_num(column[rows]).tolist() for column in stresses), strict=True)))
        steady = min(map(len, parts), default=0) > 1 or (time is not None and (time[rows] == time[rows[0]]).all())
        distinct = len(parts) > 1 and steady and _far_apart(stresses, [rows[part[0]] for part in parts])
        groups += [rows[part] for part in parts] if distinct else [rows]
    return groups


def _far_apart(stresses: list[NDArray[np.float64]], rows: list[np.intp]) -> bool:
    """Tell whether the rows are at settings over 2% apart, and not at one setting measured with noise."""
    levels = np.column_stack([column[rows] for column in stresses])
    gaps = np.abs(levels[:, None] - levels[None]) > 0.02 * np.abs(levels).max(axis=0)
    return bool((gaps.any(axis=2) | np.eye(len(rows), dtype=bool)).all())


def _leg_rows(table: Readings) -> list[tuple[str | None, Rows]]:
    """Return each leg label with its rows. A table with no leg column has the one label None."""
    if table.legs is None:
        return [(None, slice(None))] if table.lines.size else []
    return [(table.legs[rows[0]], rows) for rows in _groups(table.legs)]
