"""The acceleration laws, which say how life changes with stress.

Each law adds `slope × covariate + offset` to the logarithm of life. `LAWS` has one entry for each law. The plan,
the fits, the calculators and the report all read it. Temperatures are in °C and humidity is in %RH.

Reference: Nelson, Accelerated Testing, chapter 2.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from relpipe.errors import InputError
from relpipe.messages import Message
from relpipe.stats.estimate import Estimate, Floats

BOLTZMANN = 8.617333262e-5  # eV/K
ZERO_CELSIUS = 273.15


Stress = Mapping[str, float]
"""The level of each stress, by name."""
Stresses = Mapping[str, ArrayLike]
_Values = TypeVar("_Values", float, Floats)


def kelvin(celsius: ArrayLike) -> Floats:
    """Convert °C to kelvin. Raises InputError at or below absolute zero."""
    absolute = np.asarray(celsius, dtype=float) + ZERO_CELSIUS
    if np.any(absolute <= 0):
        coldest = np.min(absolute) - ZERO_CELSIUS
        raise InputError(f"A temperature of {coldest:g} °C is not above absolute zero. Give it in °C.")
    return absolute


def absolute_humidity(temperature: ArrayLike, humidity: ArrayLike) -> Floats:
    """Convert °C and %RH to grams of water vapour per m³, by the Goff-Gratch saturation pressure over water."""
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


@dataclass(frozen=True, slots=True, kw_only=True)
class Law:
    """Everything that sets one acceleration law apart from the others."""

    coefficient: str
    """The plan's key for the law's coefficient."""
    covariate: Callable[[Floats], Floats]
    """Takes the level to the scale on which log life is a straight line."""
    formula: str
    """The law as the report prints it."""
    meaning: Message
    """The words that the report prints beside the formula."""
    factor_formula: str
    """The acceleration factor as `calc af` works it out, with `{value}`, `{test}` and `{use}` to fill in."""
    note: str = "{stress} has the same unit on test and in use."
    """What `calc af` says that it assumes of the stress."""
    level: Callable[[Floats, Stresses], Floats] = lambda level, _: level
    """Converts the stress as it is stated to the quantity that the law reads, such as °C to kelvin."""
    offset: Callable[[Floats], Floats] | None = None
    """The part of log life that has no coefficient."""
    axis: Literal["linear", "log", "arrhenius"] = "linear"
    """The axis of stress for the plot of life against stress: the one on which the law is most nearly straight."""
    positive: bool = False
    """Whether the stress must be above zero, as it must for a covariate that takes its logarithm or root."""
    reciprocal: bool = False
    """Whether the coefficient that engineers state is one over the slope."""
    covers: tuple[str, ...] = ()
    """Other stresses that the law reads, and which therefore need no law of their own."""
    product: bool = False
    """Whether the level is the product of other stresses' covariates, as in `swing*dwell`."""


_ENERGY_SYMBOLS = "exp[Ea/k (1/T_use − 1/T_test)]"
_ENERGY_FIGURES = f"exp[{{value}}/{BOLTZMANN:.7g} × (1/{{use}} − 1/{{test}})]"
_ARRHENIUS = Law(
    coefficient="ea",
    level=lambda celsius, _: kelvin(celsius),
    covariate=lambda absolute: 1 / (BOLTZMANN * absolute),
    axis="arrhenius",
    formula="L ∝ exp[E_{a} / (k·T)]",
    meaning=Message("Arrhenius; T in kelvin, k = 8.617×10⁻⁵ eV/K"),
    factor_formula=f"{_ENERGY_SYMBOLS} = {_ENERGY_FIGURES}",
    note="{stress} is a temperature in °C.",
)
LAWS = {
    "arrhenius": _ARRHENIUS,
    "eyring": replace(
        _ARRHENIUS,
        offset=lambda absolute: -np.log(absolute),
        formula="L ∝ exp[E_{a} / (k·T)] / T",
        meaning=Message("Eyring; T in kelvin, k = 8.617×10⁻⁵ eV/K"),
        factor_formula=f"(T_test/T_use) {_ENERGY_SYMBOLS} = ({{test}}/{{use}}) × {_ENERGY_FIGURES}",
    ),
    "power": Law(
        coefficient="exponent",
        covariate=lambda level: -np.log(level),
        axis="log",
        positive=True,
        formula="L ∝ S^{−n}",
        meaning=Message("inverse power"),
        factor_formula="(S_test/S_use)^n = ({test}/{use})^{value}",
    ),
    "exponential": Law(
        coefficient="coefficient",
        covariate=np.negative,
        formula="L ∝ exp(−b·S)",
        meaning=Message("exponential"),
        factor_formula="exp[b (S_test − S_use)] = exp[{value} × ({test} − {use})]",
        note="{stress} has the same unit on test and in use, and b is for one of that unit.",
    ),
    "halving": Law(
        coefficient="degrees",
        covariate=lambda celsius: -np.log(2) * celsius,
        reciprocal=True,
        formula="L ∝ 2^{−T / θ}",
        meaning=Message("life halves every θ °C"),
        factor_formula="2^[(T_test − T_use)/θ] = 2^[({test} − {use})/{value}]",
        note=_ARRHENIUS.note,
    ),
    "absolute-humidity": Law(
        coefficient="exponent",
        level=lambda humidity, stresses: absolute_humidity(stresses["temperature"], humidity),
        covariate=lambda density: -np.log(density),
        positive=True,
        covers=("temperature",),
        formula="L ∝ ρ^{−n}",
        meaning=Message("ρ is the absolute humidity in g/m³"),
        factor_formula="(ρ_test/ρ_use)^n = ({test} g/m³ / {use} g/m³)^{value}",
        note="Absolute humidity ρ follows from temperature and %RH by the Goff-Gratch equation.",
    ),
    "interaction": Law(
        coefficient="coefficient",
        covariate=np.positive,
        product=True,
        formula="L ∝ exp(b·x_{1}·x_{2}…)",
        meaning=Message("the product of the stresses, each on its own law's scale"),
        factor_formula="exp[c (X_use − X_test)] = exp[{value} × ({use} − {test})]",
        note="X is the product of the terms that the stresses' own laws give, such as −ln S.",
    ),
}


@dataclass(frozen=True, slots=True)
class Term:
    """One law applied to one stress.

    `stress` may be a sum, such as `temperature+humidity`. An interaction multiplies its `factors`' covariates.
    `assumed` is the coefficient as an engineer states it, or None when it is to be estimated.
    """

    stress: str
    law: str
    assumed: float | None = None
    factors: tuple["Term", ...] = ()

    def __post_init__(self) -> None:
        if self.law not in LAWS:
            raise InputError(f"There is no law {self.law!r}. Choose from {', '.join(LAWS)}.")

    @property
    def definition(self) -> Law:
        """The law's entry in `LAWS`."""
        return LAWS[self.law]

    @property
    def name(self) -> str:
        """The coefficient's key among a fit's estimates."""
        key = self.definition.coefficient
        return "activation_energy" if key == "ea" else f"{self.stress}_{key}"

    @property
    def needs(self) -> tuple[str, ...]:
        """The stresses that the law reads."""
        if self.definition.product:
            return tuple(dict.fromkeys(name for factor in self.factors for name in factor.needs))
        return (*self.definition.covers, *self.stress.split("+"))

    @property
    def shortens_life(self) -> bool:
        """Whether more of this stress should shorten life. Faster cycling and interactions may do either."""
        return not self.factors and self.stress != "frequency"

    @property
    def plan_line(self) -> str:
        """The line under `acceleration` that assumes this coefficient, with its value left open."""
        return f"{self.stress}: {{law: {self.law}, {self.definition.coefficient}: …}}"

    def slope(self, coefficient: _Values) -> _Values:
        """Convert a coefficient to the slope of log life in the covariate. The same call converts it back."""
        return 1 / coefficient if self.definition.reciprocal else coefficient

    def coefficient(self, slope: Estimate) -> Estimate:
        """Convert an estimated slope and its bounds to the coefficient that engineers state."""
        return slope.reciprocal() if self.definition.reciprocal else slope

    def covariate(self, stresses: Stresses) -> Floats:
        """Return the value at these stresses that the slope multiplies, such as 1/kT."""
        return self.definition.covariate(self.level(stresses))

    def offset(self, stresses: Stresses) -> Floats | float:
        """Return the part of log life at these stresses that has no coefficient, such as Eyring's −ln T."""
        return self.definition.offset(self.level(stresses)) if self.definition.offset else 0.0

    def level(self, stresses: Stresses) -> Floats:
        """Return the quantity that the law reads at these stresses, such as the temperature in kelvin.

        Raises InputError if a stress is missing or outside the law's range.
        """
        if self.definition.product:
            return np.prod(np.broadcast_arrays(*(part.covariate(stresses) for part in self.factors)), axis=0)
        for name in self.needs:
            if name not in stresses:
                raise InputError(f"The {self.law} law needs a value for {name}. Give one for test and use.")
        stated = np.asarray(sum(np.asarray(stresses[name], dtype=float) for name in self.stress.split("+")))
        if self.definition.positive and np.any(stated <= 0):
            raise InputError(
                f"The {self.law} law needs {self.stress} above zero, not {np.min(stated):g}. "
                "Use the exponential law for a stress that can be zero."
            )
        return self.definition.level(stated, stresses)


def by_coefficient(terms: Sequence[Term]) -> dict[str, Term]:
    """Return the terms under the names that a fit's estimates give their coefficients."""
    named: dict[str, Term] = {}
    for term in terms:
        named[f"{term.stress}_{term.name}" if term.name in named else term.name] = term
    return named


def design(terms: Sequence[Term], stresses: Stresses, use: Stresses, rows: int) -> tuple[Floats, Floats]:
    """Express log life at `stresses` minus log life at `use` as `matrix @ slopes + known`.

    The matrix has a column for each estimated term, in order. `known` holds all that is assumed.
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
    """Return life at `use` over life at `test`. Raises InputError unless every coefficient is assumed."""
    log_factor: Floats = np.zeros(())
    for term in terms:
        if term.assumed is None:
            raise InputError(f"The {term.law} law on {term.stress} needs its {term.definition.coefficient}.")
        step = term.covariate(use) - term.covariate(test)
        log_factor = log_factor + term.slope(term.assumed) * step + term.offset(use) - term.offset(test)
    return np.exp(log_factor)
