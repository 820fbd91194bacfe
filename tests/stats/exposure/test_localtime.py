from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from relpipe.stats.exposure.localtime import true_seconds, wall_seconds

BERLIN = ZoneInfo("Europe/Berlin")
SPRING, AUTUMN = (datetime(2026, *day, 1, tzinfo=UTC).timestamp() for day in ((3, 29), (10, 25)))
INTERVALS = [10, 600, 1800, 2700, 3600, 5400, 7200, 14400]


def written(true, zone=BERLIN):
    """What a clock that follows the zone shows, by the standard library."""
    return np.array([datetime.fromtimestamp(t, zone).replace(tzinfo=UTC).timestamp() for t in true])


def about(change, interval, phase=0.0):
    rows = 20 + 5400 // interval
    return change + np.floor(interval * phase) + interval * np.arange(-rows, rows)


@pytest.mark.parametrize("interval", INTERVALS)
@given(st.sampled_from([SPRING, AUTUMN]), st.floats(0, 0.99))
def test_a_logger_that_follows_the_zone(interval, change, phase):
    true = about(change, interval, phase)
    assert np.array_equal(true_seconds(written(true), BERLIN), true)


@pytest.mark.parametrize("interval", INTERVALS)
@given(st.sampled_from([SPRING, AUTUMN]), st.floats(0, 0.99))
def test_a_logger_that_ignores_the_change(interval, change, phase):
    true = about(change, interval, phase)
    assert np.array_equal(true_seconds(true + written(true[:1]) - true[0], BERLIN), true)


@pytest.mark.parametrize("name", ["America/New_York", "Australia/Lord_Howe", "Asia/Seoul", "America/Santiago"])
def test_a_whole_year_there_and_back(name):
    zone, true = ZoneInfo(name), SPRING + 900.0 * np.arange(-6000, 29000)
    assert np.array_equal(wall_seconds(true, zone), written(true, zone))
    assert np.array_equal(true_seconds(wall_seconds(true, zone), zone), true)


@pytest.mark.parametrize("interval", [600, 3600])
@pytest.mark.parametrize("order", [np.tile, np.repeat, lambda true, _: true[::-1]])
def test_rows_unit_by_unit_or_scan_by_scan_or_newest_first(order, interval):
    true = order(about(AUTUMN, interval), 3)
    assert np.array_equal(true_seconds(written(true), BERLIN), true)


def test_a_person_who_reads_at_nine_each_day_follows_the_zone():
    wall = datetime(2026, 3, 25, 9, tzinfo=UTC).timestamp() + 86400.0 * np.arange(8)
    assert sorted(np.diff(true_seconds(wall, BERLIN)) / 3600) == [23] + [24] * 6


def test_a_log_that_so_far_ends_in_the_repeated_hour():
    for last in (-1200, 1200):
        true = np.arange(AUTUMN - 36000, AUTUMN + last, 600)
        assert np.array_equal(true_seconds(written(true), BERLIN), true)


def test_missing_and_mistyped_times_leave_the_rest_alone():
    true = about(SPRING, 600)
    resolved = true_seconds(np.r_[np.nan, -5e10, written(true), 2e11], BERLIN)
    assert np.isnan(resolved[0])
    assert np.array_equal(resolved[2:-1], true)
