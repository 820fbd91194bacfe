"""Keeps the text that stands outside a table's rows and columns, so that the analysis can weigh it."""

from collections.abc import Iterable, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from relpipe.readers import limits
from relpipe.readers.grid.assemble import as_mask, cell_codes
from relpipe.readers.parse.cells import Row
from relpipe.readers.parse.failure_words import has_failure_word
from relpipe.readers.table import Note

_LONGEST = 300
_MOST_KINDS = 10_000
"""The most different texts that are looked at in one chunk."""


def row_note(line: int, row: Row) -> Note:
    """Return a row's filled cells as one note."""
    return Note(line, ", ".join(filter(None, row))[:_LONGEST])


def column_notes(lines: np.ndarray, cells: pa.Array, rows: np.ndarray, owners: pa.Array | str | None) -> list[Note]:
    """Return a note for each filled cell in `rows`. It begins with any `owners`: the row's unit, or a header."""
    rows = rows[as_mask(cells.take(rows).is_valid())]
    if not len(rows):
        return []
    texts = cells.take(rows)
    if owners is not None:
        fronts, joint = (owners, ": ") if isinstance(owners, str) else (owners.take(rows), ", ")
        texts = pc.coalesce(pc.binary_join_element_wise(fronts, texts, joint), texts)
    return [row_note(int(lines[rows[at]]), [texts[at].as_py()]) for at in unlike_rows([texts])]


def unlike_rows(columns: Sequence[pa.Array]) -> list[int]:
    """Pick the rows of some text columns that are worth a note, so that a long log costs little time.

    Of many rows, only the first is picked of those that differ in their digits alone.
    """
    if len(columns[0]) <= limits.NOTES:
        return list(range(len(columns[0])))
    texts = pc.binary_join_element_wise(*columns, ",", null_handling="replace")
    codes = cell_codes(pc.replace_substring_regex(texts, r"[\d.+-]+", ""))
    return np.unique(codes, return_index=True)[1][:_MOST_KINDS].tolist()


def merge_notes(notes: Iterable[Note]) -> tuple[Note, ...]:
    """Keep each text once, in order of line. Past the limit, those with a failure word are kept first."""
    first: dict[tuple[str, str], Note] = {}
    for note in notes:
        first.setdefault((note.text, note.column), note)
    kept = [note for note in first.values() if note.text]
    if len(kept) > limits.NOTES:
        kept = sorted(kept, key=lambda note: not has_failure_word(note.text))[: limits.NOTES]
    return tuple(sorted(kept, key=lambda note: note.line))
