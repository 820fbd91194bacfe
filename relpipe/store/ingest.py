"""Plan and commit the writer's work: find the jobs, run them in batches, and make their outcomes visible."""

import os
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from relpipe.atomic import PARTIAL_SUFFIX
from relpipe.readers.table import ReadOptions
from relpipe.store import index
from relpipe.store.entries import Entry
from relpipe.store.inbox import InboxFile
from relpipe.store.index import FolderIndex
from relpipe.store.intake import Batch, Job, Outcome, store_batch
from relpipe.store.layout import Layout
from relpipe.store.raw import archive
from relpipe.store.raw.ledger import Event
from relpipe.store.tables.reading import reading_key

StoreBatches = Callable[[Sequence[Batch]], Iterable[Outcome]]
"""A function that applies `intake.store_batch` to the batches, anywhere and in any order."""
Progress = Callable[[int, int], None]
"""A callback that is given how much is done, and the total."""
Ready = Callable[[Path], bool]
"""A callback that tells whether a new or changed file may be read now."""

BATCH_FILES = 200
BATCH_BYTES = 32 << 20
_COMMIT_SECONDS = 2.0


@dataclass(frozen=True, slots=True)
class Ingested:
    """What one ingest stored and changed."""

    stored: tuple[str, ...]
    """The files that had new bytes, as `inbox/<folder>/<file>`."""
    changed: frozenset[str]
    """The folders whose sources may differ from before."""


def no_progress(*_: object) -> None:
    """Ignore a report of progress."""


def find_jobs(
    folder: FolderIndex,
    inbox_files: Mapping[str, InboxFile] | None,
    options: ReadOptions,
    ready: Ready | None = None,
) -> Iterator[Job]:
    """Yield a job for each file of a folder that is new or changed, or whose tables need checking or remaking.

    `inbox_files` is the folder's part of the inbox, or None to look only at what is stored. A new or changed file
    that `ready` refuses is not taken in.
    """
    key = reading_key(options)
    stamps = _part_stamps(folder.part_folder.folder)
    for file in sorted({*folder.entries, *(inbox_files or ())}):
        entry, inbox_file = folder.entry(file), (inbox_files or {}).get(file)
        stale = bool(entry.editions) and entry.read_with != key
        touched = any(stamps.get(f"{part.name}.parquet") != (part.size, part.modified) for part in entry.parts())
        if inbox_file is not None and (
            (ready is None or ready(inbox_file.path)) if _may_have_changed(entry, inbox_file) else stale
        ):
            yield Job(entry, inbox_file.path)
        elif stale or touched or (entry.trouble and inbox_files is not None and inbox_file is None):
            yield Job(entry, None)


def _may_have_changed(entry: Entry, inbox_file: InboxFile) -> bool:
    """Tell whether the inbox file may hold other bytes than those that were last archived."""
    unsure = not entry.confirmed and not archive.recently_hashed(inbox_file.path)
    return inbox_file.seen is None or inbox_file.seen != entry.seen or unsure


def _part_stamps(folder: Path) -> dict[str, tuple[int, int]]:
    """Return the size and modification time of each file in a folder of Parquet parts, by name."""
    try:
        with os.scandir(folder) as listing:
            return {file.name: (status.st_size, status.st_mtime_ns) for file in listing if (status := file.stat())}
    except FileNotFoundError:
        return {}


def _make_batches(layout: Layout, options: ReadOptions, jobs: Sequence[Job]) -> list[Batch]:
    """Group the jobs, in order, into batches of at most BATCH_FILES files and BATCH_BYTES bytes.

    Small files share a batch, since a task costs more than one of them. A file over the limit has its own.
    """
    groups: list[list[Job]] = []
    room = 0
    for job in jobs:
        size = _job_bytes(job)
        if not groups or len(groups[-1]) == BATCH_FILES or size > room:
            groups.append([])
            room = BATCH_BYTES
        groups[-1].append(job)
        room -= size
    return [Batch(layout, options, tuple(group)) for group in groups]


def _job_bytes(job: Job) -> int:
    """Return the size of the job's inbox file, or else that of its stored editions."""
    if job.source is not None:
        with suppress(OSError):
            return job.source.stat().st_size
    return sum(edition.latest.size for edition in job.entry.editions)


def run_jobs(
    layout: Layout,
    options: ReadOptions,
    jobs: Sequence[Job],
    folders: Mapping[str, FolderIndex],
    run: StoreBatches | None = None,
    progress: Progress = no_progress,
) -> tuple[str, ...]:
    """Do the jobs in batches, and return the paths of the files that had new bytes.

    The outcomes are committed every few seconds, so that a kill costs little. Without `run`, the batches are done
    in turn in this process.
    """
    batches, done = _make_batches(layout, options, jobs), 0
    waiting: dict[str, list[Event]] = defaultdict(list)
    stored: set[str] = set()
    due = time.monotonic() + _COMMIT_SECONDS
    if jobs:
        progress(0, len(jobs))
    try:
        for outcome in run(batches) if run and batches else map(store_batch, batches):
            for event in outcome.events:
                waiting[event.folder].append(event)
                stored.add(f"inbox/{event.folder}/{event.file}")
            for entry in outcome.entries:
                folder = folders[entry.folder]
                if entry != folder.entry(entry.file):
                    folder.put(entry)
                    folder.options = options
            done += len(outcome.entries)
            progress(done, len(jobs))
            if time.monotonic() > due:
                _commit(folders, waiting)
                due = time.monotonic() + _COMMIT_SECONDS
    finally:
        _commit(folders, waiting)
    return tuple(sorted(stored))


def _commit(folders: Mapping[str, FolderIndex], waiting: dict[str, list[Event]]) -> None:
    """Save each folder's changed index, with the events that wait for its ledger."""
    for name, folder in folders.items():
        if not folder.saved and (folder.entries or folder.path.exists()):
            folder.commit(waiting.get(name, []))
            waiting.pop(name, None)


def delete_unused_files(layout: Layout, folders: Iterable[FolderIndex]) -> None:
    """Delete the Parquet parts and indexes that `folders` do not name, and whatever a killed writer left aside.

    `folders` must therefore be all of the warehouse's.
    """
    named = {
        folder.part_folder.folder.name: {f"{p.name}.parquet" for e in folder.entries.values() for p in e.parts()}
        for folder in folders
    }
    litter = [*layout.scratch.iterdir(), *layout.indexes.glob(f".*{PARTIAL_SUFFIX}")]
    for part_folder in layout.tables.iterdir():
        if part_folder.name != index.SEED and part_folder.is_dir():
            keep = named.get(part_folder.name, ())
            litter += [part for part in part_folder.glob("*.parquet") if part.name not in keep]
    litter += [
        path for path in layout.indexes.glob("*.jsonl") if path.stem not in named and path.stem != index.SEED
    ]
    for path in litter:
        # Windows keeps a file that a query has open. The next ingest deletes it.
        with suppress(OSError):
            path.unlink()
