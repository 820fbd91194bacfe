"""A doubt about the data, or a limit on what they support."""

from dataclasses import dataclass
from typing import Literal

from relpipe.messages import Message

Severity = Literal["info", "warning", "blocker"]


@dataclass(frozen=True, slots=True)
class Finding:
    """A blocker stands in the way of a pass."""

    code: str
    severity: Severity
    message: Message
