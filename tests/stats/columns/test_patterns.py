"""Columns of clutter follow a rule, and a record of something that happened to a unit stands out."""

import numpy as np
import pytest

from relpipe.stats.columns.patterns import odd_cells

UNITS, READOUTS = 20, 5
UNIT, READOUT = np.repeat(np.arange(UNITS), READOUTS), np.tile(np.arange(READOUTS), UNITS)
ROWS = UNITS * READOUTS


def words(choices, picks):
    return np.array(choices, object)[picks]


CLUTTER = {
    "constant": lambda r: words(["DMM-2"], np.zeros(ROWS, int)),
    "by readout": lambda r: words(["AB", "CD", "EF"], r.integers(3, size=READOUTS)[READOUT]),
    "at one readout": lambda r: words(["", "recalibrated"], (r.integers(READOUTS) == READOUT).astype(int)),
    "shift change": lambda r: words(["AB", "CD"], (r.integers(25, 75) < READOUT * UNITS + UNIT).astype(int)),
    "at random": lambda r: words(list("ABCDEFGH"), r.integers(r.integers(2, 9), size=ROWS)),
    "socket names": lambda r: words([f"S{n}" for n in range(UNITS)], r.permutation(UNITS)[UNIT]),
    "socket numbers": lambda r: r.permutation(UNITS)[UNIT] + 1.0,
    "two sites": lambda r: UNIT % 2.0,
    "last board": lambda r: UNIT // 16 + 1.0,
    "record numbers": lambda r: words([f"R-{n:04}" for n in range(ROWS)], np.arange(ROWS)),
    "merged dates": lambda r: words(["", *(f"3 May {n}" for n in range(READOUTS))], (READOUT + 1) * (UNIT == 0)),
    "room": lambda r: r.normal(23, 0.6, ROWS).round(r.integers(2)),
    "leakage": lambda r: np.exp(r.normal(0, 1, UNITS)[UNIT] + 0.1 * READOUT + r.normal(0, 0.2, ROWS)),
    "offset": lambda r: r.normal(0, 1, UNITS)[UNIT] + r.normal(0, 0.2, ROWS),
    "drift": lambda r: (r.normal(1, 0.2, UNITS)[UNIT] * READOUT).round(2),
}


@pytest.mark.parametrize("kind", CLUTTER)
def test_clutter_has_no_odd_cell(kind):
    found = [odd_cells(CLUTTER[kind](np.random.default_rng(seed)), UNIT, READOUT).odd.any() for seed in range(30)]
    assert not any(found)


@pytest.mark.parametrize("kind", [kind for kind in CLUTTER if kind not in ("socket numbers", "two sites")])
def test_a_word_or_a_far_number_on_one_unit_stands_out_of_any_clutter(kind):
    for seed in range(30):
        random = np.random.default_rng(seed)
        cells, row = CLUTTER[kind](random), random.integers(UNITS) * READOUTS + random.integers(1, READOUTS)
        cells[row] = 1000 * np.abs(cells).max() if cells.dtype.kind == "f" else "gave out"
        assert odd_cells(cells, UNIT, READOUT).odd[row], seed


@pytest.mark.parametrize("units", [1, 3, 12, UNITS])
@pytest.mark.parametrize("values", [np.array([0.0, 1.0]), np.array([1.0, 7.0]), np.array(["", "x"], object)])
def test_a_flag_that_rises_on_each_unit_in_its_own_time_stands_out_however_many_it_reaches(values, units):
    raised = (units > UNIT) & (READOUT > UNIT % 3)
    assert np.array_equal(odd_cells(values[raised.astype(int)], UNIT, READOUT).odd, raised)


def test_a_label_that_few_units_have_stands_out_in_a_life_table():
    unit, readout = np.arange(UNITS), np.zeros(UNITS, int)
    few = np.isin(unit, [3, 11])
    assert np.array_equal(odd_cells(words(["A", "B"], few.astype(int)), unit, readout).odd, few)
    pattern = odd_cells(words(["A", "B"], unit % 2), unit, readout)
    assert (pattern.rule, pattern.odd.any()) == ("unit", False)


@pytest.mark.parametrize(
    ("flags", "odd"),
    [("0010010100", "0010010100"), ("1101101011", "0010010100"), ("0011001100", ""), ("0000011111", "")],
)
def test_zeros_and_ones_are_a_label_only_if_they_follow_the_order_of_the_units(flags, odd):
    found = odd_cells(np.array(list(flags), float), np.arange(10), np.zeros(10, int)).odd
    assert np.flatnonzero(found).tolist() == [at for at, digit in enumerate(odd) if digit == "1"]
