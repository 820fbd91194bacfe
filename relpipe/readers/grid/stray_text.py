"""Finds the text of a chunk that no kept cell holds: dropped rows, and cells that stand under no header."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from relpipe.readers.detect.schema import Schema
from relpipe.readers.grid.assemble import Mask
from relpipe.readers.grid.notes import column_notes, row_note, unlike_rows
from relpipe.readers.parse.cells import TEXT, Cells, Row, cell_types
from relpipe.readers.parse.failure_words import has_failure_word, is_status, means_failed, says_passed
from relpipe.readers.parse.headers import STATUS_MEANINGS, meaning
from relpipe.readers.parse.numbers import parse_number
from relpipe.readers.parse.typed_cells import means_unmeasured
from relpipe.readers.table import Note


def dropped_rows(schema: Schema, cells: Cells, dropped: Mask, summaries: Mask, *, across: bool) -> Iterator[Note]:
    """Yield a note for each dropped row that holds words, or is among the `summaries`.

    Under times `across`, a line's cells are joined again.
    """
    if not len(rows := np.flatnonzero(dropped)):
        return
    if not across:
        texts = [column.take(rows) for column in cells.columns if column.type == pa.string()]
        picked = rows[unlike_rows(texts)].tolist() if texts else []
        found = {int(cells.lines[row]): cells.row(row) for row in picked}
    else:
        # The time and the parameter come from the header, and not from the line.
        headed = {*schema.timing.columns, schema.timing.elapsed}
        headed |= {field.at for field in schema.fields if field.meaning == "channel"}
        own = [column.take(rows).to_pylist() for at, column in enumerate(cells.columns) if at not in headed]
        found = {}
        for line, row in zip(cells.lines[rows].tolist(), zip(*own, strict=True), strict=True):
            found[line] = [*dict.fromkeys([*found.get(line, ()), *filter(None, row)])]
    labelled = set(cells.lines[summaries].tolist())
    yield from (row_note(line, row) for line, row in found.items() if line in labelled or _holds_words(row))
    for line, said in found.items() if across else ():
        yield from (row_note(line, [said[0], cell]) for cell in said[2:] if means_failed(cell))


def cells_of_units(schema: Schema, cells: Cells, untimed: Mask) -> Iterator[Note]:
    """Under units across, yield a note for each cell that singles out its unit in a row like `Result` or `Bin`."""
    fields = [field for field in schema.fields if field.column.role == "measured"]
    if schema.kind != "log" or len(fields) < 2:
        return
    for at in np.flatnonzero(untimed).tolist():
        row = [*cells.row(at), *[""] * len(cells.columns)]
        label = ", ".join(filter(None, row[: fields[0].at]))
        if not label or _is_footer(label, [row[field.at] for field in fields]):
            continue
        said = ["" if means_unmeasured(cell := row[field.at]) or says_passed(cell) else cell for field in fields]
        # Where no two cells agree, none is the usual one.
        usual = Counter(["", *said]).most_common(1)[0][0]
        # A row that labels every unit, as `Lot, A, A, B, B` does, singles out none.
        labels = all(said) and len(said) - said.count(usual) > len(said) / 3
        for field, cell in zip(fields, said, strict=True):
            if cell and ((_differs(cell, usual) and not labels) or has_failure_word(cell) or cell in ("F", "X")):
                yield row_note(int(cells.lines[at]), [field.column.label, label, cell])


def _is_footer(label: str, cells: Row) -> bool:
    """Tell whether a row is like a setting or a signature: it starts beside its label, and has gaps."""
    if not cells[0] or all(cells) or meaning(label) in STATUS_MEANINGS or any(map(is_status, filter(None, cells))):
        return False
    return label.endswith(":") or not cells[0][0].islower() or len(cells[0].split()) > 2


def _differs(cell: str, usual: str) -> bool:
    """Tell whether a cell is unlike the usual one. Measured numbers, with decimals, must be far apart."""
    own, other = parse_number(cell), parse_number(usual)
    if own is not None and other is not None and (own % 1 > 0 or other % 1 > 0):
        return abs(own - other) > 2 * min(abs(own), abs(other))
    return cell != usual


def _holds_words(row: Row) -> bool:
    cells = zip(row, cell_types(row), strict=True)
    return any(
        means_failed(cell) or (letter == TEXT and not means_unmeasured(cell)) for cell, letter in cells if cell
    )


def unheaded_cells(schema: Schema, cells: Cells, keep: Mask, units: pa.Array | None) -> Iterator[Note]:
    """Yield a note for the cells of kept rows that lie beyond the header or in a column that has none."""
    for at in schema.blank:
        if cells.columns[at].null_count < len(keep):
            yield from column_notes(cells.lines, cells.columns[at], np.flatnonzero(keep), units)
    yield from cells_beyond_header(cells, keep, units)


def cells_beyond_header(cells: Cells, keep: Mask, units: pa.Array | None) -> list[Note]:
    """Return a note for each kept row that has more cells than the header."""
    width = len(cells.columns)
    beyond = {line: ", ".join(filter(None, row[width:])) for line, row in cells.ragged.items() if any(row[width:])}
    if not beyond:
        return []
    texts = pa.array([beyond.get(line) for line in cells.lines.tolist()], pa.string())
    return column_notes(cells.lines, texts, np.flatnonzero(keep), units)
