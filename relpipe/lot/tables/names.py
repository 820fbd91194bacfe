"""Match the names of units, legs, files and channels in a plan to those in the files, however they are spelt."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase

from relpipe.lot.tables.records import Channel


def name_key(name: str) -> str:
    """Return the form in which names are compared: without letter case, spaces, underscores or degree signs."""
    return re.sub(r"[\s_°]+", "", unicodedata.normalize("NFKC", name)).casefold()


def find_name(name: str, known: Iterable[str]) -> str | None:
    """Return the spelling of `name` among the `known` names, or None. An exact match comes first."""
    options = list(known)
    if name in options:
        return name
    return next((option for option in options if name_key(option) == name_key(name)), None)


def matches_file(file: str, patterns: Iterable[str]) -> bool:
    """Tell whether any glob pattern matches the path, a tail of it, or a folder that it lies in, in any case."""
    parts = unicodedata.normalize("NFC", file).casefold().split("/")
    tails = ["/".join(parts[start:]) for start in range(len(parts))]
    wanted = [pattern.casefold().replace("\\", "/").replace("**/", "*").removeprefix("./") for pattern in patterns]
    return any(
        tail == pattern or fnmatchcase(tail, pattern) or fnmatchcase(tail, pattern.rstrip("/") + "/*")
        for pattern in wanted
        for tail in tails
    )


def temperature_word(name: str) -> str | None:
    """Return the temperature in a name, such as `85C` in `85C_week1.csv`, or None if it has none or several."""
    words = re.findall(r"(?<![A-Za-z\d.])\d{2,3} ?(?:°?C|℃)(?![A-Za-z\d])", name)
    return words[0] if len(set(words)) == 1 else None


def channel_number(label: str) -> int | None:
    """Return the number in a label such as `101 <R1>`, `Chan 101` or `CH101`, or None if it starts with none."""
    match = re.match(r"(?i)\s*(?:ch(?:an(?:nel)?)?|kanal|채널|ai|@)?[\s._#]*(\d+)(?![\d.-])", label)
    return int(match[1]) if match else None


class ChannelIndex:
    """An index of a log's channels by their header, their label in angle brackets, and their number."""

    def __init__(self, channels: Sequence[Channel]) -> None:
        self._named: dict[str, list[Channel]] = {}
        self._numbered: dict[int | None, list[Channel]] = {}
        for channel in channels:
            for name in {
                name_key(name) for name in (channel.name, channel.label, *re.findall("<(.+)>", channel.name))
            }:
                self._named.setdefault(name, []).append(channel)
            self._numbered.setdefault(channel_number(channel.label), []).append(channel)

    def find(self, wanted: str) -> list[Channel]:
        """Return every channel that `wanted` may mean. A number matches channel numbers before labels."""
        numbered = self._numbered.get(int(wanted), []) if wanted.isdecimal() else []
        return numbered or self._named.get(name_key(wanted), [])
