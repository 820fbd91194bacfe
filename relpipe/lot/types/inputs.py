"""What the analysis of one lot is given, and what it hands from stage to stage."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from relpipe.readers.table import Source
from relpipe.stats.conditions import Schedule
from relpipe.stats.estimate import Floats


@dataclass(frozen=True, slots=True)
class LotFiles:
    sources: tuple[Source, ...]
    chambers: Mapping[str, tuple[Source, ...]] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Series:
    """One parameter of one unit, in the plan's units, in order of age, with one reading at each age.

    NaN is a missing reading and an infinity is an overload mark. The plan's exclusions are already applied.
    """

    leg: str
    unit: str
    parameter: str
    time: Floats
    value: Floats
    in_excursion: NDArray[np.bool_]
    """Readings taken in the chamber during an excursion. They trip no criterion by themselves."""
    files: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class LegStress:
    """A leg's conditions, whether the plan named the leg or the tables' stress columns did."""

    stress: Mapping[str, float]
    steps: tuple[tuple[float, Mapping[str, float]], ...] = ()
    """For step stress: each step's starting age and its full conditions. `stress` is then the first step's."""

    @property
    def schedule(self) -> Schedule:
        """The steps, of which a leg at constant stress has one."""
        return self.steps or ((0.0, self.stress),)
