"""A life table's rows, checked."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from relpipe.errors import InputError
from relpipe.readers.headers import STATUS_MEANINGS, key
from relpipe.readers.mapped import Mapped, column_meaning
from relpipe.readers.numerals import Floats
from relpipe.readers.records import LifeTable
from relpipe.readers.status import flag, is_found_later, is_status, says_failed
from relpipe.readers.units import factor

Flags = NDArray[np.bool_]


def life_table(table: Mapped) -> LifeTable:
    time, lower, upper, unit = _times(table)
    count = _counts(table)
    latest = np.fmax(time, lower) if upper is None else np.where(np.isfinite(upper), upper, np.fmax(time, lower))
    stated = _failed(table, latest, count)
    failed = np.ones(len(time), bool) if stated is None else stated
    if upper is not None:
        # An interval that never ends is a survivor's.
        failed = failed & (np.isfinite(upper) if stated is None else ~np.isinf(upper))
    start, end = _from_the_start(table, *_intervals(table, time, lower, upper, failed))
    units, legs, modes = (table.names(name) for name in ("unit", "leg", "mode"))
    channels = table.channels(stresses=True)
    kept = count > 0
    return LifeTable(
        lines=table.lines[kept],
        time=start[kept],
        time_upper=end[kept],
        failed=failed[kept],
        count=count[kept],
        time_unit=unit,
        channels=tuple(replace(channel, values=channel.values[kept]) for channel in channels),
        units=None if units is None else units[kept],
        legs=None if legs is None else legs[kept],
        modes=None if modes is None else modes[kept],
        failures_assumed=stated is None and upper is None,
    )


def _times(table: Mapped) -> tuple[Floats, Floats, Floats | None, str | None]:
    """The time, the last inspection passed and the end of the interval, in one unit."""
    stored = table.table.data["elapsed"]
    found: dict[str, tuple[Floats, str | None]] = {}
    if "time" not in table.given and stored.null_count < len(stored):
        found["time"] = stored.to_numpy(), table.table.elapsed_unit
    for name, others in (("time", ("failure_time",)), ("time_lower", ()), ("time_upper", ())):
        at = None if name in found else table.take(name, *others)
        if at is not None and (name in table.given or table.table.columns[at].role != "text"):
            found[name] = table.times(at)
    if not found:
        raise InputError(
            f"{table.where}: no column holds the time. Name it in the plan, as columns: {{time: HEADER}}."
        )
    unit = next((unit for _, unit in found.values() if unit), None)
    scaled = {}
    for name, (values, own) in found.items():
        scale = factor(own, unit) if own else 1.0
        if scale is None:
            raise InputError(f"{table.where}: one time is in {unit} and another in {own}. Use one unit.")
        for row in np.flatnonzero(values < 0)[:1]:
            raise table.error(row, f"the time {values[row]:g} is negative. Times count from the start of the test.")
        scaled[name] = values * scale
    none = np.full(len(table.lines), np.nan)
    return scaled.get("time", none), scaled.get("time_lower", none), scaled.get("time_upper"), unit


def _intervals(
    table: Mapped, time: Floats, lower: Floats, upper: Floats | None, failed: Flags
) -> tuple[Floats, Floats]:
    upper = np.full(len(time), np.nan) if upper is None else np.where(np.isfinite(upper), upper, np.nan)
    inspected = ~np.isnan(lower)
    # Beside a last inspection, as Weibull++ has it, the time is when the row's state was found.
    end = np.where(np.isnan(upper) & inspected, time, upper)
    start = np.where(inspected, lower, time)
    start = np.where(np.isnan(start) & ~np.isnan(end), 0.0, start)
    for row in np.flatnonzero(~np.isfinite(start))[:1]:
        raise table.error(row, "the time is missing. Fill it in, or remove the row.")
    for row in np.flatnonzero(end < start)[:1]:
        raise table.error(
            row, f"the interval ends at {end[row]:g}, before it starts at {start[row]:g}. Correct it."
        )
    for row in np.flatnonzero(~failed & ~inspected & (end > time))[:1]:
        raise table.error(
            row,
            f"it is censored at {time[row]:g}, yet has an end at {end[row]:g}. Mark it failed, or clear the end.",
        )
    return np.where(failed, start, np.fmax(start, end)), np.where(failed & (end > start), end, np.nan)


def _counts(table: Mapped) -> NDArray[np.int64]:
    if (at := table.take("count")) is None:
        return np.ones(len(table.lines), np.int64)
    values = table.numbers(at)[0]
    values = np.where(np.isnan(values), 1.0, values)
    for row in np.flatnonzero((values < 0) | (values > 1e12) | (values != np.rint(values)))[:1]:
        raise table.error(row, f"the count {values[row]:g} is not a whole number of units. Correct it.")
    return values.astype(np.int64)


def _status_column(table: Mapped) -> tuple[int | None, str | None]:
    """The column that tells failures from survivors, and what a 1 in it means."""
    for name in ("failed", "censored", "status"):
        if (at := table.given.get(name)) is not None:
            return at, name if name != "status" else column_meaning(table.table.columns[at])
    at = max(table.named(*STATUS_MEANINGS), key=lambda at: sum(map(is_status, table.texts(at))), default=None)
    return at, None if at is None else column_meaning(table.table.columns[at])


def _failed(table: Mapped, time: Floats, count: NDArray[np.int64]) -> Flags | None:
    at, sense = _status_column(table)
    if at is None:
        return _failed_by_mode(table)
    header, words = table.table.columns[at].name, table.texts(at)
    for row, word in enumerate(words):
        if not is_status(word):
            said = f"the status {word!r} is not known" if word else "the status is missing"
            raise table.error(row, f"{said}. Use failed or censored, F or S, or 1 or 0.")
    flags = [flag(word) for word in words]
    if sense == "censor" and any(value is not None for value in flags):
        sense = _sense_of_censor(table, header, flags, time, count)
    pairs = zip(words, flags, strict=True)
    failed = np.array(
        [says_failed(word) if yes is None else yes != (sense == "censored") for word, yes in pairs], bool
    )
    if at not in table.given.values() and None not in flags:
        _require_flags(table, at, failed, count)
    return failed


def _require_flags(table: Mapped, at: int, failed: Flags, count: NDArray[np.int64]) -> None:
    """Refuses a `Failed` column that counts failures, and so only happens to hold 0 and 1."""
    header = table.table.columns[at].name
    of_a_sample = key(header).startswith("fail") and failed.any() and count.min() == count.max() > 1
    others = [table.texts(other) for other in table.named("censored") if other != at]
    if of_a_sample or any(
        (failed & np.array([flag(word) is not False for word in words])).any() for words in others
    ):
        raise InputError(
            f"{table.where}: {header!r} seems to count failures. Give failures and survivors rows of their own, "
            f"with a status and a count. If it does mark each row, give the plan columns: {{failed: {header}}}."
        )


def _failed_by_mode(table: Mapped) -> Flags | None:
    """A table may write `censored` where a failure has its mode."""
    modes = table.names("mode")
    if modes is None or not any(not mode or says_failed(mode) is False for mode in modes):
        return None
    for row in np.flatnonzero(modes == "")[:1]:
        raise table.error(row, "it has neither a status nor a mode. Write its mode, or censored.")
    return np.array([says_failed(mode) is not False for mode in modes], bool)


def _from_the_start(table: Mapped, start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """A left-censored row with one time failed before it."""
    at, _ = _status_column(table)
    words = table.texts(at) if at is not None else [""] * len(start)
    open_rows = np.array([is_found_later(word) for word in words], bool) & np.isnan(end)
    for row in np.flatnonzero(open_rows):
        if key(words[row]).startswith("interval"):
            raise table.error(row, f"the status is {words[row]!r}, but the interval has no end. Add time_upper.")
    return np.where(open_rows, 0.0, start), np.where(open_rows, start, end)


def _sense_of_censor(
    table: Mapped, header: str, flags: list[bool | None], time: Floats, count: NDArray[np.int64]
) -> str:
    """Under `Censor`, JMP writes 1 for a survivor and Minitab 0. Units that stop together, last, survived."""
    last = time == np.nanmax(time, initial=0)
    at_end = {value for value, is_last in zip(flags, last, strict=True) if is_last}
    if len(at_end) == 1 and count[last].sum() > 1 and len(set(flags)) > 1:
        return "censored" if at_end == {True} else "failed"
    raise InputError(
        f"{table.where}: under {header!r}, 1 could mean censored or failed. Say which in the plan, as "
        f"columns: {{censored: {header}}} or columns: {{failed: {header}}}."
    )
