"""`calc precision`."""

from collections.abc import Callable
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from relpipe.cli.calc import options
from relpipe.cli.calc.answer import Answer, bounded, number, percent, table
from relpipe.cli.common import JsonOption
from relpipe.errors import InputError

if TYPE_CHECKING:
    from relpipe.stats.planning.precision import PlannedLeg, Precision, Prospect

app = typer.Typer()


@app.command()
def precision(
    leg: Annotated[
        list[str],
        typer.Option(metavar="UNITS:STRESS=LEVEL,...", help="Such as 20:temperature=85. One for each leg."),
    ],
    life: Annotated[float, typer.Option(help="Your guess at the true B10 life in use (see --fraction).")],
    time: Annotated[float | None, typer.Option(help="The test's length. A leg may have its own: time=500.")] = None,
    use: options.Use = None,
    law: options.Laws = None,
    distribution: Annotated[str, typer.Option(help="weibull, lognormal or loglogistic.")] = "weibull",
    shape: Annotated[float | None, typer.Option(help="Your guess at the Weibull shape.")] = None,
    sigma: Annotated[float | None, typer.Option(help="Your guess at sigma, for the other distributions.")] = None,
    fraction: Annotated[
        float, options.fraction_option("--fraction", "The share failed at --life: 0.1 for B10.")
    ] = 0.1,
    assume: Annotated[
        list[str] | None, typer.Option(metavar="STRESS", help="A stress whose coefficient will not be estimated.")
    ] = None,
    readouts: Annotated[
        str | None, typer.Option(metavar="T,T,...", help="When failures are looked for. Default: all the time.")
    ] = None,
    requirement: Annotated[
        float | None, typer.Option(help="The life to be shown, to add the chance of a pass.")
    ] = None,
    confidence: options.Confidence = 0.9,
    runs: Annotated[int, typer.Option(help="Tests to simulate.")] = 200,
    seed: Annotated[int, typer.Option(help="Of the simulation.")] = 0,
    as_json: JsonOption = False,
) -> None:
    """The precision to expect from an accelerated test, by simulation, and a better allocation of its units."""
    from relpipe.stats.planning.precision import expected_precision

    legs, assumed = [_leg(item, time) for item in leg], [stress.lower() for stress in assume or ()]
    result = expected_precision(
        legs,
        use=options.numbers(use, "--use"),
        laws=options.laws(law),
        life=life,
        fraction=fraction,
        distribution=distribution.lower(),
        shape=shape,
        sigma=sigma,
        assume=assumed,
        readouts=[options.to_number(text, "--readouts") for text in readouts.split(",")] if readouts else (),
        requirement=requirement,
        confidence=confidence,
        runs=runs,
        seed=seed,
    )
    name, spread = f"B{100 * fraction:g}", f"shape {number(shape)}" if shape else f"sigma {number(sigma or 0)}"
    Answer(
        asdict(result) | {"life": life, "fraction": fraction, "confidence": confidence, "runs": runs, "seed": seed},
        _lines(result, legs, name, confidence),
        _formula(result, name, life, confidence),
        [
            f"Life is {distribution} with {spread} in every leg, {name} in use is {number(life)}, "
            "and the laws hold as given. These are guesses: try others.",
            f"Each of {runs:,} simulated tests (seed {seed}) is fitted with the true distribution "
            f"and a report's bounds. Shares are good to about ±{percent(runs**-0.5, 1)}.",
            "The spread and the laws' coefficients are estimated"
            + (f", bar {', '.join(assumed)}." if assumed else "."),
            "The other allocation has the least large-sample variance that leaves each leg half an even share, "
            "and five units where there are enough, so that the law can be checked.",
        ],
        result.warnings,
    ).show(as_json)


def _leg(item: str, time: float | None) -> "PlannedLeg":
    from relpipe.stats.planning.precision import PlannedLeg

    units, stress = options.prefixed(item, "--leg", "20:temperature=85")
    length = stress.pop("time", time)
    if not units.isdecimal():
        raise InputError(f"--leg {item!r} must begin with its number of units, like --leg 20:temperature=85.")
    if length is None:
        raise InputError(f"--leg {item!r} has no length. Give --time, or add time=1000 to the leg.")
    return PlannedLeg(stress, int(units), length)


def _lines(result: "Precision", legs: "list[PlannedLeg]", name: str, confidence: float) -> list[str]:
    prospects = {"Proposed": result.proposed} | ({"Reallocated": result.better} if result.better else {})

    def row(label: str, cell: "Callable[[Prospect], str]") -> list[str]:
        return [label, *map(cell, prospects.values())]

    rows = [
        [
            f"Units (failures) at {', '.join(f'{stress} {level:g}' for stress, level in leg.stress.items())}",
            *(f"{each.units[place]:,} ({each.expected_failures[place]:,.1f})" for each in prospects.values()),
        ]
        for place, leg in enumerate(legs)
    ]
    rows += [
        row("Tests that give an estimate", lambda each: percent(each.determined, 2)),
        row(f"{name}: median (9 in 10 between)", lambda each: bounded(each.estimate, 3)),
        row(f"Typical {percent(confidence)} lower bound", lambda each: _or_none(each.typical_lower_bound)),
        row("Precision factor", lambda each: _or_none(each.precision_factor)),
    ]
    if result.proposed.chance_to_pass is not None:
        rows.append(row("Chance to pass", lambda each: percent(each.chance_to_pass or 0, 2)))
    return [
        *table(["", *prospects], *rows),
        *([] if result.better else ["No other allocation of these units does much better."]),
    ]


def _or_none(value: float | None) -> str:
    return "none" if value is None else number(value, 3)


def _formula(result: "Precision", name: str, life: float, confidence: float) -> list[str]:
    from statistics import NormalDist

    factor_text = _or_none(result.proposed.precision_factor)
    z, error = number(NormalDist().inv_cdf(confidence)), number(result.proposed.standard_error)
    return [
        *(
            f"leg {place}: {name} = life / AF = {number(life)} / {number(factor)} = {number(life / factor)}"
            for place, factor in enumerate(result.acceleration_factors, 1)
        ),
        f"standard error of ln {name} = √(aᵀ I⁻¹ a) = {error}; I is the Fisher information",
        f"precision factor = estimate / lower bound = exp({z} × {error}) = {factor_text}",
    ]
