"""Tells the survivors in a life table that has no status column, by their failure mode or a remark."""

import numpy as np

from relpipe.lot.tables.columns import TableColumns
from relpipe.lot.tables.life.samples import sample_rows, unknown_columns
from relpipe.readers.parse.failure_words import contradicts_survival, mentions_survival, says_failed
from relpipe.readers.parse.headers import key
from relpipe.stats.estimate import Flags, Floats

_ADD_STATUS = "Add a Status column, with failed or censored in each row."


def remarked_survivors(table: TableColumns) -> Flags:
    """Find the rows whose remark or mode says that the unit had not failed.

    One that is unclear raises InputError.
    """
    survived = np.zeros(len(table.lines), bool)
    modes = [] if (at := table.take("mode")) is None else [at]
    for at in (*modes, *table.named("note"), *unknown_columns(table)):
        if table.columns[at].role != "text":
            continue
        for row, text in enumerate(table.texts(at)):
            if at in modes and (says_failed(text) is False or key(text) in ("none", "없음")):
                survived[row] = True
            elif mentions_survival(text):
                if contradicts_survival(text):
                    raise table.error(f"{text!r} could mean a failure or a survivor. {_ADD_STATUS}", row)
                survived[row] = True
                table.taken.setdefault(at, "status")
    _require_no_failure_mode(table, survived)
    return survived


def _require_no_failure_mode(table: TableColumns, survived: Flags) -> None:
    """Refuse a survivor that has a failure mode. `removed` beside one may be a failed unit that was taken out."""
    if (modes := table.names("mode")) is None:
        return
    for row, mode in zip(np.flatnonzero(survived), modes[survived], strict=True):
        empty = key(mode) in ("", "na", "none", "없음")
        if not (empty or says_failed(mode) is False or mentions_survival(mode)):
            raise table.error(f"it has the mode {mode!r}, yet a remark says that it survived. {_ADD_STATUS}", row)


def modeless_survivors(table: TableColumns, time: Floats, survived: Flags) -> Flags:
    """Add to `survived` the rows that have no mode, in a table that gives modes.

    Such a row is a survivor's only if no failure in its sample comes after it. An earlier one may be a failure too,
    and raises InputError.
    """
    modes = table.names("mode")
    if modes is None:
        return survived
    blank = np.array([key(mode) in ("", "na") for mode in modes], bool) & ~survived
    for rows in map(np.array, sample_rows(table)):
        last = np.nanmax(time[rows[~(blank | survived)[rows]]], initial=0)
        problem = "it has neither a status nor a mode. Write its mode, or censored."
        table.require(~(blank[rows] & (time[rows] < last)), problem, rows=rows.tolist())
    return survived | blank
