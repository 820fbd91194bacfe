"""Write a lot's report into its folder, keeping the one that it replaces."""

import json
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from relpipe.errors import InputError
from relpipe.lot.types.lot import LotResult
from relpipe.plan.settings import Settings
from relpipe.readers.files import READER_VERSION
from relpipe.report import folder as stored
from relpipe.report.changes import changes_since, method_changed, only_grew
from relpipe.report.downloads import downloads
from relpipe.report.folder import PAGE, PLAN, RESULTS, Revision
from relpipe.report.labels import VERDICTS
from relpipe.report.lot_page import History, lot_page, summarise
from relpipe.report.pages import render
from relpipe.report.summary import SUMMARY, Summary, read_summary

_REVISIONS_LISTED = 12
_INTERIM_SPAN = timedelta(hours=6)
"""How long after a revision a growing log gives only interim updates."""


@dataclass(frozen=True, slots=True)
class Published:
    changed: bool
    revision: int
    interim: bool
    problems: tuple[str, ...] = ()
    """What the report had to do without, such as a logo that is missing."""
    previous_release: str | None = None
    """The release that made the revision before, if it gave another verdict than this release does."""
    previous_verdict: str | None = None


def publish(
    result: LotResult,
    folder: Path,
    settings: Settings,
    *,
    workspace: Path | None = None,
    keep_revisions: bool = True,
    watching: bool = False,
) -> Published:
    """Write the page, results.json, the plan and the tables. The same results again add no revision.

    When `watching`, logs that merely grew soon after a revision give an interim update, which is not kept.
    The first report of another release is always a revision, and says how the verdict moved.
    Without `keep_revisions`, the folder may be the user's own, and files that no report wrote are left alone.
    """
    text = json.dumps(result.to_dict(), indent=1, ensure_ascii=False, allow_nan=False) + "\n"
    results = json.loads(text)
    last = stored.latest_revision(folder)
    changed = last is None or last.results != results
    now = _now(settings)
    summary = replace(summarise(result, settings.language), revision=1, issued=now, readers=READER_VERSION)
    if last is not None and not changed:
        summary = replace(summary, revision=last.summary.revision, issued=last.summary.issued or now)
    elif last is not None and watching and _soon_after(last, now) and only_grew(last, results, result.plan.text):
        shown = stored.current_report(folder)
        issued = shown.summary.issued if shown and shown.results == results else now
        summary = replace(summary, revision=last.summary.revision, issued=issued, interim=True)
    elif last is not None and keep_revisions:
        summary = replace(summary, revision=last.summary.revision + 1)
    history = None
    if keep_revisions:
        before = last if changed else stored.kept_revision(folder, summary.revision - 1)
        history = _history(folder, before, result, results)
        summary = _with_moved_verdict(summary, before)
    tables = downloads(result)
    page = lot_page(result, summary, history, tables, settings, workspace)
    files = {PAGE: page.content, RESULTS: _encoded(text), PLAN: _encoded(result.plan.text), **tables}
    try:
        foreign = [] if keep_revisions else _foreign_files(folder, files)
        problems = [
            f"{folder / name} is not from a report and was left alone. Choose an empty folder for the report."
            for name in foreign
            if name != PLAN
        ]
        if keep_revisions and changed and last is not None:
            stored.keep(folder, last)
        _write(folder, {name: content for name, content in files.items() if name not in foreign}, summary)
    except OSError as error:
        raise InputError(f"The report cannot be written to {folder}: {error.strerror or error}.") from None
    return Published(
        changed,
        summary.revision,
        summary.interim,
        (*page.problems, *problems),
        summary.previous_release,
        summary.previous_verdict,
    )


def withdraw(folder: Path, settings: Settings, reason: str, *, workspace: Path | None = None) -> None:
    """Keep the current report as an earlier revision, and put in its place a page that says why."""
    last = stored.latest_revision(folder)
    summary = Summary(folder.name, remark=reason)
    if last is not None:
        stored.keep(folder, last)
        summary = replace(summary, revision=last.summary.revision, title=last.summary.title)
    earlier = last and f"{stored.revision_path(summary.revision)}/{PAGE}"
    page = render("withdrawn.html", settings, workspace, summary=summary, earlier=earlier)
    _write(folder, {PAGE: page.content}, summary)


def _soon_after(revision: Revision, now: str) -> bool:
    try:
        age = datetime.fromisoformat(now) - datetime.fromisoformat(revision.summary.issued)
    except ValueError:
        return False
    return timedelta(0) <= age < _INTERIM_SPAN


def _now(settings: Settings) -> str:
    return f"{datetime.now(ZoneInfo(settings.timezone) if settings.timezone else None):%Y-%m-%d %H:%M}"


def _with_moved_verdict(summary: Summary, before: Revision | None) -> Summary:
    """Note in the summary what another release had answered, if the verdict moved when the release did.

    An interim update repeats what its revision noted.
    """
    if before is None:
        return summary
    was = before.summary
    if summary.interim:
        return replace(summary, previous_release=was.previous_release, previous_verdict=was.previous_verdict)
    if method_changed(before) and was.verdict in VERDICTS and was.verdict != summary.verdict:
        return replace(summary, previous_release=was.release, previous_verdict=was.verdict)
    return summary


def _history(folder: Path, before: Revision | None, result: LotResult, results: dict[str, Any]) -> History:
    if before is None:
        return History((), ())
    numbers = [number for number in stored.kept_numbers(folder) if number < before.summary.revision]
    earlier = (read_summary(folder / stored.revision_path(number)) for number in numbers[::-1][:_REVISIONS_LISTED])
    return History(changes_since(before, results, result.plan), (before.summary, *filter(None, earlier)))


def _foreign_files(folder: Path, files: dict[str, bytes]) -> list[str]:
    """Return the names among `files` that are already in the folder and that no report wrote."""
    own = stored.own_files(folder)
    return [name for name in files if name not in own and (folder / name).exists()]


def _write(folder: Path, files: dict[str, bytes], summary: Summary) -> None:
    files = files | {SUMMARY: replace(summary, files=sorted(files)).to_json().encode()}
    stored.replace_files(folder, files, obsolete=stored.own_files(folder) - set(files))


def _encoded(text: str) -> bytes:
    """Encode text as UTF-8. A file name that is not valid Unicode becomes an escape, which JSON reads back."""
    return text.encode(errors="backslashreplace")
