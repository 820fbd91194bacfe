"""The warehouse on simulated logs: a large file, many small files, many unchanged lots, and a growing log."""

import multiprocessing
import shutil
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import psutil
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq

from tests.benchmarks.figures import Figure, best_of
from tests.store.lab import Lab, log

CHANNELS = 40
MB = 1_000_000


def scans(rows_at_once=20_000) -> Iterator[bytes]:
    """A scanner log without end: the header, then blocks of rows a second apart."""
    yield ("Timestamp," + ",".join(f"{101 + channel} (OHM)" for channel in range(CHANNELS)) + "\n").encode()
    readings = np.random.default_rng(1).normal(100, 1, (CHANNELS, rows_at_once)).round(5)
    start = np.datetime64("2026-03-02T09:00:00")
    while True:
        sink = pa.BufferOutputStream()
        block = pa.table([start + np.arange(rows_at_once), *readings], names=[str(n) for n in range(CHANNELS + 1)])
        pyarrow.csv.write_csv(block, sink, pyarrow.csv.WriteOptions(include_header=False))
        yield sink.getvalue().to_pybytes()
        start += rows_at_once


def write_log(path, size):
    with path.open("wb") as file:
        for block in scans():
            file.write(block)
            if file.tell() >= size:
                return


def bare(lab):
    table = pyarrow.csv.read_csv(lab.workspace / "inbox/L1/scan.csv")
    pq.write_table(table, lab.workspace / "bare.parquet", use_dictionary=False)


def ingest(lab):
    assert lab.ingest().stored and not lab.warehouse.attention()


def timed_with_memory(work, workspace):
    """Seconds and peak bytes of `work`, in a process that has done its imports on a small file."""
    lab, process, done, peak = Lab(workspace), psutil.Process(), threading.Event(), [0]
    shutil.rmtree(lab.warehouse.root, ignore_errors=True)
    lab.put("small/a.csv", log(range(9)))
    lab.ingest(ready=lambda path: path.name == "a.csv")

    def watch():
        while not done.wait(0.02):
            peak.append(process.memory_info().rss)

    threading.Thread(target=watch).start()
    try:
        return best_of(lambda: work(lab), 1), max(peak)
    finally:
        done.set()


def in_own_process(work, workspace):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(timed_with_memory, work, workspace).result()


def large_file(lab):
    file = lab.put("L1/scan.csv", "")
    write_log(file, 200 * MB)
    rounds = [[in_own_process(work, lab.workspace) for work in (bare, ingest)] for _ in range(3)]
    (floor, _), (seconds, memory) = (min(side) for side in zip(*rounds, strict=True))
    yield Figure(
        "200 MB, 40-channel log to Parquet, hashed and archived",
        f"{seconds:.2f} s, {seconds / floor:.2f} × bare pyarrow's {floor:.2f} s",
        "within 2 ×",
        seconds <= 2 * floor,
    )
    yield Figure("its peak memory", f"{memory / MB:.0f} MB", "under 1 GB", memory < 1000 * MB)
    counting = best_of(lab.count, 1)
    yield Figure(f"counting its {lab.count():,} readings in SQL", f"{counting:.1f} s")
    write_log(file, 2000 * MB)
    longer, more = in_own_process(ingest, lab.workspace)
    yield Figure(
        "the same at 2 GB",
        f"{longer:.1f} s ({longer / seconds:.1f} ×), {more / MB:.0f} MB",
        "linear time, flat memory",
        longer < 13 * seconds and more < 1.3 * memory,
    )


def small_files(lab):
    for number in range(10_000):
        rows = range(number * 20, number * 20 + 20)
        lab.put(f"L{number % 10}/{number}.csv", log(rows, channels=range(101, 105)))
    seconds = best_of(lambda: ingest(lab), 1)
    yield Figure("ingest of 10,000 small files", f"{seconds:.1f} s", "60 s", seconds <= 60)
    started = time.perf_counter()
    assert lab.count() == 800_000
    yield Figure("counting their readings in SQL", f"{time.perf_counter() - started:.1f} s")


def unchanged_lots(lab):
    for number in range(3000):
        lab.put(f"L{number // 3}/{number}.csv", log(range(number, number + 20)))
    ingest(lab)
    seconds = best_of(lab.ingest)
    yield Figure("ingest over 1,000 unchanged lots of 3 files", f"{seconds:.2f} s", "about 1 s", seconds <= 1.5)


def growing_log(lab):
    file, blocks, times = lab.put("L1/scan.csv", ""), scans(1000), []
    for _ in range(500):
        with file.open("ab") as target:
            target.write(next(blocks))
        times.append(best_of(lab.ingest, 1))
    size = file.stat().st_size
    stored = sum(copy.stat().st_size for copy in lab.copies()) / size
    early, late = np.mean(times[50:150]), np.mean(times[-100:])
    yield Figure(
        f"raw storage of a log grown to {size / MB:.0f} MB in 500 steps",
        f"{stored:.2f} × its size",
        "about 1 ×",
        stored < 1.1,
    )
    yield Figure(
        "time of a step, early and late",
        f"{early * 1000:.0f} ms, {late * 1000:.0f} ms",
        "flat",
        bool(late < 1.5 * early),
    )


def measure() -> Iterator[Figure]:
    for scenario in (large_file, small_files, unchanged_lots, growing_log):
        with tempfile.TemporaryDirectory() as folder:
            yield from scenario(Lab(Path(folder)))
