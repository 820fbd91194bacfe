"""Hold all that a verdict rests on, so that a check can judge the lot again with one thing changed."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.degradation.life.choices import AnalysisSetup
from relpipe.lot.degradation.life.lot_life import estimate_life
from relpipe.lot.degradation.study import prepare_study
from relpipe.lot.life.fit import fit_lot_life
from relpipe.lot.requirement import kind_of
from relpipe.lot.types.exposure import LegExposure
from relpipe.lot.types.inputs import LegStress, Series
from relpipe.lot.types.life import LifeResult
from relpipe.lot.types.unit import UnitResult
from relpipe.lot.types.verdict import Verdict
from relpipe.lot.verdict.judge import judge
from relpipe.plan.models import Requirement
from relpipe.plan.plan import Plan


@dataclass(frozen=True, slots=True)
class JudgedLot:
    """A lot that has a requirement: its plan and data, and the units' outcomes and the life that they give."""

    plan: Plan
    legs: Mapping[str, LegStress]
    exposures: Mapping[str, LegExposure]
    series: Sequence[Series]
    recorded: Sequence[UnitResult]
    """The rows of the life tables."""
    units: Sequence[UnitResult]
    life: LifeResult
    findings: Sequence[Finding] = ()
    """The findings about the readings."""

    @property
    def requirement(self) -> Requirement:
        """The plan's requirement."""
        assert self.plan.requirement is not None
        return self.plan.requirement

    def verdict(self) -> Verdict:
        """Judge the lot by its bounds and by the blockers of its life, with no advice."""
        with np.errstate(all="ignore"):
            return judge(self.plan, self.legs, self.units, self.life, self.life.findings, quick=True)

    def last_seen(self) -> dict[str, float]:
        """Return the greatest age at which a unit was seen, good or failed, for each leg that has time on test."""
        ages: dict[str, float] = {}
        for unit in self.units:
            age = unit.latest_age if unit.status == "failed" else unit.seen_good
            if age > ages.get(unit.leg, 0.0):
                ages[unit.leg] = age
        return ages

    def requiring(self, **changes: float) -> "JudgedLot":
        """Return the same lot with some fields of its requirement changed."""
        requirement = self.requirement.model_copy(update=changes)
        return replace(self, plan=self.plan.model_copy(update={"requirement": requirement}))

    def replanned(self, **changes: object) -> "JudgedLot":
        """Analyse the same data again, with some sections of the plan changed."""
        return replace(self, plan=self.plan.model_copy(update=changes))._reanalysed()

    def on_legs(self, names: Collection[str]) -> "JudgedLot":
        """Analyse the lot again from the named legs alone."""
        return replace(
            self,
            legs={name: leg for name, leg in self.legs.items() if name in names},
            series=[one for one in self.series if one.leg in names],
            recorded=[row for row in self.recorded if row.leg in names],
        )._reanalysed()

    def passes_on_units(self, units: Collection[tuple[str, str]]) -> bool:
        """Tell whether some units, given by leg and name, pass by themselves.

        They do if nothing is required, or only that each unit survives, since no unit then speaks for another.
        """
        if self.plan.requirement is None or kind_of(self.requirement).counted:
            return True
        series = [one for one in self.series if (one.leg, one.unit) in units]
        recorded = [row for row in self.recorded if (row.leg, row.unit) in units]
        alone = replace(self, series=series, recorded=recorded).on_legs({leg for leg, _ in units})
        return alone.verdict().outcome == "pass"

    def _reanalysed(self) -> "JudgedLot":
        plan = self.plan
        with np.errstate(all="ignore"):
            if not self.series:
                life = fit_lot_life(plan, self.legs, self.recorded, quick=True)
                return replace(self, units=self.recorded, life=life)
            study = prepare_study(plan, self.legs, self.series, self.recorded)
            choices = {name: plan.degradation_of(name) for name in study.parameters}
            found = estimate_life(AnalysisSetup(plan, study, choices, quick=True))
        return replace(self, units=found.units, life=found.life)
