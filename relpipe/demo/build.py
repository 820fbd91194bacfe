"""Write the example workspace."""

from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path

import numpy as np

from relpipe.atomic import write_atomically
from relpipe.demo import simulate
from relpipe.errors import InputError
from relpipe.plan.load import PLANS_FOLDER, plan_files
from relpipe.plan.scaffold import make_workspace

_SEED = 2026


def build_demo(folder: Path) -> None:
    """Write the example plans and their logs. Files already there are kept, so a user's edits survive."""
    content = dict(_content())
    inbox = {path.parts[1] for path in content if path.parts[0] == "inbox"}
    own = all(path.relative_to(folder) in content for path in plan_files(folder))
    own = own and all(path.name in inbox for path in (folder / "inbox").glob("[!.]*"))
    if not own and not all((folder / path).exists() for path in content):
        raise InputError(f"{folder} holds other lots, which simulated ones must not join. Name a new folder.")
    make_workspace(folder)
    for path, data in content.items():
        if not (folder / path).exists():
            write_atomically(folder / path, data)


def _content() -> Iterator[tuple[Path, bytes]]:
    """Yield each file's path within the workspace, and its content."""
    examples = files("relpipe.configs")
    for plan in (examples / "lots").iterdir():
        yield PLANS_FOLDER / plan.name, plan.read_bytes()
    yield Path("inbox", "LPF-SHOCK", "failures.csv"), (examples / "data" / "low-pass-filters.csv").read_bytes()
    for lot in (simulate.photointerrupters, simulate.leds, simulate.solder_joints, simulate.power_modules):
        for path, data in lot(np.random.default_rng(_SEED)):
            yield Path("inbox", path), data
