"""`calc burn-in`."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from relpipe.cli.calc import options
from relpipe.cli.calc.acceleration import stated_factor
from relpipe.cli.calc.answer import Answer, bounded, estimate_table, number, percent, table
from relpipe.cli.calc.screens import DISTRIBUTION, fit_assumptions, parse_times, stated, worded
from relpipe.cli.common import JsonOption
from relpipe.errors import InputError

if TYPE_CHECKING:
    from relpipe.stats.screening.burn_in import BurnIn, BurnInCosts, BurnInTime
    from relpipe.stats.screening.early_failures import EarlyFailures
    from relpipe.stats.screening.populations import Population

app = typer.Typer()


@app.command("burn-in")
def burn_in(
    data: options.Data = None,
    decimal: options.Decimal = None,
    distribution: Annotated[
        str, typer.Option(help="With --data: auto, weibull or lognormal, for the weak units.")
    ] = "auto",
    weak_fraction: Annotated[
        float | None, options.fraction_option("--weak-fraction", "The share of units with a latent defect.")
    ] = None,
    weak: Annotated[
        str | None,
        typer.Option(metavar=DISTRIBUTION, help="Their life in burn-in hours: weibull:shape=0.8,scale=20."),
    ] = None,
    main: Annotated[str | None, typer.Option(metavar=DISTRIBUTION, help="The good units' life, likewise.")] = None,
    target_fit: Annotated[float | None, typer.Option(help="The hazard to reach, in FIT in use.")] = None,
    time_cost: Annotated[float | None, typer.Option(help="Of an hour of burn-in for one unit.")] = None,
    field_cost: Annotated[float | None, typer.Option(help="Of a failure in the field.")] = None,
    mission: Annotated[
        float | None, typer.Option(help="The hours in use over which field failures are paid for.")
    ] = None,
    failure_cost: Annotated[float, typer.Option(help="Of a unit that fails in burn-in.")] = 0.0,
    setup_cost: Annotated[float, typer.Option(help="Of burning a unit in at all.")] = 0.0,
    af: options.Factor = None,
    use: options.Use = None,
    test: options.Test = None,
    law: options.Laws = None,
    plot: options.PlotFile = None,
    as_json: JsonOption = False,
) -> None:
    """The burn-in that reaches a target hazard or costs least, for a weak subpopulation given or fitted."""
    from relpipe.stats.screening import burn_in as planning
    from relpipe.stats.screening.early_failures import EarlyFailures

    factor = stated_factor(af, use, test, law)
    costs = _costs(time_cost, field_cost, mission, failure_cost, setup_cost)
    lot = _lot(data, decimal, distribution.lower(), weak_fraction, weak, main)
    early = lot if isinstance(lot, EarlyFailures) else None
    result = planning.burn_in(lot, target_fit=target_fit, costs=costs, acceleration_factor=factor.value)
    population, estimates = result.population, early.estimates() if early else {}
    answer = Answer(
        {
            **{name: getattr(result, name) for name in ("to_target", "least_cost", "cost_without", "lowest_fit")},
            "weak_fraction": population.weak_fraction,
            "weak": stated(population.weak),
            "main": population.main and stated(population.main),
            "estimates": estimates,
            "acceleration_factor": factor.value,
        },
        [*_lines(result, target_fit, costs), *estimate_table("Fit", estimates)],
        [*factor.formula, *_formula(result, costs, factor.value)],
        [
            *(fit_assumptions(early) if early else ["The two populations are taken as exact."]),
            "Times are hours of burn-in. Weak and good units are accelerated alike, and none is repaired.",
            *factor.assumptions,
        ],
        [*factor.warnings, *map(str, result.warnings)],
    )
    if plot is not None:
        from relpipe.report.plots.planning import bathtub_figure, write_page

        until = early.last_age if early else 0.0
        figure = bathtub_figure(result, acceleration_factor=factor.value, target_fit=target_fit, until=until)
        write_page(plot, "Burn-in", [figure], answer.full_text)
    answer.show(as_json)


def _costs(
    time: float | None, field: float | None, mission: float | None, failure: float, setup: float
) -> "BurnInCosts | None":
    from relpipe.stats.screening.burn_in import BurnInCosts

    if time is not None and field is not None and mission is not None:
        return BurnInCosts(time=time, field_failure=field, mission=mission, screen_failure=failure, setup=setup)
    if (time, field, mission) != (None, None, None) or failure or setup:
        raise InputError("The least cost needs all of --time-cost, --field-cost and --mission.")
    return None


def _lot(
    data: Path | None,
    decimal: str | None,
    distribution: str,
    fraction: float | None,
    weak: str | None,
    main: str | None,
) -> "Population | EarlyFailures":
    from relpipe.stats.screening.populations import Population

    if data is not None and (fraction, weak, main) == (None, None, None):
        from relpipe.cli.calc.tables import read_early_failures

        return read_early_failures(data, distribution, decimal, in_hours=True)
    if data is not None or fraction is None or weak is None:
        raise InputError("Give either --data with a life table, or --weak-fraction, --weak and perhaps --main.")
    return Population(fraction, parse_times(weak, "--weak"), parse_times(main, "--main") if main else None)


def _lines(result: "BurnIn", target_fit: float | None, costs: "BurnInCosts | None") -> Iterator[str]:
    if target_fit is not None:
        yield from _goal_lines(f"Burn-in to reach {number(target_fit)} FIT", result.to_target)
    if costs is not None:
        yield from _goal_lines("Burn-in of least cost", result.least_cost)
        yield f"Cost with no burn-in: {number(result.cost_without or 0, 4)}"
    if result.lowest_fit is None:
        yield "No failures of good units are given or seen, so the good life used up is unknown."
    else:
        yield f"Floor of the bathtub curve: {number(result.lowest_fit, 4)} FIT"
    if target_fit is None and costs is None:
        yield "For a burn-in time, give --target-fit, or --time-cost, --field-cost and --mission."


def _goal_lines(name: str, goal: "BurnInTime | None") -> list[str]:
    if goal is None:
        return [f"{name}: none does"]
    rows = [
        ("latent defects removed", goal.defects_removed, percent),
        ("units lost", goal.units_lost, percent),
        ("good units lost", goal.good_units_lost, percent),
        ("good units' B10 life used up", goal.good_life_used, percent),
        ("hazard afterwards, FIT", goal.hazard_fit, number),
        ("cost of a unit shipped", goal.cost, number),
    ]
    effects = table(*([label, shown(value, 4)] for label, value, shown in rows if value is not None))
    return [f"{name}, h: {bounded(goal.time)}", *effects]


def _formula(result: "BurnIn", costs: "BurnInCosts | None", factor: float) -> Iterator[str]:
    population = result.population
    main = "1" if population.main is None else worded(population.main)
    yield f"S(t) = [1 − p F(t)] S_main(t), with p = {number(population.weak_fraction)}"
    yield f"  F is {worded(population.weak)}; S_main is {main}"
    if result.to_target is not None and (time := result.to_target.time.value):
        weak, total = float(population.weak_hazard(time)), float(population.hazard(time))
        yield (
            f"FIT = [p f/(1 − p F) + h_main] × 10⁹/AF = [{number(weak)} + {number(total - weak)}] "
            f"× 10⁹/{number(factor)} = {number(result.to_target.hazard_fit or 0)} at t = {number(time)}"
        )
    if costs is not None and result.least_cost is not None:
        time = result.least_cost.time.value or 0.0
        shipped, lasting = (
            number(float(population.survival(time + more)), 6) for more in (0, costs.mission / factor)
        )
        yield "cost = [setup + c_time t + c_failure (1 − S(t)) + c_field (S(t) − S(t + mission/AF))] / S(t)"
        yield (
            f"  = [{number(costs.setup if time else 0)} + {number(costs.time)} × {number(time)} + "
            f"{number(costs.screen_failure)} × (1 − {shipped}) + {number(costs.field_failure)} × "
            f"({shipped} − {lasting})] / {shipped} = {number(result.least_cost.cost or 0)}"
        )
