"""Which unit and parameter each column or row of a file reads."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath

import numpy as np
from numpy.typing import NDArray

from relpipe.errors import InputError
from relpipe.findings import Finding
from relpipe.lot.dataset.legs import LegMap
from relpipe.lot.tables.names import ChannelIndex, find_name, name_key
from relpipe.lot.tables.records import Channel, Readings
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
    def __init__(self, plan: Plan, book: LegMap, tables: Sequence[Readings], findings: list[Finding]) -> None:
        self._plan, self._book, self._findings = plan, book, findings
        self._named_somewhere = any(self._named(channel) for table in tables for channel in table.channels)
        self.assumptions: list[Message] = []

    def pieces(self, origin: TableOrigin, table: Readings) -> list[UnitChannel]:
        if table.units is not None:
            return list(self._of_sheet(origin, table, table.units))
        channels = [channel for channel in table.channels if not channel.setpoint]
        mapped = list(self._of_scanner(origin, ChannelIndex(channels)))
        if mapped or any(self._plan.legs[name].channels for name in origin.legs):
            return mapped or list(self._of_columns(origin, table, channels, listed_only=True))
        return list(self._of_columns(origin, table, channels, listed_only=False))

    def _named(self, channel: Channel) -> str | None:
        """The parameter that a header names, with or without its unit."""
        parameters = self._plan.parameters
        return find_name(channel.label, parameters) or find_name(channel.name, parameters)

    def _of_file(self, origin: TableOrigin) -> str | None:
        """The parameter of a table whose headers name none: the sheet's, the file's, or the only one."""
        parameters = self._plan.parameters
        for place in (origin.part, PurePosixPath(origin.file).stem):
            words = {name_key(place), *map(name_key, re.split(r"[\W_]+", place))}
            if len(named := [name for name in parameters if name_key(name) in words]) == 1:
                return named[0]
        return next(iter(parameters)) if len(parameters) == 1 else None

    def _of_sheet(self, origin: TableOrigin, table: Readings, units: NDArray[np.object_]) -> Iterator[UnitChannel]:
        stresses = self._book.stress_columns(origin, table.channels)
        columns = self._parameter_columns(origin, table, set(stresses))
        groups = _unit_rows(units, table.legs, [stresses[n] for n in stresses if n in self._book.named_stresses])
        # A column that the plan never mentions and that wanders, such as the room's temperature, is no stress.
        stresses = {
            name: column
            for name, column in stresses.items()
            if name in self._book.named_stresses or all(np.ptp(column[rows]) == 0 for rows in groups)
        }
        for rows in groups:
            first = rows[0]
            levels = {name: _level(column[rows]) for name, column in stresses.items()}
            label = None if table.legs is None else next(filter(None, table.legs[rows]), None)
            leg = self._book.place(origin, int(table.lines[first]), label, units[first], levels)
            for parameter, channel in columns:
                yield UnitChannel(leg, self._book.spelling(leg, units[first]), parameter, channel, rows)

    def _parameter_columns(
        self, origin: TableOrigin, table: Readings, stresses: set[str]
    ) -> list[tuple[str, Channel]]:
        if named := [(name, channel) for channel in table.channels if (name := self._named(channel))]:
            return named
        others = [channel for channel in table.channels if find_name(channel.label, stresses) is None]
        others = others or [c for c in table.channels if find_name(c.label, self._book.named_stresses) is None]
        others = [channel for channel in others if not channel.label] or others
        parameter = self._of_file(origin)
        if len(others) != 1 or parameter is None:
            return []
        if name_key(others[0].label) not in _PLAIN_LABELS:
            if self._named_somewhere:
                return []
            stresses.discard(others[0].label)
            text = Message(
                "Column {column} is taken to be {parameter}.", column=others[0].name, parameter=parameter
            )
            self.assumptions.append(text)
        return [(parameter, others[0])]

    def _of_scanner(self, origin: TableOrigin, index: ChannelIndex) -> Iterator[UnitChannel]:
        readers: dict[str, str] = {}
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
                        self._refuse_sharing(origin, channel, readers.setdefault(channel.name, name), name)
                        yield UnitChannel(name, unit, parameter, channel, slice(None))

    def _refuse_sharing(self, origin: TableOrigin, channel: Channel, first: str, second: str) -> None:
        """Two legs may use one channel in turn, but not at once."""
        one, other = self._plan.legs[first], self._plan.legs[second]
        in_turn = in_order(one.end, other.start) or in_order(other.end, one.start)
        if first != second and not in_turn:
            raise InputError(
                f"{origin.file}: legs {first} and {second} both claim channel {channel.name}. "
                "Give each leg a logs pattern in the plan that picks its own files."
            )

    def _of_columns(
        self, origin: TableOrigin, table: Readings, channels: list[Channel], *, listed_only: bool
    ) -> Iterator[UnitChannel]:
        """A table with units across, or one unit's own file."""
        stresses = self._book.stress_columns(origin, channels)
        channels = [channel for channel in channels if find_name(channel.label, stresses) is None]
        if own := [(name, channel) for channel in channels if (name := self._named(channel))]:
            columns = [(self._unit_of_file(origin), name, channel) for name, channel in own]
        else:
            columns = [(*self._split_header(origin, channel), channel) for channel in channels]
        listing = listed_only or any(self._plan.legs[name].units for name in origin.legs)
        kept = [column for column in columns if column[1] and (not listing or self._is_listed(origin, column[0]))]
        if kept and len(kept) < len(columns):
            left = [channel.name for _, _, channel in columns if not any(channel is other for _, _, other in kept)]
            text = Message("{file}: columns {columns} name no unit of the plan.", file=origin.file, columns=left)
            self._findings.append(Finding("columns-unused", "warning", text))
        stresses = {name: column for name, column in stresses.items() if name in self._book.named_stresses}
        for label, rows in _leg_rows(table):
            levels = {name: _level(column[rows]) for name, column in stresses.items()}
            for unit, parameter, channel in kept:
                if np.isnan(channel.values[rows]).all() and label is not None:
                    continue
                leg = self._book.place(origin, int(table.lines[rows][0]), label, unit, levels)
                yield UnitChannel(leg, self._book.spelling(leg, unit), parameter, channel, rows)

    def _is_listed(self, origin: TableOrigin, unit: str) -> bool:
        return any(self._book.lists(name, unit) for name in origin.legs)

    def _unit_of_file(self, origin: TableOrigin) -> str:
        path = PurePosixPath(origin.file)
        words = (origin.part, path.stem, *re.split(r"[\s_]+", path.stem), *path.parts[:-1])
        return next((word for word in words if self._is_listed(origin, word)), origin.part or path.stem)

    def _split_header(self, origin: TableOrigin, channel: Channel) -> tuple[str, str]:
        """Unit and parameter from a header such as `A01`, `A01 vf` or `101 <A01>`; no parameter is empty."""
        label = next((tag for tag in re.findall("<(.+)>", channel.name) if self._is_listed(origin, tag)), None)
        label = label or channel.label
        for name in self._plan.parameters:
            word = re.escape(name)
            if match := re.fullmatch(rf"(?i){word}[\s_.:/-]+(.+)|(.+?)[\s_.:/-]+{word}", label):
                return match[1] or match[2], name
        return label, self._of_file(origin) or ""


def _level(values: NDArray[np.float64]) -> float:
    finite = values[np.isfinite(values)]
    return float(np.median(finite)) if finite.size else np.nan


def _groups(codes: NDArray[np.intp]) -> list[NDArray[np.intp]]:
    order = np.argsort(codes, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(codes[order])) + 1) if codes.size else []


def _codes(values: Sequence[object] | NDArray[np.generic]) -> NDArray[np.intp]:
    seen: dict[object, int] = {}
    return np.fromiter((seen.setdefault(value, len(seen)) for value in values), np.intp, len(values))


def _unit_rows(
    units: NDArray[np.object_], legs: NDArray[np.object_] | None, stresses: list[NDArray[np.float64]]
) -> list[NDArray[np.intp]]:
    """The rows of each unit. Labs number the units of every leg from 1, so a name alone may not be enough."""
    groups = []
    for rows in _groups(_codes(units)):
        if legs is not None and all(legs[rows]):
            groups += [rows[part] for part in _groups(_codes(legs[rows]))]
            continue
        levels = _codes(list(zip(*(np.nan_to_num(column[rows]).tolist() for column in stresses), strict=True)))
        parts = _groups(levels)
        distinct = len(parts) > 1 and min(map(len, parts)) > 1 and _far_apart(stresses, [rows[p[0]] for p in parts])
        groups += [rows[part] for part in parts] if distinct else [rows]
    return groups


def _far_apart(stresses: list[NDArray[np.float64]], rows: list[np.intp]) -> bool:
    """Whether the rows' stresses are different settings, and not one setting measured with noise."""
    levels = np.column_stack([column[rows] for column in stresses])
    gaps = np.abs(levels[:, None] - levels[None]) > 0.02 * np.abs(levels).max(axis=0)
    return bool((gaps.any(axis=2) | np.eye(len(rows), dtype=bool)).all())


def _leg_rows(table: Readings) -> list[tuple[str | None, Rows]]:
    if table.legs is None:
        return [(None, slice(None))] if table.lines.size else []
    return [(table.legs[rows[0]], rows) for rows in _groups(_codes(table.legs))]
