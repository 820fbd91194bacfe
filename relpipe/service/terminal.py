"""What `serve` tells whoever started it."""

from contextlib import suppress
from datetime import datetime


def say(text: str) -> None:
    with suppress(OSError):  # the terminal or pipe may have gone long ago
        print(f"{datetime.now():%Y-%m-%d %H:%M:%S}  {text}", flush=True)
