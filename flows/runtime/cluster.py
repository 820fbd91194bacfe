"""Run tasks through prefect-dask, on a local cluster or on a scheduler whose workers see the workspace."""

import logging
import socket
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import urlsplit

from relpipe.errors import RelpipeError
from relpipe.flows.runtime.telemetry import switch_off_telemetry
from relpipe.version import VERSION
from relpipe.workspace.update import Update

Item = TypeVar("Item")

_CONNECT_SECONDS = 30


@contextmanager
def dask_runner(update: Update) -> Iterator[Any]:
    """Yield a task runner for the settings' `dask:`. A local cluster lasts as long as the block."""
    if find_spec("prefect_dask") is None:
        raise RelpipeError("relpipe.yaml asks for Dask, which is not installed. Run `pip install prefect-dask`.")
    from distributed import LocalCluster
    from prefect_dask import DaskTaskRunner

    dask_log = logging.getLogger("distributed")
    dask_log.handlers.clear()
    dask_log.propagate = True
    assert update.settings.dask is not None
    with ExitStack() as stack:
        if address := update.settings.dask.address:
            _prepare_cluster(address, update.workspace.root)
        else:
            cluster = LocalCluster(
                n_workers=update.settings.dask.workers,
                threads_per_worker=1,  # the work holds the interpreter lock, so threads would gain nothing
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                worker_dashboard_address="127.0.0.1:0",
                memory_limit=0,
                silence_logs=logging.CRITICAL,
            )
            address = stack.enter_context(cluster).scheduler_address
        yield DaskTaskRunner(address=address)


def completed_tasks(runner: Any, submissions: Iterable[tuple[Item, Any]]) -> Iterator[tuple[Item, Any]]:
    """Yield each item with its task's final state, or the error if its workers died, in the order that they end.

    Only three tasks for each worker thread are submitted at a time, so that a long list costs no more memory than a
    short one.
    """
    from distributed import wait

    waiting = iter(submissions)
    running: dict[Any, Item] = {}
    window = 3 * max(1, sum(runner.client.nthreads().values()))
    while True:
        running.update({future.wrapped_future: item for item, future in islice(waiting, window - len(running))})
        if not running:
            return
        with runner.client.as_current():
            ended = wait(list(running), return_when="FIRST_COMPLETED").done
        for future in ended:
            yield running.pop(future), future.exception() or future.result()


def _prepare_cluster(address: str, root: Path) -> None:
    """Switch telemetry off before a task makes the cluster import Prefect, and check that it can do the work."""
    from distributed import Client, WorkerPlugin

    class NoTelemetry(WorkerPlugin):
        name = "relpipe-no-telemetry"

        def setup(self, worker: object) -> None:
            switch_off_telemetry()

    try:
        with Client(address, timeout=_CONNECT_SECONDS, set_as_default=False) as client:
            client.run_on_scheduler(switch_off_telemetry)
            client.register_plugin(NoTelemetry())
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
            answers = client.run(_describe_worker, str(root))
    except (OSError, ValueError, ImportError) as error:
        raise RelpipeError(
            f"relpipe.yaml: the Dask cluster at {address} cannot be used ({error}). "
            "Check that it is running, has workers, and has relpipe installed."
        ) from None
    for worker, answer in answers.items():
        if fault := _worker_fault(*answer, root=root):
            raise RelpipeError(f"The Dask worker {worker} {fault}")


def _describe_worker(root: str) -> tuple[str, str, bool]:
    """Return this worker's host name, its release of relpipe, and whether it sees the workspace."""
    return socket.gethostname(), VERSION, Path(root, ".relpipe").is_dir()


def _worker_fault(host: str, version: str, sees_workspace: bool, *, root: Path) -> str | None:
    """Say why a worker so described cannot be used and how to fix that, or return None if it can."""
    from prefect.settings import get_current_settings

    if version != VERSION:
        return f"has relpipe {version}, not {VERSION}. Install the same release on every machine."
    if not sees_workspace:
        return f"does not see {root}. Mount the workspace at the same path on every machine."
    api_host = urlsplit(get_current_settings().api.url or "").hostname
    if host != socket.gethostname() and api_host in ("127.0.0.1", "localhost"):
        return "is on another machine and cannot reach Prefect here. Set PREFECT_API_URL to a server that it can."
    return None
