"""Finds the columns that give the unit of measure of another: of the time, or of each row's reading."""

from collections.abc import Sequence
from dataclasses import replace

from relpipe.errors import InputError
from relpipe.readers.detect.column_types import Meanings, Profiles
from relpipe.readers.detect.layout import Layout
from relpipe.readers.parse.cells import TEXT
from relpipe.readers.parse.headers import TIME_MEANINGS, meaning
from relpipe.readers.table import Role
from relpipe.units import time_unit


def with_time_unit(layout: Layout, profiles: Profiles) -> Layout:
    """Take the time's unit from a column such as `days` that follows it, and leave that column out.

    A lone letter other than h does not count, since it may be a status or a name. Mixed units raise InputError.
    """
    for at, (name, after) in enumerate(zip(layout.names, profiles[1:], strict=False)):
        if at + 1 in layout.meanings or meaning(name) not in TIME_MEANINGS or after.content != TEXT:
            continue
        words = set(after.examples)
        if all(time_unit(word) and (len(word) > 1 or word == "h") for word in words):
            if len({time_unit(word) for word in words}) > 1:
                raise InputError(
                    f"{layout.names[at + 1]!r} gives {name!r} several units. Convert the times to one, or write "
                    "each with its unit in one cell, such as 30 days."
                )
            units = (*layout.units[:at], min(words), *layout.units[at + 1 :])
            return replace(layout, units=units, meanings={**layout.meanings, at + 1: "ignored"})
    return layout


def unit_places(meanings: Meanings, roles: Sequence[Role | None]) -> dict[int, int]:
    """Map a column to that of its units of measure: the next or, for the only reading, the only such column."""
    found = [at for at, word in enumerate(meanings) if word == "measure_unit" and roles[at]]
    places = {at - 1: at for at in found}
    if roles.count("measured") == len(found) == 1:
        places[roles.index("measured")] = found[0]
    return places
