"""Counts each unit once in life tables that name no units, and so can only be compared as wholes.

A copy is dropped. Tables whose numbers follow from one another are inspections of one sample. Any other table that
may repeat part of another is a blocker.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.dataset.listed_rows import ListedTable, same_rows
from relpipe.lot.tables.life.counted_inspections import CountedRows
from relpipe.lot.tables.life.samples import Rows, split
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message


class NamelessRecords:
    """The units of a lot's life tables that have no names. Each row is named for its line."""

    def __init__(self, tables: Sequence[ListedTable]) -> None:
        self._tables = tables
        self.findings: list[Finding] = []
        kept = self._without_copies()
        self._several = len(kept) > 1
        places = [(n, at) for n in kept for at, row in enumerate(tables[n].rows) if not row.unit]
        self._rows = [replace(tables[n].rows[at], unit=self.name(n, at)) for n, at in places]
        self._table_of = np.array([n for n, _ in places], object)
        self._counts = CountedRows(
            np.array([row.latest_age for row in self._rows]),
            np.array([row.status == "failed" for row in self._rows], bool),
            np.array([row.count for row in self._rows], np.int64),
            np.array([row.mode or "" for row in self._rows], object),
        )
        for leg in split([list(range(len(places)))], [np.array([row.leg for row in self._rows], object)]):
            self._join(sorted(split([leg], [self._table_of]), key=lambda rows: self._counts.time[rows].max()))
        self.units = [row for row in self._rows if row.count]

    def name(self, table: int, at: int) -> str:
        """Return the name of a row: its line, and its file if there are several."""
        origin, line = self._tables[table].origin, self._tables[table].table.lines[at]
        return (
            " ".join(filter(None, (origin.file, origin.part, f"line {line}"))) if self._several else f"line {line}"
        )

    def _without_copies(self) -> list[int]:
        """Return the numbers of the tables with nameless rows, less those that are copies of an earlier one."""
        kept: dict[int, list[UnitResult]] = {}
        for number, table in enumerate(self._tables):
            rows = [row for row in table.rows if not row.unit]
            if copied := [self._tables[n].origin.place for n, other in kept.items() if same_rows(rows, other)]:
                text = Message(
                    "{file} has the same rows as {other}, and is counted once.",
                    file=table.origin.place,
                    other=copied[0],
                )
                self.findings.append(Finding("file-repeated", "warning", text))
            elif rows:
                kept[number] = rows
        return list(kept)

    def _table(self, rows: Rows) -> ListedTable:
        return self._tables[int(self._table_of[rows[0]])]

    def _join(self, parts: list[Rows]) -> None:
        """Join the tables of one leg, given in order of time, into samples, and report how these may overlap."""
        listed = {id(rows): [self._rows[row] for row in rows] for rows in parts}
        series: dict[str, list[Rows]] = {}
        for rows in parts:
            series.setdefault(self._table(rows).series, []).append(rows)
        samples = [parts] if self._follow(parts) else []
        for own in [] if samples else series.values():
            samples += [own] if len(own) < len(parts) and self._follow(own) else [[rows] for rows in own]
        for one, other in combinations(samples, 2):
            tables = self._table(other[0]), self._table(one[0])
            self.findings += _overlap_findings(
                tables, listed[id(other[0])], listed[id(one[0])], followed=max(len(one), len(other)) > 1
            )

    def _follow(self, parts: list[Rows]) -> bool:
        """Read the tables as inspections of one sample, if they are, and tell whether they are.

        Their numbers must follow from one another. A sample that shrinks by its failures proves it. Otherwise the
        tables must be named alike, bear the same labels, and either be named for their times or hold a failure.
        """
        tables, failed = [self._table(rows) for rows in parts], self._counts.failed
        if len(parts) == 1:
            if inspection := tables[0].is_inspection([self._rows[row] for row in parts[0]]):
                self._bound_failures(parts[0], 0.0)
            return inspection
        alike = len({table.series for table in tables}) == 1 and all(map(_same_labels, pairwise(tables)))
        dated = alike and all(table.named_for_time for table in tables)
        evident = any(failed[rows].any() for rows in (parts if alike else parts[:-1]))
        added = self._counts.follow(parts, withdrawals=dated) if dated or evident else None
        if added is None or any(
            table.table.failures_column and failed[row] and added[row] < self._rows[row].count
            for table, rows in zip(tables, parts, strict=True)
            for row in rows
        ):
            # Under a sample size that stays the same, failures may be new or all so far.
            return False
        for rows, since in zip(parts, [0.0, *(self._counts.time[rows].max() for rows in parts)], strict=False):
            self._bound_failures(rows, float(since))
        for row, count in added.items():
            self._rows[row] = replace(self._rows[row], count=count)
        text = Message(
            "{files} are read as inspections of the same {total:,} units. If they are different units, give each "
            "file its own leg, or add a unit column.",
            files=[table.origin.place for table in tables],
            total=sum(added.values()),
        )
        self.findings.append(Finding("read-points", "warning", text))
        return True

    def _bound_failures(self, rows: Rows, since: float) -> None:
        """Put the failures that an inspection found after the one before it. Those at other times stay exact."""
        last = self._counts.time[rows].max()
        for at in rows:
            row = self._rows[at]
            found = row.time == last > 0 if row.time_upper is None else row.time < since
            if row.status == "failed" and found:
                self._rows[at] = replace(row, time=since, time_upper=row.latest_age)


def _same_labels(tables: tuple[ListedTable, ListedTable]) -> bool:
    """Tell whether a later table has no label, such as a lot or a test, that the earlier one lacks."""
    earlier, later = (table.table.labels for table in tables)
    return all(set(cells) <= set(earlier[name]) for name, cells in later.items() if name in earlier)


def _exact_failures(rows: list[UnitResult]) -> set[tuple[str, float]]:
    return {(row.leg, round(row.time, 9)) for row in rows if row.status == "failed" and row.time_upper is None}


def _share_failures(one: set[tuple[str, float]], other: set[tuple[str, float]]) -> bool:
    """Tell whether more failure times coincide than rounding explains, as they do in a corrected copy."""
    shared, fewer = len(one & other), min(len(one), len(other))
    return shared > 0 and (shared == fewer or shared >= max(2, fewer / 4))


def _is_later_read_point(later: list[UnitResult], earlier: list[UnitResult]) -> bool:
    """Tell whether a table holds, at a later time, as many units as another holds or has surviving together."""
    survivors = [row for row in earlier if row.status == "censored"]
    ends = {row.time for row in survivors}
    sizes = {sum(row.count for row in rows) for rows in (earlier, survivors)}
    grouped = len(ends) == 1 and any(row.count > 1 for row in survivors)
    return grouped and sum(row.count for row in later) in sizes and max(row.latest_age for row in later) > max(ends)


def _overlap_findings(
    tables: tuple[ListedTable, ListedTable], rows: list[UnitResult], other_rows: list[UnitResult], *, followed: bool
) -> Iterator[Finding]:
    """Report how the rows of one leg in two tables that name no units may list the same ones.

    A table that has been `followed` through its own series of inspections is no inspection of another sample.
    """
    file, other = (table.origin.place for table in tables)
    dated = tables[0].series == tables[1].series and all(table.named_for_time for table in tables)
    later = max(row.latest_age for row in rows) > max(row.latest_age for row in other_rows)
    shrinks = dated and later and sum(row.count for row in rows) <= sum(row.count for row in other_rows)
    if _share_failures(_exact_failures(rows), _exact_failures(other_rows)):
        text = Message(
            "{file} and {other} list the same failures, so their units may be counted twice. "
            "Retract the older file, or add a unit column to both.",
            file=file,
            other=other,
        )
        yield Finding("records-conflict", "blocker", text)
    elif not followed and (
        shrinks or _is_later_read_point(rows, other_rows) or _is_later_read_point(other_rows, rows)
    ):
        text = Message(
            "{file} and {other} look like two read points of the same units, which would be counted twice. "
            "Retract the earlier file, or put both in one table with a Lot column.",
            file=file,
            other=other,
        )
        yield Finding("records-conflict", "blocker", text)
    else:
        text = Message(
            "{file} and {other} name no units, and are taken to list different ones. "
            "If one is a newer version of the other, retract the older.",
            file=file,
            other=other,
        )
        yield Finding("tables-added", "warning", text)
