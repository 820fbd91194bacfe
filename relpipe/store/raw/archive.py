"""Keep the raw copies: the exact bytes of every version of every inbox file.

A file is kept under its SHA-256. One that grows gets a single copy that grows with it, and each of its versions is
the start of that copy.
"""

import hashlib
import os
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, BinaryIO

from relpipe.errors import RelpipeError
from relpipe.store.entries import Version
from relpipe.store.inbox import signature
from relpipe.store.layout import Layout, move_into_place
from relpipe.store.raw.ledger import now

if TYPE_CHECKING:
    from hashlib import _Hash

_BLOCK = 1 << 20
_GROWING = "growing/"
LARGE = 16 << 20
"""The size in bytes from which a log that was recently hashed, and has grown, is compared at both ends only."""
TRUST_SECONDS = 3600.0
"""How long such a log goes without being hashed from its start."""


class ChangedWhileCopied(Exception):
    """The file was rewritten while it was copied, so the bytes read are not a state that it was ever in."""


class DamagedCopy(RelpipeError):
    """A raw copy is missing, or is not what the ledger recorded."""


@dataclass(frozen=True, slots=True)
class Archived:
    """The version that the archive holds of an inbox file, with `seen` and `confirmed` for its `Entry`."""

    version: Version
    grown: bool
    """The previous version is this one, or the start of it."""
    seen: tuple[int, int, int]
    confirmed: bool


@dataclass(frozen=True, slots=True)
class _HashState:
    """A running SHA-256, and the monotonic time at which the file was last hashed from its start."""

    digest: "_Hash"
    since: float


_hashed: dict[Path, _HashState] = {}
"""The state of the hash at the end of each large log, so that a process that stays up hashes only new bytes."""


def recently_hashed(source: Path) -> bool:
    """Tell whether this process has hashed the large log from its start within TRUST_SECONDS."""
    return source in _hashed and time.monotonic() - _hashed[source].since < TRUST_SECONDS


def add_file(layout: Layout, source: Path, path: str, previous: Version | None) -> Archived | None:
    """Archive the present bytes of `source`, known in the inbox as `path`. Return None if it is empty.

    If the file continues `previous`, and that has a growing copy, only the new bytes are written. Raise
    ChangedWhileCopied if the file is rewritten meanwhile.
    """
    with source.open("rb") as file:
        status = os.fstat(file.fileno())
        size, seen = status.st_size, signature(status)
        if size == 0:
            return None
        start, sampled = _hash_of_start(layout, source, file, size, previous)
        # FAT and some shares stamp whole seconds, so a second save within the same tick would look like the first.
        confirmed = not sampled and not (status.st_mtime_ns % 10**9 == 0 and abs(time.time() - status.st_mtime) < 3)
        if previous is not None and start is not None and size == previous.size:
            if size >= LARGE:
                _hashed[source] = start
            return Archived(previous, True, seen, confirmed)
        if previous is not None and start is not None and _can_extend(layout, previous):
            hashed, copy = start, previous.copy
            with (layout.raw / copy).open("rb+") as target:
                _copy(file, target, previous.size, size, hashed.digest, seen)
        else:
            hashed = _HashState(hashlib.sha256(), time.monotonic())
            copy = _copy_whole(layout, file, size, hashed.digest, seen, path, growing=start is not None)
    if size >= LARGE:
        _hashed[source] = hashed
    return Archived(Version(hashed.digest.hexdigest(), size, copy, now()), start is not None, seen, confirmed)


def _hash_of_start(
    layout: Layout, source: Path, file: BinaryIO, size: int, previous: Version | None
) -> tuple[_HashState | None, bool]:
    """Return the hash's state after `previous`, or None if the file does not start with that version.

    The second value says that only the two ends of `previous` were compared.
    """
    known = _hashed[source] if recently_hashed(source) else None
    _hashed.pop(source, None)
    if previous is None or size < previous.size:
        return None, False
    if (
        known
        and size > previous.size
        and known.digest.hexdigest() == previous.sha256
        and _can_extend(layout, previous)
    ):
        with (layout.raw / previous.copy).open("rb") as copy:
            ends = ((0, min(_BLOCK // 16, previous.size)), (max(0, previous.size - _BLOCK // 16), previous.size))
            if all(_digest(file, *end).digest() == _digest(copy, *end).digest() for end in ends):
                return known, True
    digest = _digest(file, 0, previous.size)
    return (_HashState(digest, time.monotonic()) if digest.hexdigest() == previous.sha256 else None), False


def _can_extend(layout: Layout, version: Version) -> bool:
    """Tell whether bytes may be appended to the version's copy.

    Only a growing copy belongs to one path alone. Any other may stand for several files.
    """
    copy = layout.raw / version.copy
    return version.copy.startswith(_GROWING) and copy.is_file() and copy.stat().st_size >= version.size


def _copy_whole(
    layout: Layout,
    file: BinaryIO,
    size: int,
    digest: "_Hash",
    seen: tuple[int, int, int],
    path: str,
    *,
    growing: bool,
) -> str:
    """Copy the file's first `size` bytes into the archive, feeding `digest`. Return the copy's path within raw/."""
    aside = layout.aside()
    try:
        with aside.open("wb") as target:
            _copy(file, target, 0, size, digest, seen)
        sha256 = digest.hexdigest()
        suffix = PurePosixPath(path).suffix.lower()
        suffix = suffix if re.fullmatch(r"\.[a-z0-9]{1,5}", suffix) else ""
        # A growing copy's name is unique, since two files may pass through the same bytes and then part.
        copy = f"{_GROWING}{sha256[:16]}-{aside.name[:16]}{suffix}" if growing else f"{sha256[:2]}/{sha256}{suffix}"
        try:
            move_into_place(aside, layout.raw / copy)
        except PermissionError:
            # Windows does not replace a file that another worker is reading, and that one holds the same bytes.
            if not is_intact(layout, Version(sha256, size, copy, "")):
                raise
    finally:
        aside.unlink(missing_ok=True)
    return copy


def _copy(
    file: BinaryIO, target: BinaryIO, start: int, end: int, digest: "_Hash", seen: tuple[int, int, int]
) -> None:
    """Copy a range of bytes durably, feeding `digest`.

    If the file was written to meanwhile, it must still hold that range, as when it only grew. Raise
    ChangedWhileCopied if it does not.
    """
    before = digest.copy()
    target.seek(start)
    for block in _blocks(file, start, end):
        digest.update(block)
        target.write(block)
    if target.tell() != end:
        raise ChangedWhileCopied
    if signature(os.fstat(file.fileno())) != seen:
        for block in _blocks(file, start, end):
            before.update(block)
        if before.digest() != digest.digest():
            raise ChangedWhileCopied
    target.flush()
    os.fsync(target.fileno())


def _blocks(file: BinaryIO, start: int, end: int) -> Iterator[bytes]:
    file.seek(start)
    while start < end and (block := file.read(min(_BLOCK, end - start))):
        start += len(block)
        yield block


def _digest(file: BinaryIO, start: int, end: int) -> "_Hash":
    digest = hashlib.sha256()
    for block in _blocks(file, start, end):
        digest.update(block)
    return digest


def damaged_versions(copy: Path, versions: list[Version]) -> list[Version]:
    """Return those of the versions that `copy` does not hold, reading it only once."""
    if not copy.is_file():
        return versions
    digest, done, wrong = hashlib.sha256(), 0, []
    with copy.open("rb") as file:
        for version in sorted(versions, key=lambda version: version.size):
            for block in _blocks(file, done, version.size):
                digest.update(block)
            done = version.size
            if digest.hexdigest() != version.sha256:
                wrong.append(version)
    return wrong


def is_intact(layout: Layout, version: Version) -> bool:
    """Tell whether the version's raw copy is there and matches its hash."""
    return not damaged_versions(layout.raw / version.copy, [version])


def repair_copy(layout: Layout, version: Version, source: Path) -> None:
    """Restore a damaged raw copy from the inbox file, if that still starts with the version's bytes."""
    if is_intact(layout, version) or damaged_versions(source, [version]):
        return
    aside = layout.aside()
    with source.open("rb") as file, aside.open("wb") as target:
        _copy(file, target, 0, version.size, hashlib.sha256(), signature(os.fstat(file.fileno())))
    move_into_place(aside, layout.raw / version.copy)


def damage_message(version: Version) -> str:
    """Say that a version's raw copy is damaged, and how to restore it."""
    return (
        f"Its raw copy, warehouse/raw/{version.copy}, is missing or does not match its recorded hash. Restore that "
        "file from a backup, or put the original back in the inbox, and run `relpipe rebuild`."
    )


@contextmanager
def open_version(layout: Layout, version: Version, scratch: Path, *, check: bool) -> Iterator[Path]:
    """Yield a file that holds exactly the version's bytes: its copy, or the start of a copy that has grown since.

    With `check`, raise DamagedCopy unless the bytes match their hash.
    """
    copy = layout.raw / version.copy
    if check and not is_intact(layout, version):
        raise DamagedCopy(damage_message(version))
    if copy.stat().st_size == version.size:
        yield copy
        return
    start = scratch / layout.aside().name
    try:
        with copy.open("rb") as file, start.open("wb") as target:
            target.writelines(_blocks(file, 0, version.size))
        yield start
    finally:
        start.unlink(missing_ok=True)
