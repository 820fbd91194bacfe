"""Reshapes a sheet that has its times across the top into rows."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from relpipe.errors import InputError
from relpipe.readers.detect.layout import GENERIC, Layout
from relpipe.readers.detect.time_columns import INITIAL
from relpipe.readers.grid.assemble import as_mask, filled_rows
from relpipe.readers.grid.untimed_columns import is_derived, may_be_readout
from relpipe.readers.parse.cells import NUMBER, STAMP, TEXT, Cells, Row, cell_types, filled
from relpipe.readers.parse.headers import TIME_MEANINGS, key, meaning, split_header
from relpipe.readers.parse.numbers import split_number
from relpipe.readers.table import Loss, Skipped
from relpipe.units import time_unit

_NAMED_TIME = re.compile(
    r"(?P<label>.*?)[\s_@(=-]*(?<![\d.,])(?P<time>\d[\d.,]*)[ _]?(?P<unit>[^\W\d_]*)\)?(?: 후)?"
)
_FILLERS = ("", "t", "at", "after", "time")


@dataclass(frozen=True, slots=True)
class TimesAcross:
    """The columns of a sheet that has a row for each unit and a column for each readout."""

    kept: tuple[int, ...]
    """The columns that are repeated on each row of the long table."""
    times: dict[int, tuple[str, str]]
    """By column: the time as text, and the parameter where the header names one."""
    layout: Layout
    """The layout of the long table that `unpivot` gives."""
    others: dict[int, str]
    """The headers that name neither a time nor anything else that is known."""

    def untimed(self, cells: Cells) -> list[Skipped]:
        """Report, as losses, the columns that may be readouts of unknown time."""
        readouts, found = [cells.columns[at] for at in self.times], []
        for at, name in self.others.items():
            if len(rows := may_be_readout(name, cells.columns[at], readouts)):
                line = int(cells.lines[rows[0]])
                found.append(
                    Skipped(f"no time in the header {name!r}", len(rows), line, Loss("column", line, name))
                )
        return found

    def unpivot(self, cells: Cells) -> tuple[Cells, np.ndarray]:
        """Return a row for each filled readout cell, and the row of the sheet that it came from.

        A row with no such cell stays, so that it is counted as skipped.
        """
        count, columns = len(cells.lines), [cells.columns[at] for at in self.times]
        values = pa.concat_arrays(columns)
        present = as_mask(values.is_valid()).reshape(len(columns), count).T.copy()
        has_cells = filled_rows(cells.columns, count) > 0
        present[:, 0] |= has_cells & ~present.any(axis=1)
        rows, places = np.nonzero(present)
        times, labels = zip(*self.times.values(), strict=True)
        kept = [cells.columns[at] for at in self.kept]
        long = [column.take(rows) for column in kept] + [pa.array(times).take(places)]
        long += [pa.array(labels).take(places)] if any(labels) else []
        return Cells(cells.lines[rows], [*long, values.take(places * count + rows)]), rows


def find_times_across(layout: Layout, head: list[Row]) -> TimesAcross | None:
    """Describe a sheet whose headers are readout times, from its first rows. Return None for any other."""
    first_row = next((row for row in head[layout.first :] if filled(row) > 1 and NUMBER in cell_types(row)), [])
    if layout.format != GENERIC or STAMP in cell_types(first_row):
        return None
    times = {
        at: found for at, name in enumerate(layout.names) if (found := _header_time(name, "T0" in layout.names))
    }
    kept = [at for at in range(len(layout.names)) if at not in times and meaning(layout.names[at]) != "summary"]
    times = _readouts(layout, times)
    meanings = {at: meaning(layout.names[at]) for at in kept}
    letters = cell_types(first_row).ljust(len(layout.names))
    named = [at for at in kept if meanings[at] == "unit"]
    named += [at for at in kept if letters[at] == TEXT and meanings[at] in (None, *TIME_MEANINGS)]
    named += [at for at in kept if meanings[at] == "index"]
    if len(times) < 2 or not named or any(meanings[at] in TIME_MEANINGS for at in kept if at != named[0]):
        return None
    if {"T0", "T1", "T2"} <= set(layout.names) and all(time.isdecimal() for time, _ in times.values()):
        raise InputError("T0, T1, T2 may number the readouts. Head each with its time and unit, such as 168 h.")
    unknown = [at for at in kept if at != named[0] and not meanings[at] and not layout.is_stress(at)]
    others = {at: layout.names[at] or f"column {at + 1}" for at in unknown}
    # Numbers after the readouts are no stress, and a drift is worked out from them wherever it stands.
    left_out = [at for at in unknown if letters[at] == NUMBER and (at > max(times) or is_derived(others[at]))]
    kept = [at for at in kept if at not in left_out]
    corner = layout.names[named[0]]
    unit = split_header(corner)[1] if time_unit(split_header(corner)[1]) else None
    unit = unit or layout.elapsed_unit or (corner if meaning(corner) == "time" and time_unit(corner) else None)
    names = ["unit" if at == named[0] else layout.names[at] for at in kept] + [f"time ({unit})" if unit else "time"]
    names += ["parameter"] if any(label for _, label in times.values()) else []
    value_unit = layout.units[min(times)]
    long = Layout(
        names=(*names, "value"),
        units=(*(layout.units[at] for at in kept), *[None] * (len(names) - len(kept)), value_unit),
        header=layout.header,
        first=layout.first,
        meanings={kept.index(named[0]): "unit", len(names): "value"},
        labels={len(names): ""},
    )
    if time_unit(value_unit):
        long = replace(long, units=(*long.units[:-1], None), elapsed_unit=value_unit)
    # The parameters of one readout come together, so that they share a row.
    order = list(dict.fromkeys(time for time, _ in times.values()))
    times = dict(sorted(times.items(), key=lambda item: order.index(item[1][0])))
    return TimesAcross(tuple(kept), times, long, others)


def _readouts(layout: Layout, times: dict[int, tuple[str, str]]) -> dict[int, tuple[str, str]]:
    """Return the timed columns, less those worked out from the others, and `As received` beside a `0 h`."""
    labels = [label for _, label in times.values()]
    derived = {label for label in labels if is_derived(label) and ("" in labels or labels.count(label) == 1)}
    worded = {at for at, (time, _) in times.items() if time == "0" and "0" not in layout.names[at]}
    zeros = {
        label
        for at, (time, label) in times.items()
        if at not in worded and (number := split_number(time)) and number.value(".") == 0
    }
    latest = {times[at][1]: at for at in sorted(worded)}
    named = set(labels) - {""}
    found = {
        at: (time, label)
        for at, (time, label) in times.items()
        if label not in derived and not (at in worded and (label in zeros or latest[label] != at))
    }
    if len(named - derived) == 1 and all(label or at in worded for at, (_, label) in found.items()):
        # A bare `Initial` beside `R 500 h` is of R too.
        found = {at: (time, label or min(named - derived)) for at, (time, label) in found.items()}
    return found if len(found) > 1 else times


def names_times(row: Row) -> bool:
    """Tell whether more than one cell of a row names a readout time."""
    return sum(_header_time(cell, "T0" in row) is not None for cell in row if cell) > 1


def _header_time(name: str, from_t0: bool) -> tuple[str, str] | None:
    """Return the time and the parameter that a header names, or None.

    T168 is a time only beside T0 (`from_t0`); otherwise it is a thermocouple.
    """
    bare = split_header(name)[0]
    if key(name) in INITIAL or key(bare) in INITIAL:
        return "0", ""
    number = split_number(name)
    if cell_types([name]) == STAMP or (number and (not number.unit or time_unit(number.unit))):
        return name, ""
    label, _, time = name.rpartition(" @ ")
    if label and (found := _header_time(time, from_t0)):
        return found[0], label
    words = re.split(r"[\s_]+", bare)
    for cut in range(1, len(words)):
        for zero, rest in ((words[:cut], words[cut:]), (words[cut:], words[:cut])):
            if not re.search(r"\d", bare) and key("".join(zero)) in INITIAL and not meaning(" ".join(rest)):
                return "0", " ".join(rest)
    match = _NAMED_TIME.fullmatch(name)
    if not match:
        return None
    label, time = match["label"].strip(), match["time"]
    if time_unit(match["unit"]):
        return f"{time} {match['unit']}", "" if key(label) in _FILLERS else label
    if not match["unit"] and len(label) > 1 and time_unit(label):
        return f"{time} {label}", ""
    return (time, "") if not match["unit"] and re.match(r"T\d" if from_t0 else r"[tT] ?=", name) else None
