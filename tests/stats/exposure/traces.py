"""Simulated chambers whose true exposure is known. Times are seconds from 0."""

import numpy as np

from relpipe.stats.exposure.timeline import HOUR, Samples, build_timeline

LOW, HIGH, DWELL, ROOM = -40.0, 85.0, 1800.0, 23.0


def timeline_of(time, temperature, *, pauses=(), **others):
    logs = {name: Samples(time, value) for name, value in {"temperature": temperature, **others}.items()}
    return build_timeline(time[0], time[-1], pauses, logs)


def cycling(holds, *, interval=60.0, transfer=300.0, noise=0.0, levels=(LOW, HIGH), rng=None):
    """From room temperature through each cycle's two holds (seconds at each level) and back."""
    rng = rng or np.random.default_rng(0)
    holds = np.asarray(holds, dtype=float)
    lengths = np.column_stack([np.full(holds.size, transfer), holds.ravel()]).ravel()
    knots = np.cumsum(np.r_[0, 600, lengths, transfer, 600])
    values = np.r_[ROOM, ROOM, np.repeat(np.broadcast_to(levels, holds.shape).ravel(), 2), ROOM, ROOM]
    time = np.arange(rng.uniform(0, interval), knots[-1], interval)
    return time, np.interp(time, knots, values) + rng.normal(0, noise, time.size)


def random_cycling(rng, cycles=40):
    """A trace, and how many of its cycles held both extremes. A full hold lasts the dwell or up to a third more."""
    holds = DWELL * rng.choice([1.0, 1.05, 1.33], size=(cycles, 2))
    short = rng.random((cycles, 2)) < 0.08
    holds[short] = DWELL * rng.uniform(0.1, 0.8, short.sum())
    time, temperature = cycling(
        holds,
        interval=rng.choice([10.0, 30.0, 60.0, 120.0]),
        transfer=rng.uniform(20, 900),
        noise=rng.uniform(0, 0.6),
        levels=(LOW, HIGH) if rng.random() < 0.5 else (HIGH, LOW),
        rng=rng,
    )
    return time, temperature, int((~short.any(axis=1)).sum())


def tripping_oven(rng, hours=500.0):
    """A log of an oven at 85 °C that trips now and then, and its temperature at any time.

    It cools and reheats exponentially, so it leaves and enters its band between samples.
    """
    count = rng.integers(1, 5)
    starts = (np.arange(count) + rng.uniform(0.1, 0.5, count)) * hours / count * HOUR
    trips = np.column_stack([starts, starts + rng.uniform(0.01, 0.3, count) * hours / count * HOUR])

    def true(time):
        drop = np.zeros_like(time)
        for start, end in trips:
            fall = 1 - np.exp(-np.clip(time - start, 0, end - start) / HOUR)
            drop += fall * np.exp(-np.maximum(time - end, 0) / (0.3 * HOUR))
        return HIGH - (HIGH - ROOM) * drop

    time = np.arange(0, hours * HOUR + 1, rng.choice([10.0, 60.0, 300.0, 600.0]))
    return time, true(time) + rng.normal(0, rng.uniform(0, 0.5), time.size), true


def true_hours(true, hours=500.0, ea=0.7):
    """The hours within ±2 °C, and the Arrhenius-equivalent hours, on a grid of 2 s."""
    temperature = true(np.arange(1.0, hours * HOUR, 2.0))
    factor = np.exp(ea / 8.617333262e-5 * (1 / (HIGH + 273.15) - 1 / (temperature + 273.15)))
    return hours * np.mean(np.abs(temperature - HIGH) <= 2), hours * factor.mean()
