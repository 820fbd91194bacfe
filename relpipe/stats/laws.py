"""Acceleration laws. Each adds `slope × covariate + offset` to the logarithm of life.

Temperatures are in °C and humidity in %RH.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from relpipe.errors import InputError
from relpipe.stats.estimate import Floats

BOLTZMANN = 8.617333262e-5  # eV/K
ZERO_CELSIUS = 273.15

COEFFICIENTS = {
    "arrhenius": "ea",
    "eyring": "ea",
    "power": "exponent",
    "exponential": "coefficient",
    "halving": "degrees",
    "absolute-humidity": "exponent",
    "interaction": "coefficient",
}
"""Each law, and what its coefficient is called."""

Stresses = Mapping[str, ArrayLike]


def kelvin(celsius: ArrayLike) -> Floats:
    absolute = np.asarray(celsius, dtype=float) + ZERO_CELSIUS
    if np.any(absolute <= 0):
        coldest = np.min(absolute) - ZERO_CELSIUS
        raise InputError(f"A temperature of {coldest:g} °C is not above absolute zero. Give it in °C.")
    return absolute


def absolute_humidity(temperature: ArrayLike, humidity: ArrayLike) -> Floats:
    """Grams of water vapour per m³, by the Goff-Gratch saturation pressure over water."""
    absolute = kelvin(temperature)
    ratio = 373.15 / absolute
    log_hectopascals = (
        -7.90298 * (ratio - 1)
        + 5.02808 * np.log10(ratio)
        - 1.3816e-7 * (10 ** (11.344 * (1 - 1 / ratio)) - 1)
        + 8.1328e-3 * (10 ** (-3.49149 * (ratio - 1)) - 1)
        + np.log10(1013.25)
    )
    pascals = 10**log_hectopascals * np.asarray(humidity, dtype=float)
    return 1000 * pascals / (461.52 * absolute)


@dataclass(frozen=True, slots=True)
class Term:
    """One law on one stress.

    `stress` may be a sum, `temperature+humidity`. An `interaction` multiplies the covariates of its `factors`.
    `assumed` is the coefficient as an engineer states it; None has it estimated.
    """

    stress: str
    law: str
    assumed: float | None = None
    factors: tuple["Term", ...] = ()

    def __post_init__(self) -> None:
        if self.law not in COEFFICIENTS:
            raise InputError(f"There is no law {self.law!r}. Choose from {', '.join(COEFFICIENTS)}.")

    @property
    def name(self) -> str:
        """The coefficient's key among a fit's estimates."""
        if COEFFICIENTS[self.law] == "ea":
            return "activation_energy"
        return f"{self.stress}_{COEFFICIENTS[self.law]}"

    @property
    def needs(self) -> tuple[str, ...]:
        """The stresses that the law reads."""
        if self.law == "interaction":
            return tuple(dict.fromkeys(name for factor in self.factors for name in factor.needs))
        if self.law == "absolute-humidity":
            return ("temperature", self.stress)
        return tuple(self.stress.split("+"))

    def slope(self, coefficient: float) -> float:
        """The coefficient on the scale where log life is linear in it, and back: it is its own inverse."""
        return 1 / coefficient if self.law == "halving" else coefficient

    def covariate(self, stresses: Stresses) -> Floats:
        if self.law == "interaction":
            return np.prod(np.broadcast_arrays(*(part.covariate(stresses) for part in self.factors)), axis=0)
        level = self._level(stresses)
        if self.law in ("arrhenius", "eyring"):
            return 1 / (BOLTZMANN * kelvin(level))
        if self.law == "exponential":
            return -level
        if self.law == "halving":
            return -np.log(2) * level
        if np.any(level <= 0):
            raise InputError(
                f"The {self.law} law needs {self.stress} above zero, not {np.min(level):g}. "
                "Use the exponential law for a stress that can be zero."
            )
        if self.law == "absolute-humidity":
            level = absolute_humidity(stresses["temperature"], level)
        return -np.log(level)

    def offset(self, stresses: Stresses) -> Floats | float:
        return -np.log(kelvin(self._level(stresses))) if self.law == "eyring" else 0.0

    def _level(self, stresses: Stresses) -> Floats:
        for name in self.needs:
            if name not in stresses:
                raise InputError(f"The {self.law} law needs a value for {name}. Give one for test and use.")
        return np.asarray(sum(np.asarray(stresses[name], dtype=float) for name in self.stress.split("+")))


def design(terms: Sequence[Term], stresses: Stresses, use: Stresses, rows: int) -> tuple[Floats, Floats]:
    """Log life at `stresses` less log life at `use`, as `matrix @ slopes + known`.

    The matrix has a column for each estimated term, in order; `known` holds all that is assumed.
    """
    columns, known = [], np.zeros(rows)
    for term in terms:
        step = np.broadcast_to(term.covariate(stresses) - term.covariate(use), rows)
        known = known + term.offset(stresses) - term.offset(use)
        if term.assumed is None:
            columns.append(step)
        else:
            known = known + term.slope(term.assumed) * step
    return (np.column_stack(columns) if columns else np.empty((rows, 0))), known


def acceleration_factor(terms: Sequence[Term], test: Stresses, use: Stresses) -> Floats:
    """Life at `use` over life at `test`. Every coefficient must be assumed."""
    log_factor: Floats = np.zeros(())
    for term in terms:
        if term.assumed is None:
            raise InputError(f"The {term.law} law on {term.stress} needs its {COEFFICIENTS[term.law]}.")
        step = term.covariate(use) - term.covariate(test)
        log_factor = log_factor + term.slope(term.assumed) * step + term.offset(use) - term.offset(test)
    return np.exp(log_factor)
