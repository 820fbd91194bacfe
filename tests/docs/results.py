"""The public names of results, looked up on real ones: attributes, methods with their arguments, and JSON keys.

A name is yielded only if the result has it, so one that goes is missed from the list in surface.txt.
"""

import inspect
import json
from collections.abc import Mapping

import pandas as pd
from typer.testing import CliRunner

import relpipe
from relpipe import calc
from relpipe.cli.main import app
from tests.docs import lots

USERS_NAMES = ("legs", "degradation", "modes", "stress", "factors", "conditions")
"""The JSON keys whose own keys come from the plan, the data or the command line."""
ESTIMATE = ("value", "lower", "upper")


def arguments(function, path):
    for place, parameter in enumerate(inspect.signature(function).parameters.values(), 1):
        by_name = parameter.kind is parameter.KEYWORD_ONLY
        yield f"{path}({parameter.name}=)" if by_name else f"{path}({place}: {parameter.name})"


def json_keys(value, path):
    if isinstance(value, list):
        for item in value:
            yield from json_keys(item, path)
    elif isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            by_name = key in USERS_NAMES and isinstance(inner, dict)
            yield from json_keys(list(inner.values()) if by_name else inner, f"{path}.{key}")


def attributes(thing, path, names):
    return (f"{path}.{name}" for name in names if hasattr(thing, name))


def attributes_like(thing, path, plain):
    """The attributes, at every depth, that have the names of the keys in the result's JSON form, `plain`."""
    if isinstance(thing, Mapping):
        for key in thing.keys() & plain.keys():
            yield from attributes_like(thing[key], f"{path}[]", plain[key])
    elif isinstance(thing, list | tuple):
        for item, plain_item in zip(thing, plain, strict=False):
            yield from attributes_like(item, f"{path}[]", plain_item)
    elif isinstance(plain, dict):
        for key in filter(lambda key: hasattr(thing, key), plain):
            yield f"{path}.{key}"
            yield from attributes_like(getattr(thing, key), f"{path}.{key}", plain[key])


def methods(thing, path, calls):
    """Call each method with its arguments in `calls`, and list the estimates' attributes in what it returns."""
    for name, given in calls.items():
        if method := getattr(thing, name, None):
            yield f"{path}.{name}()"
            yield from arguments(method, f"{path}.{name}")
            found = method(*given)
            if isinstance(found, Mapping):
                for key, item in found.items():
                    yield f"{path}.{name}()[{key}]"
                    yield from attributes(item, f"{path}.{name}()[]", (*ESTIMATE, "statistic", "p"))
            else:
                yield from attributes(found, f"{path}.{name}()", ESTIMATE)


def life_names(life, path, plain):
    yield from attributes_like(life, path, plain["life"] | plain["use"])
    yield from attributes(life, path, ("findings", "model"))
    for finding in life.findings:
        yield from attributes(finding, f"{path}.findings[]", ("code", "severity", "message"))


def lot_names(result):
    path, plain = "result of analyze", result.to_dict()
    yield from json_keys(plain, "results.json")
    yield from attributes(result, path, ("verdict", "complete", "life", "to_dict"))
    yield from attributes_like(result, path, {key: plain[key] for key in ("findings", "units")})
    yield from life_names(result.life, f"{path}.life", plain)


def model_names(results):
    """Each kind of model must offer a name for it to count, since a caller cannot tell which kind it will get."""
    models = {type(result.life.model): result.life.model for result in results if result.life.model is not None}
    calls = {"quantile": [0.1], "mean": [], "reliability": [100]}
    return set.intersection(*(set(methods(m, "result of analyze.life.model", calls)) for m in models.values()))


def degradation_names(results):
    """`fit_degradation` has no JSON form, so its keys are taken from a lot with the same readings and method."""
    path = "result of fit_degradation"
    plain = next(p for r in results if (p := r.to_dict())["degradation"]["value"]["method"] == "pooled")
    fit = relpipe.fit_degradation(
        lots.fading(), fails={"below": "80%"}, method="pooled", path="exponential", **lots.ARRHENIUS
    )
    yield from attributes(fit, path, ("findings", "life"))
    yield from attributes_like(fit, path, {"units": plain["units"], "parameters": plain["degradation"]})
    for leg in fit.parameters["value"].legs.values():
        plain_leg = next(iter(plain["degradation"]["value"]["legs"].values()))
        yield from attributes_like(leg, f"{path}.parameters[].legs[]", plain_leg)
    for finding in fit.findings:
        yield from attributes(finding, f"{path}.findings[]", ("code", "severity", "message"))
    yield from life_names(fit.life, f"{path}.life", plain)
    yield from methods(fit.life.model, f"{path}.life.model", {"quantile": [0.1], "mean": [], "reliability": [100]})


def life_fit_names():
    table = {
        "time": [*lots.weibull_lives(1000, 2, 6), *lots.weibull_lives(400, 2, 6), *lots.weibull_lives(150, 2, 6)],
        "temperature": [85] * 6 + [105] * 6 + [125] * 6,
    }
    fit = relpipe.fit_life(pd.DataFrame(table), bounds="wald", **lots.ARRHENIUS)
    both = relpipe.fit_modes(table["time"], mode=["flaw", "wear"] * 9, bounds="wald")
    lives = {"quantile": [0.1], "mean": [], "reliability": [100]}
    checks = {"estimates": [], "tests": [], "points": [], "rank_regression": []}
    facts = ("condition", "log_likelihood", "aicc", "covariance", "ranking", "dead_on_arrival")
    yield from attributes(fit, "result of fit_life", facts)
    yield from methods(fit, "result of fit_life", lives | checks | {"acceleration_factor": [{"temperature": 85}]})
    yield from methods(both, "result of fit_modes", lives)
    yield from attributes(both.modes["wear"], "result of fit_modes.modes[]", facts)
    yield from methods(both.modes["wear"], "result of fit_modes.modes[]", lives | checks)


def calculations():
    """Each calculator's name, its result, and the command that asks the same."""
    law = {"laws": {"temperature": {"law": "arrhenius", "ea": 0.7}}, "use": {"temperature": 55}}
    law_options = "--law temperature=arrhenius:0.7 --use temperature=55"
    weak = calc.failure_distribution("weibull", shape=0.8, scale=10)
    main = calc.failure_distribution("weibull", shape=1.5, scale=1e5)
    weak_option, main_option = "weibull:shape=0.8,scale=10", "weibull:shape=1.5,scale=1e5"
    costs = calc.BurnInCosts(time=0.01, field_failure=200, mission=8760)
    legs = [calc.PlannedLeg({"temperature": level}, 20, 2000) for level in (85, 105, 125)]
    leg_options = " ".join(f"--leg 20:temperature={level}" for level in (85, 105, 125))
    for function, places, keywords, command in (
        (calc.acceleration, [], law | {"test": {"temperature": 105}}, f"af {law_options} --test temperature=105"),
        (calc.demonstration, [], {"reliability": 0.9, "confidence": 0.9}, "demonstrate --reliability 0.9"),
        (calc.rate_demonstration, [], {"fit": 100, "units": 50}, "demonstrate --fit 100 --units 50"),
        (calc.failure_rate, [], {"units": 200, "test_time": 1000}, "fit --units 200 --time 1000"),
        (calc.series_system, [[calc.Part("relay", 30)]], {}, "series --part relay:fit=30"),
        (
            calc.destructive_samples,
            [],
            {"units": 5, "levels": 3, "readouts": 8},
            "samples --units 5 --levels 3 --readouts 8",
        ),
        (
            calc.expected_precision,
            [legs],
            law | {"life": 1e4, "shape": 2, "runs": 20},
            f"precision {leg_options} {law_options} --time 2000 --life 10000 --shape 2 --runs 20",
        ),
        (
            calc.screen_pair,
            [weak, weak],
            {"costs": (1, 2)},
            f"screen-pair --first {weak_option} --second {weak_option} --first-cost 1 --second-cost 2",
        ),
        (
            calc.burn_in,
            [calc.Population(0.02, weak, main)],
            {"target_fit": 100, "costs": costs, "acceleration_factor": 50},
            f"burn-in --weak-fraction 2% --weak {weak_option} --main {main_option} --af 50 --target-fit 100 "
            "--time-cost 0.01 --field-cost 200 --mission 8760",
        ),
    ):
        yield function.__name__, function(*places, **keywords), command


def calculator_names():
    def printed(command):
        done = CliRunner().invoke(app, ["calc", *command.split(), "--json"], catch_exceptions=False)
        return json.loads(done.stdout)

    for name, result, command in calculations():
        plain = printed(command)
        yield from json_keys(plain, f"result printed by calc {command.split()[0]}")
        yield from attributes_like(result, f"result of calc.{name}", plain)
    for command in ("readouts --until 3000", "screen --distribution weibull --shape 0.8 --scale 10"):
        yield from json_keys(printed(command), f"result printed by calc {command.split()[0]}")
    path = "result of calc.fit_early_failures"
    early = calc.fit_early_failures(pd.DataFrame(lots.early_failures()), distribution="weibull")
    yield from methods(early, path, {"estimates": [], "screen": []})
    screen = early.screen()
    yield from attributes(screen, f"{path}.screen()", ("recommended", "duration", "problem", "warnings"))
    yield from attributes(screen.duration, f"{path}.screen().duration", ESTIMATE)


def result_names(folder):
    """Every name begins with "result". The lots are written under `folder`."""
    results = lots.every_lot(folder)
    names = {*model_names(results), *degradation_names(results), *life_fit_names(), *calculator_names()}
    return names.union(*map(lot_names, results))
