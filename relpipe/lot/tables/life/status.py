"""Finds the column of a life table that tells failures from survivors, and reads it the right way round."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from relpipe.errors import InputError
from relpipe.lot.tables.columns import Counts, TableColumns, column_meaning, columns_line
from relpipe.lot.tables.life.grouped_counts import ambiguous_counts_error
from relpipe.lot.tables.life.samples import Texts, condition_rows, unknown_columns
from relpipe.plan.yaml_text import scalar
from relpipe.readers.parse.failure_words import flag, is_status, says_failed, says_passed
from relpipe.readers.parse.headers import STATUS_MEANINGS, key, stress_name
from relpipe.stats.estimate import Flags, Floats

_MOST_STATUSES = 4
"""A column with more different cells is no status: exact, left-, right- and interval-censored are four."""


@dataclass(frozen=True, slots=True)
class Status:
    """What a status column says of each row."""

    header: str
    words: Texts
    failed: Flags
    passed: Flags
    """The survivors whose word is the result of an inspection, after which they may have stayed on test."""
    results: bool
    """The header says that the column holds the results of inspections."""
    other_sense: str | None
    """`censored` or `failed`, if a column of 0 and 1 reads better with that meaning for its 1."""


def read_status(table: TableColumns, time: Floats, count: Counts) -> Status | None:
    """Read the status column, or return None if there is none. An unknown status raises InputError."""
    at, sense = _status_column(table)
    if at is None:
        return None
    table.taken[at] = "status"
    header, words = table.columns[at].name, table.texts(at)
    named = bool(table.given.keys() & {"failed", "censored"})
    if named or (says_failed(header) is not None and not all(words)):
        words = _marks_as_flags(words, any_mark=named)
    cells = words.tolist()
    distinct = {word: flag(word) for word in dict.fromkeys(cells)}
    for word in distinct:
        if not is_status(word):
            said = f"the status {word!r} is not known" if word else "the status is missing"
            raise table.error(f"{said}. Use failed or censored, F or S, or 1 or 0.", cells.index(word))
    flags = [distinct[word] for word in cells]
    if sense == "censor" and any(value is not None for value in flags):
        sense = _sense_of_censor(table, header, flags, time, count)
    failed = by_word(
        words, lambda word: says_failed(word) if flag(word) is None else flag(word) != (sense == "censored")
    )
    if not table.status_given and None not in flags:
        _require_flags(table, at, failed)
    results = not table.status_given and key(header).startswith(("result", "fail", "결과", "판정", "고장"))
    passed = ~failed & by_word(words, lambda word: says_passed(word) or (results and flag(word) is not None))
    reversed_ = not named and None not in flags and _reads_better_reversed(table, failed, time, count)
    other = ("failed" if sense == "censored" else "censored") if reversed_ else None
    return Status(header, words, failed, passed, results, other)


def by_word(words: Texts, test: Callable[[str], bool | None]) -> Flags:
    """Flag the cells that pass a test, which is put to each different word once."""
    cells = words.tolist()
    answers = {word: test(word) for word in set(cells)}
    return np.array([answers[word] for word in cells], bool)


def _status_column(table: TableColumns) -> tuple[int | None, str | None]:
    """Return the column that tells failures from survivors, and its meaning, which says what a 1 in it is.

    A header that is itself a status, such as `Runout` or `Broken`, says so too.
    """
    for name in ("failed", "censored"):
        if name in table.given:
            return table.given[name], name
    unnamed = [at for at in unknown_columns(table) if _holds_statuses(table, at)]
    known = max(
        table.named(*STATUS_MEANINGS), key=lambda at: by_word(table.texts(at), is_status).sum(), default=None
    )
    at = table.given.get("status", known if known is not None else next(iter(unnamed), None))
    if at is None:
        return None, None
    survived = says_failed(table.columns[at].name) is False and column_meaning(table.columns[at]) != "censor"
    return at, "censored" if survived else column_meaning(table.columns[at])


def _holds_statuses(table: TableColumns, at: int) -> bool:
    """Tell whether a column of unknown meaning holds several statuses, or flags under a header that is one."""
    if says_failed(table.columns[at].name) is not None:
        return all(flag(word) is not None for word in _marks_as_flags(table.texts(at)))
    words = set(table.texts(at)) if table.columns[at].role == "text" else set()
    return len(words) > 1 and all(says_failed(word) is not None for word in words)


def _marks_as_flags(words: Texts, *, any_mark: bool = False) -> Texts:
    """Write 1 and 0 for a column that has a tick in some rows and nothing in the others."""
    marks = set(words) - {""}
    if len(marks) != 1 or all(words):
        return words
    (mark,) = marks
    ticked = flag(mark) or (not is_status(mark) and (any_mark or mark in "xX*✓✔"))
    return np.where(words == "", "0", "1").astype(object) if ticked else words


def _require_flags(table: TableColumns, at: int, failed: Flags) -> None:
    """Refuse `Failed` beside `Suspended` when both count units, and so only happen to hold 0 and 1."""
    for words in (table.texts(other) for other in table.named("censored") if other != at):
        if (failed & np.array([flag(word) is not False for word in words])).any():
            raise ambiguous_counts_error(table, at)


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
        f"under {header!r}, 1 could mean censored or failed. Say which in the plan, as {_sense_lines(header)}."
    )


def _sense_lines(header: str) -> str:
    """Return the two lines of plan that say what a 1 in a column means."""
    return f"{columns_line('censored', header)} or {columns_line('failed', header)}"


def _reads_better_reversed(table: TableColumns, failed: Flags, time: Floats, count: Counts) -> bool:
    """Tell whether most failures stop together at the end of their leg, after every survivor.

    Units that are listed at one inspection after another may well all have failed by the last.
    """
    names, together = table.names("unit"), 0
    for rows in map(np.array, condition_rows(table)):
        last = rows[time[rows] == np.fmax.reduce(time[rows])]
        if names is not None and set(names[last]) & set(names[np.setdiff1d(rows, last)]) - {""}:
            return False
        if count[last].sum() > 1:
            together += count[last].sum() if failed[last].all() else -count[last[~failed[last]]].sum()
    return bool(together > count[failed].sum() / 2)


def require_no_status(table: TableColumns, time: Floats, open_start: Flags | None) -> None:
    """Refuse to take every row as a failure while a column parts the rows as a status would.

    A column of 0 and 1 does, and so does one whose value picks out the units that stop together at the end. Among
    exact times any few words do. Among intervals they must go with the starts that are missing, at `open_start`.
    """
    for at in unknown_columns(table):
        column, cells = table.columns[at], table.texts(at)
        values = sorted(set(cells))
        if at in table.taken or stress_name(column.label, column.unit) or not 1 < len(values) <= _MOST_STATUSES:
            continue
        if open_start is None:
            coded = column.role == "text" and len(values) < len(cells)
        else:
            coded = any(set(cells[open_start]) == {value} and value not in cells[~open_start] for value in values)
        known = all(flag(value) is not None for value in values if value) or any(map(says_passed, values))
        if known or coded or any(_stop_at_the_end(table, cells == value, time) for value in values):
            raise _possible_status_error(table, at, values)


def _stop_at_the_end(table: TableColumns, picked: Flags, time: Floats) -> bool:
    """Tell whether the picked rows are several, and all stand at the last time of their leg."""
    last = np.zeros(len(time), bool)
    for rows in condition_rows(table):
        last[rows] = time[rows] == np.fmax.reduce(time[rows])
    return bool(last[picked].all() and picked.sum() > 1)


def _possible_status_error(table: TableColumns, at: int, values: list[str]) -> InputError:
    header = table.columns[at].name
    flags = all(flag(value) is not None for value in values if value) or (len(values) == 2 and "" in values)
    fix = (
        f"say what {values[-1]!r} means in the plan, as {_sense_lines(header)}"
        if flags
        else f"write failed or censored in it, and give the plan {columns_line('status', header)}"
    )
    return table.error(
        f"it has no status column, and {header!r} ({', '.join(map(repr, values))}) may be one. If so, {fix}. "
        f"If every row is a failure, add a column Status that says so, or give the plan ignore: [{scalar(header)}]."
    )
