"""Gives each named unit one outcome, however many rows, sheets and files list it.

Each row bounds the unit's life, and its outcome is what all of them leave. A unit found failed at an inspection
failed since it was last seen working. Rows that cannot be one unit's are of different batches if a column says so,
and are otherwise reported.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.dataset.listed_rows import ListedTable, same_rows
from relpipe.lot.tables.columns import columns_line
from relpipe.lot.tables.life.samples import (
    Rows,
    Texts,
    changes_for_good,
    is_headed_as_sample,
    separating_labels,
    split,
)
from relpipe.lot.tables.selection import ignore_line
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.stats.estimate import Flags, Floats

_JITTER = 0.02
"""Where each unit has its own clock, ages within this share of one another are of one inspection."""


class NamedRecords:
    """The named units of a lot's life tables. `apart` takes doubtful rows of one name as different units."""

    def __init__(self, plan: Plan, tables: Sequence[ListedTable], *, apart: bool) -> None:
        self._plan, self._tables = plan, tables
        places = [(n, at) for n, one in enumerate(tables) for at, row in enumerate(one.rows) if row.unit]
        self._rows = [tables[n].rows[at] for n, at in places]
        self._table_of = np.array([n for n, _ in places], object)
        self._legs = np.array([row.leg for row in self._rows], object)
        self._age = np.array([row.latest_age for row in self._rows])
        self._failed = np.array([row.status == "failed" for row in self._rows], bool)
        self.findings: list[Finding] = []
        self.question: Finding | None = None
        """The blocker that stands if the verdict changes once the doubtful rows are taken `apart`."""
        self._groups = split([list(range(len(places)))], [self._legs, self._names()])
        if self._repeated():
            self._part_batches(self._labels(places), apart=apart)
        self.names = dict(zip(places, self._names(), strict=True))
        """The name of the unit in each named row, by the number of its table and its place there."""
        self._since = self._found_at_inspections()
        self.units = self._units()

    def _names(self) -> Texts:
        return np.array([row.unit for row in self._rows], object)

    def _repeated(self) -> list[Rows]:
        """Return the rows of each name that has several, in order of age."""
        return [sorted(rows, key=self._age.__getitem__) for rows in self._groups if len(rows) > 1]

    def _places(self, rows: Iterable[int]) -> list[str]:
        return list(dict.fromkeys(self._tables[self._table_of[row]].origin.place for row in rows))

    def _labels(self, places: Sequence[tuple[int, int]]) -> dict[str, Texts]:
        """Return each row's cell in the columns that may name batches. Tables that share names must all have it."""
        sharing = [
            self._tables[n].table.labels for n in {self._table_of[r] for rows in self._repeated() for r in rows}
        ]
        labels = [one.table.labels for one in self._tables]
        return {
            name: np.array([labels[n][name][at] if name in labels[n] else "" for n, at in places], object)
            for name in sharing[0]
            if all(name in other for other in sharing)
        }

    def _part_batches(self, labels: dict[str, Texts], *, apart: bool) -> None:
        """Part the units that share a name by the columns that show them to be different, and note any doubt."""
        last = {n: self._age[rows].max() for n in set(self._table_of) for rows in [self._table_of == n]}
        ends, seen = self._age == [last[n] for n in self._table_of], set(self._age[~self._failed])

        def follows(rows: Rows) -> bool:
            return all(
                self._follows(a, b, ends, seen) for a, b in pairwise(sorted(rows, key=self._age.__getitem__))
            )

        repeated = self._repeated()
        mixed = sum(not follows(rows) for rows in repeated) >= len(repeated) / 2
        if mixed and (told_by := separating_labels(repeated, labels, follows)):
            text = Message(
                "{files}: units that share a name are told apart by {columns}.",
                files=self._places(row for rows in repeated for row in rows),
                columns=list(told_by),
            )
            self.findings.append(Finding("unit-repeated", "warning", text))
            self._part([labels[name] for name in told_by])
        if doubt := self._doubt(labels):
            cells, text = doubt
            self.question = Finding("samples-unclear", "blocker", text)
            if apart:
                self._part([cells])

    def _follows(self, before: int, after: int, ends: Flags, seen: set[float]) -> bool:
        """Tell whether a row is what a later look at another's unit would give. `ends` flags tables' last times."""
        if self._age[before] < self._age[after]:
            return not self._failed[before] or (self._failed[after] and self._age[after] in seen)
        alike = self._failed[before] == self._failed[after] and not (ends[before] and ends[after])
        return bool(alike and self._table_of[before] != self._table_of[after])

    def _part(self, columns: Sequence[Texts]) -> None:
        """Part the groups by these columns, and add their cells to each name that they part."""
        for rows in self._groups:
            for row in rows if len(split([rows], columns)) > 1 else ():
                batch = ", ".join(cells[row] for cells in columns)
                self._rows[row] = replace(self._rows[row], unit=f"{self._rows[row].unit} ({batch})")
        self._groups = split(self._groups, columns)

    def _doubt(self, labels: dict[str, Texts]) -> tuple[Texts, Message] | None:
        """Find a column, or else the files' names, by which most rows of one name may be different units."""
        repeated = self._repeated()
        for name, cells in labels.items():
            changing, headed = [rows for rows in repeated if len(set(cells[rows])) > 1], is_headed_as_sample(name)
            once_each = sum(
                len(set(cells[rows])) == len(rows) and changes_for_good(list(cells[rows])) for rows in changing
            )
            if changing and (headed or (once_each > len(repeated) / 2 and self._may_be_batches(cells))):
                text = Message(
                    "{files}: unit {unit} is listed with {cells} under {column}, and is taken as one unit. "
                    "If these are different units, give the plan {apart}. If not, give it {together}.",
                    files=self._places(changing[0]),
                    unit=self._rows[changing[0][0]].unit,
                    cells=list(cells[changing[0]]),
                    column=name,
                    apart=columns_line("leg", name),
                    together=ignore_line(self._plan, [name]),
                )
                return cells, text
        series = np.array([one.series for one in self._tables], object)[self._table_of.astype(int)]
        shared = [rows for rows in repeated if len(set(series[rows])) > 1]
        if not shared or not self._may_be_batches(series):
            return None
        text = Message(
            "{files} each list unit {unit}, which is taken as one unit. If they are different batches, give each "
            "its own leg, with its files under logs. If not, name the files alike but for a time or a number.",
            files=self._places(shared[0]),
            unit=self._rows[shared[0][0]].unit,
        )
        return series, text

    def _may_be_batches(self, cells: Texts) -> bool:
        """Tell whether labels may name batches. They do not if a failure under one is known under a later one."""
        if len(set(cells)) > max(len(cells) / 2, 2):
            return False
        ends = {label: self._age[cells == label].max() for label in set(cells)}
        return not any(
            end >= ends[label]
            for label in set(cells[self._failed])
            for other, end in ends.items()
            if other != label
        )

    def _found_at_inspections(self) -> dict[int, float]:
        """Return the failures whose time is that of the inspection that found them.

        Each comes with the age since which it must have failed: that of the last inspection before it that lists
        only failures, and so vouches for all other units. A table that lists each unit once, and most of whose
        failures fall between the inspections, gives exact times.
        """
        followed = {
            row for rows in self._repeated() if not self._failed[rows[0]] for row in rows if np.ptp(self._age[rows])
        }
        parts = split([list(range(len(self._rows)))], [self._table_of, self._legs])
        single = [rows for rows in parts if self._is_inspection(rows, followed)]
        if not (followed or single):
            return {}
        watched = {self._table_of[row] for row in followed}
        seen = [row for row, n in enumerate(self._table_of) if n in watched and not self._failed[row]]
        on_schedule = _near(self._age, np.unique(self._age[[*seen, *(rows[0] for rows in single)]]))
        again = Counter((self._table_of[row], self._legs[row], self._rows[row].unit) for row in followed)
        found = []
        for rows in parts:
            exact = [row for row in rows if self._failed[row] and self._rows[row].time_upper is None]
            relisted = {
                row for row in exact if again[self._table_of[row], self._legs[row], self._rows[row].unit] > 1
            }
            inspected = relisted or 2 * on_schedule[exact].sum() >= len(exact)
            found += [row for row in exact if row in relisted or (inspected and on_schedule[row])]
        working = set(zip(self._legs[~self._failed], self._age[~self._failed], strict=True))
        vouching = {(self._legs[rows[0]], self._age[rows[0]]) for rows in single} - working
        return {
            row: max((age for leg, age in vouching if leg == self._legs[row] and age < self._age[row]), default=0.0)
            for row in found
        }

    def _is_inspection(self, rows: Rows, followed: set[int]) -> bool:
        """Tell whether a table's rows of one leg are all at one time, at which they were inspected."""
        table = self._tables[self._table_of[rows[0]]]
        if np.ptp(self._age[rows]):
            return False
        return not followed.isdisjoint(rows) or table.is_inspection([self._rows[row] for row in rows])

    def _units(self) -> list[UnitResult]:
        """Return each unit's outcome. Rows that one table repeats, and that are no histories, all stand."""
        unsure = {n for n, repeats in self._repeats_by_table().items() if not self._are_histories(n, repeats)}
        units, merged = [], []
        for rows in self._groups:
            if len(rows) == 1 and rows[0] not in self._since:
                units.append(self._rows[rows[0]])
                continue
            by_table = split([rows], [self._table_of])
            standing = [own for own in by_table if len(own) > 1 and self._table_of[own[0]] in unsure]
            outcome = None if standing else self._outcome(rows)
            kept = (
                [self._rows[row] for row in max(standing, key=len)]
                if standing
                else [outcome or self._earliest(rows)]
            )
            if outcome is None and not all(same_rows(kept, (self._rows[row] for row in own)) for own in by_table):
                text = Message(
                    "{files} disagree about unit {unit}. Retract or correct the one that is wrong. If they are "
                    "different batches, give each its own leg, with its files under logs.",
                    files=self._places(rows),
                    unit=kept[0].unit,
                )
                self.findings.append(Finding("records-conflict", "blocker", text))
            elif outcome and len(rows) > 1:
                merged.append(rows)
            units += kept
        if merged:
            text = Message(
                "Units {units} are listed more than once in {files}. Each is counted once.",
                files=self._places(row for rows in merged for row in rows),
                units=[self._rows[rows[0]].unit for rows in merged],
            )
            self.findings.append(Finding("read-points", "info", text))
        return units

    def _repeats_by_table(self) -> dict[int, list[Rows]]:
        repeats: dict[int, list[Rows]] = {}
        for rows in split(self._repeated(), [self._table_of]):
            if len(rows) > 1:
                repeats.setdefault(self._table_of[rows[0]], []).append(rows)
        return repeats

    def _are_histories(self, table: int, repeats: list[Rows]) -> bool:
        """Tell whether the names that a table repeats are of units read again and again. If not, report them."""
        listed = [[self._rows[row] for row in rows] for rows in repeats]
        inspected = any(rows[0].status == "censored" for rows in listed)
        if inspected and all(map(_is_history, listed)):
            return True
        self.findings += _repeat_findings(self._tables[table], listed)
        return False

    def _outcome(self, rows: Rows) -> UnitResult | None:
        """Return the one outcome that a unit's rows leave, or None if they contradict one another."""
        failures = sorted((row for row in rows if self._failed[row]), key=self._age.__getitem__)
        if not failures:
            return self._rows[max(rows, key=self._age.__getitem__)]
        first, end = self._rows[failures[0]], float(self._age[failures[0]])
        stated = [self._rows[row] for row in rows if row not in self._since]
        start = max([self._since.get(failures[0], 0.0), *(row.time for row in stated)])
        exact = not end or any(row.status == "failed" and row.time_upper is None for row in stated)
        modes = {self._rows[row].mode for row in failures if self._age[row] == end} - {None}
        if len(modes) > 1 or (not exact if math.isclose(start, end) else start > end):
            return None
        mode = next(filter(None, (self._rows[row].mode for row in failures)), None)
        files = tuple(dict.fromkeys(file for row in (failures[0], *rows) for file in self._rows[row].files))
        return replace(first, time=start, time_upper=None if exact else end, mode=mode, files=files)

    def _earliest(self, rows: Rows) -> UnitResult:
        """Return the first failure among rows that contradict one another."""
        first = min((row for row in rows if self._failed[row]), key=self._age.__getitem__)
        earlier = [row for row in rows if self._age[row] < self._age[first]]
        return self._outcome([*earlier, first]) or self._rows[first]


def _near(ages: Floats, schedule: Floats) -> Flags:
    """Flag the ages that are those of an inspection, allowing for jitter if the inspections' own ages show it."""
    if not len(schedule):
        return np.zeros(len(ages), bool)
    tolerance = _JITTER if (np.diff(schedule) < _JITTER * schedule[1:]).any() else 1e-9
    after = np.searchsorted(schedule, ages)
    neighbours = schedule[np.clip([after - 1, after], 0, len(schedule) - 1)]
    return np.asarray(np.abs(neighbours - ages).min(axis=0) <= tolerance * ages)


def _is_history(rows: list[UnitResult]) -> bool:
    """Tell whether the rows can be one unit's: at rising times, of one count, and with no pass after a failure."""
    return all(
        one.latest_age < two.latest_age
        and one.count == two.count
        and (one.status, two.status) != ("failed", "censored")
        for one, two in pairwise(rows)
    )


def _repeat_findings(table: ListedTable, repeats: list[list[UnitResult]]) -> Iterator[Finding]:
    """Report the names that a table repeats in rows that are no histories."""
    values = {"file": table.origin.place, "units": [rows[0].unit for rows in repeats]}
    if any(len({row.time for row in rows if row.status == "censored"}) > 1 for rows in repeats):
        text = Message(
            "{file} lists {units} at several read points, in rows that do not follow from one another. "
            "Keep one row for each unit, or name the column that tells different units apart, as {line}.",
            line="columns: {leg: HEADER}",
            **values,
        )
        yield Finding("unit-repeated", "blocker", text)
    else:
        text = Message(
            "{file} lists {units} more than once in one leg. Each row is counted as a unit of its own.", **values
        )
        yield Finding("unit-repeated", "warning", text)
