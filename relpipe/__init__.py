"""Reliability test logs in, lot reports out.

The names in `__all__` and in `relpipe.calc` are public. Everything else may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from relpipe.errors import FitError, InputError, RelpipeError
from relpipe.version import VERSION as __version__

if TYPE_CHECKING:
    from relpipe.api import analyze
    from relpipe.lot.degradation.api import fit_degradation
    from relpipe.stats.life.api import fit_life, fit_modes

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
_HOMES = {
    "analyze": "relpipe.api",
    "fit_degradation": "relpipe.lot.degradation.api",
    "fit_life": "relpipe.stats.life.api",
    "fit_modes": "relpipe.stats.life.api",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'relpipe' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
