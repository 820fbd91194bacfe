"""A workspace's folders, and the small files in which the pipeline keeps its place."""

import hashlib
import json
import logging
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from logging.handlers import RotatingFileHandler
from pathlib import Path
from typing import Any, Self

from relpipe.atomic import write_atomically
from relpipe.errors import InputError
from relpipe.plan.load import PLANS_FOLDER, SETTINGS_FILE


@dataclass(frozen=True, slots=True)
class Workspace:
    root: Path

    @classmethod
    def open(cls, folder: Path) -> Self:
        """Any folder with plans, an inbox or an archive is a workspace."""
        root = folder.resolve()
        if not any((root / part).exists() for part in (PLANS_FOLDER, "inbox", "warehouse/raw", SETTINGS_FILE)):
            raise InputError(
                f"{root} is not a workspace: it has neither configs/lots/ nor inbox/. "
                "Run `relpipe init` to make one, or name one with -w."
            )
        return cls(root)

    def make_folders(self) -> None:
        for folder in (self.plans, self.inbox, self.reports, self.state):
            if not folder.is_symlink():  # a link to a share that is away must stay a link
                folder.mkdir(parents=True, exist_ok=True)

    @property
    def plans(self) -> Path:
        return self.root / PLANS_FOLDER

    @property
    def inbox(self) -> Path:
        return self.root / "inbox"

    @property
    def reports(self) -> Path:
        return self.root / "reports"

    @property
    def state(self) -> Path:
        """Prefect's home, the logs, and what each report was made from. Deleting it loses no data."""
        return self.root / ".relpipe"

    @property
    def label(self) -> str:
        """Tells this workspace from others that share a Prefect server."""
        name = "".join(letter if letter.isalnum() else "-" for letter in self.root.name)
        return f"{name}-{digest(socket.gethostname(), str(self.root))[:6]}"


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, default=str).encode()).hexdigest()


def read_state(path: Path) -> dict[str, Any]:
    """A state file's content. One that is missing or damaged only means that work is done again."""
    try:
        content = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return content if isinstance(content, dict) else {}


def write_state(path: Path, content: dict[str, Any]) -> None:
    write_atomically(path, json.dumps(content))


@contextmanager
def logging_to(path: Path) -> Iterator[None]:
    """Send log records and warnings, which are for diagnosis, to a file of bounded size and not to the terminal."""
    handler = RotatingFileHandler(path, maxBytes=2_000_000, backupCount=2, encoding="utf-8", delay=True)
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))
    logging.getLogger().addHandler(handler)
    logging.captureWarnings(True)
    logging.raiseExceptions = False  # a full disk is told once, by the write that matters
    try:
        yield
    finally:
        logging.captureWarnings(False)
        logging.getLogger().removeHandler(handler)
        handler.close()
