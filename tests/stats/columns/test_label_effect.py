"""The log-rank test of a label, against SciPy, an exact count and simulation."""

import numpy as np
import pytest
from scipy import stats

from relpipe.stats.columns.label_effect import lives_differ


def test_it_agrees_with_scipys_log_rank_test_on_a_large_sample():
    random = np.random.default_rng(1)
    label = np.arange(4000) % 2
    life = random.weibull(2, 4000) * (1 + 0.04 * label)
    time, failed = np.minimum(life, 1.2), life < 1.2
    peer = stats.logrank(
        *(stats.CensoredData.right_censored(time[label == n], ~failed[label == n]) for n in (0, 1))
    )
    effect = lives_differ(time, failed, label, np.zeros(4000, int))
    assert stats.norm.isf(effect.p / 2) == pytest.approx(abs(peer.statistic), rel=0.02)
    assert effect.poorest == 0


def test_the_only_two_failures_under_one_small_label_have_the_chance_of_that_draw():
    label = (np.arange(12) < 2).astype(int)
    effect = lives_differ(np.where(label, 1.0, 2.0), label == 1, label, np.zeros(12, int))
    assert effect.p == pytest.approx(1 / 66, abs=0.008)
    assert effect.poorest == 1


def test_it_holds_its_level_with_three_units_to_a_label_in_legs_that_differ():
    leg, label, random = np.arange(30) // 15, np.arange(30) // 3, np.random.default_rng(2)
    lives = (random.weibull(2, 30) * 10.0**leg for _ in range(400))
    p = np.array([lives_differ(life, np.ones(30, bool), label, leg).p for life in lives])
    assert 0.01 < (p < 0.05).mean() < 0.075


def test_a_label_that_only_names_the_legs_has_no_effect():
    leg = np.arange(20) // 10
    assert lives_differ(np.arange(1.0, 21.0), np.ones(20, bool), leg, leg).p == 1


def test_counts_stand_for_rows():
    time, failed, label = np.array([1.0, 2, 1, 2]), np.array([True, False] * 2), np.array([0, 0, 1, 1])
    count = np.array([30, 370, 12, 388])
    rows = np.repeat(np.arange(4), count)
    grouped = lives_differ(time, failed, label, np.zeros(4, int), count)
    assert grouped.p == pytest.approx(lives_differ(time[rows], failed[rows], label[rows], 0 * rows).p)
    assert grouped.p < 0.01
