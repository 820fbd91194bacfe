"""Assign each row of a table to a leg, and work out each leg's stresses.

A plan that names no legs gets them from the tables: one for each label in a leg column, or else one for each set of
stress levels. Temperatures are in °C and humidities in %RH. Any other stress keeps the first unit seen.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np

from relpipe.errors import InputError
from relpipe.findings import Finding
from relpipe.lot.exposure.leg_schedule import UNITS
from relpipe.lot.tables.names import find_name, name_key, temperature_word
from relpipe.lot.tables.records import Channel, LifeTable, Readings
from relpipe.lot.tables.room import named_stresses, wanders_about_room
from relpipe.lot.tables.selection import ignore_line
from relpipe.lot.tables.sources import TableOrigin
from relpipe.lot.types.inputs import LegStress
from relpipe.messages import Message
from relpipe.plan.legs import Leg
from relpipe.plan.plan import Plan
from relpipe.stats.estimate import Floats
from relpipe.units import TO_CELSIUS, conversion

ONLY_LEG = "all"
USUAL_STRESSES = ("temperature", "humidity", "voltage", "current", "swing")
_SYMBOLS = {"temperature": "{:g}C", "humidity": "{:g}RH"}


class LegMap:
    """The lot's legs: those of the plan, or those that the tables' leg and stress columns reveal row by row."""

    def __init__(self, plan: Plan, tables: Sequence[Readings | LifeTable] = ()) -> None:
        self._plan = plan
        self._findings: list[Finding] = []
        self._units = {name: {name_key(unit): unit for unit in leg.units} for name, leg in plan.legs.items()}
        self._levels: dict[str, Mapping[str, float]] = {}
        self._logged_units: dict[str, str] = {}
        self._headers: dict[str, str] = {}
        """The header of each stress's column in the table that was last read."""
        self._temperature_words: dict[str, str] = {}
        self.temperature_columns: list[tuple[TableOrigin, Channel]] = []
        """The columns of temperatures, with their units as headed and their values in °C."""
        self.named_stresses = named_stresses(plan)
        """The stresses that the plan mentions anywhere."""
        channels = [channel for table in tables for channel in table.channels]
        self._of_room = {
            name
            for name in {one.label for one in channels}.intersection(USUAL_STRESSES) - self.named_stresses
            if wanders_about_room(name, np.concatenate([one.values for one in channels if one.label == name]))
        }
        """The other stresses whose columns only note the room's air, and so make no legs."""

    def take_findings(self) -> list[Finding]:
        """Return the findings since the last call, so that they can stand with the others on the same table."""
        taken, self._findings = self._findings, []
        return taken

    def stresses(self) -> dict[str, LegStress]:
        """Return each leg's stresses. The plan's legs keep their order, and others are in order of stress."""
        found = sorted(self._levels.keys() - self._plan.legs.keys(), key=self._sort_key)
        return {
            name: _leg_stress(self._plan.legs.get(name, Leg()), self._levels.get(name, {}))
            for name in (*self._plan.legs, *found)
        }

    def _sort_key(self, name: str) -> tuple[list[float], str]:
        return [level for _, level in sorted(self._levels[name].items())], name

    def stress_columns(self, origin: TableOrigin, channels: Sequence[Channel]) -> dict[str, Floats]:
        """Return the columns that state a stress. One with a usual name counts even if the plan omits it."""
        columns = {}
        for channel in channels:
            name = find_name(channel.label, (*self.named_stresses, *USUAL_STRESSES))
            if name is not None and find_name(channel.label, self._plan.parameters) is None:
                columns[name], self._headers[name] = self._in_common_unit(origin, name, channel), channel.name
                if name == "temperature":
                    columns[name] = self._temperatures(origin, channel, columns[name])
        return columns

    def _in_common_unit(self, origin: TableOrigin, stress: str, channel: Channel) -> Floats:
        if channel.unit is None:
            return channel.values
        wanted = UNITS.get(stress) or self._logged_units.setdefault(stress, channel.unit)
        try:
            factor, offset = conversion(channel.unit, wanted)
        except InputError as error:
            raise InputError(f"{origin.file}, column {channel.name}: {error}. Correct the header's unit.") from None
        return np.round(channel.values * factor + offset, 9) if (factor, offset) != (1, 0) else channel.values

    def _temperatures(self, origin: TableOrigin, channel: Channel, celsius: Floats) -> Floats:
        """Return a column of temperatures in °C. Unless the plan's legs prove its unit, keep it to be checked."""
        if channel.unit is None and (proven := self._celsius_by_legs(origin, channel)) is not None:
            return proven
        self.temperature_columns.append((origin, replace(channel, values=celsius)))
        return celsius

    def _celsius_by_legs(self, origin: TableOrigin, channel: Channel) -> Floats | None:
        """Convert temperatures with no unit to °C if they match the plan's legs only as kelvin or as °F."""
        legs = [self._plan.legs[name] for name in origin.legs]
        bands = [
            (level["temperature"], leg.tolerance.temperature)
            for leg in legs
            for level in leg.levels
            if "temperature" in level
        ]
        known = channel.values[np.isfinite(channel.values)]
        for scale, (factor, offset) in TO_CELSIUS.items() if bands and known.size else ():
            on_plan = np.any([np.abs(known * factor + offset - level) <= width for level, width in bands], axis=0)
            if scale == "°C" and on_plan.mean() > 0.5:
                return None
            if on_plan.mean() > 0.9:
                text = Message(
                    "{place}: {column} has no unit. It is taken to be in {scale}, in which {value:g} matches the "
                    "plan's legs.",
                    place=origin.place,
                    column=channel.name,
                    scale=Message("kelvin") if scale == "K" else scale,
                    value=known[on_plan][0],
                )
                self._findings.append(Finding("unit-assumed", "warning", text))
                return np.round(channel.values * factor + offset, 9)
        return None

    def unit_spelling(self, leg: str, unit: str) -> str:
        """Return the plan's spelling of a unit's name, or the name as given if the leg does not list it."""
        listed = self._units.get(leg)
        return listed.get(name_key(unit), unit) if listed else unit

    def lists_unit(self, leg: str, unit: str) -> bool:
        """Tell whether the plan lists the unit under this leg."""
        return name_key(unit) in self._units.get(leg, {})

    def assign_leg(
        self, origin: TableOrigin, line: int, label: str | None, unit: str | None, levels: dict[str, float]
    ) -> str:
        """Return the leg of a row that has this leg label, unit and stress levels, and remember the levels.

        Raises InputError if the leg cannot be told, or if an earlier row gave the leg another level.
        """
        levels = {name: level for name, level in levels.items() if np.isfinite(level) and name not in self._of_room}
        if self._plan.legs:
            name = self._planned_leg(origin, line, label, unit, levels)
            self._check_stresses(origin, name, levels)
            stated = {key for conditions in self._plan.legs[name].levels for key in conditions}
            levels = {key: level for key, level in levels.items() if key not in stated}
        else:
            name = find_name(label, self._levels) or label if label else _leg_name(levels)
        known = self._levels.get(name, {})
        if clash := [key for key in levels if key in known and not np.isclose(known[key], levels[key], atol=0)]:
            raise InputError(
                f"{origin.file}, line {line}: leg {name} has {clash[0]} {levels[clash[0]]:g} here but "
                f"{known[clash[0]]:g} earlier. Give each stress its own leg, or state the leg's stress in the plan."
            )
        self._levels[name] = {**levels, **known}
        if not label and not levels:
            self._check_pooling(origin, name)
        return name

    def _check_pooling(self, origin: TableOrigin, name: str) -> None:
        """Block a pass if files or sheets named for different temperatures share a leg that has no `logs`."""
        leg, word = self._plan.legs.get(name), temperature_word(origin.part) or temperature_word(origin.file)
        if word is None or (leg and (leg.logs or leg.steps or leg.cycle)):
            return
        if name_key(first := self._temperature_words.setdefault(name, word)) != name_key(word):
            text = Message(
                "Files or sheets named for {first} and for {second} all fall in leg {leg}. Give each temperature "
                "its own leg, or list these files under that leg's logs if they do belong together.",
                first=first,
                second=word,
                leg=name,
            )
            self._findings.append(Finding("legs-pooled", "blocker", text))

    def _planned_leg(
        self, origin: TableOrigin, line: int, label: str | None, unit: str | None, levels: dict[str, float]
    ) -> str:
        """Pick one of the plan's legs: by the row's label, or else by its unit, stresses and file's path."""
        legs = self._plan.legs
        if label:
            if (name := find_name(label, legs)) is None:
                raise InputError(
                    f"{origin.file}, line {line}: the plan has no leg {label}, only {', '.join(legs)}. "
                    "Add the leg to the plan, or correct the file."
                )
            return name
        path_words = [
            name_key(part) for part in (*origin.part.split("/"), *PurePosixPath(origin.file).with_suffix("").parts)
        ]
        candidates = list(origin.legs)
        for narrowed in (
            [name for name in candidates if unit and self.lists_unit(name, unit)],
            [name for name in candidates if levels and not stresses_off_plan(legs[name], levels)],
            [name for name in candidates if name_key(name) in path_words],
        ):
            candidates = [name for name in candidates if name in narrowed] or candidates
        if len(candidates) != 1:
            raise InputError(
                f"{origin.file}, line {line}: nothing says which leg {unit or 'this row'} is in "
                f"({', '.join(candidates)}). Add a leg column, or give each leg its units or logs in the plan."
            )
        return candidates[0]

    def _check_stresses(self, origin: TableOrigin, name: str, levels: dict[str, float]) -> None:
        """Block a pass for each stress at which a row contradicts its leg in the plan."""
        leg = self._plan.legs[name]
        for stress in stresses_off_plan(leg, levels):
            text = Message(
                "{file} gives {stress} {seen:g} for leg {leg}, but the plan says {planned:g}. Correct one of them. "
                "If the column only gives the condition of measurement, give the plan {ignore}.",
                file=origin.file,
                ignore=ignore_line(self._plan, [self._headers[stress]]),
                stress=stress,
                seen=levels[stress],
                leg=name,
                planned=leg.conditions[stress],
            )
            self._findings.append(Finding("stress-mismatch", "blocker", text))


def stresses_off_plan(leg: Leg, levels: dict[str, float]) -> list[str]:
    """Return the stresses at which a row lies outside the leg's tolerance, or 1% where it has none."""
    return [
        name
        for name, planned in leg.conditions.items()
        if name in levels and abs(levels[name] - planned) > getattr(leg.tolerance, name, 0.01 * abs(planned))
    ]


def _leg_name(levels: dict[str, float]) -> str:
    """Name a leg for its stress levels, as in `85C, 85RH`."""
    names = sorted(levels, key=lambda name: (name != "temperature", name))
    parts = [_SYMBOLS[n].format(levels[n]) if n in _SYMBOLS else f"{n} {levels[n]:.10g}" for n in names]
    return ", ".join(parts) or ONLY_LEG


def _leg_stress(leg: Leg, levels: Mapping[str, float]) -> LegStress:
    """Combine the plan's stresses and steps with the levels from the tables. The plan's come first."""
    stress = {**levels, **leg.conditions}
    starts = np.cumsum([0.0, *(step.duration or 0.0 for step in leg.steps)])
    steps = tuple((float(start), stress | step.stress) for start, step in zip(starts, leg.steps, strict=False))
    return LegStress(steps[0][1] if steps else stress, steps)
