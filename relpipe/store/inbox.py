"""List the files that lie in the inbox. The store only ever reads the inbox."""

import os
import stat
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from relpipe.readers.files import is_ignored
from relpipe.store.entries import EMPTY

_LOOSE = "lies directly in inbox/, so it belongs to no lot and was not stored. Move it into inbox/<lot>/."


@dataclass(frozen=True, slots=True)
class InboxFile:
    """A file in the inbox, as it was when it was listed."""

    path: Path
    seen: tuple[int, int, int] | None
    """The file's `signature`, or None when the system refuses even to describe the file."""


@dataclass(frozen=True, slots=True)
class InboxListing:
    """The inbox's files, and the path and problem of each loose file and each folder that cannot be listed."""

    files: dict[str, dict[str, InboxFile]] = field(default_factory=dict)
    """By folder, then by path within the folder."""
    problems: list[tuple[str, str]] = field(default_factory=list)


def signature(status: os.stat_result) -> tuple[int, int, int]:
    """Return a file's size, mtime and ctime, by which a change is noticed. All empty files have the same."""
    return (status.st_size, status.st_mtime_ns, status.st_ctime_ns) if status.st_size else EMPTY


def stored_name(name: str) -> str:
    """Return a file's name as valid, composed Unicode (NFC).

    macOS spells Hangul in separate letters, and Linux allows any bytes in a name.
    """
    return unicodedata.normalize("NFC", os.fsencode(name).decode("utf-8", "backslashreplace"))


def list_inbox(inbox: Path) -> InboxListing:
    """List every file under the inbox, except those that the readers ignore. A missing inbox is empty."""
    listing = InboxListing()
    if inbox.is_dir():
        for parts, file in _walk(inbox, (), frozenset(), listing.problems):
            if len(parts) == 1:
                listing.problems.append((f"inbox/{parts[0]}", f"{parts[0]} {_LOOSE}"))
            else:
                listing.files.setdefault(parts[0], {})["/".join(parts[1:])] = file
    return listing


def _walk(
    folder: Path, parts: tuple[str, ...], above: frozenset[str], problems: list[tuple[str, str]]
) -> Iterator[tuple[tuple[str, ...], InboxFile]]:
    """Yield each file under `folder` with the parts of its path in the inbox. Unlistable folders go in `problems`.

    Links are followed, as a share is often linked in, but never back into a folder that is being walked. `above`
    holds the targets of the links followed so far.
    """
    try:
        children = sorted(child for child in folder.iterdir() if not is_ignored(child.name))
    except FileNotFoundError:
        return
    except OSError as error:
        problem = f"This folder cannot be listed ({error.strerror}). Give relpipe's user the right to read it."
        problems.append(("/".join(("inbox", *parts)), problem))
        return
    for child in children:
        place = (*parts, stored_name(child.name))
        try:
            # Not the directory entry's size, which Windows leaves stale while a logger holds the file open.
            status = child.stat()
        except FileNotFoundError:
            continue
        except OSError:
            yield place, InboxFile(child, None)
            continue
        if stat.S_ISREG(status.st_mode):
            yield place, InboxFile(child, signature(status))
        elif stat.S_ISDIR(status.st_mode):
            target = os.path.realpath(child) if child.is_symlink() else ""
            if not target:
                yield from _walk(child, place, above, problems)
            elif target not in above and not folder.resolve().is_relative_to(target):
                yield from _walk(child, place, above | {target}, problems)
