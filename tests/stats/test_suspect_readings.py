import numpy as np

from relpipe.stats.degradation.suspect_readings import (
    common_drop_to_zero,
    has_stray_reading,
    is_far_inside,
    likelier_scale,
    outlying_starts,
    stops_early,
    usual_start,
)


def arrays(*rows):
    return [np.array(row, float) for row in rows]


def test_a_record_stops_early_before_nine_tenths_of_the_median():
    assert stops_early(np.array([1000.0, 1000, 1000, 901, 899])).tolist() == [False] * 4 + [True]


def test_a_slipped_decimal_point_stands_out_only_among_like_units():
    flags, usual = outlying_starts(np.array([100, 101, 99, 1002, 9.8]))
    assert (flags.tolist(), usual) == ([False, False, False, True, True], 100)
    assert not outlying_starts(np.array([1.0, 3, 10, 30, 100]))[0].any()


def test_a_spike_is_stray_but_a_step_and_a_short_record_are_not():
    spike, step, short = arrays([100, 101, 150, 102], [100, 101, 150, 151], [100, 150, 101])
    steady = arrays([100, 101, 102, 103], [100, 101, 102, 103])
    assert has_stray_reading([short, spike, step, *steady]).tolist() == [False, True, False, False, False]


def test_a_drop_to_zero_must_be_sudden_and_at_one_time():
    times = arrays([0, 168, 500], [0, 168, 500])
    assert common_drop_to_zero(times, arrays([10, 9, 0], [10, 8, 0])) == 500
    assert common_drop_to_zero(times, arrays([10, 9, 0], [10, 0, 0])) is None
    assert common_drop_to_zero(times, arrays([10, 9, 0], [10, 2, 0])) is None


def test_a_limit_is_far_when_a_prefix_would_explain_it():
    size = usual_start(arrays([1, 1], [3, 3]))
    assert size == 2
    assert is_far_inside(size, -np.inf, 1000)
    assert is_far_inside(size, 0.001, np.inf)
    assert not is_far_inside(size, 0.01, 800)
    assert likelier_scale(size, -np.inf, 5000, (1e-3, 1e3, 1e6)) == 1e3
    assert likelier_scale(size, -np.inf, 5, (1e-3, 1e3, 1e6)) is None
