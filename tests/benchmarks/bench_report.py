"""Time and size of a report, and of the index."""

import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from relpipe.lot.types.degradation import ParameterResult
from relpipe.plan.settings import Settings
from relpipe.report.index import write_index
from relpipe.report.publish import publish
from relpipe.report.summary import SUMMARY, read_summary
from tests.benchmarks.figures import Figure, best_of
from tests.report.lots import exposure, lot, path

_PLAN = """\
lot: L1
use: {temperature: 40}
acceleration: {temperature: arrhenius}
parameters: {r: {unit: ohm, fails: {above: 110%}}}
requirement: {b10: 20000}
"""
_FIRST_REPORT = """\
import pathlib, sys, time, relpipe
from relpipe.plan.settings import Settings
folder = pathlib.Path(sys.argv[1])
result = relpipe.analyze(folder / "plan.yaml", [folder / "readouts.csv"])
start = time.perf_counter()
from relpipe.report.publish import publish
publish(result, folder / sys.argv[2], Settings())
print(time.perf_counter() - start)
"""


def measure():
    with tempfile.TemporaryDirectory() as scratch:
        for units, target in ((70, True), (700, False)):
            yield from _ordinary(Path(scratch, str(units)), units, target)
        for units in (20, 10_000):
            yield from _ten_million(Path(scratch, f"long-{units}"), units)
        for lots in (1000, 10_000):
            yield _index(Path(scratch, f"index-{lots}"), lots)


def _ordinary(folder, units, target):
    """A simulated test of three legs and 12 readouts, reported by a new process, imports included."""
    rng = np.random.default_rng(8)
    rows = ["unit,temperature,time,r"]
    for unit in range(units):
        celsius = (85, 105, 125)[unit % 3]
        rate = 0.002 * np.exp(7000 * (1 / 358.15 - 1 / (celsius + 273.15)) + rng.normal(0, 0.25))
        rows += [f"U{unit},{celsius},{t},{100 + rate * t + rng.normal(0, 0.05):.4f}" for t in range(0, 1200, 100)]
    folder.mkdir()
    (folder / "plan.yaml").write_text(_PLAN)
    (folder / "readouts.csv").write_text("\n".join(rows))
    runs = [[sys.executable, "-c", _FIRST_REPORT, str(folder), f"out-{run}"] for run in range(3)]
    seconds = min(float(subprocess.check_output(run)) for run in runs)
    page = (folder / "out-0" / "index.html").read_bytes()
    size, charts = len(page) / 1e6, page.count(b'class="chart"')
    what = f"Report of {units} units, {charts} charts"
    yield Figure(f"{what}: time", f"{seconds:.2f} s", *(("about 2 s", seconds <= 2) if target else ()))
    yield Figure(f"{what}: size", f"{size:.2f} MB", *(("under 2 MB", size < 2) if target else ()))


def _ten_million(folder, units):
    """Simulated in-situ readings, beside a year of 10-second chamber samples."""
    rng, time = np.random.default_rng(8), np.linspace(0, 920, 10_000_000 // units)
    paths = tuple(path(f"U{unit}", "85C", time, rng.normal(100 + time / 200, 0.3)) for unit in range(units))
    result = lot(units=units, degradation={"r": ParameterResult("none", None, "ohm", paths)})
    result = replace(result, legs={"85C": replace(result.legs["85C"], exposure=exposure(3_153_600))})
    seconds = best_of(lambda: publish(result, folder, Settings()), repeats=1)
    page = (folder / "index.html").read_bytes()
    drawn, size = b"could not be drawn" not in page, len(page) / 1e6
    what = f"Report of 10 million readings on {units:,} units"
    yield Figure(what, f"{size:.2f} MB in {seconds:.1f} s", "under 5 MB", size < 5 and drawn)


def _index(reports, lots):
    publish(lot(), reports / "0", Settings())
    summary, names = read_summary(reports / "0"), [str(number) for number in range(lots)]
    for name in names[1:]:
        (reports / name).mkdir()
        (reports / name / SUMMARY).write_text(replace(summary, lot=name, product=name[:-1]).to_json())
        for file in ("results.json", "index.html"):
            (reports / name / file).touch()
    seconds = best_of(lambda: write_index(reports, Settings(), workspace=None, lots=names, attention=()))
    return Figure(f"Index of {lots:,} lots", f"{seconds:.2f} s")
