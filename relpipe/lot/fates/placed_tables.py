"""Find the unit and the age of each row of the tables that were used, and which of their columns were."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from relpipe.lot.dataset.build import LotDataset
from relpipe.lot.dataset.file_readings import FileReadings
from relpipe.lot.dataset.recorded_units import RecordedRows
from relpipe.lot.exposure.clock import LegClock
from relpipe.lot.fates.known_units import KnownUnits
from relpipe.lot.tables.names import find_name
from relpipe.lot.tables.records import Readings, Remark
from relpipe.lot.tables.selection import filter_columns, filter_headers
from relpipe.lot.tables.sources import LotTable, to_plan_time
from relpipe.plan.plan import Plan
from relpipe.stats.estimate import Floats, Indices


@dataclass(frozen=True)
class PlacedTable:
    """A table, with the unit of each row and the use of each column that has one."""

    table: LotTable
    unit: Indices
    """Each row's number among the `KnownUnits`. It is -1 for a row of several units, or of none."""
    uses: Mapping[str, str]
    """By header, each used column's role, stress or parameter."""
    readings: Sequence[FileReadings] = ()
    lives: RecordedRows | None = None
    clocks: Mapping[str, LegClock] = field(default_factory=dict)
    stated_ages: Floats | None = None

    @cached_property
    def shares_rows(self) -> bool:
        """Whether no row is one unit's own. That is so too of a log that has no rows yet."""
        return bool(self.unit.max(initial=-1) < 0)

    @cached_property
    def age(self) -> Floats:
        """Each row's age in the plan's unit, or infinity where it has none."""
        if self.stated_ages is not None:
            return self.stated_ages
        age = np.full(len(self.unit), np.inf)
        for one in {("" if self.shares_rows else one.unit, one.leg): one for one in self.readings}.values():
            age[one.rows] = self.ages_of(one)
        return np.where(np.isnan(age), np.inf, age)

    def ages_of(self, readings: FileReadings) -> Floats:
        """Return the age of each of one unit's readings in this table, or NaN where it has none."""
        return self.clocks[readings.leg].ages(readings.time)[0] if readings.stamped else readings.time

    @property
    def results(self) -> Sequence[Remark]:
        """The cells that plainly say that their row's unit had failed. They have been weighed already."""
        record = self.table.record
        return record.remarks if isinstance(record, Readings) and self.readings else ()

    @property
    def leftover(self) -> list[int]:
        """The places of the columns that were not used, and of the words that were typed in those.

        A failure mode is among them, since it is used only for the units that failed.
        """
        columns = enumerate(self.table.origin.table.columns)
        return [at for at, column in columns if self.uses.get(column.typed_for or column.name, "mode") == "mode"]


def place_tables(plan: Plan, data: LotDataset, units: KnownUnits) -> list[PlacedTable]:
    """Return the tables that gave readings or lives."""
    readings: dict[int, list[FileReadings]] = {}
    for one in data.readings:
        readings.setdefault(id(one.origin), []).append(one)
    lives, placed = {id(one.origin): one for one in data.recorded_rows}, []
    for table in data.tables:
        unit = np.full(len(table.origin.table.data), -1)
        if own := readings.get(id(table.origin)):
            assert isinstance(table.record, Readings)
            if table.record.units is not None or len({(one.leg, one.unit) for one in own}) == 1:
                for one in own:
                    unit[one.rows] = units.number[one.leg, one.unit]
            uses = _uses(plan, data, table) | {one.column: one.parameter for one in own}
            placed.append(PlacedTable(table, unit, uses, own, clocks=data.clocks))
        elif rows := lives.get(id(table.origin)):
            life, age = rows.table, np.full(len(unit), np.inf)
            places = _rows_at(table.origin.table.data["line"].to_numpy(), life.lines)
            unit[places] = [units.number[one] for one in rows.units]
            age[places] = np.fmax(life.time, life.time_upper) * to_plan_time(plan, "", life.time_unit)
            if life.failures_column and len(places):
                # A read point at which nothing changed gave no row. Its cells are about the units that went on.
                age[unit < 0] = 0.0
                unit[unit < 0] = unit[places.max()]
            placed.append(PlacedTable(table, unit, _uses(plan, data, table), lives=rows, stated_ages=age))
    return placed


def _rows_at(lines: Indices, wanted: Indices) -> Indices:
    """Return the rows that stand on the wanted lines."""
    if np.array_equal(lines, wanted):
        return np.arange(len(lines))
    order = np.argsort(lines, kind="stable")
    return order[np.searchsorted(lines[order], wanted)]


def _uses(plan: Plan, data: LotDataset, table: LotTable) -> dict[str, str]:
    """Return the use of each column that chooses rows, gives a stress of the legs, or has a role."""
    assert table.record is not None
    stored, stresses = table.origin.table, {name for leg in data.legs.values() for name in leg.stress}
    uses = {stored.columns[at].name: "where" for at in filter_columns(stored, filter_headers(plan)).values()}
    uses |= {one.name: name for one in table.record.channels if (name := find_name(one.label, stresses))}
    uses |= {one.name: "repeats" for one in stored.columns if one.name in data.repeat_columns}
    return uses | dict(table.record.roles)
