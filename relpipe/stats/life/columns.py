"""Check a caller's arrays or DataFrame once. An error names the row, counting from 0."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from relpipe.errors import InputError
from relpipe.stats.estimate import Flags, Floats

_FAILED = ("failed", "failure", "fail", "f", "1", "1.0", "true")
_CENSORED = ("censored", "suspended", "survived", "s", "c", "0", "0.0", "false")
_NOT_STRESSES = {"time", "status", "time_upper", "count", "mode"}


def require(good: Flags, name: str, values: NDArray[Any], fix: str) -> None:
    """Raise an InputError that names the first row that is not `good`, its value and the `fix`."""
    if not good.all():
        row = int(good.argmin())
        raise InputError(f"Row {row}: {name} is {values[row : row + 1].tolist()[0]!r}. {fix}")


class Columns:
    """A caller's columns, looked up by name.

    Arrays given by name take the place of a table's columns, whose headers match in any letter case.
    """

    def __init__(self, data: Any, given: Mapping[str, ArrayLike | None]) -> None:
        is_table = isinstance(data, Mapping) or hasattr(data, "columns")
        self._table = data if is_table else {"time": data}
        self._headers = {str(header).strip().lower(): header for header in self._table}
        self._given = {name: values for name, values in given.items() if values is not None}
        self.stresses = set(self._given) - _NOT_STRESSES
        self._lives: tuple[Floats, Floats, Floats] | None = None
        self._used = set(_NOT_STRESSES)
        time = self._raw("time")
        if time.ndim != 1 or not len(time):
            raise InputError("There are no times to fit. Give a list of them, or a table with a time column.")
        self.rows = len(time)

    def has(self, name: str) -> bool:
        """Return whether there is an array or a column of this name."""
        return name in self._given or name.lower() in self._headers

    def unused(self, stresses: Sequence[str] = ()) -> list[str]:
        """Return the table's headers, less those of the lives and of these `stresses`."""
        taken = self._used | {name.lower() for name in stresses}
        return [str(header).strip() for name, header in self._headers.items() if name not in taken]

    def use(self, header: str, name: str, values: ArrayLike) -> None:
        """Take `values`, read from the column `header`, as `name`. If they do not fit, raise and change nothing."""
        self._given[name] = values
        try:
            self._lives = self._checked_lives()
        except InputError:
            del self._given[name]
            raise
        self._used.add(header.lower())

    def is_given(self, cells: NDArray[Any]) -> bool:
        """Tell whether an argument holds what a column that varies does, as `status=~table.censored` would."""
        own = np.unique(cells, return_inverse=True)[1]
        for name in self._given if own.any() else ():
            given = np.unique(self.cells(name), return_inverse=True)[1]
            if len(np.unique(own + 1j * given)) == own.max() + 1 == given.max() + 1 < self.rows:
                return True
            if np.array_equal(
                cells, self.cells(name), equal_nan=cells.dtype.kind == self.cells(name).dtype.kind == "f"
            ):
                return True
        return False

    def cells(self, name: str) -> NDArray[Any]:
        """Return a column as floats if it holds numbers, and otherwise as text."""
        return self.numbers(name) if self._column(name).dtype.kind in "biuf" else self.words(name)

    def lives(self) -> tuple[Floats, Floats, Floats]:
        """Return each row's `lower`, `upper` and `count`, as a `Sample` holds them."""
        self._lives = self._lives or self._checked_lives()
        return self._lives

    def _checked_lives(self) -> tuple[Floats, Floats, Floats]:
        time, failed = self.numbers("time"), self._failed()
        require((time >= 0) & (time < np.inf), "time", time, "Give an age of zero or more.")
        upper = np.where(failed, time, np.inf)
        if self.has("time_upper"):
            end = self.numbers("time_upper")
            require(~(end < time), "time_upper", end, "The interval ends before it starts. Swap or correct them.")
            require(failed | ~np.isfinite(end) | (end == time), "time_upper", end, "A survivor has none.")
            upper = np.where(failed & ~np.isnan(end), end, upper)
        if not self.has("count"):
            return time, upper, np.ones(self.rows)
        count = self.numbers("count")
        require(
            np.isfinite(count) & (count >= 0) & (count == count.round()), "count", count, "Give a whole number."
        )
        return time, upper, count

    def numbers(self, name: str) -> Floats:
        """Return a column as floats, with NaN for blanks. It is a copy, so a fit does not change with its input."""
        values = self._column(name)
        if values.dtype.kind in "mM":
            raise InputError(f"{name} holds dates or durations. Give plain numbers, such as hours on test.")
        try:
            return values.astype(float)
        except (TypeError, ValueError):
            words = self.words(name)
            require(np.array([_is_number(word) for word in words]), name, values, "Give a number.")
            return np.array([float(word or "nan") for word in words])

    def words(self, name: str) -> NDArray[np.object_]:
        """Return a column as stripped text, with an empty string for a missing value."""
        words = (str(value).strip() for value in self._column(name).tolist())
        return np.array(["" if word in ("None", "nan", "<NA>") else word for word in words], dtype=object)

    def _failed(self) -> Flags:
        """Return which rows are failures. With no status all are, unless another column looks like a status."""
        if not self.has("status"):
            if unread := self._headers.keys() & {"failed", "censored", "event", "state"}:
                raise InputError(f"The table has {min(unread)} but no status. Pass status=, true for a failure.")
            return np.ones(self.rows, dtype=bool)
        status, fix = self._column("status"), "Write failed or censored, F or S, or 1 or 0."
        if status.dtype.kind in "biuf":
            failed = status == 1
            require(failed | (status == 0), "status", status, fix)
            return failed
        words = np.strings.lower(self.words("status").astype(str))
        require(np.isin(words, _FAILED + _CENSORED), "status", status, fix)
        return np.isin(words, _FAILED)

    def _raw(self, name: str) -> NDArray[Any]:
        if not self.has(name):
            raise InputError(f"There is no {name}. Give it as a column of the table, or as an array by that name.")
        return np.asarray(self._given[name] if name in self._given else self._table[self._headers[name.lower()]])

    def _column(self, name: str) -> NDArray[Any]:
        """Return one value for each row. A single value is repeated."""
        values = self._raw(name)
        if values.ndim == 0:
            return np.full(self.rows, values)
        if values.shape != (self.rows,):
            raise InputError(f"{name} has {values.size} values for {self.rows} times. Give one for each.")
        return values


def _is_number(word: str) -> bool:
    try:
        float(word or "nan")
    except ValueError:
        return False
    return True
