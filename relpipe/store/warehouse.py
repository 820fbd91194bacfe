"""Give the rest of relpipe its one way to store, load, retract, verify and query a workspace's files."""

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import pyarrow as pa
from filelock import FileLock, Timeout

from relpipe.errors import InputError, RelpipeError
from relpipe.readers.table import ReadOptions, Source
from relpipe.store import index, ingest, retraction, verification
from relpipe.store.inbox import list_inbox
from relpipe.store.index import FolderIndex
from relpipe.store.ingest import Ingested, Progress, Ready, StoreBatches, no_progress
from relpipe.store.intake import Job
from relpipe.store.layout import Layout
from relpipe.store.raw import ledger
from relpipe.store.sources import load_sources
from relpipe.store.verification import Verified
from relpipe.store.views import catalog, repair, results


class WarehouseBusy(RelpipeError):
    """Another process is writing the warehouse."""


class Warehouse:
    """The warehouse of one workspace. It is cheap to make and to pickle, and refuses a newer stored format.

    `ingest`, `retract` and `verify` take the writer lock, and so does a `query` that needs a repair or keeps being
    overtaken. The rest works from any process while another writes.
    """

    def __init__(self, workspace: Path | str) -> None:
        self.workspace = Path(workspace).resolve()
        self.inbox = self.workspace / "inbox"
        self.root = self.workspace / "warehouse"
        self._layout = Layout(self.root)
        self._layout.check_format()
        self._lock = FileLock(self.root / "writer.lock", thread_local=False)

    def __reduce__(self) -> tuple[type["Warehouse"], tuple[Path]]:
        return Warehouse, (self.workspace,)

    @contextmanager
    def writing(self, timeout: float | None = None, on_wait: Callable[[], None] | None = None) -> Iterator[None]:
        """Hold the writer lock, which dies with its process. This object may take it again, from any thread.

        `on_wait` is called if another writer has it. Raise WarehouseBusy after `timeout` seconds, which may be 0.
        None waits for ever.
        """
        self.root.mkdir(parents=True, exist_ok=True)
        try:
            held = self._lock.acquire(timeout=0)
        except Timeout:
            if on_wait:
                on_wait()
            try:
                held = self._lock.acquire(timeout=-1 if timeout is None else timeout)
            except Timeout:
                raise WarehouseBusy(f"Another relpipe is writing {self.root}. Try again when it is done.") from None
        with held:
            self._layout.check_format()
            self._layout.create()
            yield

    def ingest(
        self,
        options: ReadOptions,
        *,
        run: StoreBatches | None = None,
        progress: Progress = no_progress,
        ready: Ready | None = None,
        rebuild: bool = False,
    ) -> Ingested:
        """Store what is new in the inbox, make again whatever is lost or outdated, and renew the catalog.

        `run` applies `intake.store_batch` to the batches, anywhere and in any order; it is not called when there
        are none. `progress` is told the files done and their total. A file that `ready` refuses waits for a later
        ingest. `rebuild` reads everything again from the raw copies.
        """
        with self.writing(), self._explaining_failed_writes():
            before = self.fingerprints()
            folders = index.load_all(self._layout)
            if rebuild:
                for folder in folders.values():
                    for entry in list(folder.entries.values()):
                        folder.put(replace(entry, read_with=None))
            jobs = list(self._find_jobs(folders, options, ready))
            stored = ingest.run_jobs(self._layout, options, jobs, folders, run, progress)
            ingest.delete_unused_files(self._layout, folders.values())
            catalog.renew(self._layout, force=rebuild)
            changed = (name for name, folder in folders.items() if folder.fingerprint() != before.get(name, ""))
            return Ingested(stored, frozenset(changed))

    def pending(self, options: ReadOptions, ready: Ready | None = None) -> bool:
        """Tell whether `ingest` would find any file to work on. `ready` is asked about every new or changed one."""
        return bool(list(self._find_jobs(index.load_all(self._layout), options, ready)))

    def fingerprints(self) -> dict[str, str]:
        """Return, for each lot's or chamber's folder, a short text that differs whenever its sources may.

        A folder is left out if nothing in it counts or needs attention.
        """
        pairs = (index.fingerprint(self._layout, key) for key in index.keys(self._layout))
        return dict(pair for pair in pairs if pair and pair[1])

    def sources(self, folder: str, *, from_raw: bool = False, as_read_then: bool = False) -> tuple[Source, ...]:
        """Return each version of a folder's files that still has rows, less the rows that later versions replaced.

        They come by path and then by arrival. A file that could not be read or copied comes with `error`. Rows that
        two paths share are in both. `from_raw` reads the raw copies afresh and checks their hashes, in place of
        trusting the Parquet parts. Files that an earlier release read are read afresh too, unless `as_read_then`.
        """
        return load_sources(self._layout, folder, from_raw=from_raw, as_read_then=as_read_then)

    def attention(self) -> tuple[tuple[str, str], ...]:
        """Return each file that needs someone's attention, as `inbox/...`, with the problem and how to clear it."""
        folders = index.load_all(self._layout, catch_up=False).values()
        stored = [(e.path, text) for folder in folders for e in folder.entries.values() for _, text in e.problems()]
        return tuple(sorted([*stored, *list_inbox(self.inbox).problems]))

    def retract(
        self,
        target: str | Path,
        options: ReadOptions,
        *,
        undo: bool = False,
        version: str | None = None,
        earlier: bool = False,
        reason: str | None = None,
    ) -> tuple[ledger.Event, ...]:
        """Withdraw a file, or all in a folder, or with `undo` restore it. Return the events that the ledger gained.

        Every version so far is meant, or the one whose hash starts with `version`, or with `earlier` all but the
        last. A withdrawn file stays so as it grows. Other bytes saved under its name count as a new file.
        """
        with self.writing(), self._explaining_failed_writes():
            folders, listing = index.load_all(self._layout), list_inbox(self.inbox)
            known = [entry.path for folder in folders.values() for entry in folder.entries.values()]
            known += [f"inbox/{name}/{file}" for name, inbox_files in listing.files.items() for file in inbox_files]
            paths = set(retraction.named_paths(target, self.workspace, known))
            if version is not None and len(paths) > 1:
                raise InputError(f"{target} is a folder, and --version picks a version of one file.")
            self._run_jobs(
                [job for job in self._find_jobs(folders, options) if job.entry.path in paths], folders, options
            )
            events: list[ledger.Event] = []
            for folder in folders.values():
                folder_events = [
                    ledger.retraction(entry, edition, undo=undo, reason=reason)
                    for entry in folder.entries.values()
                    if entry.path in paths
                    for edition in retraction.chosen_editions(entry, version=version, earlier=earlier)
                    if edition.retracted == undo
                ]
                for event in folder_events:
                    folder.put(replace(ledger.apply_event(folder.entry(event.file), event), trouble=None))
                if folder_events:
                    folder.commit(folder_events)
                events += folder_events
            touched = {(event.folder, event.file) for event in events}
            self._run_jobs(
                [Job(folders[name].entry(file), None) for name, file in sorted(touched)], folders, options
            )
            return tuple(events)

    def verify(self, progress: Progress = no_progress) -> Verified:
        """Check every version that ever arrived against its hash, and every Parquet file against its checksum."""
        with self.writing():
            return verification.verify(self._layout, progress)

    def save_results(self, lot: str, document: Mapping[str, Any]) -> None:
        """Show a lot's results.json in the `results` and `units` views, in place of any before."""
        results.save(self._layout, lot, document)

    def keep_results(self, lots: Collection[str]) -> None:
        """Drop the results of every other lot."""
        results.keep(self._layout, lots)

    def saved_results(self) -> set[str]:
        """Return the lots that the `results` view has."""
        return results.saved(self._layout)

    def query(self, sql: str, options: ReadOptions | None = None) -> pa.Table:
        """Run one read-only query on the views. It takes nothing in from the inbox.

        A table that is lost, or that an earlier release read, is made again first; `options` serve for
        that where the index, which remembers them, is lost too. If a writer changed an index meanwhile, the query
        is run again.
        """
        deep = "readings" in sql.lower()
        for _ in range(3):
            before = self._index_stamps()
            if not repair.views_are_whole(self._layout, deep=deep):
                break
            try:
                answer = catalog.query(self._layout, sql)
            except InputError:
                if self._index_stamps() == before:
                    raise
            else:
                if self._index_stamps() == before:
                    return answer
        with self.writing(), self._explaining_failed_writes():
            repair.repair_tables(self._layout, options or ReadOptions(), deep=deep)
            return catalog.query(self._layout, sql)

    def _index_stamps(self) -> list[tuple[str, int]]:
        """Return each index's name and modification time, which show whether a writer has committed."""
        return sorted((path.name, path.stat().st_mtime_ns) for path in self._layout.indexes.glob("*.jsonl"))

    def _find_jobs(
        self, folders: dict[str, FolderIndex], options: ReadOptions, ready: Ready | None = None
    ) -> Iterator[Job]:
        """Yield the jobs of every folder, adding to `folders` those that are new in the inbox."""
        inbox_files = list_inbox(self.inbox).files
        for name in sorted({*folders, *inbox_files}):
            folder = folders.setdefault(name, FolderIndex(self._layout, name))
            yield from ingest.find_jobs(folder, inbox_files.get(name, {}), options, ready)

    def _run_jobs(self, jobs: list[Job], folders: dict[str, FolderIndex], options: ReadOptions) -> None:
        """Do the jobs in this process, delete the files that are no longer used, and renew the catalog."""
        ingest.run_jobs(self._layout, options, jobs, folders)
        ingest.delete_unused_files(self._layout, folders.values())
        catalog.renew(self._layout)

    @contextmanager
    def _explaining_failed_writes(self) -> Iterator[None]:
        """Turn an OSError in the block into a RelpipeError that says what to do."""
        try:
            yield
        except OSError as error:
            raise RelpipeError(
                f"{self.root} could not be written ({error}). Nothing stored is lost. "
                "Free some space or correct the permissions, and run again."
            ) from error
