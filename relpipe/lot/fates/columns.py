"""Give each leftover column its fate, from its cells in all the files that have it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from relpipe.findings import Finding, Severity
from relpipe.lot.fates.cells import BOUND, CellArray, JudgedCells, as_text, cell_array, is_yes_or_no, judge_cells
from relpipe.lot.fates.known_units import KnownUnits
from relpipe.lot.fates.placed_tables import PlacedTable
from relpipe.lot.tables.names import name_key
from relpipe.lot.tables.selection import ignore_line
from relpipe.lot.types.fates import HARMLESS, UNEXPLAINED, Fate
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.readers.table import Column, uncalculated_reason
from relpipe.stats.columns.patterns import FEW, Rule
from relpipe.stats.estimate import Flags, Floats, Indices

_QUOTED = 3


@dataclass(frozen=True, slots=True)
class ColumnPart:
    """The cells of one column of one table that each belong to a single unit."""

    table: PlacedTable
    at: int
    rows: Indices
    unit: Indices

    @property
    def column(self) -> Column:
        """The column's description. Words that were typed among numbers go by the header of those."""
        column = self.table.table.origin.table.columns[self.at]
        return replace(column, name=column.typed_for) if column.typed_for else column

    @property
    def cells(self) -> CellArray:
        """The cells. A word among numbers is left to its column of words, and a bound such as `<0.01` is empty."""
        table = self.table.table.origin.table
        cells, column = cell_array(table.data[f"c{self.at}"]), table.columns[self.at]
        if column.typed_for:
            cells = np.where([bool(BOUND.fullmatch(text)) for text in cells], "", cells)
        elif cells.dtype.kind == "f" and (words := column.words_column()) in table.columns:
            typed = cell_array(table.data[f"c{table.columns.index(words)}"])
            cells = np.where((typed != "") & ~np.isfinite(cells), np.nan, cells)
        return cells[self.rows]

    @property
    def counted(self) -> Flags:
        """Which cells are results that have already been weighed as failures."""
        rows = [one.row for one in self.table.results if one.column == self.column.name]
        return np.isin(self.rows, rows) & (self.table.unit[self.rows] >= 0)


class PooledColumn:
    """The cells under one header in all of a lot's tables, with the unit, age and readout of each."""

    def __init__(self, parts: Sequence[ColumnPart], units: KnownUnits) -> None:
        self.parts, self.column, self._units = parts, parts[0].column, units
        cells = [part.cells for part in parts]
        numeric = all(one.dtype.kind == "f" or not any(one) for one in cells)
        cells = [one if one.dtype.kind == "f" else np.full(len(one), np.nan) for one in cells] if numeric else cells
        self.cells: CellArray = np.concatenate(cells if numeric else [as_text(one) for one in cells])
        self.unit = np.concatenate([part.unit for part in parts])
        self.age = np.concatenate([part.table.age[part.rows] for part in parts])
        self.part = np.repeat(np.arange(len(parts)), [len(part.rows) for part in parts])
        self.readout = readout_numbers(self.unit, self.age)
        self.counted = np.concatenate([part.counted for part in parts])
        self.of_read_points = any(part.table.lives and part.table.lives.table.failures_column for part in parts)
        """Whether the rows count a sample's failures, and so stand for no unit each."""
        self.filled: Flags = ~np.isnan(self.cells) if numeric else self.cells != ""

    def judge(self) -> JudgedCells:
        """Judge the cells. If the column stands only in the tables of a few units, the others have empty cells."""
        if self.of_read_points:
            rows = np.arange(len(self.unit))
            return judge_cells(self.column, self.cells, rows, 0 * rows)
        absent = np.setdiff1d(np.arange(len(self._units.keys)), self.unit)
        if len(absent) < (1 - FEW) * len(self._units.keys):
            absent = absent[:0]
        blanks = np.full(len(absent), np.nan if self.cells.dtype.kind == "f" else "", self.cells.dtype)
        unit, size = np.r_[self.unit, absent], len(self.unit)
        cells, readout = np.concatenate([self.cells, blanks]), np.r_[self.readout, 0 * absent]
        found = judge_cells(self.column, cells, unit, readout, self._units.leg[unit])
        return replace(found, failing=found.failing[:size], odd=found.odd[:size])

    def quote(self, flags: Flags) -> list[Message]:
        """Quote the earliest flagged cell of each of the first few units, and count the other units."""
        rows = np.flatnonzero(flags)
        rows = rows[np.argsort(self.age[rows], kind="stable")]
        rows = np.sort(rows[np.unique(self.unit[rows], return_index=True)[1]])
        quotes = []
        for row in rows[:_QUOTED]:
            part = self.parts[self.part[row]]
            origin, place = part.table.table.origin, row - np.searchsorted(self.part, self.part[row])
            quotes.append(
                Message(
                    '"{text}" for {unit} ({place}, line {line})',
                    text=as_text(self.cells[row : row + 1])[0],
                    unit=self._units.keys[self.unit[row]][1],
                    place=origin.place,
                    line=origin.table.data["line"][int(part.rows[place])].as_py(),
                )
            )
        more = len(rows) - _QUOTED
        return [*quotes, Message("and more for {count:,} other units", count=more)] if more > 0 else quotes


def readout_numbers(unit: Indices, age: Floats) -> Indices:
    """Number each row's readout: by its age if the units share their ages, and else by its turn within its unit."""
    ages, by_age = np.unique(age, return_inverse=True)
    own, place = np.unique(unit * len(ages) + by_age, return_inverse=True)
    turn = np.arange(len(own)) - np.searchsorted(own, own // len(ages) * len(ages))
    most = int(turn.max(initial=0)) + 1
    return by_age if most > 1 and len(ages) <= 2 * most else turn[place]


def pool_columns(tables: Sequence[PlacedTable], units: KnownUnits) -> tuple[list[PooledColumn], list[ColumnPart]]:
    """Gather the leftover columns by their headers. Return also those whose cells belong to no one unit.

    Where units share the rows, a column whose header names one of them, as `A01 flag` does, is that unit's.
    """
    pools: dict[str, list[ColumnPart]] = {}
    shared = []
    for table in tables:
        rows, every = np.flatnonzero(table.unit >= 0), np.arange(len(table.unit))
        own = {units.number[one.leg, one.unit] for one in table.readings} if table.shares_rows else set()
        for at in table.leftover:
            header = table.table.origin.table.columns[at].name
            named, rest = ([], header) if len(rows) else units.named_in(header)
            if len(rows):
                part = ColumnPart(table, at, rows, table.unit[rows])
            elif len(every) and len(owners := own.intersection(named)) == 1:
                part = ColumnPart(table, at, every, np.full(len(every), owners.pop()))
            else:
                shared.append(ColumnPart(table, at, every, table.unit))
                continue
            pools.setdefault(name_key(rest), []).append(part)
    return [PooledColumn(parts, units) for parts in pools.values()], shared


def open_cells(pool: PooledColumn, judged: JudgedCells, units: KnownUnits) -> JudgedCells:
    """Keep the cells that may still tell something: those of units that had neither failed nor been excluded.

    A cell that stands from a unit's first row on speaks of its whole test. Whole numbers beside a run of ones in a
    life table may count units, and so stay whatever became of those.
    """
    doubted = judged.failing | judged.odd
    from_start = np.isin(pool.unit, pool.unit[doubted & (pool.readout == 0)]) & (pool.readout.max() > 0)
    settled = units.is_settled(pool.unit, np.where(from_start, np.inf, pool.age)) | pool.counted
    lives = [part.table.lives for part in pool.parts if part.table.lives]
    if lives and pool.cells.dtype.kind == "f" and np.median(np.nan_to_num(pool.cells, nan=0)) == 1:
        settled &= ~((pool.cells > 1) & (pool.cells % 1 == 0))
    odd = judged.odd & ~settled
    if pool.of_read_points and pool.filled.all():
        odd[:] = False
        settled |= judged.rule == "constant" and pool.cells.dtype.kind == "f"  # A sampling plan's Reject 1.
    return replace(judged, failing=judged.failing & ~settled, odd=odd)


def column_fate(plan: Plan, pool: PooledColumn, units: KnownUnits) -> tuple[Fate, Rule | None, list[Finding]]:
    """Return a column's fate by its cells alone, its rule, and the findings on the cells that are unexplained.

    The rule is None unless the column is harmless, and may yet be a label by which the outcomes differ.
    """
    if _repeats_status(pool, units):
        return Fate(HARMLESS, Message("It repeats the status.")), None, []
    judged = pool.judge()
    left = open_cells(pool, judged, units)
    if (left.failing | left.odd).any():
        reason = Message("It speaks of a failure.") if left.failing.any() else Message("It singles out some units.")
        return Fate(UNEXPLAINED, reason), None, list(_findings(plan, pool, left))
    if pool.counted.any():
        return Fate("status"), None, []
    gaps = pool.filled.any() and not pool.filled.all()
    only_failed = gaps and units.is_settled(pool.unit, pool.age)[pool.filled].all()
    rule = None if only_failed else judged.rule
    if only_failed or (judged.failing | judged.odd).any():
        return Fate(HARMLESS, Message("It singles out only units that failed or are excluded.")), rule, []
    skipped = (one.reason for part in pool.parts for one in part.table.table.origin.table.skipped)
    if uncalculated_reason(pool.column.name) in skipped:
        return Fate(HARMLESS, Message("It has formulas that were never calculated.")), rule, []
    return Fate(HARMLESS, judged.reason), rule, []


def _repeats_status(pool: PooledColumn, units: KnownUnits) -> bool:
    """Tell whether a life table's column divides the failures from the rest, by yes and no or by gaps."""
    if not all(part.table.lives for part in pool.parts):
        return False
    failed = units.is_settled(pool.unit, pool.age)
    if pool.filled.all() and is_yes_or_no(pool.cells):
        answers = pool.cells
    elif pool.cells.dtype.kind == "f" and (~failed).sum() > 2:
        answers = np.isfinite(pool.cells)
    else:
        return False
    pairs = set(zip(answers.tolist(), failed.tolist(), strict=True))
    return len(pairs) == len(dict(pairs)) == len({failed for _, failed in pairs}) == 2


def _findings(plan: Plan, pool: PooledColumn, cells: JudgedCells) -> Iterator[Finding]:
    headers = [
        part.column.name for at, part in enumerate(pool.parts) if (cells.failing | cells.odd)[pool.part == at].any()
    ]
    values = {"column": "".join(headers[:1]), "ignore": ignore_line(plan, headers)}
    if cells.failing.any():
        text = Message(
            "Column {column} speaks of a failure that is not counted: {cells}. If a unit failed, type FAIL in "
            "place of its readings from then on, or correct its status. If none did, give the plan {ignore}.",
            **values,
            cells=pool.quote(cells.failing),
        )
        yield Finding("failure-unplaced", _severity(plan, pool, cells.failing), text)
    if cells.odd.any():
        text = Message(
            "Column {column} singles out some units, and relpipe does not know what it means: {cells}. If a unit "
            "failed, type FAIL in place of its readings from then on, or correct its status. If the column does "
            "not bear on the result, give the plan {ignore}.",
            **values,
            cells=pool.quote(cells.odd),
        )
        yield Finding("column-unexplained", _severity(plan, pool, cells.odd), text)


def _severity(plan: Plan, pool: PooledColumn, flags: Flags) -> Severity:
    """Block a pass, unless each flagged cell follows a row on which its unit had already survived long enough."""
    if plan.requirement is None or plan.requirement.survive is None:
        return "blocker"
    long_enough = (pool.age >= plan.requirement.survive) & ~flags
    for unit in np.unique(pool.unit[flags]):
        own = pool.unit == unit
        if not (pool.age[own & long_enough] < pool.age[own & flags].min()).any():
            return "blocker"
    return "warning"
