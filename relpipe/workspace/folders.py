"""Locate a workspace's folders, and read and write the state files and logs in .relpipe/."""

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
    """The folder that holds a lab's plans, inbox, warehouse and reports."""

    root: Path

    @classmethod
    def open(cls, folder: Path) -> Self:
        """Return the workspace at `folder`. Raise InputError if it has no plans, inbox, archive or settings."""
        root = folder.resolve()
        if not any((root / part).exists() for part in (PLANS_FOLDER, "inbox", "warehouse/raw", SETTINGS_FILE)):
            raise InputError(
                f"{root} is not a workspace: it has neither configs/lots/ nor inbox/. "
                "Run `relpipe init` to make one, or name one with -w."
            )
        return cls(root)

    def make_folders(self) -> None:
        """Create the folders for plans, inbox, reports and state where they are missing."""
        for folder in (self.plans, self.inbox, self.reports, self.state):
            if not folder.is_symlink():  # a link to a share that is away must stay a link
                folder.mkdir(parents=True, exist_ok=True)

    @property
    def plans(self) -> Path:
        """The folder of the lots' plans."""
        return self.root / PLANS_FOLDER

    @property
    def inbox(self) -> Path:
        """The folder into which the lab drops its files, with a subfolder for each lot or chamber."""
        return self.root / "inbox"

    @property
    def reports(self) -> Path:
        """The folder of the index page and the lots' reports."""
        return self.root / "reports"

    @property
    def state(self) -> Path:
        """The folder of Prefect's home, the logs and the lots' records. Deleting it loses no data."""
        return self.root / ".relpipe"

    @property
    def label(self) -> str:
        """A name that tells this workspace from others on the same Prefect server."""
        name = "".join(letter if letter.isalnum() else "-" for letter in self.root.name)
        return f"{name}-{digest(socket.gethostname(), str(self.root))[:6]}"


def digest(*parts: object) -> str:
    """Return the SHA-256 of `parts` written as JSON. What JSON cannot hold is taken as its `str`."""
    return hashlib.sha256(json.dumps(parts, default=str).encode()).hexdigest()


def read_state(path: Path) -> dict[str, Any]:
    """Return a state file's content. A missing or damaged file reads as empty, so the work is done again."""
    try:
        content = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return content if isinstance(content, dict) else {}


def write_state(path: Path, content: dict[str, Any]) -> None:
    """Replace a state file atomically."""
    write_atomically(path, json.dumps(content))


@contextmanager
def logging_to(path: Path) -> Iterator[None]:
    """Send log records and warnings, which are for diagnosis, to a file of bounded size and not to the terminal."""
    handler = RotatingFileHandler(path, maxBytes=2_000_000, backupCount=2, encoding="utf-8", delay=True)
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))
    logging.getLogger().addHandler(handler)
    logging.captureWarnings(True)
    logging.raiseExceptions = False  # a full disk is reported once, by the write that matters
    try:
        yield
    finally:
        logging.captureWarnings(False)
        logging.getLogger().removeHandler(handler)
        handler.close()
