"""Where things lie in warehouse/, and which stored format that is. warehouse/README.md describes both."""

import hashlib
import re
import uuid
from dataclasses import dataclass
from pathlib import Path

from relpipe.atomic import write_atomically
from relpipe.errors import RelpipeError

FORMAT = 1


def key_of(name: str) -> str:
    """A file name for any folder or lot name: safe on every system, and distinct where letter case is ignored."""
    readable = re.sub(r"[^A-Za-z0-9-]+", "_", name)[:24]
    return f"{readable}-{hashlib.sha256(name.encode()).hexdigest()[:12]}"


@dataclass(frozen=True, slots=True)
class Layout:
    root: Path

    @property
    def raw(self) -> Path:
        return self.root / "raw"

    @property
    def ledgers(self) -> Path:
        return self.raw / "ledger"

    @property
    def indexes(self) -> Path:
        return self.root / "index"

    @property
    def tables(self) -> Path:
        return self.root / "tables"

    @property
    def results(self) -> Path:
        return self.root / "results"

    @property
    def scratch(self) -> Path:
        return self.root / "scratch"

    @property
    def catalog(self) -> Path:
        return self.root / "relpipe.duckdb"

    def aside(self) -> Path:
        """A fresh path to write, before renaming it into place. The next writer clears what a kill leaves here."""
        return self.scratch / uuid.uuid4().hex

    def check_format(self) -> None:
        marker = self.raw / "format.txt"
        try:
            match = re.search(rb"format (\d+)", marker.read_bytes())
        except (FileNotFoundError, NotADirectoryError):
            return
        if match is None:
            raise RelpipeError(
                f"{marker} does not name a stored format. Restore it from a backup; "
                f"this relpipe writes the one line 'relpipe warehouse format {FORMAT}'."
            )
        if int(match[1]) > FORMAT:
            raise RelpipeError(
                f"{self.root} is in stored format {int(match[1])}, from a newer relpipe; this one reads up to "
                f"format {FORMAT}. Upgrade relpipe. Nothing was changed."
            )

    def create(self) -> None:
        for folder in (self.ledgers, self.indexes, self.tables, self.results, self.scratch):
            folder.mkdir(parents=True, exist_ok=True)
        if not (self.raw / "format.txt").exists():
            write_atomically(self.raw / "format.txt", f"relpipe warehouse format {FORMAT}\n")


def move_into_place(aside: Path, target: Path) -> None:
    try:
        aside.replace(target)
    except FileNotFoundError:
        target.parent.mkdir(parents=True, exist_ok=True)
        aside.replace(target)
