"""Estimates and tests as table cells, under the names that engineers use."""

from collections.abc import Collection, Mapping

from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.report.blocks import Cell, Column, Row, Text
from relpipe.report.digits import MISSING, number, p_value, percent, recorded, shown
from relpipe.report.wording import timed
from relpipe.stats.estimate import Estimate, Significance

_ESTIMATES = {
    "shape": Message("Shape β"),
    "scale": Message("Scale η"),
    "mu": Message("Location μ"),
    "sigma": Message("Spread σ"),
    "activation_energy": Message("Activation energy Ea (eV)"),
    "b10": Message("B10 life"),
}
_TIMES = ("scale", "b10")
_TESTS = {
    "lack_of_fit": Message("The path fits the readings (lack of fit, F)"),
    "bartlett": Message("The scatter is the same at every readout (Bartlett)"),
}


def estimate_name(key: str, plan: Plan) -> Text:
    if key in _ESTIMATES:
        return timed(_ESTIMATES[key], plan) if key in _TIMES else _ESTIMATES[key]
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


def estimate_cells(estimate: Estimate, *, assumed: bool = False) -> list[Cell | None]:
    """The value and its interval, for `estimate_columns`."""
    if assumed or (estimate.value is not None and estimate.lower == estimate.upper == estimate.value):
        return [Cell(recorded(estimate.value, 5)), Cell(Message("assumed")) if assumed else None]
    text = shown(estimate.value, estimate.lower, estimate.upper)
    interval: Text | None = None
    if text.lower is not None and text.upper is not None:
        interval = Message("{lower} to {upper}", lower=text.lower, upper=text.upper)
    elif text.lower is not None or text.upper is not None:
        interval = f"≥ {text.lower}" if text.upper is None else f"≤ {text.upper}"
    return [Cell(text.value or Message("not determined")), None if interval is None else Cell(interval)]


def estimate_rows(estimates: Mapping[str, Estimate], plan: Plan, assumed: Collection[str] = ()) -> list[Row]:
    return [
        [estimate_name(key, plan), *estimate_cells(estimate, assumed=key in assumed)]
        for key, estimate in estimates.items()
    ]


TEST_COLUMNS = (
    Column(Message("Check"), "prose"),
    Column(Message("Statistic"), "number"),
    Column("p", "number"),
    Column(Message("Outcome")),
)


def test_rows(tests: Mapping[str, Significance]) -> list[Row]:
    return [
        [
            _TESTS.get(key, key.replace("_", " ")),
            number(test.statistic),
            p_value(test.p),
            Cell(Message("In doubt"), style="doubt") if test.p < 0.05 else Message("No evidence against"),
        ]
        for key, test in tests.items()
    ]


def optional(value: float | None, digits: int = 3) -> str | None:
    """None leaves the cell empty, and a column of such cells out."""
    text = number(value, digits)
    return None if text == MISSING else text
