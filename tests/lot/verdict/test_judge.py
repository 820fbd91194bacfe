import numpy as np
import pytest
from scipy import stats

from relpipe.findings import Finding
from relpipe.lot.life.api import fit_life
from relpipe.lot.types.life import LifeResult
from relpipe.lot.types.unit import UnitResult
from relpipe.lot.verdict.judge import judge
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from tests.lot.life.lots import ONE_LEG, OVENS, analyse, ideal, severities, survivors


@pytest.mark.parametrize(
    ("key", "more", "targets"),
    [
        ("b10", {}, (100, 300, 700)),
        ("b1", {}, (10, 100, 400)),
        ("mean", {}, (600, 850, 1300)),
        ("reliability", {"at": 300}, (0.7, 0.9, 0.995)),
        ("fit", {"at": 300}, (2e6, 3e5, 1e4)),
        ("fit", {}, (2e6, 1.1e6, 5e5)),
    ],
)
def test_each_kind_of_requirement_follows_its_bounds(key, more, targets):
    outcomes = [analyse(ideal(), requirement={key: target, **more})[1].outcome for target in targets]
    assert outcomes == ["pass", "inconclusive", "fail"]


def test_a_blocker_stops_a_pass_but_not_a_fail():
    unread = [Finding("file-unread", "blocker", Message("x"))]
    easy, hard = (analyse(ideal(), findings=unread, requirement={"b10": target})[1] for target in (100, 700))
    assert (easy.outcome, hard.outcome) == ("inconclusive", "fail")
    assert "could not be read" in str(easy.settle[0])


def test_fit_is_the_chi_square_rate_in_hours_whatever_the_time_unit():
    units = [UnitResult("A", "F", "failed", 10), *survivors(40, 99)]
    _, verdict = analyse(units, time_unit="d", requirement={"fit": 1e5, "confidence": 0.6})
    assert verdict.estimate.upper == pytest.approx(1e9 * stats.chi2.ppf(0.6, 4) / (2 * 3970 * 24))
    assert "hazard-not-constant" in severities(analyse(ideal(shape=5), requirement={"fit": 1e7})[1])


def test_near_equal_fits_that_disagree_are_no_pass():
    heavy = [UnitResult("A", "U", "failed", time) for time in np.exp(stats.norm.ppf(np.arange(1, 9) / 9))]
    life, verdict = analyse(heavy, life={}, requirement={"b1": 0.03})
    assert (life.distribution, verdict.outcome) == ("lognormal", "inconclusive")
    assert severities(verdict) == {"distribution-matters": "blocker"}
    named = {
        name: analyse(heavy, life={"distribution": name}, requirement={"b1": 0.03})[1]
        for name in ("lognormal", "weibull")
    }
    assert (named["lognormal"].outcome, named["weibull"].outcome) == ("pass", "inconclusive")
    assert verdict.estimate.lower == pytest.approx(named["weibull"].estimate.lower)
    assert verdict.estimate.value == pytest.approx(named["lognormal"].estimate.value)


def test_a_unit_that_decides_the_verdict_is_named():
    _, verdict = analyse([UnitResult("A", "early", "failed", 5), *ideal(shape=5)], requirement={"b10": 300})
    assert verdict.outcome == "inconclusive"
    assert "any one of early, it would be a pass" in str(verdict.findings[0].message)


def test_with_no_failure_the_advice_is_the_textbook_plan():
    _, verdict = analyse(survivors(240, 15), requirement={"reliability": 0.9, "at": 240})
    assert verdict.settle[0].values == {"count": 22 - 15}
    _, verdict = analyse(survivors(100, 10), life={"shape": 2}, requirement={"b10": 200})
    needed = 200 * (np.log(0.1) / np.log(0.9) / 10) ** 0.5
    assert needed <= 100 + verdict.settle[0].values["extra"] < 1.03 * needed


def test_the_advice_is_about_what_settles_a_lot_that_goes_on_as_fitted():
    units, requirement = ideal(count=40, end=300), {"b10": 240}
    life, verdict = analyse(units, requirement=requirement)
    extra, more = verdict.settle[0].values["extra"], verdict.settle[1].values["count"]
    fitted = stats.weibull_min(life.estimates["shape"].value, scale=life.estimates["scale"].value)
    failed = [unit for unit in units if unit.status == "failed"]
    left = len(units) - len(failed)
    lives = fitted.isf(fitted.sf(300) * (np.arange(left) + 0.5) / left)

    def run_to(end):
        rest = [UnitResult("A", "U", "failed" if life <= end else "censored", min(life, end)) for life in lives]
        return analyse(failed + rest, requirement=requirement)[1].outcome

    assert (run_to(300 + extra / 2), run_to(300 + 2 * extra)) == ("inconclusive", "pass")
    assert 0 < more < 40
    assert analyse(2 * units, requirement=requirement)[1].outcome == "pass"


def test_any_model_can_be_judged():
    units = ideal()
    life = LifeResult(model=fit_life([unit.time for unit in units]))
    verdict = judge(Plan.model_validate({"lot": "L", "requirement": {"b10": 280}}), ONE_LEG, units, life, [])
    growth = (np.log(verdict.estimate.value / verdict.estimate.lower) / np.log(verdict.estimate.value / 280)) ** 2
    assert verdict.settle[0].values["count"] == pytest.approx(12 * (growth - 1), rel=0.1)


@pytest.mark.parametrize(
    ("unit", "allowed", "outcome"),
    [
        (UnitResult("A", "U", "failed", 96), 0, "fail"),
        (UnitResult("A", "U", "failed", 96), 1, "pass"),
        (UnitResult("A", "U", "failed", 0), 0, "fail"),
        (UnitResult("A", "U", "failed", 168, 240), 0, "fail"),
        (UnitResult("A", "U", "failed", 240, 500), 0, "pass"),
        (UnitResult("A", "U", "failed", 168, 500), 0, "inconclusive"),
        (UnitResult("A", "U", "censored", 168), 0, "inconclusive"),
        (UnitResult("A", "U", "censored", 900, observed=168), 0, "inconclusive"),
        (UnitResult("A", "U", "projected", 200, observed=168), 0, "inconclusive"),
        (UnitResult("A", "U", "projected", 300, observed=240), 0, "pass"),
    ],
)
def test_surviving_counts_only_what_was_seen(unit, allowed, outcome):
    _, verdict = analyse([unit, *survivors(240, 21)], requirement={"survive": 240, "failures": allowed})
    assert (verdict.outcome, bool(verdict.settle)) == (outcome, outcome == "inconclusive")


def test_surviving_needs_no_law_but_needs_every_leg():
    units = [unit for leg in OVENS for unit in survivors(240, 5, leg)]
    assert analyse(units, OVENS, requirement={"survive": 240})[1].outcome == "pass"
    assert analyse(units[:2], OVENS, requirement={"survive": 240})[1].outcome == "inconclusive"
