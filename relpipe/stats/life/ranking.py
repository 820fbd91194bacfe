"""Choose a life distribution by AICc, and keep as rivals those that the data do not rule out."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from relpipe.errors import FitError
from relpipe.stats.life.families import EXPONENTIAL, FAMILIES, LOGNORMAL, WEIBULL
from relpipe.stats.life.fit import BoundsChoice, LifeFit, fit_sample
from relpipe.stats.life.sample import Sample

FAILURES_FOR_EXPONENTIAL = 30
"""With fewer, a shape near 1 is too loosely known for the exponential's narrow bounds to be earned."""
RULED_OUT = 6.0
"""A distribution is ruled out once its AICc is this far behind: odds of 20 to 1."""


@dataclass(frozen=True, slots=True)
class Ranking:
    """The chosen fit, and every distribution that was tried."""

    best: LifeFit
    fits: Mapping[str, LifeFit | None]
    """Every candidate, the best AICc first; None for one that did not converge."""


def choose_distribution(sample: Sample, distribution: str, shape: float | None, bounds: BoundsChoice) -> Ranking:
    """Fit the named distribution or, for `auto`, the best of the Weibull, lognormal and exponential.

    An assumed shape, or no failure, makes `auto` a Weibull. Raises FitError if no distribution can be fitted.
    """
    if distribution != "auto" or shape is not None or not sample.failures:
        only = fit_sample(sample, FAMILIES.get(distribution, WEIBULL), shape, bounds)
        return Ranking(only, {only.distribution: only})
    fitted, failed = [], []
    for family in (WEIBULL, LOGNORMAL, EXPONENTIAL):
        try:
            fitted.append(fit_sample(sample, family, None, bounds))
        except FitError:
            failed.append(family.name)
    fitted.sort(key=_score)
    shaped = [fit for fit in fitted if fit.family is not EXPONENTIAL]
    if not shaped:
        raise FitError("No distribution could be fitted. Assume the shape or an acceleration coefficient.")
    tested = sample.failures >= FAILURES_FOR_EXPONENTIAL and shaped[0].condition != "shape-undetermined"
    best = fitted[0] if tested else shaped[0]
    fits: dict[str, LifeFit | None] = {fit.distribution: fit for fit in fitted} | dict.fromkeys(failed)
    # The exponential is a Weibull, whose bounds already allow for it.
    rivals = [fit for fit in shaped if fit.solution and _score(fit) <= _score(shaped[0]) + RULED_OUT]
    ranking = {name: fit.aicc if fit else None for name, fit in fits.items()}
    return Ranking(replace(best, ranking=ranking, rivals=tuple(fit for fit in rivals if fit is not best)), fits)


def _score(fit: LifeFit) -> float:
    """Return AICc, or AIC where the lot is too small for it, rounded so that a tie keeps the candidates' order."""
    if fit.solution is None:
        return float("inf")
    aic = 2 * (len(fit.solution.peak.information) - fit.solution.peak.value)
    return round(aic if fit.aicc is None else fit.aicc, 6)
