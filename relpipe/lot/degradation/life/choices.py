"""One set of choices under which a lot's readings are analysed, and the units' outcomes under it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from relpipe.lot.degradation.life.causes import Cause
from relpipe.lot.degradation.study import Study
from relpipe.lot.degradation.unit_outcomes import observe_units, project_units, without_breaks
from relpipe.lot.types.unit import UnitResult
from relpipe.plan.models import Degradation
from relpipe.plan.plan import Plan
from relpipe.stats.degradation.horizon import HORIZON_MEDIANS
from relpipe.stats.degradation.propagation import Refits
from relpipe.stats.degradation.shape.projection import Projection
from relpipe.stats.estimate import Floats


@dataclass(frozen=True, slots=True)
class AnalysisSetup:
    """The judged readings, and the choices under which to analyse them."""

    plan: Plan
    study: Study
    choices: Mapping[str, Degradation]
    """The degradation settings of each parameter that can fail a unit."""
    medians: float = HORIZON_MEDIANS
    """The default horizon, as a multiple of the leg's median time."""
    quick: bool = False
    """Whether to give only the value of B10, the findings about the fit, and a model for a verdict."""
    refits: Refits | None = None
    """The uncertainty of the paths, when it is already known from much the same choices."""
    others: dict[object, Cause] = field(default_factory=dict)
    """A cache of the causes of failure that a trial of other choices leaves as they are."""

    def projections(self, names: Sequence[str]) -> dict[str, Projection]:
        """Return the projections of those of the named parameters whose method follows each unit."""
        return {
            name: self.study.parameters[name].projection(self.choices[name])
            for name in names
            if self.choices[name].definition.follows_units
        }

    def outcomes(self, names: Sequence[str], *, breaks: bool = True, notes: bool = False) -> tuple[UnitResult, ...]:
        """Return each unit's outcome from the drift of the named parameters and, with `breaks`, sudden failures."""
        return self.outcomes_under(names, [{}], breaks=breaks, notes=notes)[0]

    def outcomes_under(
        self, names: Sequence[str], crossings: Sequence[Mapping[str, Floats]], *, breaks: bool, notes: bool = False
    ) -> list[tuple[UnitResult, ...]]:
        """Return the units' outcomes under each set of crossings, which stand in for some parameters' own.

        The life tables' rows for units that have no readings come last.
        """
        study, projections = self.study, self.projections(names)
        seen = observe_units(study, names, breaks=breaks)
        others = study.other_records if breaks else without_breaks(study.other_records)
        horizons = {name: choice.horizon for name, choice in self.choices.items()}
        return [
            (
                *project_units(study, seen, projections, horizons, instead=each, notes=notes, medians=self.medians),
                *others,
            )
            for each in crossings
        ]
