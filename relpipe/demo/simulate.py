"""Simulate the demo's lots. Each function yields its files' paths under inbox/, and their content."""

from collections.abc import Iterator
from datetime import datetime

import numpy as np

from relpipe.demo.formats import benchlink, chamber_log, moments, table, usb_stick

Files = Iterator[tuple[str, bytes]]

_OPEN_CIRCUIT = 9.9e37


def photointerrupters(rng: np.random.Generator) -> Files:
    """Simulate collector current that decays at the rates published by Kwon, Huh and Lim, in log₁₀ mA per hour."""
    hours = np.arange(0, 2001, 125.0)
    times = moments(datetime(2026, 3, 2, 9), hours)
    for leg, rate in (("85C", 2.61e-5), ("100C", 4.01e-5), ("115C", 6.93e-5)):
        initial, rates = rng.normal(0.2364, 0.05, 20), rate * rng.lognormal(0, 0.05, 20)
        milliamperes = 10 ** (initial - hours[:, None] * rates + rng.normal(0, 0.004, (hours.size, 20)))
        yield f"PI-0726/{leg}-scan.csv", benchlink(times, range(101, 121), milliamperes / 1000, f"SIM{leg}")


def leds(rng: np.random.Generator) -> Files:
    """Simulate a damp-heat test, still running, whose chamber was off for a weekend."""
    start, wall = datetime(2026, 4, 13, 9), np.arange(0, 912.01, 1 / 6)
    off = (wall >= 273) & (wall < 336)
    temperature = np.where(off, 23 + 37 * np.exp(-np.abs(wall - 273) / 1.5), 60) + rng.normal(0, 0.25, wall.size)
    humidity = np.where(off, 48 + 47 * np.exp(-np.abs(wall - 273) / 3), 95) + rng.normal(0, 0.7, wall.size)
    log = chamber_log(moments(start, wall), {"Temperature (°C)": temperature, "Humidity (%RH)": humidity})
    yield "humid-1/april.csv", log

    scans = np.arange(0, wall.size, 6 * 24)
    age = (np.cumsum(~off) - 1)[scans, None] / 6
    life = 2600 * rng.weibull(2.6, 20)
    light = rng.normal(2.0, 0.08, 20) * 0.7 ** (age / life) * rng.normal(1, 0.002, (scans.size, 20))
    forward = rng.normal(3.05, 0.03, 20) * (1 + 0.02 * age / life) + rng.normal(0, 0.001, (scans.size, 20))
    channels = [(number, "VDC") for number in (*range(101, 121), *range(201, 221))]
    yield "LED-0413/dat00001.csv", usb_stick(moments(start, wall[scans]), channels, np.hstack([light, forward]))


def solder_joints(rng: np.random.Generator) -> Files:
    """Simulate daisy chains that crack open in thermal cycling. Every fiftieth cycle cuts its hot dwell short."""
    start, cycles, period = datetime(2026, 5, 18, 8), 400, 60
    corners, levels = [0], [23.0]
    for cycle in range(cycles):
        hot = 10 if cycle % 50 == 24 else 22
        corners += [cycle * period + minute for minute in (8, 30, 38, 38 + hot)]
        levels += [-40, -40, 125, 125]
    minutes = np.arange(0, cycles * period + 11, 2.0)
    trace = np.interp(minutes, [*corners, minutes[-1]], [*levels, 23]) + rng.normal(0, 0.3, minutes.size)
    yield "shock-1/may.csv", chamber_log(moments(start, minutes / 60), {"Temperature (°C)": trace})

    read_at = np.arange(0, cycles + 1, 10)
    ohms = rng.normal(1.2, 0.02, 16) + rng.normal(0, 0.002, (read_at.size, 16))
    ohms[read_at[:, None] > 330 * rng.weibull(4.0, 16)] = _OPEN_CIRCUIT
    channels = [(number, "OHM") for number in range(101, 117)]
    yield "BGA-0518/dat00001.csv", usb_stick(moments(start, read_at * period / 60), channels, ohms)


def power_modules(rng: np.random.Generator) -> Files:
    """Simulate 600 modules, about 6% of them with a latent defect that shows early."""
    units, hours = 600, 2000
    weak = rng.random(units) < 0.06
    life = np.minimum(np.where(weak, rng.lognormal(np.log(20), 0.7, units), np.inf), 4000 * rng.weibull(4.0, units))
    failures = np.sort(life[life < hours])
    rows = [*((f"{time:.1f}", "failed", 1) for time in failures), (hours, "censored", units - failures.size)]
    yield "PM-0601/burn-in-trial.csv", table(["Hours", "Status", "Count"], rows)
