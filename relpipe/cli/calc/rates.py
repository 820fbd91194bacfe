"""`calc fit` and `calc series`."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from relpipe.cli.calc import options
from relpipe.cli.calc.acceleration import stated_factor
from relpipe.cli.calc.answer import Answer, number, percent, table
from relpipe.cli.common import JsonOption
from relpipe.errors import InputError

if TYPE_CHECKING:
    from relpipe.stats.planning.rates import FailureRate, SeriesSystem

app = typer.Typer()

CONSTANT_HAZARD = "The hazard is constant: no early failures and no wear-out. An MTBF is not a service life."
_TERMS_SHOWN = 8


@app.command("fit")
def failure_rate(
    time: Annotated[float, typer.Option("--time", "--test-time", help="Each unit's hours on test.")],
    units: Annotated[int, typer.Option(help="Units on test. Leave it out to give total unit-hours as --time.")] = 1,
    failures: Annotated[int, typer.Option(help="Failures seen.")] = 0,
    confidence: options.Confidence = 0.6,
    two_sided: Annotated[bool, typer.Option("--two-sided", help="Have both bounds hold together.")] = False,
    ended_at_failure: Annotated[
        bool, typer.Option("--ended-at-failure", help="The test stopped at its last failure, not at a set time.")
    ] = False,
    af: options.Factor = None,
    use: options.Use = None,
    test: options.Test = None,
    law: options.Laws = None,
    as_json: JsonOption = False,
) -> None:
    """FIT and MTBF from a test's hours and failures, with chi-square bounds."""
    from relpipe.stats.planning import rates

    factor = stated_factor(af, use, test, law)
    result = rates.failure_rate(
        units=units,
        test_time=time,
        failures=failures,
        confidence=confidence,
        sides=2 if two_sided else 1,
        acceleration_factor=factor.value,
        ended_at_failure=ended_at_failure,
    )
    sided, level = ("two-sided", (1 + confidence) / 2) if two_sided else ("each bound one-sided", confidence)
    total = (
        f"T = units × time × AF = {units:,} × {number(time)} × {number(factor.value)} = {number(result.unit_hours)}"
    )
    warnings = list(factor.warnings)
    if units > 1 and failures > units / 10:
        warnings.append(
            "Over a tenth of the units failed. Unless they were replaced, give total unit-hours as --time."
        )
    Answer(
        asdict(result) | {"confidence": confidence, "sides": 1 + two_sided, "acceleration_factor": factor.value},
        [*_rate_lines(result), f"Confidence: {percent(confidence)}, {sided}"],
        [*factor.formula, total, *_rate_formula(result, failures, level)],
        [
            CONSTANT_HAZARD,
            f"The test ended at {'its last failure' if ended_at_failure else 'a set time'}, and every unit's place "
            "was filled for the whole of it.",
            *factor.assumptions,
        ],
        warnings,
    ).show(as_json)


def _rate_lines(result: "FailureRate") -> list[str]:
    rows = [
        [name, *("none" if value is None else number(value, 4) for value in (each.value, each.lower, each.upper))]
        for name, each in (("FIT", result.fit), ("MTBF, h", result.mtbf))
    ]
    if result.fit.value is None:
        return [
            f"FIT: at most {rows[0][3]}",
            f"MTBF: at least {rows[1][2]} h",
            "With no failure there is only a bound.",
        ]
    return table(["", "Estimate", "Lower", "Upper"], *rows)


def _rate_formula(result: "FailureRate", failures: int, each: float) -> list[str]:
    from relpipe.stats.planning.rates import FIT_HOURS

    hours, fit = number(result.unit_hours), result.fit
    lines = [
        f"upper FIT = χ²({each:g}; {result.degrees_of_freedom}) / 2T × 10⁹ = "
        f"{number(result.chi_square)} / (2 × {hours}) × 10⁹ = {number(fit.upper or 0)}"
    ]
    if fit.value is not None and fit.lower is not None:
        lines += [
            f"lower FIT = χ²({1 - each:g}; {2 * failures}) / 2T × 10⁹ = "
            f"{number(2 * fit.lower * result.unit_hours / FIT_HOURS)} / (2 × {hours}) × 10⁹ = {number(fit.lower)}",
            f"FIT = failures / T × 10⁹ = {failures:,} / {hours} × 10⁹ = {number(fit.value)}",
        ]
    return [*lines, "MTBF = 10⁹ / FIT"]


@app.command()
def series(
    parts_list: Annotated[
        Path | None,
        typer.Argument(metavar="[FILE]", help="CSV or Excel, with columns part, quantity, and fit or mtbf."),
    ] = None,
    part: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME:fit=N,quantity=N", help="A part, by its fit or its mtbf in hours. Repeats."),
    ] = None,
    mission: Annotated[float | None, typer.Option(help="Hours, to add the chance of surviving them.")] = None,
    decimal: options.Decimal = None,
    as_json: JsonOption = False,
) -> None:
    """A system's MTBF from its parts list, when any part's failure stops it."""
    from relpipe.cli.calc.tables import parse_part, read_parts
    from relpipe.stats.planning.rates import series_system

    parts, warnings = read_parts(parts_list, decimal) if parts_list else ([], [])
    parts += map(parse_part, part or ())
    if not parts:
        raise InputError("There are no parts. Name a parts list, or give them like --part relay:fit=30,quantity=4.")
    result = series_system(parts, mission=mission)
    lines = [f"MTBF: {number(result.mtbf)} h", f"FIT: {number(result.fit)}"]
    products = [f"{each.quantity:,} × {number(each.fit)}" for each in result.parts]
    shown = " + ".join(products[:_TERMS_SHOWN] + ["…"] * (len(products) > _TERMS_SHOWN))
    formula = [
        f"λ = Σ quantity × FIT = {shown} = {number(result.fit)}",
        f"MTBF = 10⁹ / λ = 10⁹ / {number(result.fit)} = {number(result.mtbf)} h",
    ]
    if mission is not None and result.reliability is not None:
        lines.append(f"Reliability over {number(mission)} h: {percent(result.reliability)}")
        formula.append(
            f"R = exp(−t/MTBF) = exp(−{number(mission)}/{number(result.mtbf)}) = {number(result.reliability)}"
        )
    Answer(
        asdict(result),
        [*lines, "", *_contributions(result)],
        formula,
        [
            "The system fails when any part does; nothing is redundant, and parts fail independently.",
            CONSTANT_HAZARD,
            "The parts' rates are taken as exact, and as stated for the system's use conditions.",
        ],
        warnings,
    ).show(as_json)


def _contributions(result: "SeriesSystem") -> list[str]:
    return table(
        ["Part", "Quantity", "FIT each", "Share"],
        *(
            [part.name, f"{part.quantity:,}", number(part.fit), percent(part.fit * part.quantity / result.fit, 3)]
            for part in result.parts
        ),
    )
