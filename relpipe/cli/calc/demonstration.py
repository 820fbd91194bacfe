"""`calc demonstrate`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from relpipe.cli.calc import options
from relpipe.cli.calc.acceleration import StatedFactor, stated_factor
from relpipe.cli.calc.answer import Answer, number, percent
from relpipe.cli.calc.rates import CONSTANT_HAZARD
from relpipe.cli.common import JsonOption
from relpipe.errors import InputError
from relpipe.messages import counted

if TYPE_CHECKING:
    from relpipe.stats.planning.demonstration import Demonstration
    from relpipe.stats.planning.rates import RateDemonstration

app = typer.Typer()


@app.command()
def demonstrate(
    reliability: Annotated[
        float | None, options.fraction_option("--reliability", "The share that must survive --life; 0.9 for a B10.")
    ] = None,
    mtbf: Annotated[float | None, typer.Option(help="An MTBF to show, in hours, instead of a reliability.")] = None,
    fit: Annotated[float | None, typer.Option(help="A FIT rate to show, instead of a reliability.")] = None,
    confidence: options.Confidence = 0.9,
    units: Annotated[int | None, typer.Option(help="Units on test.")] = None,
    failures: Annotated[int | None, typer.Option(help="Failures allowed: 0, unless all else is given.")] = None,
    life: Annotated[float | None, typer.Option(help="The time in use at which the reliability must hold.")] = None,
    test_time: Annotated[float | None, typer.Option(help="Each unit's time on test. Default: one life.")] = None,
    shape: Annotated[float | None, typer.Option(help="An assumed Weibull shape, to trade time for units.")] = None,
    af: options.Factor = None,
    use: options.Use = None,
    test: options.Test = None,
    law: options.Laws = None,
    as_json: JsonOption = False,
) -> None:
    """The test that shows a requirement. It finds what you leave out: units, test time, failures or reliability."""
    from relpipe.stats.planning.demonstration import demonstration
    from relpipe.stats.planning.rates import rate_demonstration

    factor = stated_factor(af, use, test, law)
    if mtbf is None and fit is None:
        result = demonstration(
            reliability=reliability,
            confidence=confidence,
            units=units,
            failures=failures,
            life=life,
            test_time=test_time,
            shape=shape,
            acceleration_factor=factor.value,
        )
        _reliability_answer(result, factor).show(as_json)
        return
    if (reliability, life, shape) != (None, None, None):
        raise InputError("--mtbf and --fit assume a constant hazard. Leave out --reliability, --life and --shape.")
    rate = rate_demonstration(
        fit=fit,
        mtbf=mtbf,
        confidence=confidence,
        failures=failures or 0,
        units=units,
        test_time=test_time,
        acceleration_factor=factor.value,
    )
    _rate_answer(rate, confidence, failures or 0, factor).show(as_json)


def _reliability_answer(result: "Demonstration", factor: StatedFactor) -> Answer:
    at = "" if result.life is None else f" at {number(result.life)}"
    found = {
        "units": [f"Units: {result.units:,}"],
        "failures": [f"Failures allowed: {result.failures:,}"],
        "test_time": [] if result.test_time is None else [f"Test time: {number(result.test_time)}"],
        "reliability": [f"Reliability shown: {percent(result.reliability)}{at}"],
    }
    lines = [
        *found.pop(result.solved_for),
        *(line for rest in found.values() for line in rest),
        f"Confidence: {percent(result.achieved_confidence)}, one-sided",
        f"To pass nine times in ten, the product's true reliability must be {percent(result.reliability_to_pass)}.",
    ]
    if result.lives == 1:
        model = "Each unit is tested for one whole life, so no life distribution is assumed."
    else:
        model = f"Life is Weibull with shape {number(result.shape or 1)}, which the test does not check."
    return Answer(
        asdict(result),
        lines,
        [*factor.formula, *_reliability_formula(result)],
        ["The units are a random sample, fail independently, and are not replaced.", model, *factor.assumptions],
        [*factor.warnings, *result.warnings],
    )


def _reliability_formula(result: "Demonstration") -> list[str]:
    failing, surviving = number(result.failing_on_test), number(1 - result.failing_on_test, 8)
    reliability, lines = number(result.reliability, 8), []
    if result.life is not None and result.test_time is not None:
        ratio = f"{number(result.test_time)} × {number(result.acceleration_factor)} / {number(result.life)}"
        lines.append(f"lives on test L = test time × AF / life = {ratio} = {number(result.lives)}")
    if result.lives == 1:
        lines.append(f"a unit fails the test with chance p = 1 − R = 1 − {reliability} = {failing}")
    else:
        figures = f"1 − {reliability}^({number(result.lives)}^{number(result.shape or 1)})"
        lines.append(f"a unit fails the test with chance p = 1 − R^(L^β) = {figures} = {failing}")
    if result.failures:
        passing = (
            f"Σ(i = 0..c) C(n, i) p^i (1 − p)^(n − i) = Σ(i = 0..{result.failures}) C({result.units}, i) "
            f"{failing}^i {surviving}^({result.units} − i)"
        )
    else:
        passing = f"(1 − p)^n = {surviving}^{result.units}"
    risk = f"{number(1 - result.achieved_confidence)} ≤ 1 − {number(result.confidence, 8)}"
    return [*lines, f"the lot passes with chance {passing} = {risk}"]


def _rate_answer(result: "RateDemonstration", confidence: float, failures: int, factor: StatedFactor) -> Answer:
    hours = number(result.unit_hours)
    lines = [
        f"Unit-hours on test: {number(result.unit_hours / factor.value)}",
        f"With at most {counted(failures, 'failure')}, they show an MTBF of {number(result.mtbf)} h "
        f"({number(result.fit)} FIT) at {percent(confidence)} confidence, one-sided.",
    ]
    formula = [
        f"T = MTBF × χ²(C; 2c + 2) / 2 = {number(result.mtbf)} × χ²({confidence:g}; {2 * failures + 2}) / 2 = "
        f"{number(result.mtbf)} × {number(result.chi_square)} / 2 = {hours} unit-hours in use"
    ]
    if result.units is not None and result.test_time is not None:
        lines = [f"Units: {result.units:,}", f"Test time: {number(result.test_time)} h", *lines]
        formula.append(
            f"units × test time × AF = {result.units:,} × {number(result.test_time)} × {number(factor.value)} ≥ T"
        )
    return Answer(
        asdict(result) | {"confidence": confidence, "failures": failures, "acceleration_factor": factor.value},
        lines,
        [*factor.formula, *formula],
        [CONSTANT_HAZARD, "Failed units are replaced, or are few beside the units on test.", *factor.assumptions],
        factor.warnings,
    )
