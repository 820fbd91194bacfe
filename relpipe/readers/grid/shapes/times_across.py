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
from relpipe.units import SECONDS, is_unit, time_unit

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
                    Skipped(f"no time in the header {name!r}", len(rows), line, Loss("column", line, name, name))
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
    if unit is None or _has_times_down(layout, timed, profiles, unit):
        return None
    _require_no_numbering(layout, timed)
    readouts = _with_units(layout, _with_initial_named(layout, _without_extras(layout, timed, sample)))
    kept = {at: profile.content for at, profile in enumerate(profiles) if at not in readouts}
    untimed = {
        at: name or f"column {at + 1}"
        for at, name in enumerate(layout.names)
        if at not in timed and at != unit and meaning(name) in (None, *TIME_MEANINGS) and not layout.is_stress(at)
        if kept[at] != STAMP and (kept[at] != TEXT or at > min(timed))
    }
    long = _long_layout(layout, readouts, kept, unit)
    if "measure_unit" not in long.meanings.values():
        readouts = {at: readout._replace(unit=None) for at, readout in readouts.items()}
    # The parameters of one readout come together, so that they share a row.
    order = {time: place for place, time in enumerate(dict.fromkeys(one.time for one in readouts.values()))}
    readouts = dict(sorted(readouts.items(), key=lambda item: order[item[1].time]))
    return TimesAcross(tuple(kept), readouts, long, untimed)


def _require_no_numbering(layout: Layout, timed: dict[int, Readout]) -> None:
    """Refuse `T0, T1, T2` beside a column of units, since they may count the readouts and not the hours."""
    numbered = {"T0", "T1", "T2"} <= {name.rpartition(" @ ")[2] for name in layout.names}
    if numbered and all(readout.time.isdecimal() for readout in timed.values()):
        raise InputError("T0, T1, T2 may number the readouts. Head each with its time and unit, such as 168 h.")


def _unit_column(layout: Layout, timed: dict[int, Readout], profiles: Profiles) -> int | None:
    """Find the column that names each row's unit, in a sheet that has these headers of readouts.

    It is found by its header, or else by its text. Failing those, or where the text only labels groups of rows, it
    is a column of different whole numbers.
    """
    meanings = {at: meaning(name) for at, name in enumerate(layout.names) if at not in timed}
    texts = [at for at, word in meanings.items() if word in (None, *TIME_MEANINGS) and profiles[at].content == TEXT]
    counters = [at for at, word in meanings.items() if word == "index"]
    counters += [at for at in range(min(timed)) if _numbers_units(layout, at, profiles[at], timed)]
    leading = [profiles[at].cells.to_pylist() for at in texts if at < min(timed)]
    labels = len(set(zip(*leading, strict=True))) < len(profiles[0].cells) and "channel" not in meanings.values()
    found = [at for at, word in meanings.items() if word == "unit"]
    return next(iter(found + (counters + texts if labels else texts + counters)), None)


def _numbers_units(layout: Layout, at: int, profile: ColumnProfile, timed: dict[int, Readout]) -> bool:
    """Tell whether a column under an unknown header numbers the units.

    The other headers must plainly be times, which cannot be names of units themselves: they say so, or they rise
    from zero in steps too long for numbering.
    """
    word = meaning(layout.names[at])
    numbered = profile.content == NUMBER and profile.whole and profile.distinct == profile.filled
    if not numbered or word not in (None, "time") or layout.is_stress(at):
        return False
    if sum(not is_bare_number(layout.names[place]) for place in timed) > 1:
        # `Hours, Vf 5 min, Vf 10 min` is a log of two readings.
        return word is None or not any(readout.parameter for readout in timed.values())
    hours = [(readout.age or 0) / SECONDS["h"] for readout in timed.values()]
    return word is None and hours[0] == 0 and all(later > before + 1 for before, later in pairwise(hours))


def _has_times_down(layout: Layout, timed: dict[int, Readout], profiles: Profiles, unit: int) -> bool:
    """Tell whether the rows have times of their own. A date on the one row of each unit is none."""
    others = {at: meaning(name) for at, name in enumerate(layout.names) if at not in timed and at != unit}
    dates = [at for at in others if profiles[at].content == STAMP or others[at] == "timestamp"]
    plain = sum(not is_bare_number(layout.names[at]) for at in timed) > 1
    once = meaning(layout.names[unit]) == "unit" and profiles[unit].distinct == profiles[unit].filled
    if dates and not (plain and once):
        return True
    return any(word == "time" and at < min(timed) for at, word in others.items())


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
