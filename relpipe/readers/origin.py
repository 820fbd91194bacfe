"""A file, or a member of an archive, about to be read."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from relpipe.readers.table import ReadOptions
from relpipe.readers.text import Opener

if TYPE_CHECKING:
    from relpipe.readers.described import Described


@dataclass(frozen=True, slots=True)
class Origin:
    name: str
    open: Opener
    """Gives the bytes from the start, each time that it is called."""
    options: ReadOptions
    resume: dict[str, Any] | None = None
    described: "Described | None" = None
    """The user's description of this file's format."""
