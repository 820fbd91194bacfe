"""The default plan on simulated lots that depart from the model. `study_verdicts` runs many more of them."""

import numpy as np
import pytest
from scipy import stats

from tests.findings.examples_degradation import HOURS, changed, drift, drift_lot
from tests.lot.verdict.wrong_models import WORLDS, lot_of, true_b10

LOTS = 3


def test_short_lots_seldom_pass_and_good_lots_mostly_do(tmp_path):
    """One analysis of a lot 2% short gives both: it passes at a third of the truth if its lower bound is above."""
    results = [
        (lot_of(name, 1, seed, 1.02 * true_b10(name)).analyse(tmp_path / f"{index}-{seed}"), true_b10(name))
        for index, name in enumerate(WORLDS)
        for seed in range(LOTS)
    ]
    assert sum(result.verdict == "pass" for result, _ in results) <= stats.binom.ppf(0.99, len(results), 0.08)
    lower, upper = np.array(
        [
            [(each.lower or 0) / truth, (each.upper or np.inf) / truth]
            for each, truth in ((r.judgement.estimate, t) for r, t in results)
        ]
    ).T
    assert np.mean(lower > 1 / 3) >= 0.85
    assert upper.min() > 0.5


@pytest.mark.parametrize(
    "name", ["square of time", "logarithm of time", "a knee that triples the rate", "a first reading taken cold"]
)
def test_on_three_legs_the_shape_does_not_go_into_the_activation_energy(name, tmp_path):
    result = lot_of(name, 3, 0, true_b10(name) / 3).analyse(tmp_path)
    energy = result.life.estimates["activation_energy"]
    assert energy.lower < 0.55 < energy.upper < energy.lower + 0.25
    assert result.life.b10.lower < true_b10(name) < result.life.b10.upper
    assert result.verdict == "pass"


def analysed(readings, folder, **keys):
    return drift_lot(readings, path="auto", life={}, **keys).analyse(folder)


def test_a_few_breaks_have_a_constant_hazard_over_the_hours_that_were_seen(tmp_path):
    broken = "A0,A,200,failed\nA1,A,450,failed\nA2,A,700,failed\n"
    result = analysed(drift(0.001, count=40, noise=0.02), tmp_path, broken=broken)
    hours = 37 * 1000 + 200 + 450 + 700
    assert result.life.b10.value == pytest.approx(-np.log(0.9) * hours / 3, rel=0.02)
    assert result.life.b10.lower == pytest.approx(-np.log(0.9) * 2 * hours / stats.chi2.ppf(0.975, 8), rel=0.03)
    assert {name: mode.failures for name, mode in result.life.modes.items()} == {"flux": 37, "sudden": 3}


def test_late_breaks_buy_no_life_beyond_the_test(tmp_path):
    lots = {
        "spread": "A0,A,150,failed\nA1,A,500,failed\nA2,A,850,failed\n",
        "late": "A0,A,950,failed\nA1,A,970,failed\nA2,A,990,failed\n",
    }
    readings, keys = drift(0.001, count=200, noise=0.02), {"requirement": {"b10": 2000}}
    verdicts = {
        name: analysed(readings, tmp_path / name, broken=rows, **keys).verdict for name, rows in lots.items()
    }
    assert verdicts == {"spread": "pass", "late": "inconclusive"}


@pytest.mark.parametrize("rate", [0.0, 0.002])
def test_a_failure_rate_counts_the_hours_and_failures_that_were_seen(rate, tmp_path):
    result = analysed(drift(rate, count=50), tmp_path, requirement={"fit": 60_000})
    assert result.judgement.estimate.upper == pytest.approx(1e9 * stats.chi2.ppf(0.9, 2) / (2 * 50_000))
    assert result.verdict == "pass"


def test_a_lot_that_only_scatters_passes_beyond_its_test_and_can_never_fail(tmp_path):
    near, far = (analysed(drift(0.0), tmp_path / str(age), requirement={"b10": age}) for age in (3000, 1e7))
    assert (near.verdict, far.verdict) == ("pass", "inconclusive")
    assert (near.life.b10.value, near.life.b10.upper) == (None, None)
    assert {(unit.status, unit.time) for unit in near.units} == {("censored", 1000)}


def test_the_margin_on_later_drift_is_where_a_faster_drift_loses_the_pass(tmp_path):
    readings = drift(0.005, noise=0.01)
    result = analysed(readings, tmp_path, requirement={"b10": 2000})
    (margin,) = result.to_dict()["margins"]
    assert margin["assumption"] == "later_drift"
    assert 1000 + (result.judgement.estimate.lower - 1000) / margin["break_even"] == pytest.approx(2000, rel=0.01)


@pytest.mark.parametrize("method", ["pseudo", "mixed", "none"])
def test_units_that_vanish_hold_back_a_pass_under_any_method(method, tmp_path):
    whole, keys = drift(0.005, count=60), {"requirement": {"b10": 800}, "life": {}}
    lots = {"whole": whole, "vanished": changed(whole, np.s_[:8, 3:], np.nan)}
    verdicts = [
        drift_lot(readings, method, **keys).analyse(tmp_path / name).verdict for name, readings in lots.items()
    ]
    assert verdicts == ["pass", "inconclusive"]


def test_all_units_are_plotted_on_the_one_curve(tmp_path):
    master = analysed(drift(power=0.4, noise=0.02), tmp_path).degradation["flux"].master_curve
    points = master.readings["A"]
    assert len(points.x) == 12 * len(HOURS)
    assert points.y == pytest.approx(points.x**0.4, abs=0.01)


def test_early_breaks_that_may_have_run_out_fail_no_lot_on_a_projection(tmp_path):
    readings, broken = drift(0.0005, count=40, noise=0.01), "A0,A,20,failed\nA1,A,60,failed\n"
    result = analysed(readings, tmp_path, broken=broken, requirement={"b10": 20_000})
    assert result.judgement.estimate.value < 3000
    assert result.verdict == "inconclusive"


@pytest.mark.parametrize(
    "readings", [drift(-0.0005, count=30), np.full((30, len(HOURS)), 98.0), np.round(drift(0, count=30, noise=0.2))]
)
def test_a_lot_that_improves_or_reads_the_same_passes_beyond_its_test(readings, tmp_path):
    result = analysed(readings, tmp_path, requirement={"b10": 3000})
    assert (result.verdict, result.life.b10.value) == ("pass", None)
    assert result.life.b10.lower < 10_000


def test_a_leakage_that_grows_and_scatters_in_proportion_is_followed_on_a_log_scale(tmp_path):
    rng = np.random.default_rng(4)
    lives = 2000 * rng.lognormal(0, 0.2, (30, 1))
    readings = rng.lognormal(0, 0.4, (30, 1)) * 10 ** (HOURS / lives) * rng.lognormal(0, 0.03, (30, len(HOURS)))
    result = analysed(readings, tmp_path, fails={"above": "1000%"})
    assert [unit.time for unit in result.units] == pytest.approx(lives.ravel(), rel=0.15)
    assert 0.6 < result.life.median.lower / 2000 < 1 < result.life.median.upper / 2000 < 1.4


def test_more_units_are_not_advised_when_the_shape_is_what_is_unknown(tmp_path):
    ends = HOURS[::8]
    result = analysed(drift(0.003, count=30, hours=ends), tmp_path, hours=ends, requirement={"b10": 5000})
    assert result.verdict == "inconclusive"
    assert ["take more readouts" in str(step) for step in result.judgement.settle] == [True]


THREE = HOURS[::4]
UNCHECKED = drift(0.006, count=30, power=1.4, noise=0.05, hours=THREE)


@pytest.mark.parametrize("confidence", [0.6, 0.9])
def test_a_reliability_and_the_same_b_life_have_the_same_bounds(confidence, tmp_path):
    model = analysed(UNCHECKED, tmp_path, hours=THREE).life.model
    b10 = model.quantile(0.1, confidence=confidence, sides=1)
    assert b10.lower < 0.6 * b10.value
    assert model.reliability(b10.lower, confidence=confidence, sides=1).lower == pytest.approx(0.9, abs=0.005)
    assert model.reliability(2 * b10.value, confidence=confidence, sides=1).upper > 0.9


@pytest.mark.parametrize("confidence", [0.6, 0.8, 0.9])
def test_a_break_never_raises_the_lower_bound(confidence, tmp_path):
    keys = {"hours": THREE, "requirement": {"b10": 1500, "confidence": confidence}}
    whole = analysed(UNCHECKED, tmp_path / "whole", **keys).judgement.estimate
    broken = analysed(UNCHECKED, tmp_path / "broken", broken="A9,A,600,failed\n", **keys).judgement.estimate
    assert broken.lower < 1.03 * whole.lower


def test_an_exclusion_explains_only_the_readouts_after_it(tmp_path):
    def verdict(after):
        exclude = [{"unit": f"A{unit}", "after": after, "reason": "removed"} for unit in range(3)]
        readings = changed(drift(0.005), np.s_[:3, 3:], np.nan)
        return analysed(readings, tmp_path / str(after), exclude=exclude, requirement={"b10": 2000}).verdict

    assert (verdict(300), verdict(900)) == ("pass", "inconclusive")


def test_a_margin_allows_for_the_units_that_were_lost(tmp_path):
    def result(energy):
        keys = {"legs": {"A": {"stress": {"temperature": 105}}}, "use": {"temperature": 55}}
        keys |= {"acceleration": {"temperature": {"law": "arrhenius", "ea": energy}}, "requirement": {"b10": 5000}}
        return analysed(changed(drift(0.005, count=30), np.s_[:2, 4:], np.nan), tmp_path / str(energy), **keys)

    edge = result(0.7).margins[0].break_even
    assert (result(1.01 * edge).verdict, result(0.99 * edge).verdict) == ("pass", "inconclusive")


def test_a_planned_leg_that_has_not_started_makes_the_verdict_early(tmp_path):
    legs = {name: {"stress": {}, "duration": 1000} for name in "AB"}
    readings = {"A": drift(0.005), "B": changed(drift(0.005), np.s_[:, 1:], np.nan)}
    result = analysed(readings, tmp_path, legs=legs, requirement={"b10": 1000})
    assert "early-verdict" in {finding.code for finding in result.findings}
