"""A pass that is killed at a random moment, and what must hold afterwards."""

import json
import random
import shutil
import time
from dataclasses import dataclass

from relpipe.flows.once import run_once
from relpipe.workspace.audit import audit
from tests.flows.processes import Child, call
from tests.workspace.lab import SLOPES, open_update, plain_pass, results, write_log, write_plan

LOTS = ("A", "B")
HOURS = 420
PHASES = ("ingest", "reporting")


def prepare(root):
    """A reported workspace, in whose inbox logs have since grown, been overwritten and been added."""
    for lot in LOTS:
        write_plan(root, lot)
        write_log(root, lot, range(100))
    plain_pass(root)
    write_log(root, "A", range(220))
    write_log(root, "B", range(100, 220))
    for lot in LOTS:
        for start in range(200, HOURS, 10):
            write_log(root, lot, range(start, start + 10), f"part-{start}.csv")
    return root


def timed_run(tell, root):
    """A real run, which tells when ingest begins, when reporting begins, and when it has ended."""

    def progress(what, done, total):
        if (what, done) in (("Storing files", 0), ("Reporting lots", 0)):
            tell(time.monotonic())

    run_once(open_update(root, progress=progress))
    return time.monotonic()


def half_written(root):
    """The pages and results that are there but not whole."""
    broken = [page for page in root.glob("reports/**/index.html") if b"</html>" not in page.read_bytes()[-20:]]
    for path in root.glob("reports/**/results.json"):
        try:
            json.loads(path.read_bytes())
        except ValueError:
            broken.append(path)
    return broken


def wrong_readings(root):
    """Compared with the formula that the logs were written from. Returns what was found, if it is not that."""
    sql = "select count(*) as n, round(sum(value), 3) as total from readings"
    [totals] = open_update(root).warehouse.query(sql).to_pylist()
    values = [1 - slope * hour for slope in SLOPES for hour in range(HOURS)] * len(LOTS)
    return None if totals == {"n": len(values), "total": round(sum(values), 3)} else totals


def recover(tell, root, expected):
    """Run again, and list whatever is then amiss."""
    faults = [f"half-written after the kill: {path}" for path in half_written(root)]
    _, status = run_once(open_update(root))
    faults += [str(problem) for problem in (*status.problems, *audit(open_update(root)).problems)]
    faults += [f"half-written: {path}" for path in (*half_written(root), *root.glob("reports/**/.*.partial"))]
    faults += [f"{lot} has other results" for lot in LOTS if results(root, lot) != expected[lot]]
    faults += [f"readings: {totals}" for totals in [wrong_readings(root)] if totals]
    return faults


@dataclass(frozen=True)
class Kill:
    phase: str
    delay: float
    faults: list


def kills(folder, count, *, seed, api):
    """Kills that alternate between the phases. One that comes after its phase has ended is drawn again."""
    template = prepare(folder / "template")
    whole = shutil.copytree(template, folder / "whole")
    with Child(timed_run, whole, api=api) as child:
        marks = [child.hear() for _ in range(3)]
    spans = [marks[1] - marks[0], marks[2] - marks[1]]
    expected = {lot: results(whole, lot) for lot in LOTS}

    draw, landed = random.Random(seed), 0
    while landed < count:
        root, phase = shutil.copytree(template, folder / "killed"), landed % 2
        delay = draw.uniform(0, spans[phase])
        with Child(timed_run, root, api=api) as child:
            for _ in range(phase + 1):
                child.hear()
            in_time = not child.has_told(within=delay)
        if in_time:
            landed += 1
            yield Kill(PHASES[phase], delay, call(recover, root, expected, api=api))
        shutil.rmtree(root)
