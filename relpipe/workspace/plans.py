"""List the workspace's plans. Parsing YAML is slow, so a file is parsed only when its bytes change."""

import hashlib
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from relpipe.plan.load import gather_plans, load_plan
from relpipe.version import VERSION
from relpipe.workspace.folders import Workspace, read_state, write_state


@dataclass(frozen=True, slots=True)
class PlanEntry:
    """What an update needs to know of a valid plan without parsing it. It is cached in .relpipe/plans.json."""

    lot: str
    file: str
    """The path within the workspace."""
    sha256: str
    chambers: list[str]
    text: str


@dataclass(frozen=True, slots=True)
class PlanList:
    """The valid plans by lot, and the errors of the invalid ones."""

    plans: dict[str, PlanEntry]
    errors: dict[str, str]
    """What is wrong with each invalid file, by its path within the workspace."""


def read_plan_list(workspace: Workspace) -> PlanList:
    """Return the workspace's plans, and refresh their cache where it can be written."""
    cache = workspace.state / "plans.json"
    known = read_state(cache).get(VERSION, {})
    current = {}

    def entry(path: Path, name: str) -> PlanEntry:
        sha256 = _sha256(path)
        if known.get(name, {}).get("sha256") == sha256:
            current[name] = known[name]
        else:
            plan = load_plan(path, name)
            chambers = sorted({leg.chamber for leg in plan.legs.values() if leg.chamber})
            current[name] = asdict(PlanEntry(plan.lot, name, sha256, chambers, plan.text))
        return PlanEntry(**current[name])

    plans, errors = gather_plans(workspace.root, entry)
    if current != known and workspace.state.is_dir():
        with suppress(OSError):  # `status` must work for someone who may only read the workspace
            write_state(cache, {VERSION: current})
    return PlanList(plans, {path.relative_to(workspace.root).as_posix(): text for path, text in errors.items()})


def _sha256(path: Path) -> str:
    """Return the file's SHA-256, or an empty string if it cannot be read."""
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except OSError:
        return ""  # load_plan reports the error
