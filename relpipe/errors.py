"""The errors that a user can act on. The command line prints them without a traceback."""

import sys
import warnings


class RelpipeError(Exception):
    """The base class of relpipe's errors. The message says what cannot be done, why, and what to try."""


class InputError(RelpipeError, ValueError):
    """A file, plan or argument is wrong. The message names the place, the cause and the fix.

    It is also a ValueError, so code that catches those catches it too.
    """


class FitError(RelpipeError):
    """A model could not be fitted to these data, for example because the search did not converge.

    Life data that merely leave an estimate open, such as a test with no failure, raise nothing: the estimate is
    None.
    """


def warn(message: str) -> None:
    """Give a Python warning, at the line outside relpipe from which it was called."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "relpipe":
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)
