from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from relpipe.lot.types.inputs import LegStress
from relpipe.lot.types.unit import UnitResult
from relpipe.stats.estimate import Estimate
from relpipe.stats.life.likelihood import newton
from tests.lot.life.lots import ARRHENIUS, OVENS, accelerated, analyse, ideal, severities, survivors

EASY = {"b10": 1}


def test_an_accelerated_lot_gets_its_estimates_and_every_curve():
    life, verdict = analyse(accelerated(), OVENS, draw=True, **ARRHENIUS, life={})
    assert (life.distribution, life.bounds, verdict.outcome, life.findings) == ("weibull", "calibrated", "none", ())
    assert life.estimates["activation_energy"].value == pytest.approx(0.7, rel=1e-4)
    assert life.acceleration_factors["A"].value == pytest.approx(26.03, rel=1e-3)
    assert [row.chosen for row in life.ranking] == [True, False, False]
    truth = stats.weibull_min(life.estimates["shape"].value, scale=life.estimates["scale"].value)
    assert life.reliability.y == pytest.approx(truth.sf(life.reliability.x))
    assert life.density.y == pytest.approx(truth.pdf(life.density.x))
    assert np.all(life.reliability.lower <= life.reliability.y)
    assert [series.leg for series in life.probability] == ["A", "B", "C", None]
    assert life.probability[0].points.y == pytest.approx((np.arange(12) + 0.5) / 12)
    assert life.probability[-1].fit.y == pytest.approx(truth.ppf(life.probability[-1].fit.x))
    assert (life.stress_plots[0].b10.y[0], life.stress_plots[0].b10.lower[0]) == pytest.approx(
        (life.b10.value, life.b10.lower)
    )
    assert life.residuals.y == pytest.approx(life.residuals.x, abs=1.2)
    assert life.rank_regression["shape"] == pytest.approx(2, rel=0.15)


@pytest.mark.parametrize(
    ("legs", "keys", "code"),
    [
        (OVENS, {}, "stress-unmodelled"),
        (OVENS, {"acceleration": ARRHENIUS["acceleration"]}, "use-missing"),
        (OVENS | {"B": LegStress({})}, ARRHENIUS, "stress-missing"),
        (dict.fromkeys(OVENS, OVENS["A"]), {"use": {"temperature": 40}}, "stress-unmodelled"),
        (dict.fromkeys(OVENS, OVENS["A"]), ARRHENIUS, "acceleration-not-estimable"),
    ],
)
def test_no_life_at_use_is_given_when_the_laws_do_not_reach_it(legs, keys, code):
    life, verdict = analyse(accelerated(), legs, draw=True, requirement=EASY, **keys)
    assert severities(life)[code] == "blocker"
    assert life.b10 == life.estimates.get("scale", Estimate()) == verdict.estimate == Estimate()
    assert (verdict.outcome, bool(verdict.settle), life.reliability) == ("inconclusive", True, None)
    assert all(series.points and series.fit for series in life.probability[:3])


@pytest.mark.parametrize("units", [[], survivors(0, 5), [UnitResult("A", "D", "failed", 0)]])
@pytest.mark.parametrize("requirement", [EASY, {"fit": 10}, {"mean": 5}, {"survive": 10, "failures": 1}])
def test_a_lot_with_no_exposure_is_inconclusive(units, requirement):
    life, verdict = analyse(units, OVENS, draw=True, requirement=requirement, **ARRHENIUS)
    assert (verdict.outcome, life.b10, bool(verdict.settle)) == ("inconclusive", Estimate(), True)
    assert "no-exposure" in severities(life)


def test_dead_on_arrival_is_reported_outside_the_fit():
    life, _ = analyse([UnitResult("A", "D", "failed", 0), *ideal()])
    assert "dead-on-arrival" in severities(life)
    assert life.b10 == analyse(ideal())[0].b10


def test_legs_that_fail_differently_are_flagged():
    units = [*ideal("A", 4000), *ideal("B", 1200), *ideal("C", 400, shape=9)]
    life, verdict = analyse(units, OVENS, **ARRHENIUS, requirement=EASY, limits={"temperature": 120})
    assert (severities(life), verdict.outcome) == (
        {"shape-differs": "blocker", "material-limit": "warning"},
        "inconclusive",
    )
    bent = [*ideal("A", 300), *ideal("B", 4000), *ideal("C", 900)]
    assert severities(analyse(bent, OVENS, **ARRHENIUS)[0]) == {
        "law-misfit": "warning",
        "acceleration-reversed": "warning",
    }


def test_a_mode_seen_only_in_the_hot_leg_does_not_lengthen_the_life():
    wear = [replace(unit, mode="wear") for unit in accelerated()]
    life, _ = analyse([*wear, *ideal("C", 40, mode="melt")], OVENS, draw=True, **ARRHENIUS)
    assert severities(life).keys() >= {"modes-differ", "mode-sparse"}
    assert life.b10.value <= life.modes["wear"].b10.value
    assert (life.modes["melt"].failures, life.modes["melt"].b10.value) == (12, None)
    assert {series.mode for series in life.probability} == {None, "melt", "wear"}


def test_assumed_steps_turn_time_into_equivalent_age():
    legs = {"A": LegStress({"volts": 10}, ((0, {"volts": 10}), (100, {"volts": 20})))}
    times = [50, 90, 110, 130, 160]
    laws = {"acceleration": {"volts": {"law": "power", "exponent": 2}}, "use": {"volts": 10}}
    life, _ = analyse([UnitResult("A", "U", "failed", time) for time in times], legs, draw=True, **laws)
    plain, _ = analyse([UnitResult("A", "U", "failed", age) for age in (50, 90, 140, 220, 340)])
    assert life.b10.value == pytest.approx(plain.b10.value)
    assert life.log_likelihood == pytest.approx(plain.log_likelihood + 3 * np.log(4))
    assert life.acceleration_factors["A"].value == pytest.approx(340 / 160)
    assert (life.assumed, "exponent = 2" in str(life.assumptions)) == ({"volts_exponent"}, True)


def test_a_fit_that_does_not_converge_is_a_blocker(monkeypatch):
    monkeypatch.setattr(newton, "_ITERATIONS", 1)
    life, verdict = analyse(ideal(), draw=True, requirement=EASY)
    assert (severities(life), life.b10, verdict.outcome) == ({"fit-failed": "blocker"}, Estimate(), "inconclusive")
