"""Print the lines that `serve` shows to whoever started it."""

from contextlib import suppress
from datetime import datetime


def say(text: str) -> None:
    """Print a line with the local time."""
    with suppress(OSError):  # the terminal or pipe may have gone long ago
        print(f"{datetime.now():%Y-%m-%d %H:%M:%S}  {text}", flush=True)
