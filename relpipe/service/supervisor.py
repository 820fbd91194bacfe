"""Serve the reports and keep the worker process running, for `relpipe serve`."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress

import psutil
from filelock import AcquireReturnProxy, FileLock, Timeout

from relpipe.errors import RelpipeError
from relpipe.service.reports import serving_reports
from relpipe.service.terminal import say
from relpipe.service.worker import STOP_SECONDS
from relpipe.workspace.folders import Workspace
from relpipe.workspace.schedule import Schedule
from relpipe.workspace.update import Update

_LONGEST_PAUSE = 60.0


def supervise(update: Update, host: str, port: int) -> None:
    """Serve the reports and run the worker, until interrupted or terminated."""
    Schedule.of(update.settings)  # a bad schedule is refused now, not by a worker that is restarted for ever
    workspace = update.workspace
    workspace.make_folders()
    for name in ("SIGINT", "SIGTERM", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.default_int_handler)
    with suppress(KeyboardInterrupt), _take_serve_lock(workspace):
        if not (workspace.reports / "index.html").is_file():
            update.refresh_index(update.read_status())
        with serving_reports(workspace.reports, host, port) as server:
            say(f"Reports: {server.url}")
            if not server.bound.is_loopback:
                say("Anyone who can reach this computer can read the reports.")
            arguments = (workspace.root, server.url, port + 1, os.getpid())
            keep_running([sys.executable, "-P", "-m", "relpipe.service.worker", *map(str, arguments)])


def keep_running(command: Sequence[str]) -> None:
    """Start the command again whenever it ends, after a pause that doubles while it keeps ending early."""
    pause = 1.0
    while True:
        started = time.monotonic()
        worker = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, env={**os.environ, "PYTHONIOENCODING": "utf-8"}
        )
        try:
            while worker.poll() is None:  # a wait without end cannot be interrupted on Windows
                time.sleep(0.2)
        finally:
            if worker.poll() is None:
                _stop(worker)
        if time.monotonic() - started > _LONGEST_PAUSE:
            pause = 1.0
        say(f"The worker ended (code {worker.returncode}). Starting it again in {pause:g} s.")
        time.sleep(pause)
        pause = min(2 * pause, _LONGEST_PAUSE)


def _stop(process: subprocess.Popen[bytes]) -> None:
    """Give the process STOP_SECONDS to end, then kill it and every process that it started."""
    family: list[psutil.Process] = []
    try:
        with suppress(psutil.Error, subprocess.TimeoutExpired):
            family = psutil.Process(process.pid).children(recursive=True)
            process.terminate()
            process.wait(STOP_SECONDS)
    finally:
        for member in (process, *family):
            with suppress(psutil.Error):
                member.kill()
        process.wait()


def _take_serve_lock(workspace: Workspace) -> AcquireReturnProxy:
    """Take the workspace's one `serve` lock, for a `with` block. Raise RelpipeError if another has it."""
    try:
        return FileLock(workspace.state / "serve.lock").acquire(timeout=0)
    except Timeout:
        raise RelpipeError(
            f"`relpipe serve` is already running for {workspace.root}. Stop that one first."
        ) from None
