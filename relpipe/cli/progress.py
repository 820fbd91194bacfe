"""Show progress bars on stderr, when it is a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bars() -> Iterator[Callable[[str, int, int], None]]:
    """Yield a function of what is being done, how much is done, and the total. The bars go when the block ends."""
    if not sys.stderr.isatty():
        yield lambda what, done, total: None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress, TaskID

    bars: dict[str, TaskID] = {}
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as display:

        def advance(what: str, done: int, total: int) -> None:
            if total and what not in bars:
                bars[what] = display.add_task(what, total=total)
            if total:
                display.update(bars[what], completed=done, total=total)

        yield advance
