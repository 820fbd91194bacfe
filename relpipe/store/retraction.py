"""Choose the files and editions that `relpipe retract` withdraws or restores."""

import os
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path

from relpipe.errors import InputError
from relpipe.store.entries import Edition, Entry
from relpipe.store.inbox import stored_name


def named_paths(target: str | Path, workspace: Path, known: Iterable[str]) -> list[str]:
    """Return those of the known `inbox/...` paths that a user means by a file or a folder.

    It may be given from the current folder, the workspace or the inbox, or by an ending that only one file has.
    Raise InputError if it matches nothing, or is an ending that several files have.
    """
    paths = sorted(set(known))
    for base in (Path.cwd(), workspace, workspace / "inbox"):
        written = Path(os.path.normpath(base / target))
        for place in (written, written.parent.resolve() / written.name):
            if place.is_relative_to(workspace / "inbox") and place != workspace / "inbox":
                name = stored_name(place.relative_to(workspace).as_posix())
                if matches := [path for path in paths if path == name or path.startswith(f"{name}/")]:
                    return matches
    name = stored_name(Path(target).as_posix())
    matches = [path for path in paths if path.endswith(f"/{name}")]
    if len(matches) > 1:
        raise InputError(f"{name} may be any of {', '.join(matches[:10])}. Give the whole path.")
    if not matches:
        near = get_close_matches(name, paths, n=1, cutoff=0.5)
        hint = f"Did you mean {near[0]}?" if near else "Name it as inbox/<lot>/<file>."
        raise InputError(f"{name} is no file of a lot or chamber in {workspace}. {hint}")
    return matches


def chosen_editions(entry: Entry, *, version: str | None, earlier: bool) -> list[Edition]:
    """Return the entry's editions: all, or with `earlier` all but the last.

    `version` narrows them to those whose SHA-256 starts so. Raise InputError if that does not pick one version.
    """
    editions = list(entry.editions[:-1] if earlier else entry.editions)
    if version is None:
        return editions
    wanted = version.lower()
    editions = [e for e in editions if any(v and v.sha256.startswith(wanted) for v in (e.latest, e.readable))]
    if len({edition.latest.sha256 for edition in editions}) != 1:
        listed = ", ".join(f"{e.latest.sha256[:12]} ({e.latest.arrived})" for e in entry.editions[-10:])
        raise InputError(f"--version {version} does not pick one version of {entry.path}. It has: {listed}.")
    return editions
