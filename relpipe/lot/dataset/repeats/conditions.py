"""Find the columns that are headed as a stress of the plan's legs, but give the condition of each measurement.

A unit is under one stress at a time. If it has rows at 25, 125 and -40 °C at each age, those are the temperatures
at which it was measured, or else legs share their units' names.
"""

from collections.abc import Sequence

import numpy as np

from relpipe.lot.dataset.legs import stresses_off_plan
from relpipe.lot.tables.names import find_name
from relpipe.lot.tables.records import Channel, Readings
from relpipe.lot.tables.sources import TableOrigin
from relpipe.plan.plan import Plan

_WARMEST_ROOM = 35.0

_Column = tuple[TableOrigin, Readings, Channel]


def measuring_conditions(plan: Plan, tables: Sequence[tuple[TableOrigin, Readings]]) -> set[str]:
    """Return the headers of those columns."""
    planned = {name for leg in plan.legs.values() for name in leg.conditions}
    columns: dict[tuple[str, str], list[_Column]] = {}
    for origin, table in tables:
        for channel in table.channels if table.units is not None else ():
            if (stress := find_name(channel.label, planned)) and not find_name(channel.label, plan.parameters):
                columns.setdefault((stress, channel.name), []).append((origin, table, channel))
    return {
        header
        for (stress, header), own in columns.items()
        if _are_no_legs(plan, stress, [channel for _, _, channel in own]) and _differ_at_most_ages(own)
    }


def _are_no_legs(plan: Plan, stress: str, channels: Sequence[Channel]) -> bool:
    """Tell whether the levels that no leg has are unlike those of a leg that was run at the wrong stress.

    They are if one is a temperature no warmer than a room, or if the plan's only leg is there beside them.
    """
    values = np.concatenate([channel.values for channel in channels])
    levels = np.unique(values[np.isfinite(values)]).tolist()
    off = [one for one in levels if all(stresses_off_plan(leg, {stress: one}) for leg in plan.legs.values())]
    if not off or (stress == "temperature" and channels[0].unit not in (None, "°C")):
        return False
    return (stress == "temperature" and off[0] <= _WARMEST_ROOM) or (len(plan.legs) == 1 and off != levels)


def _differ_at_most_ages(columns: Sequence[_Column]) -> bool:
    """Tell whether most readouts of a unit have levels that differ by over a tenth. Files of one leg are pooled."""
    levels: dict[tuple[object, ...], list[float]] = {}
    for origin, table, channel in columns:
        assert table.units is not None
        time = (
            table.elapsed
            if table.timestamp is None or table.elapsed is not None
            else table.timestamp.astype("M8[D]")
        )
        assert time is not None
        place = origin.legs if len(origin.legs) == 1 else id(origin)
        legs = [""] * len(time) if table.legs is None else table.legs
        for *readout, level in zip(legs, table.units, time.tolist(), channel.values.tolist(), strict=True):
            levels.setdefault((place, *readout), []).append(level)
    differing = sum(max(own) - min(own) > max(map(abs, own)) / 10 for own in levels.values())
    return 2 * differing > len(levels)
