"""What every benchmark returns. A `bench_*.py` module offers `measure() -> Iterator[Figure]`."""

import os
import time
from dataclasses import dataclass

PEERS_PYTHON = os.environ.get("RELPIPE_PEERS_PYTHON")
"""An interpreter with reliability, surpyval and lifelines, which need a pandas of their own."""


@dataclass(frozen=True)
class Figure:
    what: str
    measured: str
    target: str = ""
    met: bool | None = None


def best_of(work, repeats=3):
    """The shortest wall time of `work()`, in seconds."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)
