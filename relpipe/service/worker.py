"""Run the process that `serve` supervises: Prefect's server, the watcher and the nightly run."""

import _thread
import logging
import os
import signal
import sys
import threading
import time
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import psutil

from relpipe.errors import RelpipeError
from relpipe.flows.runtime.engine import Engine, import_quickly, prefect_engine
from relpipe.service.events import file_events
from relpipe.service.terminal import say
from relpipe.service.watcher import Watcher
from relpipe.workspace.folders import Workspace, logging_to
from relpipe.workspace.update import Update

logger = logging.getLogger(__name__)

STOP_SECONDS = 10.0
"""How long the worker has to stop in good order. Stopping it harder loses nothing."""
_NIGHTLY_POLL = 10.0
_PRELOADED = ("pandas", "duckdb", "xlsxwriter", "relpipe.lot.analysis", "relpipe.report.publish")
"""The modules that are imported ahead, so that the first file is reported as quickly as any other."""


def work(first: Update, engine: Engine, wake: threading.Event) -> None:
    """Watch the workspace and take up the nightly runs. Return only if Prefect's server has died."""
    import_quickly("relpipe.flows.nightly", *_PRELOADED)
    from relpipe.flows.nightly import Nightly
    from relpipe.flows.pipeline import run_pipeline
    from relpipe.flows.runtime.abandoned_runs import close_abandoned_runs

    workspace, watcher = first.workspace, Watcher(first, run_pipeline, say)
    with first.warehouse.writing():
        close_abandoned_runs(workspace)
    nightly = Nightly(workspace, watcher.schedule)
    nightly.catch_up()
    say(f"Watching {workspace.inbox}. Prefect: {engine.api_url.removesuffix('/api')}")

    polled = time.monotonic()
    with file_events([workspace.inbox, workspace.plans], lambda path: None if watcher.holds(path) else wake.set()):
        while engine.server is None or engine.server.is_alive():
            wake.clear()
            try:
                pause = watcher.look()
                if watcher.schedule != nightly.schedule:
                    nightly = Nightly(workspace, watcher.schedule)
                if time.monotonic() - polled >= _NIGHTLY_POLL:
                    polled = time.monotonic()
                    if run := nightly.take_due_run():
                        say("Starting the nightly run")
                        everything = run.parameters.get("everything") is not False
                        whole = replace(watcher.current, everything=everything, watching=False)
                        watcher.run_update(partial(run_pipeline, scheduled=run), whole)
            except Exception as error:
                pause = watcher.show_error(error)
            wake.wait(pause)


def _stop_with(supervisor: psutil.Process, wake: threading.Event) -> None:
    """Stop this process when the supervisor has gone, since one that is killed cannot stop its worker."""
    with suppress(psutil.Error):
        while supervisor.is_running() and supervisor.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    _thread.interrupt_main()
    wake.set()
    time.sleep(STOP_SECONDS)
    os._exit(1)


def main(root: str, reports_url: str, prefect_port: str, supervisor: str) -> int:
    """Run the worker for the supervisor with this process id. Return 0 if it was told to stop, or else 1."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    wake, workspace = threading.Event(), Workspace(Path(root))
    with logging_to(workspace.state / "serve.log"):
        try:
            threading.Thread(target=_stop_with, args=(psutil.Process(int(supervisor)), wake), daemon=True).start()
            first = replace(Update.for_workspace(workspace), reports_url=reports_url)
            with prefect_engine(workspace, lasting_port=int(prefect_port)) as engine:
                work(first, engine, wake)
        except Exception as error:
            logger.exception("The worker stopped")
            say(str(error) if isinstance(error, RelpipeError | OSError) else f"{type(error).__name__}: {error}")
        except BaseException:  # told to stop, which Prefect may have turned into an exception of its own
            return 0
    return 1


if __name__ == "__main__":
    code = main(*sys.argv[1:])
    logging.shutdown()
    os._exit(code)  # no stuck thread may keep the process alive
