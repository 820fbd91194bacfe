"""What was seen of the units overrules a model, and the units that were dead at the start count."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from scipy import stats

from relpipe.lot.types.inputs import LegStress
from relpipe.lot.types.life import LifeResult
from relpipe.lot.types.unit import UnitResult
from relpipe.lot.verdict.judge import judge
from relpipe.plan.plan import Plan
from relpipe.stats.estimate import Estimate
from tests.lot.life.lots import ONE_LEG, analyse, ideal, severities, survivors

VOLTS = {"A": LegStress({"volts": 10}), "B": LegStress({"volts": 20})}
ASSUMED = {"use": {"volts": 5}, "acceleration": {"volts": {"law": "power", "exponent": 2}}}
ESTIMATED = {"use": {"volts": 5}, "acceleration": {"volts": "power"}}
FACTORS = {"A": Estimate(4), "B": Estimate(16)}


@dataclass
class Certain:
    """A model that is sure of an exponential life, whatever the data."""

    scale: float

    def quantile(self, fraction, **_):
        return Estimate(*[-self.scale * np.log1p(-fraction)] * 3)

    def mean(self, **_):
        return Estimate(*[self.scale] * 3)

    def reliability(self, time, **_):
        return Estimate(*[np.exp(-time / self.scale)] * 3)


def judged(units, requirement, scale=1e9, legs=ONE_LEG, factors=None, **keys):
    plan = Plan.model_validate({"lot": "L", "requirement": requirement} | keys)
    return judge(plan, legs, units, LifeResult(model=Certain(scale), acceleration_factors=factors or {}), [])


def failures(count, time, upper=None, leg="A"):
    return [UnitResult(leg, "F", "failed", time, upper, count=count)]


@pytest.mark.parametrize(
    "requirement", [{"b10": 500}, {"reliability": 0.9, "at": 500}, {"fit": -np.log(0.9) / 500 * 1e9, "at": 500}]
)
@pytest.mark.parametrize(
    ("failed", "outcome"), [(9, "pass"), (11, "inconclusive"), (14, "inconclusive"), (15, "fail")]
)
def test_the_failures_block_a_pass_and_fail_the_lot_where_the_binomial_test_does(requirement, failed, outcome):
    assert (stats.binom.sf(failed - 1, 100, 0.1) < 0.1) == (outcome == "fail")
    assert judged(failures(failed, 168, 336) + survivors(1000, 100 - failed), requirement).outcome == outcome


def test_the_figures_of_an_observed_fail_are_distribution_free():
    verdict = judged(failures(20, 100) + survivors(1000, 80), {"reliability": 0.9, "at": 500})
    assert (verdict.estimate.value, verdict.estimate.upper) == pytest.approx((0.8, stats.beta.ppf(0.9, 81, 20)))


@pytest.mark.parametrize(
    "units", [failures(1, 100) + survivors(1000, 7), failures(30, 336, 668) + survivors(1000, 70)]
)
def test_a_chance_failure_or_one_that_may_be_later_blocks_nothing(units):
    assert judged(units, {"b10": 500}).outcome == "pass"


@pytest.mark.parametrize("requirement", [{"b10": 500}, {"reliability": 0.9, "at": 500}])
@pytest.mark.parametrize("found", [failures(30, 500), failures(30, 336, 500)])
def test_units_found_failed_at_the_required_age_count(requirement, found):
    assert judged(found + survivors(1000, 70), requirement).outcome == "fail"


def test_failures_typed_at_one_readout_prove_no_survival_before_it():
    assert judged(failures(60, 1000) + survivors(1000, 40), {"b10": 900}, scale=100).outcome == "fail"


def test_projected_times_do_not_dilute_the_failures():
    projected = [UnitResult("A", "P", "projected", 1e5, count=900, observed=50)]
    assert judged(failures(18, 300) + survivors(1000, 82) + projected, {"b10": 500}).outcome == "fail"


@pytest.mark.parametrize(
    ("target", "assumed", "estimated"), [(1590, "pass", "pass"), (1610, "fail", "inconclusive")]
)
def test_the_age_is_converted_to_each_leg_and_only_an_assumed_law_proves_a_fail(target, assumed, estimated):
    units = failures(8, 100, leg="B") + survivors(1000, 12, "B") + survivors(1000, 20)
    assert judged(units, {"b10": target}, legs=VOLTS, **ASSUMED).outcome == assumed
    assert judged(units, {"b10": target}, legs=VOLTS, factors=FACTORS, **ESTIMATED).outcome == estimated


@pytest.mark.parametrize(("target", "outcome"), [(1190, "pass"), (1210, "fail")])
def test_step_stress_is_converted_by_cumulative_exposure(target, outcome):
    legs = {"A": LegStress({"volts": 10}, ((0, {"volts": 10}), (100, {"volts": 20})))}
    units = failures(8, 150) + survivors(300, 12)  # 100 h × 4 + 50 h × 16 = 1,200 h
    assert judged(units, {"b10": target}, legs=legs, **ASSUMED).outcome == outcome


def test_a_large_leg_cannot_hide_the_failures_of_another():
    units = failures(5, 100) + survivors(1000, 5) + survivors(1000, 90, "B")
    verdict = judged(units, {"b10": 2000}, legs=VOLTS, factors=FACTORS, **ESTIMATED)
    assert (verdict.outcome, severities(verdict)) == ("inconclusive", {"observed-contradicts": "blocker"})


@pytest.mark.parametrize(
    ("count", "outcome"), [(21, "fail"), (22, "inconclusive"), (43, "inconclusive"), (44, "pass")]
)
def test_survivors_set_aside_a_fail_at_90_percent_and_pass_the_lot_at_99(count, outcome):
    assert judged(survivors(1000, count), {"b10": 900}, scale=100).outcome == outcome


def test_projected_survival_disproves_no_fail():
    units = [replace(unit, observed=500) for unit in survivors(5000, 100)]
    assert judged(units, {"b10": 900}, scale=100).outcome == "fail"


@pytest.mark.parametrize(("target", "outcome"), [(190, "pass"), (210, "inconclusive")])
def test_the_mean_of_a_lot_that_has_all_failed_contradicts_a_longer_one(target, outcome):
    assert judged(failures(5, 100) + failures(5, 300), {"mean": target}).outcome == outcome


def test_dead_units_count_in_a_reliability_and_its_bounds():
    units, requirement = ideal(shape=4, count=90), {"reliability": 0.95, "at": 50}
    assert analyse(units, requirement=requirement)[1].outcome == "pass"
    verdict, exact = analyse(units + failures(10, 0), requirement=requirement)[1], stats.binomtest(90, 100)
    assert verdict.outcome == "fail"
    found = verdict.estimate
    assert (found.value, found.lower, found.upper) == pytest.approx((0.9, *exact.proportion_ci(0.8)), abs=1e-3)


def test_with_no_other_failure_a_dead_unit_leaves_a_bound_near_the_binomial_one():
    verdict = analyse(failures(1, 0) + survivors(1000, 99), requirement={"reliability": 0.97, "at": 900})[1]
    assert verdict.outcome == "inconclusive" and "dead at the start" in str(verdict.settle[0])
    assert verdict.estimate.lower == pytest.approx(stats.beta.ppf(0.1, 99, 2), abs=0.01)


@pytest.mark.parametrize(("dead", "outcome"), [(2, "pass"), (9, "inconclusive"), (15, "inconclusive")])
def test_dead_units_take_their_part_of_the_failures_that_a_b_life_allows(dead, outcome):
    units = ideal(shape=4, count=100 - dead) + failures(dead, 0)  # 2.5% of the others fail by 400 h
    assert analyse(units, requirement={"b10": 400})[1].outcome == outcome
