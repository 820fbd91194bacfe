"""The files that the analysis of one lot is given, and the series and stresses that its stages hand on."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from relpipe.readers.table import Source, Table
from relpipe.stats.conditions import Schedule
from relpipe.stats.degradation.criteria import is_usable
from relpipe.stats.estimate import Flags, Floats

if TYPE_CHECKING:
    from relpipe.findings import Finding
    from relpipe.plan.plan import Plan


@dataclass(frozen=True, slots=True)
class LotFiles:
    """The files of one lot, already read into tables: its own, and each chamber's logs by the chamber's name."""

    sources: tuple[Source, ...]
    chambers: Mapping[str, tuple[Source, ...]] = field(default_factory=dict)
    other_samples: bool = False
    """Where the rows of life tables may be of the same units or of different ones, take the less likely reading."""
    names_shared: bool = False
    """Take a unit's name that is read several times at each age for as many units."""
    counts_overlap: bool = False
    """Take the survivors that a table only counts to include the units that other tables name."""

    def with_tables(self, change: Callable[[Source, Table], Table]) -> LotFiles:
        """Return the files with each table replaced by what `change` makes of it."""

        def changed(sources: tuple[Source, ...]) -> tuple[Source, ...]:
            return tuple(replace(one, tables=tuple(change(one, table) for table in one.tables)) for one in sources)

        chambers = {name: changed(logs) for name, logs in self.chambers.items()}
        return replace(self, sources=changed(self.sources), chambers=chambers)


@dataclass(frozen=True, slots=True)
class OtherReading:
    """Another way to read a lot's files, which nothing rules out. A pass or a fail must hold under it too."""

    plan: Plan
    files: LotFiles
    question: Finding
    """The blocker that stands if the verdict does not hold. It says how to settle which reading is meant."""
    verdicts: tuple[str, ...] = ("pass", "fail")
    """The verdicts that this reading puts in doubt."""
    warns: bool = False
    """The question is shown as a warning where it does not block, since the report's figures depend on it."""


@dataclass(frozen=True, slots=True)
class Series:
    """The readings of one parameter of one unit, in order of age, with one reading at each age.

    Ages and values are in the plan's units. NaN is a missing reading and an infinity is an overload.
    The plan's exclusions are already applied.
    """

    leg: str
    unit: str
    parameter: str
    time: Floats
    value: Floats
    in_excursion: Flags
    """Which readings were taken in the chamber during an excursion. They trip no criterion by themselves."""
    files: tuple[str, ...] = ()
    failed_from: float = math.inf
    """The age by which a sheet says that the unit had failed. No value from then on is used as a measurement."""

    @property
    def usable(self) -> Flags:
        """Flag the readings that are numbers, and were taken before any typed failure."""
        return is_usable(self.time, self.value, self.failed_from)

    def where(self, keep: Flags) -> Series:
        """Return the series with only the flagged readings."""
        if keep.all():
            return self
        return replace(self, time=self.time[keep], value=self.value[keep], in_excursion=self.in_excursion[keep])


@dataclass(frozen=True, slots=True)
class LegStress:
    """The stresses of one leg, whether the plan states them or the tables' stress columns do."""

    stress: Mapping[str, float]
    steps: tuple[tuple[float, Mapping[str, float]], ...] = ()
    """For step stress: each step's starting age and its full conditions. `stress` is then the first step's."""

    @property
    def schedule(self) -> Schedule:
        """Return each step's starting age and stresses. A leg at constant stress has one step, from age zero."""
        return self.steps or ((0.0, self.stress),)
