"""What was read from a file: the fate of each of its tables, columns and rows."""

from dataclasses import dataclass
from datetime import datetime

from relpipe.messages import Message
from relpipe.readers.table import Kind

HARMLESS, IGNORED, UNEXPLAINED = "harmless", "ignored", "unexplained"


@dataclass(frozen=True, slots=True)
class Fate:
    """What became of a column or a table."""

    use: str
    """Its role, such as `time`, or its parameter. If it is not used: `harmless`, `ignored` or `unexplained`."""
    reason: Message | None = None
    """The rule by which it is harmless, or what is not explained."""


@dataclass(frozen=True, slots=True)
class ColumnRead:
    """One column of a file, with its first and last filled cells as they were understood."""

    name: str
    fate: Fate
    first: str | float | None = None
    last: str | float | None = None
    unit: str | None = None
    """The unit of measure of those cells."""


@dataclass(frozen=True, slots=True)
class RowRead:
    """One row as it was understood: a reading of a unit, or the outcome of one. Values are in the plan's units."""

    line: int
    unit: str
    age: float
    """It is NaN for a dated reading that has no age, such as one from before the leg began."""
    moment: datetime | None = None
    parameter: str | None = None
    value: float | None = None
    value_unit: str | None = None
    failed: bool | None = None
    """For a row of a life table, whether the unit failed."""


@dataclass(frozen=True, slots=True)
class TableRead:
    """One sheet or archive member, or the only table of a file."""

    part: str
    kind: Kind
    fate: Fate | None
    """It is None for a table that was used."""
    rows: int
    """The number of rows that were used."""
    left_out: tuple[tuple[int, Message], ...] = ()
    """The number of lines that were left out for each reason."""
    columns: tuple[ColumnRead, ...] = ()
    first: RowRead | None = None
    last: RowRead | None = None
