"""Recognises lives that are not plain numbers: `>1000`, `100:30` or two dates, and counts such as `3/77`."""

import re
from collections.abc import Iterable, Sequence

from relpipe.readers.parse.failure_words import mentions_survival, says_failed
from relpipe.readers.parse.headers import key

_CENSORED = re.compile(r"(?:[<>≥≤]=?) *(\d.*)|(\d.*?) *(?:\+|이상)")
_DURATION = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?h(?:rs?)?)?")
_RATIO = re.compile(r"(\d{1,9}) ?(?:/|of|out of) ?(\d{1,9})")
_START = re.compile(r"start|begin|install|inservice|^datein$|시작|투입")
_END = re.compile(r"fail|end|stop|remov|^dateout$|고장|종료")


def strip_censoring_sign(cell: str) -> str:
    """Return `1000` for `>1000`, `<1000` or `1000+`. Any other cell is returned as it is."""
    match = _CENSORED.fullmatch(cell)
    return match[1] or match[2] if match else cell


def shows_censoring(cell: str) -> bool:
    """Tell whether a time cell has a censoring sign, or holds a word such as `survived` in place of a time."""
    return strip_censoring_sign(cell) != cell or (mentions_survival(cell) and says_failed(cell) is False)


def plain_life(cell: str) -> str:
    """Return a life as a plain number, without its censoring sign: `100.5` for `>100:30`."""
    cell = strip_censoring_sign(cell)
    match = _DURATION.fullmatch(cell)
    return f"{int(match[1]) + int(match[2]) / 60 + float(match[3] or 0) / 3600:.10f}" if match else cell


def is_written_life(cell: str) -> bool:
    """Tell whether a time cell shows censoring, or is written in hours and minutes."""
    return plain_life(cell) != cell or shows_censoring(cell)


def split_ratio(cell: str) -> tuple[int, int] | None:
    """Return the two numbers of a cell such as `3/77` or `3 of 77`, or None for any other cell."""
    match = _RATIO.fullmatch(cell)
    return (int(match[1]), int(match[2])) if match else None


def are_ratios(cells: Iterable[str], *, headed: bool) -> bool:
    """Tell whether a column counts units in cells such as `3/77`.

    Unless it is `headed` as a result, most of its cells must, and some cell must be no month and day.
    """
    pairs = [split_ratio(cell) for cell in cells if cell]
    found = list(filter(None, pairs))
    undated = any(min(pair) == 0 or min(pair) > 12 or max(pair) > 31 for pair in found)
    return bool(found) and (headed or (undated and 2 * len(found) > len(pairs)))


def date_columns(names: Sequence[str], dated: Sequence[bool]) -> tuple[int, int] | None:
    """Find the columns of the dates on which each unit started, and failed or was last seen working.

    `dated` says which columns hold dates. The result is None unless the headers name exactly one of each.
    """
    starts = [at for at, name in enumerate(names) if dated[at] and _START.search(key(name))]
    ends = [at for at, name in enumerate(names) if dated[at] and _END.search(key(name)) and at not in starts]
    return (starts[0], ends[0]) if len(starts) == len(ends) == 1 else None


def is_life_time(cell: str) -> bool:
    """Tell whether a cell under a life table's time is meant as data, though it may be no plain number."""
    return bool(re.match(r"[<>≥≤~= ]*\d", cell)) or says_failed(cell) is not None or mentions_survival(cell)
