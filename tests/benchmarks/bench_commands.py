"""Whole commands, from the start of the process to its end."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from tests.benchmarks.figures import Figure, best_of

PLAN = """
lot: L
use: {temperature: 40}
parameters: {r: {fails: {drift: 10%}}}
acceleration: {temperature: arrhenius}
requirement: {b10: 20000}
"""


def write_lot(folder, units):
    """Simulated readouts at three temperatures, analysed with every default."""
    rng, rows = np.random.default_rng(1), ["unit,temperature,time,r"]
    for unit in range(units):
        temperature = (85, 105, 125)[unit % 3]
        rate = 0.002 * 2 ** ((temperature - 85) / 18) * rng.lognormal(0, 0.25)
        rows += [
            f"U{unit},{temperature},{t},{100 + rate * t + rng.normal(0, 0.05):.4f}" for t in range(0, 1001, 100)
        ]
    (folder / "data.csv").write_text("\n".join(rows) + "\n")
    (folder / "plan.yaml").write_text(PLAN)


def seconds(folder, line, repeats):
    command = [sys.executable, "-m", "relpipe", *line.split()]
    return best_of(lambda: subprocess.run(command, cwd=folder, check=True, capture_output=True), repeats)


def measure():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        took = seconds(folder, "--help", 5)
        yield Figure("`relpipe --help`", f"{took:.2f} s", "about 0.3 s", took < 0.33)
        for units in (70, 700):
            write_lot(folder, units)
            took = seconds(folder, "analyze plan.yaml data.csv", 2)
            target = ("about 5 s", took < 5.5) if units == 70 else ()
            yield Figure(f"`relpipe analyze`, {units} units, report included", f"{took:.1f} s", *target)
