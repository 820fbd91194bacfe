import numpy as np
import pytest
import yaml

from tests.findings.examples import Lot
from tests.findings.examples_checks import BENT, bent
from tests.findings.examples_life import ARRHENIUS, ASSUMED, THREE_OVENS, failed, life_lot, ovens, survived, weibull


def judged(lot, folder):
    result = lot.analyse(folder)
    return result.verdict, [finding.severity for finding in result.findings if finding.code == "law-rejected"]


@pytest.mark.parametrize(
    ("b10", "expected"),
    [(1000, ("pass", ["info"])), (10000, ("inconclusive", ["blocker"])), (1e7, ("fail", ["info"]))],
)
def test_a_verdict_on_a_bent_line_stands_only_if_the_two_coolest_legs_give_it(tmp_path, b10, expected):
    assert judged(bent(b10), tmp_path) == expected


def test_a_lot_is_not_failed_on_a_line_that_its_hottest_leg_flattens(tmp_path):
    rows = weibull("A", 9000) + weibull("B", 1000) + weibull("C", 800)
    lot = life_lot(rows, legs=THREE_OVENS, requirement={"b10": 500000}, **ARRHENIUS)
    assert judged(lot, tmp_path) == ("inconclusive", ["blocker"])


def test_an_assumed_law_needs_only_the_coolest_leg(tmp_path):
    rows = weibull("A", 1000) + weibull("B", 550)
    lots = (life_lot(rows, legs=ovens(A=85, B=105), requirement={"b10": b10}, **ASSUMED) for b10 in (8000, 10800))
    assert [judged(lot, tmp_path / str(at)) for at, lot in enumerate(lots)] == [
        ("pass", ["info"]),
        ("inconclusive", ["blocker"]),
    ]


def test_a_coolest_leg_that_outlives_the_line_does_not_hold_back_a_good_lot(tmp_path):
    rows = survived(20, 6000) + weibull("B", 1000) + weibull("C", 800)
    assert judged(life_lot(rows, legs=THREE_OVENS, requirement={"b10": 5000}, **ARRHENIUS), tmp_path) == (
        "pass",
        ["info"],
    )


def test_legs_that_differ_at_one_stress_say_nothing_against_the_law(tmp_path):
    assert judged(life_lot(BENT, legs=ovens(A=85, B=125, C=125), **ARRHENIUS), tmp_path) == ("pass", [])


def test_one_mode_off_its_line_is_enough(tmp_path):
    rng, rows = np.random.default_rng(3), []
    for leg, scales in {"A": (3000, 4000), "B": (1500, 1300), "C": (380, 450)}.items():
        for wear, crack in rng.weibull(3, (60, 2)) * scales:
            rows += failed([min(wear, crack)], leg, "wear" if wear < crack else "crack")
    lot = life_lot(rows, legs=THREE_OVENS, requirement={"b10": 16000}, **ARRHENIUS)
    assert judged(lot, tmp_path) == ("inconclusive", ["blocker"])


def test_the_margins_are_those_of_the_coolest_legs_if_they_have_less_to_spare(tmp_path):
    alone = life_lot(BENT[:40], legs=ovens(A=85, B=105), requirement={"b10": 2000}, **ARRHENIUS)
    expected = alone.analyse(tmp_path / "alone").margins[0].break_even
    assert bent(2000).analyse(tmp_path / "all").margins[0].break_even == pytest.approx(expected)


@pytest.mark.parametrize("method", ["pseudo", "mixed"])
@pytest.mark.parametrize(("b10", "expected"), [(2000, ("pass", ["info"])), (8000, ("inconclusive", ["blocker"]))])
def test_drift_off_the_line_is_judged_on_the_coolest_legs(tmp_path, method, b10, expected):
    rng = np.random.default_rng(5)
    rows = [
        f"{leg},{leg}{unit},{time},{100 - rate * time + rng.normal(0, 0.1):.3f}"
        for leg, typical in {"A": 0.006, "B": 0.008, "C": 0.04}.items()
        for unit, rate in enumerate(typical * rng.lognormal(0, 0.1, 10))
        for time in range(0, 1001, 125)
    ]
    keys = {"lot": "L", "legs": THREE_OVENS, "requirement": {"b10": b10}, "degradation": {"method": method}}
    plan = yaml.safe_dump(keys | ARRHENIUS | {"parameters": {"flux": {"fails": {"below": "85%"}}}})
    assert judged(Lot(plan, {"flux.csv": "\n".join(["leg,unit,time,flux", *rows, ""])}), tmp_path) == expected
