"""Age in a step-stress leg, as the time that would do the same damage at its first step."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from relpipe.errors import InputError
from relpipe.lot.types.inputs import LegStress
from relpipe.stats.estimate import Floats
from relpipe.stats.laws import Term, design


@dataclass(frozen=True, slots=True)
class StepClock:
    starts: Floats
    speeds: Floats

    @property
    def _earned(self) -> Floats:
        return np.concatenate([[0.0], np.cumsum(np.diff(self.starts) * self.speeds[:-1])])

    def equivalent(self, age: Floats) -> Floats:
        step = np.searchsorted(self.starts[1:], age)
        return self._earned[step] + (age - self.starts[step]) * self.speeds[step]

    def age(self, equivalent: Floats) -> Floats:
        """The inverse, with the last step going on for ever."""
        step = np.searchsorted(self._earned[1:], equivalent)
        return self.starts[step] + (equivalent - self._earned[step]) / self.speeds[step]


def step_clock(terms: Sequence[Term], leg: LegStress) -> StepClock | None:
    """None unless every stress that changes between the steps has a law with an assumed coefficient."""
    starts, conditions = zip(*leg.steps, strict=True)
    changing = {name for step in conditions for name in step if any(c.get(name) != step[name] for c in conditions)}
    acting = [term for term in terms if changing & set(term.needs)]
    if changing - {name for term in acting for name in term.needs} or any(t.assumed is None for t in acting):
        return None
    try:
        log_lives = [design(acting, step, conditions[0], 1)[1][0] for step in conditions]
    except InputError:
        return None
    return StepClock(np.array(starts, dtype=float), np.exp(-np.array(log_lives)))
