"""Reads the rows of a life table as failures, intervals and survivors, and refuses those that are ambiguous."""

import re
from dataclasses import replace

import numpy as np

from relpipe.lot.tables.columns import MISSING_TIME, NEGATIVE_TIME, Counts, TableColumns, column_meaning
from relpipe.lot.tables.life.grouped_counts import (
    ambiguous_counts_error,
    failures_column,
    require_distinct_survivors,
    unit_groups,
)
from relpipe.lot.tables.life.life_times import censoring_signs, days_between, stored_dates, times_without_signs
from relpipe.lot.tables.life.survivors import modeless_survivors, remarked_survivors
from relpipe.lot.tables.life.unit_counts import require_single_units, unit_counts
from relpipe.lot.tables.records import LifeTable
from relpipe.readers.parse.failure_words import flag, is_found_later, is_status, says_failed, says_passed
from relpipe.readers.parse.headers import BOUND_HEADERS, STATUS_MEANINGS, key
from relpipe.readers.parse.life_times import shows_censoring
from relpipe.stats.estimate import Flags, Floats, Indices
from relpipe.units import factor


def life_table(table: TableColumns) -> LifeTable:
    """Return the checked rows of a life table, or raise InputError at the first that cannot be right.

    Grouped counts are expanded. Otherwise the status column tells failures from survivors. Where there is none,
    censoring signs, open intervals, remarks and modes do, and every other row is a failure.
    """
    time, lower, upper, unit = _times(table)
    if not len(time):
        raise table.error("no row could be read. Give it a time and a Status in each row.")
    count = unit_counts(table)
    if upper is None and (at := failures_column(table, time, count)) is not None:
        rows, start, end, count = map(np.array, zip(*unit_groups(table, at, time, count), strict=True))
        life = _assembled(table, rows, (start, np.where(end > start, end, np.nan)), ~np.isnan(end), count, unit)
        return replace(life, units=None, failures_column=table.columns[at].name)
    if not table.status_given and (counted := table.named("failures")):
        raise table.error(
            f"{table.columns[counted[0]].name!r} counts failures within intervals. Head it Count, "
            "and give the survivors a row with no end. Or keep only the time of each read point."
        )
    latest = np.fmax(time, lower) if upper is None else np.where(np.isfinite(upper), upper, np.fmax(time, lower))
    stated = _read_status(table, latest, count)
    beyond, before = censoring_signs(table)
    failed = ~remarked_survivors(table) & ~beyond if stated is None else stated
    disagree = (failed & beyond) | (~failed & before)
    table.require(~disagree, "the mark on its time and its status disagree. Correct one of them.")
    if upper is not None:
        # An interval that never ends is a survivor's.
        failed = failed & (np.isfinite(upper) if stated is None else ~np.isinf(upper))
    elif stated is None:
        failed = ~modeless_survivors(table, latest, ~failed)
        require_distinct_survivors(table, ~failed & ~_censored_modes(table), failed, latest, count)
    if table.take("count") is None:
        require_single_units(table, failed, latest)
    start, end = _with_left_censoring(table, *_intervals(table, time, lower, upper, failed))
    start, end = np.where(before, 0.0, start), np.where(before, time, end)
    rows = np.flatnonzero(count > 0)
    life = _assembled(table, rows, (start[rows], end[rows]), failed[rows], count[rows], unit)
    unstated = stated is None and upper is None
    return replace(
        _with_subsets(table, life),
        failures_assumed=unstated and bool(failed.all()),
        survivors_from_remarks=unstated and not (failed | beyond | _censored_modes(table)).all(),
        from_dates=stored_dates(table) is not None,
    )


def _censored_modes(table: TableColumns) -> Flags:
    """Find the rows whose mode is a word such as `censored` or `removed`, which ends a unit's test."""
    if (modes := table.names("mode")) is None:
        return np.zeros(len(table.lines), bool)
    return np.array([says_failed(mode) is False and not says_passed(mode) for mode in modes], bool)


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
    )


def _with_subsets(table: TableColumns, life: LifeTable) -> LifeTable:
    """Take Weibull++'s Subset ID as the leg if it divides the survivors too, as no failure mode can."""
    at = table.take("mode")
    if at is None or life.modes is None or life.legs is not None or "mode" in table.given:
        return life
    divides = all(life.modes) and len(set(life.modes[~life.failed])) > 1
    if divides and key(table.columns[at].name) == "subsetid":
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
        if table.columns[at].role == "text" and name == "time" and any(map(shows_censoring, table.texts(at))):
            found[name] = times_without_signs(table, at)
        elif name in table.given or table.columns[at].role != "text":
            found[name] = table.times(at)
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


def _status_column(table: TableColumns) -> tuple[int | None, str | None]:
    """Return the column that tells failures from survivors, and its meaning, which says what a 1 in it is."""
    for name in ("failed", "censored", "status"):
        if (at := table.given.get(name)) is not None:
            return at, name if name != "status" else column_meaning(table.columns[at])
    at = max(table.named(*STATUS_MEANINGS), key=lambda at: sum(map(is_status, table.texts(at))), default=None)
    return at, None if at is None else column_meaning(table.columns[at])


def _read_status(table: TableColumns, time: Floats, count: Counts) -> Flags | None:
    """Return whether each row failed, or None if there is no status column. An unknown status raises InputError."""
    at, sense = _status_column(table)
    if at is None:
        return None
    table.taken[at] = "status"
    header, words = table.columns[at].name, table.texts(at)
    for row, word in enumerate(words):
        if not is_status(word):
            said = f"the status {word!r} is not known" if word else "the status is missing"
            fix = "Use failed or censored, F or S, or 1 or 0."
            if re.fullmatch(r"\d+ ?/ ?\d+", word):
                fix = "Give the two numbers a column each, headed Failures and Sample size."
            raise table.error(f"{said}. {fix}", row)
    flags = [flag(word) for word in words]
    if sense == "censor" and any(value is not None for value in flags):
        sense = _sense_of_censor(table, header, flags, time, count)
    pairs = zip(words, flags, strict=True)
    failed = np.array(
        [says_failed(word) if yes is None else yes != (sense == "censored") for word, yes in pairs], bool
    )
    if not table.status_given and None not in flags:
        _require_flags(table, at, failed)
    inspected = not table.status_given and key(header).startswith(("result", "fail", "결과", "판정", "고장"))
    passed = [says_passed(word) or (inspected and flag(word) is not None) for word in words]
    require_distinct_survivors(table, ~failed & np.array(passed, bool), failed, time, count)
    return failed


def _require_flags(table: TableColumns, at: int, failed: Flags) -> None:
    """Refuse `Failed` beside `Suspended` when both count units, and so only happen to hold 0 and 1."""
    for words in (table.texts(other) for other in table.named("censored") if other != at):
        if (failed & np.array([flag(word) is not False for word in words])).any():
            raise ambiguous_counts_error(table, at)


def _with_left_censoring(table: TableColumns, start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """Turn a left-censored row's one time into the interval from zero to that time."""
    at, _ = _status_column(table)
    words = table.texts(at) if at is not None else [""] * len(start)
    open_rows = np.array([is_found_later(word) for word in words], bool) & np.isnan(end)
    for row in np.flatnonzero(open_rows):
        if key(words[row]).startswith("interval"):
            raise table.error(f"the status is {words[row]!r}, but the interval has no end. Add time_upper.", row)
    return np.where(open_rows, 0.0, start), np.where(open_rows, start, end)


def _sense_of_censor(
    table: TableColumns, header: str, flags: list[bool | None], time: Floats, count: Counts
) -> str:
    """Return what 1 means under `Censor`: `censored`, as JMP writes it, or `failed`, as Minitab does.

    Units that stop together at the last time are taken as the survivors. With no such units, InputError is raised.
    """
    last = time == np.nanmax(time, initial=0)
    at_end = {value for value, is_last in zip(flags, last, strict=True) if is_last}
    if len(at_end) == 1 and count[last].sum() > 1 and len(set(flags)) > 1:
        return "censored" if at_end == {True} else "failed"
    raise table.error(
        f"under {header!r}, 1 could mean censored or failed. Say which in the plan, as "
        f"columns: {{censored: {header}}} or columns: {{failed: {header}}}."
    )
