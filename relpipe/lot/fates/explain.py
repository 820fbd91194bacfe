"""Give every table, column and note of a lot's files its fate, and report what is left unexplained."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from relpipe.findings import Finding
from relpipe.lot.dataset.build import LotDataset
from relpipe.lot.fates.columns import ColumnPart, PooledColumn, column_fate, pool_columns
from relpipe.lot.fates.known_units import KnownUnits
from relpipe.lot.fates.labels import Passes, row_label_findings, unit_label_findings
from relpipe.lot.fates.notes import column_texts, failed_names, fewest, row_texts, table_notes, weigh_texts
from relpipe.lot.fates.placed_tables import PlacedTable, place_tables
from relpipe.lot.fates.plan_choices import choice_findings, stated_choices
from relpipe.lot.fates.unused_tables import lost_readings, place_by_names, unknown_sheet
from relpipe.lot.fates.what_was_read import columns_read, lines_left_out, unused_table, used_table
from relpipe.lot.tables.sources import LotTable, input_file
from relpipe.lot.types.fates import HARMLESS, IGNORED, UNEXPLAINED, Fate, TableRead
from relpipe.lot.types.inputs import LotFiles
from relpipe.lot.types.lot import InputFile
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.readers.table import Table

_LIKE_OUTCOMES = Message("It labels the units, and their outcomes do not differ by it.")


@dataclass(frozen=True, slots=True)
class Explanation:
    """What was read from each file, the findings on what is unexplained, and what the plan left out."""

    inputs: tuple[InputFile, ...]
    findings: tuple[Finding, ...]
    assumptions: tuple[Message, ...]


def explain_files(
    plan: Plan, files: LotFiles, data: LotDataset, outcomes: Sequence[UnitResult], passes: Passes
) -> Explanation:
    """Account for all that the lot's files hold. `outcomes` are those of its units."""
    keys = [(one.leg, one.unit) for one in data.readings] + [key for one in data.recorded_rows for key in one.units]
    units = KnownUnits(plan, keys, outcomes, data.no_units)
    used = {id(one.table): one for one in place_tables(plan, data, units)}
    unused = [one for one in data.tables if id(one) not in used and one.passed_over not in ("by plan", "unread")]
    ledger = _Ledger(plan, units)
    unused = [one for one in unused if not ledger.holds_readings(one, list(used.values()))]
    placed_by_names = [place_by_names(one, units) for one in unused]
    ledger.findings += [unknown_sheet(one) for one in placed_by_names if one.table.passed_over == "unknown"]
    pools, shared = pool_columns([*used.values(), *placed_by_names], units)
    ledger.weigh_columns(pools, data, passes)
    ledger.weigh_texts([*used.values(), *placed_by_names], shared)

    value_units = {**data.logged_units, **{name: one.unit for name, one in plan.parameters.items() if one.unit}}
    tables: dict[tuple[str, str], list[TableRead]] = {}
    for table in data.tables:
        fates, placed = ledger.columns.get(id(table), {}), used.get(id(table))
        read = (
            used_table(placed, fates, value_units) if placed else unused_table(table, ledger.fate_of(table), fates)
        )
        tables.setdefault((table.source.file, table.source.sha256), []).append(read)
    inputs = [
        replace(input_file(one, "lot"), tables=tuple(tables.get((one.file, one.sha256), ())))
        for one in files.sources
    ]
    return Explanation(
        inputs=(*inputs, *_chamber_files(files, data)),
        findings=(*choice_findings(plan, data.tables), *ledger.findings),
        assumptions=tuple(stated_choices(plan, data.tables)),
    )


class _Ledger:
    """The fates that have been given so far, and the findings on the unexplained ones."""

    def __init__(self, plan: Plan, units: KnownUnits) -> None:
        self._plan, self._units = plan, units
        self.findings: list[Finding] = []
        self.columns: dict[int, dict[str, Fate]] = {}
        """The fate of each leftover column, by its table's identity and its header."""
        self._doubted: dict[int, Message] = {}

    def _set(self, parts: Sequence[ColumnPart], fate: Fate) -> None:
        for part in parts:
            if fate.use == UNEXPLAINED or not part.column.typed_for:
                self.columns.setdefault(id(part.table.table), {})[part.column.name] = fate

    def holds_readings(self, table: LotTable, used: Sequence[PlacedTable]) -> bool:
        """Tell whether an unused table has columns like the used ones, and report it if so."""
        if finding := lost_readings(self._plan, table, used, self._units):
            self.findings.append(finding)
            self._doubted[id(table)] = Message("It has columns like those that the verdict rests on.")
        return finding is not None

    def weigh_columns(self, pools: Sequence[PooledColumn], data: LotDataset, passes: Passes) -> None:
        """Judge each column by its cells, and then each harmless label by the outcomes."""
        of_units, of_rows = [], []
        for pool in sorted(pools, key=lambda pool: pool.column.typed_for is not None):
            fate, rule, findings = column_fate(self._plan, pool, self._units)
            self._set(pool.parts, fate)
            self.findings += findings
            if pool.column.typed_for or pool.column.name in pool.parts[0].table.uses:
                continue
            if rule == "unit":
                of_units.append(pool)
                self._set(pool.parts, Fate(HARMLESS, _LIKE_OUTCOMES))
            elif rule in ("readout", "spread"):
                of_rows.append(pool)
        for pool, finding in (
            *unit_label_findings(self._plan, of_units, self._units, passes),
            *row_label_findings(self._plan, of_rows, self._units, data.series),
        ):
            self._set(pool.parts, Fate(UNEXPLAINED, Message("The outcomes differ by it.")))
            self.findings.append(finding)

    def weigh_texts(self, tables: Sequence[PlacedTable], shared: Sequence[ColumnPart]) -> None:
        """Judge the tables' notes and names, and the columns whose cells belong to no one unit."""
        self._set(shared, Fate(HARMLESS, Message("It names no unit, and reports no failure.")))
        numbers = [part for part in shared if part.table.readings and part.column.role != "text"]
        self._set(numbers, Fate(HARMLESS, Message("It is no unit's reading under this plan.")))
        texts = [note for table in tables for note in table_notes(table, self._units)]
        texts += failed_names(tables, self._units)
        texts += [text for table in tables if not table.uses for text in row_texts(table.table)]
        texts += [
            text for part in shared if part.table.readings for text in column_texts(part.table.table, part.at)
        ]
        found = list(weigh_texts(self._plan, texts, self._units))
        self.findings += fewest([finding for _, finding in found])
        for text, _ in found:
            reason = self._doubted[id(text.table)] = Message("It speaks of a unit or of a failure.")
            if text.column:
                self.columns[id(text.table)][text.column] = Fate(UNEXPLAINED, reason)

    def fate_of(self, table: LotTable) -> Fate:
        """Return the fate of a table that was not used."""
        if table.passed_over == "by plan":
            return Fate(IGNORED, Message("The plan's sheets or where leaves it out."))
        if table.passed_over == "unread":
            return Fate(UNEXPLAINED, Message("It could not be read."))
        if not (table.stored.has_grid or table.stored.notes):
            return Fate(HARMLESS, Message("{items}", items=table.stored.reasons[:1]))
        unexplained = (one for one in self.columns.get(id(table), {}).values() if one.use == UNEXPLAINED)
        if id(table) in self._doubted:
            return Fate(UNEXPLAINED, self._doubted[id(table)])
        return next(
            unexplained, Fate(HARMLESS, Message("It holds none of the lot's readings, and singles out no unit."))
        )


def _chamber_files(files: LotFiles, data: LotDataset) -> Iterator[InputFile]:
    """Record the chambers' logs, of which only the time and the chosen sensors are used."""
    sensors = {place: quantity for clock in data.clocks.values() for place, quantity in clock.sensors.items()}
    for chamber, sources in files.chambers.items():
        for source in sources:
            tables = tuple(_chamber_table(f"{chamber}/{source.file}", table, sensors) for table in source.tables)
            yield replace(input_file(source, "chamber"), tables=tables)


def _chamber_table(file: str, table: Table, sensors: Mapping[tuple[str, str], str]) -> TableRead:
    other = Fate(HARMLESS, Message("It is not the sensor that times a leg."))
    fates = {
        one.name: Fate(sensors[file, one.name]) if (file, one.name) in sensors else other for one in table.columns
    }
    columns = columns_read(table, fates.get)
    if all(fate is other for fate in fates.values()):
        return TableRead(table.part, table.kind, other, 0, columns=columns)
    return TableRead(table.part, table.kind, None, len(table.data), tuple(lines_left_out(table)), columns)
