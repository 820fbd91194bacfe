"""Defines the input that every format's reader takes."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from relpipe.readers.parse.text import Opener
from relpipe.readers.table import ReadOptions

if TYPE_CHECKING:
    from relpipe.readers.formats.user_defined import UserFormat


@dataclass(frozen=True, slots=True)
class InputStream:
    """A file, or a member of an archive, that is about to be read."""

    name: str
    open: Opener
    """Gives the bytes from the start, each time that it is called."""
    options: ReadOptions
    resume: dict[str, Any] | None = None
    user_format: "UserFormat | None" = None
    """The user's description of this file's format."""
