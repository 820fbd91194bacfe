"""Listen for file events, to notice a change sooner than the next poll. Nothing relies on them."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import watchfiles

logger = logging.getLogger(__name__)


@contextmanager
def file_events(folders: list[Path], on_change: Callable[[Path], None]) -> Iterator[None]:
    """Call `on_change`, from another thread, with each path that changes under `folders` during the block."""
    stop = threading.Event()

    def listen() -> None:
        while not stop.is_set():
            try:
                for changes in watchfiles.watch(
                    *folders, watch_filter=None, debounce=200, stop_event=stop, force_polling=False
                ):
                    for _, path in changes:
                        on_change(Path(path))
            except (OSError, RuntimeError) as error:  # a share is away, or the system is out of watches
                logger.info("No file events: %s", error)
                stop.wait(60)

    thread = threading.Thread(target=listen, name="file events", daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join(2)
