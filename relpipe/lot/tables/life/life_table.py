"""Reads the rows of a life table as failures, intervals and survivors, and refuses those that are ambiguous."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from relpipe.errors import InputError
from relpipe.lot.tables.columns import MISSING_TIME, NEGATIVE_TIME, Counts, TableColumns
from relpipe.lot.tables.life.counted_inspections import (
    CountedRows,
    followed,
    inspected_samples,
    require_distinct_survivors,
)
from relpipe.lot.tables.life.grouped_counts import counted_failures, counted_samples, failures_column, unit_groups
from relpipe.lot.tables.life.life_times import censoring_signs, days_between, stored_dates, text_times
from relpipe.lot.tables.life.ratio_cells import ratio_column, read_ratios
from relpipe.lot.tables.life.samples import Rows, Samples, label_columns
from relpipe.lot.tables.life.second_counts import second_counts
from relpipe.lot.tables.life.status import Status, by_word, read_status, require_no_status
from relpipe.lot.tables.life.survivors import modeless_survivors, remarked_survivors
from relpipe.lot.tables.life.unit_counts import require_single_units, unit_counts
from relpipe.lot.tables.read_points import ReadPoint
from relpipe.lot.tables.records import LifeTable
from relpipe.readers.parse.failure_words import is_found_later, says_failed, says_passed
from relpipe.readers.parse.headers import BOUND_HEADERS, key
from relpipe.readers.parse.life_times import is_written_life
from relpipe.stats.estimate import Flags, Floats, Indices
from relpipe.units import factor


def life_table(table: TableColumns, point: ReadPoint | None = None) -> LifeTable:
    """Return the checked rows of a life table, or raise InputError at the first that cannot be right.

    Grouped counts are expanded. Otherwise the status column tells failures from survivors. Where there is none,
    censoring signs, open intervals, remarks and modes do, and every other row is a failure. A table with no times
    is one inspection, at the `point` that it is named for.
    """
    none = np.full(len(table.lines), np.nan)
    time, lower, upper, unit = (
        _times(table) if point is None else (np.full_like(none, point.age), none, None, point.unit)
    )
    if not len(time):
        raise table.error("no row could be read. Give it a time and a Status in each row.")
    life = (upper is None and _grouped_counts(table, time, unit)) or _listed_units(table, time, lower, upper, unit)
    return replace(life, named_for_age=point is not None)


def _grouped_counts(table: TableColumns, time: Floats, unit: str | None) -> LifeTable | None:
    """Expand a table that counts the failures in a sample at each read point. Return None for any other."""
    if (at := ratio_column(table)) is not None:
        table.taken[at] = "failures"
        table.require(~np.isnan(time), MISSING_TIME)
        failures, count = read_ratios(table, at, time)
    elif (at := failures_column(table, time, count := unit_counts(table))) is not None:
        failures = counted_failures(table, at, time, count)
    else:
        return None
    contrary = tuple(second_counts(table, at, time, count, failures))

    def expanded(groups: list[Rows]) -> LifeTable:
        found = unit_groups(table, at, groups, time, count, failures)
        rows, start, end, units = map(np.array, zip(*found, strict=True))
        life = _assembled(table, rows, (start, np.where(end > start, end, np.nan)), ~np.isnan(end), units, unit)
        return replace(life, units=None, failures_column=table.columns[at].name, second_counts=contrary)

    return _by_samples(counted_samples(table, time, count, failures), expanded)


def _by_samples(samples: Samples, build: Callable[[list[Rows]], LifeTable]) -> LifeTable:
    """Build the table from its samples, and beside it the other reading of a doubtful column, if there is one."""
    life = replace(build(samples.groups), sample_columns=samples.told_by)
    with suppress(InputError):
        if samples.otherwise is not None:
            return replace(life, doubtful_column=samples.doubtful, otherwise=build(samples.otherwise))
    return life


def _listed_units(
    table: TableColumns, time: Floats, lower: Floats, upper: Floats | None, unit: str | None
) -> LifeTable:
    """Read a table in which all the units of a row share their fate."""
    if not table.status_given and (counted := table.named("failures")):
        raise table.error(
            f"{table.columns[counted[0]].name!r} counts failures within intervals. Head it Count, "
            "and give the survivors a row with no end. Or keep only the time of each read point."
        )
    count, begin = unit_counts(table), np.fmax(time, lower)
    latest = begin if upper is None else np.where(np.isfinite(upper), upper, begin)
    status = read_status(table, latest, count)
    beyond, before = censoring_signs(table)
    failed, passed = _outcomes(table, status, latest, upper, (beyond, before))
    if status is None and failed.all():
        require_no_status(table, latest, None if upper is None else np.isnan(begin))
    start, end = _intervals(table, time, lower, upper, failed)
    if status is not None:
        before = before | _left_censored(table, status, end)
    start, end = np.where(before, 0.0, start), np.where(before, start, end)

    def listed(start: Floats, end: Floats, count: Counts) -> LifeTable:
        rows, unstated = np.flatnonzero(count > 0), status is None and upper is None
        life = _assembled(table, rows, (start[rows], end[rows]), failed[rows], count[rows], unit)
        return replace(
            _with_subsets(table, life),
            failures_assumed=unstated and bool(failed.all()),
            survivors_from_remarks=unstated and not (failed | beyond | _censored_modes(table)).all(),
            from_dates=stored_dates(table) is not None,
            other_sense=(status.header, status.other_sense) if status and status.other_sense else None,
        )

    def inspected(groups: list[Rows]) -> LifeTable:
        since, added = followed(counts, groups)
        found = failed & (latest > since)
        life = listed(np.where(found, since, start), np.where(found, latest, end), added)
        return replace(life, failures_column=status.header if status else None, other_sense=None)

    modes = table.names("mode")
    counts = CountedRows(latest, failed, count, np.full(len(time), "", object) if modes is None else modes)
    nameless = status if table.names("unit") is None and np.isnan(end).all() else None
    if nameless and (samples := inspected_samples(table, counts, results=nameless.results and count.max() > 1)):
        return _by_samples(samples, inspected)
    require_distinct_survivors(table, passed, counts)
    if table.take("count") is None:
        require_single_units(table, failed, latest)
    return listed(start, end, count)


def _outcomes(
    table: TableColumns, status: Status | None, time: Floats, upper: Floats | None, signs: tuple[Flags, Flags]
) -> tuple[Flags, Flags]:
    """Return the rows that failed, and the survivors that may have stayed on test. `signs` are `>` and `<`."""
    beyond, before = signs
    failed = ~remarked_survivors(table) & ~beyond if status is None else status.failed
    disagree = (failed & beyond) | (~failed & before)
    table.require(~disagree, "the mark on its time and its status disagree. Correct one of them.")
    passed = np.zeros(len(time), bool) if status is None else status.passed
    if upper is not None:
        # An interval that never ends is a survivor's.
        return failed & (np.isfinite(upper) if status is None else ~np.isinf(upper)), passed
    if status is None:
        failed = ~modeless_survivors(table, time, ~failed)
        passed = ~failed & ~_censored_modes(table)
    return failed, passed


def _censored_modes(table: TableColumns) -> Flags:
    """Find the rows whose mode is a word such as `censored` or `removed`, which ends a unit's test."""
    if (modes := table.names("mode")) is None:
        return np.zeros(len(table.lines), bool)
    return by_word(modes, lambda mode: says_failed(mode) is False and not says_passed(mode))


def _assembled(
    table: TableColumns, rows: Indices, times: tuple[Floats, Floats], failed: Flags, count: Counts, unit: str | None
) -> LifeTable:
    """Build a LifeTable whose names and stresses come from these `rows` of the table."""
    units, legs, modes = (table.names(name) for name in ("unit", "leg", "mode"))
    return LifeTable(
        lines=table.lines[rows],
        time=times[0],
        time_upper=times[1],
        failed=failed,
        count=count,
        time_unit=unit,
        channels=tuple(replace(one, values=one.values[rows]) for one in table.channels(stresses=True)),
        units=None if units is None else units[rows],
        legs=None if legs is None else legs[rows],
        modes=None if modes is None else modes[rows],
        labels={name: cells[rows] for name, cells in label_columns(table).items()},
    )


def _with_subsets(table: TableColumns, life: LifeTable) -> LifeTable:
    """Take Weibull++'s Subset ID as the leg if it divides the survivors too, as no failure mode can."""
    at = table.take("mode")
    if at is None or life.modes is None or life.legs is not None or "mode" in table.given:
        return life
    divides = all(life.modes) and len(set(life.modes[~life.failed])) > 1
    if divides and key(table.columns[at].name) == "subsetid":
        table.taken[at] = "leg"
        return replace(life, legs=life.modes, modes=None)
    return life


def _times(table: TableColumns) -> tuple[Floats, Floats, Floats | None, str | None]:
    """Return each row's time, last inspection passed and end of interval, all in one unit, and that unit.

    What a row does not give is NaN. The ends are None if no column holds them.
    """
    stored, none = table.table.data["elapsed"], np.full(len(table.lines), np.nan)
    if "time" not in table.given and (dates := stored_dates(table)):
        return days_between(table, dates), none, None, "d"
    found: dict[str, tuple[Floats, str | None]] = {}
    if "time" not in table.given and stored.null_count < len(stored):
        found["time"] = stored.to_numpy(), table.table.elapsed_unit
    for name, others in (("time", ("failure_time",)), ("time_lower", ()), ("time_upper", ())):
        at = None if name in found else table.take(name, *others)
        if at is None and "time" not in found:
            numeric = [key(column.label) if column.role == "number" else "" for column in table.columns]
            at = numeric.index(BOUND_HEADERS[name]) if BOUND_HEADERS.get(name) in numeric else None
        if at is None:
            continue
        table.taken[at] = name
        if table.columns[at].role == "text" and any(map(is_written_life, table.texts(at))):
            found[name] = text_times(table, at)
        elif name in table.given or table.columns[at].role != "text":
            found[name] = table.times(at)
        else:
            del table.taken[at]
    if not found:
        raise table.error("no column holds the time. Name it in the plan, as columns: {time: HEADER}.")
    unit = next((unit for _, unit in found.values() if unit), None)
    scaled = {}
    for name, (values, own) in found.items():
        scale = factor(own, unit) if own else 1.0
        if scale is None:
            raise table.error(f"one time is in {unit} and another in {own}. Use one unit.")
        table.require(~(values < 0), NEGATIVE_TIME, values)
        scaled[name] = values * scale
    return scaled.get("time", none), scaled.get("time_lower", none), scaled.get("time_upper"), unit


def _intervals(
    table: TableColumns, time: Floats, lower: Floats, upper: Floats | None, failed: Flags
) -> tuple[Floats, Floats]:
    """Return each row's `LifeTable.time` and `LifeTable.time_upper`, from the times that it states."""
    upper = np.full(len(time), np.nan) if upper is None else np.where(np.isfinite(upper), upper, np.nan)
    inspected = ~np.isnan(lower)
    # Beside a last inspection, as Weibull++ has it, the time is when the row's state was found.
    end = np.where(np.isnan(upper) & inspected, time, upper)
    start = np.where(inspected, lower, time)
    start = np.where(np.isnan(start) & ~np.isnan(end), 0.0, start)
    table.require(np.isfinite(start), MISSING_TIME)
    table.require(~(end < start), "the interval ends at {:g}, before it starts at {:g}. Correct it.", end, start)
    problem = "it is censored at {:g}, yet has an end at {:g}. Mark it failed, or clear the end."
    table.require(failed | inspected | ~(end > time), problem, time, end)
    return np.where(failed, start, np.fmax(start, end)), np.where(failed & (end > start), end, np.nan)


def _left_censored(table: TableColumns, status: Status, end: Floats) -> Flags:
    """Find the rows that failed at some time before their one time. An interval with no end raises InputError."""
    open_rows = by_word(status.words, is_found_later) & np.isnan(end)
    for row in np.flatnonzero(open_rows):
        if key(word := status.words[row]).startswith("i"):
            raise table.error(f"the status is {word!r}, but the interval has no end. Add time_upper.", row)
    return open_rows
