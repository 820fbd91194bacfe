"""The words that life tables use for a failure and for a survivor."""

from relpipe.readers.headers import key

_FAILED = """f failed fail fails failure dead died broken ng event exact interval intervalcensored left leftcensored
    ausfall ausgefallen 고장 불량 파손 불합격 故障"""
_SURVIVED = """s c censored censor suspended suspension survived survivor surviving running working alive ok good
    pass passed right rightcensored removed withdrawn unfailed notfailed nofailure runout intakt
    정상 관측중단 중단 중도절단 생존 양품 양호 합격 미고장 正常 打ち切り"""
_WORDS = dict.fromkeys(_FAILED.split(), True) | dict.fromkeys(_SURVIVED.split(), False)
_FLAGS = dict.fromkeys(("1", "1.0", "1,0", "true", "yes", "y", "예"), True) | dict.fromkeys(
    ("0", "0.0", "0,0", "false", "no", "n", "아니오", "아니요"), False
)


def says_failed(word: str) -> bool | None:
    """True for a word that means failed, False for one that means still working, None for any other."""
    return _WORDS.get(key(word))


def is_found_later(word: str) -> bool:
    """Whether the word says that the failure came at some time before the row's time."""
    return key(word).startswith(("left", "interval"))


def flag(word: str) -> bool | None:
    """A yes or no, whose meaning depends on the column's header."""
    return _FLAGS.get(word.strip().casefold())


def is_status(word: str) -> bool:
    return says_failed(word) is not None or flag(word) is not None
