"""Store a backlog of files on several of this computer's cores, with no cluster to install or start."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial

from relpipe.store.intake import Batch, Outcome, store_batch

BACKLOG = 1_000
"""With fewer files than this, starting processes costs about what it saves."""
_MOST_PROCESSES = 8


@contextmanager
def batch_calls(batches: Sequence[Batch], *, spread: bool) -> Iterator[list[Callable[[], Outcome]]]:
    """Yield one call for each batch, which returns that batch's outcome.

    With `spread`, a backlog is handed to a pool of processes at once and each call waits for its batch. Otherwise
    each call does the work itself.
    """
    processes = min(os.cpu_count() or 1, len(batches), _MOST_PROCESSES)
    if not spread or processes < 2 or sum(len(batch.jobs) for batch in batches) < BACKLOG:
        yield [partial(store_batch, batch) for batch in batches]
        return
    # Not forked: the child would inherit the writer's lock, and the locks of Prefect's threads.
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), initializer=_end_with_parent)
    try:
        yield [pool.submit(store_batch, batch).result for batch in batches]
    finally:
        pool.shutdown(cancel_futures=True)


def _end_with_parent() -> None:
    """Make a pool's process ignore Ctrl-C, which its parent handles, and exit when the parent does.

    It would otherwise wait for ever for work from a parent that was killed.
    """
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    assert parent is not None

    def watch() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
