"""Analyse one lot from Python, without a workspace's warehouse or flows."""

import os
from collections.abc import Iterable
from pathlib import Path

from relpipe.lot.analysis import analyse_lot
from relpipe.lot.local_files import read_local_files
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
    """Analyse one lot from its plan and its files, as `relpipe analyze` does.

    The files are read, each unit's age is worked out from the stress that it received, and life at use conditions
    is estimated from the failures or from the drift of the readings. The lot passes if the one-sided confidence
    bound meets the plan's requirement and no blocker stands, and fails if even the opposite bound misses it.
    docs/methods/ gives the methods and their sources.

    Args:
        plan: The lot's plan, a YAML file.
        files: A file, a folder or a pattern with `*` in its last part, or several of them. Folders are searched to
            any depth. A chamber's logs are the files in a folder of its name, or whose names begin with it.
        output: A folder to write the report to. By default nothing is written.
        workspace: A workspace whose settings in relpipe.yaml apply. By default the built-in settings do.

    Returns:
        The lot's result. `verdict` is `pass`, `fail`, `inconclusive`, or `none` if the plan has no requirement.
        `life` holds `b10`, `median` and `mean` at use, in the plan's `time_unit`. `findings` lists the remarks on
        the data and the models, blockers first, and `units` each unit's outcome. `to_dict()` gives the content of
        results.json.

    Raises:
        InputError: The plan or the settings are invalid, or a path does not exist. A file whose content cannot be
            read raises nothing: it gives the blocker `file-unread`, and the result's `complete` is false.

    Example, in a workspace made by `relpipe demo`:

        result = analyze("configs/lots/LPF-SHOCK.yaml", "inbox/LPF-SHOCK", output="filter-report")
        print(result.verdict, result.life.b10.lower)
    """
    folder = None if workspace is None else Path(workspace)
    settings = Settings() if folder is None else load_settings(folder)
    lot_plan = load_plan(Path(plan))
    paths = [Path(files)] if isinstance(files, str | os.PathLike) else [Path(file) for file in files]
    result = analyse_lot(lot_plan, read_local_files(lot_plan, paths, settings.read_options), settings)
    if output is not None:
        publish(result, Path(output), settings, workspace=folder, keep_revisions=False)
    return result
