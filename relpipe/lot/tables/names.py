"""Matching the names in a plan to those in files."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase

from relpipe.lot.tables.records import Channel


def name_key(name: str) -> str:
    """A name without its letter case, spaces, underscores and degree signs."""
    return re.sub(r"[\s_°]+", "", unicodedata.normalize("NFKC", name)).casefold()


def find_name(name: str, known: Iterable[str]) -> str | None:
    """The plan's own spelling of `name`."""
    options = list(known)
    if name in options:
        return name
    return next((option for option in options if name_key(option) == name_key(name)), None)


def matches_file(file: str, patterns: Iterable[str]) -> bool:
    """Whether a pattern matches the path, any tail of it, or a folder that it lies in."""
    parts = unicodedata.normalize("NFC", file).casefold().split("/")
    tails = ["/".join(parts[start:]) for start in range(len(parts))]
    wanted = [pattern.casefold().replace("\\", "/").replace("**/", "*").removeprefix("./") for pattern in patterns]
    return any(
        tail == pattern or fnmatchcase(tail, pattern) or fnmatchcase(tail, pattern.rstrip("/") + "/*")
        for pattern in wanted
        for tail in tails
    )


def temperature_word(name: str) -> str | None:
    """`85C` for a file or sheet named like `85C_week1.csv`."""
    words = re.findall(r"(?<![A-Za-z\d.])\d{2,3} ?(?:°?C|℃)(?![A-Za-z\d])", name)
    return words[0] if len(set(words)) == 1 else None


def channel_number(label: str) -> int | None:
    """101 for `101 <R1>`, `Chan 101` or `CH101`."""
    match = re.match(r"(?i)\s*(?:ch(?:an(?:nel)?)?|kanal|채널|ai|@)?[\s._#]*(\d+)(?![\d.-])", label)
    return int(match[1]) if match else None


class ChannelIndex:
    """A log's channels by their header, their label in angle brackets, or their number."""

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
        """Every channel that `wanted` may mean. A number means the channel's own before any label."""
        numbered = self._numbered.get(int(wanted), []) if wanted.isdecimal() else []
        return numbered or self._named.get(name_key(wanted), [])
