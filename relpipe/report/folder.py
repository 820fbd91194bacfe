"""Keep a lot's report folder: the current report, and the earlier ones in revisions/, which only grows.

results.json is removed just before the other files are renamed into place, and comes back last. So whenever it
exists, the files beside it belong to it, however a writer was stopped.
"""

import json
import re
import shutil
from collections.abc import Collection, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from relpipe.atomic import PARTIAL_SUFFIX, replacing, write_atomically
from relpipe.errors import InputError
from relpipe.report.summary import SUMMARY, Summary, read_summary
from relpipe.version import FIRST_RELEASE

PAGE = "index.html"
RESULTS = "results.json"
PLAN = "plan.yaml"
REVISIONS = "revisions"
_GENERATOR = re.compile(rb'<meta name="generator" content="relpipe ([^"]+)">')


@dataclass(frozen=True, slots=True)
class Revision:
    """A report that was written earlier."""

    folder: Path
    results: dict[str, Any]
    summary: Summary

    @property
    def plan_text(self) -> str | None:
        content = _content(self.folder / PLAN)
        return None if content is None else content.decode(errors="replace")


def release_of(results: Mapping[str, Any]) -> str:
    """Return the release that a results.json says it was made by."""
    return str(results.get("release", FIRST_RELEASE))


def page_release(folder: Path) -> str | None:
    """Return the release that a folder's page names. A lab's own template may name none."""
    found = _GENERATOR.search(_content(folder / PAGE) or b"")
    return found[1].decode(errors="replace") if found else None


def revision_path(number: int) -> str:
    return f"{REVISIONS}/{number:04d}"


def kept_numbers(folder: Path) -> list[int]:
    """Return the numbers of the revisions in revisions/, oldest first."""
    return sorted(int(path.name) for path in folder.glob(f"{REVISIONS}/*") if path.name.isdecimal())


def kept_revision(folder: Path, number: int) -> Revision | None:
    """Read a revision from revisions/, or return None if it has no folder there.

    One whose files are lost is returned empty, so that its number is never used again.
    """
    kept = folder / revision_path(number)
    return (_read(kept, number) or Revision(kept, {}, Summary(folder.name, number))) if kept.is_dir() else None


def current_report(folder: Path) -> Revision | None:
    """Read the report in the folder itself, which is the latest revision or an interim update after it."""
    return _read(folder, max(kept_numbers(folder), default=0) + 1)


def latest_revision(folder: Path) -> Revision | None:
    """Read the current report or, if that is interim, withdrawn or cut short in writing, the last one kept."""
    current = current_report(folder)
    if current is not None and not current.summary.interim:
        return current
    last = max(kept_numbers(folder), default=0)
    return kept_revision(folder, last)


def _read(folder: Path, number: int) -> Revision | None:
    """Read a report, or return None if it has no results.json.

    A damaged results.json is read as empty, because that report was still issued.
    """
    if (content := _content(folder / RESULTS)) is None:
        return None
    try:
        results = json.loads(content)
    except ValueError:
        results = {}
    results = results if isinstance(results, dict) else {}
    release = release_of(results) if "format" in results else None
    verdict = results["verdict"] if isinstance(results.get("verdict"), str) else None
    summary = read_summary(folder) or Summary(folder.name, number, release=release, verdict=verdict)
    return Revision(folder, results, summary)


def own_files(folder: Path) -> set[str]:
    """Return the names in `folder` that a report may replace or remove."""
    summary = read_summary(folder)
    listed = [] if summary is None else [name for name in summary.files if name == Path(name).name]
    return {PAGE, RESULTS, SUMMARY, *listed}


def keep(folder: Path, revision: Revision) -> None:
    """Copy the current report into revisions/, whole or not at all."""
    target = folder / revision_path(revision.summary.revision)
    if target.exists():
        return
    aside = target.with_name(f".next{PARTIAL_SUFFIX}")
    shutil.rmtree(aside, ignore_errors=True)
    for name in own_files(folder) | {PLAN}:
        if (content := _content(folder / name)) is not None:
            write_atomically(aside / name, content)
    aside.rename(target)


def replace_files(folder: Path, files: Mapping[str, bytes], obsolete: Collection[str]) -> None:
    """Make `folder` hold `files` and none of `obsolete`. A file that is already right is not touched."""
    changed = {name: content for name, content in files.items() if _content(folder / name) != content}
    for name in (*changed, *obsolete):
        _require_closed(folder / name)
    # The stack renames in reverse: the summary, which lists the report's files, first and the results last.
    order = sorted(changed, key=lambda name: (name != RESULTS, name == SUMMARY))
    with ExitStack() as renames:
        for name in order:
            renames.enter_context(replacing(folder / name)).write_bytes(changed[name])
        if RESULTS in changed or RESULTS in obsolete:
            (folder / RESULTS).unlink(missing_ok=True)
        for name in obsolete:
            (folder / name).unlink(missing_ok=True)


def _require_closed(path: Path) -> None:
    """Raise InputError if the file is locked, as a table open in Excel is, before anything has been replaced."""
    try:
        path.open("rb+").close()
    except FileNotFoundError:
        pass
    except PermissionError:
        raise InputError(f"{path} is open in another program or is read-only. Close it and run again.") from None


def _content(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except OSError:
        return None
