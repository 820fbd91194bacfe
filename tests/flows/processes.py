"""Real processes for tests, started quickly by forking one that has Prefect imported already."""

import contextlib
import io
import multiprocessing
import os
import sys
import time
from dataclasses import dataclass

import psutil

PATIENCE = 300
"""Seconds before a process that should have ended counts as hung."""

if "forkserver" in multiprocessing.get_all_start_methods():
    CONTEXT = multiprocessing.get_context("forkserver")
    CONTEXT.set_forkserver_preload(["tests.flows.warm"])
else:
    CONTEXT = multiprocessing.get_context("spawn")


class Child:
    """Runs `work(tell, *arguments)` in a process of its own. What it tells, and then returns, is read by `hear`."""

    def __init__(self, work, *arguments, api=None):
        self._heard, telling = CONTEXT.Pipe(duplex=False)
        self.process = CONTEXT.Process(target=_child, args=(work, telling, arguments, api))
        self.process.start()
        telling.close()

    def has_told(self, within):
        return self._heard.poll(within)

    def hear(self):
        assert self.has_told(PATIENCE), "the process hangs"
        return self._heard.recv()

    def kill(self):
        self.process.kill()
        self.process.join()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.kill()
        self._heard.close()


def _child(work, pipe, arguments, api):
    os.environ.pop("PREFECT_API_URL", None)
    os.environ.update({"PREFECT_API_URL": api} if api else {})
    pipe.send(work(pipe.send, *arguments))


def call(work, *arguments, api=None):
    with Child(work, *arguments, api=api) as child:
        return child.hear()


@dataclass(frozen=True)
class Ran:
    code: int
    out: str
    err: str


def command(tell, *words):
    from relpipe.cli.main import main

    sys.argv = ["relpipe", *map(str, words)]
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()) as err:
        try:
            main()
        except SystemExit as end:
            return Ran(end.code, out.getvalue(), err.getvalue())


def relpipe(*words, api=None):
    return call(command, *words, api=api)


def _serve_prefect(tell, root):
    from relpipe.flows.runtime.engine import prefect_engine
    from relpipe.workspace.folders import Workspace, logging_to

    workspace = Workspace(root)
    workspace.make_folders()
    with logging_to(root / "server.log"), prefect_engine(workspace, lasting_port=0) as engine:
        tell(engine.api_url)
        multiprocessing.parent_process().join()


@contextlib.contextmanager
def lab_server(root):
    """The address of a Prefect server that stands in for a lab's own."""
    with Child(_serve_prefect, root) as child:
        yield child.hear()


def until(condition, seconds=PATIENCE):
    """The first true value of `condition`. A file or port that is not there yet counts as false."""
    deadline = time.monotonic() + seconds
    while True:
        with contextlib.suppress(OSError):
            if value := condition():
                return value
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)


def has_ended(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
