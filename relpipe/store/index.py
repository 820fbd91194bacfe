"""Keeps a folder's index: what its ledger and raw copies amount to, so that neither is read on every update.

The file is one heading line, then one line for each `Entry`. Renaming it into place is what makes a change visible.
"""

import hashlib
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from relpipe.atomic import replacing
from relpipe.readers.table import ReadOptions
from relpipe.store.entries import Entry
from relpipe.store.layout import Layout, file_key
from relpipe.store.raw import ledger
from relpipe.store.raw.ledger import Event
from relpipe.store.tables.parquet_parts import PartFolder

SEED = "empty"
"""The stem of the files that let a view over a glob exist while there is nothing to show."""


@dataclass(frozen=True, slots=True)
class Heading:
    """The first line of an index.

    It covers `ledger_length` bytes of the ledger, and `crc32` is of the other lines.
    """

    folder: str
    fingerprint: str
    ledger_length: int
    options: ReadOptions | None
    crc32: int


_HEADING = TypeAdapter(Heading)
_ENTRY = TypeAdapter(Entry)


@dataclass(slots=True)
class FolderIndex:
    """The entries of one inbox folder, by file, held in memory until `commit`."""

    layout: Layout
    folder: str
    entries: dict[str, Entry] = field(default_factory=dict)
    options: ReadOptions | None = None
    """The options of the last ingest, with which a lost table is read again."""
    ledger_length: int = 0
    saved: bool = False
    """Whether the index file says exactly this."""

    @property
    def ledger(self) -> Path:
        """The path of the folder's ledger."""
        return self.layout.ledgers / f"{file_key(self.folder)}.jsonl"

    @property
    def path(self) -> Path:
        """The path of the index file."""
        return self.layout.indexes / self.ledger.name

    @property
    def part_folder(self) -> PartFolder:
        """The folder that holds this one's Parquet parts."""
        return PartFolder(self.layout.tables / file_key(self.folder), self.layout.scratch)

    def entry(self, file: str) -> Entry:
        """Return a file's entry, or an empty one if the file is new."""
        return self.entries.get(file) or Entry(self.folder, file)

    def put(self, entry: Entry) -> None:
        """Set a file's entry. One with neither editions nor trouble is removed."""
        if entry.editions or entry.trouble:
            self.entries[entry.file] = entry
        else:
            self.entries.pop(entry.file, None)
        self.saved = False

    def fingerprint(self) -> str:
        """Return a hash that differs whenever the folder's sources may, and is empty if there are none.

        A touched file or a rebuild leaves it as it was.
        """
        facts = [
            (file, entry.trouble, entry.read_with, [(e.latest.sha256, e.error) for e in entry.counted])
            for file, entry in sorted(self.entries.items())
            if entry.counted or entry.trouble
        ]
        return hashlib.sha256(repr(facts).encode()).hexdigest()[:24] if facts else ""

    def commit(self, events: Sequence[Event]) -> None:
        """Record the events, then the entries. After a kill between the two, `load` replays the events."""
        self.layout.raise_format()
        if ledger.length(self.ledger) < self.ledger_length:
            events = [*self._lost_events(events), *events]
        if events:
            self.ledger_length = ledger.append(self.ledger, events)
        body = b"".join(_ENTRY.dump_json(entry) + b"\n" for _, entry in sorted(self.entries.items()))
        heading = Heading(self.folder, self.fingerprint(), self.ledger_length, self.options, zlib.crc32(body))
        with replacing(self.path) as aside:
            aside.write_bytes(_HEADING.dump_json(heading) + b"\n" + body)
        self.saved = True

    def _lost_events(self, coming: Sequence[Event]) -> list[Event]:
        """Return the events that the entries imply, and that a ledger which was cut or deleted no longer holds."""
        self.ledger_length = ledger.length(self.ledger)
        told = {(e.file, e.edition, e.event, e.sha256) for e in (*ledger.read(self.ledger)[0], *coming)}
        events = (event for entry in self.entries.values() for event in ledger.events_of(entry))
        return [e for e in events if (e.file, e.edition, e.event, e.sha256) not in told]


def keys(layout: Layout) -> list[str]:
    """Return the key of every folder that has a ledger or an index."""
    return sorted(
        {path.stem for place in (layout.ledgers, layout.indexes) for path in place.glob("*.jsonl")} - {SEED}
    )


def load(layout: Layout, key: str, *, catch_up: bool = True) -> FolderIndex | None:
    """Load an index, with any later events of the ledger applied. Return None if neither tells of the folder.

    An index that is lost or damaged is made from the ledger alone. Those who hold no lock pass `catch_up=False`,
    since a longer ledger then means that a writer is in mid-commit.
    """
    index = _read(layout, key)
    if index is not None and not catch_up:
        return index
    path = layout.ledgers / f"{key}.jsonl"
    start, length = index.ledger_length if index else 0, ledger.length(path)
    if index is not None and length <= start:
        index.saved = length == start
        return index
    events, _ = ledger.read(path, start)
    for event in events:
        index = index or FolderIndex(layout, event.folder)
        index.put(ledger.apply_event(index.entry(event.file), event))
    if index is not None and events:
        index.ledger_length = path.read_bytes().rfind(b"\n") + 1  # up to the end of the last whole line
    return index


def load_all(layout: Layout, *, catch_up: bool = True) -> dict[str, FolderIndex]:
    """Load every folder's index, by the folder's name."""
    loaded = (load(layout, key, catch_up=catch_up) for key in keys(layout))
    return {index.folder: index for index in loaded if index is not None}


def fingerprint(layout: Layout, key: str) -> tuple[str, str] | None:
    """Return a folder's name and fingerprint, from the first line of its index where possible, or None."""
    try:
        with (layout.indexes / f"{key}.jsonl").open("rb") as file:
            heading = _HEADING.validate_json(file.readline())
    except (FileNotFoundError, ValidationError):
        index = load(layout, key)
        return None if index is None else (index.folder, index.fingerprint())
    return heading.folder, heading.fingerprint


def _read(layout: Layout, key: str) -> FolderIndex | None:
    """Read an index file. Return None if it is missing or damaged."""
    try:
        first, _, body = (layout.indexes / f"{key}.jsonl").read_bytes().partition(b"\n")
        heading = _HEADING.validate_json(first)
        if zlib.crc32(body) != heading.crc32:
            return None
        entries = [_ENTRY.validate_json(line) for line in body.split(b"\n")[:-1]]
    except (FileNotFoundError, ValidationError):
        return None
    by_file = {entry.file: entry for entry in entries}
    return FolderIndex(layout, heading.folder, by_file, heading.options, heading.ledger_length, saved=True)
