"""Imported once by the process that the fault tests fork from, so that no child pays for these imports."""

import gc
import tempfile
from importlib import import_module
from pathlib import Path

from relpipe.flows.runtime.engine import set_environment
from relpipe.workspace.folders import Workspace

MODULES = (
    "duckdb",
    "pandas",
    "prefect.utilities.visualization",
    "pyarrow.dataset",
    "scipy.optimize",
    "xlsxwriter",
    "relpipe.cli.main",
    "relpipe.flows.nightly",
    "relpipe.flows.once",
    "relpipe.flows.runtime.server",
    "relpipe.lot.analysis",
    "relpipe.report.publish",
    "tests.flows.faults",
)

gc.disable()
with tempfile.TemporaryDirectory() as _folder:
    set_environment(Workspace(Path(_folder)))
    for _module in MODULES:
        import_module(_module)
gc.freeze()
gc.enable()
