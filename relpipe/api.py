"""One lot from Python, with no workspace."""

import os
from collections.abc import Iterable
from pathlib import Path

from relpipe.lot.analysis import analyse_lot
from relpipe.lot.local_files import local_files
from relpipe.lot.types.lot import LotResult
from relpipe.plan.load import load_plan, load_settings
from relpipe.plan.settings import Settings
from relpipe.report.publish import publish

PathLike = str | os.PathLike[str]


def analyze(
    plan: PathLike,
    files: PathLike | Iterable[PathLike],
    *,
    output: PathLike | None = None,
    workspace: PathLike | None = None,
) -> LotResult:
    """Analyse one lot from its plan and its files or folders.

    With `output`, the report is written to that folder. With `workspace`, its relpipe.yaml applies.
    A file that cannot be read becomes a blocker in the result; an invalid plan raises InputError.
    """
    folder = None if workspace is None else Path(workspace)
    settings = Settings() if folder is None else load_settings(folder)
    lot_plan = load_plan(Path(plan))
    paths = [Path(files)] if isinstance(files, str | os.PathLike) else [Path(file) for file in files]
    result = analyse_lot(lot_plan, local_files(lot_plan, paths, settings.read_options), settings)
    if output is not None:
        publish(result, Path(output), settings, workspace=folder, keep_revisions=False)
    return result
