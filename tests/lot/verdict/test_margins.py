"""Each break-even is checked against a closed form, or by analysing the lot again on either side of it."""

import math
from itertools import count

import numpy as np
import pytest
import yaml

from relpipe.lot.types.verdict import Margin
from relpipe.report.sections.headline import headline
from relpipe.report.sections.margins import margin_sentence
from relpipe.stats.break_even import break_even_factor
from tests.findings.examples import Lot
from tests.findings.examples_life import failed, life_lot, ovens, survived, weibull

K = 8.617333262e-5
USE = {"temperature": 55}


@pytest.fixture
def analyse(tmp_path):
    numbers = count()
    return lambda lot: lot.analyse(tmp_path / str(next(numbers)))


def arrhenius(ea):
    return {"temperature": {"law": "arrhenius", "ea": ea}}


def margin_of(result, name):
    return next(margin for margin in result.margins if margin.assumption == name)


def sentences(result):
    return [str(sentence).replace("\u00a0", " ") for sentence in headline(result).margins]


def assert_at_the_edge(analyse, lot_with, name, assumed):
    """The lot passes just inside the break-even, and does not just outside it."""
    margin = margin_of(analyse(lot_with(assumed)), name)
    inwards = math.copysign(0.01 * margin.break_even, assumed - margin.break_even)
    assert margin.assumed == assumed and not margin.beyond_test
    assert analyse(lot_with(margin.break_even + inwards)).verdict == "pass"
    assert analyse(lot_with(margin.break_even - inwards)).verdict != "pass"


def test_a_test_with_no_failure_has_the_break_evens_of_the_chi_square_bound(analyse):
    keys = {"use": USE, "acceleration": arrhenius(0.7), "life": {"shape": 2}, "requirement": {"b10": 87600}}
    result = analyse(life_lot(survived(77, 1000), legs=ovens(A=125), **keys))
    step, units = (1 / 328.15 - 1 / 398.15) / K, 77 * math.log(0.9) / math.log(0.1)
    energy = math.log(87600 / (1000 * math.sqrt(units))) / step
    shape = math.log(units) / math.log(87600 / (1000 * math.exp(0.7 * step)))
    assert result.to_dict()["margins"] == [
        {"assumption": "activation_energy", "assumed": 0.7, "break_even": pytest.approx(energy)},
        {"assumption": "shape", "assumed": 2, "break_even": pytest.approx(shape, rel=0.005)},
    ]
    assert sentences(result) == [
        "The pass holds down to an activation energy of 0.62 eV; you assumed 0.7.",
        "The pass holds up to a Weibull shape of 10; you assumed 2.",
    ]


@pytest.mark.parametrize(
    "requirement",
    [{"b1": 4000}, {"mean": 30000}, {"reliability": 0.95, "at": 9000}, {"fit": 9000, "at": 9000}, {"fit": 50000}],
    ids=str,
)
def test_every_kind_of_requirement_is_lost_at_the_break_even(analyse, requirement):
    def lot(ea):
        keys = {"use": USE, "acceleration": arrhenius(ea), "life": {}, "requirement": requirement}
        return life_lot(weibull(), legs=ovens(A=125), **keys)

    assert_at_the_edge(analyse, lot, "activation_energy", 0.7)


@pytest.mark.parametrize(
    ("law", "key", "name", "assumed", "use", "b10"),
    [
        ("power", "exponent", "load_exponent", 3, 50, 3000),
        ("exponential", "coefficient", "load_coefficient", 0.03, 50, 1500),
        ("halving", "degrees", "load_degrees", 10, 55, 10000),
        ("eyring", "ea", "activation_energy", 0.7, 55, 10000),
        ("power", "exponent", "load_exponent", 3, 150, 100),
    ],
)
def test_every_law_is_lost_at_the_break_even_even_if_use_is_harsher(analyse, law, key, name, assumed, use, b10):
    def lot(value):
        keys = {"use": {"load": use}, "acceleration": {"load": {"law": law, key: value}}}
        return life_lot(weibull(), legs={"A": {"stress": {"load": 125}}}, requirement={"b10": b10}, **keys)

    assert_at_the_edge(analyse, lot, name, assumed)


def test_one_term_of_norris_landzberg_is_lost_at_its_break_even_while_the_others_stay(analyse):
    law = {"law": "norris-landzberg", "frequency_exponent": 0.33, "ea": 0.122}
    legs = {
        leg: {"stress": {"swing": swing, "peak": 125, "frequency": 48}} for leg, swing in (("A", 120), ("B", 165))
    }
    keys = {"legs": legs, "use": {"swing": 50, "peak": 70, "frequency": 1}, "life": {"shape": 2}}
    rows = survived(30, 1000) + survived(30, 1000, "B")

    def lot(exponent):
        return life_lot(
            rows, acceleration={"swing": law | {"exponent": exponent}}, requirement={"b10": 3000}, **keys
        )

    assert_at_the_edge(analyse, lot, "swing_exponent", 1.9)


STEPS = [{"stress": {"temperature": 85}, "duration": 500}, {"stress": {"temperature": 125}}]


@pytest.mark.parametrize(
    ("rows", "keys"),
    [
        (survived(30, 1000) + survived(30, 1000, "B"), {"legs": ovens(A=85, B=125), "life": {"shape": 2}}),
        (weibull(), {"legs": {"A": {"steps": STEPS}}}),
        (weibull()[:10] + survived(10, 900), {"legs": {"A": {"stress": {"temperature": 125}, "duration": 1500}}}),
    ],
    ids=["two legs with no failure", "step stress", "an early pass"],
)
def test_an_energy_that_no_leg_checks_is_lost_at_its_break_even_in_the_plan(analyse, rows, keys):
    def lot(ea):
        return life_lot(rows, use=USE, acceleration=arrhenius(ea), requirement={"b10": 2400}, **keys)

    assert_at_the_edge(analyse, lot, "activation_energy", 0.7)


@pytest.mark.parametrize("method", ["pseudo", "mixed"])
def test_a_lot_that_is_judged_by_its_drift_is_lost_at_the_break_even(analyse, method):
    rng = np.random.default_rng(3)
    rows = [
        f"U{unit},{time},{100 - rate * time + rng.normal(0, 0.1):.3f}"
        for unit, rate in enumerate(0.01 * rng.lognormal(0, 0.15, 12))
        for time in range(0, 1001, 125)
    ]
    keys = {"lot": "L", "legs": ovens(A=125), "use": USE, "requirement": {"b10": 40000}}
    keys |= {"parameters": {"flux": {"fails": {"below": "85%"}}}, "degradation": {"method": method}}

    def lot(ea):
        plan = yaml.safe_dump(keys | {"acceleration": arrhenius(ea)})
        return Lot(plan, {"flux.csv": "\n".join(["unit,time,flux", *rows, ""])})

    assert_at_the_edge(analyse, lot, "activation_energy", 0.7)


@pytest.mark.parametrize(
    ("law", "says"), [("arrhenius", "the legs give an estimate of 0.55"), (None, "you assumed")]
)
def test_a_law_that_the_legs_show_has_its_margin_below_the_mildest_leg(analyse, law, says):
    keys = {"use": USE, "acceleration": {"temperature": law} if law else arrhenius(0.55)}
    rows = weibull("A", 3000) + weibull("B", 500)
    result = analyse(life_lot(rows, legs=ovens(A=85, B=125), requirement={"b10": 3000}, **keys))
    (margin,), step = result.margins, (1 / 328.15 - 1 / 358.15) / K
    bound_at_85 = result.judgement.estimate.lower / math.exp(margin.assumed * step)
    assert bound_at_85 * math.exp(margin.break_even * step) == pytest.approx(3000)
    assert (
        sentences(result)[0].startswith("Between use and the nearest stress tested")
        and says in sentences(result)[0]
    )


@pytest.mark.parametrize(("rows", "b10"), [(survived(10, 1000), 500), (failed([700]) + survived(70, 1000), 1100)])
def test_an_assumed_shape_is_lost_on_either_side(analyse, rows, b10):
    def lot(shape):
        return life_lot(rows, life={"shape": shape}, requirement={"b10": b10})

    assert_at_the_edge(analyse, lot, "shape", 2)


def test_a_pass_that_needs_neither_assumption_says_so(analyse):
    keys = {"use": USE, "acceleration": arrhenius(0.7), "life": {"shape": 2}}
    result = analyse(life_lot(survived(77, 1000), legs=ovens(A=125), **keys))
    assert [margin.break_even for margin in result.margins] == [0, None]
    assert "even if temperature does not shorten life" in sentences(result)[0]


@pytest.mark.parametrize("requirement", [{"b10": 1e7}, {"b10": 37000}, {"survive": 1}, None], ids=str)
def test_only_a_pass_by_bounds_has_margins(analyse, requirement):
    keys = {"use": USE, "acceleration": arrhenius(0.7), "requirement": requirement}
    assert analyse(life_lot(weibull(), legs=ovens(A=125), **keys)).to_dict()["margins"] == []


@pytest.mark.parametrize("guess", [None, 2, 7.3, 20])
def test_the_search_finds_the_edge_whatever_the_guess(guess):
    assert break_even_factor(lambda factor: factor <= 7.3, 100, guess=guess) == pytest.approx(7.3, rel=0.002)
    assert break_even_factor(lambda factor: factor <= 101, 100, guess=guess) is None


def test_later_drift_is_rounded_towards_the_pass():
    assert "up to 2.3 times as fast" in str(margin_sentence(Margin("later_drift", 1, highest=2.39)))
    assert "however much" in str(margin_sentence(Margin("later_drift", 1)))
