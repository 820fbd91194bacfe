"""A leg and its chamber's files, built in a few lines. Times are hours from START."""

import tempfile
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from relpipe.lot.exposure.clock import leg_clock
from relpipe.lot.exposure.lab_time import LabTime
from relpipe.plan.plan import Plan
from relpipe.readers.files import read_file
from relpipe.readers.table import Source

START = datetime(2026, 5, 4, 9)
TEMPERATURE = "Temperature (°C)"


def when(hours):
    return START + timedelta(hours=float(hours))


def every(minutes, until, since=0):
    return np.arange(round(since * 60), round(until * 60) + 1, minutes) / 60


def held(hours, *stays, level=85.0):
    """`level`, except in each (from, until, value)."""
    values = np.full(len(hours), level)
    for since, until, value in stays:
        values[(hours >= since) & (hours < until)] = value
    return values


def source(text, file="log.csv", folder="oven"):
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "log.csv")
        path.write_text(text, encoding="utf-8")
        return Source(folder, file, "0" * 64, read_file(path))


def log(hours, columns, file="log.csv", *, folder="oven", stamp=when):
    columns = columns if isinstance(columns, dict) else {TEMPERATURE: columns}
    rows = zip(hours, *columns.values(), strict=True)
    lines = [",".join([str(stamp(hour)), *(f"{value:.4f}" for value in values)]) for hour, *values in rows]
    return source("\n".join([",".join(["Timestamp", *columns]), *lines, ""]), file, folder)


def oven(*stays, until=100, since=0):
    hours = every(10, until, since)
    return log(hours, held(hours, *stays))


def plan_of(leg=None, **rest):
    """A leg at 85 °C for 100 h. A key given as None is left out."""
    leg = {"stress": {"temperature": 85}, "chamber": "oven", "start": START, "end": when(100)} | (leg or {})
    return Plan(lot="L1", legs={"hot": {key: value for key, value in leg.items() if value is not None}}, **rest)


class Run:
    def __init__(self, *sources, leg=None, readings=(), typed=None, zone=None, **plan):
        self.plan = plan_of(leg, **plan)
        lab = LabTime.of(self.plan, zone)
        self._instants = lambda hours: np.array([lab.instant(when(hour)) for hour in hours])
        self.clock = leg_clock(
            self.plan, "hot", sources, zone, readings=self._instants(readings), latest_typed=typed
        )
        self.exposure, self.earned = self.clock.exposure, self.clock.exposure.earned
        self.ages, self.in_excursion = self.read(readings)
        self.findings = {(finding.code, finding.severity) for finding in self.clock.findings}
        self.said = " ".join(
            map(str, [*(finding.message for finding in self.clock.findings), *self.clock.assumptions])
        )

    def read(self, hours):
        return self.clock.ages(self._instants(hours))
