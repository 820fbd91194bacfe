"""Errors that a user can act on. The command line prints them without a traceback."""


class RelpipeError(Exception):
    """Something cannot be done, and the message says why and what to try."""


class InputError(RelpipeError, ValueError):
    """A file, plan or argument is wrong. The message names the place, the cause and the fix."""


class FitError(RelpipeError):
    """A model could not be fitted to these data."""
