"""Survivors in a life table that has no status column: told by the failure mode, or in a remark."""

import numpy as np

from relpipe.lot.tables.columns import Flags, TableColumns
from relpipe.lot.tables.grouped_counts import samples, unknown_columns
from relpipe.readers.parse.failure_words import contradicts_survival, mentions_survival, says_failed
from relpipe.readers.parse.headers import key
from relpipe.readers.parse.numbers import Floats

_ADD_STATUS = "Add a Status column, with failed or censored in each row."


def remarked_survivors(table: TableColumns) -> Flags:
    """The rows whose remark or mode says that the unit had not failed."""
    survived = np.zeros(len(table.lines), bool)
    modes = [] if (at := table.take("mode")) is None else [at]
    for at in (*modes, *table.named("note"), *unknown_columns(table)):
        if table.table.columns[at].role != "text":
            continue
        for row, text in enumerate(table.texts(at)):
            if at in modes and (says_failed(text) is False or key(text) in ("none", "없음")):
                survived[row] = True
            elif mentions_survival(text):
                if contradicts_survival(text):
                    raise table.error(row, f"{text!r} could mean a failure or a survivor. {_ADD_STATUS}")
                survived[row] = True
    _require_no_failure_mode(table, survived)
    return survived


def _require_no_failure_mode(table: TableColumns, survived: Flags) -> None:
    """`removed` beside a mode may be a failed unit that was taken out."""
    if (modes := table.names("mode")) is None:
        return
    for row, mode in zip(np.flatnonzero(survived), modes[survived], strict=True):
        empty = key(mode) in ("", "na", "none", "없음")
        if not (empty or says_failed(mode) is False or mentions_survival(mode)):
            raise table.error(row, f"it has the mode {mode!r}, yet a remark says that it survived. {_ADD_STATUS}")


def modeless_survivors(table: TableColumns, time: Floats, survived: Flags) -> Flags:
    """A row with no mode is a survivor's if no failure comes after it. Earlier, it may be a failure too."""
    modes = table.names("mode")
    if modes is None:
        return survived
    blank = np.array([key(mode) in ("", "na") for mode in modes], bool) & ~survived
    for rows in map(np.array, samples(table)):
        last = np.nanmax(time[rows[~(blank | survived)[rows]]], initial=0)
        early = blank[rows] & (time[rows] < last)
        table.require(
            ~early, "it has neither a status nor a mode. Write its mode, or censored.", rows=rows.tolist()
        )
    return survived | blank
