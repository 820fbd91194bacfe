"""Find the columns that only count a unit's readings at one age, as `Run` does with 1 and, on a retest, 2.

The cells must bear that out on every row. They cannot tell such a count from a bin of 2, nor a tick under `Retest`
from one under `Leak`, so there the header decides.
"""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from relpipe.lot.dataset.file_readings import FileReadings
from relpipe.lot.dataset.repeats.gather import Repeats
from relpipe.readers.parse.failure_words import flag, header_sense, mentions_failure
from relpipe.readers.parse.headers import key, meaning
from relpipe.stats.degradation.repeated_readings.retests import counts_repeats
from relpipe.stats.estimate import Floats

_MOST_RUNS = 10
_GRADE = re.compile("bin|grade|class|code|등급")
_AGAIN = re.compile(
    r"(re(test|meas|peat|run|try|read|check)(s|ed|ured?)?|run|재(측정|시험|검사?)(여부)?)(no|number)?"
)


def retest_counters(tied: Sequence[Repeats], readings: Sequence[FileReadings]) -> set[str]:
    """Return the headers of such columns. `tied` are the series that have several readings at an age."""
    columns: dict[str, dict[int, pa.ChunkedArray]] = {}
    measured = {part.column for part in readings} if tied else set()
    for number, table in {id(part.origin): part.origin.table for part in (readings if tied else ())}.items():
        for at, column in enumerate(table.columns):
            if column.name not in measured and not column.typed_for:
                columns.setdefault(column.name, {})[number] = table.data[f"c{at}"]
    return {name for name, cells in columns.items() if any(_counts(tied, cells, first) for first in _firsts(name))}


def _firsts(header: str) -> tuple[int, ...]:
    """Return the numbers that a column of this header may give to a first reading."""
    if header_sense(header) is not None or mentions_failure(header) or _GRADE.search(key(header)):
        return ()
    if _AGAIN.fullmatch(key(header)):
        return 0, 1
    return (1,) if meaning(header) in (None, "index") else ()


def _counts(tied: Sequence[Repeats], cells: Mapping[int, pa.ChunkedArray], first: int) -> bool:
    """Tell whether a column, given by its table's origin, counts from `first` on the repeats and nowhere else."""
    turns = {table: _turns(own, first) for table, own in cells.items()}
    unexplained = {table: own != 0 for table, own in turns.items()}
    if any(np.isnan(own).any() for own in turns.values()) or not any(own.any() for own in unexplained.values()):
        return False
    for found in tied:
        turn = np.zeros(len(found.age))
        for at, part in enumerate(found.parts):
            if (table := id(part.origin)) in turns:
                rows = found.row[own := found.part == at]
                turn[own], unexplained[table][rows] = turns[table][rows], False
        if not counts_repeats(found.age, found.distinct(), turn):
            return False
    return not any(own.any() for own in unexplained.values())


def _turns(cells: pa.ChunkedArray, first: int) -> Floats:
    """Return how far each cell has counted from `first`. A blank or a no is 0, a yes 1, other text NaN."""
    texts = cells.cast(pa.string()).fill_null("")
    if len(distinct := texts.unique()) > _MOST_RUNS:
        return np.full(len(cells), np.nan)

    def turn(text: str) -> float:
        if text.isdecimal():
            return float(text) - first
        ticked = text in ("x", "X") or bool(_AGAIN.fullmatch(key(text))) or flag(text)
        return 0.0 if not text else np.nan if first or ticked is None else float(ticked)

    return np.array([turn(text) for text in distinct.to_pylist()])[pc.index_in(texts, distinct).to_numpy()]
