"""Months in miniature: 100 kills, and the memory of `serve` over 500 drops."""

import statistics
import tempfile
import time
from collections import Counter
from pathlib import Path

from tests.benchmarks.figures import Figure
from tests.flows.faults import kills
from tests.flows.processes import lab_server, until
from tests.service.serving import Serving
from tests.workspace.lab import open_update, write_log, write_plan

KILLS = 100
DROPS = 500
LOTS = 10
SECONDS_BETWEEN_DROPS = 2.0


def killed_runs():
    with tempfile.TemporaryDirectory() as folder, lab_server(Path(folder, "prefect")) as api:
        done = list(kills(Path(folder), KILLS, seed=1, api=api))
    phases = " and ".join(f"{count} in {phase}" for phase, count in Counter(kill.phase for kill in done).items())
    faults = [kill for kill in done if kill.faults]
    yield Figure(
        f"Kills ({phases}) after which a reading was lost or doubled, or a report half-written or different",
        f"{len(faults)} of {len(done)}" + (f"; the first: {faults[0]}" if faults else ""),
        "0",
        not faults,
    )


def memory():
    """Each drop is a new log for one of the lots in turn. The first hundred are the warm-up."""
    with tempfile.TemporaryDirectory() as folder:
        root, sizes = Path(folder), []
        for lot in range(LOTS):
            write_plan(root, f"L{lot}")
        with Serving(root) as serving:
            until(lambda: serving.output.count("Reported") == LOTS)
            for drop in range(DROPS):
                turn, lot = divmod(drop, LOTS)
                write_log(root, f"L{lot}", range(4 * turn, 4 * turn + 4), f"scan-{turn}.csv")
                time.sleep(SECONDS_BETWEEN_DROPS)
                sizes.append(sum(p.memory_info().rss for p in (serving.process, *serving.family())) / 1e6)
            until(lambda: not open_update(root).has_files_to_store())
            output = serving.output
    assert "Starting it again" not in output, "a restart would hide a leak"
    hundreds = [statistics.median(sizes[start : start + 100]) for start in range(0, DROPS, 100)]
    yield Figure(
        f"Memory of serve over {DROPS} drops ({output.count('Stored')} passes), median of each hundred",
        ", ".join(f"{size:.0f}" for size in hundreds) + " MB",
        "flat: the last within 5% of the second",
        hundreds[-1] <= 1.05 * hundreds[1],
    )


def measure():
    yield from killed_runs()
    yield from memory()
