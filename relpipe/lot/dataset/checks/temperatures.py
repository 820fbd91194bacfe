"""Check that the temperatures which are taken for °C are not kelvin, nor those headed as kelvin °C.

A temperature is in doubt only if nothing states its unit and the other reading makes a likely test.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.tables.names import temperature_word
from relpipe.lot.tables.records import Channel
from relpipe.lot.tables.sources import Source, TableOrigin
from relpipe.lot.types.inputs import LegStress, LotFiles, OtherReading
from relpipe.messages import Message
from relpipe.plan.fields import StatedCelsius
from relpipe.plan.legs import Leg
from relpipe.plan.plan import Plan
from relpipe.readers.table import Table
from relpipe.stats.laws import ZERO_CELSIUS
from relpipe.units import base_unit

_COLDEST_KELVIN = 200.0
"""A number under this is too cold for a test in kelvin."""
_COOLEST_TEST = 40.0
"""The °C that the hottest leg of a test is taken to reach, where the use temperature gives no bound."""

_Columns = Sequence[tuple[TableOrigin, Channel]]


def check_temperatures(
    plan: Plan, files: LotFiles, legs: Mapping[str, LegStress], columns: _Columns
) -> Iterator[OtherReading]:
    """Offer the lot with its doubtful temperatures in the other unit. `columns` gave the tables' temperatures."""
    tested = {level["temperature"] for leg in legs.values() for _, level in leg.schedule if "temperature" in level}
    columns = [(origin, channel) for origin, channel in columns if np.isin(channel.values, list(tested)).any()]
    yield from _may_be_kelvin(plan, files, tested, columns)
    yield from _may_be_celsius(plan, files, columns)


def _may_be_kelvin(plan: Plan, files: LotFiles, tested: set[float], columns: _Columns) -> Iterator[OtherReading]:
    """Ask about high temperatures with no unit, if in kelvin the test is still hotter than use."""
    high = {level for level in tested - _stated_levels(plan, columns) if level >= ZERO_CELSIUS}
    use = plan.use.get("temperature")
    if use is not None and use >= ZERO_CELSIUS and tested and not isinstance(use, StatedCelsius):
        high |= {use} if high == tested or use > max(tested) else set()
    if not high:
        return
    converted = {level: round(level - ZERO_CELSIUS, 9) for level in high}
    hottest = max(converted.get(level, level) for level in tested)
    if hottest < (_COOLEST_TEST if use is None else converted.get(use, use)):
        return
    bare = [(origin, channel) for origin, channel in columns if channel.unit is None]
    bare = [(origin, channel) for origin, channel in bare if np.nanmin(channel.values) >= _COLDEST_KELVIN]
    legs = {name: _leg_in_celsius(leg, converted) for name, leg in plan.legs.items()}
    other = plan.model_copy(update={"legs": legs, "use": _in_celsius(plan.use, converted)})
    step = Message("In the plan, write each with its unit, as {level:g} K or {level:g} °C.", level=max(high))
    if bare and other == plan:
        step = Message(
            "In {place}, add (K) or (°C) to the header {column}.", column=bare[0][1].name, place=bare[0][0].place
        )
    text = Message(
        "The temperatures {levels} have no unit and are taken as °C, but they look like kelvin. {step}",
        levels=[f"{level:g}" for level in sorted(high)],
        step=step,
    )
    question = Finding("temperature-unit", "blocker", text)
    yield OtherReading(other, _with_unit(files, bare, "K"), question, warns=True)


def _stated_levels(plan: Plan, columns: _Columns) -> set[float]:
    """Return the temperatures whose unit the plan, a header, a name such as 300C or a chamber's log gives."""
    stated = set()
    names = [*plan.legs, *(origin.place for origin, _ in columns)]
    for word in filter(None, map(temperature_word, names)):
        stated.add(float(word.rstrip(" °C℃")))
    for leg in plan.legs.values():
        levels = [level["temperature"] for level in leg.levels if "temperature" in level]
        stated.update(level for level in levels if isinstance(level, StatedCelsius) or leg.chamber)
    for _, channel in columns:
        if channel.unit is not None:
            stated.update(np.unique(channel.values).tolist())
    return stated


def _in_celsius(stress: dict[str, float], converted: Mapping[float, float]) -> dict[str, float]:
    return {name: converted.get(level, level) if name == "temperature" else level for name, level in stress.items()}


def _leg_in_celsius(leg: Leg, converted: Mapping[float, float]) -> Leg:
    steps = tuple(step.model_copy(update={"stress": _in_celsius(step.stress, converted)}) for step in leg.steps)
    return leg.model_copy(update={"stress": _in_celsius(leg.stress, converted), "steps": steps})


def _may_be_celsius(plan: Plan, files: LotFiles, columns: _Columns) -> Iterator[OtherReading]:
    """Ask about a column headed as kelvin whose numbers, beside an ordinary use temperature, can only be °C."""
    coldest = _COLDEST_KELVIN - ZERO_CELSIUS
    cold = [(origin, channel) for origin, channel in columns if base_unit(channel.unit) == ("K", 1.0)]
    cold = [(origin, channel) for origin, channel in cold if np.nanmax(channel.values) < coldest]
    if cold and plan.use.get("temperature", -ZERO_CELSIUS) > coldest:
        origin, channel = cold[0]
        text = Message(
            "{place}: {value:g} under {column} is taken as kelvin, which is far colder than use. If it is in °C, "
            "correct the header. If the test was that cold, give the temperatures in °C.",
            place=origin.place,
            value=np.nanmax(channel.values) + ZERO_CELSIUS,
            column=channel.name,
        )
        question = Finding("temperature-unit", "blocker", text)
        yield OtherReading(plan, _with_unit(files, cold, "°C"), question, warns=True)


def _with_unit(files: LotFiles, columns: _Columns, unit: str) -> LotFiles:
    """Return the files with these columns headed in another unit."""
    places = {(origin.file, origin.part, channel.name) for origin, channel in columns}

    def headed(source: Source, table: Table) -> Table:
        own = (replace(c, unit=unit) if (source.file, table.part, c.name) in places else c for c in table.columns)
        return replace(table, columns=tuple(own))

    return files.with_tables(headed)
