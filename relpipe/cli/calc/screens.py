"""`calc screen` and `calc screen-pair`."""

from typing import TYPE_CHECKING, Annotated

import typer

from relpipe.cli.calc import options
from relpipe.cli.calc.answer import Answer, estimate_table, number, percent, table
from relpipe.cli.common import JsonOption
from relpipe.errors import InputError

if TYPE_CHECKING:
    from relpipe.stats.screening.early_failures import EarlyFailures
    from relpipe.stats.screening.populations import FailureTimes
    from relpipe.stats.screening.screens import Pairing, TradeOff

app = typer.Typer()

DISTRIBUTION = "NAME:KEY=VALUE,..."
_COMBINATIONS = {"own": "Each screen finds its own defects", "either": "Either screen finds any defect"}
_HARMLESS = "A defect that shows is caught, and the screen adds none."


@app.command()
def screen(
    distribution: Annotated[
        str | None,
        typer.Option(
            help="Of the time at which defects show: lognormal, weibull, exponential, loglogistic, normal or power."
        ),
    ] = None,
    mu: Annotated[float | None, typer.Option(help="For lognormal and loglogistic, of ln time; for normal.")] = None,
    sigma: Annotated[float | None, typer.Option(help="Goes with --mu.")] = None,
    shape: Annotated[float | None, typer.Option(help="For weibull, and power: F = (t/scale)^shape.")] = None,
    scale: Annotated[
        float | None, typer.Option("--scale", help="Goes with --shape; for exponential, the mean.")
    ] = None,
    fraction: options.Removed = 0.99,
    data: options.Data = None,
    decimal: options.Decimal = None,
    confidence: options.Confidence = 0.9,
    as_json: JsonOption = False,
) -> None:
    """The length of the stress screen that removes a share of the latent defects."""
    from relpipe.stats.screening.populations import failure_distribution
    from relpipe.stats.screening.screens import screen_duration

    given = {"mu": mu, "sigma": sigma, "shape": shape, "scale": scale}
    parameters = {name: value for name, value in given.items() if value is not None}
    if data is not None and not parameters:
        from relpipe.cli.calc.tables import read_early_failures

        early = read_early_failures(data, (distribution or "auto").lower(), decimal)
        _fitted_answer(early, fraction, confidence).show(as_json)
        return
    if data is not None or distribution is None:
        raise InputError("Give either --distribution with its parameters, or --data with a life table.")
    defects = failure_distribution(distribution, **parameters)
    duration = screen_duration(defects, fraction=fraction)
    Answer(
        {"duration": duration, "fraction": fraction, **stated(defects)},
        [f"Duration: {number(duration)}", f"It removes {percent(fraction)} of the latent defects."],
        [_quantile_formula(defects, fraction)],
        [f"In this screen, defects show at times that are {worded(defects)}, taken as exact.", _HARMLESS],
    ).show(as_json)


def parse_times(text: str, flag: str) -> "FailureTimes":
    """Read a distribution that is written like `weibull:shape=0.8,scale=20`."""
    from relpipe.stats.screening.populations import failure_distribution

    name, parameters = options.prefixed(text, flag, "lognormal:mu=5.16,sigma=0.82")
    try:
        return failure_distribution(name, **parameters)
    except InputError as error:
        raise InputError(f"{flag}: {error}") from None


def stated(times: "FailureTimes") -> dict[str, object]:
    """Return a distribution's name and parameters, for the JSON."""
    return {"distribution": times.distribution, **times.parameters}


def worded(times: "FailureTimes") -> str:
    """Return a distribution's name and parameters as a phrase."""
    parameters = ", ".join(f"{name} {number(value)}" for name, value in times.parameters.items())
    return f"{times.distribution} ({parameters})"


def fit_assumptions(early: "EarlyFailures") -> list[str]:
    return [
        f"The table holds the whole sample, survivors too: {early.sample.units:,.0f} units, of which "
        f"{early.sample.failures:,.0f} failed, watched up to {number(early.last_age)}.",
        "A weak subpopulation is fitted beside a main one by maximum likelihood. Bounds are by profile likelihood, "
        "widened for few failures, over every model that the data allow.",
    ]


def _quantile_formula(defects: "FailureTimes", fraction: float) -> str:
    given = {name: number(value) for name, value in defects.parameters.items()}
    share, z = number(fraction, 9), number(float(defects.standard_quantile(fraction)))
    scale, shape, linear = given.get("scale"), given.get("shape"), f"{given.get('mu')} + {given.get('sigma')} × {z}"
    formula = {
        "lognormal": f"exp(μ + σ Φ⁻¹(P)) = exp({linear})",
        "loglogistic": f"exp(μ + σ ln[P/(1 − P)]) = exp({linear})",
        "normal": f"μ + σ Φ⁻¹(P) = {linear}",
        "weibull": f"η [−ln(1 − P)]^(1/β) = {scale} × [−ln(1 − {share})]^(1/{shape})",
        "exponential": f"−θ ln(1 − P) = −{scale} × ln(1 − {share})",
        "power": f"scale × P^(1/shape) = {scale} × {share}^(1/{shape})",
    }[defects.distribution]
    return f"t = {formula} = {number(float(defects.quantile(fraction)))}"


def _fitted_answer(early: "EarlyFailures", fraction: float, confidence: float) -> Answer:
    found, estimates = early.screen(fraction=fraction, confidence=confidence), early.estimates()
    values = {
        "duration": found.duration.value,
        "bounds": found.duration,
        "recommended": found.recommended,
        "fraction": fraction,
        "confidence": confidence,
        "estimates": estimates,
        "problem": found.problem and str(found.problem),
    }
    if found.recommended is None:
        lines = [f"No screen can be recommended. {found.problem}"]
    else:
        lines = [
            f"Recommended duration: {number(found.recommended)}",
            f"It removes {percent(fraction)} of the latent defects with {percent(confidence)} confidence.",
        ]
    formula = ["S(t) = [1 − p F_weak(t)] S_main(t)"]
    if early.fit is not None:
        weak = early.fit.population.weak
        values["distribution"] = weak.distribution
        lines += estimate_table(f"Best fit: {weak.distribution}", {"duration": found.duration, **estimates})
        formula += [
            _quantile_formula(weak, fraction),
            f"recommended = the one-sided {percent(confidence)} upper bound on t, "
            "at a quarter of that risk if the failures are few or the test short",
        ]
    assumptions = [*fit_assumptions(early), "The screen runs at the conditions of these data.", _HARMLESS]
    return Answer(values, lines, formula, assumptions, [str(caution) for caution in found.warnings])


@app.command("screen-pair")
def screen_pair(
    first: Annotated[str, typer.Option(metavar=DISTRIBUTION, help="Such as lognormal:mu=5.1614,sigma=0.8225.")],
    second: Annotated[str, typer.Option(metavar=DISTRIBUTION, help="Such as power:shape=5,scale=4.0915.")],
    first_cost: Annotated[float, typer.Option(help="Of each unit of the first screen's duration.")],
    second_cost: Annotated[float, typer.Option(help="Of each unit of the second screen's duration.")],
    first_setup: Annotated[float, typer.Option(help="Of running the first screen at all.")] = 0.0,
    second_setup: Annotated[float, typer.Option(help="Of running the second screen at all.")] = 0.0,
    fraction: options.Removed = 0.99,
    plot: options.PlotFile = None,
    as_json: JsonOption = False,
) -> None:
    """The cheapest pair of two screens, whether each finds its own defects or either finds any."""
    from relpipe.stats.screening import screens

    times = parse_times(first, "--first"), parse_times(second, "--second")
    costs, setups = (first_cost, second_cost), (first_setup, second_setup)
    pair = screens.screen_pair(*times, costs=costs, setups=setups, fraction=fraction)
    trades = {"own": pair.own, "either": pair.either}
    rows = [row for name, trade in trades.items() for row in _pair_rows(_COMBINATIONS[name], trade)]
    pairings = {name: {"cheapest": trade.cheapest, "even": trade.even} for name, trade in trades.items()}
    answer = Answer(
        {"fraction": fraction, **pairings},
        table(["", "First", "Second", "Cost"], *rows),
        [
            *_pair_formula("own", pair.own.cheapest, costs, setups, fraction),
            *_pair_formula("either", pair.either.cheapest, costs, setups, fraction),
        ],
        [
            f"Defects show at times that are {worded(times[0])} in the first screen and {worded(times[1])} in the "
            "second, taken as exact.",
            "The two screens act independently, and cost in proportion to their durations. Round cycles up.",
            "Which reading holds depends on the defects. If you do not know, take the first: it is the safer.",
            _HARMLESS,
        ],
    )
    if plot is not None:
        from relpipe.report.plots.planning import trade_off_figures, write_page

        write_page(plot, "Two screens", trade_off_figures(pair, _COMBINATIONS), answer.full_text)
    answer.show(as_json)


def _pair_rows(title: str, trade: "TradeOff") -> list[list[str]]:
    return [
        [label, *map(number, (*pairing.durations, pairing.cost))]
        for label, pairing in ((f"{title}: cheapest", trade.cheapest), (f"{title}: even split", trade.even))
    ]


def _pair_formula(
    combination: str, best: "Pairing", costs: tuple[float, float], setups: tuple[float, float], fraction: float
) -> list[str]:
    first, second = (number(share, 6) for share in best.removed)
    rule = (
        f"F₁ F₂ = {first} × {second}"
        if combination == "own"
        else f"1 − (1 − F₁)(1 − F₂) = 1 − (1 − {first})(1 − {second})"
    )
    terms = [f"{number(cost)} × {number(duration)}" for cost, duration in zip(costs, best.durations, strict=True)]
    terms += [number(setup) for setup, duration in zip(setups, best.durations, strict=True) if setup and duration]
    return [
        f"{_COMBINATIONS[combination]}: {rule} = {number(fraction, 9)}",
        f"  cost = {' + '.join(terms)} = {number(best.cost)}",
    ]
