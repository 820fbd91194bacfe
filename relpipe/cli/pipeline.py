"""Provide the commands that update a workspace, or tell where it stands."""

from collections.abc import Iterable
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from relpipe.cli.common import INCOMPLETE, JsonOption, WorkspaceOption, print_columns, print_json, say_waiting, warn
from relpipe.cli.progress import progress_bars
from relpipe.messages import counted

if TYPE_CHECKING:
    from relpipe.workspace.status import Notice, WorkspaceStatus
    from relpipe.workspace.update import Update

app = typer.Typer()


@app.command()
def run(
    workspace: WorkspaceOption = Path(),
    everything: Annotated[bool, typer.Option("--all", help="Analyse every lot, changed or not.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Store what is new in the inbox, then analyse and report the lots that changed."""
    _run_update(replace(_open(workspace), everything=everything), as_json)


@app.command()
def rebuild(workspace: WorkspaceOption = Path(), as_json: JsonOption = False) -> None:
    """Rebuild the tables, the catalog and every report from the raw copies."""
    _run_update(replace(_open(workspace), rebuild=True), as_json)


@app.command()
def serve(
    workspace: WorkspaceOption = Path(),
    port: Annotated[int | None, typer.Option(min=1, max=65535, help="The reports' port. [default: 8470]")] = None,
    host: Annotated[str | None, typer.Option(help="The address to serve reports on. [default: 127.0.0.1]")] = None,
) -> None:
    """Watch the inbox and the plans, run the nightly schedule, and serve the reports."""
    from relpipe.service.supervisor import supervise

    update = _open(workspace)
    supervise(update, host or update.settings.host, port or update.settings.port)


@app.command()
def status(workspace: WorkspaceOption = Path(), as_json: JsonOption = False) -> None:
    """List the lots, their verdicts, and the files that need attention."""
    update = _open(workspace)
    status = update.read_status()
    notes = [*status.notes, *status.moved_verdicts(status.plan_list.plans)]
    waiting = update.has_files_to_store()
    lots = _lots(status)
    if as_json:
        print_json({"lots": lots, "new_files": waiting, **_notices(status.problems, notes)})
    else:
        _print_lots(lots)
        if not lots:
            print("There are no lots yet. Put a plan in configs/lots/; `relpipe new` drafts one.")
        if waiting or status.stale:
            print("There is work for `relpipe run`: new files, or reports that are out of date.")
        for notice in (*status.problems, *notes):
            print(notice)
    if status.problems:
        raise typer.Exit(INCOMPLETE)


@app.command()
def verify(workspace: WorkspaceOption = Path(), as_json: JsonOption = False) -> None:
    """Check the archive's hashes, and recompute the numbers of each report that this release made."""
    from relpipe.workspace.audit import audit

    with progress_bars() as progress:
        checked = audit(replace(_open(workspace), progress=progress), say_waiting)
    if as_json:
        print_json(asdict(checked))
    else:
        for notice in checked.notes:
            print(notice)
        for notice in checked.problems:
            warn(str(notice))
        outcome = counted(len(checked.problems), "problem") if checked.problems else "all agree"
        recomputed = counted(checked.reports, "report")
        if checked.recomputed < checked.reports:
            recomputed = f"{checked.recomputed:,} of {recomputed}"
        print(
            f"Checked {counted(checked.copies, 'raw file')} and {counted(checked.tables, 'table')}, "
            f"and recomputed {recomputed}: {outcome}."
        )
    if checked.problems:
        raise typer.Exit(INCOMPLETE)


def _open(folder: Path) -> "Update":
    """Return an update, with the default options, of the workspace at `folder`."""
    from relpipe.workspace.folders import Workspace
    from relpipe.workspace.update import Update

    return Update.for_workspace(Workspace.open(folder))


def _run_update(update: "Update", as_json: bool) -> None:
    """Run the update and print what it did. Exit with INCOMPLETE if any problem remains."""
    from relpipe.flows.once import run_once

    with progress_bars() as progress:
        done, status = run_once(replace(update, progress=progress), say_waiting)
    analysed = [record.lot for record in done.analysed]
    notes = [*status.notes, *status.moved_verdicts(analysed)]
    index = update.workspace.reports / "index.html"
    if as_json:
        lots = {"stored": done.stored, "analysed": analysed, "lots": _lots(status)}
        print_json({**lots, **_notices(status.problems, notes), "index": str(index)})
    else:
        if done.stored or analysed:
            print(f"Stored {counted(len(done.stored), 'file')} and analysed {counted(len(analysed), 'lot')}.")
        else:
            print("Nothing has changed.")
        _print_lots([lot for lot in _lots(status) if lot["lot"] in analysed])
        print(f"Reports: {index}")
        for notice in (*status.problems, *notes):
            warn(str(notice))
    if status.problems:
        raise typer.Exit(INCOMPLETE)


def _lots(status: "WorkspaceStatus") -> list[dict[str, Any]]:
    return [asdict(lot) for lot in status.lots()]


def _notices(problems: Iterable["Notice"], notes: Iterable["Notice"]) -> dict[str, Any]:
    return {"problems": [asdict(notice) for notice in problems], "notes": [asdict(notice) for notice in notes]}


def _print_lots(lots: list[dict[str, Any]]) -> None:
    if lots:
        rows = [["-" if value is None else str(value) for value in lot.values()] for lot in lots]
        print_columns([key.capitalize() for key in lots[0]], rows)
