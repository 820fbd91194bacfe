import numpy as np
import pytest

from relpipe.stats.exposure.merging import clean_samples, merge_logs
from relpipe.stats.exposure.steady import equivalent_rate, find_excursions, out_of_tolerance
from relpipe.stats.exposure.timeline import HOUR, Samples, accumulate_age, build_timeline
from relpipe.stats.laws import Term
from tests.stats.exposure.traces import timeline_of, tripping_oven, true_hours

SET, TOLERANCES = {"temperature": 85.0, "humidity": 98.0}, {"temperature": 2.0, "humidity": 5.0}
ARRHENIUS = [Term("temperature", "arrhenius", 0.7)]


def level(time, value=85.0):
    return Samples(np.asarray(time, dtype=float), np.full(len(time), value))


@pytest.mark.parametrize("seed", range(5))
def test_both_clocks_are_within_half_a_percent_of_the_truth(seed):
    time, temperature, true = tripping_oven(np.random.default_rng(seed))
    timeline = timeline_of(time, temperature)
    rates = ~out_of_tolerance(timeline, SET, TOLERANCES)["temperature"], equivalent_rate(timeline, SET, ARRHENIUS)
    assert [accumulate_age(timeline, rate, HOUR).total for rate in rates] == pytest.approx(
        true_hours(true), rel=0.005
    )


def test_a_glitch_earns_no_equivalent_time():
    temperature = np.full(101, 85.0)
    temperature[50] = 400
    timeline = timeline_of(HOUR * np.arange(101), temperature)
    assert accumulate_age(timeline, equivalent_rate(timeline, SET, ARRHENIUS), HOUR).total == pytest.approx(100)


def test_each_stay_is_put_down_to_the_quantity_that_caused_it():
    temperature = np.array([85, 60, 30, 85, 85, 88, 85, 85, 85, 85, 85.0])
    humidity = np.array([98, 50, 40, 70, 98, 60, 20, 30, 98, 100.4, 98])
    timeline = timeline_of(np.arange(11.0), temperature, humidity=humidity)
    stays = find_excursions(timeline, SET, out_of_tolerance(timeline, SET, TOLERANCES))
    assert (stays.starts.tolist(), stays.stops.tolist()) == ([1, 5, 9], [4, 8, 10])
    assert stays.quantities == ["temperature", "humidity", "humidity"]
    assert stays.extremes.tolist() == [30, 20, 100.4]


def test_a_gap_is_over_ten_usual_intervals():
    steps = np.r_[np.ones(30), 10, np.ones(30), 10.5, np.ones(30)]
    assert np.flatnonzero(level(np.cumsum(np.r_[0, steps])).gaps).tolist() == [61]


@pytest.mark.parametrize(("slower", "gaps"), [(600, 0), (86400, 20)])
def test_a_slowed_logger_leaves_no_gap_but_a_dying_one_does(slower, gaps):
    assert level(np.cumsum(np.r_[np.full(500, 10), np.full(20, slower)])).gaps.sum() == gaps


def test_a_log_is_stretched_by_one_interval_at_most():
    log = {"temperature": level(np.r_[np.arange(30, 1000, 60), np.arange(5030, 9000, 60)])}
    for end, uncovered in ((9040, 0), (9100, 110)):
        timeline = build_timeline(0, end, [(1020, 5000)], log)
        assert timeline.widths[timeline.unlogged].sum() == uncovered


def test_overlapping_logs_count_once_and_fill_each_others_gaps():
    main, spare = level(np.r_[0:3000:10, 6000:9000:10]), level(np.arange(1, 12000, 60), 85.3)
    merged, conflicts = merge_logs([spare, main, main], 2)
    assert not conflicts
    assert not merged.gaps.any()
    assert np.array_equal(merged.time[merged.value == 85], main.time)
    assert (merged.value[merged.time < 2990] == 85).all()


def test_logs_that_disagree_are_named():
    assert merge_logs([level(range(100)), level(range(50, 120), 60.0)], 2)[1] == [(0, 1)]


def test_a_file_is_put_in_order_and_rid_of_its_blanks():
    samples = clean_samples(np.array([3, 1, np.nan, 2, 1, 4]), np.array([30, 10, 0, np.inf, 11, 40]), 0, 9)
    assert (samples.time.tolist(), samples.value.tolist()) == ([1, 3, 4], [10, 30, 40])
    assert clean_samples(samples.time, samples.value, 5, 9) is None
