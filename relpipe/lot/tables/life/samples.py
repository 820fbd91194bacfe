"""Tells which rows of a life table are of one sample, by the cells of its other columns and not by their headers.

Rows in one leg at one stress are one sample if they can be: if each read point follows from the one before. Where
they cannot, the columns that part them into the fewest such samples name the samples. A column that changes
from one read point to the next may be a test or a meter, so it is doubtful, and both readings are kept.
"""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, groupby, pairwise

import numpy as np
from numpy.typing import NDArray

from relpipe.lot.tables.columns import STRUCTURE, Counts, TableColumns, column_meaning, columns_line
from relpipe.lot.tables.room import wanders_about_room
from relpipe.readers.parse.failure_words import says_all_is_well
from relpipe.readers.parse.headers import climate_quantity, names_people, stress_name
from relpipe.readers.parse.timestamps import shape_of
from relpipe.stats.estimate import Floats

Texts = NDArray[np.object_]
Rows = list[int]
Labels = Mapping[str, Texts]
"""The cells of the columns that may name samples, by header."""

_MOST_LABELS = 8
_SHORT_DATE = re.compile(r"\d\d?/\d\d?|\d\d?\.\d\d?\.|\d\d?[- ][^\W\d]{3}|\d\d?월 ?\d\d?일")
_SAMPLE_HEADER = re.compile(r"(?i)(?<![a-z])(lot|batch)(?![a-z])|^test( ?(name|id|no))?$|date ?code|로트")
KEPT_ON_TEST = 0.8
"""A sample keeps at least this share of its working units from one read point to the next."""


@dataclass(frozen=True, slots=True)
class Samples:
    """The rows of each sample, and the headers of the columns that told them apart."""

    groups: list[Rows]
    told_by: tuple[str, ...] = ()
    doubtful: str | None = None
    """The header of a column that may or may not name samples. `otherwise` groups the rows the other way."""
    otherwise: list[Rows] | None = None


def condition_rows(table: TableColumns) -> list[Rows]:
    """Group the rows by their leg and stresses. An empty cell repeats the one above it."""
    given = [at for name, at in table.given.items() if name == "leg" or name not in STRUCTURE]
    stresses = [at for at in range(len(table.columns)) if _is_stress(table, at)]
    columns = [_filled_down(table.texts(at)) for at in (*given, *stresses, *table.named("leg"))]
    return split([list(range(len(table.lines)))], columns)


def _is_stress(table: TableColumns, at: int) -> bool:
    """Tell whether a column is headed as a stress, and is not just the room's air."""
    column = table.columns[at]
    if (name := stress_name(column.label, column.unit)) is None:
        return False
    return (
        name in table.named_stresses or column.role == "text" or not wanders_about_room(name, table.numbers(at)[0])
    )


def sample_rows(table: TableColumns) -> list[Rows]:
    """Group the rows by their leg and stresses, and by each label that heads one block of rows after another."""
    blocks = []
    for cells in label_columns(table).values():
        sizes = [len(list(run)) for _, run in groupby(cells)]
        if len(sizes) == len(set(cells)) and min(sizes) > 1:
            blocks.append(cells)
    return split(condition_rows(table), blocks)


def split(groups: Iterable[Rows], columns: Sequence[Texts]) -> list[Rows]:
    """Part each group of rows by its cells in these columns."""
    parts: dict[tuple[object, ...], Rows] = {}
    for number, rows in enumerate(groups):
        for row in rows:
            parts.setdefault((number, *[cells[row] for cells in columns]), []).append(row)
    return list(parts.values())


def unknown_columns(table: TableColumns) -> list[int]:
    """Return the columns to which neither their header nor the plan gives a meaning."""
    columns = enumerate(table.columns)
    return [at for at, column in columns if column_meaning(column) is None and at not in table.given.values()]


def label_columns(table: TableColumns, *meanings: str) -> dict[str, Texts]:
    """Return the unused columns that may name samples: those of unknown meaning or of these `meanings`.

    A date names none, nor does a measurement, nor a column that is empty in the first row.
    """
    labels = {}
    for at in (*unknown_columns(table), *table.named(*meanings)):
        column, cells = table.columns[at], table.texts(at)
        if at in table.taken or column.typed_for or stress_name(column.label, column.unit) or not any(cells[:1]):
            continue
        dated = column.role == "text" and (shape_of(cells[0]) or _SHORT_DATE.fullmatch(cells[0]))
        if is_headed_as_sample(column.name) or not (dated or _is_measured(table, at)):
            labels[column.name] = _filled_down(cells)
    return labels


def is_headed_as_sample(header: str) -> bool:
    """Tell whether a header says lot, batch or test. That settles nothing, but it is never clutter."""
    return bool(_SAMPLE_HEADER.search(header))


def _is_measured(table: TableColumns, at: int) -> bool:
    """Tell whether a column's numbers wander, as a room's temperature does, and are not set to levels."""
    column = table.columns[at]
    if column.role == "text":
        return False
    values = table.numbers(at)[0]
    levels = np.unique(values := values[np.isfinite(values)])
    if len(levels) < 2 or (climate_quantity(column.label, column.unit) and np.ptp(levels) < 10):
        return len(levels) > 1
    wanders = len(levels) > max(len(values) / 2, 2) or np.ptp(levels) < 0.05 * np.abs(levels).max()
    return bool(wanders and (levels % 1).any())


def _filled_down(cells: Texts) -> Texts:
    return cells[np.maximum.accumulate(np.where(cells != "", np.arange(len(cells)), 0))]


def separating_labels(groups: Sequence[Rows], labels: Labels, follows: Callable[[Rows], bool]) -> tuple[str, ...]:
    """Return the headers, up to three, that part the groups into the fewest parts whose rows follow one another.

    Of two that do as well, the one whose values stand in longer blocks is taken. If none do, the result is empty.
    """
    varying = [name for name, cells in labels.items() if any(len(set(cells[rows])) > 1 for rows in groups)]
    found = []
    for names in (names for size in (1, 2, 3) for names in combinations(varying[:_MOST_LABELS], size)):
        columns = [labels[name] for name in names]
        if all(map(follows, parts := split(groups, columns))):
            changes = sum(np.count_nonzero(cells[1:] != cells[:-1]) for cells in columns)
            found.append((len(parts), len(names), changes, names))
    return min(found)[-1] if found else ()


def changes_for_good(cells: Sequence[str]) -> bool:
    """Tell whether labels, in order of time, change and never come back, and do not just count the read points."""
    runs = [cell for cell, _ in groupby(cells)]
    return len(runs) == len(set(runs)) > 1 and not _count_up(cells)


def _count_up(cells: Sequence[str]) -> bool:
    """Tell whether three or more labels run 1, 2, 3 or 0, 1, 2."""
    return len(cells) > 2 and any(list(cells) == [str(n + first) for n in range(len(cells))] for first in (0, 1))


def tell_apart(
    table: TableColumns, time: Floats, count: Counts, failures: Counts, follows: Callable[[Rows], bool]
) -> Samples:
    """Group rows that count units into samples, and take the columns that tell them apart.

    `follows` tells whether some rows can be the read points of one sample. Groups that no column mends are returned
    as they are.
    """
    groups = condition_rows(table)
    labels = {
        name: cells
        for name, cells in label_columns(table, "unit").items()
        if is_headed_as_sample(name) or not _is_worked_out(cells, time, count, failures)
    }
    mixed = [rows for rows in groups if len(set(time[rows])) > 1 and not follows(rows)]
    told_by = separating_labels(mixed, labels, follows)
    groups = split(groups, [labels[name] for name in told_by])
    notes = {name: cells for name, cells in label_columns(table, "note").items() if name not in labels}
    notes = {name: cells for name, cells in notes.items() if not _is_worked_out(cells, time, count, failures)}
    every = labels | notes
    restarting = [name for name, cells in every.items() if _restarts(groups, cells, time)]
    kept = {
        name: _share_kept(groups, _without_times(cells, time), time, count, failures)
        for name, cells in every.items()
        if name in labels or not (names_people(name) or any(map(says_all_is_well, set(cells))))
    }
    headed = [name for name in filter(is_headed_as_sample, labels) if _changes(groups, labels[name], time)]
    # A column of remarks or of people may be doubtful, but is never taken unasked.
    likely = [name for name in labels if name in (*restarting, *headed) or kept[name] < KEPT_ON_TEST]
    doubtful = likely or [name for name, share in kept.items() if share < math.inf] or restarting
    apart, told_by = split(groups, [every[name] for name in doubtful]), (*told_by, *likely)
    table.taken |= {at: "sample" for at, column in enumerate(table.columns) if column.name in told_by}
    if likely:
        return Samples(apart, told_by, likely[0], groups)
    return Samples(groups, told_by, doubtful[0], apart) if doubtful else Samples(groups, told_by)


def _without_times(cells: Texts, time: Floats) -> Texts:
    """Take each row's own time out of its label, so that `168h check` and `500h check` are alike."""
    own = (
        re.sub(rf"(?<![\d.]){re.escape(f'{age:g}')}(?!\d)", "", cell) for cell, age in zip(cells, time, strict=True)
    )
    return np.array(list(own), object)


def _changes(groups: Sequence[Rows], cells: Texts, time: Floats) -> bool:
    """Tell whether some read point of a group has other labels than another."""
    return any(len({frozenset(cells[point]) for point in rows_by_time(rows, time)}) > 1 for rows in groups)


def _restarts(groups: Sequence[Rows], cells: Texts, time: Floats) -> bool:
    """Tell whether the times go back only where a new block of this label begins, and do so somewhere."""
    back = [(a, b) for rows in groups for a, b in pairwise(rows) if time[b] < time[a]]
    in_blocks = all(len(list(groupby(cells[rows]))) == len(set(cells[rows])) for rows in groups)
    return bool(back) and in_blocks and all(cells[a] != cells[b] for a, b in back)


def _share_kept(groups: Sequence[Rows], cells: Texts, time: Floats, count: Counts, failures: Counts) -> float:
    """Return the least share of a sample that goes on where a label changes, or infinity if the label is clutter.

    It is clutter if it changes where the sample shrinks by just its failures, or leaves 0 at a failure.
    """
    shares = []
    for rows in groups:
        points = rows_by_time(rows, time)
        labels = [cells[point[0]] for point in points]
        if any(len(set(cells[point])) > 1 for point in points) or _count_up(labels):
            continue
        for (before, after), (old, new) in zip(pairwise(points), pairwise(labels), strict=True):
            left, going_on = (count - failures)[before].sum(), count[after].sum()
            tallied = old == "0" and failures[after].any()
            if old != new and (tallied or (failures[before].any() and going_on == left)):
                return math.inf
            shares += [going_on / max(left, 1)] if old != new else []
    return float(min(shares, default=math.inf))


def rows_by_time(rows: Rows, time: Floats) -> list[Rows]:
    """Group rows by their time, earliest first."""
    return [list(point) for _, point in groupby(sorted(rows, key=time.__getitem__), time.__getitem__)]


def _is_worked_out(cells: Texts, time: Floats, count: Counts, failures: Counts) -> bool:
    """Tell whether a column's numbers go with the counts and times, as those of passes or of device-hours do."""
    try:
        values = cells.astype(float)
    except ValueError:
        return False
    if len(values) < 3 and 0 < values.min() <= values.max() < 10:
        return False
    with np.errstate(all="ignore"):
        for basis in (count - failures, failures / count, time, time * count, 1 / (time * count)):
            scale = values.sum() / basis.sum()
            if np.ptp(basis) > 0 and np.allclose(values, scale * basis, rtol=0.02, atol=0) and np.ptp(values) > 0:
                return bool(basis[0] != count[0] - failures[0] or np.array_equal(values, basis))
    return False


def naming_advice(table: TableColumns, rows: Rows) -> str:
    """Return how to say which rows are of which sample, with the line of plan if some column may do so."""
    for name, cells in label_columns(table, "unit", "note", "timestamp").items():
        if len(set(cells[rows])) > 1:
            return f"If {name!r} names each sample, give the plan {columns_line('leg', name)}."
    return "Add a Lot column that names each sample."
