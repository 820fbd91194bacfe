"""One new entry in the table of laws or of degradation methods is enough to plan, analyse and report with it."""

import json
import math
import subprocess
import sys
from typing import get_args

import numpy as np
import pandas as pd
import pytest

from relpipe.cli.calc import options
from relpipe.lot.requirement import KINDS, kind_of
from relpipe.plan.models import Degradation, Requirement
from relpipe.stats.degradation.methods import METHODS
from relpipe.stats.stated_laws import LAW_NAMES
from tests.docs.lots import ARRHENIUS, fading, weibull_lives

# The plan's schema is built from the tables on import, so the entries are added first, in a process of their own.
ADD_A_LAW = """
import numpy as np
from relpipe.messages import Message
from relpipe.stats.laws import LAWS, Law

LAWS["root"] = Law(
    coefficient="coefficient",
    covariate=lambda level: -np.sqrt(level),
    formula="L ∝ exp(−b·√S)",
    meaning=Message("a made-up law in the root of the stress"),
    factor_formula="exp[{value} × (√{test} − √{use})]",
)
"""
COPY_A_METHOD = """
from dataclasses import replace
from relpipe.messages import Message
from relpipe.stats.degradation.methods import METHOD_TITLES, METHODS

METHODS["made-up"] = replace(METHODS[{method!r}], title=Message("A made-up method"))
METHOD_TITLES["made-up"] = METHODS["made-up"].title  # methods.py derives this from the table when it is imported
"""
ANALYSE = """
import pathlib, relpipe

for plan in pathlib.Path().glob("*.yaml"):
    relpipe.analyze(plan, "data.csv", output=plan.stem)
"""


def reports(folder, new_entry, table, **plans):
    """Analyse the table under each plan once the entry is added, and return each one's results.json and page."""
    pd.DataFrame(table).to_csv(folder / "data.csv", index=False)
    for name, plan in plans.items():
        (folder / f"{name}.yaml").write_text(json.dumps({"lot": "L1", **plan}), encoding="utf-8")
    (folder / "script.py").write_text(new_entry + ANALYSE, encoding="utf-8")
    subprocess.run([sys.executable, "script.py"], cwd=folder, check=True)
    return [
        [(folder / name / file).read_text(encoding="utf-8") for file in ("results.json", "index.html")]
        for name in plans
    ]


def test_a_new_law_can_be_estimated_or_assumed_and_is_reported(tmp_path):
    # Every leg has the same lives but for the law's factor, so the fit must return b = 0.5 exactly.
    voltage = np.repeat([16, 25, 36], 8)
    at_use = np.tile(weibull_lives(10_000, 2, 8), 3)
    table = {"time": at_use * np.exp(-0.5 * (np.sqrt(voltage) - 2)), "status": "failed", "voltage": voltage}
    plan = {"use": {"voltage": 4}, "life": {"distribution": "lognormal"}, "requirement": {"b10": 100}}
    both = reports(
        tmp_path,
        ADD_A_LAW,
        table,
        estimated=plan | {"acceleration": {"voltage": "root"}},
        assumed=plan | {"acceleration": {"voltage": {"law": "root", "coefficient": 0.5}}},
    )
    for text, page in both:
        results = json.loads(text)
        factors = sorted(leg["acceleration_factor"]["value"] for leg in results["legs"].values())
        assert results["life"]["estimates"]["voltage_coefficient"]["value"] == pytest.approx(0.5, rel=1e-6)
        assert factors == pytest.approx([math.exp(1), math.exp(1.5), math.exp(2)], rel=1e-6)
        assert results["use"]["median"]["value"] == pytest.approx(math.exp(np.log(at_use).mean()), rel=1e-6)
        assert results["verdict"] == "pass"
        assert "a made-up law in the root of the stress" in page


@pytest.mark.parametrize("method", ["pseudo", "wiener", "none"])
def test_a_copy_of_a_method_gives_the_same_result_under_its_own_name(tmp_path, method):
    plan = {"parameters": {"value": {"fails": {"below": "90%"}}}, "requirement": {"b10": 1000}, **ARRHENIUS}
    plan["life"] = {"bounds": "wald"}
    (original, _), (copy, page) = reports(
        tmp_path,
        COPY_A_METHOD.format(method=method),
        fading(),
        original=plan | {"degradation": {"method": method, "path": "exponential"}},
        copy=plan | {"degradation": {"method": "made-up", "path": "exponential"}},
    )
    original, copy = json.loads(original), json.loads(copy)
    assert original["use"]["b10"]["value"] > 0
    assert copy["degradation"]["value"] == original["degradation"]["value"] | {"method": "made-up"}
    for key in ("verdict", "use", "units", "legs"):
        assert copy[key] == original[key]
    assert [one["code"] for one in copy["findings"]] == [one["code"] for one in original["findings"]]
    assert "Method: A made-up method." in page


def test_the_table_and_the_plan_name_the_same_kinds_of_requirement():
    assert KINDS.keys() == Requirement.model_fields.keys() - {"b", "at", "failures", "confidence"}
    assert kind_of(Requirement.model_validate({"b10": 9})) is KINDS["life"]


def test_the_calculators_help_names_every_law():
    text = get_args(options.Laws)[1].help
    assert [name for name in LAW_NAMES if f"{name}:" not in text] == []


@pytest.mark.parametrize("method", [name for name, method in METHODS.items() if method.models])
def test_every_model_of_a_method_is_a_function_that_a_plan_can_ask_for(method):
    models, rates = METHODS[method].models, get_args(Degradation.model_fields["rate"].annotation)
    assert models.keys() <= set(rates)
    fitters = {METHODS[method].fitter(rate) for rate in rates}
    assert len(fitters) == len(models) and all(map(callable, fitters))
