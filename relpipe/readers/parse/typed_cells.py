"""What people type on a readout sheet in place of a number, or beside one."""

import math
import re
import unicodedata

from relpipe.readers.parse.headers import key
from relpipe.readers.parse.numbers import parse_number, special_value
from relpipe.readers.table import Column
from relpipe.units import is_unit, tidy_unit

_FAILED = (
    r"fail(?:ed|s|ure)?|n\.?g|dead|died|broken?|rejected|reject|defective|vented|burnt|burned|burst|blown|cracked"
    r"|ausfall|ausgefallen|defekt"
)
_CIRCUIT = r"short(?:ed)?|open"
_ASIAN = "단락|단선|불량|고장|파손|불합격|쇼트|오픈|故障|不良|短絡|断線|不合格"
_WORD = rf"(?:{_FAILED}|{_CIRCUIT}|{_ASIAN})"
_PLAINLY = re.compile(rf"{_WORD}(?:\W*(?:{_WORD}|circuit(?:ed)?))*\W*(?:[(\[].*[)\]])?")
_MENTION = re.compile(rf"\b(?:{_FAILED}|{_CIRCUIT})\b|{_ASIAN}")
_DENIAL = re.compile(
    rf"\b(?:no|not|never|without|non|0)[ -](?:\w+ )?{_WORD}(?:(?: or |/){_WORD})*|미고장|{_WORD} ?(?:없|아님|なし)"
    r"|pass ?/ ?fail|short[ -](?:term|time|delay)"
)
_UNMEASURED = re.compile(
    r"not(measured|tested|read|taken|done|available)|n[mt]|noreading|skipped|tbd|측정안함|未測定"
)
_ANNOTATED = re.compile(r"[*†‡※]*(?P<number>.*?\d.*?) ?(?:[*†‡※#]+\d?\)?|[¹²³]|[(\[](?P<remark>[^()\[\]]*)[)\]])")
_MORE_UNITS = re.compile(
    r"\b(?:other|remaining|rest|all others)\b.*(?:surviv|pass|no fail|not fail|still|suspended|censored)"
    r"|\d+ (?:\w+ )?(?:survivors|suspensions|survived|still|did not fail)|나머지"
)
_AS_TYPED = "{} (as typed)"


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().strip()


def means_failed(text: str) -> bool:
    """Whether the whole cell says so, as `SHORT`, `failed open` and `NG (cracked)` do."""
    return bool(_PLAINLY.fullmatch(_plain(text)))


def mentions_failure(text: str) -> bool:
    """Whether a remark speaks of a failure, other than to deny one."""
    return bool(_MENTION.search(_DENIAL.sub(" ", _plain(text))))


def tells_of_more_units(text: str) -> bool:
    """Whether a note under a table of failures says that the others survived."""
    return bool(_MORE_UNITS.search(_plain(text)))


def names_a_circuit(text: str) -> bool:
    """`open` and `short` also describe doors, fixtures and tests."""
    return not mentions_failure(re.sub(_CIRCUIT, " ", _plain(text)))


def means_unmeasured(text: str) -> bool:
    return math.isnan(special_value(text) or 0) or bool(_UNMEASURED.fullmatch(key(text)))


def annotated_number(text: str, mark: str, unit: str | None) -> float | None:
    """The number in `71.2*` or `108.2 (recheck)`. A remark that holds a unit or another number may change it."""
    match = _ANNOTATED.fullmatch(text.strip())
    if not match:
        return None
    remark = (match["remark"] or "").strip()
    if remark and is_unit(tidy_unit(remark)):
        return parse_number(f"{match['number']} {remark}", mark, unit)
    if re.search(r"\d[\d.,]|[x×^e]-?\d", remark):
        return None
    return parse_number(match["number"], mark, unit)


def as_typed(column: Column) -> Column:
    """The column that keeps the text of those cells of `column` that are not bare numbers."""
    name = _AS_TYPED.format(column.name)
    return Column(name, name, None, "text")


def is_as_typed(column: Column) -> bool:
    return column.name.endswith(_AS_TYPED.format(""))
