"""Finds a stored table's columns, by the plan's `columns:` or by their headers, and reads their cells."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from relpipe.errors import InputError
from relpipe.lot.tables.records import Channel
from relpipe.plan.yaml_text import scalar
from relpipe.readers.parse.headers import key, meaning, stated_time_unit, stress_name
from relpipe.readers.parse.numbers import parse_numbers, proven_decimal_mark, split_number
from relpipe.readers.table import Column, Table
from relpipe.stats.estimate import Flags, Floats
from relpipe.units import base_unit, time_unit

Counts = NDArray[np.int64]
STRUCTURE = {"unit", "leg", "mode", "count", "status", "censored", "failed"}
STRUCTURE |= {"time", "timestamp", "time_lower", "time_upper"}
"""The names under `columns:` that are neither a stress nor a parameter."""
MISSING_TIME = "the time is missing. Fill it in, or remove the row."
NEGATIVE_TIME = "the time {:g} is negative. Times count from the start of the test."
_NO_CHANNEL = ("index", "unit", "alarm", "summary", "time", "timestamp", "failure_time")
_ABSOLUTE_ZERO = {"°C": -273.15, "°F": -459.67, "K": 0.0}


class TableColumns:
    """A stored table while it is being interpreted. It remembers which columns have been taken for a purpose."""

    def __init__(self, table: Table, file: str, columns: Mapping[str, str], stresses: Collection[str] = ()) -> None:
        self.named_stresses = stresses
        """The stresses that the plan mentions."""
        self.table, self.columns = table, table.columns
        self.place = f"{file}, {table.part}" if table.part else file
        self.lines: NDArray[np.int64] = table.data["line"].to_numpy()
        self.given = {name: at for name, header in columns.items() if (at := self._place(str(header))) is not None}
        """Our name to its column, for the headers that this table has."""
        self.status_given = bool(self.given.keys() & {"failed", "censored", "status"})
        self._word_columns = {column.typed_for: at for at, column in enumerate(table.columns) if column.typed_for}
        self.taken = {at: name for name, at in self.given.items() if name in STRUCTURE}
        """The purpose, such as `status`, of each column that has been taken. Any other must be explained later."""

    def _place(self, header: str) -> int | None:
        """Find a column by its exact header, then by its header loosely spelled, then by its label."""
        columns = self.columns
        for names in ([c.name for c in columns], [key(c.name) for c in columns], [key(c.label) for c in columns]):
            for wanted in filter(None, (header, key(header))):
                if wanted in names:
                    return names.index(wanted)
        return None

    def unplanned(self) -> dict[int, str | None]:
        """Return the meaning of each column that holds no readings and that the plan does not name."""
        return {
            at: column_meaning(column)
            for at, column in enumerate(self.columns)
            if column.role not in ("measured", "setpoint") and at not in self.given.values()
        }

    def named(self, *meanings: str) -> list[int]:
        """Return the columns whose header has one of the meanings, and that the plan does not name."""
        return [at for at, word in self.unplanned().items() if word in meanings]

    def take(self, name: str, *meanings: str) -> int | None:
        """Return the column that the plan gives for `name`, or else the first with one of the meanings, or None.

        The column is then no longer among the `channels`.
        """
        at = self.given.get(name, next(iter(self.named(name, *meanings)), None))
        if at is not None:
            self.taken[at] = name
        return at

    def roles(self) -> dict[str, str]:
        """Return the purpose, such as `unit` or `status`, of each column that has one, by its header."""
        stored = {at: role for at, role in stored_roles(self.table).items() if role not in self.given}
        return {self.columns[at].name: role for at, role in (stored | self.taken).items()}

    def error(self, problem: str, row: int | np.integer | None = None) -> InputError:
        """Return an InputError that names the file, and the line of any `row`."""
        line = "" if row is None else f", line {self.lines[row]}"
        return InputError(f"{self.place}{line}: {problem}")

    def require(self, sound: Flags, problem: str, *values: NDArray[Any], rows: Sequence[int] = ()) -> None:
        """Raise an InputError at the first row that is not `sound`.

        That row's `values`, if any are given, fill the braces in `problem`. Where the arrays cover only some of the
        table's rows, `rows` lists them.
        """
        if not sound.all():
            at = int(sound.argmin())
            text = problem.format(*(each[at] for each in values)) if values else problem
            raise self.error(text, rows[at] if rows else at)

    def texts(self, at: int) -> NDArray[np.object_]:
        """Return a column's cells as text, which is empty where there is no cell."""
        cells = self.table.data[f"c{at}"].to_pylist()
        return np.array(
            ["" if c is None else c if isinstance(c, str) else f"{c:.15g}" for c in cells], dtype=object
        )

    def names(self, name: str) -> NDArray[np.object_] | None:
        """Return each row's `unit`, `leg` or `mode`, or None if no row has one."""
        stored = self.table.data["unit"]
        counts = "count" in self.given and column_meaning(self.columns[self.given["count"]]) == "unit"
        if name == "unit" and name not in self.given and stored.null_count < len(stored) and not counts:
            return stored.fill_null("").to_numpy(zero_copy_only=False)
        at = self.take(name)
        names = None if at is None else self.texts(at)
        return names if names is not None and any(names) else None

    def numbers(self, at: int) -> tuple[Floats, str | None]:
        """Return a column's values and unit. Text is parsed, for a column that only the plan says is numeric."""
        column, cells = self.columns[at], self.table.data[f"c{at}"]
        if cells.type != pa.string():
            return cells.to_numpy(), column.unit
        numbers = [number for cell in cells.unique().drop_null().to_pylist() if (number := split_number(cell))]
        unit = column.unit or next((number.unit for number in numbers if number.unit), None)
        values, bad = parse_numbers(cells.combine_chunks(), proven_decimal_mark(numbers) or ".", unit)
        if len(bad):
            raise self.error(f"{cells[int(bad[0])].as_py()!r} under {column.name!r} is not a number.", bad[0])
        return values, unit

    def times(self, at: int) -> tuple[Floats, str | None]:
        """Return a column's values as times, and their unit: `s`, `min`, `h`, `d` or `cycles` if known."""
        values, unit = self.numbers(at)
        unit = unit or stated_time_unit(self.columns[at].name)
        unit, scale = time_unit(unit) or (unit, 1.0)
        return values * scale, unit

    def channels(self, *, stresses: bool) -> tuple[Channel, ...]:
        """Return the numeric columns not yet taken.

        With `stresses`, `Temp` and the like get the stress's name.
        """
        ours = {at: name for name, at in self.given.items() if name not in STRUCTURE}
        labels = {key(column.label) for column in self.columns} | set(ours.values())
        channels = []
        for at, column in enumerate(self.columns):
            if at not in ours and (at in self.taken or not self._is_channel(at)):
                continue
            values, unit = self.numbers(at)
            label = ours.get(at, column.label)
            stress = stress_name(label, unit) if stresses and at not in ours else None
            if stress and (stress not in labels or key(label) == stress):
                label = stress
                labels.add(stress)
            if stresses and label == "temperature":
                self._require_real_temperature(values, unit)
            setpoint, measured = column.role == "setpoint", column.role == "measured" or at in ours
            channels.append(Channel(column.name, label, unit, values, setpoint, self._words(column), measured))
        return tuple(channels)

    def _words(self, column: Column) -> dict[int, str]:
        """Return, by row, the words that were typed in a column of readings."""
        at = self._word_columns.get(column.name)
        return {} if at is None else {row: text for row, text in enumerate(self.texts(at)) if text}

    def _is_channel(self, at: int) -> bool:
        column, cells = self.columns[at], self.table.data[f"c{at}"]
        if column.role != "number":
            return column.role != "text"
        return (
            cells.null_count < len(cells) and column_meaning(column) not in _NO_CHANNEL and column.label != "time"
        )

    def _require_real_temperature(self, values: Floats, unit: str | None) -> None:
        scale = (base_unit(unit) or ("°C",))[0]
        impossible = np.isfinite(values) & (values <= _ABSOLUTE_ZERO.get(scale, -np.inf))
        problem = f"the temperature {{:g}} {scale} is at or below absolute zero. Correct it."
        self.require(~impossible, problem, values)


def column_meaning(column: Column) -> str | None:
    """Return the meaning of a column's header, or the `status` or `time` that the reader labelled it with."""
    return column.label if column.label in ("status", "time") else meaning(column.name)


def stored_roles(table: Table) -> dict[int, str]:
    """Find the columns from which the reader took each row's `unit` and its elapsed `time`."""
    data, roles = table.data, dict[str, int]()
    elapsed = data["elapsed"].to_numpy() if data["elapsed"].null_count < len(data) else None
    for at, column in enumerate(table.columns):
        cells = data[f"c{at}"]
        if column.role == "text" and cells.null_count < len(data) and cells.equals(data["unit"]):
            roles.setdefault("unit", at)
        elif column.role == "number" and elapsed is not None:
            scale = (time_unit(column.unit) or ("", 1.0))[1]
            if np.array_equal(cells.to_numpy() * scale, elapsed, equal_nan=True):
                roles.setdefault("time", at)
    return {at: role for role, at in roles.items()}


def columns_line(role: str, header: str) -> str:
    """Return the line of plan that gives a column a role, such as `leg`."""
    return f"columns: {{{role}: {scalar(header)}}}"
