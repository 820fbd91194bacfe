"""Keep the ledger: one line of JSON for each thing that happened to a folder's files. Lines are only ever added."""

import json
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal

from pydantic import TypeAdapter, ValidationError

from relpipe.store.entries import Edition, Entry, Version


@dataclass(frozen=True, slots=True)
class Event:
    """One line of a ledger: a version of a file arrived, or an edition was retracted or restored."""

    at: str
    event: Literal["arrived", "retracted", "restored"]
    folder: str
    file: str
    edition: int
    sha256: str
    size: int
    copy: str
    read: bool | None = None
    """Whether the version could be read when it arrived."""
    reason: str | None = None


_EVENT = TypeAdapter(Event)


def now() -> str:
    """Return the present time as the ledger writes it: ISO 8601 in UTC, to the second."""
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def arrival(entry: Entry, edition: Edition) -> Event:
    """Return the event for the arrival of an edition's latest version."""
    version = edition.latest
    return Event(
        version.arrived,
        "arrived",
        entry.folder,
        entry.file,
        edition.number,
        version.sha256,
        version.size,
        version.copy,
        read=edition.readable == version,
    )


def retraction(entry: Entry, edition: Edition, *, undo: bool = False, reason: str | None = None) -> Event:
    """Return the event that withdraws an edition now, or with `undo` restores it."""
    return replace(
        arrival(entry, edition), at=now(), event="restored" if undo else "retracted", read=None, reason=reason
    )


def events_of(entry: Entry) -> Iterator[Event]:
    """Yield the fewest events from which `entry` would be rebuilt."""
    for edition in entry.editions:
        if edition.readable not in (None, edition.latest):
            yield arrival(entry, replace(edition, latest=edition.readable or edition.latest))
        yield arrival(entry, edition)
        if edition.retracted:
            yield retraction(entry, edition)


def apply_event(entry: Entry, event: Event) -> Entry:
    """Return the entry as it is after the event, marked to be read again."""
    editions = {edition.number: edition for edition in entry.editions}
    version = Version(event.sha256, event.size, event.copy, event.at)
    edition = editions.get(event.edition, Edition(event.edition, version))
    if event.event == "arrived":
        edition = replace(edition, latest=version, readable=version if event.read else edition.readable, tables=())
    else:
        edition = replace(edition, retracted=event.event == "retracted")
    editions[event.edition] = edition
    return replace(entry, editions=tuple(editions[number] for number in sorted(editions)), read_with=None)


def length(ledger: Path) -> int:
    """Return a ledger's size in bytes, which is 0 if it is missing."""
    try:
        return ledger.stat().st_size
    except FileNotFoundError:
        return 0


def read(ledger: Path, start: int = 0) -> tuple[list[Event], list[int]]:
    """Return the events from byte `start` on, and the numbers of the damaged lines, counted from there.

    A last line without its end is an append that a kill cut short, and is neither an event nor damaged.
    """
    if not ledger.exists():
        return [], []
    with ledger.open("rb") as file:
        file.seek(start)
        lines = file.read().split(b"\n")[:-1]
    events, damaged = [], []
    for number, line in enumerate(lines, 1):
        try:
            events.append(_EVENT.validate_json(line))
        except ValidationError:
            damaged.append(number)
    return events, damaged


def append(ledger: Path, events: Iterable[Event]) -> int:
    """Add events durably, after dropping any line that was cut short. Return the ledger's new length."""
    lines = (json.dumps(_EVENT.dump_python(event, exclude_none=True), ensure_ascii=False) for event in events)
    text = "".join(line + "\n" for line in lines).encode()
    with ledger.open("ab+") as file:
        file.seek(max(0, file.seek(0, os.SEEK_END) - 1))
        if file.read(1) not in (b"", b"\n"):
            file.seek(0)
            file.truncate(file.read().rfind(b"\n") + 1)
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    return length(ledger)
