import os
from itertools import pairwise

import pytest

from relpipe.service.settling import PATIENCE, SETTLE, Settler


class Bench:
    """A file, and a settler on a clock that the test moves."""

    def __init__(self, path):
        self.path, self.now = path, 1000.0
        self.settler = Settler(lambda: self.now, spaced=True)
        self.grow()

    def grow(self):
        with self.path.open("a") as file:
            file.write("x")

    def look(self, after=0.0):
        self.now += after
        self.settler.begin()
        ready = self.settler.ready(self.path)
        self.settler.end()
        return ready

    def reads_while_growing(self, seconds):
        reads = []
        for second in range(seconds):
            self.grow()
            if self.look(1):
                reads.append(second)
        return reads


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path / "scan.csv")


def test_a_file_waits_until_it_stops_changing(bench):
    assert not bench.look()
    bench.grow()
    assert not bench.look(SETTLE)
    assert bench.settler.seconds_to_next() == SETTLE
    assert bench.look(SETTLE)
    assert not bench.settler.holds(bench.path)


@pytest.mark.parametrize("written", [0, 4e9])
def test_the_share_s_clock_does_not_matter(bench, written):
    os.utime(bench.path, (written, written))
    assert [bench.look(), bench.look(SETTLE)] == [False, True]


def test_a_file_that_never_settles_is_still_read(bench):
    assert bench.reads_while_growing(35) == [PATIENCE, 2 * PATIENCE + 1, 3 * PATIENCE + 2]


def test_hours_of_growth_space_the_reads_out_and_a_break_ends_that(bench):
    gaps = [later - earlier for earlier, later in pairwise(bench.reads_while_growing(5000))]
    assert gaps == sorted(gaps)
    assert gaps[-1] == 300
    assert bench.look(300)
    bench.grow()
    assert [bench.look(120), bench.look(SETTLE)] == [False, True]


def test_a_file_found_ready_stays_ready_for_that_pass(bench):
    bench.look()
    bench.now += SETTLE
    bench.settler.begin()
    assert bench.settler.ready(bench.path)
    bench.grow()
    assert bench.settler.ready(bench.path)


def test_a_file_no_longer_asked_about_is_forgotten(bench):
    bench.look()
    bench.settler.begin()
    bench.settler.end()
    assert bench.settler.seconds_to_next() == float("inf")
