"""Findings: what relpipe has to say about a lot's data, or about the limits of what they support.

Every code that the analysis can raise has an entry in the catalogue, `findings.yaml`, which gives its severities,
its meaning and its remedy.
"""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Literal

from relpipe.messages import Message

Severity = Literal["info", "warning", "blocker"]


@dataclass(frozen=True, slots=True)
class Finding:
    """One thing that was seen in a lot. A blocker rules out a pass, while a warning or an info does not.

    `code` names its kind in the catalogue, and `message` gives the particulars.
    """

    code: str
    severity: Severity
    message: Message


@dataclass(frozen=True, slots=True)
class CatalogueEntry:
    """What a code means in any lot, and what to do about it."""

    topic: str
    severities: list[Severity]
    meaning: str
    remedy: str


@cache
def catalogue() -> dict[str, CatalogueEntry]:
    """Every finding's entry, by its code, in the order of the manual."""
    from ruamel.yaml import YAML

    topics = YAML(typ="safe").load((files("relpipe") / "findings.yaml").read_text(encoding="utf-8"))
    return {
        code: CatalogueEntry(topic, **entry) for topic, codes in topics.items() for code, entry in codes.items()
    }
