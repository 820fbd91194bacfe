"""Recognises lives that are not plain numbers: `>1000` and `1000+`, or a start date and an end date."""

import re
from collections.abc import Sequence

from relpipe.readers.parse.failure_words import mentions_survival, says_failed
from relpipe.readers.parse.headers import key

_CENSORED = re.compile(r"(?:[<>≥≤]=?) *(\d.*)|(\d.*?) *(?:\+|이상)")
_START = re.compile(r"start|begin|install|inservice|^datein$|시작|투입")
_END = re.compile(r"fail|end|stop|remov|^dateout$|고장|종료")


def strip_censoring_sign(cell: str) -> str:
    """Return `1000` for `>1000`, `<1000` or `1000+`. Any other cell is returned as it is."""
    match = _CENSORED.fullmatch(cell)
    return match[1] or match[2] if match else cell


def shows_censoring(cell: str) -> bool:
    """Tell whether a time cell has a censoring sign, or holds a word such as `survived` in place of a time."""
    return strip_censoring_sign(cell) != cell or (mentions_survival(cell) and says_failed(cell) is False)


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
