"""Keep reports/index.html up to date, writing it only when something that it shows has changed."""

from pathlib import Path

from relpipe.plan.settings import Settings
from relpipe.workspace.folders import Workspace, digest, read_state, write_state
from relpipe.workspace.status import WorkspaceStatus


def refresh_index(workspace: Workspace, settings: Settings, status: WorkspaceStatus) -> None:
    """Write the index page, unless it is untouched and was made from the same status.

    A report changes only when its lot's record does, so the records are compared and no report is opened.
    """
    attention = [(notice.file, notice.text) for notice in (*status.problems, *status.notes)]
    folders = sorted(path.name for path in workspace.reports.glob("*") if path.name != "index.html")
    shown = digest(status.style, status.keys, sorted(status.records.items()), attention, folders)
    page, state_file = workspace.reports / "index.html", workspace.state / "index.json"
    if read_state(state_file) == {"shown": shown, "page": _stamp(page)}:
        return
    from relpipe.report.index import write_index

    write_index(
        workspace.reports, settings, workspace=workspace.root, lots=status.plan_list.plans, attention=attention
    )
    write_state(state_file, {"shown": shown, "page": _stamp(page)})


def _stamp(page: Path) -> list[int] | None:
    """Return the page's size and modification time, or None if it is missing."""
    try:
        stat = page.stat()
    except FileNotFoundError:
        return None
    return [stat.st_size, stat.st_mtime_ns]
