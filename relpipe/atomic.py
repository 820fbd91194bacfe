"""Write aside, then rename: a kill at any moment leaves the old file or the new one."""

import os
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

PARTIAL_SUFFIX = ".partial"


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Yield a path beside `target` to write; it becomes `target` if the block ends without an error."""
    target.parent.mkdir(parents=True, exist_ok=True)
    aside = target.with_name(f".{uuid.uuid4().hex[:12]}{PARTIAL_SUFFIX}")
    try:
        yield aside
        with aside.open("rb+") as file:
            os.fsync(file.fileno())
        _rename(aside, target)
    finally:
        aside.unlink(missing_ok=True)


def _rename(source: Path, target: Path) -> None:
    """Windows refuses to replace a file while a reader or a virus scanner has it open, so wait a moment."""
    for pause in (0.02, 0.1, 0.3, 0.6):
        try:
            source.replace(target)
            return
        except PermissionError:
            time.sleep(pause)
    source.replace(target)


def write_atomically(target: Path, content: str | bytes) -> None:
    with replacing(target) as aside:
        aside.write_bytes(content.encode() if isinstance(content, str) else content)
