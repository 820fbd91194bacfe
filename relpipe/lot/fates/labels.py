"""Find the columns that single out no unit, but by which the outcomes differ: a supplier, a supply, a prior age."""

from collections.abc import Callable, Collection, Iterator, Sequence

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.fates.cells import as_text
from relpipe.lot.fates.columns import PooledColumn
from relpipe.lot.fates.known_units import KnownUnits, UnitKey
from relpipe.lot.tables.selection import ignore_line
from relpipe.lot.types.inputs import Series
from relpipe.messages import Message, figure
from relpipe.plan.plan import Plan
from relpipe.plan.yaml_text import scalar
from relpipe.readers.parse.headers import TIME_MEANINGS, meaning, stated_time_unit
from relpipe.stats.columns.label_effect import lives_differ, spikes
from relpipe.stats.columns.numeric_labels import are_serial_numbers, may_be_earlier_age, size_classes, tracks_life
from relpipe.stats.estimate import Floats, Indices
from relpipe.units import time_unit

Passes = Callable[[Collection[UnitKey]], bool]
"""Tells whether some of the lot's units would pass by themselves."""

_LEVEL = 0.01
"""The chance that a lot is questioned for labels that have no effect, shared among its labels."""
_MOST_LABELS = 200


def unit_label_findings(
    plan: Plan, pools: Sequence[PooledColumn], units: KnownUnits, passes: Passes
) -> Iterator[tuple[PooledColumn, Finding]]:
    """Yield each column of unit labels by which the lives differ within a leg, with its finding.

    It is a blocker unless the poorest label's units pass by themselves.
    """
    outcomes = units.outcomes if pools else []
    unit = np.array([units.number[one.leg, one.unit] for one in outcomes], np.intp)
    time, count = (np.array([getattr(one, name) for one in outcomes], float) for name in ("latest_age", "count"))
    failed = np.array([one.status != "censored" for one in outcomes], bool)
    for pool in pools:
        row = np.full(len(units.keys), -1)
        for among in (np.arange(len(pool.unit)), np.flatnonzero(pool.filled)):
            row[pool.unit[among[::-1]]] = among[::-1]
        has = row[unit] >= 0
        cells, leg = pool.cells[row[unit[has]]], units.leg[unit[has]]
        if cells.dtype.kind == "f" and any(part.table.lives for part in pool.parts):
            if _may_be_age(pool, cells, time[has], failed[has]):
                yield pool, _earlier_age(plan, pool)
                continue
            if tracks_life(cells, time[has], leg):
                continue
        if not failed[has].any() or (classes := _classes(cells)) is None:
            continue
        effect = lives_differ(time[has], failed[has], classes[0], leg, count[has])
        if effect.p < _LEVEL / len(pools):
            poorest = {units.keys[one] for one in unit[has][classes[0] == effect.poorest]}
            yield pool, _lives_differ(plan, pool, classes[1][effect.poorest], effect.p, safe=passes(poorest))


def _classes(cells: np.ndarray) -> tuple[Indices, list[str]] | None:
    """Number the labels, and spell each as `where` takes it. Return None if each unit has its own."""
    names, label = np.unique(as_text(cells), return_inverse=True)
    if len(names) <= min(len(cells) / 2, _MOST_LABELS):
        return label, [name if cells.dtype.kind == "f" and name else scalar(name) for name in names]
    if cells.dtype.kind != "f" or not np.isfinite(cells).all() or are_serial_numbers(cells):
        return None
    label = size_classes(cells)
    return label, [f"[{cells[label == one].min():g}, {cells[label == one].max():g}]" for one in np.unique(label)]


def _may_be_age(pool: PooledColumn, values: Floats, time: Floats, failed: np.ndarray) -> bool:
    column = pool.column
    if column.unit and not time_unit(column.unit):
        return False
    timed = bool(time_unit(stated_time_unit(column.name))) or meaning(column.name) in TIME_MEANINGS
    return may_be_earlier_age(values, time, failed, known_as_time=timed)


def _earlier_age(plan: Plan, pool: PooledColumn) -> Finding:
    text = Message(
        "Column {column} looks like an earlier age of each unit: {cells}. If the units came on test at those ages, "
        "no failure before them could have been seen, and a fit that counts those hours is too hopeful. If it is "
        "the last inspection that each passed, give the plan {columns}. If it is neither, give it {ignore}.",
        column=pool.column.name,
        cells=pool.quote(pool.filled),
        columns=f"columns: {{time_lower: {scalar(pool.column.name)}}}",
        ignore=ignore_line(plan, [pool.column.name]),
    )
    return Finding("column-unexplained", "blocker", text)


def _lives_differ(plan: Plan, pool: PooledColumn, poorest: str, p: float, *, safe: bool) -> Finding:
    name = pool.column.name
    values = {
        "column": name,
        "place": pool.parts[0].table.table.origin.place,
        "poorest": poorest,
        "p": figure(p, 1),
    }
    where = f"where: {{{scalar(name)}: {poorest}}}"
    if safe:
        text = Message(
            "Lives differ by column {column} of {place} (p = {p}), and are shortest at {poorest}. The verdict does "
            "not hang on it, but the estimates are of all units together. For those alone, give the plan {where}.",
            **values,
            where=where,
        )
        return Finding("label-matters", "warning", text)
    text = Message(
        "Lives differ by column {column} of {place} (p = {p}). They are shortest at {poorest}, and those units do "
        "not pass by themselves. Judge a supplier, a batch or a design by itself, as with {where} in the plan. "
        "Give a stress its law. If the units are meant to be judged as one mix, give the plan {ignore}.",
        **values,
        where=where,
        ignore=ignore_line(plan, [name]),
    )
    return Finding("label-matters", "blocker", text)


def row_label_findings(
    plan: Plan, pools: Sequence[PooledColumn], units: KnownUnits, series: Sequence[Series]
) -> Iterator[tuple[PooledColumn, Finding]]:
    """Yield each label of rows or readouts under which the readings jump away and back, with its finding."""
    jumps: dict[int, list[float]] = {}
    for one in series if pools else ():
        if (found := spikes(one.value)).any() and (one.leg, one.unit) in units.number:
            jumps.setdefault(units.number[one.leg, one.unit], []).extend(one.time[found])
    for pool in pools if jumps else ():
        jumped = np.zeros(len(pool.unit), bool)
        for unit, ages in jumps.items():
            jumped |= (pool.unit == unit) & np.isin(pool.age, ages)
        texts = as_text(pool.cells)
        for text in set(texts[jumped]):
            own = (texts == text) & (pool.readout > 0) & (pool.readout < pool.readout.max())
            if own.sum() > 2 and jumped[own].mean() > 0.9 and jumped[texts != text].mean() < 0.1:
                yield pool, _readings_differ(plan, pool, texts, text)
                break


def _readings_differ(plan: Plan, pool: PooledColumn, texts: np.ndarray, text: str) -> Finding:
    others, counts = np.unique(texts[texts != text], return_counts=True)
    usual = others[counts.argmax()]
    message = Message(
        "The readings jump away and back where column {column} holds {cells}. If those rows were measured under "
        "other conditions, give the plan {where}. If they are to count, give it {ignore}.",
        column=pool.column.name,
        cells=pool.quote(texts == text),
        where=f"where: {{{scalar(pool.column.name)}: {usual if pool.cells.dtype.kind == 'f' else scalar(usual)}}}",
        ignore=ignore_line(plan, [pool.column.name]),
    )
    return Finding("label-matters", "blocker", message)
