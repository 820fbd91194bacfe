"""Simulated lots with weak units get wider bounds, and lots of one population seldom do."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from relpipe.lot.types.unit import UnitResult
from tests.lot.life.lots import ARRHENIUS, OVENS, accelerated, analyse, ideal, severities, survivors

AUTO = {"distribution": "auto"}


def lot(times, status="failed", end=np.inf):
    return [UnitResult("A", f"U{n}", status if t <= end else "censored", min(t, end)) for n, t in enumerate(times)]


def read_out(times, *, typed_as_exact):
    edges = np.array([0, 0.1, 0.2, 0.4, 0.7, 1, 1.5, 9])
    ends = np.searchsorted(edges, times)
    if typed_as_exact:
        return lot(edges[ends])
    return [UnitResult("A", f"U{n}", "failed", edges[end - 1], edges[end]) for n, end in enumerate(ends)]


def flagged(draw, lots=100):
    rng = np.random.default_rng(11)
    return np.mean([analyse(draw(rng), life=AUTO)[0].mixture is not None for _ in range(lots)])


@pytest.mark.parametrize(
    ("draw", "most"),
    [
        (lambda rng: lot(rng.weibull(0.5, 20)), 0.15),
        (lambda rng: lot(rng.weibull(8, 100), end=0.9), 0.1),
        (lambda rng: lot(rng.lognormal(0, 0.3, 20)), 0.05),
        (lambda rng: read_out(rng.weibull(2, 50), typed_as_exact=False), 0.05),
        (lambda rng: read_out(rng.weibull(2, 50), typed_as_exact=True), 0.05),
        (lambda rng: lot(1 / np.maximum(rng.normal(1, 0.5, 30), 0.01), "projected", end=10), 0.03),
    ],
    ids=["weibull", "censored", "lognormal", "readouts", "rounded", "heavy late tail"],
)
def test_one_population_is_seldom_flagged(draw, most):
    assert flagged(draw) <= most


@pytest.mark.parametrize(
    ("draw", "least"),
    [
        (lambda rng: lot([0.25, *rng.lognormal(0, 0.3, 19)], "projected"), 0.65),
        (lambda rng: lot(np.minimum(rng.weibull(5, 100), 10 * rng.weibull(0.7, 100))), 0.75),
        (lambda rng: lot([*rng.lognormal(-4, 0.3, 6), *[9] * 94], end=1), 0.85),
    ],
    ids=["one weak unit in 20", "infant mortality beside wear", "failures that stop"],
)
def test_early_failures_are_usually_noticed(draw, least):
    assert flagged(draw, 60) >= least


def test_the_bounds_widen_to_the_order_statistics_and_the_estimates_stay():
    units = ideal(scale=300, shape=4, count=18) + [
        replace(unit, unit=f"M{unit.unit}") for unit in ideal(scale=3000, shape=8, count=82)
    ]
    life, plain = (analyse(units, draw=True, life=AUTO | {"bounds": each})[0] for each in ("auto", "likelihood"))
    assert life.b10.value == plain.b10.value
    assert life.b10.lower == pytest.approx(units[int(stats.binom.ppf(0.025, 100, 0.1)) - 1].time)
    assert life.b10.lower < plain.b10.lower
    assert life.mean.lower < np.mean([unit.time for unit in units]) < life.mean.upper
    assert any("18 of 100 units (A0, A1," in str(finding.message) for finding in life.findings)


def test_a_weak_unit_is_found_by_its_age_at_use_and_the_bound_allows_for_the_acceleration():
    units = accelerated()
    units[0] = replace(units[0], time=units[0].time / 300)
    life, _ = analyse(units, OVENS, **ARRHENIUS)
    assert any("(A0 (A))" in str(finding.message) for finding in life.findings if finding.code == "early-failures")
    exact = replace(life.mixture.free, log_error=0.0)
    assert life.model.quantile(0.5).lower < 0.8 * exact.quantile(0.5).lower


def test_life_past_the_end_of_the_test_keeps_its_bounds():
    life, _ = analyse(lot([0.5]) + ideal(shape=4, count=200, end=700))
    median = life.model.quantile(0.5)
    assert life.mixture and 700 < median.lower < 1000 * np.log(2) ** 0.25 < median.upper
    assert 0.3 < life.model.reliability(800).lower < np.exp(-(0.8**4))


def test_an_early_mode_that_is_fitted_apart_is_no_mixture():
    rng = np.random.default_rng(2)
    flaw, wear = 6 * rng.weibull(0.6, 80), rng.weibull(8, 80)
    units = lot(np.minimum(flaw, wear))
    named = [
        replace(unit, mode="flaw" if early else "wear") for unit, early in zip(units, flaw < wear, strict=True)
    ]
    assert [analyse(each)[0].mixture is None for each in (units, named)] == [False, True]


@pytest.mark.parametrize(
    ("time", "life"), [(0.01, {"distribution": "weibull"}), (1e6, AUTO), (1e6, {"distribution": "exponential"})]
)
def test_a_failure_that_rules_the_fit_is_named_without_a_requirement(time, life):
    result, _ = analyse([*ideal(count=8, shape=5), UnitResult("A", "odd", "failed", time)], draw=True, life=life)
    assert ["with odd" in str(each.message) for each in result.findings if each.code == "one-failure-rules"] == [
        True
    ]


def test_no_failure_rules_an_even_lot():
    assert "one-failure-rules" not in severities(analyse(ideal(count=5) + survivors(2000, 3), draw=True)[0])
