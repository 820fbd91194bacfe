"""How often the one-sided 95% lower bound on B10 lies below the truth, in simulated lots."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from relpipe.lot.life.api import fit_life, fit_modes
from relpipe.stats.laws import Term, acceleration_factor
from relpipe.stats.life.families import FAMILIES
from tests.benchmarks.figures import Figure

LOTS = 2000
SIGMA = 0.5
USE = {"temperature": 40}
LAW = [Term("temperature", "arrhenius", 0.7)]


@dataclass(frozen=True)
class Design:
    name: str
    units: int
    fraction: float
    """The share expected to fail by the end of the test, in the coolest leg."""
    temperatures: tuple[float, ...] = ()
    readouts: tuple[float, ...] = ()
    """As shares of the test's length."""
    few: bool = False


DESIGNS = (
    Design("10 units, about 5 failures", 10, 0.5),
    Design("10 units, all failed", 10, 1.0),
    Design("20 units, about 10 failures", 20, 0.5),
    Design("3 legs of 20", 20, 0.2, (85, 105, 125)),
    Design("3 legs of 20, six readouts", 20, 0.2, (85, 105, 125), (0.048, 0.096, 0.168, 0.3, 0.5, 1.0)),
    Design("10 units, about 3 failures", 10, 0.3, few=True),
    Design("10 units, about 2 failures", 10, 0.2, few=True),
)


def simulate(design, family, rng):
    """The arguments of `fit_life` for one lot whose location at use is zero."""
    temperature = np.repeat(design.temperatures or USE["temperature"], design.units)
    factor = acceleration_factor(LAW, {"temperature": temperature}, USE)
    life = np.exp(SIGMA * family.quantile(rng.random(len(factor)))) / factor
    end = np.exp(SIGMA * family.quantile(design.fraction)) / factor.min() if design.fraction < 1 else np.inf
    lot = {"data": np.minimum(life, end), "status": life <= end}
    if design.readouts:
        readouts = np.array([0, *design.readouts, np.inf]) * end
        after = np.searchsorted(readouts, life)
        lot |= {"data": readouts[after - 1], "time_upper": readouts[after]}
    if design.temperatures:
        lot |= {"stress": {"temperature": temperature}, "acceleration": {"temperature": "arrhenius"}, "use": USE}
    return lot


def coverage(design, distribution, lots, methods=("auto", "likelihood", "wald"), fitted=None):
    """For each method, the shares of lots whose lower and upper bounds hold. A missing bound claims nothing."""
    family, rng = FAMILIES[distribution], np.random.default_rng(2026)
    truth = np.exp(SIGMA * family.quantile(0.1))
    held = np.zeros((len(methods), 2))
    for _ in range(lots):
        lot = simulate(design, family, rng)
        for row, bounds in enumerate(methods):
            b10 = fit_life(**lot, distribution=fitted or distribution, bounds=bounds).quantile(0.1, sides=1)
            held[row] += (b10.lower or 0) <= truth, truth <= (b10.upper or np.inf)
    return held / lots


def two_modes(units, lots):
    """Flaws (Weibull shape 0.8) beside wear (shape 4), stopped when about 70% have failed."""
    rng, held = np.random.default_rng(2026), np.zeros(2)
    truth = brentq(lambda time: (time / 3) ** 0.8 + time**4 + np.log(0.9), 0, 1)
    for _ in range(lots):
        flaw, wear = 3 * rng.weibull(0.8, units), rng.weibull(4, units)
        life, mode = np.minimum(flaw, wear), np.where(flaw < wear, "flaw", "wear")
        b10 = fit_modes(np.minimum(life, 0.95), life <= 0.95, mode=mode).quantile(0.1, sides=1)
        held += (b10.lower or 0) <= truth, truth <= (b10.upper or np.inf)
    return held / lots


def measure() -> Iterator[Figure]:
    for design in DESIGNS:
        for distribution in ("weibull", "lognormal"):
            (default, upper), (likelihood, _), (wald, _) = coverage(design, distribution, LOTS)
            [(chosen, chosen_upper)] = coverage(design, distribution, LOTS, ("auto",), fitted="auto")
            yield Figure(
                f"B10 lower bound, {distribution}, {design.name}, {LOTS:,} lots",
                f"{default:.1%} (likelihood {likelihood:.1%}, Wald {wald:.1%}; upper bound {upper:.1%}); "
                f"under distribution: auto {chosen:.1%} (upper bound {chosen_upper:.1%})",
                "94% or more" if design.few else "94% to 96.5%",
                bool(0.94 <= default <= (1 if design.few else 0.965)),
            )
    for units in (20, 60):
        lower, upper = two_modes(units, LOTS // 2)
        yield Figure(
            f"B10 lower bound, two modes, {units} units, {LOTS // 2:,} lots",
            f"{lower:.1%} (upper bound {upper:.1%})",
            "94% or more",
            bool(lower >= 0.94),
        )
