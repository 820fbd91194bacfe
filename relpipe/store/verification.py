"""Check every raw copy against its recorded hash, and every Parquet part against its checksum."""

from collections import defaultdict
from dataclasses import dataclass

from relpipe.store import index
from relpipe.store.entries import Version
from relpipe.store.ingest import Progress
from relpipe.store.layout import Layout
from relpipe.store.raw import archive, ledger


@dataclass(frozen=True, slots=True)
class Verified:
    """How much of the warehouse was checked, and the problems found."""

    copies: int
    """Versions of files whose hashes were checked."""
    tables: int
    """Parquet files whose checksums were checked."""
    problems: tuple[tuple[str, str], ...]
    """Pairs of a path within the workspace and its problem."""


def verify(layout: Layout, progress: Progress) -> Verified:
    """Check the ledgers, every version that ever arrived and every Parquet part.

    The caller holds the writer lock.
    """
    folders = index.load_all(layout)
    versions, problems = _recorded_versions(layout)
    for folder in folders.values():
        if ledger.length(folder.ledger) < folder.ledger_length:
            problem = (
                "The ledger is shorter than it was. Restore it from a backup, or let `relpipe run` fill it in."
            )
            problems.append((f"warehouse/raw/ledger/{folder.ledger.name}", problem))
    entries = [(folder, entry) for folder in folders.values() for entry in folder.entries.values()]
    needed = {(entry.path, edition.latest.copy) for _, entry in entries for edition in entry.counted}
    needed |= {(entry.path, e.readable.copy) for _, entry in entries for e in entry.counted if e.readable}
    total, tables = len(versions) + len(entries), 0
    for done, (copy, paths) in enumerate(versions.items(), 1):
        for path in sorted(
            {paths[version] for version in archive.damaged_versions(layout.raw / copy, list(paths))}
        ):
            spare = "" if (path, copy) in needed else " No reading that counts now comes from it."
            problems.append((path, archive.damage_message(next(iter(paths))) + spare))
        progress(done, total)
    for done, (folder, entry) in enumerate(entries, len(versions) + 1):
        part_folder, parts = folder.part_folder, list(entry.parts())
        tables += len(parts)
        if not all(part_folder.intact(part) for part in parts):
            problems.append(
                (entry.path, "Its Parquet table is missing or damaged. `relpipe rebuild` makes it again.")
            )
        progress(done, total)
    return Verified(sum(map(len, versions.values())), tables, tuple(problems))


def _recorded_versions(layout: Layout) -> tuple[dict[str, dict[Version, str]], list[tuple[str, str]]]:
    """Return, by raw copy, every version that ever arrived with its inbox path; and the ledgers' problems."""
    versions: dict[str, dict[Version, str]] = defaultdict(dict)
    problems = []
    for path in sorted(layout.ledgers.glob("*.jsonl")):
        events, damaged = ledger.read(path)
        if damaged:
            problem = f"Line {damaged[0]} is damaged ({len(damaged)} in all). Restore the file from a backup."
            problems.append((f"warehouse/raw/ledger/{path.name}", problem))
        for event in events:
            if event.event == "arrived":
                version = Version(event.sha256, event.size, event.copy, event.at)
                versions[event.copy][version] = f"inbox/{event.folder}/{event.file}"
    return versions, problems
