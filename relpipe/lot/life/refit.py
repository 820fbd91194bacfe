"""The lot's fit repeated on other versions of its units' times, to see how far their uncertainty moves it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from relpipe.errors import FitError
from relpipe.lot.inputs import LegStress
from relpipe.lot.life.data import lot_data
from relpipe.lot.life.result import LifeResult, UnitResult
from relpipe.plan.plan import Plan
from relpipe.stats.estimate import Floats
from relpipe.stats.life.fit import LifeFit, fit_sample
from relpipe.stats.life.modes import CompetingModes
from relpipe.stats.life.sample import Sample


@dataclass(frozen=True, slots=True)
class Replicates:
    """Each answer has one value for each replicate, at use; NaN where the refit has none.

    One distribution is refitted. In a lot with several modes, its changes are carried over to the lot's own life.
    """

    fit: LifeFit
    model: LifeFit | CompetingModes
    mu: Floats
    sigma: Floats
    coefficients: Mapping[str, Floats]
    """The estimated ones, by their keys in the lot's estimates."""
    log_factors: Mapping[str, Floats]
    """For each leg at constant stress."""

    def quantile(self, fraction: float) -> Floats:
        y = self.mu + self.sigma * self.fit.family.quantile(fraction)
        return self._life(y) * self._carried(lambda model: model.quantile(fraction).value)

    def mean(self) -> Floats:
        y = self.mu + [self.fit.family.mean_shift(sigma)[0] for sigma in self.sigma]
        return self._life(y) * self._carried(lambda model: model.mean().value)

    def reliability(self, time: float) -> Floats:
        family = self.fit.family
        survival = family.survival(((np.log(time) if family.logarithmic else time) - self.mu) / self.sigma)
        with np.errstate(all="ignore"):
            return survival ** self._carried(lambda model: np.log(model.reliability(time).value or np.nan))

    def _life(self, y: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.exp(y) if self.fit.family.logarithmic else y

    def _carried(self, ask: Callable[[LifeFit | CompetingModes], float | None]) -> float:
        if self.model is self.fit:
            return 1.0
        return (ask(self.model.rough()) or np.nan) / (ask(self.fit.rough()) or np.nan)


def refit_many(
    plan: Plan,
    legs: Mapping[str, LegStress],
    units: Sequence[UnitResult],
    life: LifeResult,
    lower: Floats,
    upper: Floats,
) -> Replicates | None:
    """`lower` and `upper` have a row for each replicate and a column for each unit, as a `Sample` holds them.

    None if the lot's own fit has no estimate to move.
    """
    fit, model = life.fit, life.model
    if fit is None or fit.condition != "fitted" or not isinstance(model, LifeFit | CompetingModes):
        return None
    data = lot_data(plan, legs, units)
    sample, conditions = data.sample, data.sample.conditions
    found = np.array(
        [
            _parameters(fit, Sample.of(low[data.rows], high[data.rows], sample.count, sample.leg, conditions))
            for low, high in zip(lower, upper, strict=True)
        ]
    ).reshape(len(lower), conditions.estimated + 2)
    slopes = found[:, 1:-1]
    free = {name: term for name, term in fit.coefficients.items() if term.assumed is None}
    return Replicates(
        fit,
        model,
        mu=found[:, 0],
        sigma=found[:, -1],
        coefficients={
            name: np.array([term.slope(slope) for slope in column])
            for (name, term), column in zip(free.items(), slopes.T, strict=True)
        },
        log_factors={
            name: -conditions.known[index, 0] - slopes @ conditions.covariates[index, 0]
            for index, (name, leg) in enumerate(data.legs.items())
            if len(leg.steps) < 2
        },
    )


def _parameters(fit: LifeFit, sample: Sample) -> Floats:
    """μ at use, the slopes and σ."""
    missing = np.full(sample.conditions.estimated + 2, np.nan)
    try:
        refit = fit_sample(sample, fit.family, fit.assumed_shape)
    except FitError:
        return missing
    if refit.solution is None or refit.condition != "fitted":
        return missing
    frame, theta = refit.solution.likelihood.frame, refit.solution.peak.at
    slopes, sigma = frame.slopes(theta), frame.unit / theta[-1]
    return np.array([frame.origin + theta[0] * sigma - frame.centre @ slopes, *slopes, sigma])
