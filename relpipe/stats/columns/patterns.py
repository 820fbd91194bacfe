"""Find how a column's cells lie over a lot's units and readouts, and which of them single out some units.

Clutter, such as an operator or a socket, follows the way that the test was run: it is the same for a unit, or for
a readout, or comes and goes on all units alike. A record of something that happened to a unit does not. These are
rules of thumb, and none looks at what a cell says.
"""

import re
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtr

from relpipe.stats.estimate import Flags, Floats, Indices

Rule = Literal["empty", "constant", "readout", "unit", "spread", "steady"]
"""No cell is filled; all are the same; it labels each readout; it labels each unit; it comes and goes on all units
alike; or it is a number that moves alike on all units."""

FEW = 1 / 4
"""The share of the units that are still a few."""
_RARE = 1 / 3
"""A value is rare if it stands at most this often, as a share of how often the usual value does."""
_BY_CHANCE = 0.01
_CODES = 5
"""A column with no more different numbers than this holds codes or settings, and no measurement."""
_SMALLEST_CHANGE = 0.2
_OTHER_SIZE = 3.0
_FAR = 8.0
"""How many robust deviations from the other units make a number odd."""
_STINT = 3
_REMAINDER = 4
"""So many units that share a label at the end of the list are those left over for one more board or tray."""


@dataclass(frozen=True, slots=True)
class Pattern:
    """The rule that a column follows, and the cells that break it. With no such cell, the rule explains it."""

    rule: Rule
    odd: Flags


def odd_cells(cells: NDArray[Any], unit: Indices, readout: Indices) -> Pattern:
    """Find the rule that a column follows, and the cells that single out some of the units.

    `cells` holds floats, with NaN for an empty cell, or strings, with "" for one. `unit` numbers each row's unit in
    the order of the table, and `readout` numbers its readout in order of time. A life table has one readout.
    """
    rows = _Rows(_without_gaps(unit), _without_gaps(readout))
    if cells.dtype.kind == "f":
        return _number_pattern(cells, rows)
    codes, words = numbered(cells.tolist())
    pattern = _code_pattern(codes, rows)
    if len(words) < 2:
        return pattern
    forms, _ = numbered([re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "9", word)) for word in words])
    forms = np.where(codes < 0, -1, forms[codes])
    if pattern.odd.any():
        of_a_kind = np.ptp(forms) == 0 and _is_one_stint(codes, pattern.odd, rows, numbered=words[0][-1].isdigit())
        return Pattern(pattern.rule, pattern.odd & (not of_a_kind))
    # Where most cells differ, as names and dates do, one of another form is what stands out.
    return Pattern(pattern.rule, _rare_cells(forms, rows) & (len(words) > 2 and _top_share(forms) >= 1 - FEW))


class _Rows:
    """Each row's unit and readout, both numbered from 0."""

    def __init__(self, unit: Indices, readout: Indices) -> None:
        self.unit, self.readout = unit, readout
        self.units = int(unit.max(initial=-1)) + 1
        self.by_unit = np.argsort(unit * (readout.max(initial=0) + 1) + readout, kind="stable")

    def count_units(self, flags: Flags) -> int:
        """Count the units that have a flagged row."""
        return int(np.count_nonzero(np.bincount(self.unit[flags], minlength=1)))

    def firsts(self, among: Flags) -> Indices:
        """Return the earliest of each unit's rows `among` these, or -1 for a unit that has none."""
        first, latest_first = np.full(self.units, -1), self.by_unit[among[self.by_unit]][::-1]
        first[self.unit[latest_first]] = latest_first
        return first


def numbered(texts: list[str]) -> tuple[Indices, list[str]]:
    """Number the different texts from 0, with -1 for an empty one, and list them."""
    words = [text for text in dict.fromkeys(texts) if text]
    codes = {"": -1} | {word: code for code, word in enumerate(words)}
    return np.fromiter(map(codes.__getitem__, texts), np.intp, len(texts)), words


def _without_gaps(numbers: Indices) -> Indices:
    """Renumber from 0, keeping the order."""
    return (np.cumsum(np.bincount(numbers) > 0) - 1)[numbers]


def _top_share(codes: Indices) -> float:
    """Return the share of the filled cells that hold the commonest value."""
    counts = np.bincount(codes[codes >= 0], minlength=1)
    return float(counts.max() / max(counts.sum(), 1))


def _code_pattern(codes: Indices, rows: _Rows) -> Pattern:
    """Judge a column of labels, numbered from 0 with -1 for an empty cell."""
    filled, none = codes >= 0, np.zeros(len(codes), bool)
    if not filled.any():
        return Pattern("empty", none)
    if (codes == codes[0]).all():
        return Pattern("constant", none)
    if rows.count_units(filled) <= rows.units / 2:
        return Pattern("readout", none) if _heads_each_readout(codes, rows) else Pattern("spread", filled)
    first = rows.firsts(filled)
    changed, begun = filled & (codes != codes[first[rows.unit]]), _begins_unevenly(codes, rows)
    if rows.count_units(changed) <= FEW * rows.units and not begun.any():
        labels = np.where(first >= 0, codes[first], -1)
        rare = _rare_cells(labels, _Rows(np.arange(rows.units), np.zeros(rows.units, np.intp)))
        rare &= rare.sum() <= max(FEW * rows.units, 1) and not _is_remainder(labels, rare)
        same = np.ptp(codes[filled]) == 0
        return Pattern("spread" if same and first.min() >= 0 else "unit", changed | (filled & rare[rows.unit]))
    of_readout = np.full(rows.readout.max() + 1, -1)
    of_readout[rows.readout[filled]] = codes[filled]
    in_step = (of_readout[rows.readout] == codes)[filled].all()
    rare = _rare_cells(codes, rows)
    # What several units had at the start, and did not keep, says nothing of how they aged.
    early = np.bincount(codes[rare & (rows.readout == 0)], minlength=codes.max() + 1) > 1
    return Pattern("readout" if in_step else "spread", begun | (rare & ~early[codes]))


def _heads_each_readout(codes: Indices, rows: _Rows) -> bool:
    """Tell whether only the very first row is filled, or that of each readout and not all alike."""
    _, firsts, sizes = np.unique(rows.readout, return_index=True, return_counts=True)
    marked = np.flatnonzero(codes >= 0)
    if len(firsts) < 2 or sizes.min() < 2:
        return False
    differ = np.unique(codes[marked]).size > 1
    return marked.tolist() == [0] or (np.array_equal(np.sort(firsts), marked) and differ)


def _rare_cells(codes: Indices, rows: _Rows) -> Flags:
    """Flag the cells whose value stands on few units, and far less often than the usual value does."""
    filled = codes >= 0
    if not filled.any():
        return filled
    counts = np.bincount(codes[filled])
    kinds, usual = np.count_nonzero(counts), np.median(counts[codes[filled]])
    seldom = filled & (counts < usual)[codes]
    units = np.bincount(
        np.unique(codes[seldom] * rows.units + rows.unit[seldom]) // rows.units, minlength=len(counts)
    )
    rare = (units <= max(FEW * rows.units, 1)) & (counts <= _RARE * usual)
    if _top_share(codes) <= 1 / 2:
        # Among several values that take turns, one may be seldom by chance.
        rare &= bdtr(counts, int(counts.sum()), 1 / kinds) < _BY_CHANCE / kinds
    elif kinds == 2:
        rare |= (units == 1) & (counts < usual)
    found = filled & rare[codes]
    return found & (rows.count_units(found) <= rows.units / 2)


def _is_remainder(labels: Indices, rare: Flags) -> bool:
    """Tell whether the units with a rare label are a run at the end of the list that all share it."""
    count = int(rare.sum())
    return count >= _REMAINDER and bool(rare[-count:].all()) and np.unique(labels[rare]).size == 1


def _is_one_stint(codes: Indices, odd: Flags, rows: _Rows, *, numbered: bool) -> bool:
    """Tell whether the odd cells are one name on a run of neighbouring units, at one readout or at all.

    That is a stand-in's turn at the bench or, if the names are `numbered`, one more board.
    """
    units, readouts = np.unique(rows.unit[odd]), np.unique(rows.readout[odd])
    run = units[0] > 0 and np.ptp(units) + 1 == len(units) >= (2 if numbered and readouts[0] == 0 else _STINT)
    return bool(run and np.ptp(codes[odd]) == 0 and len(readouts) in (1, rows.readout.max() + 1))


def _begins_unevenly(codes: Indices, rows: _Rows) -> Flags:
    """Flag the cells that leave a start which all units share, if units leave it each in its own time.

    That is how failures spread through a lot. If over half of the units leave it, they must do so for good.
    A change that takes place between two rows of the test, as that of a shift does, is none.
    """
    start = codes[rows.firsts(np.ones(len(codes), bool))]
    left = codes != start[0]
    steps = np.diff(left[rows.by_unit].astype(np.int8))[np.diff(rows.unit[rows.by_unit]) == 0]
    if not ((start == start[0]).all() and ((steps >= 0).all() or rows.count_units(left) <= rows.units / 2)):
        return np.zeros(len(codes), bool)
    gone, read = (np.bincount(rows.readout, weights) for weights in (left, None))
    uneven = ((gone > 0) & (gone < read)).any()
    at_once = (gone == read).any() and (np.diff(left[np.lexsort((rows.unit, rows.readout))].astype(int)) >= 0).all()
    return left & (codes >= 0) & bool(uneven and not at_once)


def _number_pattern(values: Floats, rows: _Rows) -> Pattern:
    """Judge a column of numbers: as labels if it has few different ones, and otherwise as a measurement."""
    filled, finite = ~np.isnan(values), np.isfinite(values)
    codes = np.full(len(values), -1)
    codes[filled] = np.unique(values[filled], return_inverse=True)[1]
    pattern = _code_pattern(codes, rows)
    if rows.count_units(filled) <= rows.units / 2 or not finite.any():
        return pattern
    if pattern.rule == "unit" and not pattern.odd.any() and np.isin(values[filled], (0, 1)).all():
        return Pattern("unit", _irregular_flags(values, rows))
    if codes.max() < _CODES or _top_share(codes) > 0.6:
        usual = np.median(values[finite & ~pattern.odd]) if (finite & ~pattern.odd).any() else 0.0
        return Pattern(pattern.rule, pattern.odd & ~(np.abs(values - usual) <= _SMALLEST_CHANGE * abs(usual)))
    rule = "steady" if pattern.rule == "spread" or pattern.odd.any() else pattern.rule
    return Pattern(rule, _outlying(values, rows))


def _irregular_flags(values: Floats, rows: _Rows) -> Flags:
    """Flag the rarer of 0 and 1, unless they follow the order of the units: in turn, or in two halves."""
    first = rows.firsts(~np.isnan(values))
    own = values[first[first >= 0]]
    runs = np.diff(np.r_[0, np.flatnonzero(np.diff(own)) + 1, len(own)])
    regular = np.ptp(runs[:-1]) == 0 and runs[-1] <= runs[0] <= len(own) / 2 + 1 if len(runs) > 1 else True
    return (values == (own.mean() <= 1 / 2)) & (not regular)


def _outlying(values: Floats, rows: _Rows) -> Flags:
    """Flag the numbers that start, or have moved, far from those of the other units.

    Numbers of one sign are compared by their ratios. Whole ones, which may only count, must also be far by their
    differences.
    """
    finite = np.isfinite(values)
    sized = values * (np.sign(np.median(values[finite])) or 1.0)
    usual = float(np.median(np.abs(values[finite])))
    if np.ptp(values[finite]) < _SMALLEST_CHANGE / 3 * usual:
        return np.zeros(len(values), bool)
    by_difference = _far_cells(values, rows, (_OTHER_SIZE - 1) * usual, _SMALLEST_CHANGE * usual)
    if rows.count_units(finite & (sized <= 0)) > FEW * rows.units or not usual:
        return by_difference
    logs = np.log(np.maximum(sized, 1e-9 * usual))
    by_ratio = _far_cells(logs, rows, np.log(_OTHER_SIZE), np.log1p(_SMALLEST_CHANGE))
    by_ratio |= _leaps(logs, rows)
    doubtful = (values[finite] % 1 == 0).all() or sized[finite].min() < 0
    return by_ratio & by_difference if doubtful else by_ratio


def _leaps(logs: Floats, rows: _Rows) -> Flags:
    """Flag the cells that have moved tenfold while a quarter of the units stayed, however many others moved too."""
    moved = np.abs(logs - logs[rows.firsts(np.isfinite(logs))[rows.unit]])
    furthest = np.zeros(rows.units)
    np.fmax.at(furthest, rows.unit, moved)
    return moved > max(np.log(10), _FAR * np.quantile(furthest, FEW))


def _far_cells(y: Floats, rows: _Rows, least_start: float, least_move: float) -> Flags:
    """Flag each unit's first cell if it is far from the others' first, and any cell that has moved far from it."""
    finite = np.isfinite(y)
    first = rows.firsts(finite)
    moved = y - y[first[rows.unit]]
    later = finite.copy()
    later[starts := first[first >= 0]] = False
    far = np.zeros(len(y), bool)
    far[starts] = _far_in_groups(y[starts], np.zeros(len(starts), np.intp), least_start)
    far[later] = _far_in_groups(moved[later], rows.readout[later], least_move)
    return far


def _far_in_groups(y: Floats, group: Indices, least: float) -> Flags:
    """Flag the values that lie `least` and `_FAR` robust deviations from the median of a group of three or more."""
    if not len(y):
        return np.zeros(0, bool)
    group = _without_gaps(group)
    sizes = np.bincount(group)
    apart = np.abs(y - _medians(y, group, sizes)[group])
    deviation = 1.483 * np.maximum(_medians(apart, group, sizes), np.median(apart)) * (1 + 4 / sizes)
    return (sizes[group] > 2) & (apart > np.maximum(_FAR * deviation[group], least))


def _medians(y: Floats, group: Indices, sizes: Indices) -> Floats:
    ordered, starts = y[np.lexsort((y, group))], np.cumsum(sizes) - sizes
    return (ordered[starts + (sizes - 1) // 2] + ordered[starts + sizes // 2]) / 2
