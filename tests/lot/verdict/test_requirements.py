"""The quantity that each kind of requirement is judged by, against a closed form or SciPy's fit."""

import numpy as np
import pytest
from scipy import stats

from tests.lot.sheets import analyzed, sheet

TIMES = np.arange(100, 1001, 100)
FAILURES = sheet("time,status", [(time, "failed") for time in TIMES])
EXPONENTIAL = "life: {distribution: exponential}\n"


def mean_bounds(confidence):
    """The exact one-sided bounds on the mean of a complete exponential sample."""
    return 2 * TIMES.sum() / stats.chi2.ppf([confidence, 1 - confidence], 2 * len(TIMES))


@pytest.mark.parametrize("confidence", [0.6, 0.95])
@pytest.mark.parametrize(
    ("requirement", "from_mean"),
    [
        ("b10: 10", lambda mean: -np.log(0.9) * mean),
        ("mean: 10", lambda mean: mean),
        ("reliability: 0.5, at: 50", lambda mean: np.exp(-50 / mean)),
        ("fit: 1000", lambda mean: 1e9 / (24 * mean)),
        ("fit: 1000, at: 50", lambda mean: 1e9 / (24 * mean)),
    ],
    ids=["b10", "mean", "reliability", "fit", "fit-at"],
)
def test_each_requirement_has_one_sided_bounds_at_its_own_confidence(requirement, from_mean, confidence):
    """The plan counts in days, while a FIT is always in hours."""
    plan = EXPONENTIAL + f"time_unit: d\nrequirement: {{{requirement}, confidence: {confidence}}}"
    estimate = analyzed(plan, FAILURES).judgement.estimate
    assert [estimate.lower, estimate.upper] == pytest.approx(sorted(from_mean(mean_bounds(confidence))))


def test_a_bound_that_just_reaches_the_target_passes():
    """With no failure, 22 units show 90% reliability at 90% confidence, up to their age and no further."""

    def verdict(units, target):
        return analyzed(f"requirement: {{b10: {target}}}", f"time,status,count\n500,censored,{units}\n").verdict

    assert (verdict(22, 500), verdict(22, 501), verdict(21, 500)) == ("pass", "inconclusive", "inconclusive")


def test_grouped_failures_between_readouts_are_fitted_as_so_many_intervals():
    rows = [(100, 200, "failed", 3), (200, 400, "failed", 7), (400, 800, "failed", 5), (800, "", "censored", 4)]
    life = analyzed("life: {distribution: weibull}", sheet("start,end,status,count", rows)).life
    intervals = [row[:2] for row in rows[:3] for _ in range(row[3])]
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData(interval=intervals, right=[800] * 4), floc=0)
    assert (life.estimates["shape"].value, life.estimates["scale"].value) == pytest.approx((shape, scale), rel=1e-3)


def test_a_distribution_that_is_behind_but_not_ruled_out_still_bounds_the_life():
    times = np.round(1000 * np.exp(stats.norm.ppf(np.arange(0.5, 25) / 25)))
    table = sheet("time,status", [(time, "failed") for time in times])
    weibull, lognormal = (
        family.logpdf(times, *family.fit(times, floc=0)).sum() for family in (stats.weibull_min, stats.lognorm)
    )
    assert 2 < 2 * (lognormal - weibull) < 6
    auto, named = (analyzed(plan, table).life for plan in ("", "life: {distribution: weibull}"))
    assert (auto.distribution, auto.b10.lower) == ("lognormal", pytest.approx(named.b10.lower))


def survival(allowed, *rows):
    plan = f"requirement: {{survive: 500, failures: {allowed}}}"
    return analyzed(plan, sheet("start,end,status,count", rows)).judgement


SURVIVORS = (600, "", "censored", 20)


@pytest.mark.parametrize(("allowed", "outcome", "survived"), [(2, "fail", 100), (3, "pass", 600)])
def test_surviving_counts_each_unit_of_a_grouped_row(allowed, outcome, survived):
    verdict = survival(allowed, (100, 200, "failed", 3), SURVIVORS)
    assert (verdict.outcome, verdict.estimate.value) == (outcome, survived)


@pytest.mark.parametrize(("allowed", "outcome"), [(1, "inconclusive"), (2, "pass")])
def test_a_failure_that_may_be_early_shares_the_allowance_with_one_that_is(allowed, outcome):
    assert survival(allowed, (100, 200, "failed", 1), (400, 600, "failed", 1), SURVIVORS).outcome == outcome


def test_a_lot_with_no_survivor_does_not_pass_on_its_allowance():
    assert analyzed("requirement: {survive: 1000, failures: 10}", FAILURES).verdict == "inconclusive"
