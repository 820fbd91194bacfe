"""Find what tells repeated readings apart: a column, a second column of one header, a folder, file or sheet."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any, Literal

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from relpipe.lot.dataset.file_readings import FileReadings
from relpipe.lot.dataset.repeats.gather import Repeats
from relpipe.stats.degradation.repeated_readings.retests import age_starts
from relpipe.stats.degradation.repeated_readings.tracks import (
    LotRows,
    find_tracks,
    paired,
    parts_most_units,
    settings,
    tracks_by_order,
)
from relpipe.stats.estimate import Indices

_MOST_LEVELS = 12
"""A column with more values than this is not offered as a choice of rows."""


@dataclass(frozen=True, slots=True, eq=False)
class Label:
    """A value for every repeated reading, by which they may be told apart."""

    kind: Literal["column", "header", "path"]
    """A cell in its row; which of the columns under one header it stands in; or where its table lies."""
    codes: Indices
    name: str = ""
    cells: NDArray[Any] | None = None
    """For a column, its header and each reading's cell."""

    def levels(self) -> list[NDArray[Any]]:
        """Return a column's different cells at each of its levels, commonest first, without the empty cells."""
        assert self.cells is not None
        filled = self.cells != "" if self.cells.dtype == object else np.isfinite(self.cells)
        counts = np.bincount(self.codes[filled], minlength=1)
        order = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
        return [self._cells_at(code) for code in order[:_MOST_LEVELS]]

    def level_of(self, reading: int) -> NDArray[Any]:
        """Return a column's different cells at the level of one reading."""
        return self._cells_at(self.codes[reading])

    def _cells_at(self, code: int) -> NDArray[Any]:
        assert self.cells is not None
        return np.unique(self.cells[self.codes == code])


@dataclass(frozen=True, slots=True)
class Tracks:
    """How the readings of each series with repeats belong together. The lists follow those series."""

    track: list[Indices]
    """A number that is equal for the readings of one path."""
    holder: list[Indices]
    """A number that is equal for the readings of one unit, if several units share the name."""
    column: Label | None
    """The column that tells the rows apart, if any does."""
    recurring: bool
    """Whether that column tells tracks apart, and not only the readings at one age."""


def label_tracks(repeated: Sequence[Repeats], readings: Sequence[FileReadings]) -> Tracks:
    """Sort the repeated readings into tracks. `readings` are all of the lot's."""
    rows = _lot_rows(repeated, len({(part.leg, part.unit) for part in readings}))
    labels = [*_column_labels(repeated, {part.column for part in readings}), *_place_labels(repeated)]
    found = find_tracks(rows, {label: label.codes for label in labels if np.ptp(label.codes)})
    track = holder = np.zeros(len(rows.cell), np.intp)
    for label, codes in found.items():
        track, holder = paired(track, codes), holder if label.kind == "header" else paired(holder, codes)
    ends = np.cumsum([len(one.age) for one in repeated])[:-1]
    order = np.concatenate([_by_order(one, own) for one, own in zip(repeated, np.split(track, ends), strict=True)])
    column = next((label for label in found if label.kind == "column"), None)
    few = (label for label in labels if label.kind == "column" and label.codes.max() < _MOST_LEVELS)
    offered = column or next((label for label in few if not found and parts_most_units(rows, label.codes)), None)
    track, holder = paired(track, order), paired(holder, order)
    return Tracks(np.split(track, ends), np.split(holder, ends), offered, column is not None)


def _lot_rows(repeated: Sequence[Repeats], units: int) -> LotRows:
    numbers: dict[tuple[str, str], int] = {}
    unit = [numbers.setdefault(one.key[:2], len(numbers)) for one in repeated]
    series = np.repeat(np.arange(len(repeated)), [len(one.age) for one in repeated])
    age, value = (
        np.unique(np.concatenate(arrays), return_inverse=True)[1]
        for arrays in ([one.age for one in repeated], [one.distinct() for one in repeated])
    )
    return LotRows(np.array(unit)[series], series, paired(series, age), value, units)


def _by_order(found: Repeats, track: Indices) -> Indices:
    """Divide each track by the order of its rows, if it still has different readings at most of its ages."""
    order = np.zeros(len(track), np.intp)
    for code in np.unique(track):
        rows = np.flatnonzero(track == code)
        own = found.take(rows)
        if len(age_starts(own.age)) < len(rows) and own.differing_ages().size:
            kept = own.uncopied()
            order[rows[kept]] = tracks_by_order(own.age[kept])
            order[rows] = order[rows[own.originals()]]
    return order


def _column_labels(repeated: Sequence[Repeats], measured: Collection[str]) -> Iterator[Label]:
    """Yield a label for each column that holds no readings. Numbers also give one for their rough settings."""
    origins = {id(part.origin): part.origin for one in repeated for part in one.parts}
    table = np.concatenate([np.array([id(part.origin) for part in one.parts])[one.part] for one in repeated])
    row = np.concatenate([one.row for one in repeated])
    pieces: dict[str, list[tuple[Indices, pa.ChunkedArray]]] = {}
    for key, origin in origins.items():
        own = np.flatnonzero(table == key)
        for at, column in enumerate(origin.table.columns):
            if column.name not in measured and not column.typed_for:
                pieces.setdefault(column.name, []).append((own, origin.table.data[f"c{at}"].take(row[own])))
    for name, taken in pieces.items():
        numeric = all(piece.type != pa.string() for _, piece in taken)
        cells = np.full(len(row), np.nan) if numeric else np.full(len(row), "", object)
        for own, piece in taken:
            cells[own] = (piece if numeric else piece.cast(pa.string()).fill_null("")).to_numpy()
        if numeric:
            yield Label("column", settings(cells), name, cells)
        yield Label(
            "column", np.unique(cells if numeric else cells.astype(str), return_inverse=True)[1], name, cells
        )


def _place_labels(repeated: Sequence[Repeats]) -> Iterator[Label]:
    """Yield labels for the column under a repeated header, and for the folder, the sheet and the file."""
    numbers: dict[tuple[int, str], int] = {}
    codes = []
    for one in repeated:
        places = [(str(column), *_path_names(part)) for column, part in zip(one.columns(), one.parts, strict=True)]
        coded = [[numbers.setdefault(pair, len(numbers)) for pair in enumerate(place)] for place in places]
        codes.append(np.array(coded)[one.part])
    header, *paths = np.concatenate(codes).T
    yield Label("header", header)
    yield from (Label("path", path) for path in paths)


def _path_names(part: FileReadings) -> list[str]:
    """Return a part's folder, sheet and file. Those of a single readout lose the number that is its age."""
    path = PurePosixPath(part.origin.file)
    names = [str(path.parent), part.origin.part, path.stem]
    if part.time.size and part.time[0] == part.time[-1]:
        age = rf"(?<![\d.])0*{re.escape(f'{part.time[0]:g}')}(?!\d)"
        return [re.sub(age, "", name) for name in names]
    return names
