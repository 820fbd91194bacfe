import numpy as np
import pytest

from relpipe.stats.exposure.cycles import count_cycles
from relpipe.stats.exposure.timeline import HOUR
from tests.stats.exposure.traces import DWELL, HIGH, LOW, ROOM, cycling, random_cycling, timeline_of

FULL = (2100.0, 2100.0)


def count(time, temperature, *, low=LOW, high=HIGH, dwell=DWELL, pauses=()):
    return count_cycles(timeline_of(time, temperature, pauses=pauses), low=low, high=high, dwell=dwell, tolerance=2)


def tally(cycles):
    return cycles.completed.size, cycles.short.size


@pytest.mark.parametrize("seed", range(30))
def test_the_count_is_exact_on_random_traces(seed):
    time, temperature, full = random_cycling(np.random.default_rng(seed))
    assert tally(count(time, temperature)) == (full, 40 - full)


def test_swing_dwell_and_transfer_are_measured():
    cycles = count(*cycling([(2400, 2000)] * 20, interval=10, transfer=500, noise=0.2, levels=(-41, 86)))
    in_band = 500 * 3 / 127
    assert (cycles.low, cycles.high) == pytest.approx((-41, 86), abs=0.1)
    assert (cycles.dwell_low, cycles.dwell_high) == pytest.approx((2400 + 2 * in_band, 2000 + 2 * in_band), abs=10)
    assert cycles.transfer == pytest.approx(500 - 2 * in_band, abs=10)
    assert cycles.period == pytest.approx(5400, abs=10)
    assert not cycles.stalls.starts.size


@pytest.mark.parametrize(("hot", "expected"), [(83.4, (30, 0)), (82.6, (0, 29)), (95, (30, 0)), (70, (0, 29))])
def test_noise_about_the_threshold_goes_by_the_level_that_was_held(hot, expected):
    counted, short = tally(count(*cycling([(1900, 1900)] * 30, interval=10, noise=0.7, levels=(LOW, hot))))
    assert counted == expected[0]
    assert short >= expected[1]


def test_a_long_stay_just_outside_the_band_is_no_hold():
    assert not count(*cycling([(2100, 9000)] * 10, interval=10, noise=0.7, levels=(LOW, 82.7))).completed.size


def test_halves_of_different_cycles_do_not_make_one():
    assert tally(count(*cycling([FULL, (600, 2100), (2100, 600), FULL]))) == (2, 2)


def test_a_lone_wild_sample_changes_nothing():
    time, temperature = cycling([FULL] * 5)
    temperature[[30, 70]] = [HIGH, 0.0]
    assert tally(count(time, temperature)) == (5, 0)


def test_noise_on_the_first_sample_of_a_hold_of_exactly_the_dwell():
    time, temperature = cycling([(DWELL, DWELL)] * 3, transfer=0, noise=0.5)
    temperature[np.argmax(temperature > 80)] = 82.7
    assert tally(count(time, temperature)) == (3, 0)


def test_an_open_door_breaks_the_hold():
    time, temperature = cycling([FULL] * 5)
    temperature[70:73] = 60
    assert tally(count(time, temperature)) == (4, 1)


def test_a_slow_approach_is_timed_from_its_arrival_in_the_band():
    time = np.arange(0, 20 * HOUR, 10.0)
    sign = np.where(time % (2 * HOUR) < HOUR, -1, 1)
    for lag, counted in ((400, 10), (480, 0)):  # in the band after lag × ln(125 / 2): 28 or 33 minutes
        temperature = 22.5 + sign * (62.5 - 125 * np.exp(-(time % HOUR) / lag))
        assert count(time, temperature).completed.size == counted


def test_room_temperature_near_one_extreme_does_not_set_the_order():
    assert tally(count(*cycling([FULL] * 6, levels=(100, 0)), low=0, high=100)) == (6, 0)


def test_a_cycle_under_way_is_neither_counted_nor_short():
    time, temperature = cycling([FULL] * 4)
    kept = time < time[-1] - 1800
    assert tally(count(time[kept], temperature[kept])) == (3, 0)


def test_cycles_in_a_gap_are_neither_counted_nor_short():
    time, temperature = cycling([FULL] * 10)
    kept = (time < 600 + 2.5 * 4800) | (time > 600 + 6.5 * 4800)
    assert tally(count(time[kept], temperature[kept])) == (5, 0)


def test_cycles_in_a_pause_are_not_counted():
    assert tally(count(*cycling([FULL] * 10), pauses=[(600 + 2 * 4800, 600 + 5 * 4800)])) == (7, 0)


def test_a_trip_and_a_stuck_chamber_are_stalls():
    levels = np.array([(LOW, HIGH)] * 12)
    levels[3] = ROOM
    time, temperature = cycling(
        [FULL] * 3 + [(5 * HOUR,) * 2] + [FULL] * 4 + [(2100, 20 * HOUR)] + [FULL] * 3, levels=levels
    )
    cycles = count(time, temperature)
    assert tally(cycles) == (11, 0)
    assert cycles.stalls.extremes == pytest.approx([ROOM, HIGH])
    assert (time[cycles.stalls.stops] - time[cycles.stalls.starts]) / HOUR == pytest.approx([10.25, 19.4], abs=0.1)


def test_with_no_dwell_touching_both_extremes_is_enough():
    assert tally(count(*cycling([(0, 0)] * 8, interval=5, transfer=1200), dwell=0)) == (8, 0)
