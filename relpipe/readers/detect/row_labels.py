"""Tells the name of a unit from the label of a row such as `Operator`, where the row has no numbers to go by."""

from collections.abc import Sequence

from relpipe.readers.parse.cells import TEXT, cell_types
from relpipe.readers.parse.failure_words import says_all_is_well
from relpipe.readers.parse.headers import meaning


def is_label(cell: str) -> bool:
    """Tell whether a first cell has no digit, as the label of a row has none and the name of a unit usually has."""
    return not any(map(str.isdigit, cell))


def is_heading(name: str) -> bool:
    """Tell whether a first cell is empty, a known header or a phrase, and so is not the name of a unit."""
    words = [word for word in name.split() if is_label(word) and meaning(word) != "unit"]
    return not name or name.endswith(":") or len(words) > 1 or any(map(meaning, (name, *words)))


def may_be_unit(name: str, cells: Sequence[str], *, among_units: bool = False) -> bool:
    """Tell whether a row with words in place of its readings may be a unit, as `spare, melted` may.

    `cells` has an item for each readout. It is no unit if its name is a known header or a phrase, if it labels
    every readout or, outside the units, if it is written like a setting or a signature: `Approved, Lee`.
    """
    if is_heading(name):
        return False
    said = [cell for cell in cells if is_label(cell) and cell_types([cell]) == TEXT and not says_all_is_well(cell)]
    if not said or (len(cells) > 1 and all(cells)):
        return False
    return among_units or any(cells[1:]) or not (name.istitle() and cells[0][0].isupper())
