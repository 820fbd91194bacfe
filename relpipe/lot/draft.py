"""Draft a plan from a lot's files.

The draft states what the files show: the legs, the units, the channels and the parameters. What they cannot show,
such as the failure criteria and the requirement, is written as comments to fill in.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from relpipe.errors import InputError
from relpipe.lot.dataset.legs import USUAL_STRESSES
from relpipe.lot.tables.interpret import interpret
from relpipe.lot.tables.names import ChannelIndex, channel_number, temperature_word
from relpipe.lot.tables.records import Channel, LifeTable, Readings
from relpipe.plan.yaml_text import scalar
from relpipe.readers.table import Source
from relpipe.stats.laws import LAWS

_QUANTITIES = (
    (r"(?i).?(ohms?|Ω).*", "resistance"),
    (r"[mµuk]?V(?i:dc|ac|olts?)?( [AD]C)?", "voltage"),
    (r"[mµun]?A(?i:dc|ac|mps?)?( [AD]C)?", "current"),
    (r"°?[CFK]|℃|(?i:deg ?[cf])", "temperature"),
    (r"Hz", "frequency"),
)
"""Patterns for units of measure, each with the name that the draft gives a parameter in that unit."""
_USUAL_LAWS = {"temperature": "arrhenius"}
"""The law that the draft suggests for a stress. Any other stress gets the power law."""


class _DraftTable(NamedTuple):
    """One interpreted table, with the name of the sheet or other part of the file that holds it."""

    record: Readings | LifeTable
    part: str
    temperature: str
    """The word in its sheet's or file's name that looks like a temperature, if any."""


def draft_plan(lot: str, sources: Sequence[Source]) -> str:
    """Return the YAML text of a draft plan. Raises InputError if a file cannot be read or has no usable table."""
    tables = [table for source in sources for table in _interpret_source(source)]
    records = [table.record for table in tables]
    sheets = [record for record in records if isinstance(record, Readings) and record.units is not None]
    levels = _stress_levels([record for record in records if isinstance(record, LifeTable)], sheets)
    unit_channels = _unit_channels(_logs(records))
    parameters = {
        channel.label or "value": channel.unit
        for sheet in sheets
        for channel in sheet.channels
        if channel.label not in levels and (channel.measured or not any(one.measured for one in sheet.channels))
    } | {name: channels[0].unit for name, channels in unit_channels.items()}
    time_units = {record.time_unit if isinstance(record, LifeTable) else record.elapsed_unit for record in records}
    lines = [
        "# A draft. Lines that begin with # are examples: correct each that applies, and remove its #.",
        f"lot: {scalar(lot)}",
        "# title: What is tested, and how",
        f"time_unit: {'cycles' if 'cycles' in time_units else 'h'}",
        *_leg_lines(tables, unit_channels),
        *_parameter_lines(parameters),
        *_acceleration_lines(levels),
        "# duty: 8 h/day                       # adds years of service to the report",
        "# requirement: {b10: 87600, confidence: 0.9}",
    ]
    return "\n".join(lines) + "\n"


def _interpret_source(source: Source) -> list[_DraftTable]:
    """Interpret a file's tables without a plan. One that cannot be interpreted is skipped, if another can be."""
    if source.error is not None:
        raise InputError(source.error)
    tables = [table for table in source.tables if table.has_grid and not table.on_hidden_sheet]
    known = [table for table in tables if table.kind != "unknown"] or tables
    found, problems = [], []
    for table in known:
        word = temperature_word(table.part) or temperature_word(source.file) or ""
        try:
            found.append(_DraftTable(interpret(table, file=source.file, columns={}), table.part, word))
        except InputError as error:  # such as a sheet of notes, which the report will mention
            problems.append(error)
    if problems and not found:
        raise problems[0]
    return found


def _stress_levels(tables: Sequence[LifeTable], sheets: Sequence[Readings]) -> dict[str, list[float]]:
    """Return the levels of each stress that the tables have a column for.

    A column of a readout sheet is taken for a stress if it has a stress's name and its levels are shared between
    units: there are at most half as many levels as pairs of a unit and a level.
    """
    columns = [channel for table in tables for channel in table.channels if channel.label in USUAL_STRESSES]
    for sheet in sheets:
        units = [] if sheet.units is None else sheet.units.tolist()
        columns += [
            channel
            for channel in sheet.channels
            if channel.label in USUAL_STRESSES
            and len(sheet.channels) > 1
            and len(set(channel.values.tolist())) * 2 <= len(set(zip(units, channel.values.tolist(), strict=True)))
            and len(set(channel.values.tolist())) <= len(set(units))
        ]
    levels: dict[str, set[float]] = {}
    for channel in columns:
        levels.setdefault(channel.label, set()).update(channel.values[np.isfinite(channel.values)].tolist())
    return {name: sorted(values) for name, values in levels.items()}


def _unit_channels(logs: Sequence[Readings]) -> dict[str, list[Channel]]:
    """Group the logs' channels by quantity. Keep the largest groups, which are taken to have one for every unit."""
    groups: dict[str | None, dict[str, Channel]] = {}
    for log in logs:
        for channel in log.channels:
            if not channel.setpoint:
                groups.setdefault(channel.unit, {}).setdefault(channel.name, channel)
    most = max(map(len, groups.values()), default=0)
    named: dict[str, list[Channel]] = {}
    for unit, channels in groups.items():
        if len(channels) == most:
            name = next((name for pattern, name in _QUANTITIES if re.fullmatch(pattern, unit or "")), "value")
            named[f"{name}{len(named) + 1}" if name in named else name] = list(channels.values())
    return named


def _leg_lines(tables: Sequence[_DraftTable], unit_channels: dict[str, list[Channel]]) -> Iterator[str]:
    """Yield the `legs` block.

    The legs are those of a leg column. Without one, they are left to the stress columns, or there is one for each
    temperature that sheets or files are named for, or else there is a single leg.
    """
    records = [table.record for table in tables]
    labels = [label for record in records if record.legs is not None for label in record.legs if label]
    unnamed = [table for table in tables if not table.temperature and len(table.record.lines)]
    if labels:
        groups = {label: list(tables) for label in labels}
    elif (
        not unit_channels
        and not _first_timestamps(records)
        and any(c.label in USUAL_STRESSES for r in records for c in r.channels)
    ):
        yield "# The legs come from the files' stress columns."
        return
    else:
        groups = _by_temperature(tables, unnamed) or {"test": list(tables)}
    yield "legs:"
    for name, own in groups.items():
        records = [table.record for table in own]
        yield f"  {scalar(name)}:"
        if word := temperature_word(name):
            yield f"    stress: {{temperature: {word.rstrip(' °C℃')}}}        # from the name; add any other stress"
        else:
            yield "    # stress: {temperature: 85}       # °C; humidity in %RH; other names are free"
        if word and not labels and unnamed:
            yield f"    units: {_yaml_list(_unit_names(own))}"
            records += [table.record for table in unnamed]
        elif word and not labels and not temperature_word(own[0].part):
            yield f"    logs: [{scalar(f'{word}*')}, {scalar(f'*[!0-9]{word}*')}]"
        yield "    # chamber: oven-1                 # the inbox folder of the chamber's log"
        if stamps := _first_timestamps(records, name if labels else None, _unit_names(own)):
            start = str(min(stamps).astype("datetime64[s]")).replace("T", " ")
            yield f"    start: {start}        # the first reading; correct it to when the stress began"
        if not labels and (channels := _unit_channels(_logs(records))) and channels.keys() <= unit_channels.keys():
            yield from _channel_lines(_logs(records), channels)


def _by_temperature(tables: Sequence[_DraftTable], unnamed: Sequence[_DraftTable]) -> dict[str, list[_DraftTable]]:
    """Group the tables by the temperature in their names.

    The result is empty unless the other tables place each unit of the `unnamed` tables at exactly one temperature.
    """
    groups: dict[str, list[_DraftTable]] = {}
    for table in tables:
        if table.temperature:
            groups.setdefault(table.part if temperature_word(table.part) else table.temperature, []).append(table)
    if any(table.record.units is None for table in unnamed):
        return {}
    placed = [unit for own in groups.values() for unit in _unit_names(own)]
    return {} if unnamed and sorted(placed) != sorted(_unit_names(tables)) else groups


def _unit_names(tables: Sequence[_DraftTable]) -> list[str]:
    columns = (table.record.units for table in tables)
    return list(dict.fromkeys(unit for units in columns if units is not None for unit in units if unit))


def _logs(records: Sequence[Readings | LifeTable]) -> list[Readings]:
    """Return the records that are instrument logs: readings with no column that names the unit."""
    return [record for record in records if isinstance(record, Readings) and record.units is None]


def _first_timestamps(
    records: Sequence[Readings | LifeTable], leg: str | None = None, units: Sequence[str] = ()
) -> list[np.datetime64]:
    """Return each record's earliest timestamp, among the rows of one leg or of some units."""
    found = []
    for record in records:
        if isinstance(record, Readings) and (times := record.timestamp) is not None:
            if leg is not None and record.legs is not None:
                times = times[record.legs == leg]
            elif units and record.units is not None:
                times = times[np.isin(record.units, units)]
            found += [times.min()] if times.size else []
    return found


def _channel_lines(logs: Sequence[Readings], unit_channels: dict[str, list[Channel]]) -> Iterator[str]:
    """Yield a leg's `units` and `channels`. Channels are given by number where that is unambiguous."""
    everything = list({channel.name: channel for log in logs for channel in log.channels}.values())
    index, first = ChannelIndex(everything), next(iter(unit_channels.values()))
    labels = [channel.label for channel in first]
    own_names = len(unit_channels) == 1 and len(set(labels)) == len(labels) and not any(map(channel_number, labels))
    yield f"    units: {_yaml_list(labels if own_names else [f'U{n + 1:02d}' for n in range(len(first))])}"
    yield "    channels:                         # the n-th channel reads the n-th unit"
    for name, channels in unit_channels.items():
        numbers = [str(channel_number(channel.label)) for channel in channels]
        unique = all(
            [c.name for c in index.find(n)] == [own.name] for n, own in zip(numbers, channels, strict=True)
        )
        yield f"      {name}: {_yaml_list(numbers if unique else [channel.name for channel in channels])}"
    used = {channel.name for channels in unit_channels.values() for channel in channels}
    if others := [scalar(channel.name) for channel in everything if channel.name not in used]:
        yield f"      # not used: {', '.join(others)}"


def _yaml_list(names: list[str]) -> str:
    """Write names as a YAML list, or as a range such as `U01..U12` if three or more are numbered in a row."""
    matches = [re.fullmatch(r"([\w-]*?)([0-9]+)", name) for name in names]
    if len(names) > 2 and matches[0]:
        prefix, digits = matches[0].groups()
        if names == [f"{prefix}{int(digits) + n:0{len(digits)}d}" for n in range(len(names))]:
            return scalar(f"{names[0]}..{names[-1]}")
    return f"[{', '.join(name if name.isdecimal() else scalar(name) for name in names)}]"


def _parameter_lines(parameters: dict[str, str | None]) -> Iterator[str]:
    if parameters:
        yield "parameters:"
    for name, unit in parameters.items():
        yield f"  {scalar(name)}:"
        yield f"    unit: {scalar(unit)}" if unit else "    # unit: V"
        yield "    # fails: {drift: 10%}             # or below, above: a number, or a % of the first reading"


def _acceleration_lines(levels: dict[str, list[float]]) -> Iterator[str]:
    """Yield commented examples of `use` and `acceleration`, for the given stresses or else for temperature."""
    stresses = levels or {"temperature": []}
    yield f"# use: {{{', '.join(f'{name}: ?' for name in stresses)}}}               # the conditions in service"
    yield "# acceleration:"
    for name, values in stresses.items():
        law = _USUAL_LAWS.get(name, "power")
        if len(values) > 1:
            yield f"#   {name}: {law}   # estimated from {len(values)} levels, {values[0]:g} to {values[-1]:g}"
        else:
            coefficient = LAWS[law].coefficient
            yield f"#   {name}: {{law: {law}, {coefficient}: ?}}   # with several legs, `{law}` alone estimates it"
