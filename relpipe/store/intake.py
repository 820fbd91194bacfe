"""Take files in: hash each, archive it, read it and write its rows as Parquet parts.

This needs no lock and changes nothing that a reader sees, so it may run in any process that shares the storage, and
may be tried again. The writer that planned the work, in `ingest`, makes its outcome visible.
"""

import time
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from relpipe.readers.table import ReadOptions
from relpipe.store.entries import EMPTY, Edition, Entry
from relpipe.store.layout import Layout, file_key
from relpipe.store.raw import archive
from relpipe.store.raw.ledger import Event, arrival, retraction
from relpipe.store.tables.parquet_parts import DamagedPart, PartFolder
from relpipe.store.tables.reading import Reader, reading_key
from relpipe.store.tables.replacement import apply_replacement

_PAUSES = (0.05, 0.2)
"""Seconds to wait before trying again a file that is locked or being rewritten."""
_RETRIED = "It is tried again on every pass."


@dataclass(frozen=True, slots=True)
class Job:
    """The work to do on one path of the inbox."""

    entry: Entry
    source: Path | None
    """The inbox file, when it is to be taken in. Without one, the entry's tables are only checked or made again."""


@dataclass(frozen=True, slots=True)
class Batch:
    """The jobs that one task does. It can be pickled and sent to another process."""

    layout: Layout
    options: ReadOptions
    jobs: tuple[Job, ...]


@dataclass(frozen=True, slots=True)
class Outcome:
    """A batch's updated entries, one for each job, and the events to add to the ledgers."""

    entries: tuple[Entry, ...]
    events: tuple[Event, ...]


def store_batch(batch: Batch) -> Outcome:
    """Do a batch's jobs. What goes wrong with a file is recorded in its entry, and never raised."""
    entries, events = [], []
    for job in batch.jobs:
        part_folder = PartFolder(batch.layout.tables / file_key(job.entry.folder), batch.layout.scratch)
        entry, job_events = _run_job(job, Reader(batch.layout, part_folder, batch.options, job.entry.file))
        entries.append(entry)
        events += job_events
    return Outcome(tuple(entries), tuple(events))


def read_again(entry: Entry, reader: Reader) -> Entry:
    """Make all of an entry's tables from the raw copies, letting each edition replace rows as it did on arrival."""
    editions: list[Edition] = []
    for edition in entry.editions:
        if edition.retracted:
            editions.append(replace(edition, tables=(), bookmark=None, error=None, damaged=False))
            continue
        uncut = tuple(replace(table, cuts=(), replaced=0) for table in edition.tables)
        edition = reader.read_again(replace(edition, tables=uncut))
        editions = [*apply_replacement(editions, edition, reader.part_folder), edition]
    return replace(entry, editions=tuple(editions), read_with=reading_key(reader.options))


def _run_job(job: Job, reader: Reader) -> tuple[Entry, list[Event]]:
    """Archive the job's file and bring its tables up to date. Return the new entry and the ledger's events."""
    entry, arrived = replace(job.entry, trouble=None), False
    stale = bool(entry.editions) and entry.read_with != reading_key(reader.options)
    if job.source is not None:
        entry, arrived = _archive_file(entry, job.source, reader.layout, repair=stale)
    withdrawn = arrived and _was_withdrawn_before(entry)
    if withdrawn:
        entry, stale = _with_last_edition(entry, retracted=True), True
    try:
        entry = _update_tables(entry, reader, stale=stale, arrived=arrived)
    except OSError as error:
        trouble = f"{entry.file} is archived, but its tables could not be written ({_cause(error)}). {_RETRIED}"
        if arrived:
            # The old tables do not belong to the new version.
            entry = _with_last_edition(entry, tables=())
        entry = replace(entry, read_with=None, trouble=trouble)
    events = [arrival(entry, entry.editions[-1])] if arrived else []
    if withdrawn:
        events.append(retraction(entry, entry.editions[-1], reason="the same bytes were withdrawn before"))
    return entry, events


def _with_last_edition(entry: Entry, **changes: Any) -> Entry:
    """Return the entry with these fields of its last edition changed."""
    return replace(entry, editions=(*entry.editions[:-1], replace(entry.editions[-1], **changes)))


def _was_withdrawn_before(entry: Entry) -> bool:
    """Tell whether the last edition has the bytes of a withdrawn one, as when a folder is copied in again."""
    *earlier, last = entry.editions
    return not last.retracted and any(e.retracted and e.latest.sha256 == last.latest.sha256 for e in earlier)


def _cause(error: OSError) -> str:
    return error.strerror or str(error)


def _archive_file(entry: Entry, source: Path, layout: Layout, *, repair: bool) -> tuple[Entry, bool]:
    """Archive the inbox file. Return the entry, and whether it gained a version or an edition.

    A file that cannot be copied is tried again after short pauses, and then recorded as the entry's `trouble`. With
    `repair`, a damaged raw copy of the last version is first restored from the inbox file.
    """
    last = entry.editions[-1] if entry.editions else None
    for pause in (*_PAUSES, 0):
        try:
            if last is not None and repair:
                archive.repair_copy(layout, last.latest, source)
            archived = archive.add_file(layout, source, entry.file, last.latest if last else None)
            break
        except archive.ChangedWhileCopied:
            cause = "it keeps being rewritten"
        except OSError as error:
            if isinstance(error, FileNotFoundError) and not source.exists():
                return entry, False
            cause = _cause(error)
        time.sleep(pause)
    else:
        if last is not None and last.retracted:
            return entry, False
        return replace(entry, seen=None, trouble=f"{entry.file} could not be copied ({cause}). {_RETRIED}"), False
    if archived is None:
        return _as_empty(entry), False
    entry = replace(entry, seen=archived.seen, confirmed=archived.confirmed)
    if last is None or not archived.grown:
        return replace(
            entry, editions=(*entry.editions, Edition(last.number + 1 if last else 1, archived.version))
        ), True
    return _with_last_edition(entry, latest=archived.version), archived.version != last.latest


def _as_empty(entry: Entry) -> Entry:
    """Return the entry of a file that is empty.

    An empty file replaces nothing, and needs attention only while nothing is stored under its name.
    """
    trouble = f"{entry.file} is empty. It is read once it has content; delete it if it will have none."
    return replace(entry, seen=EMPTY, confirmed=True, trouble=None if entry.editions else trouble)


def _update_tables(entry: Entry, reader: Reader, *, stale: bool, arrived: bool) -> Entry:
    """Read the version that has just arrived, or all editions if they are `stale` or a part is damaged."""
    if not entry.editions:
        return entry
    if not stale:
        try:
            entry = _check_parts(entry, reader.part_folder)
            if arrived and not entry.editions[-1].retracted:
                last = reader.read_new_version(entry.editions[-1])
                entry = replace(
                    entry, editions=(*apply_replacement(entry.editions[:-1], last, reader.part_folder), last)
                )
            return replace(entry, read_with=reading_key(reader.options))
        except DamagedPart:
            pass
    return read_again(entry, reader)


def _check_parts(entry: Entry, part_folder: PartFolder) -> Entry:
    """Check each Parquet part that was touched since it was written, as by a copy, and record its new stamp.

    Raise DamagedPart if one is missing or changed.
    """
    editions = []
    for edition in entry.editions:
        tables = tuple(
            replace(table, pieces=tuple(map(part_folder.checked, table.pieces))) for table in edition.tables
        )
        editions.append(replace(edition, tables=tables))
    return replace(entry, editions=tuple(editions))
