"""Which leg each row of a table belongs to, and each leg's stress."""

from collections.abc import Mapping, Sequence
from pathlib import PurePosixPath

import numpy as np

from relpipe.errors import InputError
from relpipe.findings import Finding
from relpipe.lot.tables.names import find_name, name_key, temperature_word
from relpipe.lot.tables.records import Channel
from relpipe.lot.tables.sources import TableOrigin
from relpipe.lot.types.inputs import LegStress
from relpipe.messages import Message
from relpipe.plan.legs import Leg
from relpipe.plan.plan import Plan
from relpipe.stats.estimate import Floats
from relpipe.units import conversion

ONLY_LEG = "all"
USUAL_STRESSES = ("temperature", "humidity", "voltage", "current", "swing")
_SYMBOLS = {"temperature": "{:g}C", "humidity": "{:g}RH"}
_UNITS = {"temperature": "°C", "humidity": "%RH"}


class LegMap:
    """The lot's legs: the plan's, and those that the tables' leg and stress columns reveal."""

    def __init__(self, plan: Plan, findings: list[Finding]) -> None:
        self._plan, self._findings = plan, findings
        self._units = {name: {name_key(unit): unit for unit in leg.units} for name, leg in plan.legs.items()}
        self._levels: dict[str, Mapping[str, float]] = {}
        self._logged_units: dict[str, str] = {}
        self._temperature_words: dict[str, str] = {}
        self.named_stresses = {
            *plan.use,
            *plan.limits,
            *(name for term in plan.terms for name in term.needs),
            *(name for leg in plan.legs.values() for name in leg.conditions),
        }

    def stresses(self) -> dict[str, LegStress]:
        found = sorted(self._levels.keys() - self._plan.legs.keys(), key=lambda name: (*self._order(name), name))
        return {
            name: _leg_stress(self._plan.legs.get(name, Leg()), self._levels.get(name, {}))
            for name in (*self._plan.legs, *found)
        }

    def _order(self, name: str) -> list[list[float]]:
        return [[level for _, level in sorted(self._levels[name].items())]]

    def stress_columns(self, origin: TableOrigin, channels: Sequence[Channel]) -> dict[str, Floats]:
        """The columns that state a stress. One with a usual name counts even if the plan never mentions it."""
        columns = {}
        for channel in channels:
            name = find_name(channel.label, (*self.named_stresses, *USUAL_STRESSES))
            if name is not None and find_name(channel.label, self._plan.parameters) is None:
                columns[name] = self._in_common_unit(origin, name, channel)
        return columns

    def _in_common_unit(self, origin: TableOrigin, stress: str, channel: Channel) -> Floats:
        if channel.unit is None:
            return channel.values
        wanted = _UNITS.get(stress) or self._logged_units.setdefault(stress, channel.unit)
        try:
            factor, offset = conversion(channel.unit, wanted)
        except InputError as error:
            raise InputError(f"{origin.file}, column {channel.name}: {error}. Correct the header's unit.") from None
        return np.round(channel.values * factor + offset, 9) if (factor, offset) != (1, 0) else channel.values

    def spelling(self, leg: str, unit: str) -> str:
        """The plan's spelling of a unit's name."""
        return self._units.get(leg, {}).get(name_key(unit), unit)

    def lists(self, leg: str, unit: str) -> bool:
        return name_key(unit) in self._units.get(leg, {})

    def place(
        self, origin: TableOrigin, line: int, label: str | None, unit: str | None, levels: dict[str, float]
    ) -> str:
        """The leg of a row that has this leg label, unit and stress columns."""
        levels = {name: level for name, level in levels.items() if np.isfinite(level)}
        if self._plan.legs:
            name = self._planned(origin, line, label, unit, levels)
            self._compare(origin, name, levels)
            stated = self._plan.legs[name].conditions
            levels = {key: level for key, level in levels.items() if key not in stated.keys() | self._stepped(name)}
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
            self._refuse_pooling(origin, name)
        return name

    def _refuse_pooling(self, origin: TableOrigin, name: str) -> None:
        """Sheets or files named for different temperatures share a leg only if its `logs` says so."""
        leg, word = self._plan.legs.get(name, Leg()), temperature_word(origin.part) or temperature_word(origin.file)
        if word is None or leg.logs or leg.steps or leg.cycle:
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

    def _stepped(self, name: str) -> set[str]:
        return {key for step in self._plan.legs[name].steps for key in step.stress}

    def _planned(
        self, origin: TableOrigin, line: int, label: str | None, unit: str | None, levels: dict[str, float]
    ) -> str:
        legs = self._plan.legs
        if label:
            if (name := find_name(label, legs)) is None:
                raise InputError(
                    f"{origin.file}, line {line}: the plan has no leg {label}, only {', '.join(legs)}. "
                    "Add the leg to the plan, or correct the file."
                )
            return name
        places = [name_key(part) for part in (origin.part, *PurePosixPath(origin.file).with_suffix("").parts)]
        candidates = list(origin.legs)
        for narrowed in (
            [name for name in candidates if unit and self.lists(name, unit)],
            [name for name in candidates if levels and not _differences(legs[name], levels)],
            [name for name in candidates if name_key(name) in places],
        ):
            candidates = [name for name in candidates if name in narrowed] or candidates
        if len(candidates) != 1:
            raise InputError(
                f"{origin.file}, line {line}: nothing says which leg {unit or 'this row'} is in "
                f"({', '.join(candidates)}). Add a leg column, or give each leg its units or logs in the plan."
            )
        return candidates[0]

    def _compare(self, origin: TableOrigin, name: str, levels: dict[str, float]) -> None:
        leg = self._plan.legs[name]
        for stress in _differences(leg, levels):
            text = Message(
                "{file} gives {stress} {seen:g} for leg {leg}, but the plan says {planned:g}. Correct one of them.",
                file=origin.file,
                stress=stress,
                seen=levels[stress],
                leg=name,
                planned=leg.conditions[stress],
            )
            self._findings.append(Finding("stress-mismatch", "blocker", text))


def _differences(leg: Leg, levels: dict[str, float]) -> list[str]:
    """The stresses at which a row lies outside the leg's tolerance, or 1% where it has none."""
    return [
        name
        for name, planned in leg.conditions.items()
        if name in levels and abs(levels[name] - planned) > getattr(leg.tolerance, name, 0.01 * abs(planned))
    ]


def _leg_name(levels: dict[str, float]) -> str:
    names = sorted(levels, key=lambda name: (name != "temperature", name))
    parts = [_SYMBOLS[n].format(levels[n]) if n in _SYMBOLS else f"{n} {levels[n]:.10g}" for n in names]
    return ", ".join(parts) or ONLY_LEG


def _leg_stress(leg: Leg, levels: Mapping[str, float]) -> LegStress:
    stress = {**levels, **leg.conditions}
    starts = np.cumsum([0.0, *(step.duration or 0.0 for step in leg.steps)])
    steps = tuple((float(start), stress | step.stress) for start, step in zip(starts, leg.steps, strict=False))
    return LegStress(steps[0][1] if steps else stress, steps)
