"""Tells whether a status, a typed cell or a remark speaks of a failure or of a survivor.

`_FAILED` and `_FAILED_CJK` mean failed wherever they stand, and each use adds words of its own:

- a life table's status, which is refused if it is not known: `says_failed`
- a readout sheet's cells: `means_failed` and `has_failure_word`
- the remarks of a life table that has no status: `mentions_survival` and `contradicts_survival`
- other columns, and notes: `mentions_failure`, `reports_failure`, `is_named_failed`, `header_sense` and
  `says_all_is_well`

The last five, and `contradicts_survival`, play no part in what is stored. A word that changes the answer of
another function here may call for a new `READER_VERSION`. A remark in words that are not here is not lost:
`lot.fates` finds it by where it stands.
"""

import re
import unicodedata

from relpipe.readers.parse.headers import key
from relpipe.readers.parse.typed_cells import means_unmeasured

_FAILED = "failed fails failure fail dead died broken ng ausfall ausgefallen"
_FAILED_CJK = "고장 불량 파손 불합격 故障"
"""These are also found inside a longer word, since no space need follow them."""

_FAILED_CODES = "f event exact interval intervalcensored left leftcensored lc ic if"
_SURVIVED = """s c censored censor suspended suspension survived survivor surviving running working alive ok good
    pass passed right rightcensored rc removed withdrawn unfailed notfailed nofailure runout intakt
    stillrunning stillworking stillok stillalive didnotfail nofail nofailures
    정상 관측중단 중단 중도절단 생존 양품 양호 합격 미고장 正常 打ち切り"""
_STATUSES = dict.fromkeys(f"{_FAILED} {_FAILED_CJK} {_FAILED_CODES}".split(), True)
_STATUSES |= dict.fromkeys(_SURVIVED.split(), False)
_FLAGS = dict.fromkeys(("1", "1.0", "1,0", "true", "yes", "y", "예"), True) | dict.fromkeys(
    ("0", "0.0", "0,0", "false", "no", "n", "아니오", "아니요"), False
)

_TYPED = _FAILED.replace(" ", "|")
_TYPED += r"|n\.g|broke|reject(?:ed)?|defective|defekt|vented|burnt|burned|burst|blown|cracked"
_TYPED_CJK = _FAILED_CJK.replace(" ", "|") + "|단락|단선|쇼트|오픈|不良|短絡|断線|不合格"
_CIRCUIT = r"short(?:ed)?|open"
_WORD = rf"(?:{_TYPED}|{_CIRCUIT}|{_TYPED_CJK})"
_WHOLE_CELL = re.compile(rf"{_WORD}(?:\W*(?:{_WORD}|circuit(?:ed)?))*\W*(?:[(\[].*[)\]])?")
_ANYWHERE = re.compile(rf"\b(?:{_TYPED}|{_CIRCUIT})\b|{_TYPED_CJK}")
_DENIAL = re.compile(
    rf"\b(?:no|not|never|without|non|0)[ -](?:\w+ )?{_WORD}(?:(?: or |/){_WORD})*|미고장|{_WORD} ?(?:없|아님|なし)"
    r"|pass ?/ ?fail|short[ -](?:term|time|delay)"
)
_DAMAGE = re.compile(
    r"\b(?:leaked|leaking|fractured|worn.?out|nok|not (?:ok|pass(?:ed)?)|nicht bestanden|n\.?i\.?o)\b"
    r"|^(?:crack|leak|fracture|worn)$|균열|부적합"
)
"""The nouns count only as a whole cell, since `leak test` and `leakage` tell of no failure."""
_HARM = (
    r"(?:crack|leak|fracture|damage|defect|change|issue|problem|remark|comment|anomal|abnormal|finding|fault"
    r"|delamin|discolo|corro|bulg|swell|deform|degrad|drift)\w*"
)
_NO_DAMAGE = re.compile(
    rf"\b(?:no|not|never|without|free of)[ -](?:(?:visible|visual|sign of|signs of) )?(?:{_HARM}|worn)"
    rf"(?:(?: or |/|, ){_HARM})*|\b{_HARM}[ :-]+(?:none|no|free)\b|n['’]t {_HARM}"
    r"|(?:균열|크랙|이상|특이 ?(?:사항|점)|문제|변화|변색) ?(?:없\w*|무|아님|미발생|검사)|異常なし|問題なし"
    r"|(?<![\w.])(?:i\.o|o\.b)\b|ohne befund|keine auffälligkeit\w*"
)
_WELL = re.compile(
    r"normal|nominal|stable|unchanged|none|nothing|nil|okay|checked|inspected|measured|expected|spec|limits"
    r"|tolerance|acceptable|accepted|conforms|functional|ordnung|bestanden|unauffällig|적합|만족|正常|良好"
)
_FILLER = re.compile(
    r"\d+h?|all|is|are|was|looks?|and|at|after|h|units?|visual(?:ly)?|check|inspection|found|seen|observed|to"
    r"|report|as|in|within|meets|외관|동작|규격"
)
"""Words that add nothing to a remark that all is well, and say nothing by themselves."""
_SUBJECT = re.compile(
    r"\bfailed (?:units|parts|samples)|\b(?:failures?|fails?|ausfall|reject)\b|고장|불량|故障|不良"
)
_COUNTED = r"(?:(?:number|no\.?|total)(?: of)? )?(?:fail\w*(?: units)?|rejects?|ausfälle|(?:고장|불량) ?\w*)"
_EVENT = re.compile(
    r"(?:^|[:,] ?)(?:fail|reject|고장|불량)\W*$|\b[1-9]\d* (?:\w+ )?(?:fail|reject)|(?:고장|불량) ?발생"
    rf"|(?:^|[,;] ?){_COUNTED} ?[:,] ?(?:0, )*[1-9]\d*(?![\d.%]| ?[%h])"
)
_NO_EVENT = re.compile(r"=|\b(?:if|when|means|criteri\w+)\b|[:,] ?(?:0|none|no)(?: ?/ ?\d+)?\W*$|pass\W+fail")

_SURVIVAL = re.compile(
    r"\b(still (running|working|ok|good|alive|going|on test|in test|operating|functional)|running$|working$"
    r"|surviv\w*|suspen(ded|sion)|censored|run ?out|unfailed|(no|not|never|without|not yet|didn t) fail\w*"
    r"|ongoing|on test|end of test|test (was )?(ended|stopped|end|terminated|completed?)|removed|withdrawn"
    r"|intact|ok|fine|alive|pass(ed)?|no (damage|defects?|issues?|problems?))\b"
    r"|미고장|고장 ?(없음|안 ?남)|(시험|진행|동작|작동|가동) ?중$|(?<!비)정상|생존|중단|시험 ?종료|양호"
)
_DOUBT = re.compile(
    r"\b(fail|crack|br[eo]a?k|dead|died|short|open|burn|leak|worn|wear|fractur|stop|quit|ceas|not\b|no longer|never"
    r"|until|till|before|last|then|but|fa\b|n g\b)|고장|불량|파손|단선|단락|균열"
)
"""Stems that put a survival in doubt, even where they are denied."""
_MORE_SURVIVORS = re.compile(
    r"\b(?:other|remaining|rest|all others)\b.*(?:surviv|pass|no fail|not fail|still|suspended|censored)"
    r"|\d+ (?:\w+ )?(?:survivors|suspensions|survived|still|did not fail)|나머지"
)


def says_failed(word: str) -> bool | None:
    """Return True for a status that means failed, False for one that means still working, and None for others."""
    return _STATUSES.get(key(word))


def says_passed(word: str) -> bool:
    """Tell whether a status is the result of an inspection, after which the unit may have stayed on test."""
    ended = re.match(r"[sc]$|rc$|cens|susp|right|remov|withdr|runout|.*중단|중도|打", key(word))
    return says_failed(word) is False and not ended


def is_found_later(word: str) -> bool:
    """Tell whether a status says left- or interval-censored: the failure was found some time after it happened."""
    return key(word).startswith(("left", "interval")) or key(word) in ("lc", "ic", "if")


def flag(word: str) -> bool | None:
    """Read a yes or a no, such as 1 or `false`, or return None. The column's header says which means failed."""
    return _FLAGS.get(word.strip().casefold())


def is_status(word: str) -> bool:
    """Tell whether a word is a known status, a yes or a no."""
    return says_failed(word) is not None or flag(word) is not None


def means_failed(text: str) -> bool:
    """Tell whether a whole typed cell says failed, as `SHORT`, `failed open` and `NG (cracked)` do."""
    return bool(_WHOLE_CELL.fullmatch(_folded(text)))


def has_failure_word(text: str) -> bool:
    """Tell whether the text holds one of the words of `means_failed`, other than to deny it."""
    return bool(_ANYWHERE.search(_DENIAL.sub(" ", _folded(text))))


def mentions_failure(remark: str, *, circuit: bool = True) -> bool:
    """Tell whether a remark may report a failure: it has a failure word, or reports damage.

    Without `circuit`, `open` and `short` do not count, since they also describe doors, fixtures and tests.
    """
    text = _folded(remark)
    worded = has_failure_word(text) and (circuit or has_failure_word(re.sub(r"\b(?:short|open)\b", " ", text)))
    return worded or bool(_DAMAGE.search(_NO_DAMAGE.sub(" ", text)))


def reports_failure(note: str) -> bool:
    """Tell whether a title or a note says that something failed, and does not just name the subject of failure.

    `Two units cracked`, `1 failure` and `Result: FAIL` do. `Time to failure`, `F = failed` and `Failed: 0` do not.
    """
    text = _folded(note)
    if _NO_EVENT.search(text):
        return False
    event = _EVENT.search(_DENIAL.sub(" ", text))
    return bool(event) or mentions_failure(_SUBJECT.sub(" ", _DENIAL.sub(" ", text)), circuit=False)


def is_named_failed(name: str) -> bool:
    """Tell whether a file, a sheet or a unit is named as failed, as `A03_FAIL` and `Rejects` are."""
    words = re.split(r"[\W_]+", _folded(name))
    said = (
        means_failed(word.removesuffix("s")) for word in words if not re.fullmatch(rf"{_CIRCUIT}|failures?", word)
    )
    return any(said) and not any(word.startswith("pass") for word in words)


def header_sense(header: str) -> bool | None:
    """Return True if a yes under this header means failed, False if it means passed, and None if neither."""
    word = key(header)
    if "pass" in word and "fail" in word:
        return None
    if re.fullmatch("pass.{0,4}", word) or says_passed(header):
        return False
    return True if re.fullmatch("(is)?fail.{0,4}", word) or mentions_failure(header, circuit=False) else None


def says_all_is_well(remark: str) -> bool:
    """Tell whether a remark says nothing, or only that the unit is sound, as `ok` and `no visible cracks` do."""
    text = _folded(remark)
    if means_unmeasured(text) or says_passed(text):
        return True
    rest = _SURVIVAL.sub(" ", _unpunctuated(_NO_DAMAGE.sub(" ", _DENIAL.sub(" ", text))))
    words = [word for word in rest.split() if not (_WELL.fullmatch(word) or says_passed(word))]
    sound = rest != _unpunctuated(text) or len(words) < len(rest.split())
    return sound and all(map(_FILLER.fullmatch, words))


def mentions_survival(remark: str) -> bool:
    """Tell whether a remark holds words such as `still running`, `removed` or `no failure`."""
    return bool(_SURVIVAL.search(_unpunctuated(remark)))


def contradicts_survival(remark: str) -> bool:
    """Tell whether the rest of a remark that mentions survival puts it in doubt, as in `ok until 300 h`."""
    rest = _SURVIVAL.sub(" ", _unpunctuated(remark))
    return bool(_DOUBT.search(rest)) or has_failure_word(rest)


def tells_of_more_units(note: str) -> bool:
    """Tell whether a note under a table of failures says that the other units survived."""
    return bool(_MORE_SURVIVORS.search(_folded(note)))


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().strip()


def _unpunctuated(remark: str) -> str:
    return re.sub(r"[\W_]+", " ", remark.casefold()).strip()
