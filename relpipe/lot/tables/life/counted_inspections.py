"""Follows units that have no names from one inspection to the next, by their numbers.

`250 h: 2 failed, 18 running` and `500 h: 4 failed, 14 running` are 20 units, of which four failed between 250 and
500 h. The inspections may be rows of one table or tables of their own.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from relpipe.lot.tables.columns import Counts, TableColumns
from relpipe.lot.tables.life.samples import (
    KEPT_ON_TEST,
    Rows,
    Samples,
    Texts,
    condition_rows,
    label_columns,
    naming_advice,
    rows_by_time,
    split,
    tell_apart,
)
from relpipe.stats.estimate import Flags, Floats

_ENOUGH_TO_TELL = 4
"""That fewer survivors than this are as many as the next time's units may be chance."""


@dataclass(frozen=True, slots=True)
class CountedRows:
    """Rows that each count some failures or survivors at a time. `modes` is empty where there is none."""

    time: Floats
    failed: Flags
    count: Counts
    modes: Texts

    def follow(self, inspections: Sequence[Rows], *, withdrawals: bool = False) -> dict[int, int] | None:
        """Return how many units each row adds, or None if the inspections cannot be those of one sample.

        Each inspection must count the units that worked at the one before, and may count all earlier failures
        again. With `withdrawals` it may count fewer, and the rest left the test at the one before.
        """
        added = {row: int(self.count[row]) for rows in inspections for row in rows}
        for number, (before, after) in enumerate(pairwise(inspections), 1):
            working = [row for row in before if not self.failed[row]]
            last = self.time[before].max()
            if not working or (self.time[working] < last).any() or (self.time[after] <= last).any():
                return None
            on_test, going_on = int(self.count[working].sum()), int(self.count[after].sum())
            if going_on > on_test:
                earlier = [row for rows in inspections[:number] for row in rows if self.failed[row]]
                if not self._count_once(earlier, after, added):
                    return None
                going_on = sum(added[row] for row in after)
            if going_on > on_test or (going_on < on_test and not withdrawals):
                return None
            _take_off(added, working, going_on)
        return added

    def _count_once(self, earlier: Rows, rows: Rows, added: dict[int, int]) -> bool:
        """Take the `earlier` failures off the rows that count them again, and tell whether they all were there."""
        known: Counter[str] = Counter()
        for row in earlier:
            known[self.modes[row]] += added[row]
        return not any(
            _take_off(added, [row for row in rows if self.failed[row] and self.modes[row] == mode], units)
            for mode, units in known.items()
        )


def _take_off(added: dict[int, int], rows: Rows, units: int) -> int:
    """Take so many units off these rows, and return how many of them were not there."""
    for row in rows:
        taken = min(added[row], units)
        added[row], units = added[row] - taken, units - taken
    return units


def inspected_samples(table: TableColumns, rows: CountedRows, *, results: bool) -> Samples | None:
    """Return the samples of a table that counts its failures and survivors anew at each inspection, or None.

    That the numbers follow from one another is no proof where nothing fails, since groups of one size may have
    started at different times. The statuses must then be the `results` of inspections.
    """
    time, failed, count = rows.time, rows.failed, rows.count
    ends, found = set(time[~failed]), set(time[failed])
    if count[~failed].sum() < _ENOUGH_TO_TELL or len(found - ends) > len(ends):
        return None
    working = {count[~failed & (time == age)].sum() for age in ends | found}
    if not results and not (found and len(working) > 1):
        return None

    def follows(group: Rows) -> bool:
        return rows.follow(rows_by_time(group, time)) is not None

    taken, samples = dict(table.taken), tell_apart(table, time, count, count * failed, follows)
    lasting = [group for group in samples.otherwise or () if len(set(time[group])) > 1]
    if all(map(follows, samples.groups)) and (lasting or any(len(set(time[one])) > 1 for one in samples.groups)):
        return samples
    table.taken = taken
    return None


def followed(rows: CountedRows, groups: Sequence[Rows]) -> tuple[Floats, Counts]:
    """Return the time of the inspection before each row's, and the units that the row adds to its sample."""
    since, count = np.zeros(len(rows.time)), rows.count.copy()
    for group in groups:
        inspections = rows_by_time(group, rows.time)
        if (added := rows.follow(inspections)) is not None:
            count[list(added)] = list(added.values())
            for before, after in pairwise(inspections):
                since[after] = rows.time[before[0]]
    return since, count


def require_distinct_survivors(table: TableColumns, passed: Flags, rows: CountedRows) -> None:
    """Refuse `77, 168, Pass` over `75, 500, Pass`, which may be the same units counted twice.

    They are not if a label parts them that also parts rows of one time, or under which the times start again.
    """
    time, failed, count = rows.time, rows.failed, rows.count
    if not (count[passed] > 1).any():
        return
    groups, steps = condition_rows(table), list(pairwise(np.flatnonzero(passed)))
    labels = [
        cells
        for cells in label_columns(table, "unit").values()
        if any(time[b] <= time[a] and cells[a] != cells[b] for a, b in steps)
    ]
    for group in map(np.array, split(groups, labels)):
        for before, row in pairwise(sorted(group[passed[group]], key=time.__getitem__)):
            between = failed[group] & (time[group] > time[before]) & (time[group] <= time[row])
            least = KEPT_ON_TEST * count[before] - count[group[between]].sum()
            if count[row] > 1 and least <= count[row] <= count[before] and time[before] < time[row]:
                raise table.error(
                    f"the {count[row]} units that pass at {time[row]:g} may be those that passed at "
                    f"{time[before]:g}. If so, keep only the last row that they pass. If not, give them the "
                    f"status censored. {naming_advice(table, [before, row])}",
                    row,
                )
