"""The words that life tables use for a failure and for a survivor."""

import re

from relpipe.readers.parse.headers import key

_FAILED = """f failed fail fails failure dead died broken ng event exact interval intervalcensored left leftcensored
    ausfall ausgefallen 고장 불량 파손 불합격 故障"""
_SURVIVED = """s c censored censor suspended suspension survived survivor surviving running working alive ok good
    pass passed right rightcensored removed withdrawn unfailed notfailed nofailure runout intakt
    stillrunning stillworking stillok stillalive didnotfail nofail nofailures
    정상 관측중단 중단 중도절단 생존 양품 양호 합격 미고장 正常 打ち切り"""
_WORDS = dict.fromkeys(_FAILED.split(), True) | dict.fromkeys(_SURVIVED.split(), False)
_FLAGS = dict.fromkeys(("1", "1.0", "1,0", "true", "yes", "y", "예"), True) | dict.fromkeys(
    ("0", "0.0", "0,0", "false", "no", "n", "아니오", "아니요"), False
)
_SURVIVAL = re.compile(
    r"\b(still (running|working|ok|good|alive|going|on test|in test|operating|functional)|running$|working$"
    r"|surviv\w*|suspen(ded|sion)|censored|run ?out|unfailed|(no|not|never|without|not yet|didn t) fail\w*"
    r"|ongoing|on test|end of test|test (was )?(ended|stopped|end|terminated|completed?)|removed|withdrawn"
    r"|intact|ok|fine|alive|pass(ed)?|no (damage|defects?|issues?|problems?))\b"
    r"|미고장|고장 ?(없음|안 ?남)|(시험|진행|동작|작동|가동) ?중$|(?<!비)정상|생존|중단|시험 ?종료|양호"
)
_FAILURE = re.compile(
    r"\b(fail|crack|br[eo]a?k|dead|died|short|open|burn|leak|worn|wear|fractur|stop|quit|ceas|not\b|no longer|never"
    r"|until|till|before|last|then|but|fa\b)|고장|불량|파손|단선|단락|균열"
)


def says_failed(word: str) -> bool | None:
    """True for a word that means failed, False for one that means still working, None for any other."""
    return _WORDS.get(key(word))


def says_passed(word: str) -> bool:
    """Whether the word is the result of an inspection, after which the unit may have stayed on test."""
    ended = re.match(r"[sc]$|cens|susp|right|remov|withdr|runout|.*중단|중도|打", key(word))
    return says_failed(word) is False and not ended


def mentions_survival(remark: str) -> bool:
    return bool(_SURVIVAL.search(_plain(remark)))


def mentions_failure(remark: str) -> bool:
    """Whether, beside any words of survival, the remark tells of a failure or denies them."""
    return bool(_FAILURE.search(_SURVIVAL.sub(" ", _plain(remark))))


def _plain(remark: str) -> str:
    return re.sub(r"[\W_]+", " ", remark.casefold()).strip()


def is_life_time(cell: str) -> bool:
    """Whether a cell under a life table's time is meant as data, though it may be no plain number."""
    return bool(re.match(r"[<>≥≤~= ]*\d", cell)) or says_failed(cell) is not None or mentions_survival(cell)


def is_found_later(word: str) -> bool:
    """Whether the word says that the failure came at some time before the row's time."""
    return key(word).startswith(("left", "interval"))


def flag(word: str) -> bool | None:
    """A yes or no, whose meaning depends on the column's header."""
    return _FLAGS.get(word.strip().casefold())


def is_status(word: str) -> bool:
    return says_failed(word) is not None or flag(word) is not None
