"""reports/index.html, written again only when something that it shows has changed."""

from pathlib import Path

from relpipe.plan.settings import Settings
from relpipe.workspace.folders import Workspace, digest, read_state, write_state
from relpipe.workspace.status import WorkspaceStatus


def refresh_index(workspace: Workspace, settings: Settings, status: WorkspaceStatus) -> None:
    """A report changes only with its lot's record, so the records stand in for the reports."""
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
    try:
        stat = page.stat()
    except FileNotFoundError:
        return None
    return [stat.st_size, stat.st_mtime_ns]
