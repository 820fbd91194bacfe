"""Provide the commands that start a workspace, draft and check plans, and analyse one lot."""

from pathlib import Path
from typing import Annotated

import typer

from relpipe.cli import pipeline
from relpipe.cli.common import INCOMPLETE, REFUSED, JsonOption, WorkspaceOption, print_json, warn
from relpipe.errors import InputError

app = typer.Typer()

Folder = Annotated[Path | None, typer.Argument(metavar="[DIR]", help="The folder to make.", show_default=False)]


@app.command()
def demo(folder: Folder = None, workspace: WorkspaceOption = Path("relpipe-demo")) -> None:
    """Build a workspace of example lots and report on them."""
    from relpipe.demo.build import build_demo

    folder = folder or workspace
    build_demo(folder)
    pipeline.run(workspace=folder)


@app.command()
def init(folder: Folder = None, workspace: WorkspaceOption = Path()) -> None:
    """Make an empty workspace."""
    from relpipe.plan.scaffold import make_workspace

    folder = folder or workspace
    make_workspace(folder)
    print(f"The workspace is {folder.resolve()}")
    print("Next, in that folder: copy a lot's logs to inbox/LOT/, then run: relpipe new LOT")


@app.command()
def new(
    lot: Annotated[str, typer.Argument(help="The lot's name.")],
    more: Annotated[list[Path] | None, typer.Argument(metavar="[FILE]...", hidden=True)] = None,
    logs: Annotated[
        list[Path] | None,
        typer.Option("--from", metavar="FILE...", help="The logs to draft it from. Default: those in inbox/LOT."),
    ] = None,
    template: Annotated[str | None, typer.Option(help="A usual test to start from, such as damp-heat.")] = None,
    workspace: WorkspaceOption = Path(),
) -> None:
    """Draft a commented plan from a lot's logs, or from a template."""
    from relpipe.lot.draft import draft_plan
    from relpipe.lot.local_files import expand_paths, read_sources
    from relpipe.plan import scaffold, templates
    from relpipe.plan.load import load_settings

    files = [*(logs or ()), *(more or ())]
    if template and files:
        raise InputError("Give either --from or --template, not both.")
    inbox = scaffold.inbox_of(workspace, lot)
    found = expand_paths(files or ([inbox] if inbox.is_dir() else []))
    if template:
        text = templates.template(template, lot)
    else:
        text = draft_plan(lot, read_sources(found, load_settings(workspace).read_options))
    path = scaffold.add_plan(workspace, lot, text)
    print(f"Wrote {path}. Edit it, then run: relpipe check")
    if not found or not all(file.is_relative_to(inbox.absolute()) for file in found):
        print(f"Copy the lot's logs to {inbox}")


@app.command()
def check(workspace: WorkspaceOption = Path(), as_json: JsonOption = False) -> None:
    """Validate the plans and the settings, and advise on the tests' design."""
    from relpipe.plan.advice import advise
    from relpipe.plan.load import PLANS_FOLDER, load_plans, load_settings
    from relpipe.workspace.folders import Workspace

    workspace = Workspace.open(workspace).root
    load_settings(workspace)
    plans, errors = load_plans(workspace)
    advice = {lot: advise(plan) for lot, plan in plans.items()}
    if as_json:
        invalid = [{"file": path.relative_to(workspace).as_posix(), "error": text} for path, text in errors.items()]
        print_json({"valid": [{"lot": lot, "advice": lines} for lot, lines in advice.items()], "invalid": invalid})
    else:
        for lot, lines in advice.items():
            print("\n".join([f"{lot}: valid", *(f"  advice: {line}" for line in lines)]))
        for error in errors.values():
            warn(error)
        if not plans and not errors:
            print(f"There are no plans in {workspace / PLANS_FOLDER}. Draft one: relpipe new LOT")
    if errors:
        raise typer.Exit(INCOMPLETE)


@app.command()
def analyze(
    plan: Annotated[Path, typer.Argument(help="The lot's plan.")],
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Its logs and tables, or their folders.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder for the report.")] = Path("report"),
    workspace: WorkspaceOption = Path(),
    as_json: JsonOption = False,
) -> None:
    """Analyse one lot and write its report, with no workspace."""
    from relpipe import api
    from relpipe.cli.summary import summary

    result = api.analyze(plan, files, output=output, workspace=workspace)
    if as_json:
        print_json(result.to_dict())
    else:
        print(summary(result))
        print(f"Report: {(output / 'index.html').resolve()}")
    if not result.complete:
        raise typer.Exit(INCOMPLETE if result.units else REFUSED)
