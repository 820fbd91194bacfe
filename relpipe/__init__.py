"""Turn a reliability lab's test logs into lot reports with a verdict.

- `analyze` analyses one lot from its plan and files, and can write its report.
- `fit_life` and `fit_modes` fit life distributions to failure and survival times.
- `fit_degradation` estimates life from readings that drift.
- `relpipe.calc` holds the calculators that plan a test, a screen or a burn-in.

The names in `__all__` and in `relpipe.calc.__all__` are public. Everything else may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from relpipe.errors import FitError, InputError, RelpipeError
from relpipe.version import VERSION as __version__

if TYPE_CHECKING:
    from relpipe.api import analyze
    from relpipe.lot.degradation.api import fit_degradation
    from relpipe.lot.life.api import fit_life, fit_modes

__all__ = [
    "FitError",
    "InputError",
    "RelpipeError",
    "__version__",
    "analyze",
    "fit_degradation",
    "fit_life",
    "fit_modes",
]

# Loaded on first use, so that the command line starts without NumPy.
_LAZY_MODULES = {
    "analyze": "relpipe.api",
    "fit_degradation": "relpipe.lot.degradation.api",
    "fit_life": "relpipe.lot.life.api",
    "fit_modes": "relpipe.lot.life.api",
}


def __getattr__(name: str) -> Any:
    """Import a public function when it is first asked for."""
    if name not in _LAZY_MODULES:
        raise AttributeError(f"module 'relpipe' has no attribute {name!r}")
    return getattr(import_module(_LAZY_MODULES[name]), name)
