"""Start a workspace, and add a plan to it."""

from importlib.resources import files
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from relpipe.atomic import write_atomically
from relpipe.errors import InputError
from relpipe.plan.legs import FolderName
from relpipe.plan.load import PLANS_FOLDER, SETTINGS_FILE, parse_plan


def make_workspace(folder: Path) -> None:
    """Create what is missing, and leave the rest as it is."""
    for part in (PLANS_FOLDER, "inbox", "reports"):
        (folder / part).mkdir(parents=True, exist_ok=True)
    if not (folder / SETTINGS_FILE).exists():
        write_atomically(folder / SETTINGS_FILE, (files("relpipe.configs") / "settings.yaml").read_bytes())


def inbox_of(workspace: Path, lot: str) -> Path:
    """Return a lot's folder in inbox/. Raises InputError if the lot's name cannot name a folder."""
    try:
        return workspace / "inbox" / TypeAdapter(FolderName).validate_python(lot)
    except ValidationError as error:
        raise InputError(f"The lot's name: {error.errors()[0]['msg'].removeprefix('Value error, ')}.") from None


def add_plan(workspace: Path, lot: str, text: str) -> Path:
    """Check and write a new plan, make its lot's inbox, and return the plan's path. No plan is overwritten."""
    inbox = inbox_of(workspace, lot)
    path = workspace / PLANS_FOLDER / f"{lot}.yaml"
    if path.exists():
        raise InputError(f"{path} exists already. Edit it, or remove it to start again.")
    parse_plan(text, path.name)
    write_atomically(path, text)
    inbox.mkdir(parents=True, exist_ok=True)
    return path
