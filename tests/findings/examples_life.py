"""Simulated lots that raise the findings of the life fit and of the verdict."""

import math
from dataclasses import replace
from statistics import NormalDist

import yaml

from tests.findings.examples import Example, Lot

WEIBULL = {"distribution": "weibull", "bounds": "wald"}
ARRHENIUS = {"use": {"temperature": 40}, "acceleration": {"temperature": "arrhenius"}}
ASSUMED = {"use": {"temperature": 40}, "acceleration": {"temperature": {"law": "arrhenius", "ea": 0.7}}}
NO_BOUND = "Life at use has no bound when this is raised, so there is nothing that could pass."


def plan(**keys):
    return yaml.safe_dump({"lot": "L", "life": WEIBULL, "requirement": {"b10": 10}} | keys)


def ovens(**temperatures):
    return {leg: {"stress": {"temperature": level}} for leg, level in temperatures.items()}


def failed(times, leg="A", mode=""):
    return [f"{leg},{time:.15g},failed,{mode}" for time in times]


def survived(count, time, leg="A"):
    return [f"{leg},{time},censored,"] * count


def weibull(leg="A", scale=1000, shape=3, count=20, mode=""):
    """Failures at evenly spaced quantiles of a Weibull distribution."""
    times = [scale * (-math.log(1 - (rank + 0.5) / count)) ** (1 / shape) for rank in range(count)]
    return failed(times, leg, mode)


def life_lot(rows, **keys):
    """A life table, with a plan that asks for a B10 of 10 h unless `keys` say otherwise."""
    table = "unit,leg,time,status,mode\n" + "".join(f"U{number},{row}\n" for number, row in enumerate(rows))
    return Lot(plan(**keys), {"life.csv": table})


def under_survive(example):
    """A `survive` requirement needs no model, so it turns a blocker about the model into a warning."""
    keys = yaml.safe_load(example.lot.plan) | {"requirement": {"survive": 1}}
    lot = replace(example.lot, plan=yaml.safe_dump(keys))
    return Example(example.code, "warning", f"{example.about}, under survive", lot, example.says)


TWO_LEGS = weibull("A", 3000) + weibull("B", 500)
TWO_OVENS = ovens(A=85, B=125)
THREE_OVENS = ovens(A=85, B=105, C=125)
WEAR = weibull("A", 3000, mode="wear") + weibull("B", 500, mode="wear")
LOGNORMAL = failed(1000 * math.exp(NormalDist(0, 0.4).inv_cdf((rank + 0.5) / 20)) for rank in range(20))
CYCLES = {
    "A": {"cycle": {"low": 0, "high": 100, "dwell": "10min"}},
    "B": {"cycle": {"low": -40, "high": 125, "dwell": "10min"}},
}

STRESS_MISSING = Example(
    "stress-missing",
    "blocker",
    "a leg has no level of the stress that the law needs",
    life_lot(TWO_LEGS, legs=ovens(A=85) | {"B": {}}, **ASSUMED),
    says="leg B has no temperature",
    mended=life_lot(TWO_LEGS, legs=TWO_OVENS, **ASSUMED),
    alone=False,
    why=NO_BOUND,
)
USE_MISSING = Example(
    "use-missing",
    "blocker",
    "the plan has a law but no use conditions",
    life_lot(TWO_LEGS, legs=TWO_OVENS, acceleration={"temperature": "arrhenius"}),
    says="temperature",
    mended=life_lot(TWO_LEGS, legs=TWO_OVENS, **ARRHENIUS),
    alone=False,
    why=NO_BOUND,
)
FIT_FAILED = Example(
    "fit-failed",
    "blocker",
    "an absurd assumed shape stops the life fit from converging",
    life_lot(weibull(), life=WEIBULL | {"shape": 1e30}),
    says="did not converge",
    mended=life_lot(weibull(), life=WEIBULL | {"shape": 3}),
    alone=False,
    why=NO_BOUND,
)

BLOCKERS = [
    STRESS_MISSING,
    USE_MISSING,
    FIT_FAILED,
    Example(
        "stress-unmodelled",
        "blocker",
        "no law joins two temperatures",
        life_lot(weibull("A", 1100) + weibull("B", 1000), legs=TWO_OVENS),
        says="several levels of temperature",
        mended=life_lot(weibull("A", 1100) + weibull("B", 1000), legs=TWO_OVENS, **ARRHENIUS),
    ),
    Example(
        "stress-unmodelled",
        "blocker",
        "no law leads from the test to use",
        life_lot(weibull(), legs=ovens(A=85), use={"temperature": 40}),
        says="no law between them",
        mended=life_lot(weibull(), legs=ovens(A=85), **ASSUMED),
    ),
    Example(
        "acceleration-not-estimable",
        "blocker",
        "one temperature cannot give an activation energy",
        life_lot(weibull(), legs=ovens(A=85), **ARRHENIUS),
        says="from one level",
        mended=life_lot(weibull(), legs=ovens(A=85), **ASSUMED),
        alone=False,
        why=NO_BOUND,
    ),
    Example(
        "acceleration-not-estimable",
        "blocker",
        "no failure gives an activation energy",
        life_lot(survived(50, 1000, "A") + survived(50, 1000, "B"), legs=TWO_OVENS, **ARRHENIUS),
        says="With no failure",
        mended=life_lot(survived(50, 1000, "A") + survived(50, 1000, "B"), legs=TWO_OVENS, **ASSUMED),
        alone=False,
        why=NO_BOUND,
    ),
    Example(
        "shape-differs",
        "blocker",
        "the hottest leg has another Weibull shape",
        life_lot(TWO_LEGS + weibull("C", 200, shape=1), legs=ovens(A=85, B=125, C=150), **ARRHENIUS),
        mended=life_lot(TWO_LEGS, legs=TWO_OVENS, **ARRHENIUS),
    ),
    Example(
        "observed-contradicts",
        "blocker",
        "more units failed than the fit that passes expects",
        life_lot(
            failed([400, 500]) + survived(10, 20000),
            life={"distribution": "exponential"},
            requirement={"b10": 600},
        ),
        says="2 of 12 units were seen to fail",
    ),
    Example(
        "mixture-matters",
        "blocker",
        "plain bounds pass a lot with two weak units",
        life_lot(failed([90, 100]) + weibull(shape=8), requirement={"b10": 200}),
        mended=life_lot(weibull(shape=8), requirement={"b10": 200}),
    ),
    Example(
        "too-many-dead",
        "blocker",
        "three of 23 units were dead at the start",
        life_lot(weibull() + failed([0] * 3)),
        says="13% were dead",
        mended=life_lot(weibull() + failed([0])),
    ),
    Example(
        "distribution-matters",
        "blocker",
        "only the best-fitting distribution passes",
        life_lot(LOGNORMAL, life={"bounds": "wald"}, requirement={"b1": 250}),
        says="would be a pass",
        mended=life_lot(LOGNORMAL, life=WEIBULL | {"distribution": "lognormal"}, requirement={"b1": 250}),
        alone=False,
        why="It explains a bound that already falls short, because that bound holds under each distribution.",
    ),
]

WARNINGS = [
    *map(under_survive, (STRESS_MISSING, USE_MISSING, FIT_FAILED)),
    Example("dead-on-arrival", "warning", "a unit failed at time zero", life_lot(weibull() + failed([0])), "U20"),
    Example(
        "early-failures", "warning", "two weak units", life_lot(failed([90, 100]) + weibull(shape=8)), "U0, U1"
    ),
    Example("one-failure-rules", "warning", "a mistyped time", life_lot(weibull() + failed([1e6])), "with U20"),
    Example(
        "observed-decides",
        "warning",
        "a fifth of the units failed before the required B10",
        life_lot(weibull(scale=300) + weibull(scale=3000, shape=8, count=80), requirement={"b10": 600}),
        says="a fail",
    ),
    Example(
        "shape-undetermined",
        "warning",
        "every failure falls at the end of the test",
        life_lot(failed([1000] * 3) + survived(10, 1000)),
    ),
    Example("few-failures", "warning", "four failures", life_lot(weibull()[:4] + survived(16, 620)), "(4)"),
    Example(
        "acceleration-reversed",
        "warning",
        "the hotter leg lives longer",
        life_lot(TWO_LEGS, legs=ovens(A=125, B=85), **ARRHENIUS),
        says="life growing with temperature",
    ),
    Example(
        "negative-life",
        "warning",
        "a normal distribution is fitted to widely spread lives",
        life_lot(weibull(shape=0.6), life=WEIBULL | {"distribution": "normal"}),
    ),
    Example(
        "shape-differs",
        "warning",
        "the legs' shapes differ a little",
        life_lot(weibull("A", 3000) + weibull("B", 500, shape=1.7), legs=TWO_OVENS, **ARRHENIUS),
    ),
    Example(
        "modes-differ",
        "warning",
        "each leg fails by a mode of its own",
        life_lot(weibull("A", 3000, mode="wear") + weibull("B", 500, mode="melt"), legs=TWO_OVENS, **ASSUMED),
    ),
    Example(
        "law-misfit",
        "warning",
        "the middle leg lies off the Arrhenius line",
        life_lot(weibull("A", 3000) + weibull("B", 2900) + weibull("C", 500), legs=THREE_OVENS, **ARRHENIUS),
    ),
    Example("legs-differ", "warning", "two legs at one stress differ", life_lot(TWO_LEGS, legs=ovens(A=85, B=85))),
    Example(
        "mode-sparse",
        "warning",
        "a mode with one failure cannot give its own acceleration",
        life_lot(WEAR + failed([400], "B", "melt"), legs=TWO_OVENS, **ARRHENIUS),
        says="melt",
    ),
    Example(
        "acceleration-not-estimable",
        "warning",
        "the only leg ran at use conditions",
        life_lot(weibull(), legs=ovens(A=40), **ARRHENIUS),
    ),
    Example(
        "all-failed-early",
        "warning",
        "no unit reached the first readout",
        Lot(
            plan(life=WEIBULL | {"shape": 2}),
            {"life.csv": "unit,time_lower,time_upper,status\nU1,0,100,failed\nU2,0,100,failed\n"},
        ),
    ),
    Example(
        "acceleration-unbounded",
        "warning",
        "units failed only in the hotter leg",
        life_lot(survived(20, 1000, "A") + weibull("B", 500), legs=TWO_OVENS, **ARRHENIUS),
        says="leg B",
    ),
    Example(
        "distribution-replaced",
        "warning",
        "a normal distribution with a law to estimate",
        life_lot(TWO_LEGS, legs=TWO_OVENS, life=WEIBULL | {"distribution": "normal"}, **ARRHENIUS),
    ),
    Example(
        "distribution-matters",
        "warning",
        "only the best-fitting distribution fails",
        life_lot(weibull(), life={"bounds": "wald"}, requirement={"b1": 340}),
        says="would be a fail",
    ),
    Example(
        "hazard-not-constant", "warning", "a FIT rate of wear-out", life_lot(weibull(), requirement={"fit": 1e7})
    ),
    Example(
        "too-many-failures",
        "warning",
        "a unit fails within the time to survive",
        life_lot(failed([100]) + survived(10, 500), requirement={"survive": 500}),
        says="U0",
    ),
    Example(
        "influential-unit",
        "warning",
        "one early failure keeps the lot from passing",
        life_lot(weibull() + failed([5]), requirement={"b10": 330}),
        says="U20",
    ),
    Example(
        "stress-unmodelled",
        "warning",
        "the cycles differ in their peak as well as their swing",
        life_lot(TWO_LEGS, legs=CYCLES, use={"swing": 50}, acceleration={"swing": "power"}),
        says="also differ in peak",
    ),
    Example(
        "stress-unmodelled",
        "warning",
        "use names a stress that no leg states",
        life_lot(weibull(), use={"humidity": 50}),
        says="no leg states it",
    ),
    Example(
        "material-limit",
        "warning",
        "a leg is hotter than the material allows",
        life_lot(TWO_LEGS, legs=TWO_OVENS, limits={"temperature": 110}, **ARRHENIUS),
        says="Leg B",
    ),
]

NOTES = [
    Example("no-exposure", "info", "the test has only just begun", life_lot(survived(10, 0))),
    Example("no-failures", "info", "every unit survives", life_lot(survived(22, 1000)), "No unit of 22"),
    Example(
        "no-failures",
        "info",
        "every unit survives in legs that no law joins",
        life_lot(survived(5, 1000, "A") + survived(5, 1000, "B"), legs=TWO_OVENS),
        says="No unit has failed",
    ),
    # 0.1 ** (1 / 22) is 0.9006.
    Example("binomial-bound", "info", "22 units survive", life_lot(survived(22, 1000)), "90.06%"),
    Example("constant-hazard-bound", "info", "22 units survive", life_lot(survived(22, 1000)), "FIT"),
    Example("bounds-approximate", "info", "Wald bounds on 20 failures", life_lot(weibull()), "wald"),
    Example(
        "mode-sparse",
        "info",
        "a mode has one failure and there is no law to estimate",
        life_lot(weibull(mode="wear") + failed([900], mode="melt")),
        says="melt",
    ),
]

EXAMPLES = BLOCKERS + WARNINGS + NOTES
