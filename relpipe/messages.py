"""Sentences for the reader of a report, worded late so that they can be shown in either language.

A translation is a line in any `locale/<language>/*.yaml`: the English template, then its translation.
"""

import math
from functools import cache
from string import Formatter
from typing import Any


def figure(value: float, digits: int = 3) -> str:
    """A number for prose: `digits` significant digits, grouped thousands, no trailing zeros."""
    if not math.isfinite(value):
        return "∞" if value > 0 else "−∞" if value < 0 else "—"
    if value != 0 and not 1e-4 <= abs(value) < 1e12:
        return f"{value:.{digits}g}"
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:,.12g}"


class Message:
    """An English `str.format` template and its values.

    The template must be a literal, so that the test of the translations finds it. A float with no format
    of its own gets three significant digits, a list is joined with commas, and a Message is translated too.
    """

    __slots__ = ("template", "values")

    def __init__(self, template: str, /, **values: Any) -> None:
        self.template = template
        self.values = values

    def text(self, language: str = "en") -> str:
        template = translations(language).get(self.template, self.template)
        return "".join(
            literal + ("" if name is None else _word(self.values[name], spec or "", language))
            for literal, name, spec, _ in Formatter().parse(template)
        )

    def filled(self, **values: Any) -> "Message":
        """The same template with these values, for a message that is kept in a table with its fields open."""
        return Message(self.template, **values)

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        return f"Message({self.text() if self.values else self.template!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and self.text() == other.text()

    def __hash__(self) -> int:
        return hash(self.text())


_LISTED = 12


def _word(value: Any, spec: str, language: str) -> str:
    if isinstance(value, Message):
        return value.text(language)
    if isinstance(value, list | tuple):
        listed = ", ".join(_word(item, spec, language) for item in value[:_LISTED])
        return listed + (f" … (+{len(value) - _LISTED:,})" if len(value) > _LISTED else "")
    if isinstance(value, float) and not spec:
        return figure(value)
    return format(value, spec)


@cache
def translations(language: str) -> dict[str, str]:
    """English template to its translation; empty for English."""
    if language == "en":
        return {}
    from importlib.resources import files

    from ruamel.yaml import YAML

    catalogue: dict[str, str] = {}
    for file in sorted((files("relpipe") / "locale" / language).iterdir(), key=lambda file: file.name):
        catalogue.update(YAML(typ="safe").load(file.read_text(encoding="utf-8")))
    return catalogue


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, such as "1 file" or "1,200 files"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
