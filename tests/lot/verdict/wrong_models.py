"""Simulated lots that depart from the model in one way each, with a true B10 life from a large sample.

A resistance near 50 Ω fails once it has risen by 10%. The units' clocks are Weibull with shape 5, and stress acts
on them with 0.55 eV. Either 24 units run at 90 °C with that energy assumed, or 12 each at 70, 90 and 110 °C. They
are read eight times in 1,500 h, when the typical unit at 90 °C has had 40% of its life.
"""

import zlib
from dataclasses import dataclass
from functools import cache

import numpy as np

from tests.findings.examples import Lot

HOURS = np.array([0, 48, 168, 350, 600, 900, 1200, 1500.0])
SCALE, SHAPE, ENERGY, USE, MIDDLE = 4000.0, 5.0, 0.55, 45.0, 90.0


def speed(celsius):
    return np.exp(ENERGY / 8.617333262e-5 * (1 / (MIDDLE + 273.15) - 1 / (celsius + 273.15)))


@dataclass(frozen=True)
class World:
    """`drift(u, own)` is the share of the allowed rise at time u on a unit's clock; `own` is uniform for each unit.

    `meter(rng, hours)` is the error, in percent, that a leg's units share at each readout.
    """

    drift: object = lambda u, own: u
    meter: object = lambda rng, hours: 0 * hours
    noise: float = 0.1
    weak: float = 0.0
    breaks: float = 0.0
    """The share of the units that break in 1,500 h at 90 °C, and are then left off the sheet."""


WORLDS = {
    "straight lines": World(),
    "square root of time": World(lambda u, own: np.sqrt(u)),
    "logarithm of time": World(lambda u, own: np.log1p(20 * u) / np.log(21)),
    "square of time": World(lambda u, own: u**2),
    "exponential growth": World(lambda u, own: np.expm1(np.minimum(2.5 * u, 9)) / np.expm1(2.5)),
    "levelling off at 1.4 × the limit": World(lambda u, own: 1.4 * (1 - 3.5**-u)),
    "S-shaped": World(lambda u, own: 2 * u**2 / (1 + u**2)),
    "a knee that triples the rate": World(lambda u, own: (u + 2 * np.maximum(u - 0.3, 0)) / 2.4),
    "a knee at each unit's own age": World(lambda u, own: 0.5 * u + np.maximum(u - 0.2 - 0.6 * own, 0)),
    "run-in, then steady": World(lambda u, own: 0.15 * (1 - np.exp(-50 * u)) + 0.85 * u),
    "each unit with its own exponent": World(lambda u, own: u ** (0.6 + 0.5 * own)),
    "a meter's offset at each readout": World(meter=lambda rng, hours: rng.normal(0, 0.2, len(hours))),
    "another meter from 900 h": World(meter=lambda rng, hours: -1.0 * (hours >= 900)),
    "a first reading taken cold": World(meter=lambda rng, hours: -1.2 * (hours > 0)),
    "five times the noise": World(noise=0.5),
    "15% of units with a fifth of the life": World(weak=0.15),
    "15% break and leave the sheet": World(breaks=0.15),
}


def _units(world, count, rng):
    """Return each unit's time scale and age at breaking, both at 90 °C, and its own uniform number."""
    scale = SCALE * rng.weibull(SHAPE, count) / np.where(rng.random(count) < world.weak, 5, 1)
    breaks = rng.exponential(HOURS[-1], count) / max(-np.log1p(-world.breaks), 1e-12)
    return scale, breaks, rng.random(count)


@cache
def true_b10(name):
    world = WORLDS[name]
    scale, breaks, own = _units(world, 400_000, np.random.default_rng(0))
    low, high = np.zeros(len(own)), np.full(len(own), 8.0)
    for _ in range(24):
        middle = (low + high) / 2
        past = world.drift(middle, own) >= 1
        low, high = np.where(past, low, middle), np.where(past, middle, high)
    return float(np.quantile(np.minimum(scale * high, breaks), 0.1) / speed(USE))


def lot_of(name, legs, seed, b10, readouts=None):
    """Return one simulated lot with this requirement, as far as its first `readouts`."""
    world, rng = WORLDS[name], np.random.default_rng([zlib.crc32(name.encode()), legs, seed])
    ovens, rows = {MIDDLE: 24} if legs == 1 else {70.0: 12, MIDDLE: 12, 110.0: 12}, []
    for celsius, count in ovens.items():
        scale, breaks, own = _units(world, count, rng)
        ages = HOURS * speed(celsius)
        rise = 10 * np.minimum(world.drift(ages / scale[:, None], own[:, None]), 5) + world.meter(rng, HOURS)
        ohms = rng.normal(50, 0.5, (count, 1)) * (1 + (rise + rng.normal(0, world.noise, rise.shape)) / 100)
        rows += [
            f"T{celsius:g},R{celsius:g}-{unit},{HOURS[readout]:g},{ohms[unit, readout]:.4f}\n"
            for unit, readout in zip(*np.nonzero(ages[:readouts] < breaks[:, None]), strict=True)
        ]
    law = "arrhenius" if legs > 1 else f"{{law: arrhenius, ea: {ENERGY}}}"
    plan = (
        f"lot: SIM\nuse: {{temperature: {USE}}}\nacceleration: {{temperature: {law}}}\n"
        f"requirement: {{b10: {b10}}}\n"
        "parameters: {r: {fails: {above: 110%}}}\nlegs:\n"
    )
    plan += "".join(f"  T{each:g}: {{stress: {{temperature: {each}}}, duration: 1500}}\n" for each in ovens)
    return Lot(plan, {"readings.csv": "leg,unit,hours,r\n" + "".join(rows)})
