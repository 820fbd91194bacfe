"""Reading alone: large logs beside bare pyarrow, small files, and refusals under a memory cap."""

import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import xlsxwriter
from pyarrow import csv

from relpipe.readers.files import read_file, stream_file
from tests.benchmarks.figures import Figure, best_of

CAP = 1 << 30
CAPPED = f"""
import resource, sys, time
resource.setrlimit(resource.RLIMIT_DATA, ({CAP}, {CAP}))
from relpipe.errors import InputError
from relpipe.readers.files import read_file
start = time.perf_counter()
try:
    read_file(sys.argv[1])
except InputError:
    print(time.perf_counter() - start)
"""


def write_log(path, rows, *, benchlink=False):
    """A simulated log of 40 channels."""
    noise = np.random.default_rng(0)
    stamps = pd.date_range("2026-03-14", periods=rows, freq="10s")
    columns = {"Scan": np.arange(1, rows + 1)} if benchlink else {}
    columns["Time"] = pa.array(list(stamps.strftime("%m/%d/%Y %H:%M:%S:123" if benchlink else "%Y-%m-%d %H:%M:%S")))
    for channel in range(101, 141):
        columns[f"{channel} (OHM)"] = noise.normal(100, 1, rows).round(5)
        if benchlink:
            columns[f"Alarm {channel}"] = np.zeros(rows, int)
    csv.write_csv(pa.table(columns), path, csv.WriteOptions(quoting_style="none"))
    return path


def large_log(path, what):
    ours = best_of(lambda: sum(len(run.data) for run in stream_file(path)))
    bare = best_of(lambda: csv.read_csv(path))
    return Figure(
        f"Read a {path.stat().st_size / 1e6:.0f} MB {what}", f"{ours:.2f} s, {ours / bare:.2f} times pyarrow"
    )


def oversized(folder):
    with (folder / "line.csv").open("wb") as file:
        file.writelines([b"7" * (1 << 20)] * 200)
    yield "a line of 200 MB", folder / "line.csv"
    (folder / "wide.csv").write_text("time" + ",v" * 100_000 + "\n0" + ",1" * 100_000 + "\n")
    yield "100,000 columns", folder / "wide.csv"
    with (
        zipfile.ZipFile(folder / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("a.csv", "w") as file,
    ):
        file.writelines([b"0,1\n" * (1 << 18)] * 1200)
    yield "a zip that unpacks to 1.2 GB from 1 MB", folder / "a.zip"
    with xlsxwriter.Workbook(folder / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD1048576", 1)
    yield "a sheet with a stray cell in its last corner", folder / "far.xlsx"


def measure():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        yield large_log(write_log(folder / "log.csv", 500_000), "log of 40 channels")
        yield large_log(write_log(folder / "log.csv", 400_000, benchlink=True), "BenchLink log")
        small = folder / "small.csv"
        small.write_text(
            "Time,a,b,c,d\n" + "".join(f"2026-03-14 09:{m:02}:00,1.5,2.5,3.5,{m}\n" for m in range(60))
        )
        read_file(small)
        start = time.process_time()
        for _ in range(300):
            read_file(small)
        yield Figure("Read a log of 60 rows and 4 channels", f"{(time.process_time() - start) / 0.3:.1f} ms of CPU")
        for what, path in oversized(folder) if sys.platform != "win32" else ():
            said = subprocess.run([sys.executable, "-c", CAPPED, path], capture_output=True, text=True).stdout
            measured = f"{float(said):.2f} s" if said else "not refused"
            yield Figure(f"Refuse {what}, in 1 GB of memory", measured, "a clear error", met=bool(said))
