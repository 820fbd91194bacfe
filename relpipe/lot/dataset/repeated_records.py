"""Count each unit once, however many rows and life tables list it.

A named unit may appear at several read points of one table, or in several tables. Tables that name no units can
only be compared as wholes: a copy is dropped, and one that may repeat part of another is a blocker.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from relpipe.findings import Finding
from relpipe.lot.tables.sources import TableOrigin
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message

RowsByUnit = dict[tuple[str, str], list[UnitResult]]
"""The rows of each named unit, by its leg and name."""


class UnitRecords:
    """The units of the life tables that have been added so far."""

    def __init__(self) -> None:
        self._named: RowsByUnit = {}
        self._nameless: list[tuple[str, list[UnitResult]]] = []

    def add_table(self, origin: TableOrigin, rows: Sequence[UnitResult], lines: Sequence[int]) -> list[Finding]:
        """Add a table's rows, and return the findings on repeats. A nameless row is named for its line."""
        named: RowsByUnit = {}
        for row in rows:
            if row.unit:
                named.setdefault((row.leg, row.unit), []).append(row)
        named, findings = _merge_read_points(origin.file, named)
        for key, later in named.items():
            self._named[key], conflicts = _reconcile(self._named[key], later) if key in self._named else (later, [])
            findings += conflicts
        nameless = [replace(row, unit=f"line {n}") for row, n in zip(rows, lines, strict=True) if not row.unit]
        return findings + self._add_nameless(origin, nameless) if nameless else findings

    def units(self) -> list[UnitResult]:
        """Return the named units and then the nameless ones, which carry their file's name if there are several."""
        return [row for rows in self._named.values() for row in rows] + [
            replace(row, unit=f"{file} {row.unit}") if len(self._nameless) > 1 else row
            for file, rows in self._nameless
            for row in rows
        ]

    def name_of(self, origin: TableOrigin, line: int) -> str:
        """Return the name that `units` gives to a nameless row."""
        place = " ".join(filter(None, (origin.file, origin.part)))
        return f"{place} line {line}" if len(self._nameless) > 1 else f"line {line}"

    def _add_nameless(self, origin: TableOrigin, rows: list[UnitResult]) -> list[Finding]:
        """Add a table's nameless rows, unless they are a copy of an earlier table's."""
        findings: list[Finding] = []
        for other, other_rows in self._nameless:
            if _same_rows(rows, other_rows):
                text = Message(
                    "{file} has the same rows as {other}, and is counted once.", file=origin.file, other=other
                )
                return [*findings, Finding("file-repeated", "warning", text)]
            findings += _overlap_findings(origin.file, rows, other, other_rows)
        self._nameless.append((" ".join(filter(None, (origin.file, origin.part))), rows))
        return findings


def _merge_read_points(file: str, rows: RowsByUnit) -> tuple[RowsByUnit, list[Finding]]:
    """Merge the rows of each unit that one table lists at one read point after another.

    If the repeated rows are no such histories, they all stand as units of their own, and a finding says so.
    """
    repeated = {key: sorted(group, key=lambda row: row.time) for key, group in rows.items() if len(group) > 1}
    names = [unit for _, unit in repeated]
    inspected = any(group[0].status == "censored" for group in repeated.values())
    if inspected and all(map(_is_history, repeated.values())):
        text = Message("{file} lists {units} at several read points. Each is counted once.", file=file, units=names)
        outcomes = {key: [_outcome(group)] for key, group in repeated.items()}
        return rows | outcomes, [Finding("read-points", "info", text)]
    if any(len({row.time for row in group if row.status == "censored"}) > 1 for group in repeated.values()):
        text = Message(
            "{file} lists {units} at several read points, in rows that do not follow from one another. "
            "Keep one row for each unit, or give different units different names.",
            file=file,
            units=names,
        )
        return rows, [Finding("unit-repeated", "blocker", text)]
    if repeated:
        text = Message(
            "{file} lists {units} more than once in one leg. Each row is counted as a unit of its own.",
            file=file,
            units=names,
        )
        return rows, [Finding("unit-repeated", "warning", text)]
    return rows, []


def _is_history(rows: list[UnitResult]) -> bool:
    """Tell whether the rows can be one unit's: at rising times, of one count, and with no pass after a failure."""
    return all(
        one.time < two.time and one.count == two.count and (one.status, two.status) != ("failed", "censored")
        for one, two in pairwise(rows)
    )


def _outcome(history: list[UnitResult]) -> UnitResult:
    """Return the last read point that the unit passed, or the interval after it in which it failed."""
    passed = [row for row in history if row.status == "censored"]
    if len(passed) == len(history):
        return history[-1]
    failure = history[len(passed)]
    if failure.time_upper is not None:
        return failure
    return replace(failure, time=passed[-1].time if passed else 0.0, time_upper=failure.time or None)


def _same_rows(one: list[UnitResult], other: list[UnitResult]) -> bool:
    """Tell whether two lists of rows hold the same outcomes, whatever their order, names and files."""
    first, second = (
        Counter((row.leg, row.status, round(row.time, 9), row.time_upper, row.mode, row.count) for row in rows)
        for rows in (one, other)
    )
    return first == second


def _reconcile(earlier: list[UnitResult], later: list[UnitResult]) -> tuple[list[UnitResult], list[Finding]]:
    """Choose one row for a unit that two tables list: a failure, or else the longer survival, is the newer.

    Rows that cannot both be true give a blocker.
    """
    if _same_rows(earlier, later):
        return earlier, []
    rows = earlier + later
    failures = [row for row in rows if row.status == "failed"]
    kept = min(failures, key=lambda row: row.time) if failures else max(rows, key=lambda row: row.time)
    outlived = any(row.status == "censored" and row.time > kept.latest_age for row in rows)
    if len(rows) > 2 or len(failures) > 1 or outlived:
        text = Message(
            "{files} disagree about unit {unit}. Retract or correct the one that is wrong.",
            files=[earlier[0].files[0], later[0].files[0]],
            unit=kept.unit,
        )
        return [kept], [Finding("records-conflict", "blocker", text)]
    return [kept], []


def _exact_failures(rows: list[UnitResult]) -> set[tuple[str, float]]:
    return {(row.leg, round(row.time, 9)) for row in rows if row.status == "failed" and row.time_upper is None}


def _share_failures(one: set[tuple[str, float]], other: set[tuple[str, float]]) -> bool:
    """Tell whether more failure times coincide than rounding explains, as they do in a corrected copy."""
    shared, fewer = len(one & other), min(len(one), len(other))
    return shared > 0 and (shared == fewer or shared >= max(2, fewer / 4))


def _is_later_read_point(later: list[UnitResult], earlier: list[UnitResult]) -> bool:
    """Tell whether a table holds, at a later time, as many units as another holds or has surviving together."""
    for leg in {row.leg for row in later} & {row.leg for row in earlier}:
        before, after = ([row for row in rows if row.leg == leg] for rows in (earlier, later))
        survivors = [row for row in before if row.status == "censored"]
        ends = {row.time for row in survivors}
        sizes = {sum(row.count for row in rows) for rows in (before, survivors)}
        grouped = len(ends) == 1 and any(row.count > 1 for row in survivors)
        if grouped and sum(row.count for row in after) in sizes and max(row.time for row in after) > max(ends):
            return True
    return False


def _overlap_findings(
    file: str, rows: list[UnitResult], other: str, other_rows: list[UnitResult]
) -> Iterator[Finding]:
    """Report how two different tables that name no units may list the same ones."""
    if _share_failures(_exact_failures(rows), _exact_failures(other_rows)):
        text = Message(
            "{file} and {other} list the same failures, so their units may be counted twice. "
            "Retract the older file, or add a unit column to both.",
            file=file,
            other=other,
        )
        yield Finding("records-conflict", "blocker", text)
    elif _is_later_read_point(rows, other_rows) or _is_later_read_point(other_rows, rows):
        text = Message(
            "{file} and {other} look like two read points of the same units, which would be counted twice. "
            "Retract the earlier file, or put both in one table with a Lot column.",
            file=file,
            other=other,
        )
        yield Finding("records-conflict", "blocker", text)
    elif {row.leg for row in rows} & {row.leg for row in other_rows}:
        text = Message(
            "{file} and {other} name no units, and are taken to list different ones. "
            "If one is a newer version of the other, retract the older.",
            file=file,
            other=other,
        )
        yield Finding("tables-added", "warning", text)
