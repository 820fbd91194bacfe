"""Reshapes a sheet that has its times across the top into rows. Every other column is repeated on each row."""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, Protocol

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from relpipe.errors import InputError
from relpipe.readers.detect.column_types import ColumnProfile, Profiles
from relpipe.readers.detect.layout import GENERIC, Layout
from relpipe.readers.detect.readout_headers import Readout, is_bare_number, readouts_of
from relpipe.readers.grid.assemble import as_mask, filled_rows
from relpipe.readers.grid.shapes.untimed_columns import is_derived, may_be_readout, numbers_of
from relpipe.readers.parse.cells import NUMBER, STAMP, TEXT, Cells, Row, cell_types, cells_of, filled
from relpipe.readers.parse.headers import TIME_MEANINGS, meaning, split_header
from relpipe.readers.parse.numbers import Floats
from relpipe.readers.table import Loss, Note, Skipped
from relpipe.units import is_unit, time_unit

_SAMPLE_ROWS = 100
"""What a column holds is decided from so many rows."""


class LongForm(NamedTuple):
    """A chunk of a sheet in long form."""

    cells: Cells
    rows: NDArray[np.intp]
    """The row of the chunk that each row of `cells` came from."""
    skipped: tuple[Skipped, ...] = ()
    notes: tuple[Note, ...] = ()


class Reshape(Protocol):
    """A way to put a sheet's cells in long form before they are converted."""

    @property
    def layout(self) -> Layout:
        """The layout of the long table."""

    @property
    def reason(self) -> str:
        """A sentence for `inspect`."""

    def unpivot(self, cells: Cells, headers: NDArray[np.bool_]) -> LongForm:
        """Return a chunk in long form. `headers` is True for the rows that repeat the header."""


@dataclass(frozen=True, slots=True)
class TimesAcross:
    """The columns of a sheet that has a row for each unit and a column for each readout."""

    kept: tuple[int, ...]
    """The columns that are repeated on each row of the long table."""
    readouts: dict[int, Readout]
    layout: Layout
    untimed: dict[int, str]
    """The headers that name neither a time nor anything else that is known."""
    reason: str = "It has times across, so each cell is one reading."

    def unpivot(self, cells: Cells, headers: NDArray[np.bool_]) -> LongForm:
        """Return a row for each filled readout cell. A row with none stays, so that it is counted as skipped."""
        count, columns = len(cells.lines), [cells.columns[at] for at in self.readouts]
        values = pa.concat_arrays(columns)
        present = as_mask(values.is_valid()).reshape(len(columns), count).T.copy()
        has_cells = filled_rows(cells.columns, count) > 0
        present[:, 0] |= has_cells & ~present.any(axis=1)
        rows, places = np.nonzero(present)
        times, parameters, units = zip(*self.readouts.values(), strict=True)
        long = [cells.columns[at].take(rows) for at in self.kept] + [pa.array(times).take(places)]
        long += [pa.array(parameters).take(places)] if any(parameters) else []
        long += [values.take(places * count + rows)]
        long += [pa.array(units, pa.string()).take(places)] if any(units) else []
        return LongForm(Cells(cells.lines[rows], long), rows, self._losses(cells, ~headers))

    def _losses(self, cells: Cells, data: NDArray[np.bool_]) -> tuple[Skipped, ...]:
        """Report the columns that may be readouts of unknown time."""
        if not self.untimed:
            return ()
        parameters, found = [readings[data] for readings in _by_parameter(self.readouts, cells).values()], []
        for at, name in self.untimed.items():
            if len(rows := may_be_readout(name, numbers_of(cells.columns[at])[data], parameters)):
                line = int(cells.lines[data][rows[0]])
                found.append(
                    Skipped(f"no time in the header {name!r}", len(rows), line, Loss("column", line, name))
                )
        return tuple(found)


def find_times_across(layout: Layout, head: list[Row]) -> TimesAcross | None:
    """Describe a sheet whose headers are readout times, from its first rows. Return None for any other."""
    if layout.format != GENERIC or len(timed := readouts_of(list(layout.names))) < 2:
        return None
    rows = head[layout.first : layout.first + _SAMPLE_ROWS]
    rows = [row for row in rows if filled(row) > 1 and NUMBER in cell_types(row) and meaning(row[0]) != "summary"]
    sample = cells_of(rows, 0, len(layout.names), padded=True)
    profiles = [ColumnProfile(column) for column in sample.columns]
    unit = _unit_column(layout, timed, profiles)
    others = [at for at in range(len(layout.names)) if at not in timed and at != unit]
    if unit is None or STAMP in "".join(map(cell_types, rows[:1])):
        return None
    if any(meaning(layout.names[at]) in ("time", "timestamp") and at < min(timed) for at in others):
        return None
    readouts = _with_units(layout, _with_initial_named(layout, _without_extras(layout, timed, sample)))
    kept = [at for at in range(len(layout.names)) if at not in readouts]
    unknown = [
        at for at in others if meaning(layout.names[at]) in (None, *TIME_MEANINGS) and not layout.is_stress(at)
    ]
    untimed = {
        at: layout.names[at] or f"column {at + 1}"
        for at in unknown
        if profiles[at].content != TEXT or at > min(timed)
    }
    long = _long_layout(layout, readouts, {at: profiles[at].content for at in kept}, unit)
    if "measure_unit" not in long.meanings.values():
        readouts = {at: readout._replace(unit=None) for at, readout in readouts.items()}
    # The parameters of one readout come together, so that they share a row.
    order = {time: place for place, time in enumerate(dict.fromkeys(one.time for one in readouts.values()))}
    return TimesAcross(
        tuple(kept), dict(sorted(readouts.items(), key=lambda item: order[item[1].time])), long, untimed
    )


def _unit_column(layout: Layout, timed: dict[int, Readout], profiles: Profiles) -> int | None:
    """Find the column that names each row's unit, in a sheet that has these headers of readouts.

    It is found by its header, or else by its text. Under any other header, it is a first column of different whole
    numbers, provided that the headers are plainly times and so cannot be names of units themselves.
    """
    if {"T0", "T1", "T2"} <= {name.rpartition(" @ ")[2] for name in layout.names} and all(
        readout.time.isdecimal() for readout in timed.values()
    ):
        raise InputError("T0, T1, T2 may number the readouts. Head each with its time and unit, such as 168 h.")
    meanings = {at: meaning(name) for at, name in enumerate(layout.names) if at not in timed}
    texts = [at for at, word in meanings.items() if word in (None, *TIME_MEANINGS) and profiles[at].content == TEXT]
    counters = [at for at, word in meanings.items() if word == "index"]
    first = profiles[0]
    numbered = first.content == NUMBER and first.whole and first.distinct == first.filled
    if numbered and meanings.get(0, "") in (None, "time") and not layout.is_stress(0) and _are_times(layout, timed):
        counters.append(0)
    labels = [at for at in texts if at > min(timed) or profiles[at].distinct < profiles[at].filled]
    if (
        counters
        and len(texts) == len(labels)
        and sum(at < min(timed) for at in labels) < 2
        and "channel" not in meanings.values()
    ):
        texts = []
    return next(iter([at for at, word in meanings.items() if word == "unit"] + texts + counters), None)


def _are_times(layout: Layout, timed: dict[int, Readout]) -> bool:
    """Tell whether the headers say that they are times, or rise from zero in steps too long for numbering."""
    if sum(not is_bare_number(layout.names[at]) for at in timed) > 1:
        # `Hours, Vf 5 min, Vf 10 min` is a log of two readings.
        return meaning(layout.names[0]) != "time" or not any(one.parameter for one in timed.values())
    ages = [(readout.age or 0) / 3600 for readout in timed.values()]
    return meaning(layout.names[0]) != "time" and ages[0] == 0 and all(b > a + 1 for a, b in pairwise(ages))


def _by_parameter(readouts: dict[int, Readout], cells: Cells) -> dict[str, Floats]:
    """Return each parameter's readings, with a row for each unit and a column for each readout."""
    columns: dict[str, list[Floats]] = {}
    for at, readout in readouts.items():
        columns.setdefault(readout.parameter, []).append(numbers_of(cells.columns[at]))
    return {parameter: np.column_stack(readings) for parameter, readings in columns.items()}


def _without_extras(layout: Layout, timed: dict[int, Readout], sample: Cells) -> dict[int, Readout]:
    """Leave out the timed columns that are no readouts: words, changes, and `As received` beside a `0 h`."""
    worded = {at for at, readout in timed.items() if readout.time == "0" and "0" not in layout.names[at]}
    zeros = {readout.parameter for at, readout in timed.items() if at not in worded and readout.age == 0}
    latest = {timed[at].parameter: at for at in sorted(worded)}
    found = {
        at: readout
        for at, readout in timed.items()
        if at not in worded or (readout.parameter not in zeros and latest[readout.parameter] == at)
    }
    counts = Counter(readout.parameter for readout in found.values())
    if len(counts) > 1:
        main = counts.most_common(1)[0][0] or next(name for name in counts if name)
        series = _by_parameter(found, sample)
        if "" in series and all(at in worded for at, readout in found.items() if not readout.parameter):
            series[main] = np.hstack([series.pop(""), series[main]])
        worded_only = {r.parameter for at, r in found.items() if ColumnProfile(sample.columns[at]).content == TEXT}
        extras = {name for name in series if name and _is_extra(name, series, worded=name in worded_only)}
        found = {at: readout for at, readout in found.items() if readout.parameter not in extras}
    return found if len(found) > 1 else timed


def _is_extra(name: str, series: dict[str, Floats], *, worded: bool) -> bool:
    """Tell whether the columns under a name hold only words, or only changes that were worked out from the others.

    Changes at several times beside named parameters stay a parameter, since a plan may set a limit on them.
    """
    if worded and not np.isfinite(series[name]).any():
        return True
    others = [readings for other, readings in series.items() if other != name]
    lone = "" in series or series[name].shape[1] == 1
    return lone and all(is_derived(column, others) for column in series[name].T)


def _with_initial_named(layout: Layout, readouts: dict[int, Readout]) -> dict[int, Readout]:
    """Give a bare `Initial` beside `R 500 h` to R, if that is the only parameter that is read more than once."""
    counts = Counter(readout.parameter for readout in readouts.values() if readout.parameter)
    names = [name for name, count in counts.items() if count > 1] or list(counts)
    bare = [at for at, readout in readouts.items() if not readout.parameter]
    if len(names) != 1 or any(readouts[at].time != "0" or "0" in layout.names[at] for at in bare):
        return readouts
    return {at: readout._replace(parameter=readout.parameter or names[0]) for at, readout in readouts.items()}


def _with_units(layout: Layout, readouts: dict[int, Readout]) -> dict[int, Readout]:
    """Give each readout the unit of measure in its header, or under it, or else that of its parameter."""
    stated = {at: readout.unit or layout.units[at] for at, readout in readouts.items()}
    stated = {at: unit for at, unit in stated.items() if unit and not time_unit(unit)}
    usual = {readouts[at].parameter: unit for at, unit in reversed(stated.items())}
    return {at: one._replace(unit=stated.get(at) or usual.get(one.parameter)) for at, one in readouts.items()}


def time_header(layout: Layout, unit: int, first_readout: int) -> str:
    """Return the header for the times, with the unit that the corner, a title or the row of units gives them."""
    corner, under = layout.names[unit], layout.units[first_readout]
    stated = (split_header(corner)[1], layout.elapsed_unit, corner if meaning(corner) == "time" else None, under)
    found = next(filter(time_unit, stated), layout.elapsed_unit)
    return f"time ({found})" if found else "time"


def _long_layout(layout: Layout, readouts: dict[int, Readout], kept: dict[int, str], unit: int) -> Layout:
    """Return the layout of the long table. `kept` gives the type of the cells in each column that is no readout."""
    names = ["unit" if at == unit else layout.names[at] for at in kept]
    meanings, labels = {list(kept).index(unit): "unit"}, {}
    for place, (at, content) in enumerate(kept.items()):
        word = meaning(layout.names[at])
        unknown = word is None and not layout.is_stress(at) and content != TEXT
        if at != unit and (
            unknown or word in ("value", *TIME_MEANINGS) or (word == "channel" and content == NUMBER)
        ):
            # These are kept as numbers that are no readings. `R (final)` must not pass for R.
            meanings[place] = "summary"
            if not is_unit(split_header(names[place])[1]) or at > min(readouts):
                labels[place] = names[place] or f"column {at + 1}"
    names.append(time_header(layout, unit, min(readouts)))
    names += ["parameter"] if any(readout.parameter for readout in readouts.values()) else []
    meanings[len(names)], labels[len(names)] = "value", ""
    units = [*(layout.units[at] for at in kept), *[None] * (len(names) - len(kept))]
    measures = {readout.unit for readout in readouts.values()}
    if len(measures) > 1:
        meanings[len(names) + 1] = "measure_unit"
    names += ["value", "unit of measure"][: min(len(measures), 2)]
    units += [measures.pop()] if len(measures) == 1 else [None, None]
    return Layout(tuple(names), tuple(units), layout.header, layout.first, meanings=meanings, labels=labels)
