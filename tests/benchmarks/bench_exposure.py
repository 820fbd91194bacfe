"""A simulated year of 10-second chamber samples, from stored tables to the leg's clock and its readings' ages."""

import tempfile
from datetime import datetime
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv

from relpipe.lot.exposure.clock import leg_clock
from relpipe.lot.exposure.lab_time import LabTime, instrument_of
from relpipe.plan.plan import Plan
from relpipe.readers.files import read_file
from relpipe.readers.table import Source
from tests.benchmarks.figures import Figure, best_of
from tests.stats.exposure.traces import cycling

YEAR = 365 * 8640
START, ZONE = datetime(2026, 1, 1), "Europe/Berlin"
TEMPERATURE = "Temperature (°C)"


def stamps(rows):
    return np.datetime64(START, "s") + 10 * np.arange(rows)


def sources(columns, files=1):
    rows = len(columns[TEMPERATURE])
    table = pa.table({"Timestamp": stamps(rows)} | {name: values.round(2) for name, values in columns.items()})
    found, size = [], rows // files
    with tempfile.TemporaryDirectory() as scratch:
        for number in range(files):
            path = Path(scratch, f"{number}.csv")
            csv.write_csv(table.slice(number * size, size + 100), path)
            found.append(Source("oven", path.name, "0" * 64, read_file(path)))
    return found


def damp_heat(rows):
    rng = np.random.default_rng(0)
    temperature = rng.normal(85, 0.4, rows)
    temperature[rows // 2 : rows // 2 + 20_000] = 23
    return {TEMPERATURE: temperature, "Humidity (%RH)": rng.normal(85, 1, rows)}


def timed(what, chamber, leg, *, years=1, **plan):
    plan = Plan(lot="L", legs={"leg": leg | {"chamber": "oven", "start": START}}, **plan)
    scans = LabTime.of(plan, ZONE).instants(stamps(years * YEAR)[::60], None, instrument_of(plan, "dmm.csv"))

    def work():
        leg_clock(plan, "leg", chamber, ZONE, readings=scans, latest_typed=None).ages(scans)

    seconds = best_of(work, 3 if years == 1 else 1)
    return Figure(what, f"{seconds:.2f} s", f"about {2 * years} s", seconds <= 2.2 * years)


def measure():
    steady = {"stress": {"temperature": 85, "humidity": 85}}
    arrhenius = {"clock": "equivalent", "acceleration": {"temperature": {"law": "arrhenius", "ea": 0.7}}}
    shock = {"cycle": {"low": -40, "high": 85, "dwell": "30min"}}
    year = sources(damp_heat(YEAR))
    yield timed("A year of 10 s samples of temperature and humidity", year, steady)
    yield timed("The same, on the equivalent clock", year, steady, **arrhenius)
    yield timed("The same, in 365 overlapping files", sources(damp_heat(YEAR), 365), steady)
    trace = cycling([(2100, 2100)] * 6570, interval=10, noise=0.4)[1]
    yield timed("A year of 10 s samples, 6,570 cycles", sources({TEMPERATURE: trace}), shock, time_unit="cycles")
