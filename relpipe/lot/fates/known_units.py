"""Number a lot's units, and tell for which of them a doubt can no longer change the verdict."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from relpipe.lot.dataset.exclusions import excluded_from
from relpipe.lot.types.unit import UnitResult
from relpipe.plan.plan import Plan
from relpipe.readers.parse.failure_words import mentions_failure
from relpipe.readers.parse.headers import key, meaning
from relpipe.stats.estimate import Flags, Floats, Indices

UnitKey = tuple[str, str]
"""A unit's leg and name."""

_WORD = re.compile(r"#|[^\W_\u3040-\ud7af]+(?:[./]\w+)*|[\u3040-\ud7af]+")
"""A word. One in Korean, Japanese or Chinese stands by itself, since it may follow a name with no space."""
_MOST_WORDS = 3
"""The most words in a unit's name that a text is searched for."""


class KnownUnits:
    """The units that the lot's tables name, numbered in the order in which they first stand."""

    def __init__(
        self, plan: Plan, keys: Iterable[UnitKey], outcomes: Sequence[UnitResult], no_units: Iterable[UnitKey] = ()
    ) -> None:
        self.keys = list(dict.fromkeys(keys))
        self.number = {unit: at for at, unit in enumerate(self.keys)}
        legs: dict[str, int] = {}
        self.leg = np.array([legs.setdefault(leg, len(legs)) for leg, _ in self.keys], np.intp)
        self.outcomes = [one for one in outcomes if (one.leg, one.unit) in self.number and one.count]
        self.any_failed = any(one.status == "failed" for one in outcomes)
        self._settled_from = np.full(len(self.keys), np.nan)
        if plan.exclude:
            self._settled_from[:] = [excluded_from(plan, *unit) for unit in self.keys]
        self._settled_from[[self.number[unit] for unit in no_units if unit in self.number]] = -np.inf
        for one in self.outcomes:
            if one.status == "failed":
                at, found = self.number[one.leg, one.unit], one.time_upper is not None
                first = np.nextafter(one.time, np.inf) if found else one.time * (1 - 1e-9)
                self._settled_from[at] = np.fmin(self._settled_from[at], first)

    def is_settled(self, unit: Indices, age: Floats) -> Flags:
        """Flag the cells that stand where their unit had failed, or is excluded. An unknown age is infinite."""
        return age >= self._settled_from[unit]

    @cached_property
    def _by_name(self) -> dict[str, list[int]]:
        """The units of each name, and those whose names end in each number, as `#3`."""
        found: dict[str, list[int]] = {}
        for at, (_, own) in enumerate(self.keys):
            found.setdefault(_name_key(own), []).append(at)
            if number := re.fullmatch(r"\D+(\d+)", own):
                found.setdefault(f"#{int(number[1])}", []).append(at)
        return found

    def called(self, name: str) -> list[int]:
        """Return the units of this name, however it is punctuated or padded. Each leg may have one."""
        return self._by_name.get(_name_key(name) or " ", [])

    def _numbered(self, word: str) -> list[int]:
        """Return the units that a number may mean, such as A03 for 3."""
        return self.called(word) or self._by_name.get(f"#{word.lstrip('0')}", [])

    def named_in(self, text: str) -> tuple[list[int], str]:
        """Return the units that a text names, and the text without their names.

        A bare number or letter names a unit only after a word such as `unit` or `#`, or as the first of some cells.
        """
        words, units, rest, at = _WORD.findall(text), list[int](), list[str](), 0
        about_failure = mentions_failure(text, circuit=False)
        while at < len(words):
            names = ((size, "".join(words[at : at + size])) for size in range(1, _MOST_WORDS + 1))
            size, name = next((found for found in names if words[at] != "#" and self.called(found[1])), (0, ""))
            cued = _is_cued(words[:at], about_failure=about_failure)
            bare = name.isdecimal() or len(name) == 1
            if size and (not bare or (size == 1 and (cued or (at == 0 and text.startswith(f"{name}, "))))):
                units += self.called(name)
                rest, at = rest[:-1] if cued else rest, at + size
            elif (
                cued
                and words[at].isdecimal()
                and not key(words[at - 1]).endswith("s")
                and self._numbered(words[at])
            ):
                units += self._numbered(words[at])
                rest, at = rest[:-1], at + 1
            else:
                rest, at = [*rest, words[at]], at + 1
        return units, " ".join(rest)


def _is_cued(before: list[str], *, about_failure: bool) -> bool:
    """Tell whether the words before a number make it a unit's. `Unit 2` and `#2` do, and `Oven #2` does not."""
    cues = [meaning(word) for word in before[-2:]]
    return (
        cues[-1:] == ["unit"]
        or cues in (["index"], ["unit", "index"])
        or (about_failure and cues[-1:] == ["index"])
    )


def _name_key(name: str) -> str:
    return re.sub(r"(?<!\d)0+(?=\d)", "", key(name))
