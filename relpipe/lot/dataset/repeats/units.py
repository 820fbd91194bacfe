"""Give a name of its own to each of several units that share one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from relpipe.lot.dataset.file_readings import FileReadings
from relpipe.lot.dataset.repeats.gather import Repeats, table_rows
from relpipe.stats.estimate import Indices


def separate_specimens(readings: Sequence[FileReadings], repeated: Sequence[Repeats]) -> list[FileReadings]:
    """Make a unit of each reading in the `repeated` series that is no copy. They are named `A`, `A #2` and so on.

    All the parameters in one row are those of one specimen.
    """
    numbers: dict[tuple[str, str], dict[tuple[int, int, int], int]] = {}
    separated = _others(readings, repeated)
    for found in repeated:
        own, seen, columns = found.take(found.uncopied()), numbers.setdefault(found.key[:2], {}), found.columns()
        for at, row in zip(own.part.tolist(), own.row.tolist(), strict=True):
            part = found.parts[at]
            number = seen.setdefault((id(part.origin), row, columns[at]), len(seen) + 1)
            separated.append(_renamed(part, np.array([row]), part.unit + f" #{number}" * (number > 1)))
    return separated


def separate_units(
    readings: Sequence[FileReadings], repeated: Sequence[Repeats], holders: Sequence[Indices]
) -> list[FileReadings]:
    """Make a unit of the readings that have one number in `holders`, which follows the `repeated` series.

    The names differ only by trailing spaces, so that an exclusion in the plan still applies to all of them.
    """
    numbers: dict[tuple[str, str], dict[int, int]] = {}
    separated = _others(readings, repeated)
    for found, holder in zip(repeated, holders, strict=True):
        seen = numbers.setdefault(found.key[:2], {})
        for code in np.unique(holder).tolist():
            separated += _parts_of(
                found.take(holder == code), found.key[1] + " " * seen.setdefault(code, len(seen))
            )
    return separated


def _others(readings: Sequence[FileReadings], repeated: Sequence[Repeats]) -> list[FileReadings]:
    keys = {found.key for found in repeated}
    return [part for part in readings if (part.leg, part.unit, part.parameter) not in keys]


def _parts_of(found: Repeats, unit: str) -> Iterator[FileReadings]:
    for at in np.unique(found.part).tolist():
        yield _renamed(found.parts[at], found.row[found.part == at], unit)


def _renamed(part: FileReadings, rows: Indices, unit: str) -> FileReadings:
    """Return a part's readings in some rows of its table, with their notes, as those of `unit`."""
    all_rows = table_rows(part)
    own = np.isin(all_rows, rows)
    lines = part.origin.table.data["line"].to_numpy()[rows] if part.notes else ()
    notes = tuple(note for note in part.notes if note.line in lines)
    return replace(part, unit=unit, time=part.time[own], value=part.value[own], notes=notes, rows=all_rows[own])
