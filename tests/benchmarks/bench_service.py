"""The commands as a user meets them, each in a process of its own."""

import json
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import psutil

from relpipe.demo.build import build_demo
from relpipe.workspace.lot_job import report_lot
from tests.benchmarks.figures import Figure
from tests.flows.processes import until
from tests.service.serving import Serving
from tests.workspace.lab import make_lab, open_update, plain_pass, results, write_log, write_plan


def timed_run(root):
    """The wall time, a text that adds the CPU time, and the command's JSON."""

    def clocks():
        used = psutil.Process().cpu_times()
        return time.perf_counter(), used.children_user + used.children_system

    before = clocks()
    output = subprocess.check_output([sys.executable, "-m", "relpipe", "run", "--json", "-w", root])
    wall, cpu = (end - start for start, end in zip(before, clocks(), strict=True))
    return wall, f"{wall:.1f} s" + (f" (CPU {cpu:.1f} s)" if cpu else ""), json.loads(output)


def first_run(root):
    yield Figure("First run of one small lot, Prefect's start included", timed_run(make_lab(root, "A"))[1])


def drop_to_report(root):
    """Each lot of the demo gets its largest file again, under new names."""
    build_demo(root)
    lots = sorted(open_update(root).read_status().plan_list.plans)
    with Serving(root) as serving:
        until(lambda: serving.output.count("Reported") >= len(lots))
        for lot in lots:
            log = max((root / "inbox" / lot).rglob("*.csv"), key=lambda path: path.stat().st_size)
            median = statistics.median(_drop(root, lot, log, f"{log.stem}-{number}.csv") for number in range(3))
            yield Figure(
                f"Drop to updated report under serve, demo lot {lot}", f"{median:.1f} s", "5 s", median <= 5
            )


def _drop(root, lot, log, name):
    time.sleep(1)
    start = time.perf_counter()
    shutil.copyfile(log, log.with_name(name))
    until(lambda: name.encode() in (root / "reports" / lot / "results.json").read_bytes())
    return time.perf_counter() - start


def small_files(root, count=10_000):
    for number in range(count):
        write_log(root, f"L{number % 100}", range(10 * number, 10 * number + 10), f"scan-{number}.csv")
    wall, text, answer = timed_run(root)
    assert len(answer["stored"]) == count
    yield Figure(f"{count:,} small files ingested, Prefect's start included", text, "60 s", wall <= 60)


def unchanged_lots(root, count=1_000):
    """To set up quickly, one lot is analysed and its report stands in for the others'."""
    first = []

    def copy_of_first(job):
        if not first:
            first.append(report_lot(job))
            return first[0]
        shutil.copytree(root / "reports" / first[0].lot, root / "reports" / job.plan.lot)
        job.warehouse.save_results(job.plan.lot, results(root, first[0].lot))
        return replace(first[0], lot=job.plan.lot, plan_file=job.plan.file, key=job.key)

    for number in range(count):
        write_plan(root, f"L{number}")
        write_log(root, f"L{number}", range(20))
    plain_pass(root, copy_of_first)
    wall, text, answer = timed_run(root)
    assert (len(answer["lots"]), answer["analysed"]) == (count, [])
    yield Figure(f"A run over {count:,} unchanged lots, whole command", text, "5 s", wall <= 5)


def measure():
    for benchmark in (first_run, drop_to_report, small_files, unchanged_lots):
        with tempfile.TemporaryDirectory() as folder:
            yield from benchmark(Path(folder))
