"""Opens the members of gzip and zip files, which are unpacked as they are read and never to disk."""

import gzip
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO

from relpipe.errors import InputError
from relpipe.readers import limits
from relpipe.readers.parse.encoding import narrow_encoding
from relpipe.readers.parse.text import Opener

_ALWAYS_ALLOWED = 32 << 20


class _LimitedGzip(gzip.GzipFile):
    """A gzip stream that checks its unpacked size as it is read, since gzip does not state it beforehand."""

    def __init__(self, packed: IO[bytes]) -> None:
        super().__init__(fileobj=packed, mode="rb")
        self._packed = packed

    def read(self, size: int | None = -1) -> bytes:
        """Read unpacked bytes. Raise InputError once they pass the limits."""
        data = super().read(-1 if size is None else size)
        require_unpackable(self.tell(), self._packed.tell())
        return data


def require_unpackable(unpacked: int, packed: int) -> None:
    """Raise InputError if the unpacked size, in bytes, is too large by itself or for the packed size."""
    if unpacked > limits.UNPACKED_BYTES or unpacked > max(packed * limits.PACKING_RATIO, _ALWAYS_ALLOWED):
        raise InputError(
            f"unpacks to more than the limit of {limits.UNPACKED_BYTES >> 30} GB or {limits.PACKING_RATIO} times "
            "its size. If it really is a log, unpack it and drop the file itself."
        )


def gzip_member(opener: Opener) -> Opener:
    """Return an opener of the unpacked content of a gzip file."""

    @contextmanager
    def unpacked() -> Iterator[IO[bytes]]:
        with opener() as packed, _LimitedGzip(packed) as stream:
            yield stream  # type: ignore[misc]

    return unpacked


def zip_members(archive: zipfile.ZipFile) -> Iterator[tuple[str, Opener]]:
    """Yield the name and an opener of each file in a zip. Raise InputError if it is too large or has a password."""
    members = [member for member in archive.infolist() if not member.is_dir()]
    if len(members) > limits.MEMBERS:
        raise InputError(f"holds {len(members):,} files, and the limit is {limits.MEMBERS:,}. Unpack it.")
    require_unpackable(sum(member.file_size for member in members), sum(member.compress_size for member in members))
    for member in members:
        if member.flag_bits & 1:
            raise InputError("has a password. Unpack it and drop the files themselves.")
        yield _member_name(member), partial(archive.open, member)


def _member_name(member: zipfile.ZipInfo) -> str:
    """Decode a member's name. Windows writes it in its own code page, and does not say which."""
    if member.flag_bits & 0x800:
        return member.filename
    raw = member.filename.encode("cp437", "replace")
    return raw.decode(narrow_encoding(raw, None), "replace")
