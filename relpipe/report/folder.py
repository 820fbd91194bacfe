"""A lot's report folder: the current report, with the earlier ones in revisions/.

results.json is removed just before the other files are renamed into place and comes back last.
So whenever it exists, the files beside it belong to it, however a writer was stopped.
"""

import json
import shutil
from collections.abc import Collection, Mapping
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from relpipe.atomic import PARTIAL_SUFFIX, replacing
from relpipe.errors import InputError
from relpipe.report.summary import SUMMARY, Summary, read_summary

PAGE = "index.html"
RESULTS = "results.json"
PLAN = "plan.yaml"
REVISIONS = "revisions"
ALWAYS_KEPT = 30
"""How many of the newest revisions are never thinned out."""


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


def revision_path(number: int) -> str:
    return f"{REVISIONS}/{number:04d}"


def kept_numbers(folder: Path) -> list[int]:
    """The revisions in revisions/, oldest first."""
    return sorted(int(path.name) for path in folder.glob(f"{REVISIONS}/*") if path.name.isdecimal())


def kept_revision(folder: Path, number: int) -> Revision | None:
    return _read(folder / revision_path(number), number)


def latest_revision(folder: Path) -> Revision | None:
    """The current report or, if it was withdrawn or its writing was cut short, the last one kept."""
    last = max(kept_numbers(folder), default=0)
    return _read(folder, last + 1) or kept_revision(folder, last)


def _read(folder: Path, number: int) -> Revision | None:
    try:
        results = json.loads((folder / RESULTS).read_bytes())
    except (OSError, ValueError):
        return None
    summary = read_summary(folder) or Summary(folder.name, number, files=[PAGE, PLAN])
    return Revision(folder, results, summary) if isinstance(results, dict) else None


def own_files(folder: Path) -> set[str]:
    """The names in `folder` that a report may replace or remove."""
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
    for name in own_files(folder):
        if (content := _content(folder / name)) is not None:
            with replacing(aside / name) as copy:
                copy.write_bytes(content)
    aside.rename(target)
    _thin_out(folder, revision.summary.revision - ALWAYS_KEPT)


def _thin_out(folder: Path, number: int) -> None:
    """A growing log revises every few minutes. Drop a revision like its neighbours, unless it is its day's last."""
    earlier = max((kept for kept in kept_numbers(folder) if kept < number), default=0)
    before, this, after = (kept_revision(folder, kept) for kept in (earlier, number, number + 1))
    if before is None or this is None or after is None or this.summary.issued[:10] != after.summary.issued[:10]:
        return
    if len({(revision.summary.verdict, revision.plan_text) for revision in (before, this, after)}) == 1:
        aside = this.folder.with_name(f".old{PARTIAL_SUFFIX}")
        shutil.rmtree(aside, ignore_errors=True)
        with suppress(OSError):  # in use on Windows: it stays
            shutil.rmtree(this.folder.rename(aside))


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
    """Excel locks a table that it has open. Find that out before anything is replaced."""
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
