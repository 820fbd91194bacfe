"""The stresses of each leg, step by step, and the conversion of time on test to age at use.

Under step stress, time converts by cumulative exposure: each step contributes its length times its acceleration
factor. Reference: Nelson, Accelerated Testing, chapter 10.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from relpipe.errors import InputError, warn
from relpipe.stats.estimate import Floats, Indices
from relpipe.stats.laws import Term, design

Schedule = Sequence[tuple[float, Mapping[str, float]]]
"""Each step's starting age and its stresses. A constant stress is one step from age zero."""


@dataclass(frozen=True, slots=True)
class Conditions:
    """The stresses of every leg and step, as the covariates of the acceleration laws.

    In a step, log life minus log life at use is `covariates @ slopes + known`. The arrays' axes are leg, step and
    estimated term. A leg with fewer steps than the others is padded with steps that never start.
    """

    starts: Floats
    """The time on test at which each step starts; infinite for padding."""
    covariates: Floats
    known: Floats
    """The part of log life that assumed coefficients and the laws' offsets give."""
    terms: tuple[Term, ...] = ()
    use: Mapping[str, float] = field(default_factory=dict)
    warns: bool = False
    """A caller names the stresses to work at, and is warned of one that no law reads."""

    @classmethod
    def unaccelerated(cls, legs: int = 1) -> "Conditions":
        """Return the conditions of legs that all run at use, with no acceleration."""
        return cls(np.zeros((legs, 1)), np.zeros((legs, 1, 0)), np.zeros((legs, 1)))

    @classmethod
    def of(cls, terms: Sequence[Term], schedules: Sequence[Schedule], use: Mapping[str, float]) -> "Conditions":
        """Apply the laws to each leg's schedule. Raises InputError for a level that a law cannot take."""
        if not terms or not schedules:
            return cls.unaccelerated(len(schedules))
        steps = max(map(len, schedules))
        padded = [[*leg, *[(np.inf, leg[-1][1])] * (steps - len(leg))] for leg in schedules]
        names = {name for term in terms for name in term.needs}
        levels = {name: [stress[name] for leg in padded for _, stress in leg] for name in names}
        matrix, known = design(terms, levels, use, len(padded) * steps)
        starts = np.array([[start for start, _ in leg] for leg in padded], dtype=float)
        covariates = matrix.reshape(*starts.shape, matrix.shape[1])
        return cls(starts, covariates, known.reshape(starts.shape), tuple(terms), dict(use))

    @classmethod
    def from_first_step(cls, terms: Sequence[Term], schedule: Schedule) -> "Conditions | None":
        """Return one step-stress leg, with its first step standing in for use.

        Its ages are then the times that would do the same damage at the first step. Returns None unless every
        stress that changes between the steps has a law with an assumed coefficient.
        """
        steps = [stresses for _, stresses in schedule]
        changing = {name for step in steps for name in step if any(each.get(name) != step[name] for each in steps)}
        acting = [term for term in terms if changing & set(term.needs)]
        needed = {name for term in acting for name in term.needs}
        if changing - needed or any(term.assumed is None for term in acting):
            return None
        with suppress(InputError, KeyError):  # A step lacks a stress that a law reads, or has an impossible one.
            return cls.of(acting, [schedule], steps[0])
        return None

    @property
    def stepped(self) -> bool:
        """Whether any leg has more than one step."""
        return self.starts.shape[1] > 1

    @property
    def estimated(self) -> int:
        """How many coefficients are to be estimated."""
        return self.covariates.shape[2]

    def covariates_at(self, stress: Mapping[str, float] | None) -> tuple[Floats, float]:
        """Return the covariates and the known part of log life at `stress`. Stresses left out are at use."""
        if stress is None:
            return np.zeros(self.estimated), 0.0
        for name in sorted(stress.keys() - self.use.keys()) if self.warns else ():
            warn(f"No law reads the stress {name!r}, so it has no effect. Known are: {list(self.use)}.")
        matrix, known = design(self.terms, {**self.use, **stress}, self.use, 1)
        return matrix[0], float(known[0])

    def assuming(self, slopes: Floats) -> "Conditions":
        """Return the same legs with `slopes` as assumed coefficients, so that nothing is left to estimate."""
        given = iter(slopes)
        terms = (replace(t, assumed=t.slope(next(given))) if t.assumed is None else t for t in self.terms)
        return replace(self, covariates=self.covariates[..., :0], known=-self.log_rates(slopes), terms=tuple(terms))

    def log_rates(self, slopes: Floats | None = None) -> Floats:
        """Return the log acceleration factor of each leg and step; without `slopes`, only its assumed part."""
        return -self.known if slopes is None else -self.known - self.covariates @ slopes

    def spent(self, time: Floats, leg: Indices | int) -> Floats:
        """Split each time on test into the time spent in each step, one column for each."""
        capped = np.minimum(time[:, None], self.starts[leg, 1:])
        return np.diff(np.column_stack((np.zeros_like(time), capped, time)), axis=1)

    def step(self, time: Floats, leg: Indices) -> Indices:
        """Return the index of the step that each time falls in. A step includes its end."""
        return (self.starts[leg, 1:] < time[:, None]).sum(axis=1)

    def ages(self, time: Floats, leg: Indices | int = 0, slopes: Floats | None = None) -> Floats:
        """Convert times on test to ages at use, by cumulative exposure. An infinite time stays infinite."""
        if slopes is None and not self.known.any():
            return time
        rates = np.exp(self.log_rates(slopes))
        if not self.stepped:
            return time * (rates[0, 0] if len(rates) == 1 else rates[leg, 0])
        finite = np.isfinite(time)
        return np.where(finite, (self.spent(np.where(finite, time, 0), leg) * rates[leg]).sum(axis=1), time)

    def times(self, ages: Floats, leg: int = 0, slopes: Floats | None = None) -> Floats:
        """Convert ages at use to times on test in one leg: the inverse of `ages`."""
        starts = self.starts[leg][np.isfinite(self.starts[leg])]
        start_ages = self.ages(starts, leg, slopes)
        step = np.searchsorted(start_ages[1:], ages)
        return starts[step] + (ages - start_ages[step]) / np.exp(self.log_rates(slopes)[leg, step])
