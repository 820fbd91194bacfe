"""Simulated lots whose true life is known in closed form, or from a large sample of the true model."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import stats
from scipy.optimize import brentq

from relpipe.lot.types.inputs import LegStress, Series
from relpipe.plan.plan import Plan

EA, USE, LIMIT = 0.5, 50.0, 110.0
RATE = 0.001
"""At use, so that the typical unit drifts from 100 to the limit in 10,000 h."""
TEMPERATURES = (85.0, 105.0, 125.0)


def factor(celsius):
    return float(np.exp(EA / 8.617333262e-5 * (1 / (USE + 273.15) - 1 / (celsius + 273.15))))


def series(unit, time, value, leg="all", parameter="r", in_excursion=None):
    in_excursion = np.zeros(len(time), bool) if in_excursion is None else np.array(in_excursion, bool)
    return Series(leg, unit, parameter, np.array(time, float), np.array(value, float), in_excursion, ("data.csv",))


def plan_of(method="pseudo", path="linear", fails=None, rate="normal", **keys):
    return Plan.model_validate(
        {
            "lot": "L1",
            "parameters": {"r": {"fails": fails or {"above": LIMIT}}},
            "degradation": {"method": method, "path": path, "rate": rate},
        }
        | keys
    )


def _weibull_rates(rng, age, noise):
    """Lives are Weibull with shape 4."""
    lives = 10_000 * rng.weibull(4, (len(age), 1))
    return 100 + 10 * age / lives + rng.normal(0, noise, age.shape)


def _lognormal_rates(rng, age, noise):
    start, rate = rng.normal(100, 0.5, (len(age), 1)), RATE * rng.lognormal(0, 0.3, (len(age), 1))
    return start + rate * age + rng.normal(0, noise, age.shape)


def _normal_rates(rng, age, noise):
    start, rate = rng.normal(100, 0.5, (len(age), 1)), RATE * rng.normal(1, 0.2, (len(age), 1))
    return start + rate * age + rng.normal(0, noise, age.shape)


def _levels(rng, age, noise):
    """A deviation of 1 in all, most of it lasting."""
    return rng.normal(100, np.sqrt(1 - noise**2), (len(age), 1)) + RATE * age + rng.normal(0, noise, age.shape)


def _wiener(rng, age, noise):
    steps = np.diff(age, prepend=0.0)
    return 100 + np.cumsum(rng.normal(RATE * steps, 0.02 * np.sqrt(steps)), axis=1)


def _gamma(rng, age, noise):
    return 100 + np.cumsum(rng.gamma(RATE / 0.25 * np.diff(age, prepend=0.0), 0.25), axis=1)


def _lumens(rng, age, noise):
    decay = 1e-5 * rng.normal(1, 0.15, (len(age), 1))
    return 100 * np.exp(-decay * age + rng.normal(0, noise / 100, age.shape) * (age > 0))


def _lognormal_failed(time):
    scores, weights = np.polynomial.hermite_e.hermegauss(40)
    return weights @ stats.norm.sf(np.log((10 - 0.5 * scores) / (RATE * time)) / 0.3) / weights.sum()


MODELS = {
    "weibull": (_weibull_rates, lambda t: stats.weibull_min.cdf(t, 4, scale=10_000)),
    "lognormal": (_lognormal_rates, _lognormal_failed),
    "normal": (_normal_rates, lambda t: stats.norm.cdf((RATE * t - 10) / np.hypot(0.5, 0.2 * RATE * t))),
    "levels": (_levels, lambda t: stats.norm.cdf(RATE * t - 10)),
    "wiener": (_wiener, lambda t: stats.invgauss.cdf(t, 10_000 / 250_000, scale=250_000)),
    "gamma": (_gamma, lambda t: stats.gamma.sf(10, RATE / 0.25 * t, scale=0.25)),
    "lumens": (_lumens, lambda t: stats.norm.sf(-np.log(0.7) / (1e-5 * t), 1, 0.15)),
}


@cache
def true_life(model, fraction):
    return brentq(lambda time: MODELS[model][1](time) - fraction, 100, 1e6)


@dataclass(frozen=True)
class Scenario:
    """`units` are in each leg. Accelerated, the three legs drift by about 1.2, 2.7 and 6 of the 10 allowed."""

    method: str
    model: str
    units: int
    accelerated: bool = False
    noise: float = 0.2
    path: str = "linear"
    readouts: int = 7
    hours: float = 3000
    """The length of a test that is not accelerated."""

    @property
    def legs(self):
        if not self.accelerated:
            return {"all": LegStress({})}
        levels = (40.0, 60.0) if self.method == "tm21" else TEMPERATURES
        return {f"{level:g}C": LegStress({"temperature": level}) for level in levels}

    @property
    def plan(self):
        keys = (
            {"use": {"temperature": USE}, "acceleration": {"temperature": "arrhenius"}} if self.accelerated else {}
        )
        fails = {"below": "70%"} if self.method == "tm21" else None
        return plan_of(
            self.method, self.path, fails, "lognormal" if self.model == "lognormal" else "normal", **keys
        )

    def draw(self, seed):
        rng, found = np.random.default_rng(seed), []
        times = np.linspace(0, 200 if self.accelerated else self.hours, self.readouts)
        if self.method == "tm21":
            times = np.arange(0.0, 10_001, 1000)
        for name, leg in self.legs.items():
            time = np.tile(times, (self.units, 1))
            if self.method == "destructive":
                time = np.resize(times, (self.units, 1))
            speed = factor(leg.stress["temperature"]) if self.accelerated else 1.0
            values = MODELS[self.model][0](rng, time * speed, self.noise)
            found += [series(f"{name}-{i}", time[i], values[i], name) for i in range(self.units)]
        return found
