"""Ingest in a real process that dies at a chosen step, or cannot write past a size.

Run as `python -m tests.store.faults WORKSPACE`, it reads orders such as `kill 12` or `limit 500`, carries out each
in a fork of itself, which spares the imports, and prints how that ended.
"""

import os
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from relpipe.errors import RelpipeError
from tests.store.lab import Lab

KILLED, DONE, REFUSED = "killed", "done", "refused"
_STEPS = {"open", "os.rename", "os.remove", "os.mkdir", "os.truncate"}


def _die_at(step, workspace):
    """A step is any opening, renaming or deleting of a file in the workspace."""
    left = [step]

    def hook(event, arguments):
        if event in _STEPS and str(arguments[0]).startswith(workspace):
            left[0] -= 1
            if left[0] == 0:
                os.kill(os.getpid(), signal.SIGKILL)

    sys.addaudithook(hook)


def _ingest(workspace, order, number):
    import resource

    if order == "kill":
        _die_at(number, workspace)
    else:
        resource.setrlimit(resource.RLIMIT_FSIZE, (number, number))
    try:
        Lab(Path(workspace)).ingest()
    except RelpipeError:
        return 2
    return 0


@contextmanager
def faulty_ingests(workspace):
    """Yields `attempt(order, number)`, which returns KILLED, DONE or REFUSED."""
    command = [sys.executable, "-m", "tests.store.faults", str(workspace.resolve())]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, cwd=Path(__file__).parents[2], text=True, **pipes) as process:

        def attempt(order, number):
            print(order, number, file=process.stdin, flush=True)
            return {-signal.SIGKILL: KILLED, 0: DONE, 2: REFUSED}[int(process.stdout.readline())]

        yield attempt


if __name__ == "__main__":
    import pandas  # noqa: F401  pyarrow imports it at its first use, in every fork otherwise

    for line in sys.stdin:
        child = os.fork()
        if child == 0:
            os._exit(_ingest(sys.argv[1], line.split()[0], int(line.split()[1])))
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
