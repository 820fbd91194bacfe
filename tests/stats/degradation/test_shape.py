"""The master curve and its uncertainty, against closed forms and simulated lots whose units' lives are known."""

import numpy as np
import pytest
from scipy import stats

from relpipe.stats.degradation.panel import Panel
from relpipe.stats.degradation.paths import PATHS, compare_paths, fit_lines
from relpipe.stats.degradation.propagation import DEVIATIONS, allow_for_paths
from relpipe.stats.degradation.shape.curve import ContinuedCurve, MasterCurve
from relpipe.stats.degradation.shape.grid import Drift, lay_out
from relpipe.stats.degradation.shape.projection import Shape
from relpipe.stats.degradation.shape.shared_errors import clear_steps, shared_deviation
from relpipe.stats.degradation.suspect_readings import missed_readouts
from relpipe.stats.estimate import Significance

HOURS = np.linspace(0, 1000, 9)


def shape_of(rise, hours=HOURS, leg=None):
    """`rise` has a row for each unit, and fails it at 10."""
    count, panel = len(rise), Panel.of([hours] * len(rise), list(100 + rise))
    failed_by = np.where(rise >= 10, hours, np.inf).min(axis=1)
    leg = np.zeros(count, int) if leg is None else leg
    drift = Drift(panel, leg, np.full(count, -np.inf), np.full(count, 110.0), np.ones(count), failed_by, False)
    return Shape(drift, lambda path: fit_lines(panel, PATHS[path]), compare_paths(panel).ranked())


def simulated(curve, seed=0, medians=(2500,), noise=0.05, hours=HOURS):
    """Return the readings, the true lives and the legs of 15 units at each median life."""
    rng, leg = np.random.default_rng(seed), np.repeat(np.arange(len(medians)), 15)
    lives = np.array(medians)[leg] * rng.lognormal(0, 0.25, len(leg))
    return 10 * curve(hours / lives[:, None]) + rng.normal(0, noise, (len(leg), len(hours))), lives, leg


@pytest.mark.parametrize(
    ("form", "bend", "exact"),
    [
        ("power", np.log(0.4), lambda x: x**0.4),
        ("power", np.log(2.5), lambda x: x**2.5),
        ("exponential", 1.2, lambda x: np.expm1(1.2 * x) / 1.2),
        ("exponential", -0.3, lambda x: np.expm1(-0.3 * x) / -0.3),
    ],
)
def test_a_tail_continues_its_own_form_exactly(form, bend, exact):
    curve, clock = ContinuedCurve(MasterCurve(form, bend), 0.0, form), np.array([0.05, 0.6, 1.5, 7.0])
    assert curve.drift(clock) == pytest.approx(exact(clock), rel=1e-9)
    assert np.exp(curve.log_time(exact(clock))) == pytest.approx(clock, rel=2e-3)


def test_a_curve_that_levels_off_never_reaches_a_limit_beyond_its_plateau():
    curve = ContinuedCurve(MasterCurve("exponential", -2.0), 0.0, "exponential")
    assert np.isfinite(curve.log_time(np.array([0.499, 0.501]))).tolist() == [True, False]


@pytest.mark.parametrize(
    "curve",
    [
        lambda u: u**0.35,
        lambda u: u**1.8,
        lambda u: np.log1p(15 * u) / np.log(16),
        lambda u: (u + 2 * np.maximum(u - 0.4, 0)) / 2.2,
        lambda u: 2 * u**2 / (1 + u**2),
    ],
)
def test_the_hot_leg_shows_what_the_cool_one_will_do(curve):
    rise, lives, leg = simulated(curve, medians=(5000, 2000, 800), noise=0.03)
    projection = shape_of(rise, leg=leg).automatic
    assert projection.path == "learnt"
    assert np.median((projection.crossings / lives)[leg == 0]) == pytest.approx(1, abs=0.08)


@pytest.mark.parametrize(("path", "curve"), [("linear", lambda u: u), ("sqrt", np.sqrt)])
def test_a_lot_that_follows_a_named_path_keeps_its_name_and_its_own_lines(path, curve):
    rise = simulated(curve)[0]
    projection, lines = shape_of(rise).automatic, [np.polyfit(curve(HOURS), own, 1) for own in rise]
    assert projection.path == path
    assert curve(projection.crossings) == pytest.approx([(10 - start) / slope for slope, start in lines])


@pytest.mark.parametrize("seed", range(4))
def test_the_lives_do_not_depend_on_the_units_of_measure_or_on_the_order(seed):
    rise, order = simulated(lambda u: u**0.6, seed)[0], np.random.default_rng(seed).permutation(15)
    lives = shape_of(rise).automatic.crossings
    assert shape_of(rise[order], HOURS * 3600).automatic.crossings == pytest.approx(3600 * lives[order], rel=1e-3)


def test_the_uncertainty_from_shared_errors_matches_their_effect_over_many_lots():
    scores = []
    for seed in range(60):
        rise, lives, _ = simulated(lambda u: u, seed)
        curve = shape_of(rise + np.random.default_rng([1, seed]).normal(0, 0.3, len(HOURS))).curves[0]
        moves = np.log(np.array(curve.extremes()) / curve.crossings).mean(axis=1)
        scores.append(np.log(curve.crossings / lives).mean() / (np.sqrt((moves**2).sum() / 2) / DEVIATIONS))
    assert abs(np.mean(scores)) < 0.4
    assert 0.6 < np.std(scores) < 1.2


def test_a_shared_error_is_measured_and_none_is_invented():
    rise, errors = simulated(lambda u: u)[0], np.array([0, 3, -2, 1, -3, 2, 3, -2, -1]) / 10
    assert shared_deviation(shape_of(rise + errors).curves[0].fit) == pytest.approx(errors.std(), rel=0.15)
    assert shared_deviation(shape_of(rise).curves[0].fit) is None


def test_a_drift_that_all_units_have_in_common_is_not_put_down_to_the_meter():
    """The units differ only by a late bend, which alone would make the common decline look like an error."""
    rng = np.random.default_rng(3)
    bends = np.outer(rng.lognormal(0, 0.6, 20), 0.5 * (HOURS / 1000) ** 4)
    shape = shape_of(5 * HOURS / 1000 + bends + rng.normal(0, 0.01, bends.shape))
    assert np.median(shape.automatic.crossings) < 2000


def test_a_step_is_found_and_the_continuations_have_it_both_real_and_not():
    rise, lives, _ = simulated(lambda u: u)
    shape = shape_of(rise - 2 * (HOURS >= 500))
    (step,) = clear_steps(shape.curves[0].fit)
    assert (step.age, step.first, step.size) == (500, False, pytest.approx(-2, abs=0.1))
    ratios = [np.median(each.crossings / lives) for each in shape.automatic.continuations]
    assert (min(ratios), max(ratios)) == pytest.approx((1, 1.2), abs=0.05)


def test_one_unit_that_bends_neither_rewrites_the_curve_nor_goes_unseen():
    rise, lives, _ = simulated(lambda u: u, noise=0.02)
    rise[4] += 0.012 * np.maximum(HOURS - 700, 0)
    shape, others = shape_of(rise), np.arange(15) != 4
    assert np.flatnonzero(shape.latest.bent).tolist() == [4]
    assert shape.automatic.crossings[others] == pytest.approx(lives[others], rel=0.06)
    true_life = 1000 + (10 - rise[4, -1]) / (0.012 + 10 / lives[4])
    assert min(each.crossings[4] for each in shape.automatic.continuations) < 1.05 * true_life


def test_a_run_in_that_differs_between_units_does_not_make_steady_drift_level_off():
    rise, lives, _ = simulated(lambda u: u, noise=0.01)
    settled = np.random.default_rng(5).uniform(0.5, 3, 15)
    projection = shape_of(rise + np.outer(settled, 1 - np.exp(-HOURS / 50))).automatic
    assert projection.crossings == pytest.approx(lives * (1 - settled / 10), rel=0.06)


def test_a_step_is_found_among_precise_readings_of_units_that_are_much_alike():
    rng, hours = np.random.default_rng(6), np.linspace(0, 1000, 13)
    rise = np.outer(rng.normal(3, 0.1, 8), hours / 1000) - 1.2 * (hours > 400) + rng.normal(0, 0.01, (8, 13))
    assert [step.age for step in clear_steps(shape_of(rise, hours).curves[0].fit)] == [pytest.approx(hours[5])]


@pytest.mark.parametrize(("readouts", "noise"), [(25, 0.02), (7, 0.1)])
def test_units_that_level_off_each_at_its_own_height_may_never_fail(readouts, noise):
    rng, hours = np.random.default_rng(7), np.linspace(0, 1000, readouts)
    rise = np.outer(rng.normal(6, 0.6, 10), 1 - np.exp(-hours / 250)) + rng.normal(0, noise, (10, readouts))
    assert any(np.isinf(each.crossings).all() for each in shape_of(rise, hours).automatic.continuations)


def test_one_stray_reading_does_not_bend_the_curve():
    rise, lives, _ = simulated(lambda u: u**0.6)
    rise[lives.argmin(), -1] += 1.5
    assert shape_of(rise).automatic.crossings == pytest.approx(lives, rel=0.08)


@pytest.mark.parametrize("readouts", [2, 3, 5, 9, 200])
def test_scatter_is_seldom_taken_for_a_trend_and_a_slight_drift_is(readouts):
    hours, rng = np.linspace(0, 1000, readouts), np.random.default_rng(readouts)
    lots = rng.normal(0, 0.1, (40, 20, readouts))
    assert sum(shape_of(noise, hours).trend for noise in lots) <= 1
    assert all(shape_of(noise + 0.3 * hours / 1000, hours).trend for noise in lots)


def test_a_long_log_is_averaged_without_losing_a_reading():
    hours = np.linspace(0, 1000, 5001)
    grid = lay_out(shape_of(simulated(lambda u: u, hours=hours)[0], hours).drift)
    assert grid.weight.shape[1] <= 21
    assert grid.weight.sum(axis=1).tolist() == [5001] * 15


def test_a_test_between_legs_is_weakened_by_the_variance_that_the_paths_add():
    """A score of 4 whose standard error is joined by another of 3 is a score of 4/√10."""
    tests = [Significance(z**2, 2 * stats.norm.sf(abs(z))) for z in (4, 4 + 3 * DEVIATIONS, 4 - 3 * DEVIATIONS)]
    assert allow_for_paths(tests[0], [tests]).p == pytest.approx(2 * stats.norm.sf(4 / np.sqrt(10)))


def test_only_a_unit_that_the_others_outlast_has_missed_a_readout():
    in_turn = [HOURS + late for late in (-30, -10, 0, 0.5, 30)]
    assert np.isinf(missed_readouts(in_turn)).all()
    assert missed_readouts([HOURS, HOURS[:-1], HOURS[:1], HOURS[:0]]).tolist() == [np.inf, 1000, 125, 125]
