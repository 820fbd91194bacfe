import pytest

from relpipe.calc import destructive_samples, readout_times
from relpipe.errors import InputError


def test_customary_readouts():
    assert readout_times(4000) == (96, 240, 500, 1000, 2000, 3000, 4000)
    assert readout_times(1000, cycles=True) == (25, 50, 100, 200, 500, 1000)
    assert readout_times(300) == (96, 240, 300)
    assert readout_times(72) == (72,)


def test_readouts_even_on_a_log_scale():
    assert readout_times(1000, count=5, first=10) == (10, 31.6, 100, 316, 1000)
    assert readout_times(1000, count=5, first=10, cycles=True) == (10, 32, 100, 316, 1000)


def test_destructive_samples():
    assert destructive_samples(units=5, levels=3, readouts=8).total == 120
    assert destructive_samples(readouts=8, initial=10).total == 130
    assert destructive_samples(readouts=8).warnings == ()
    assert len(destructive_samples(units=4, levels=2, readouts=8).warnings) == 2


@pytest.mark.parametrize(
    ("until", "more", "says"),
    [
        (0, {}, "above zero"),
        (1e12, {}, "over 1,000"),
        (100, {"count": 3, "first": 100}, "not before"),
        (10, {"count": 30, "cycles": True}, "on top of each other"),
        (100, {"first": 5}, "count"),
        (10.5, {"cycles": True}, "whole"),
    ],
)
def test_bad_input(until, more, says):
    with pytest.raises(InputError, match=says):
        readout_times(until, **more)
