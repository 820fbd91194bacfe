"""Locate what lies in warehouse/, and check its stored format. warehouse/README.md describes both."""

import hashlib
import re
import uuid
from dataclasses import dataclass
from pathlib import Path

from relpipe.atomic import write_atomically
from relpipe.errors import RelpipeError

FORMAT = 2
"""Format 2 adds fields to the index, and tables with no columns. An index of format 1 is valid as it stands."""


def file_key(name: str) -> str:
    """Return a file name for a folder or lot: safe on every system, and distinct where letter case is ignored."""
    readable = re.sub(r"[^A-Za-z0-9-]+", "_", name)[:24]
    return f"{readable}-{hashlib.sha256(name.encode()).hexdigest()[:12]}"


@dataclass(frozen=True, slots=True)
class Layout:
    """The paths within one warehouse/ folder."""

    root: Path

    @property
    def raw(self) -> Path:
        """The folder of the raw copies and ledgers, from which all the rest can be made again."""
        return self.root / "raw"

    @property
    def ledgers(self) -> Path:
        """The folder that holds a ledger for each inbox folder."""
        return self.raw / "ledger"

    @property
    def indexes(self) -> Path:
        """The folder that holds an index for each inbox folder."""
        return self.root / "index"

    @property
    def tables(self) -> Path:
        """The folder that holds a folder of Parquet parts for each inbox folder."""
        return self.root / "tables"

    @property
    def results(self) -> Path:
        """The folder of each lot's latest results."""
        return self.root / "results"

    @property
    def scratch(self) -> Path:
        """The folder of files that are being written."""
        return self.root / "scratch"

    @property
    def catalog(self) -> Path:
        """The DuckDB file that holds the views."""
        return self.root / "relpipe.duckdb"

    def aside(self) -> Path:
        """Return a fresh path to write and then rename into place. The next writer clears what a kill leaves."""
        return self.scratch / uuid.uuid4().hex

    def check_format(self) -> int | None:
        """Return the stored format that raw/format.txt names, or None if that file is missing.

        Raise RelpipeError if it names a newer format, or none.
        """
        marker = self.raw / "format.txt"
        try:
            match = re.search(rb"format (\d+)", marker.read_bytes())
        except (FileNotFoundError, NotADirectoryError):
            return None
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
        return int(match[1])

    def create(self) -> None:
        """Create the folders and raw/format.txt where they are missing."""
        for folder in (self.ledgers, self.indexes, self.tables, self.results, self.scratch):
            folder.mkdir(parents=True, exist_ok=True)
        if not (self.raw / "format.txt").exists():
            self.raise_format()

    def raise_format(self) -> None:
        """Name this release's format in raw/format.txt, so that an earlier release leaves the warehouse alone."""
        if self.check_format() != FORMAT:
            write_atomically(self.raw / "format.txt", f"relpipe warehouse format {FORMAT}\n")


def move_into_place(aside: Path, target: Path) -> None:
    """Rename `aside` to `target`, replacing any file there and creating its folder if need be."""
    try:
        aside.replace(target)
    except FileNotFoundError:
        target.parent.mkdir(parents=True, exist_ok=True)
        aside.replace(target)
