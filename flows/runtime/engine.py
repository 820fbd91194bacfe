"""Find or start the Prefect server that a flow runs against.

Importing this module does not import Prefect. `prefect_engine` does, once it has set Prefect's environment.
"""

import gc
import os
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from filelock import FileLock, Timeout

from relpipe.errors import RelpipeError
from relpipe.workspace.folders import Workspace, read_state, write_state

_SERVER_SETTINGS = {
    "EPHEMERAL_ENABLED": "false",
    "REGISTER_BLOCKS_ON_START": "false",
    "MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
    "DATABASE_MIGRATE_ON_START": "false",
    "SERVICES_TRIGGERS_ENABLED": "false",
    "SERVICES_EVENT_PERSISTER_ENABLED": "false",
    "SERVICES_FOREMAN_ENABLED": "false",
    "SERVICES_LATE_RUNS_ENABLED": "false",
    "SERVICES_PAUSE_EXPIRATIONS_ENABLED": "false",
    "SERVICES_REPOSSESSOR_ENABLED": "false",
    "SERVICES_CLEANUP_RECONCILER_ENABLED": "false",
    # Task records are written in batches, and what is left when the server stops is written then.
    "SERVICES_TASK_RUN_RECORDER_BATCH_SIZE": "500",
    "SERVICES_TASK_RUN_RECORDER_FLUSH_INTERVAL": "2",
    "SERVICES_DB_VACUUM_ENABLED": "flow_runs",
    "SERVICES_DB_VACUUM_RETENTION_PERIOD": str(30 * 86400),
}


@dataclass(frozen=True, slots=True)
class Engine:
    """The Prefect server in use."""

    api_url: str
    server: threading.Thread | None = None
    """The server's thread, or None when the server is another process's."""


@contextmanager
def prefect_engine(workspace: Workspace, *, lasting_port: int | None = None) -> Iterator[Engine]:
    """Point Prefect at the lab's server, at that of a running `serve`, or at one in a thread of this process.

    With `lasting_port`, the server has a scheduler and a UI, on that port if it is free, and others may use it.
    """
    set_environment(workspace)
    with ExitStack() as stack:
        lock = FileLock(workspace.state / "prefect.lock")
        url = os.environ.get("PREFECT_API_URL") or _lock_or_borrow(workspace, lock, borrow=lasting_port is None)
        stack.callback(lock.release)
        import_quickly("prefect.main", *([] if url else ["relpipe.flows.runtime.server"]))
        engine = stack.enter_context(_client_of(url) if url else _own_server(workspace, lasting_port))
        stack.callback(_flush_records)
        stack.enter_context(_explaining_outages(engine.api_url))
        yield engine


def import_quickly(*modules: str) -> None:
    """Import modules with the garbage collector paused, then exempt all objects so far from collection.

    Large imports make millions of lasting objects, which the collector would otherwise walk again and again.
    """
    gc.disable()
    try:
        for module in modules:
            import_module(module)
    finally:
        gc.freeze()
        gc.enable()


def set_environment(workspace: Workspace) -> None:
    """Set the variables that Prefect reads on import: its home, its logging and its server's services."""
    os.environ.update({f"PREFECT_SERVER_{name}": value for name, value in _SERVER_SETTINGS.items()})
    os.environ["PREFECT_HOME"] = str(workspace.state / "prefect")
    os.environ["PREFECT_LOGGING_SETTINGS_PATH"] = str(Path(__file__).with_name("logging.yaml"))
    direct = os.environ.get("no_proxy") or os.environ.get("NO_PROXY") or ""
    if direct != "*" and "127.0.0.1" not in direct.split(","):  # a site's proxy cannot reach our loopback
        os.environ.update(dict.fromkeys(("no_proxy", "NO_PROXY"), f"{direct},127.0.0.1".lstrip(",")))
    (workspace.state / "prefect").mkdir(parents=True, exist_ok=True)


def _lock_or_borrow(workspace: Workspace, lock: FileLock, *, borrow: bool) -> str | None:
    """Take the lock on the workspace's one server and return None, waiting for it if need be.

    With `borrow`, return instead the API address of a lasting server that holds the lock.
    """
    address = workspace.state / "prefect.json"
    while True:
        try:
            lock.acquire(timeout=0)
        except Timeout:
            if borrow and (url := read_state(address).get("api")):
                return url
            time.sleep(0.2)
        else:
            address.unlink(missing_ok=True)
            return None


@contextmanager
def _own_server(workspace: Workspace, lasting_port: int | None) -> Iterator[Engine]:
    """Run a server in this process. A lasting one leaves its address in .relpipe/prefect.json for others."""
    from relpipe.flows.runtime.server import local_server

    address = workspace.state / "prefect.json"
    with local_server(workspace.state / "prefect", lasting_port) as (url, thread):
        if lasting_port is not None:
            write_state(address, {"api": url})
        try:
            yield Engine(url, thread)
        finally:
            address.unlink(missing_ok=True)


@contextmanager
def _client_of(url: str) -> Iterator[Engine]:
    """Point Prefect's clients at another process's server. Raise RelpipeError if it fails its health check."""
    from prefect.client.orchestration import get_client
    from prefect.settings import PREFECT_API_URL, PREFECT_CLIENT_MAX_RETRIES, temporary_settings

    with temporary_settings({PREFECT_API_URL: url, PREFECT_CLIENT_MAX_RETRIES: 3}):
        with get_client(sync_client=True) as client:
            if error := client.api_healthcheck():
                raise _outage_error(url, error)
        yield Engine(url)


@contextmanager
def _explaining_outages(url: str) -> Iterator[None]:
    """Turn an HTTP error in the block into a RelpipeError that names the server and what to check."""
    import httpx

    try:
        yield
    except (httpx.HTTPError, RuntimeError) as error:
        cause = error if isinstance(error, httpx.HTTPError) else error.__cause__
        if not isinstance(cause, httpx.HTTPError):
            raise
        raise _outage_error(url, cause) from error


def _outage_error(url: str, error: Exception) -> RelpipeError:
    fix = "Check PREFECT_API_URL, or unset it" if os.environ.get("PREFECT_API_URL") else "Check the free space"
    detail = str(error).partition("\n")[0] or type(error).__name__
    return RelpipeError(f"Prefect's server at {url} does not work ({detail}). {fix}, and run again.")


def _flush_records() -> None:
    """Wait for the task records and logs, which are sent in the background, to arrive before the server stops."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    EventsWorker.drain_all(timeout=30)
    APILogWorker.drain_all(timeout=30)
