"""Format estimates and statistical tests as table cells, under the names that engineers use."""

import re
from collections.abc import Collection, Mapping
from datetime import datetime

from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.report.blocks import Cell, Column, Row, Text
from relpipe.report.digits import MISSING, number, p_value, percent, recorded, shown
from relpipe.report.labels import LIVES, with_unit
from relpipe.report.phrases import with_time_unit
from relpipe.stats.estimate import Estimate, Significance

_ESTIMATES = {
    **LIVES,
    "shape": Message("Shape β"),
    "scale": Message("Scale η"),
    "mu": Message("Location μ"),
    "sigma": Message("Spread σ"),
    "activation_energy": Message("Activation energy Ea (eV)"),
    "intercept": Message("Intercept a"),
    "rate": Message("Rate b"),
    "intercept_deviation": Message("Spread of a between units"),
    "rate_deviation": Message("Spread of b between units"),
    "log_rate_deviation": Message("Spread of ln b between units"),
    "correlation": Message("Correlation of a unit's start and rate"),
    "diffusion": Message("Diffusion σ"),
    "gamma_scale": Message("Gamma scale θ"),
    "gamma_shape_rate": Message("Gamma shape rate v"),
    "life_deviation": Message("Standard deviation of life"),
    "population_lower": Message("Life that 2.5% of the units do not reach"),
    "population_upper": Message("Life that 2.5% of the units outlast"),
    "initial_constant": Message("Initial constant B"),
    "decay_rate": Message("Decay rate α"),
    "calculated_life": Message("Calculated life"),
    "reported_life": Message("Reported life"),
    "reporting_limit": Message("Reporting limit"),
    "window_start": Message("Start of the data window"),
}
_TIMES = re.compile(r"scale|b10|median|mean|life_.*|.*_life|population_.*|reporting_limit|window_start")
_TESTS = {
    "common_shape": Message("The spread of life is the same in every leg"),
    "law_fit": Message("The legs follow the acceleration law"),
    "same_modes": Message("Every leg has the same mix of failure modes"),
    "lack_of_fit": Message("The path fits the readings (lack of fit, F)"),
    "bartlett": Message("The scatter is the same at every readout (Bartlett)"),
    "unit_to_unit": Message("The units share one rate"),
    "reading_error": Message("The readings carry no error of their own"),
}


def estimate_name(key: str, plan: Plan) -> Text:
    """Return the printed name of an estimate, given its key in the results."""
    if key in _ESTIMATES:
        return with_time_unit(_ESTIMATES[key], plan) if _TIMES.fullmatch(key) else _ESTIMATES[key]
    if key.endswith("_log10"):
        return with_unit(estimate_name(key.removesuffix("_log10"), plan), "log₁₀")
    stress, _, coefficient = key.rpartition("_")
    names = {
        "exponent": Message("Exponent n on {stress}", stress=stress),
        "coefficient": Message("Coefficient b on {stress}", stress=stress),
        "degrees": Message("Rise in {stress} that halves life (°C)", stress=stress),
    }
    return names[coefficient] if stress and coefficient in names else key.replace("_", " ")


def estimate_columns(plan: Plan) -> list[Column]:
    interval = Message("{confidence} interval", confidence=percent(plan.life.confidence))
    return [Column(Message("Estimate"), "number"), Column(interval, "number")]


def estimate_cells(estimate: Estimate, *, assumed: bool = False) -> list[Text | None]:
    """Return the cells for the value and its interval, which go under `estimate_columns`."""
    if assumed or (estimate.value is not None and estimate.lower == estimate.upper == estimate.value):
        return [recorded(estimate.value, 5), Message("assumed") if assumed else None]
    text = shown(estimate.value, estimate.lower, estimate.upper)
    interval: Text | None = None
    if text.lower is not None and text.upper is not None:
        interval = Message("{lower} to {upper}", lower=text.lower, upper=text.upper)
    elif text.lower is not None or text.upper is not None:
        interval = f"≥ {text.lower}" if text.upper is None else f"≤ {text.upper}"
    return [text.value or Message("not determined"), interval]


def estimate_rows(estimates: Mapping[str, Estimate], plan: Plan, assumed: Collection[str] = ()) -> list[Row]:
    """Return a row for each estimate: its name, value and interval. `assumed` holds the keys that were assumed."""
    return [
        [estimate_name(key, plan), *estimate_cells(estimate, assumed=key in assumed)]
        for key, estimate in estimates.items()
    ]


CHECK_COLUMNS = (
    Column(Message("Check"), "prose"),
    Column(Message("Statistic"), "number"),
    Column("p", "number"),
    Column(Message("Outcome")),
)


def check_rows(tests: Mapping[str, Significance]) -> list[Row]:
    """Return a row for each test, to go under `CHECK_COLUMNS`. A p under 0.05 is labelled as in doubt."""
    return [
        [
            _test_name(key),
            number(test.statistic),
            p_value(test.p),
            Cell(Message("In doubt"), style="doubt") if test.in_doubt else Message("No evidence against"),
        ]
        for key, test in tests.items()
    ]


def _test_name(key: str) -> Text:
    """Return the statement that a test checks. The key of one failure mode's test has the mode after a colon."""
    test, _, mode = key.partition(":")
    return with_unit(_TESTS.get(test, test.replace("_", " ")), mode or None)


def moment(time: datetime | None) -> str | None:
    return None if time is None else f"{time:%Y-%m-%d %H:%M}"


def optional(value: float | None, digits: int = 3) -> str | None:
    """Print a number, or return None if it is missing. A table leaves out a column that holds only None."""
    text = number(value, digits)
    return None if text == MISSING else text
