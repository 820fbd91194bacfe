"""Keeps the text that stands outside a table's rows and columns, so that the analysis can weigh it."""

from collections.abc import Iterable

from relpipe.readers import limits
from relpipe.readers.parse.cells import Row
from relpipe.readers.parse.failure_words import has_failure_word
from relpipe.readers.table import Note

_LONGEST = 300


def row_note(line: int, row: Row) -> Note:
    """Return a row's filled cells as one note."""
    return Note(line, ", ".join(filter(None, row))[:_LONGEST])


def merge_notes(notes: Iterable[Note]) -> tuple[Note, ...]:
    """Keep each text once, in order of line. Past the limit, those with a failure word are kept first."""
    first: dict[str, Note] = {}
    for note in notes:
        first.setdefault(note.text, note)
    kept = [note for note in first.values() if note.text]
    if len(kept) > limits.NOTES:
        kept = sorted(kept, key=lambda note: not has_failure_word(note.text))[: limits.NOTES]
    return tuple(sorted(kept, key=lambda note: note.line))
