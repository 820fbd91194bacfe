"""Small simulated lots that between them fill every part of results.json."""

import json

import numpy as np
import pandas as pd

import relpipe

METHODS = ("pseudo", "none", "pooled", "mixed", "wiener", "gamma", "destructive", "tm21")
ARRHENIUS = {"acceleration": {"temperature": "arrhenius"}, "use": {"temperature": 60}}
START = pd.Timestamp("2026-05-04 09:00")


def analysed(folder, plan, tables):
    """Write the plan and the tables, which are given by file name, and analyse them."""
    (folder / "data").mkdir(parents=True)
    (folder / "plan.yaml").write_text(json.dumps({"lot": "L1", **plan}), encoding="utf-8")
    for name, columns in tables.items():
        pd.DataFrame(columns).to_csv(folder / "data" / name, index=False)
    result = relpipe.analyze(folder / "plan.yaml", folder / "data")
    assert result.complete, result.findings
    return result


def weibull_lives(scale, shape, count):
    """The distribution's evenly spaced quantiles."""
    return scale * (-np.log1p(-(np.arange(count) + 0.5) / count)) ** (1 / shape)


def fading(*, destructive=False):
    """Ten units at each of three temperatures, whose output decays from 100, read every 1,000 h."""
    rng = np.random.default_rng(1)
    unit, time = np.repeat(np.arange(30), 7), np.tile(np.arange(7) * 1000.0, 30)
    temperature = 55 + 15 * (unit // 10)
    rate = 2e-5 * 2 ** ((temperature - 55) / 20) * rng.lognormal(0, 0.1, 30)[unit]
    value = 100 * np.exp(-rate * time) + rng.normal(0, 0.1, len(time))
    names = [f"U{number}" for number in (range(len(time)) if destructive else unit)]
    return {"unit": names, "time": time, "temperature": temperature, "value": value}


def degradation_lots():
    choices = [{"method": method} for method in METHODS] + [{"method": "mixed", "rate": "lognormal"}]
    for choice in choices:
        plan = {"parameters": {"value": {"fails": {"below": "80%"}}}, "requirement": {"b10": 1000}, **ARRHENIUS}
        plan |= {"degradation": {"path": "exponential", **choice}, "life": {"bounds": "wald"}}
        yield plan, {"readouts.csv": fading(destructive=choice["method"] == "destructive")}


def life_lots():
    """A lot for each way that a coefficient or a distribution's parameters are named, and one with two modes."""
    level = np.repeat([60, 70, 80], 8)
    time = np.tile(weibull_lives(1000, 2, 8), 3) * (60 / level) ** 4
    for stress, law, distribution in (
        ("temperature", "halving", "weibull"),
        ("voltage", "power", "lognormal"),
        ("voltage", "exponential", "weibull"),
    ):
        plan = {"acceleration": {stress: law}, "use": {stress: 50}}
        plan["life"] = {"distribution": distribution, "bounds": "wald"}
        yield plan, {"lives.csv": {"time": time, "status": "failed", stress: level}}
    time = np.r_[weibull_lives(800, 0.8, 8), weibull_lives(1000, 5, 8)]
    for distribution in ("weibull", "lognormal"):
        table = {"time": time, "status": "failed", "mode": np.repeat(["flaw", "wear"], 8)}
        yield {"life": {"distribution": distribution, "bounds": "wald"}}, {"lives.csv": table}


def early_failures():
    """Of 1,000 units, 40 fail early and 30 wear out before the test ends at 8,000 h."""
    time = np.r_[weibull_lives(50, 1.2, 40), weibull_lives(19_000, 4, 960)[:30], 8000]
    return {"time": time, "status": ["failed"] * 70 + ["censored"], "count": [1] * 70 + [930]}


def screened_lot():
    costs = {"time": 0.01, "field_failure": 500, "mission": 2000}
    plan = {"screening": {"target_fit": 10_000, "costs": costs, "distribution": "weibull"}}
    return plan | {"life": {"distribution": "weibull", "bounds": "wald"}}, {"lives.csv": early_failures()}


def chamber_lots():
    """An oven that overheats for an hour and is paused for two, and a chamber that cycles every hour."""
    minutes = np.arange(0, 24 * 60 + 1, 2)
    stamps = START + pd.to_timedelta(minutes, "min")
    leg = {"chamber": "oven", "start": str(START), "end": str(stamps[-1])}
    lives = {"time": [20], "status": ["censored"], "count": [10]}
    steady = {"stress": {"temperature": 85}, "pauses": [[str(stamps[300]), str(stamps[360])]]}
    cycled = {"cycle": {"low": -40, "high": 125, "dwell": "15min"}}
    for unit, keys, trace in (
        ("h", steady, np.where(minutes // 60 == 5, 95, 85)),
        ("cycles", cycled, np.where(minutes % 60 < 30, -40, 125)),
    ):
        log = {"Timestamp": stamps, "Temperature (C)": trace + 0.2 * np.sin(minutes)}
        plan = {"time_unit": unit, "legs": {"hot": leg | keys}, "requirement": {"survive": 10}}
        yield plan, {"oven.csv": log, "lives.csv": lives}


def every_lot(folder):
    lots = [*degradation_lots(), *life_lots(), screened_lot(), *chamber_lots()]
    return [analysed(folder / str(number), *lot) for number, lot in enumerate(lots)]
