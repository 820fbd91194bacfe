"""Reads what people type on a readout sheet beside a number, or in place of one that was not measured."""

import math
import re

from relpipe.readers.parse.headers import key
from relpipe.readers.parse.numbers import parse_number, special_value
from relpipe.units import is_unit, tidy_unit

_UNMEASURED = re.compile(
    r"not(measured|tested|read|taken|done|available)|n[mt]|noreading|skipped|tbd|측정안함|未測定"
)
_ANNOTATED = re.compile(r"[*†‡※]*(?P<number>.*?\d.*?) ?(?:[*†‡※#]+\d?\)?|[¹²³]|[(\[](?P<remark>[^()\[\]]*)[)\]])")


def means_unmeasured(text: str) -> bool:
    """Tell whether a cell says that no reading was taken, as `-`, `n/a` and `not measured` do."""
    return math.isnan(special_value(text) or 0) or bool(_UNMEASURED.fullmatch(key(text)))


def annotated_number(text: str, decimal: str, unit: str | None) -> float | None:
    """Return the number in `71.2*` or `108.2 (recheck)`, in `unit`, or None if the cell has no such form.

    A unit in the brackets is applied. Another number there may change the reading, so the result is then None.
    """
    match = _ANNOTATED.fullmatch(text.strip())
    if not match:
        return None
    remark = (match["remark"] or "").strip()
    if remark and is_unit(tidy_unit(remark)):
        return parse_number(f"{match['number']} {remark}", decimal, unit)
    if re.search(r"\d[\d.,]|[x×^e]-?\d", remark):
        return None
    return parse_number(match["number"], decimal, unit)
